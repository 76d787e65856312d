"""Portfolios against the lognormal closed form, and against `assess` row by row."""

import csv
import zipfile

import numpy as np
import pyarrow as pa
import pytest
from helpers import dist, example, lognormal_case, run
from pyarrow import parquet
from python_calamine import CalamineWorkbook
from scipy import special

import coverlife
from coverlife import InputError
from coverlife.field.tables.writer import as_xlsx
from coverlife.stock import members

FRONT = 2 * special.erfcinv(0.25)
SPREAD = np.sqrt(4 * np.log(1.04) + np.log(1.16))
LIFE = "initiation.service_life_yr"


def median_life(cover):
    return cover**2 / 1.04 / (20 / 1.16**0.5) / FRONT**2


def solved(tmp_path, text, case=None, **options):
    (table := tmp_path / "members.csv").write_text(text, encoding="utf-8")
    result = coverlife.portfolio(
        case or lognormal_case(), table, out := tmp_path / "out.csv", year=2030, **options
    )
    with out.open(encoding="utf-8-sig", newline="") as file:
        return result, list(csv.DictReader(file))


@pytest.mark.parametrize("method", [None, "sorm", "auto"])
def test_lives_betas_due_years_and_ranks_are_the_closed_form(tmp_path, method):
    covers, built = np.array([50, 30, 65, 45, 250.0]), np.array([2000, 1990, 1950, 2025, 2000])
    lines = [f"m{i},{y},{c / 25.4}" for i, (y, c) in enumerate(zip(built, covers, strict=True))]
    result, rows = solved(
        tmp_path, "\n".join(["id,Year built,member.cover.mean [in]", *lines]), method=method
    )
    lives = median_life(covers[:4]) * np.exp(-1.3 * SPREAD)
    assert [float(row[LIFE]) for row in rows[:4]] == pytest.approx(lives, rel=2e-3)
    betas = np.log(median_life(covers[:3]) / (2030 - built[:3])) / SPREAD
    assert [float(row["beta_today"]) for row in rows[:3]] == pytest.approx(betas, abs=0.005)
    assert [int(row["due_year"]) for row in rows[:4]] == np.floor(built[:4] + lives).tolist()
    assert [row["rank"] for row in rows] == ["3", "2", "1", "4", "5"]
    assert (rows[4][LIFE], rows[4]["due_year"], rows[4]["initiation.meets_target"]) == (
        "",
        "",
        "true",
    )
    assert (result.overdue, dict(result.due_by_year), result.worst[0].id) == (
        3,
        {int(2025 + lives[3]): 1},
        "m2",
    )


TEMPLATES = {
    "marine-pier": [
        {
            "concrete.binder": "CEM I",
            "member.cover.mean": "70 mm",
            "ingress.temperature.mean": "50 degF",
        },
        {"concrete.water_binder_ratio": 0.52, "ingress.surface_chloride.mean": "4 %binder"},
        {
            "concrete.binder": "CEM I",
            "member.cover.mean": "90 mm",
            "ingress.temperature.mean": "68 degF",
        },
        {"ingress.surface_chloride.mean": "5 %binder", "member.cover.std": "0 mm"},
        {"member.cover.mean": "45 mm", "member.cover.std": "12 mm", "limits.initiation.beta": 2},
    ],
    "bridge-deck": [
        {"member.cover.mean": "40 mm", "corrosion.rate.mean": "1 uA/cm2", "member.cover.cov": 0.1},
        {"member.cover.mean": "60 mm", "corrosion.rate.mean": "3 uA/cm2", "member.cover.cov": 0.2},
    ],
    "parking-deck": [
        {"member.cover": "70 mm", "concrete.fly_ash": 0.2},
        {"member.cover": "50 mm", "concrete.fly_ash": 0.2},
        {"member.cover": "50 mm", "ingress.scatter": False},
        {"member.cover": "75 mm", "ingress.scatter": False},
    ],
}


@pytest.mark.parametrize("name", TEMPLATES)
def test_each_row_is_what_assess_gives(tmp_path, name):
    def split(value):
        number, _, unit = str(value).partition(" ")
        return (number, unit) if number[0].isdigit() else (str(value), "")

    changes, case = TEMPLATES[name], example(name, without=("variants", "costs"))
    units = {key: split(value)[1] for change in changes for key, value in change.items()}
    header = ["id", *(f"{key} [{unit}]" if unit else key for key, unit in units.items())]
    lines = [
        [str(i), *(split(c[key])[0] if key in c else "" for key in units)]
        for i, c in enumerate(changes)
    ]
    _, rows = solved(tmp_path, "\n".join(map(",".join, [header, *lines])), case, form_check=False)
    for change, row in zip(changes, rows, strict=True):
        own = coverlife.assess(case.replace(change), method="form", form_check=False).variants[
            "base"
        ]
        for limit, found in own.limits.items():
            assert float(row[f"{limit}.service_life_yr"]) == pytest.approx(
                found.service_life_yr, rel=1e-4
            )


def test_a_bad_row_gets_its_reason_and_the_rest_go_on(tmp_path):
    bounded = {"dist": "beta", "mean": "50 mm", "std": "8 mm", "low": "20 mm", "high": "90 mm"}
    cells = [
        "2000,50",
        "2000,-5",
        "2000,fifty",
        "2000,95",
        "20000,50",
        "2000,50,5",
        "2000,inf",
        "2000,60",
    ]
    text = "\n".join(
        ["id,year_built,member.cover.mean [mm]", *(f"m{i},{c}" for i, c in enumerate(cells))]
    )
    result, rows = solved(tmp_path, text, lognormal_case({"member.cover": bounded}))
    reasons = [
        "",
        "between low and high",
        "fifty",
        "between low and high",
        "not a year",
        "4 cells",
        "inf",
        "",
    ]
    for row, reason in zip(rows, reasons, strict=True):
        assert reason in row["error"]
        assert bool(row["error"]) == bool(reason) != bool(row["rank"])
    assert (result.rows, result.bad_rows) == (8, 6)


def test_what_could_mislead_is_said(tmp_path):
    header = (
        "id,member.cver.mean [mm],ingress.diffusivity [mm2/yr],member.cover.mean "
        "[mm],member.span [m],rank"
    )
    result, rows = solved(tmp_path, f"{header}\na,1,20,2.5,3,x\na,2,20,,3,y")
    said = " ".join(result.warnings)
    for words in (
        "only pass through: member.cver.mean [mm] and rank",
        "Did you mean member.cover.mean?",
        "takes the template's scatter away",
        "member.span [m] has no effect",
        "is empty in 1 row,",
        "Rows that repeat an id: 1.",
        "ranked by service life alone",
    ):
        assert words in said
    assert "outside the usual" in rows[0]["warning"]
    assert [row["rank (input)"] for row in rows] == ["x", "y"]


def test_a_sample_checks_form(tmp_path):
    case = example("bridge-deck", {"ingress.initial_chloride": dist("normal", "0.6 kg/m3", 0.3)})
    result, _ = solved(tmp_path, "id,member.cover.mean [mm]\na,70", case)
    assert any("disagrees with a sample" in warning for warning in result.warnings)


def test_a_german_file_and_parquet_give_the_same(tmp_path):
    _, plain = solved(tmp_path, "id,member.cover.mean [mm]\n7,50.5\n8,41.125")
    _, german = solved(tmp_path, "Bestand\n\nID;Member.Cover.Mean (mm)\n7;50,5\n8;41,125\n")
    parquet.write_table(
        pa.table({"id": [7, 8], "member.cover.mean [mm]": [50.5, 41.125], "x": [1.5, None]}),
        path := tmp_path / "in.parquet",
    )
    coverlife.portfolio(lognormal_case(), path, out := tmp_path / "out.parquet")
    table = parquet.read_table(out).to_pydict()
    assert (
        [float(row[LIFE]) for row in plain] == [float(row[LIFE]) for row in german] == table[LIFE]
    )
    assert (table["id"], table["x"], table["rank"]) == (["7", "8"], [1.5, None], [2, 1])


def test_an_id_stays_text_in_a_spreadsheet(tmp_path):
    _, rows = solved(tmp_path, "id,note,member.cover.mean [mm]\n=1+1,@SUM(A1),50\n007,-2.5,50")
    assert [(row["id"], row["note"]) for row in rows] == [("'=1+1", "'@SUM(A1)"), ("007", "-2.5")]
    coverlife.portfolio(lognormal_case(), tmp_path / "members.csv", out := tmp_path / "out.xlsx")
    cells = CalamineWorkbook.from_path(out).get_sheet_by_index(0).to_python()
    assert [row[0] for row in cells] == ["id", "=1+1", "007"]
    with zipfile.ZipFile(out) as book:
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('id,note\na,"north\nb,ok\n', "row 2: a quote is not closed"),
        ("name,size\na,50", "no header was found"),
        ("id,member.cover.mean [mm]\n", "no rows below"),
        ("id,year_built,member.age [yr]\na,2000,5", "two columns give the age"),
    ],
)
def test_a_bad_table_is_refused_and_leaves_nothing(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        solved(tmp_path, text)
    assert [path.name for path in tmp_path.iterdir()] == ["members.csv"]


def test_a_run_that_solves_no_row_says_why_and_keeps_the_last_ranking(tmp_path):
    (case := tmp_path / "case.toml").write_text(lognormal_case().to_toml())
    rows = ["a,1700,50", "b,2000,50", "c,2000,50", "d,2000,60", "e,2000,70"]
    (table := tmp_path / "t.csv").write_text("\n".join(["id,built,member.cover.mean", *rows]))
    (out := tmp_path / "out.csv").write_text("good")
    done = run("portfolio", case, table, "--out", out, "--report", tmp_path / "report.html")
    assert (done.status, done.out, out.read_text()) == (2, "", "good")
    for words in (
        "Row 3 (b) and 1 more: member.cover.mean: 50.0 has no unit",
        "Row 2 (a): built:",
        "Further rows that fail: 1.",
    ):
        assert words in done.err
    with pytest.raises(InputError, match="no row could be solved"):
        coverlife.portfolio(lognormal_case(), table, out)
    assert set(tmp_path.iterdir()) == {case, table, out}
    assert coverlife.portfolio(lognormal_case(), table, tmp_path / "new.csv").bad_rows == 5
    assert run("portfolio", case, table, "--out", tmp_path / "other.csv").status == 2


@pytest.mark.parametrize("name", ["members.csv", "case.csv", "part.csv", "link.csv", "hard.csv"])
def test_the_output_never_replaces_the_table_or_the_template(tmp_path, name):
    texts = {
        tmp_path / "members.csv": "id,member.cover.mean [mm]\na,50",
        tmp_path / "case.csv": lognormal_case().to_toml(),
        tmp_path / "part.csv": 'title = "Piers"',
    }
    for path, text in texts.items():
        path.write_text(text)
    table, template, part = texts
    (tmp_path / "link.csv").symlink_to(template)
    (tmp_path / "hard.csv").hardlink_to(table)
    case = coverlife.load(template, part).replace({"member.cover.cov": 0.1})
    with pytest.raises(InputError, match="would overwrite"):
        coverlife.portfolio(case, table, tmp_path / name)
    assert {path: path.read_text() for path in texts} == texts


def test_a_table_in_the_progress_folder_is_not_deleted_with_it(tmp_path):
    (folder := tmp_path / "out.csv.progress").mkdir()
    (folder / "coverlife-job.txt").touch()
    (table := folder / "members.csv").write_text("id,member.cover.mean [mm]\na,50")
    with pytest.raises(InputError, match="its folder is deleted"):
        coverlife.portfolio(lognormal_case(), table, tmp_path / "out.csv")
    assert table.exists()


@pytest.mark.parametrize(
    "year", [np.int64(2030), np.uint16(2030), np.float32(2030), np.array(2030)]
)
def test_numpy_values_serve_as_arguments(tmp_path, year):
    (table := tmp_path / "2024.csv").write_bytes("id,built\nŁódź,2000".encode("cp1250"))
    result = coverlife.portfolio(
        lognormal_case({"variants.2.member.cover.mean": "60 mm"}),
        np.str_(table),
        tmp_path / "out.csv",
        year=year,
        method=np.str_("form"),
        variant=np.int64(2),
        form_check=np.False_,
        sheet=np.int64(2024),
        encoding=np.int64(1250),
    )
    (member,) = result.worst
    assert (member.id, member.age_yr, '"year": 2030,' in result.to_json()) == ("Łódź", 30, True)
    life = median_life(60) * np.exp(-1.3 * SPREAD)
    assert member.service_life_yr == pytest.approx(life, rel=1e-4)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"year": np.float64("nan")}, "a year of the calendar"),
        ({"year": "2030"}, "a year of the calendar"),
        ({"year": np.array([2030, 2040])}, "a year of the calendar"),
        ({"form_check": "no"}, "True or False"),
        ({"method": np.int64(1)}, "is not a method"),
        ({"variant": np.int64(1)}, "no variant '1'"),
        ({"decimal": np.int64(1)}, "comma or point"),
        ({"scheduler": np.int64(8786)}, "give an address"),
        ({"table": np.ones((2, 2))}, "name of a file"),
        ({"out": None}, "name of a file"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_refused(tmp_path, wrong, message):
    (table := tmp_path / "t.csv").write_text("id,built\na,2000")
    with pytest.raises(InputError, match=message):
        coverlife.portfolio(lognormal_case(), **{"table": table, "out": tmp_path / "o.csv"} | wrong)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("limits.initiation.beta,limits.initiation.pf\n3,0.1", "set the same thing"),
        ("member.cover [mm],member.cover.mean [mm]\n30,70", "set the same thing"),
        (
            "limits.first_repair.life [yr],limits.first_repair.beta\n30,1",
            "not a limit of the template",
        ),
        ("id,ingress.Surface Chloride [kg/m3]\nChecked in May", "gives no value"),
    ],
)
def test_a_row_that_would_lose_a_column_is_an_error(tmp_path, text, message):
    (tmp_path / "out.csv").write_text("an earlier ranking")
    with pytest.raises(InputError, match=f"Row 2 .*{message}"):
        solved(tmp_path, text)


def test_units_below_the_header_and_scaled_ones(tmp_path):
    rate = 20 / 31.5576
    header = (
        "id,built,limits.initiation.life [yr],member.cover.mean,ingress.diffusivity.mean "
        "[1e-12 m2/s]"
    )
    _, (row,) = solved(tmp_path, f"{header}\n,,,in\na,2000,160,2,{rate}")
    assert float(row[LIFE]) == pytest.approx(median_life(50.8) * np.exp(-1.3 * SPREAD), rel=1e-4)


def test_members_past_the_horizon_are_still_ranked(tmp_path):
    _, rows = solved(tmp_path, "id,member.cover.mean [mm]\na,200\nb,150\nc,50")
    assert [row["rank"] for row in rows] == ["3", "2", "1"]


def test_cells_formatted_as_percentages_are_not_taken_for_a_hundredth(tmp_path):
    (table := tmp_path / "t.xlsx").write_bytes(
        as_xlsx({"a": [["id", "member.cover.cov [%]"], ["a", 0.3]]})
    )
    with pytest.raises(InputError, match="never exceeds 1"):
        coverlife.portfolio(lognormal_case(), table, tmp_path / "out.csv")


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("marine-pier", {}),
        ("marine-pier", {"ingress.migration_coefficient.std": "2e-12 m2/s"}),
        ("marine-pier", {"ingress.migration_coefficient.mean": "5e-12 m2/s"}),
        ("parking-deck", {}),
        ("parking-deck", {"ingress.scatter": False}),
    ],
)
def test_a_column_of_water_ratios_is_each_rows_own_case(tmp_path, monkeypatch, name, changes):
    """But without building one for each."""
    case, built = example(name, changes, without=("variants", "costs")), []
    ratios = [1.9, 0.52, 0.1, *np.linspace(0.41, 0.59, 12).round(4).tolist(), 0.95]
    monkeypatch.setenv("COVERLIFE_THREADS", "1")
    build = members.build_scenario
    monkeypatch.setattr(members, "build_scenario", lambda *a: built.append(a) or build(*a))
    text = "id,concrete.water_binder_ratio\n" + "".join(f"m{r},{r}\n" for r in ratios)
    _, rows = solved(tmp_path, text, case, form_check=False)
    assert 0 < len(built) < 12
    for ratio, row in zip(ratios, rows, strict=True):
        try:
            own = case.replace({"concrete.water_binder_ratio": ratio})
        except InputError:
            assert "water_binder_ratio" in row["error"]
            continue
        life = coverlife.assess(own, method="form", form_check=False).variants["base"]
        expected = life.limits["initiation"].service_life_yr
        assert float(row[LIFE] or "inf") == pytest.approx(expected or np.inf, rel=1e-4, abs=1e-4)
        assert ("water_binder_ratio" in row["warning"]) == (not 0.2 <= ratio <= 0.8)


def test_a_row_beyond_a_models_range_says_so(tmp_path):
    """Maeda's formula peaks at a w/b of 0.746, which is still a usual value."""
    case = lognormal_case(
        {"ingress.diffusivity_formula": "maeda", "concrete.water_binder_ratio": 0.5}
    )
    (tmp_path / "in.csv").write_text("id,concrete.water_binder_ratio\na,0.5\nb,0.79\nc,0.6\n")
    rows = coverlife.portfolio(case, tmp_path / "in.csv", tmp_path / "out.csv").to_arrow()
    assert ["makes sense only" in (w or "") for w in rows["warning"].to_pylist()] == [
        False,
        True,
        False,
    ]
