"""The chance at a spot. ln D is normal and all else is fixed, so each has a closed form."""

import json
import math

import numpy as np
import pytest
from helpers import lognormal_case
from scipy import special
from typer.testing import CliRunner

import coverlife
from coverlife import InputError
from coverlife.cli.main import app
from coverlife.report.figures.site.maps import layers_of
from coverlife.report.views import view_of

SPREAD, MEDIAN = math.sqrt(math.log(1.16)), 20 / 1.16**0.5  # of the diffusivity
SURFACE = {"length": "20 m", "width": "2 m", "correlation_length": "2 m"}


def standing(changes=None):
    return lognormal_case({"member.cover": "50 mm", "member.age": "30 yr"}).replace(changes or {})


def chance(age, cover=50, mean=0.0, std=1.0):
    """`mean` and `std` are those of the diffusivity's normal variable."""
    needed = (cover / 2 / special.erfcinv(0.25)) ** 2 / age
    return special.ndtr((mean - np.log(needed / MEDIAN) / SPREAD) / std)


@pytest.fixture
def file(tmp_path):
    def write(name, text):
        (path := tmp_path / name).write_text(text)
        return path

    return write


def test_each_spot_has_its_own_cover(file):
    covers = file("c.csv", "Cover [mm]\n44,35,60\n52,70,41")
    (found,) = coverlife.corrosion_map(standing(), covers=covers, age="60 yr").maps
    assert found.pf_now == pytest.approx(chance(30, found.cover_mm), abs=0.002)
    assert found.pf_later == pytest.approx(chance(60, found.cover_mm), abs=0.002)


def test_a_potential_bounds_the_chance_of_today(file):
    result = coverlife.corrosion_map(
        standing({"member.age": "40 yr"}),
        potentials=file("p.csv", "-400,-300\n-100,-500"),
        electrode="copper-sulphate",
        age="60 yr",
    )
    now, later, found = chance(40), chance(60), result.maps[0]
    assert found.pf_now == pytest.approx([0.9, now, 0.1, 0.9], abs=0.002)
    assert 1 - found.pf_later == pytest.approx((1 - found.pf_now) * (1 - later) / (1 - now), 0.01)
    assert "but the case predicts" in result.warnings[-1]


@pytest.mark.parametrize(
    ("potentials", "changes", "in_doubt"),
    [
        ("-300,-310\n-320,-290", {}, [None, None]),
        ("-400,-410\n-420,-500", {}, [None, "the forecast"]),
        ("-300,-310\n-320,0", {}, ["the potentials", "the potentials"]),
        ("Ag/AgCl\n-300,-310\n-320,-290", {}, ["the potentials", "the potentials"]),
        (
            "-300,-310\n-320,-290",
            {"project.sources.core.doubt": "The ages differ."},
            [None, "the core data"],
        ),
    ],
)
def test_each_verdict_carries_the_doubts_that_bear_on_it(file, potentials, changes, in_doubt):
    result = coverlife.corrosion_map(
        standing(changes), potentials=file("p.csv", potentials), electrode="copper-sulphate"
    )
    for verdict, subject in zip(view_of(result).verdict, in_doubt, strict=True):
        assert verdict.in_doubt == bool(subject)
        assert not subject or verdict.text.endswith(f"see the warnings on {subject}.")


def core(name, u):
    depths = np.arange(5, 60, 5)
    contents = 4 * special.erfc(depths / 2 / math.sqrt(30 * MEDIAN * math.exp(SPREAD * u)))
    return [
        [name, "30 yr", f"{x} mm", f"{c} %binder"] for x, c in zip(depths, contents, strict=True)
    ]


def cored(*cores):
    levels = {"surface_chloride": "4 %binder", "threshold": "1 %binder"}
    rows = [row for own in cores for row in own]
    return standing({"surface": SURFACE, "ingress": levels | {"fitted_cores": rows}})


def test_a_core_moves_the_spots_near_it_as_kriging_does(file):
    positions = file("at.csv", "Core,x [m],y [m]\nA,5,1")
    (found,) = coverlife.corrosion_map(cored(core("A", 1.5)), cores=positions, age="40 yr").maps
    depths = np.arange(5, 60, 5) / 2 / math.sqrt(30 * MEDIAN * math.exp(SPREAD * 1.5))
    slopes = 4 * SPREAD * depths * np.exp(-(depths**2)) / math.sqrt(math.pi)
    noise = (0.05 * 4 * special.erfc(depths[0])) ** 2 / (slopes @ slopes)
    near = 0.9 * np.exp(-((found.x - 5) ** 2 + (found.y - 1) ** 2) / 4)
    expected = chance(40, 50, 1.5 * near / (1 + noise), np.sqrt(1 - near**2 / (1 + noise)))
    assert found.pf_later == pytest.approx(expected, abs=0.015)
    assert np.ptp(expected) > 0.5


def test_unlike_cores_side_by_side_send_no_spot_far_beyond_them(file):
    positions = file("at.csv", "Core,x [m],y [m]\nA,5,1\nB,5.1,1")
    result = coverlife.corrosion_map(cored(core("A", 1), core("B", -1)), cores=positions)
    assert result.maps[0].pf_now.max() < chance(30, mean=1)


@pytest.mark.parametrize(
    ("case", "options", "said"),
    [
        (lognormal_case, {"covers": "c"}, "member.age"),
        (standing, {"covers": "c", "age": "20 yr"}, "after the present"),
        (standing, {"covers": "c", "potentials": "p", "electrode": "calomel"}, "different grids"),
        (standing, {"cores": "at"}, "correlation_length"),
        (lambda: cored(core("B", 0)), {"cores": "at"}, "no core 'A'"),
    ],
)
def test_what_cannot_be_mapped_is_refused(file, case, options, said):
    files = {
        "c": file("c.csv", "Cover [mm]\n44,35,60\n52,70,41"),
        "p": file("p.csv", "-400,-300\n-100,-500"),
        "at": file("at.csv", "Core,x [m],y [m]\nA,5,1"),
    }
    with pytest.raises(InputError, match=said):
        coverlife.corrosion_map(case(), **{k: files.get(v, v) for k, v in options.items()})


def test_the_command_writes_every_output(file, tmp_path):
    case = file("case.toml", cored(core("A", 1)).to_toml())
    line = ["map", case, "--potentials", file("p.csv", "-400,-300\n-100,-500"), "--json"]
    line += ["--cores", file("at.csv", "Core,x [m],y [m]\nA,0,1"), "--spacing", "1 m"]
    line += ["--electrode", "calomel", "--report", tmp_path / "m.html", "--csv", tmp_path / "m.csv"]
    done = CliRunner().invoke(app, [*map(str, line)], catch_exceptions=False)
    assert json.loads(done.stdout)["maps"][0]["corroding"] == 3
    page = (tmp_path / "m.html").read_text("utf-8")
    assert "Chance of corrosion now, at 30 years" in page
    assert "1,024, evenly spread" in page
    assert "262,144" not in page  # the size of a sample for assess
    assert len((tmp_path / "m.csv").read_text().splitlines()) == 5


def test_a_chance_at_its_bound_is_painted_in_the_band_that_its_potential_allows(file):
    result = coverlife.corrosion_map(
        standing({"member.age": "95 yr", "member.cover": "30 mm", "analysis.horizon": "150 yr"}),
        potentials=file("p.csv", "-400,-300\n-100,-500"),
        electrode="copper-sulphate",
    )
    (found,) = result.maps
    assert found.pf_now[1:3].tolist() == [0.9, 0.1]
    shown = next(own for own in layers_of(found, result) if "now" in own.title).values
    assert (shown[1] < 90, shown[2] < 10, shown[0] >= 90) == (True, True, True)
