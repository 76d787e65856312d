"""Rare failures in cases. The lognormal case has a closed form, and the quay wall a quadrature."""

import numpy as np
import pytest
from helpers import assessed, dist, jetty, lognormal_case, quay, warnings_of
from problems import PROBLEMS
from scipy import special

import coverlife
from coverlife import NoAnswerError
from coverlife.analysis.design.result import as_designed

# ln(ti) = 2 ln(cover) - ln(D) - 2 ln(2 erfcinv(1/4)) is normal.
OF_COVER, OF_RATE = 4 * np.log(1.04), np.log(1.16)
SPREAD = np.sqrt(OF_COVER + OF_RATE)
MEDIAN = 50**2 / 1.04 / (20 / 1.16**0.5) / (2 * special.erfcinv(0.25)) ** 2


def beta_at(time):
    return np.log(MEDIAN / time) / SPREAD


def life_at(beta):
    return MEDIAN * np.exp(-beta * SPREAD)


def target(life, beta, **analysis):
    changes = {"limits.initiation.life": f"{life} yr", "limits.initiation.beta": beta}
    return lognormal_case(changes | {f"analysis.{key}": x for key, x in analysis.items()})


@pytest.mark.parametrize(
    ("method", "life", "beta"),
    [
        *(("auto", *pair) for pair in [(4, 4.2), (50, 4.2), (2.5, 5.6), (2.5, 1.3), (90, 7)]),
        *((method, 50, 4.2) for method in ("importance-sampling", "subset")),
        *((method, 4, 1.3) for method in ("importance-sampling", "subset")),
    ],
)
def test_pf_and_life_are_the_closed_form_however_rare(method, life, beta):
    variant = coverlife.assess(target(life, beta), method=method).variants["base"]
    found = variant.limits["initiation"]
    assert found.pf_at_life == pytest.approx(special.ndtr(-beta_at(life)), rel=0.075)
    low, high = found.pf_at_life_interval
    assert 0 < high - low <= 0.1 * found.pf_at_life
    assert found.service_life_yr == pytest.approx(life_at(beta), rel=0.02)
    assert found.service_life_interval_yr[0] <= found.service_life_yr
    assert found.service_life_interval_yr[1] >= found.service_life_yr
    assert found.meets_target == (beta_at(life) > beta)
    assert (np.diff(found.pf) >= 0).all()
    assert found.method == ("subset" if method == "subset" else "importance-sampling")
    assert not variant.warnings


def test_the_whole_curve_is_near_the_closed_form_and_inside_its_band():
    found = assessed(target(2.5, 5.6))
    later = found.time_yr >= 2.5
    assert found.beta[later] == pytest.approx(beta_at(found.time_yr[later]), abs=0.03)
    exact = special.ndtr(-beta_at(found.time_yr))
    assert ((found.pf_low <= exact) & (exact <= found.pf_high)).all()
    share = OF_COVER / SPREAD**2
    assert found.importance["member.cover"] == pytest.approx(share, abs=0.01)


def test_the_quay_walls_first_year_is_its_quadrature():
    found = assessed(quay({"limits.initiation.life": "1 yr", "limits.initiation.beta": 4.2}))
    assert found.pf_at_life == pytest.approx(PROBLEMS["chloride_t1"].pf, rel=0.05)


@pytest.mark.parametrize("side", [1, -1])
def test_a_close_verdict_gets_more_draws(side):
    found = coverlife.assess(target(4, beta_at(4) + side * 0.004)).variants["base"]
    assert found.meets_targets == (side < 0)
    assert not found.warnings


def test_a_finer_precision_narrows_the_interval():
    for life in (4, 15):
        found = assessed(target(life, 2, precision=0.01))
        assert np.ptp(found.pf_at_life_interval) <= 0.02 * found.pf_at_life


def test_a_fixed_sample_stays_plain_unless_it_is_too_small_for_the_target():
    assert assessed(target(4, 1.3, samples=10_000)).aimed_samples == 0
    life = assessed(target(4, 4.2, samples=10_000)).service_life_yr
    assert life == pytest.approx(life_at(4.2), rel=0.02)


def test_a_limit_that_cannot_be_reached_gives_a_bound_and_says_so():
    bounded = {
        "member.cover": {"dist": "uniform", "low": "200 mm", "high": "220 mm"},
        "ingress.diffusivity": "20 mm2/yr",
    }
    case = target(50, 5).replace(bounded)
    assert assessed(case).pf_at_life == 0 < assessed(case).pf_at_life_interval[1]
    assert any("no search found inputs" in text for text in warnings_of(case))


def test_a_target_below_the_chance_of_no_cover_at_all_has_no_life():
    case = target(1, 4.2).replace({"member.cover": dist("normal", "50 mm", 0.3)})
    assert assessed(case).service_life_yr == 0
    assert coverlife.design(case).variants["base"].limits["initiation"].status == "unreachable"


@pytest.mark.parametrize("method", ["auto", "sorm"])
def test_the_cover_for_a_rare_target_is_the_closed_form_and_then_passes(method):
    case = target(30, 4.2)
    found = coverlife.design(case, method=method).variants["base"]
    exact = 50 * np.sqrt(30 / life_at(4.2))
    assert found.cover_mm == pytest.approx(exact, rel=0.004)
    if method != "sorm":
        low, high = found.limits["initiation"].cover_interval_mm
        assert low < exact < high
    assert as_designed(found).meets_targets


def test_a_sweep_resolves_rare_targets():
    swept = coverlife.sweep(lognormal_case(), {"limits.initiation.beta": [1, 3.5, 5]})
    lives = [point.limits["initiation"].value for point in swept.points]
    assert lives == pytest.approx(life_at(np.array([1, 3.5, 5])), rel=0.02)


@pytest.mark.study
def test_lost_shear_agrees_with_a_plain_sample():
    case = jetty("shear", changes={"limits.shear.life": "15 yr", "analysis.horizon": "15 yr"})
    aimed = assessed(case, "shear", method="importance-sampling")
    plain = assessed(case.replace({"analysis.samples": 2**19}), "shear", method="sampling")
    assert plain.pf_at_life_interval[0] < aimed.pf_at_life < plain.pf_at_life_interval[1] < 0.01


def test_form_is_checked_at_a_rare_target_unless_that_is_switched_off():
    checked = assessed(target(3, 4.2), method="form")
    assert checked.sampled_beta == pytest.approx(beta_at(3), abs=0.02)
    assert not warnings_of(target(3, 4.2), method="form")
    for unchecked in (
        assessed(target(3, 4.2), method="form", form_check=False),
        assessed(target(3, 4.2, form_check=False), method="form"),
    ):
        assert (unchecked.sampled_beta, unchecked.never_fails) == (None, None)
        assert unchecked.beta_at_life == checked.beta_at_life


def test_sorm_in_a_case_is_that_of_the_engine_and_signed():
    found = assessed(quay(), method="sorm")
    expected = [coverlife.reliability.sorm(*PROBLEMS[f"chloride_t{t}"][:2]) for t in (1, 10, 50)]
    assert found.beta[[0, 9, 49]] == pytest.approx([x.beta for x in expected], abs=1e-3)
    again = quay({"limits.initiation.life": f"{found.service_life_yr} yr"})
    assert assessed(again, method="sorm").beta_at_life == pytest.approx(1.3, abs=1e-3)


def test_sobol_indices_of_the_outcome_are_their_closed_form():
    # At the median the outcome is the sign of a normal sum, so Sheppard's formula holds.
    found = assessed(target(MEDIAN, 1.3), sobol_indices=True).sobol_indices
    first = 2 / np.pi * np.arcsin(np.array([OF_COVER, OF_RATE]) / SPREAD**2)
    assert list(found.first_order.values()) == pytest.approx(first, abs=0.005)
    assert list(found.total.values()) == pytest.approx(1 - first[::-1], abs=0.005)
    assert "no Sobol indices" in warnings_of(target(2.5, 1.3), sobol_indices=True)[0]


@pytest.mark.study
def test_subset_simulation_does_not_pass_a_member_by_missing_a_way_of_failing():
    # Initial chloride above the threshold fails at once, which the margin gives no sign of.
    case = lognormal_case(
        {
            "member.cover": dist("lognormal", "90 mm", 0.12),
            "ingress.surface_chloride": dist("lognormal", "3 %binder", 0.4),
            "ingress.diffusivity": dist("lognormal", "4 mm2/yr", 0.3),
            "ingress.threshold": dist("lognormal", "0.6 %binder", 0.25),
            "ingress.initial_chloride": dist("lognormal", "0.1 %binder", 0.3),
            "limits.initiation": {"life": "50 yr", "beta": 4.7},
        }
    )
    with pytest.raises(NoAnswerError, match="misses a way of failing"):
        assessed(case, method="subset")
