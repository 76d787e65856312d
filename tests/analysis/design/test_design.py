import math

import numpy as np
import pytest
from helpers import deck, lognormal_case, quay
from scipy import special

import coverlife
from coverlife import InputError

METHODS = ["form", "sampling"]
# Yang et al. (2017), Table 5.
FACTORS = {
    "limits.initiation.partial_factors": {
        "member.cover": 1.42,
        "ingress": {"threshold": 1.13, "surface_chloride": 1.44, "diffusivity": 1.20},
    },
    "limits.cracking.partial_factors": {
        "member": {"cover": 1.54, "bar_diameter": 1.02},
        "concrete.splitting_strength": 1.07,
        "corrosion.rate": 1.25,
    },
}


def designed(case, **options):
    return coverlife.design(case, **options).variants["base"]


@pytest.mark.parametrize("method", METHODS)
def test_the_cover_of_a_lognormal_life_is_the_closed_form(method):
    sigma = np.sqrt(4 * np.log(1.04) + np.log(1.16))
    median = 2 * special.erfcinv(0.25) * np.sqrt(30 * np.exp(1.3 * sigma) * 20 / 1.16**0.5)
    found = designed(lognormal_case(), method=method)
    assert found.cover_mm == pytest.approx(median * 1.04**0.5, rel=1e-3)


def test_the_scatter_stays_as_the_case_writes_it():
    by_std = designed(quay(), method="form")
    by_cov = designed(quay({"member.cover.cov": 0.14}), method="form")
    assert (by_std.cover_scatter.held, by_cov.cover_scatter.held) == ("std", "cov")
    assert by_cov.cover_mm == pytest.approx(131.24, abs=0.005)  # OpenTURNS 1.28
    assert by_std.cover_mm < by_cov.cover_mm - 3


@pytest.mark.parametrize("method", METHODS)
def test_a_target_that_no_cover_meets_is_said_to_be_so(method):
    # With a cov of 0.3, a normal cover is 0 at beta 3.33 whatever its mean.
    case = deck({"limits.initiation.beta": 3.8, "analysis.samples": 2**18})
    result = coverlife.design(case, method=method)
    found = result.variants["base"]
    assert (found.cover_mm, found.governing, result.meets_targets) == (None, "initiation", False)
    assert found.limits["initiation"].status == "unreachable"
    assert found.limits["cracking"].cover_mm > 50
    assert "No cover meets the target for initiation" in repr(result)


@pytest.mark.parametrize("method", METHODS)
def test_a_target_that_any_cover_meets_is_said_to_be_so(method):
    case = lognormal_case({"ingress.surface_chloride": "0.5 kg/m3"})
    assert designed(case, method=method).limits["initiation"].status == "any_cover"


@pytest.mark.parametrize("two_step", [False, True])
def test_the_written_formulas_can_be_redone_by_hand(two_step):
    names = {"erfc": math.erfc, "erfcinv": special.erfcinv, "sqrt": math.sqrt}
    for limit in designed(deck(), method="form", two_step=two_step).limits.values():
        check = limit.verification
        assert check.effect == pytest.approx(check.resistance, rel=1e-6)
        assert check.steps
        for step in check.steps:
            by_hand = eval(step.numbers.replace("×", "*").replace("^", "**"), names)
            assert by_hand == pytest.approx(step.value, rel=3e-4)


@pytest.mark.parametrize(
    ("cover", "expected"),
    [("50 mm", [False, False]), ("60 mm", [True, False]), ("3.4 in", [True, True])],
)
def test_a_cover_is_verified_against_the_papers_factors(cover, expected):
    found = coverlife.verify(deck(FACTORS), cover=cover, two_step=True).variants["base"]
    assert [limit.meets_target for limit in found.limits.values()] == expected


def test_the_verification_is_yangs_equation_31():
    found = coverlife.verify(deck(FACTORS), cover="60 mm", two_step=True).variants["base"]
    check = found.limits["initiation"].verification
    effect = 1.44 * 1.15 * math.erfc(60 / 1.42 / (2 * math.sqrt(1.2 * 63 * 20)))
    assert (check.effect, check.resistance) == pytest.approx((effect, 0.9 / 1.13))


def test_factors_made_for_another_method_are_refused():
    with pytest.raises(InputError, match=r"no factor for ingress\.surface_chloride"):
        coverlife.verify(deck(FACTORS))


def test_factors_too_low_for_the_target_are_flagged():
    ones = {"member.cover": 1, "ingress.diffusivity": 1}
    found = coverlife.verify(lognormal_case({"limits.initiation.partial_factors": ones}))
    assert found.variants["base"].limits["initiation"].verification.satisfied
    assert not found.meets_targets
    assert "but a sample shows" in repr(found)
    assert "These factors do not suit this case" in found.variants["base"].warnings[0]


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (quay(), "needs .limits.initiation. and a later"),
        (deck({"limits.cracking.life": "20 yr"}), "must be longer"),
    ],
)
def test_two_steps_need_two_limits_in_order(case, message):
    with pytest.raises(InputError, match=message):
        coverlife.design(case, two_step=True)
