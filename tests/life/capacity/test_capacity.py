"""The limits of strength, and design where cover also costs depth."""

import numpy as np
import pytest
from helpers import assessed, dist, jetty
from scipy import integrate, stats

import coverlife
from coverlife import InputError, models

METHODS = ["sampling", "form"]


def beam(demand, changes=None):
    """Only the demand scatters. Corrosion starts at START, and takes 0.04 mm of diameter a year."""
    return coverlife.Case(
        member={"cover": "40 mm", "bar_diameter": "20 mm", "height": "500 mm", "bar_count": 4},
        steel={"yield_strength": "500 MPa"},
        ingress={
            "model": "fick",
            "surface_chloride": "4 kg/m3",
            "threshold": "1 kg/m3",
            "diffusivity": "30 mm2/yr",
        },
        corrosion={
            "model": "constant",
            "rate": "0.02 mm/yr",
            "pitting_factor": 2,
            "geometry": "all-round",
        },
        flexure={"model": "zhang"},
        limits={"flexure": {"life": "50 yr", "beta": 1.5, **demand}},
        analysis={"samples": 2**14},
    ).replace(changes or {})


START = float(models.fick_initiation_time(40, 1, 4, 30))


def capacity(age, cover=40, start=START):
    """Zhang's Eq. B.5 by hand, in kNm."""
    left = (1 - 0.04 * np.maximum(age - start, 0) / 20) ** 2
    return 4 * np.pi * 100 * left * (2 * left - 1) * 500 * (500 - 2 * cover - 20) / 1e6


GUMBEL = stats.gumbel_r(140 - np.euler_gamma * 21 * 6**0.5 / np.pi, 21 * 6**0.5 / np.pi)
RANDOM = {"demand": dist("gumbel", "140 kNm", 0.15)}


@pytest.mark.parametrize("method", METHODS)
def test_a_fixed_demand_is_reached_when_the_hand_calculation_says(method):
    found = assessed(beam({"demand": f"{capacity(61.3)} kNm"}), "flexure", method=method)
    assert found.service_life_yr == pytest.approx(61.3, rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_a_sustained_demand_fails_by_its_own_distribution(method):
    found = assessed(beam(RANDOM | {"demand_is": "sustained"}), "flexure", method=method)
    assert found.pf == pytest.approx(GUMBEL.sf(capacity(found.time_yr)), abs=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_a_yearly_maximum_matches_a_simulation_year_by_year(method):
    found = assessed(beam(RANDOM | {"demand_is": "yearly-maximum"}), "flexure", method=method)
    loads = GUMBEL.rvs((40_000, 100), random_state=0)
    failed = np.maximum.accumulate(loads >= capacity(found.time_yr - 0.5), axis=1).mean(axis=0)
    assert found.pf == pytest.approx(failed, abs=0.008)
    hazard = integrate.quad(lambda t: -GUMBEL.logcdf(capacity(t)), 0, 50, points=[START])[0]
    assert found.pf_at_life == pytest.approx(-np.expm1(-hazard), abs=1e-4)


def test_a_random_demand_must_say_what_it_is():
    with pytest.raises(InputError, match=r"limits\.flexure\.demand_is: missing"):
        beam(RANDOM)


def test_a_yearly_maximum_cannot_be_correlated():
    pair = [{"between": ["limits.shear.demand", "member.cover"], "pearson": 0.3}]
    with pytest.raises(InputError, match="varies over a member's life"):
        jetty("shear", changes={"correlation": pair})


def test_the_condition_over_time_is_the_closed_form():
    steel = dist("lognormal", "500 MPa", 0.1)
    variant = coverlife.assess(
        beam({"demand": "100 kNm"}, {"steel.yield_strength": steel})
    ).variants["base"]
    found, sigma = variant.condition["flexure"], np.log(1.01) ** 0.5
    mean = capacity(np.arange(0, 101, 10))
    upper = mean * np.exp(stats.norm.ppf(0.95) * sigma - sigma**2 / 2)
    for series, expected in (
        (found.mean, mean),
        (found.std, 0.1 * mean),
        (found.quantile_95, upper),
    ):
        assert series.value == pytest.approx(expected, rel=1e-3)
        assert ((series.low < expected) & (expected < series.high)).all()


def test_the_governing_mode_turns_with_the_demands():
    def share(shear):
        case = jetty("shear", "flexure", changes={"limits.shear.demand.mean": shear}, samples=2048)
        return coverlife.assess(case).variants["base"].condition["shear_governs"].mean.value[0]

    assert (share("100 kN"), share("1500 kN")) == (0, 100)


def by_hand(cover):
    return capacity(50, cover, models.fick_initiation_time(cover, 1, 4, 30))


@pytest.mark.parametrize("method", METHODS)
def test_design_finds_the_least_cover_though_thick_ones_fail_too(method):
    """Capacity at 50 years peaks near 60 mm, so only a window of covers carries this demand."""
    covers = np.linspace(1, 200, 20_000)
    least = covers[by_hand(covers) > 215][0]
    assert by_hand(100) < 215
    demand = {"demand": dist("normal", "200 kNm", 0.05), "demand_is": "sustained"}
    found = coverlife.design(beam(demand), method=method).variants["base"]
    assert found.cover_mm == pytest.approx(least, abs=0.1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("life", ["150 yr", "1000 yr"])
def test_targets_that_exclude_each_other_are_said_to(method, life):
    demand = {"demand": dist("normal", "200 kNm", 0.05), "demand_is": "sustained"}
    case = beam(demand, {"limits.initiation": {"life": life, "beta": 1}})
    found = coverlife.design(case, method=method)
    variant = found.variants["base"]
    assert (variant.cover_mm, variant.limits["flexure"].status) == (None, "conflict")
    assert "No cover meets every target: initiation needs" in repr(found)


def test_a_first_passage_gets_a_cover_but_no_factors():
    case = beam(RANDOM | {"demand_is": "yearly-maximum"}, {"limits.flexure.beta": 1.1})
    found = coverlife.design(case, method="form").variants["base"]
    assert found.limits["flexure"].status == "designed"
    assert found.limits["flexure"].partial_factors is None
    assert "no set of partial factors" in found.warnings[-1]
    with pytest.raises(InputError, match="Check it with assess"):
        coverlife.verify(case)


def test_design_needs_a_limit_that_reads_the_cover():
    with pytest.raises(InputError, match="none depends on the cover"):
        coverlife.design(coverlife.load_example("sagging-beam"))
