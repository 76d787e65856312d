"""A doubt about a file reaches each verdict that is built on it. The files are synthetic."""

import pytest
import synthetic_epw as epw
from helpers import example, run

import coverlife
from coverlife.doubt import Doubt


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
    [(weather, "weather_doubt", "missing in July"), (depths, "fit_doubt", "ages from 10 to 30")],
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
    _, part = case_and_part(tmp_path, source(tmp_path, in_doubt=False))
    assert "project" not in part.read_text("utf-8")


def test_it_reaches_a_design_and_a_portfolio(tmp_path):
    case, part = case_and_part(tmp_path, weather(tmp_path, in_doubt=True))
    (table := tmp_path / "members.csv").write_text("id,year_built\nA,1990\nB,2000\n")
    assert "in doubt: see the warnings on the weather" in " ".join(
        run("design", case, part).out.split()
    )
    stock = coverlife.portfolio(coverlife.load(case, part), table, out=tmp_path / "ranked.csv")
    assert len(carried(stock.warnings)) == 1
