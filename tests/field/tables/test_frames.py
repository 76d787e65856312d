"""pandas and Polars frames go in, and Arrow tables come out."""

import csv

import pandas as pd
import polars as pl
import pytest
from helpers import lognormal_case
from workbook_files import DEPTHS, VALUES

import coverlife

FRAMES = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
OF_ASTM = {"age": "1 yr", "initial": 0.085}


@FRAMES
def test_astm_c1556_example_from_a_frame(frame):
    table = frame({"Depth [mm]": DEPTHS, "Chloride [%]": VALUES})
    (profile,) = coverlife.fit(table, **OF_ASTM).profiles
    assert profile.surface_chloride == pytest.approx(0.605, abs=0.001)


def test_a_pandas_index_and_a_mixed_column_are_read():
    values = pd.Series([*VALUES[:-1], str(VALUES[-1])], index=pd.Index(DEPTHS, name="Depth [mm]"))
    (profile,) = coverlife.fit(values.to_frame("Chloride [%]"), **OF_ASTM).profiles
    assert profile.surface_chloride == pytest.approx(0.605, abs=0.001)


def test_what_is_no_table_is_refused():
    with pytest.raises(coverlife.InputError, match="frame"):
        coverlife.fit([1, 2, 3])


@FRAMES
@pytest.mark.parametrize("form", ["csv", "xlsx", "parquet"])
def test_a_portfolio_from_a_frame_comes_back_as_arrow(frame, form, tmp_path):
    members = frame({"id": ["007", "b"], "Cover (mm)": [40, 80], "owner": ["x", None]})
    rows = coverlife.portfolio(lognormal_case(), members, tmp_path / f"out.{form}").to_arrow()
    assert rows["id"].to_pylist() == ["007", "b"]
    thin, thick = rows["initiation.service_life_yr"].to_pylist()
    assert thick == pytest.approx(4 * thin, rel=1e-3)  # life goes with the square of the cover
    assert pl.DataFrame(rows).height == len(rows.to_pandas()) == 2


@pytest.mark.parametrize(
    "result",
    [
        lambda: coverlife.assess(lognormal_case({"analysis.samples": 2**12})),
        lambda: coverlife.design(lognormal_case(), method="form"),
        lambda: coverlife.fit(pd.DataFrame({"Depth [mm]": DEPTHS, "Cl [%]": VALUES}), **OF_ASTM),
    ],
)
def test_the_arrow_table_is_the_csv(result, tmp_path):
    found = result()
    found.write_csv(tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    table = found.to_arrow()
    assert (table.column_names, len(table)) == (header, len(rows))
    for value, text in zip(table.to_pylist()[-1].values(), rows[-1], strict=True):
        if isinstance(value, float):
            assert value == pytest.approx(float(text), rel=1e-5)
