"""A file and its doubts reach each report that is built on it. The files are synthetic."""

import tomllib
from math import erfc

import pytest
import synthetic_epw as epw
from helpers import example, run

import coverlife
from coverlife.analysis.listing import merged_warnings
from coverlife.case.case import scenario_of
from coverlife.doubt import Doubt
from coverlife.report import views


def weather(folder, *, in_doubt):
    rows = (row for row in epw.hours() if not in_doubt or row[1] != 7 or row[2] > 15)
    return "weather", epw.write(folder / "site.epw", rows)


def depths(folder, *, in_doubt):
    ages = (30, 30, 30, 10 if in_doubt else 30)
    rows = (f"P{at},{age},{14 + at}\n" for at, age in enumerate(ages))
    (path := folder / "depths.csv").write_text(
        "place,age [yr],carbonation depth [mm]\n" + "".join(rows)
    )
    return "fit", path


def case_and_part(folder, command):
    (case := folder / "case.toml").write_text(
        example("facade", {"analysis.samples": 4096}).to_toml()
    )
    part = folder / "part.toml"
    assert run(*command, "--out", part).status == 0
    return case, part


def carried(warnings):
    return [text for text in warnings if isinstance(text, Doubt) and "From the " in text]


@pytest.mark.parametrize(
    ("source", "key", "told"),
    [
        (weather, "sources.weather.doubt", "missing in July"),
        (depths, "sources.carbonation.doubt", "ages from 10 to 30"),
    ],
)
def test_it_marks_a_verdict_until_it_is_removed(tmp_path, source, key, told):
    case = coverlife.load(*case_and_part(tmp_path, source(tmp_path, in_doubt=True)))
    for variant in coverlife.assess(case).variants.values():
        (doubt,) = carried(variant.warnings)
        assert told in doubt
        assert f"project.{key}" in doubt
    settled = coverlife.assess(case.replace({f"project.{key}": ""}))
    assert not carried(settled.variants["base"].warnings)


@pytest.mark.parametrize("source", [weather, depths])
def test_a_sound_file_carries_none(tmp_path, source):
    """Nor does that of an earlier reading stay, and the report names the file."""
    case, part = case_and_part(tmp_path, source(tmp_path, in_doubt=True))
    earlier = part.rename(tmp_path / "earlier.toml")
    _, part = case_and_part(tmp_path, command := source(tmp_path, in_doubt=False))
    result = coverlife.assess(coverlife.load(case, earlier, part))
    assert not carried(result.variants["base"].warnings)
    assert command[1].name in views.page(result).split("For the checker")[0]


def test_it_reaches_a_design_and_a_portfolio(tmp_path):
    case, part = case_and_part(tmp_path, weather(tmp_path, in_doubt=True))
    (table := tmp_path / "members.csv").write_text("id,year_built\nA,1990\nB,2000\n")
    assert "in doubt: see the warnings on the weather data" in " ".join(
        run("design", case, part).out.split()
    )
    stock = coverlife.portfolio(coverlife.load(case, part), table, out=tmp_path / "ranked.csv")
    assert len(carried(stock.warnings)) == 1


def cores(folder, **options):
    """Of erfc(x / 40 mm), but for K3's deepest reading."""
    rows = [
        f"K{core},{depth},{0.3 if (core, depth) == (3, 65) else top * erfc(depth / 40):.4f}\n"
        for core, top in enumerate((0.4, 0.5, 0.45), 1)
        for depth in range(5, 70, 10)
    ]
    (path := folder / "cores.csv").write_text(
        "Core,Depth [mm],Chloride [% of concrete]\n" + "".join(rows)
    )
    found = coverlife.fit(path, age="30 yr", initial=0, **options)
    return found, tomllib.loads(found.to_case())["project"]["sources"]["chloride"]


def test_a_poor_core_is_doubted_and_a_reading_that_is_left_out_is_named(tmp_path):
    _, source = cores(tmp_path)
    assert source["doubt"].startswith("K3: the profile never reaches the background")
    found, source = cores(tmp_path, leave_out={"K3": [65]})
    assert source == {
        "about": "3 chloride profiles in cores.csv, without K3 at 65 mm",
        "doubt": "",
    }
    assert "K3 at 65 mm" in views.page(found)


def test_the_doubt_of_one_kind_of_file_outlasts_a_fit_of_another(tmp_path):
    case, part = case_and_part(tmp_path, depths(tmp_path, in_doubt=True))
    (table := tmp_path / "covers.csv").write_text("Cover [mm]\n30\n35\n41\n38\n")
    (later := tmp_path / "later.toml").write_text(coverlife.fit(table).to_case())
    assert carried(coverlife.assess(coverlife.load(case, part, later)).variants["base"].warnings)


def part_of(folder, name, text, **options):
    (table := folder / f"{name}.csv").write_text(text)
    written = coverlife.fit(table, age="42 yr").to_case(**options)
    (part := folder / f"{name}{len(options)}.toml").write_text(written)
    return part


DEPTHS = "Place,Carbonation depth [mm]\nA,12\nB,15\nC,11\nD,14\n"


def test_a_source_stays_or_goes_with_its_own_values(tmp_path):
    case, _ = case_and_part(tmp_path, weather(tmp_path, in_doubt=False))
    both = "Place,Carbonation depth [mm],Cover [mm]\nA,22,21\nB,15,36\nC,14,35\nD,14,38\n"
    north, south = part_of(tmp_path, "north", both), part_of(tmp_path, "south", DEPTHS)
    result = coverlife.assess(coverlife.load(case, north, south))
    page = views.page(result).split("For the checker")[0]
    assert "4 carbonation depths in south.csv; 4 cover readings in north.csv" in page
    assert "depths in north.csv" not in page
    assert "1 of 4 carbonation depths reach the cover" in page


def test_depths_that_are_both_fitted_and_observed_are_doubted(tmp_path):
    case, _ = case_and_part(tmp_path, weather(tmp_path, in_doubt=False))
    parts = part_of(tmp_path, "a", DEPTHS, as_observations=True), part_of(tmp_path, "a", DEPTHS)
    found = coverlife.assess(coverlife.load(case, *parts)).warnings
    assert any(isinstance(text, Doubt) and "count twice" in text for text in found)


def test_the_same_words_are_a_doubt_if_they_are_one_in_any_variant():
    (merged,) = merged_warnings({"base": ["Check it."], "other": [Doubt("Check it.")]})
    assert isinstance(merged, Doubt)


@pytest.mark.parametrize("has_earlier", [False, True])
def test_weather_without_rain_is_not_credited_with_the_rain_that_stays(tmp_path, has_earlier):
    case, wet = case_and_part(tmp_path, weather(tmp_path, in_doubt=False))
    rows = ([*row[:33], 999, 0] for row in epw.hours())
    written = coverlife.weather(epw.write(tmp_path / "dry.epw", rows)).to_case()
    (dry := tmp_path / "dry.toml").write_text(written)
    result = coverlife.assess(coverlife.load(case, *[wet] * has_earlier, dry))
    first = views.page(result).split("For the checker")[0]
    assert "(dry.epw), except for the share of rainy days" in first
    assert f"share of rainy days {0.164 if has_earlier else 0.2}" in first
    assert len(carried(result.warnings)) == has_earlier


def test_an_initial_chloride_that_was_assumed_is_named(tmp_path):
    cores(tmp_path)
    part = coverlife.fit(tmp_path / "cores.csv", age="30 yr").to_case()
    assert "in cores.csv, with the initial chloride taken as 0" in part


@pytest.mark.parametrize(
    ("age", "is_doubted"), [("20 yr", True), ("42 yr", False), ("50 yr", False)]
)
@pytest.mark.parametrize("name", ["facade", "old-pier"])
def test_a_member_that_is_younger_than_its_fit_is_in_doubt(tmp_path, name, age, is_doubted):
    cores(tmp_path)
    text = DEPTHS if name == "facade" else (tmp_path / "cores.csv").read_text()
    bare = example(
        name,
        without=[
            t for t in ("variants", "observations") if t in coverlife.load_example(name).to_dict()
        ],
    )
    (case := tmp_path / "case.toml").write_text(bare.to_toml())
    fitted = coverlife.load(case, part_of(tmp_path, "lab", text)).replace({"member.age": age})
    told = [own for own in scenario_of(fitted, "base").notes if "fit them again" in own]
    assert [type(own) for own in told] == [Doubt] * is_doubted
