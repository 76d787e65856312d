"""Properties that hold for every model and limit, in any combination."""

import math

import numpy as np
import pytest
from helpers import dist, jetty
from scipy import special

import coverlife
from coverlife import models
from coverlife.analysis.design.partial_factors import check_with_factors
from coverlife.analysis.methods.plan import make_plans
from coverlife.analysis.methods.sample import Chunk
from coverlife.case.case import scenarios_of
from coverlife.report import views

LIMITS = ("initiation", "cracking", "crack_width", "deflection", "shear", "flexure")
SUSTAINED = {"limits.shear.demand_is": "sustained"}
PAPADAKIS = {
    "ingress.diffusivity_formula": "papadakis",
    "concrete.aggregate_binder_ratio": 5,
    "concrete.binder_gravity": 3.15,
    "concrete.aggregate_gravity": 2.6,
}
COMBINATIONS = {
    "as shipped": {},
    "build-up in a thin member": SUSTAINED
    | {
        "ingress.build_up_time": dist("normal", "10 yr", 0.5),
        "ingress.back_face": "exposed",
        "member.thickness": "300 mm",
        "ingress.faces": 1,
        "cracking.rust_product": "Fe(OH)3",
    },
    "a column": SUSTAINED
    | {
        "member.axial_force": "1500 kN",
        "flexure.confinement": True,
        "shear.mode": "both",
        "shear.friction": 0.6,
        "concrete.density": "2300 kg/m3",
        "corrosion.geometry": "all-round",
        "cracking.model": "vidal",
    },
    "cracked by load": PAPADAKIS
    | {
        "load_cracks.model": "eurocode2",
        "load_cracks.moment": dist("gumbel", "300 kNm", 0.4),
        "corrosion.model": "constant",
        "corrosion.rate": dist("normal", "2 uA/cm2", 0.4),
        "cracking.model": "duracrete",
        "concrete.splitting_strength": "3 MPa",
        "limits.deflection.change": "0.05 mm/yr",
    },
    "free chloride": {
        "ingress.diffusivity_formula": "maeda-blended",
        "ingress.surface_chloride_is": "total",
        "ingress.threshold_is": "free",
        "deflection.start_age": "5 yr",
        "limits.deflection.change": "-0.1 mm/yr",
    },
}


@pytest.fixture(params=COMBINATIONS)
def case(request):
    return jetty(*LIMITS, changes=COMBINATIONS[request.param], samples=2048)


def plan_of(case):
    return make_plans(scenarios_of(case).values(), None)[0]


def draws(plan):
    u = 2 * np.random.default_rng(0).standard_normal((plan.chain.space.dimension, 500))
    return Chunk.of(plan.chain, u).x


def test_each_margin_changes_sign_at_its_event_time_and_stays_there(case):
    plan = plan_of(case)
    x = draws(plan)
    for event in [*plan.chain.events.values(), *plan.chain.two_step_events().values()]:
        with np.errstate(all="ignore"):
            time = np.broadcast_to(event.state.time(x), 500)
            assert (time <= 100).any()
            for age in (0.5, 5, 20, 45, 70, 100):
                assert np.array_equal(event.state.margin(x, age) <= 0, time <= age), event.name


def test_the_stages_come_in_order_and_damage_only_grows(case):
    plan = plan_of(case)
    x, events = draws(plan), plan.chain.events
    with np.errstate(all="ignore"):
        first, second, third = (events[name].state.time(x) for name in LIMITS[:3])
        assert ((first <= second) & (second <= third)).all()
        for name, sign in (
            ("crack_width", 1),
            ("section_loss", 1),
            ("member_shear", -1),
            ("flexure", -1),
        ):
            values = [plan.chain.measures[name].value(x.at(age)) for age in np.linspace(0, 300, 61)]
            assert (sign * np.diff(values, axis=0) >= -1e-9).all(), name


def test_the_crack_has_its_allowed_width_at_the_event_time():
    plan = plan_of(jetty("crack_width", changes={"cracking.model": "vidal"}))
    x = draws(plan)
    with np.errstate(all="ignore"):
        time = plan.chain.events["crack_width"].state.time(x)
        width = plan.chain.measures["crack_width"].value(x.at(np.minimum(time, 1e6)))
    assert width[time < 1e6] == pytest.approx(0.3)


def test_every_written_step_can_be_redone(case):
    names = vars(models) | vars(math) | {"erfcinv": special.erfcinv}
    plan = plan_of(case.replace({"member.cover.mean": "30 mm"}))
    events = [*plan.chain.events.values(), *plan.chain.two_step_events().values()]
    checks = filter(None, (check_with_factors(event, {}) for event in events))
    steps = [step for check in checks for step in check.steps]
    assert len(steps) > 30
    for step in steps:
        by_hand = eval(step.numbers.replace("×", "*").replace("^", "**"), names)
        assert by_hand == pytest.approx(step.value, rel=2e-3), step


@pytest.mark.study
def test_one_report_holds_every_limit(case):
    page = views.page(
        coverlife.assess(case.replace({"analysis.horizon": "60 yr"}), method="sampling")
    )
    for text in (
        "Cover cracking",
        "Excessive crack width",
        "Excessive deflection",
        "Shear failure",
        "Flexural failure",
        "Condition over time",
        "the demand is sustained",
    ):
        assert text in page
    assert ("The M-N curve as" in page) == ("axial_force" in case.to_dict()["member"])


@pytest.mark.study
def test_form_is_near_sampling_on_every_limit():
    case = jetty(*LIMITS, changes={"analysis.horizon": "60 yr", "member.cover.mean": "40 mm"})
    for name, limit in coverlife.assess(case, method="form").variants["base"].limits.items():
        assert limit.beta_at_life == pytest.approx(limit.sampled_beta, abs=0.2), name


def test_a_table_without_its_limit_names_what_it_lacks():
    with pytest.raises(
        coverlife.InputError, match=r"shear\.friction: missing. The \[shear\] table"
    ):
        jetty("initiation", changes={"shear": {"model": "zhang", "mode": "interface"}})
