"""Synthetic tables. At 25 years, depths of 10, 15 and 20 mm are rates of 2, 3 and 4 mm/√yr."""

import tomllib

import numpy as np
import pytest
from helpers import assessed, example, run
from scipy import stats

import coverlife

TABLES = {
    "plain": "Location,Age [yr],Carbonation depth [mm]\nA,25,10\nB,25,15\nC,25,20\n",
    "titled": "Carbonation survey\nAge: 25 years\nPoint,Depth (cm)\n1,1\n2,1.5\n3,2\nMean,1.5\n",
    "german": "Alter: 25 Jahre\nStelle;Karbonatisierungstiefe [mm]\nA;10,0\nB;15,0\nC;20,0\n",
    "dates": "Core,Year built,Sampled,Carbonation [mm]\nA,2000,2025,10\nB,,,15\nC,,,20\n".replace(
        ",,,", ",2000,2025,"
    ),
    "mean and max": "ID,Age [yr],dk mean [mm],dk max [mm]\nA,25,10,14\nB,25,15,19\nC,25,20,31\n",
    "with its rate": "No,Age [yr],Carbonation depth [mm],Carbonation rate [mm/√yr]\n"
    "1,25,10,2\n2,25,15,3\n3,25,20,4\n",
    "with chloride": "Spot,Age [yr],Carbonation [mm],Chloride at bar [% binder]\n"
    "A,25,10,0.2\nB,25,15,0.1\nC,25,20,0.3\n",
    "several ages": "Spot,Age [yr],Carbonation [mm]\nA,4,4\nB,25,15\nC,100,40\n",
    "ages across": "Spot,Carbonation at 4 yr [mm],Carbonation at 25 yr [mm]\nA,4,15\nB,,20\n",
    "inches": "Spot,Age [yr],Carbonation [in]\nA,25,0.393701\nB,25,0.590551\nC,25,0.787402\n",
}


def fitted(tmp_path, text, **options):
    (path := tmp_path / "survey.csv").write_text(text, encoding="utf-8")
    return coverlife.fit(path, **options)


@pytest.mark.parametrize("name", TABLES)
def test_the_rate_is_read_from_any_of_these(tmp_path, name):
    found = fitted(tmp_path, TABLES[name])
    rate = found.carbonation.rate
    assert (rate.mean, rate.cov, rate.readings) == pytest.approx((3, 1 / 3, 3), rel=1e-3)
    assert not found.profiles
    assert not found.cover_mm


def test_readings_on_one_core_count_as_one_place(tmp_path):
    rows = "".join(
        f"{name},{d - 2},{d + 2},{d}\n" for name, d in zip("ABCD", (9, 14, 21, 16), strict=True)
    )
    head = "Core,Carbonation 1 [mm],Carbonation 2 [mm],Mean carbonation [mm]\n"
    found = fitted(tmp_path, head + rows, age="25 yr").carbonation
    assert (len(found.readings), found.rate.readings, found.rate.mean) == (8, 4, pytest.approx(3))


def survey(count=200):
    rng = np.random.default_rng(0)
    covers, depths = rng.lognormal(np.log(30), 0.2, count), rng.lognormal(np.log(15), 0.25, count)
    rows = "".join(
        f"P{n},{c:.1f},{d:.1f}\n" for n, (c, d) in enumerate(zip(covers, depths, strict=True))
    )
    return "Spot,Cover [mm],Carbonation depth [mm]\n" + rows, np.log(covers), np.log(depths)


def test_with_covers_the_remaining_life_is_that_of_two_lognormals(tmp_path):
    text, covers, depths = survey()
    found = fitted(tmp_path, text, age="25 yr")
    centre, spread = covers.mean() - depths.mean(), np.hypot(covers.std(), depths.std())
    lives = 25 * np.exp(2 * (centre + spread * stats.norm.ppf([0.1, 0.5]))) - 25
    bars = found.carbonation.bars
    assert (bars.remaining_life_yr, bars.median_remaining_life_yr) == pytest.approx(lives, rel=0.06)
    (case := tmp_path / "case.toml").write_text(example("facade").to_toml())
    (part := tmp_path / "part.toml").write_text(found.to_case())
    whole = coverlife.load(case, part).replace({"limits.initiation.pf": 0.1})
    assert assessed(whole).remaining_life_yr == pytest.approx(bars.remaining_life_yr, rel=0.01)


def test_as_observations_deep_readings_shorten_the_life(tmp_path):
    found = fitted(tmp_path, "Spot,Carbonation [mm]\nA,21\nB,24\nC,19\nD,23\n", age="25 yr")
    (case := tmp_path / "case.toml").write_text(example("facade").to_toml())
    (part := tmp_path / "part.toml").write_text(found.to_case(as_observations=True))
    own = coverlife.assess(coverlife.load(case, part).replace({"analysis.precision": 0.15}))
    updated = own.variants["base"]
    assert (
        updated.limits["initiation"].pf_at_life
        > 3 * updated.updating.before["initiation"].pf_at_life
    )


def test_without_an_age_the_depths_are_refused_alone_and_told_of_beside_covers(tmp_path):
    with pytest.raises(coverlife.InputError, match="has no age"):
        fitted(tmp_path, "Spot,Carbonation [mm]\nA,21\nB,24\nC,19\n")
    found = fitted(tmp_path, survey(5)[0])
    assert found.cover_mm
    assert not found.carbonation
    assert any("left out, since they have no age" in text for text in found.warnings)


@pytest.mark.parametrize("cell", [">40", "10-15", "-3"])
def test_a_reading_that_is_no_one_depth_is_refused(tmp_path, cell):
    with pytest.raises(coverlife.InputError, match="row 4"):
        fitted(tmp_path, f"Spot,Carbonation [mm]\nA,21\nB,24\nC,{cell}\nD,9\n", age="25 yr")


def test_a_stated_depth_above_a_profile_does_not_make_it_one_of_carbonation(tmp_path):
    text = "Carbonation depth: 5 mm\nDepth [mm],Core 1\n5,0.5\n15,0.31\n25,0.15\n35,0.06\n45,0.02\n"
    found = fitted(tmp_path, text, age="25 yr")
    assert found.profiles
    assert not found.carbonation


def test_the_command_writes_its_report_and_its_workbook(tmp_path):
    (path := tmp_path / "survey.csv").write_text(survey(12)[0])
    files = ("--report", tmp_path / "a.html", "--xlsx", tmp_path / "a.xlsx")
    assert "of the bars" in " ".join(run("fit", path, "--age", "25 yr", *files).out.split())
    assert "The depths and their forecast" in (tmp_path / "a.html").read_text("utf-8")


@pytest.mark.parametrize(
    "headers",
    [
        "Carbonation 2004 [mm],Carbonation 2024 [mm]",
        "Carbonation in 2075 (mm),Carbonation (mm)",
        "Karbonatisierungstiefe Putz [mm],Karbonatisierungstiefe Beton [mm]",
        "Carbonation outside (mm),Carbonation inside (mm)",
    ],
)
def test_columns_that_may_be_of_different_things_are_asked_about(tmp_path, headers):
    text = f"Spot,{headers}\nA,7,10\nB,9,15\nC,16,20\n"
    with pytest.raises(coverlife.InputError, match="--depth-column"):
        fitted(tmp_path, text, age="25 yr")
    chosen = fitted(tmp_path, text, age="25 yr", depth_column=headers.split(",")[1])
    assert chosen.carbonation.rate.mean == pytest.approx(3)


def test_what_is_left_of_the_cover_is_not_the_cover(tmp_path):
    text = "Spot,Carbonation (mm),Remaining cover (mm)\nA,10,18\nB,15,18\nC,20,9\n"
    assert fitted(tmp_path, text, age="25 yr").cover_mm is None


@pytest.mark.parametrize("row", ["D,25,-", "D,25,ND", "D,25,,fully carbonated", "D,25,to rebar"])
def test_a_depth_that_may_have_been_too_deep_to_read_is_a_doubt(tmp_path, row):
    found = fitted(tmp_path, f"{TABLES['plain']}{row}\n")
    assert "no carbonation depth in row 5" in " ".join(found.warnings)
    assert found.carbonation.rate.readings == 3


@pytest.mark.parametrize("cell", ["10-15", "30+"])
def test_what_is_no_single_depth_is_refused_with_safe_advice(tmp_path, cell):
    with pytest.raises(coverlife.InputError, match="leaving it out is on the unsafe side"):
        fitted(tmp_path, f"{TABLES['plain']}D,25,{cell}\n")


def test_depths_of_very_different_ages_may_be_of_several_structures(tmp_path):
    assert "fit each apart" in " ".join(fitted(tmp_path, TABLES["several ages"]).warnings)


@pytest.mark.parametrize(
    ("depths", "covers", "told"),
    [
        ((24, 22, 14, 15, 13, 16, 15, 14), (22, 21, 36, 38, 35, 37, 39, 34), "2 of 8"),
        ((20, 19, 14, 15, 13, 16, 15, 14), (28, 27, 36, 38, 35, 37, 39, 34), "is thinnest"),
        ((20, 19, 14, 15, 13, 16, 15, 14), (36, 38, 28, 27, 35, 37, 39, 34), None),
        ((29, 33, 5, 7, 6, 8, 5, 6), (60, 62, 58, 61, 56, 59, 62, 57), "scatter widely"),
    ],
)
def test_what_the_forecast_cannot_see_reaches_the_case(tmp_path, depths, covers, told):
    rows = (f"P{at},{d},{c}\n" for at, (d, c) in enumerate(zip(depths, covers, strict=True)))
    text = "Point,Carbonation depth [mm],Cover [mm]\n" + "".join(rows)
    found = fitted(tmp_path, text, age="47 yr")
    assert tuple(own.cover_mm for own in found.carbonation.readings) == covers
    sources = tomllib.loads(found.to_case())["project"]["sources"]
    doubt = "".join(own["doubt"] for own in sources.values())
    assert told in doubt if told else not doubt
