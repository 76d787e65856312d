"""Each model of ingress feeds the later stages, FORM, design, sweep and the report."""

import numpy as np
import pytest
from helpers import dist, jetty

import coverlife
from coverlife.analysis.methods.plan import make_plans
from coverlife.analysis.methods.sample import Chunk
from coverlife.case.case import scenarios_of
from coverlife.report import views

SURFACE = {
    "surface_chloride": dist("lognormal", "3 %binder", 0.3),
    "threshold": dist("lognormal", "0.6 %binder", 0.2),
}
RATE = dist("lognormal", "25 mm2/yr", 0.3)
INGRESS = {
    "aged": SURFACE
    | {
        "model": "fick",
        "apparent_diffusivity": RATE,
        "ageing_exponent": dist("normal", 0.3, 0.2),
        "reference_age": "10 yr",
        "faces": 2,
    },
    "fib34": {"model": "fib34", "temperature": "10 degC"},
    "life365": {"model": "life365", "temperature": "8 degC", "scatter": True},
    "layered and repaired": SURFACE
    | {
        "model": "numerical",
        "diffusivity": RATE,
        "layers": {"skin": {"thickness": "8 mm", "diffusivity": "10 mm2/yr"}},
        "repair": {"age": "9 yr", "removed": "9 mm", "overlay": "9 mm", "diffusivity": "6 mm2/yr"},
    },
    "bound": SURFACE
    | {
        "model": "numerical",
        "instantaneous_diffusivity": dist("lognormal", "80 mm2/yr", 0.3),
        "binding": {"isotherm": "langmuir", "bound": "1.5 %binder", "reference": "0.5 %binder"},
    },
}
CHOICES = {
    "fib34": ({"binder": "CEM I + fly ash"}, {"zone": "splash"}),
    "life365": ({"fly_ash": 0.3}, {"zone": "spray"}),
}


def member(name, *limits):
    data, (mix, exposure) = jetty(*limits, samples=2048).to_dict(), CHOICES.get(name, ({}, {}))
    data["concrete"] |= {"water_binder_ratio": 0.45, **mix}
    data["concrete"] |= {"binder_content": "380 kg/m3", "density": "2350 kg/m3"}
    data["analysis"]["horizon"] = "60 yr"
    if name == "life365":
        data["corrosion"] = {"model": "vu-stewart", "pitting_factor": 8, "model_factor": 5}
    return coverlife.Case(data | {"ingress": INGRESS[name], "exposure": exposure})


@pytest.mark.parametrize("name", INGRESS)
def test_each_margin_changes_sign_at_its_event_time(name):
    case = member(name, "initiation", "cracking", "crack_width", "deflection", "shear", "flexure")
    plan = make_plans(scenarios_of(case).values(), None)[0]
    u = 2 * np.random.default_rng(0).standard_normal((plan.chain.space.dimension, 200))
    x = Chunk.of(plan.chain, u).x
    for event in plan.chain.events.values():
        with np.errstate(all="ignore"):
            time = event.state.time(x)
            assert np.array_equal(event.state.reached(Chunk.of(plan.chain, u).x, 45), time <= 45)
            assert (time <= 60).any()
            for age in (2, 9, 30, 60):
                assert np.array_equal(event.state.margin(x, age) <= 0, time <= age), event.name


@pytest.mark.study
@pytest.mark.parametrize("name", INGRESS)
def test_form_and_sampling_design_a_like_cover_that_assess_confirms(name):
    case = member(name, "initiation")
    sampled, by_form = (coverlife.design(case, method=m) for m in ("auto", "form"))
    cover = sampled.variants["base"].cover_mm
    assert by_form.variants["base"].cover_mm == pytest.approx(cover, rel=0.06)
    assert by_form.variants["base"].limits["initiation"].verification.satisfied
    thin, thick = (
        coverlife.assess(case.replace({"member.cover.mean": f"{cover * k} mm"}))
        for k in (0.98, 1.02)
    )
    assert (thin.meets_targets, thick.meets_targets) == (False, True)
    assert "Chloride against depth" in views.page(thin)
    swept = coverlife.sweep(case, {"member.cover.mean": [f"{cover} mm"]}).points[0]
    target = case.to_dict()["limits"]["initiation"]["life"]
    assert swept.limits["initiation"].value == pytest.approx(float(target.split()[0]), rel=0.01)


def test_the_report_credits_the_isotherm_with_converting_the_threshold():
    forms = {"ingress.surface_chloride_is": "free", "ingress.threshold_is": "free"}
    (name,) = [name for name, table in INGRESS.items() if "binding" in table]
    chain = scenarios_of(member(name, "initiation").replace(forms))["base"].chain
    notes = [note.text for note in chain.ingress.notes(chain.at_means()) if "convert" in note.text]
    assert notes == ["The isotherm converts the threshold between free and total chloride."]
