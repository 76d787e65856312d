"""Synthetic tables of kinds met in real ones. Cs and D are those of SciPy's curve_fit."""

import csv
import unicodedata
from pathlib import Path

import numpy as np
import pytest
from helpers import run

FILES = Path(__file__).parent / "untidy"
A, B = (20, 0.500, 20.0), (20, 0.351, 29.9)  # age [yr], Cs, D [mm2/yr]
BOTH = {"A": A, "B": B}
WITH_THE_AGE_GIVEN = {
    "depth-from-and-depth-to-rebar.csv": BOTH,
    "side-by-side-core-columns.csv": BOTH,
    "mean-column-as-core.csv": {"Cl core A": A, "Cl core B": B},
    "fitted-curve-sheet-as-core.xlsx": {"measured": A},
    "repeat-titrations-as-cores.csv": [A],
    "core-1-on-two-piers.csv": {"North 1": A, "South 1": B},
    "percent-format.xlsx": [(20, 5.50, 20.0)],
    "core-per-row.csv": BOTH,
    "depth-from-surface.csv": [A],
    "cores-named-no-1.csv": {"No. 1": A, "No. 2": B},
    "core-named-c0.csv": {"C0": A, "C1": B},
    "semicolon-in-notes.csv": BOTH,
    "merged-two-row-header.xlsx": {"Core A": A, "Core B": B},
    "three-row-header.csv": BOTH,
    "inch-marks.csv": [(20, 0.498, 20.1)],
    "inch-with-stop.csv": [(20, 0.498, 20.1)],
    "unit-inside-header.csv": [A],
    "results-sheet-blocks-workbook.xlsx": {"data": A},
    "id-for-each-slice.csv": BOTH,
    "not-detected.csv": [A],
    "german-entnahmetiefe.csv": BOTH,
    "chinese.csv": BOTH,
}
WITH_THEIR_OWN_AGE = {
    "age-row-above-cores.csv": {"Core A": (5, 0.492, 20.3), "Core B": A},
    "age-at-immersion-in-title.csv": [(90 / 365.25, 0.80, 100)],
    "age-with-thousands-comma.csv": [A],
    "age-merged-over-two-cores.xlsx": BOTH,
    "exposure-days.csv": {"OPC wet": A, "OPC dry": B, "Slag wet": (20, 0.60, 12.0)},
    "spanish-years.csv": BOTH,
}


def fitted(name, *options):
    return run("fit", FILES / name, "--initial", "0", "--json", *options)


@pytest.mark.parametrize(("name", "right"), (WITH_THE_AGE_GIVEN | WITH_THEIR_OWN_AGE).items())
def test_profiles(name, right):
    done = fitted(name, *(("--age", "20 yr") if name in WITH_THE_AGE_GIVEN else ()))
    assert done.status == 0, done.err
    found = {
        own["name"]: (own["age_yr"], own["surface_chloride"], own["diffusivity_mm2_yr"])
        for own in done.json["profiles"]
    }
    if isinstance(right, dict):
        assert list(found) == list(right)
        right = right.values()
    assert np.array([*found.values()]) == pytest.approx(np.array([*right]), rel=0.003)


def test_the_users_age_beats_a_titles():
    (own,) = fitted("age-at-immersion-in-title.csv", "--age", "180 d").json["profiles"]
    assert own["diffusivity_mm2_yr"] == pytest.approx(50, rel=0.003)


@pytest.mark.parametrize(
    "name",
    [
        "covermeter-x-y.csv",
        "cover-fractile-and-specified-rows.csv",
        "cover-french-summary.csv",
        "cover-grid.csv",
    ],
)
def test_surveys(name):
    found = fitted(name).json
    assert (found["profiles"], len(found["cover_readings_mm"])) == ([], 8)
    assert found["cover_mm"]["mean"] == pytest.approx(50.2, abs=0.05)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("error-cells-dropped.xlsx", "rows 3-4"), ("french-layer-as-date.csv", "is a date")],
)
def test_refusals_name_the_cause(name, cause):
    done = fitted(name, "--age", "20 yr")
    assert done.status == 2
    assert cause in done.err


@pytest.mark.parametrize(
    ("name", "left_out"),
    [
        ("mean-column-as-core.csv", "Mean Cl"),
        ("fitted-curve-sheet-as-core.xlsx", "fit_curve"),
        ("cover-french-summary.csv", "Moyenne"),
        ("not-detected.csv", "ND"),
    ],
)
def test_what_is_left_out_is_shown_everywhere(name, left_out, tmp_path):
    report = tmp_path / "fit.html"
    done = run("fit", FILES / name, "--age", "20 yr", "--report", report)
    assert left_out in done.out
    assert left_out in report.read_text(encoding="utf-8")
    assert left_out in str(fitted(name, "--age", "20 yr").json["read"]["left_out"])


def ranked(name, tmp_path):
    out = tmp_path / "ranked.csv"
    done = run("portfolio", FILES / "template.toml", FILES / name, "--year", 2026, "--out", out)
    assert done.status == 0, done.err
    with out.open(encoding="utf-8-sig", newline="") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def life_of(cover_mm, tmp_path):
    """The same member, from a tidy table."""
    (tmp_path / "tidy.csv").write_text(f"id,member.cover.mean [mm]\nx,{cover_mm}\n")
    return ranked(tmp_path / "tidy.csv", tmp_path)["x"]["initiation.service_life_yr"]


@pytest.mark.parametrize(
    ("name", "covers"),
    [
        ("portfolio-semicolon-in-cell.csv", {"a": 40, "b": 60}),
        ("portfolio-fact-line.csv", {"a": 40, "b": 60}),
        ("portfolio-inch-fractions.csv", {"a": 38.1, "b": 50.8}),
        ("portfolio-error-cell.xlsx", {"a": None, "b": 40}),
    ],
)
def test_portfolios(name, covers, tmp_path):
    rows = ranked(name, tmp_path)
    assert {member: row["initiation.service_life_yr"] for member, row in rows.items()} == {
        member: life_of(cover, tmp_path) if cover else "" for member, cover in covers.items()
    }
    assert [bool(row["error"]) for row in rows.values()] == [not c for c in covers.values()]


@pytest.mark.parametrize("name", ["nbi-headers.csv", "nbi-single-quotes.csv"])
def test_bridge_inventories(name, tmp_path):
    ages = {member: row["age_yr"] for member, row in ranked(name, tmp_path).items()}
    assert ages == {"000123": "51", "000124": "36"}


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("semicolon-in-notes.csv", lambda text: text + "Total,370,2.011,\n"),
        ("cover-french-summary.csv", lambda text: unicodedata.normalize("NFD", text)),
    ],
)
def test_a_table_written_otherwise_is_read_alike(name, change, tmp_path):
    (tmp_path / name).write_text(change((FILES / name).read_text("utf-8")), "utf-8")
    found, right = (fitted(path, "--age", "20 yr").json for path in (tmp_path / name, name))
    assert found["cover_readings_mm"] == right["cover_readings_mm"]
    assert [own["diffusivity_mm2_yr"] for own in found["profiles"]] == pytest.approx(
        [own["diffusivity_mm2_yr"] for own in right["profiles"]]
    )
