"""Stray cells, hidden sheets and damage in a workbook; and what does not fit into one."""

import io
import math
import tempfile

import numpy as np
import pytest
from python_calamine import CalamineWorkbook
from workbook_files import PROFILE, members_of, workbook, zipped

import coverlife
from coverlife import InputError
from coverlife.field.tables import workbooks, writer

LAST_ROW, LAST_COLUMN = 2**20 - 1, 2**14 - 1
SPRAWLING = {(0, 0): "a", (LAST_ROW, LAST_COLUMN): "x"}


@pytest.fixture
def surface(tmp_path):
    def fitted(content, **options):
        (path := tmp_path / "lab").write_bytes(content)
        (profile,) = coverlife.fit(path, age="365 days", initial=0.085, **options).profiles
        return round(profile.surface_chloride, 6)

    return fitted


@pytest.mark.parametrize("form", ["xlsx", "ods"])
@pytest.mark.parametrize("place", [(LAST_ROW, 0), (3, LAST_COLUMN)])
def test_a_stray_note_that_costs_little_changes_nothing(surface, form, place):
    assert surface(workbook(form, Data=PROFILE | {place: "x"})) == 0.604841


@pytest.mark.parametrize("form", ["xlsx", "ods"])
@pytest.mark.parametrize(
    ("place", "name"),
    [
        ((LAST_ROW, 63), "BL1048576"),  # 2 GB, which only the watch on the process prevents
        ((LAST_ROW, LAST_COLUMN), "XFD1048576"),
    ],
)
def test_a_stray_cell_that_costs_much_is_named(surface, form, place, name):
    with pytest.raises(InputError, match=f"sheet Data: cell {name} lies far"):
        surface(workbook(form, Notes={(0, 0): "Read me"}, Data=PROFILE | {place: "x"}))


def test_the_stray_is_named_and_not_the_end_of_a_long_table(surface):
    cells = {(row, 0): 1 for row in range(2000)} | {(4, LAST_COLUMN): "x"}
    with pytest.raises(InputError, match="cell XFD5 lies far"):
        surface(workbook("ods", Data=cells))


@pytest.mark.parametrize("form", ["xlsx", "ods", "xls"])
def test_a_stray_number_is_no_cover_reading(surface, form):
    cells = {(row, 0): cell for row, cell in enumerate(["Cover [mm]", 45, 50, 55])}
    with pytest.raises(InputError, match="cell A65536 lies far"):
        surface(workbook(form, Data=cells | {(2**16 - 1, 0): 1}))


@pytest.mark.parametrize("form", ["xlsx", "ods"])
def test_a_sheet_that_is_not_read_does_not_stand_in_the_way(surface, form):
    hidden = workbook(form, Empty={}, Hidden=SPRAWLING, Data=PROFILE)
    assert surface(hidden) == 0.604841
    assert surface(workbook(form, Old=SPRAWLING, Hidden=PROFILE), sheet="hidden") == 0.604841
    with pytest.raises(InputError, match="sheet Hidden: cell XFD1048576"):
        surface(hidden, sheet="Hidden")
    with pytest.raises(InputError, match="Did you mean Hidden"):
        surface(hidden, sheet="Hiden")


def test_a_hidden_sheet_may_be_huge_and_broken(surface, monkeypatch):
    monkeypatch.setattr(workbooks, "_MOST_UNPACKED", 10**5)
    members = members_of(workbook("xlsx", Data=PROFILE, Hidden={}))
    assert surface(zipped(members | {"xl/worksheets/sheet2.xml": b"<<" * 10**5})) == 0.604841


@pytest.mark.parametrize("form", ["xlsx", "ods"])
def test_a_digit_damaged_inside_the_archive_is_noticed(surface, form):
    content = zipped(members_of(workbook(form, Data=PROFILE)))
    with pytest.raises(InputError, match="damaged"):
        surface(content.replace(b"0.326", b"0.826"))


def test_a_failed_formula_is_not_an_empty_cell(surface):
    with pytest.raises(InputError, match=r'row 5, .*"#DIV/0!" is not a number'):
        surface(workbook("xlsx", Data=PROFILE | {(4, 1): "#DIV/0!"}))
    harmless = {(14, 0): 40, (14, 1): "#N/A", (0, 2): "Ratio", (4, 2): "#REF!"}
    assert surface(workbook("xlsx", Hidden={}, Data=PROFILE | harmless)) == 0.604841


def test_a_parser_that_runs_on_is_stopped(surface, monkeypatch):
    monkeypatch.setattr(workbooks, "_SPARE_SECONDS", -1)
    with pytest.raises(InputError, match="cannot be opened"):
        surface(workbook("xlsx", Data=PROFILE | {(LAST_ROW, 2): "x"}))


def test_a_sheet_may_be_named_by_a_number(surface):
    assert surface(workbook("xlsx", **{"2019": PROFILE}), sheet=np.int64(2019)) == 0.604841


def streamed(sheets):
    writer.write_xlsx(file := io.BytesIO(), sheets)
    return file.getvalue()


def read_back(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@pytest.mark.parametrize("write", [writer.as_xlsx, streamed])
class TestWriting:
    @pytest.mark.parametrize("text", ["0123456789" * 7000, "🌉" * 20_000], ids=["long", "wide"])
    def test_a_long_text_is_kept_whole(self, write, text):
        fits = "x" * 32_767
        found = read_back(write({"Data": [("id", "note"), (fits, text)]}))
        assert found["Data"][1][0] == fits
        assert "in the sheet Long texts" in found["Data"][1][1]
        assert {tuple(row[:2]) for row in found["Long texts"][1:]} == {("Data", "B2")}
        assert "".join(row[2] for row in found["Long texts"][1:]) == text

    def test_further_rows_go_to_a_further_sheet(self, write, monkeypatch):
        monkeypatch.setattr(writer, "_ROWS_IN_A_SHEET", 2)
        found = read_back(write({"Data": [["n"], [1], [2], [3]]}))
        assert found == {"Data": [["n"], [1], [2]], "Data 2": [["n"], [3]]}

    def test_too_many_columns_are_refused(self, write):
        with pytest.raises(InputError, match="16,385 columns"):
            write({"Data": [["n"] * (2**14 + 1)]})

    def test_odd_cells_keep_their_values(self, write):
        row = ["<r>a</r>", "a\udc80", np.True_, np.int64(3), np.float32(0.5), math.inf, "=1"]
        found = read_back(write({"Data": [list("abcdefg"), row]}))["Data"][1]
        assert found == ["<r>a</r>", "a?", True, 3, 0.5, "", "=1"]
        assert found[2] is True


def test_only_a_long_table_needs_the_folder_for_temporary_files(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    assert read_back(writer.as_xlsx({"Data": [["n"], [1]]})) == {"Data": [["n"], [1]]}
    with pytest.raises(InputError, match="folder for temporary files"):
        streamed({"Data": [["n"], [1]]})
