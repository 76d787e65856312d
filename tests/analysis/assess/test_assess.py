import dataclasses
import pickle

import numpy as np
import openturns as ot
import pytest
from helpers import assessed, deck, dist, example, jetty, lognormal_case, quay, warnings_of
from problems import PROBLEMS
from scipy import special, stats

import coverlife

# The closed form of lognormal_case: ln T = 2 ln c - ln D - 2 ln(2 erfcinv(1/4)).
VARIANCES = {"member.cover": 4 * np.log1p(0.2**2), "ingress.diffusivity": np.log1p(0.4**2)}
SIGMA = np.sqrt(sum(VARIANCES.values()))
MEDIAN = (50**2 / 1.04) / (20 / 1.16**0.5) / (2 * special.erfcinv(0.25)) ** 2


@pytest.mark.parametrize(("method", "error"), [("form", 1e-5), ("sampling", 3e-3)])
def test_every_figure_of_a_lognormal_life_is_the_closed_form(method, error):
    found = assessed(lognormal_case(), method=method)
    assert set(range(1, 101)) <= set(found.time_yr)
    assert found.pf == pytest.approx(
        special.ndtr(np.log(found.time_yr / MEDIAN) / SIGMA), abs=error
    )
    assert found.service_life_yr == pytest.approx(MEDIAN * np.exp(-1.3 * SIGMA), rel=error)
    assert not found.meets_target
    for quantile in found.quantiles:
        time = MEDIAN * np.exp(SIGMA * special.ndtri(quantile.probability))
        assert quantile.time_yr == (pytest.approx(time, rel=error) if time < 100 else None)
    assert found.importance == pytest.approx(
        {key: variance / SIGMA**2 for key, variance in VARIANCES.items()}, abs=error
    )
    assert found.never_fails == 0


@pytest.mark.parametrize("method", ["form", "sampling"])
def test_correlation_widens_a_lognormal_life_as_the_closed_form_says(method):
    pair = {"between": ["member.cover", "ingress.diffusivity"], "pearson": -0.5}
    sigma = np.sqrt(SIGMA**2 - 4 * np.log1p(-0.5 * 0.2 * 0.4))
    found = assessed(lognormal_case({"correlation": [pair]}), method=method)
    assert found.service_life_yr == pytest.approx(MEDIAN * np.exp(-1.3 * sigma), rel=3e-3)


def test_a_case_gives_the_form_beta_of_the_chloride_problems():
    found = assessed(quay(), method="form")
    expected = [PROBLEMS[f"chloride_t{t}"].beta for t in (1, 10, 50)]
    assert found.beta[[0, 9, 49]] == pytest.approx(expected, abs=1e-4)


def test_form_on_the_whole_chain_matches_openturns():
    means = {"c": 55, "d": 6, "f": 2.61, "Cs": 1.15, "D": 63, "Cth": 0.9, "V": 0.0244}
    covs = [0.3, 0.1, 0.2, 0.5, 0.45, 0.2, 0.3]
    inputs = ot.JointDistribution(
        [ot.Normal(m, m * v) for m, v in zip(means.values(), covs, strict=True)]
    )
    left = "(23 - (0.0744 + 0.0073 * c / d - 0.0174 * f) / V)"
    margin = ot.SymbolicFunction(list(means), [f"Cth - Cs * erfc(c / (2 * sqrt(D * {left})))"])
    event = ot.ThresholdEvent(
        ot.CompositeRandomVector(margin, ot.RandomVector(inputs)), ot.Less(), 0
    )
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint([40, 6, 2.61, 1.6, 75, 0.8, 0.0244])
    search = ot.FORM(solver, event)
    search.run()
    expected = search.getResult().getHasoferReliabilityIndex()
    assert assessed(deck(), "cracking", method="form").beta_at_life == pytest.approx(
        expected, abs=1e-4
    )


@pytest.mark.parametrize("method", ["form", "sampling"])
def test_fixed_inputs_give_the_hand_calculation(method):
    fixed = {
        "member": {"cover": "50 mm", "bar_diameter": "10 mm"},
        "ingress.diffusivity": "20 mm2/yr",
        "concrete.splitting_strength": "3 MPa",
        "corrosion": {"model": "constant", "rate": "2 uA/cm2", "time_of_wetness": "50 %"},
        "cracking.model": "duracrete",
        "limits.cracking": {"life": "60 yr", "pf": 0.1},
    }
    start = (50 / (2 * special.erfcinv(0.25))) ** 2 / 20
    limits = coverlife.assess(lognormal_case(fixed), method=method).variants["base"].limits
    assert limits["initiation"].service_life_yr == pytest.approx(start)
    assert limits["cracking"].service_life_yr == pytest.approx(start + (74.4 + 36.5 - 52.2) / 11.6)
    assert [limit.meets_target for limit in limits.values()] == [True, False]


@pytest.mark.parametrize("method", ["form", "sampling"])
def test_a_life_past_the_horizon_is_none_and_meets_its_target(method):
    found = assessed(
        lognormal_case({"member.cover.mean": "130 mm", "ingress.diffusivity.mean": "20 mm2/yr"}),
        method=method,
    )
    assert (found.service_life_yr, found.meets_target) == (None, True)


def test_a_verdict_within_sampling_error_is_flagged():
    life = f"{MEDIAN * np.exp(-1.3 * SIGMA)} yr"
    assert (
        "within sampling error" in warnings_of(lognormal_case({"limits.initiation.life": life}))[0]
    )
    assert not warnings_of(lognormal_case())


def test_form_is_flagged_where_a_sample_contradicts_its_verdict():
    case = deck({"member.cover.mean": "53.5 mm"})
    assert any("FORM errs on the safe side" in text for text in warnings_of(case, method="form"))


def test_a_slip_of_units_is_flagged():
    case = lognormal_case({"ingress.diffusivity": dist("lognormal", "20 mm2/s", 0.4)})
    assert "Check its number and its unit" in warnings_of(case)[0]


@pytest.mark.study
def test_a_result_with_capacities_can_be_pickled_and_reported(tmp_path):
    result = coverlife.assess(jetty("shear", samples=2**15).replace({"limits.shear.beta": 1.5}))
    for name, own in (("first", result), ("second", pickle.loads(pickle.dumps(result)))):
        own.write_report(tmp_path / f"{name}.html")
    assert (tmp_path / "first.html").read_bytes() == (tmp_path / "second.html").read_bytes()


def test_the_json_lists_every_input_with_its_source():
    """The quantiles are SciPy's, and the preset is fib 34's for CEM III/B at w/c 0.45."""
    mix = {"concrete.binder_content": "350 kg/m3", "ingress.initial_chloride": "0.7 kg/m3"}
    case = example("marine-pier", {"analysis.samples": 999, **mix})
    inputs = coverlife.assess(case).to_dict()["variants"]["base"]["inputs"]
    rate = 1.9e-12 * 3.15576e13
    assert inputs["ingress.migration_coefficient"] == {
        "unit": "mm2/yr",
        "quantile_05": pytest.approx(stats.norm(rate, 0.2 * rate).ppf(0.05)),
        "median": pytest.approx(rate),
        "quantile_95": pytest.approx(stats.norm(rate, 0.2 * rate).ppf(0.95)),
        "source": "preset: fib Bulletin 34",
    }
    initial = inputs["ingress.initial_chloride"]
    assert (initial["unit"], initial["median"], initial["source"]) == (
        "%binder",
        pytest.approx(0.2),
        "case",
    )
    assert inputs["ingress.reference_age"]["source"] == "default: fib Bulletin 34"
    assert inputs["concrete.water_binder_ratio"]["median"] == 0.45
    scattered = case.replace({"concrete.binder_content": dist("normal", "350 kg/m3", 0.1)})
    initial = coverlife.assess(scattered).variants["base"].inputs["ingress.initial_chloride"]
    assert initial.quantile_95 == pytest.approx(70 / stats.norm(350, 35).ppf(0.05), rel=1e-3)


def test_results_are_frozen_and_can_be_pickled():
    result = coverlife.assess(quay())
    limit = result.variants["base"].limits["initiation"]
    with pytest.raises(dataclasses.FrozenInstanceError):
        limit.service_life_yr = 1
    with pytest.raises(ValueError, match="read-only"):
        limit.pf[0] = 1
    with pytest.raises(TypeError, match="cannot be changed"):
        result.variants["other"] = None
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_progress_rises_to_one():
    shares = []
    coverlife.assess(coverlife.load_example("bridge-deck"), progress=shares.append)
    assert shares == sorted(shares)
    assert shares[0] < 0.2 < 1 == shares[-1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"limits.initiation.pf": 0.9}, "accepts that 90 % of members"),
        ({"ingress.surface_chloride": "0.9 kg/m3"}, "not swapped"),
        ({"ingress.threshold": "0.05 kg/m3"}, "ingress.threshold is 0.05 kg/m3, outside the usual"),
    ],
)
def test_likely_slips_are_flagged(change, message):
    assert any(message in text for text in warnings_of(lognormal_case(change)))


UNSAFE_FORM = {
    "ingress.initial_chloride": "0.45 %binder",
    "member.cover.mean": "130 mm",
    "ingress.diffusivity.mean": "20 mm2/yr",
}


def test_a_sample_overturns_a_verdict_by_form_that_is_far_off():
    result = coverlife.assess(quay(UNSAFE_FORM), method="form")
    limit = result.variants["base"].limits["initiation"]
    assert limit.sampled_beta + 0.05 < limit.target_beta < limit.beta_at_life
    assert not limit.meets_target
    assert not coverlife.design(quay(UNSAFE_FORM), method="form").meets_targets


@pytest.mark.parametrize("find", ["life", "cover"])
def test_a_sweep_by_form_is_checked_too(find):
    vary = {"ingress.diffusivity.mean": "20,21 mm2/yr"}
    swept = coverlife.sweep(quay(UNSAFE_FORM), vary, find=find, method="form")
    assert "FORM errs on the unsafe side" in swept.warnings[-1]
