"""The example of ASTM C1556 (Cs 0.604841 %, Da 4.85933e-13 m2/s), in the forms that people keep."""

import random
import zipfile

import pytest
import xlsxwriter
import xlwt
from helpers import run
from odf import opendocument, table, text

import coverlife
from coverlife import InputError
from coverlife.field.layout.headers import chloride_unit
from coverlife.field.tables import workbooks

DEPTHS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 25]
VALUES = [0.368, 0.45, 0.41, 0.326, 0.266, 0.231, 0.175, 0.183, 0.132, 0.124, 0.117, 0.08, 0.078]
PAIRS = list(zip(DEPTHS, VALUES, strict=True))
HEAD = ["Depth [mm]", "Chloride [%]"]
LAYOUTS = {
    "plain": [HEAD, *PAIRS],
    "a title and gaps": [
        ["Depth profile, pier 3"],
        ["Age", "1 yr"],
        [],
        HEAD,
        [],
        *PAIRS[:5],
        [],
        *PAIRS[5:],
        ["Tested by the lab"],
    ],
    "indented": [[], *(["", *row] for row in [HEAD, *PAIRS])],
    "capitals": [["DEPTH (MM)", "CHLORIDE (%)"], *PAIRS],
    "snake case": [["depth_mm", "chloride_pct"], *PAIRS],
    "German": [
        ["Prüfbericht"],
        ["Nr.", "Tiefe [mm]", "Chloridgehalt [M.-% Beton]"],
        *([i, *p] for i, p in enumerate(PAIRS)),
    ],
    "inches": [["Depth (in)", "Cl"], *([round(x / 25.4, 9), c] for x, c in PAIRS)],
    "a row of units": [["Depth", "Cl"], ["cm", "%"], *([x / 10, c] for x, c in PAIRS)],
    "units in the cells": [["Depth", "Cl"], *([f"{x} mm", f"{c}%"] for x, c in PAIRS)],
    "layers": [HEAD, *([f"{x - 1}-{x + 1}", c] for x, c in PAIRS)],
    "layers with a dash": [HEAD, *([f"{x - 0.5} – {x + 0.5}", c] for x, c in PAIRS)],
    "from and to": [["From [mm]", "To [mm]", "Cl %"], *([x - 1, x + 1, c] for x, c in PAIRS)],
    "the first layer lost": [HEAD, [1, "n/a"], *PAIRS[1:]],
    "names in any case": [["Core", *HEAD], *(["Ab" if x % 2 else "AB", x, c] for x, c in PAIRS)],
    "side by side": [
        [*HEAD, "", *HEAD],
        *([*p, "", *q] for p, q in zip(PAIRS, PAIRS[::-1], strict=True)),
    ],
    "two names": [["Location", "Core", *HEAD], *([n, 1, *p] for n in "AB" for p in PAIRS)],
    "with an average": [
        ["Depth [mm]", "A [%]", "B [%]", "Average [%]"],
        *([x, c, c, c] for x, c in PAIRS),
    ],
    "deepest first": [HEAD[::-1], *(p[::-1] for p in PAIRS[::-1])],
    "below detection": [HEAD, *PAIRS, [40, "<0.09"], [50, "n/a"]],
    "a row for each reading": [
        ["Core", *HEAD, "Note"],
        *([n, *p, "dry"] for n in "AB" for p in PAIRS),
    ],
    "numbered cores": [["core_id", *HEAD], *([n, *p] for p in PAIRS for n in (1, 2))],
    "merged names": [
        ["Core", "Sample", *HEAD],
        *([n * (x == 1), f"{n}{x}", x, c] for n in "AB" for x, c in PAIRS),
    ],
    "a column for each core": [
        ["Depth [mm]", "Core 1", "Core 2", "N3"],
        *([x, c, c, c] for x, c in PAIRS),
    ],
    "cores with units": [["Depth [mm]", "A [%]", "B [%]"], *([x, c, c] for x, c in PAIRS)],
    "other measurements": [[*HEAD, "Sample mass [g]", "Moisture"], *([*p, 10.2, 3] for p in PAIRS)],
}
CORES = {
    "side by side": 2,
    "two names": 2,
    "with an average": 2,
    "a row for each reading": 2,
    "numbered cores": 2,
    "merged names": 2,
    "a column for each core": 3,
    "cores with units": 2,
}


def as_text(path, rows, delimiter=",", decimal=".", encoding="utf-8", end="\n"):
    def cell(value):
        return str(value).replace(".", decimal) if str(value)[:1] in "<0123456789" else f'"{value}"'

    path.write_bytes(end.join(delimiter.join(map(cell, row)) for row in rows).encode(encoding))


def as_xlsx(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)


def as_xls(path, **sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(number, column, value)
    book.save(path)


def as_ods(path, **sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row or [""]:
                kind = (
                    {"valuetype": "string"}
                    if isinstance(value, str)
                    else {"valuetype": "float", "value": value}
                )
                line.addElement(cell := table.TableCell(**kind))
                cell.addElement(text.P(text=str(value)))
    book.save(str(path))


BOOKS = {"xlsx": as_xlsx, "xls": as_xls, "ods": as_ods}
DRESSES = {
    "csv": {},
    "tsv": {"delimiter": "\t", "encoding": "utf-16", "end": "\r\n"},
    "marked.csv": {"encoding": "utf-8-sig", "end": "\r"},
    "german.csv": {"delimiter": ";", "decimal": ",", "encoding": "cp1252", "end": "\r\n"},
    "unmarked.txt": {"delimiter": "\t", "decimal": ",", "encoding": "utf-16-le"},
}


def assert_astm(result, cores=1):
    assert len(result.profiles) == cores
    for profile in result.profiles:
        assert profile.surface_chloride == pytest.approx(0.604841, abs=1e-6)
        assert profile.diffusivity_m2_s * 1e13 == pytest.approx(4.85933, abs=1e-5)


def fit(path, **options):
    return coverlife.fit(path, **{"age": "365 days", "initial": 0.085} | options)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("form", [*DRESSES, *BOOKS])
def test_every_form_gives_the_standards_example(tmp_path, layout, form):
    path = tmp_path / f"cores.{form}"
    if form in BOOKS:
        BOOKS[form](path, Data=LAYOUTS[layout])
    else:
        as_text(path, LAYOUTS[layout], **DRESSES[form])
    assert_astm(fit(path), CORES.get(layout, 1))


@pytest.mark.parametrize("form", BOOKS)
def test_a_sheet_for_each_core(tmp_path, form):
    BOOKS[form](
        path := tmp_path / f"cores.{form}",
        Notes=[["Read me"]],
        A=LAYOUTS["plain"],
        B=LAYOUTS["layers"],
    )
    assert_astm(result := fit(path), 2)
    assert [profile.name for profile in result.profiles] == ["A", "B"]
    assert "Notes" in result.warnings[0]
    assert_astm(fit(path, sheet="b"))


def test_age_and_background_may_be_columns(tmp_path):
    as_text(
        path := tmp_path / "a.csv",
        [[*HEAD, "Age (days)", "Background [%]"], *([*p, 365, 0.085] for p in PAIRS)],
    )
    assert_astm(coverlife.fit(path))


@pytest.mark.parametrize(
    ("rows", "message", "option"),
    [
        ([["Depth", "Cl"], *PAIRS], "--depth-unit", {"depth_unit": "mm"}),
        ([["Lage [mm]", "Wert"], *PAIRS], "--depth-column", {"depth_column": "Lage"}),
        (
            [["Depth [mm]", "Cl total", "Cl free"], *([x, c, c / 2] for x, c in PAIRS)],
            "--chloride-column",
            {"chloride_column": "cl total"},
        ),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(tmp_path, rows, message, option):
    as_text(path := tmp_path / "a.csv", rows)
    with pytest.raises(InputError, match=message):
        fit(path)
    assert_astm(fit(path, **option))


def test_thousands_are_not_guessed(tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "Depth [mm];Cl [ppm]\n" + "".join(f"{x};{1e4 * c:,.0f}\n" for x, c in PAIRS)
    )
    with pytest.raises(InputError, match="--decimal"):
        fit(path, initial=850)
    assert fit(path, initial=850, decimal="point").profiles[0].surface_chloride == pytest.approx(
        6048.41
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([HEAD, *PAIRS, [30, "O.07"]], 'row 15, "Chloride .%.": "O.07" is not a number'),
        ([HEAD, *PAIRS, ["Oct-20", 0.1]], "is a date"),
        ([HEAD, *PAIRS, [30, -999]], "negative"),
        ([HEAD, *PAIRS, ["", 0.1]], "no depth"),
        ([HEAD, *PAIRS, *PAIRS], "--core-column"),
        ([HEAD, *([x, 0, round(1000 * c)] for x, c in PAIRS)], "decimal commas"),
        ([["Depth [mm]", "Chloride as NaCl [%]"], *PAIRS], "not plain chloride"),
        (
            [
                ["Profondeur [mm]", "Chlorures libres", "Chlorures totaux"],
                *([*p, 1] for p in PAIRS),
            ],
            "--chloride-column",
        ),
        (
            [["Cover [mm]", "A", "B"], [41, 45, 50], [52, 47, 51], [43, 55, 44]],
            "may hold covers too",
        ),
        ([["Cover [mm]", "Count"], [30, 1], [40, 9], [50, 4]], "count readings"),
        ([["Min cover [mm]", "Mean cover [mm]"], [30, 41], [40, 49], [50, 54]], "--cover-column"),
        (PAIRS, "needs a header"),
    ],
)
def test_a_fault_is_placed(tmp_path, rows, message):
    as_text(path := tmp_path / "a.csv", rows)
    with pytest.raises(InputError, match=message):
        fit(path)


@pytest.mark.parametrize("form", BOOKS)
def test_a_damaged_workbook_is_refused(tmp_path, form):
    BOOKS[form](path := tmp_path / f"a.{form}", Data=LAYOUTS["plain"])
    path.write_bytes(path.read_bytes()[:1200])
    done = run("fit", path, "--age", "1 yr")
    assert (done.status, "damaged" in done.err) == (2, True)


@pytest.mark.parametrize("content", [b"", b"%PDF-1.7", random.Random(0).randbytes(5000)], ids=len)
def test_what_is_no_table_is_refused(tmp_path, content):
    (path := tmp_path / "a.csv").write_bytes(content)
    assert run("fit", path, "--age", "1 yr").status == 2


def test_an_oversized_file_is_refused(tmp_path, monkeypatch):
    (path := tmp_path / "long.csv").write_bytes(b"Depth [mm],Cl\n" + b"1,1\n" * 5_000_002)
    with pytest.raises(InputError, match="5 million rows"):
        fit(path)
    with xlsxwriter.Workbook(path := tmp_path / "wide.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    with pytest.raises(InputError, match="too large"):
        fit(path)
    monkeypatch.setattr(workbooks, "_MOST_UNPACKED", 10**6)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 2 * 10**6)
    with pytest.raises(InputError, match="unpacks to over"):
        fit(path)


def test_only_measured_covers_are_a_survey(tmp_path):
    rows = [["Point", "Design cover [mm]", "Cover [mm]"], [1, 60, 35], [2, 60, 40], [3, 60, 45]]
    as_text(path := tmp_path / "a.csv", [*rows, ["Standard deviation", "", 5], ["Count", "", 3]])
    assert coverlife.fit(path).cover_readings_mm == (35, 40, 45)


def test_ages_in_a_title_or_a_header_are_used(tmp_path):
    wide = [["Depth [mm]", "Cl 5 yr", "Cl 20 yr"], *([x, c, c] for x, c in PAIRS)]
    as_xlsx(path := tmp_path / "a.xlsx", A=[["Age (yr)", 10], HEAD, *PAIRS], B=wide)
    assert [profile.age_yr for profile in fit(path, age=None).profiles] == [10, 5, 20]
    stated = fit(path, age="12 yr")
    assert [profile.age_yr for profile in stated.profiles] == [12, 5, 20]
    assert "--age is used, though a title gives 10 yr." in stated.warnings


def test_a_place_sampled_twice_is_one_spot(tmp_path):
    rows = [["Core", "Age [yr]", *HEAD], *(["A", age, *p] for age in (8, 20) for p in PAIRS)]
    as_text(path := tmp_path / "a.csv", rows)
    part = coverlife.fit(path, initial=0.085, chloride_unit="%binder").to_case(as_observations=True)
    assert part.count('spot = "A"') == 2


def test_fractions_of_an_inch(tmp_path):
    layers = ["0-1/2", "1/2-1", "1-1 1/2", "1½-2"]
    as_text(path := tmp_path / "a.csv", [["Depth (in)", "Cl"], *zip(layers, VALUES, strict=False)])
    assert fit(path).profiles[0].depth_mm / 25.4 == pytest.approx([0.25, 0.75, 1.25, 1.75])


@pytest.mark.parametrize(
    ("header", "basis"),
    [
        ("Sample 1 [%]", "%"),
        ("Cl conc (%)", "%"),
        ("Concrete A Cl [%]", "%"),
        ("CEM I core [%]", "%"),
        ("Cl of slab A/B [%]", "%"),
        ("Cl [% cement or concrete]", "%"),
        ("Cl conc (% cement)", "%binder"),
        ("Concrete A [% binder]", "%binder"),
        ("CEM III Cl (% conc.)", "%concrete"),
        ("Cl (% by mass of sample)", "%concrete"),
        ("Cl by mass of cement [%]", "%binder"),
        ("Chlorid bezogen auf Zement [M.-%]", "%binder"),
        ("Cl/Z [M.-%]", "%binder"),
        ("Cl [M.-%/b]", "%concrete"),
        ("Cement B [ppm]", "%concrete"),
    ],
)
def test_a_word_that_only_names_the_specimen_gives_no_basis(header, basis):
    assert chloride_unit(header).inside == basis
