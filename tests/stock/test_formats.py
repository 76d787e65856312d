"""What owners' Parquet files hold, and what does not fit in a workbook."""

import csv
import errno
from decimal import Decimal
from unittest import mock

import numpy as np
import pyarrow as pa
import pytest
from helpers import lognormal_case
from pyarrow import parquet
from python_calamine import CalamineWorkbook

import coverlife
from coverlife import InputError

NOVEMBER_2023 = 1_700_000_000_123_456_789
STAMP = "2023-11-14 22:13:20.123456789"


def rows_for(tmp_path, columns, **options):
    parquet.write_table(pa.table(columns), table := tmp_path / "in.parquet")
    coverlife.portfolio(
        lognormal_case(), table, out := tmp_path / "out.csv", year=2030, form_check=False, **options
    )
    with out.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("kind", "value", "text"),
    [
        (pa.timestamp("ns"), NOVEMBER_2023, STAMP),
        (pa.timestamp("ns", "Europe/Berlin"), NOVEMBER_2023, "2023-11-14 23:13:20.123456789+0100"),
        (pa.timestamp("ms", "No/Where"), 1, "1970-01-01 00:00:00.001Z"),
        (pa.timestamp("us"), 10**6, "1970-01-01 00:00:01"),
        (pa.date32(), 2_932_897, "10000-01-01"),
        (pa.time64("ns"), 1_500_000_001, "00:00:01.500000001"),
        (pa.duration("ns"), 1_500_000_001, "1500000001 ns"),
        (pa.decimal128(20, 0), Decimal(10**19 + 1), "10000000000000000001"),
        (pa.float32(), 0.45, "0.45"),
        (pa.dictionary(pa.int8(), pa.string()), "Ring", "Ring"),
        (pa.list_(pa.timestamp("ns")), [NOVEMBER_2023], f"['{STAMP}']"),
        (pa.large_list(pa.timestamp("ns")), [NOVEMBER_2023], f"['{STAMP}']"),
        (pa.struct({"at": pa.timestamp("ns")}), {"at": NOVEMBER_2023}, f"{{'at': '{STAMP}'}}"),
        (pa.binary(), b"CEM I", "CEM I"),
        (pa.binary(), b"\x01\x00", "0x0100"),
        (pa.binary(), b"\xff", "0xff"),
    ],
    ids=str,
)
def test_any_parquet_column_passes_through(tmp_path, kind, value, text):
    rows = rows_for(tmp_path, {"id": ["a", "b"], "x": pa.array([value, None], kind)})
    assert [row["x"] for row in rows] == [text, ""]


def test_parquet_times_and_decimals_are_the_numbers_they_stand_for(tmp_path):
    new_year_in_berlin = np.datetime64("1999-12-31T23:00:00.000000001").item()
    typed = {
        "year_built": pa.array([new_year_in_berlin], pa.timestamp("ns", "Europe/Berlin")),
        "member.cover.mean [in]": pa.array([Decimal("2.250")]),
    }
    (found,) = rows_for(tmp_path, typed, decimal="comma")
    (plain,) = rows_for(tmp_path, {"year_built": [2000], "member.cover.mean [in]": [2.25]})
    assert (found["age_yr"], found["beta_today"]) == ("30", plain["beta_today"])


def test_a_long_note_reaches_a_workbook_whole(tmp_path):
    note = "0123456789" * 4000
    (table := tmp_path / "t.csv").write_text(f"id,built,note\na,2000,{note}")
    coverlife.portfolio(lognormal_case(), table, out := tmp_path / "out.xlsx")
    book = CalamineWorkbook.from_path(out)
    assert "in the sheet Long texts" in book.get_sheet_by_name("Members").to_python()[1][-2]
    assert "".join(row[2] for row in book.get_sheet_by_name("Long texts").to_python()[1:]) == note


def test_a_full_temporary_folder_costs_no_solved_row(tmp_path):
    (table := tmp_path / "t.csv").write_text("id,built\na,2000")
    with (
        mock.patch("tempfile.mkstemp", side_effect=OSError(errno.ENOSPC, "No space left")),
        pytest.raises(InputError, match="folder for temporary files"),
    ):
        coverlife.portfolio(lognormal_case(), table, out := tmp_path / "out.xlsx")
    result = coverlife.portfolio(lognormal_case(), table, out)
    assert result.resumed_rows == 1
    with pytest.raises(InputError, match="would overwrite"):
        result.write_csv(table)
