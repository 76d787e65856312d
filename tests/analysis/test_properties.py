"""What must hold for any member."""

import numpy as np
import pytest
from helpers import assessed, deck, dist
from hypothesis import given
from hypothesis import strategies as st

import coverlife
from coverlife.analysis.methods.plan import make_plans
from coverlife.analysis.methods.sample import Chunk
from coverlife.case.case import scenarios_of

# key: (range of the mean, its SI unit, another unit, and one SI unit in that other by definition)
INPUTS = {
    "member.cover": ((25, 90), "mm", "in", 1 / 25.4),
    "member.bar_diameter": ((8, 32), "mm", "m", 1e-3),
    "concrete.splitting_strength": ((1.5, 3.5), "MPa", "psi", 25.4**2 / 4.4482216152605),
    "ingress.surface_chloride": ((2, 12), "kg/m3", "lb/yd³", 0.9144**3 / 0.45359237),
    "ingress.threshold": ((0.6, 1.8), "kg/m3", "%binder", 100 / 400),
    "ingress.diffusivity": ((10, 120), "mm2/yr", "m2/s", 1e-6 / (365.25 * 86400)),
    "corrosion.rate": ((4, 50), "um/yr", "µA/cm²", 1 / 11.6),
}
FAMILIES = st.sampled_from(["normal", "lognormal", "gumbel", "weibull"])
MEMBERS = st.fixed_dictionaries(
    {key: st.tuples(FAMILIES, st.floats(*x[0]), st.floats(0.05, 0.3)) for key, x in INPUTS.items()}
)
METHODS = pytest.mark.parametrize("method", ["sampling", "form"])
FORM_PRECISION = 2e-4  # in beta: the distance to which a design point is verified


def filled(beta):
    """FORM is blank in first years that are out of its reach. A later blank fails the test."""
    leading = np.logical_and.accumulate(np.isnan(beta))
    return np.where(leading, 8, np.minimum(beta, 8))


def case_of(member, *, other_units=False):
    inputs = {}
    for key, (family, mean, cov) in member.items():
        _, unit, other, factor = INPUTS[key]
        inputs[key] = dist(
            family, f"{mean * factor} {other}" if other_units else f"{mean} {unit}", cov
        )
    rest = {
        "concrete.binder_content": "400 kg/m3",
        "limits.initiation": {"life": "7305 days" if other_units else "20 yr", "beta": 1.3},
        "limits.cracking": {"life": "30 yr", "pf": 0.05},
        "analysis": {"samples": 8192, "horizon": "60 yr"},
    }
    return deck().replace(rest | inputs)


def limits_of(case, method):
    return coverlife.assess(case, method=method).variants["base"].limits


@pytest.mark.study
@METHODS
@given(MEMBERS)
def test_pf_never_falls_and_cracking_never_precedes_initiation(method, member):
    initiation, cracking = limits_of(case_of(member), method).values()
    slack = FORM_PRECISION if method == "form" else 0
    first, second = filled(initiation.beta), filled(cracking.beta)
    assert (first[1:] <= first[:-1] + slack).all()
    assert (second[1:] <= second[:-1] + slack).all()
    assert (second >= first - slack).all()


@pytest.mark.study
@METHODS
@given(MEMBERS, st.floats(1.01, 1.5))
def test_more_cover_never_shortens_life(method, member, factor):
    case = case_of(member)
    thicker = case.replace({"member.cover.mean": f"{member['member.cover'][1] * factor} mm"})
    for thin, thick in zip(*(limits_of(c, method).values() for c in (case, thicker)), strict=True):
        assert (thick.service_life_yr or np.inf) >= (thin.service_life_yr or np.inf)


@pytest.mark.study
@METHODS
@given(MEMBERS)
def test_the_choice_of_units_changes_nothing(method, member):
    si, other = (
        assessed(case_of(member, other_units=x), "cracking", method=method) for x in (0, 1)
    )
    assert filled(other.beta) == pytest.approx(filled(si.beta), abs=FORM_PRECISION)
    assert (other.service_life_yr or np.inf) == pytest.approx(
        si.service_life_yr or np.inf, rel=1e-5
    )


@pytest.mark.study
@METHODS
@given(MEMBERS)
def test_assessing_the_designed_cover_returns_the_target(method, member):
    case = case_of(member)
    found = coverlife.design(case, method=method).variants["base"]
    limits = limits_of(case.replace({"member.cover.mean": f"{found.cover_mm} mm"}), method)
    assert all(limit.meets_target for limit in limits.values())
    governing = limits[found.governing]
    step = 3e-3 if method == "sampling" else 1e-5  # one draw in 8,192 moves beta by 0.0012
    assert governing.beta_at_life == pytest.approx(governing.target_beta, abs=step)


@given(MEMBERS, st.floats(0.1, 300))
def test_the_margin_changes_sign_at_the_event_time(member, age):
    (plan,) = make_plans(scenarios_of(case_of(member)).values(), None)
    # Wide enough to reach the physical bounds.
    u = 2.5 * np.random.default_rng(0).standard_normal((len(member), 2000))
    x = Chunk.of(plan.chain, u).x
    for event in [*plan.chain.events.values(), *plan.chain.two_step_events().values()]:
        with np.errstate(all="ignore"):
            time = event.state.time(x)
            assert np.array_equal(event.state.margin(x, age) <= 0, time <= age)
            finite = (time > 0) & (time < 1e9)
            own = np.where(finite, time, 1.0)
            assert (event.state.margin(x, 0.999 * own)[finite] > 0).all()
            assert (event.state.margin(x, 1.001 * own)[finite] < 0).all()
