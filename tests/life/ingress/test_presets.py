"""fib 34, the Life-365 model and their presets, from a case."""

import numpy as np
import pytest
from helpers import assessed, dist, example, run, warnings_of
from scipy import linalg

import coverlife
from coverlife import InputError
from coverlife.case.case import scenarios_of

NEW_YORK = [-0.4, 0.7, 5.3, 10.8, 16.6, 21.7, 24.7, 24.1, 20.1, 14.1, 8.6, 2.6]
M2_S = 1e6 * 365.25 * 86400


def pier(changes=None):
    return example("marine-pier", changes)


def parking(changes=None):
    return example("parking-deck", {"ingress.scatter": False, **(changes or {})})


def inputs_of(case):
    return scenarios_of(case)["base"].chain.inputs


@pytest.mark.parametrize(("binder", "pf"), [("CEM III/B", 0.1005), ("CEM I", 0.7275)])
def test_fib34_gives_the_example_of_the_teaching_tool_babo(binder, pf):
    case = pier({"member.cover.mean": "55 mm", "concrete.binder": binder})
    assert assessed(case).pf_at_life == pytest.approx(pf, abs=0.001)


def month_by_month(ratio, exponent, threshold, surface):
    """The Life-365 model of a 200 mm slab, by plain Crank-Nicolson steps of half a week."""
    content, history, step = np.zeros(201), [0.0], 1 / 96
    for n in range(96 * 150):
        age = min(28 / 365.25 + (n + 0.5) * step, 25)
        warm = np.exp(35_000 / 8.314 * (1 / 293 - 1 / (273.15 + NEW_YORK[n // 8 % 12])))
        r = 10 ** (2.4 * ratio - 12.06) * M2_S * (28 / 365.25 / age) ** exponent * warm * step / 2
        bands = np.outer([-r, 1 + 2 * r, -r], np.ones(201))
        bands[1, 0], bands[0, 1], bands[2, -2] = 1, 0, -2 * r
        known = content + r * np.diff(content, 2, prepend=0, append=content[-2])
        known[0] = surface((n + 1) * step)
        content = linalg.solve_banded((1, 1), bands, known)
        history.append(content[60])
        if history[-1] >= threshold:
            return step * (n + np.interp(threshold, history[-2:], [0, 1]))
    raise AssertionError("no initiation")


def bare(t):
    return min(0.1 * t, 0.8)


@pytest.mark.parametrize(
    ("changes", "model", "propagation"),
    [
        ({}, (0.42, 0.2, 0.05, bare), 6),
        ({"concrete.fly_ash": "25 %", "steel.type": "epoxy"}, (0.42, 0.4, 0.05, bare), 20),
        ({"concrete.calcium_nitrite": "20 L/m3"}, (0.42, 0.2, 0.32, bare), 6),
        ({"exposure.zone": "tidal"}, (0.42, 0.2, 0.05, lambda t: 0.8), 6),
        (
            {"ingress.barrier.type": "membrane"},
            (0.42, 0.2, 0.05, lambda t: bare(t * t / 40 if t < 20 else t - 10)),
            6,
        ),
    ],
)
@pytest.mark.parametrize("solver", ["auto", "finite-volumes"])
def test_life365_agrees_with_plain_time_stepping(changes, model, propagation, solver):
    limits = coverlife.assess(parking(changes | {"ingress.solver": solver})).variants["base"].limits
    life = limits["initiation"].service_life_yr
    assert life == pytest.approx(month_by_month(*model), rel=0.005)
    assert limits["first_repair"].service_life_yr == pytest.approx(life + propagation)


def test_a_square_column_corrodes_before_a_round_one_and_that_before_a_slab():
    data = parking({"member.width": "400 mm", "member.diameter": "400 mm"}).to_dict()
    del data["ingress"]["back_face"]
    lives = [
        assessed(coverlife.Case(data).replace({"ingress.shape": shape})).service_life_yr
        for shape in ("square", "round", "slab")
    ]
    assert lives[0] < lives[1] < lives[2]


def test_a_preset_can_be_changed_in_part_or_whole():
    key = "ingress.surface_chloride"
    moved = inputs_of(pier({f"{key}.mean": "4 %binder"}))[key]
    assert (moved.family, moved.mean, moved.std) == ("lognormal", 4, 2)
    assert inputs_of(pier({key: "4 %binder"}))[key].family is None


def test_scatter_gives_the_models_covs():
    inputs = inputs_of(parking({"ingress.scatter": True}))
    covs = {k.split(".")[1]: round(x.std / x.mean, 9) for k, x in inputs.items() if x.family}
    assert covs == {
        "instantaneous_diffusivity": 0.25,
        "ageing_exponent": 0.25,
        "surface_chloride": 0.3,
        "threshold": 0.2,
        "cover": 0.08,
    }


def test_an_unconfirmed_value_is_named_until_the_case_gives_its_own():
    assert "Not confirmed from a source: ingress.surface_chloride" in warnings_of(pier())[-1]
    assert not warnings_of(pier({"ingress.surface_chloride.mean": "3 %binder"}))


def test_a_choice_without_effect_is_said():
    assert any(
        "concrete.slag has no effect" in w for w in warnings_of(pier({"concrete.slag": 0.5}))
    )


def test_design_shows_the_cover_of_en1992():
    fast = {"analysis.samples": 2**15}
    code = coverlife.design(pier(fast)).variants["base"].prescribed
    assert (code.minimum_mm, code.nominal_mm, code.confirmed) == (45, 55, True)
    assert code.beta["initiation"] == pytest.approx(1.279, abs=0.02)  # Pf 0.1005, as above
    longer = coverlife.design(pier(fast | {"limits.initiation.life": "100 yr"}))
    assert longer.variants["base"].prescribed.minimum_mm == 55


def test_the_report_shows_what_presets_expanded_to(tmp_path):
    (path := tmp_path / "pier.toml").write_text(pier().to_toml(), encoding="utf-8")
    assert run("assess", path, "--report", tmp_path / "r.html").status == 0
    page = (tmp_path / "r.html").read_text("utf-8")
    for text in ("Migration coefficient", "Convection depth", "preset", "unconfirmed"):
        assert text in page


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("quay-wall", {"ingress.ageing_exponent": 0.3}, "say which diffusivity this is"),
        ("marine-pier", {"concrete.water_binder_ratio": 0.3}, "only for w/c from 0.4"),
        ("marine-pier", {"concrete.binder": "CEM 3"}, "CEM III/B"),
        ("marine-pier", {"exposure.zone": "submerged"}, "surface_chloride: missing"),
        ("marine-pier", {"exposure.zone": "spray"}, "concrete.density|binder_content"),
        ("marine-pier", {"steel.type": "stainless-316"}, "threshold: missing"),
        ("marine-pier", {"ingress.temperature": 10}, "unit"),
        ("parking-deck", {"concrete.calcium_nitrite": "5 L/m3"}, "10 to 30"),
        ("parking-deck", {"concrete.fly_ash": 25}, "fly_ash"),
        ("parking-deck", {"ingress.monthly_temperature": ["9 degC"]}, "twelve"),
        ("parking-deck", {"ingress.diffusivity": "9 mm2/yr"}, "instantaneous_diffusivity"),
        ("overlay-repair", {"ingress.build_up_time": "9 yr"}, "from nothing again"),
        ("overlay-repair", {"ingress.surface_history": [["2030 yr", 1]]}, "not by calendar"),
        ("overlay-repair", {"ingress.shape": "round", "member.diameter": "0.1 m"}, "centre"),
        ("overlay-repair", {"ingress.faces": 2}, "no corner"),
        ("overlay-repair", {"ingress.surface_history": [["5 yr", 1], ["2 yr", 1]]}, "out of order"),
        ("overlay-repair", {"ingress.binding": {"isotherm": "linear", "ratio": 1}}, "binding"),
        ("overlay-repair", {"ingress.layers": {"thickness": "5 mm"}}, "short name"),
    ],
)
def test_bad_input_gets_its_cause(name, changes, message):
    with pytest.raises(InputError, match=message):
        coverlife.assess(example(name, changes))


@pytest.mark.parametrize("kind", ["apparent", "instantaneous"])
def test_ageing_under_fick_is_the_closed_form(kind):
    case = coverlife.Case(
        member={"cover": "50 mm"},
        ingress={
            "model": "fick",
            "surface_chloride": "1 kg/m3",
            "threshold": "0.157299207 kg/m3",  # erfc(1), so the exposure is 625 mm2
            f"{kind}_diffusivity": dist("lognormal", "100 mm2/yr", 1e-6),
            "ageing_exponent": 0.5,
            "reference_age": "1 yr",
            **({"exposure_age": "1 yr"} if kind == "instantaneous" else {}),
        },
        limits={"initiation": {"life": "30 yr", "beta": 1.3}},
    )
    expected = 6.25**2 if kind == "apparent" else (6.25 / 2 + 1) ** 2 - 1
    assert assessed(case).service_life_yr == pytest.approx(expected, rel=1e-3)


def test_ageing_ends_at_its_age_even_before_exposure():
    case = parking({"ingress.exposure_age": "25 yr"})
    assert assessed(
        case.replace({"ingress.exposure_age": "60 yr"})
    ).service_life_yr == pytest.approx(assessed(case).service_life_yr)


def test_a_measured_profile_has_its_surface_built_up():
    measured = {"ingress.initial_profile": [["0 mm", "0.8 %concrete"], ["20 mm", "0 %concrete"]]}
    case = parking(measured | {"ingress.exposure_age": "25 yr"})
    at_once = case.replace({"exposure.zone": "tidal"})
    assert assessed(case).service_life_yr == assessed(at_once).service_life_yr


def test_load_cracks_run_through_an_overlay():
    same = {"age": "0 yr", "removed": "25 mm", "overlay": "25 mm", "diffusivity": "20 mm2/yr"}
    case = coverlife.Case(
        member={"cover": "50 mm"},
        ingress={"model": "numerical", "diffusivity": "20 mm2/yr"}
        | {"surface_chloride": "3 %binder", "threshold": "0.6 %binder"},
        load_cracks={"model": "measured", "width": "0.2 mm", "spacing": "200 mm"},
        limits={"initiation": {"life": "30 yr", "beta": 1.3}},
    )
    repaired = assessed(case.replace({"ingress.repair": same})).service_life_yr
    assert repaired == pytest.approx(assessed(case).service_life_yr, rel=0.005)


@pytest.mark.parametrize(
    "changes",
    [
        {"member.diameter": "300 mm"},
        {"ingress.diffusivity_factor": 0.3},
        {"concrete.calcium_nitrite": "20 L/m3", "steel.type": "stainless-316"},
    ],
)
def test_an_input_that_is_not_read_is_named(changes):
    assert any(f"{min(changes)} has no effect" in w for w in warnings_of(parking(changes)))


def test_a_variant_does_not_carry_ageing_into_fib34():
    data = pier().to_dict()
    own = {
        "instantaneous_diffusivity": "99 mm2/yr",
        "ageing_exponent": 0.4,
        "reference_age": "1 yr",
    }
    data["variants"] = {"fib": {"ingress": {"model": "fib34"}}}
    data["ingress"] |= own | {"model": "life365", "initial_chloride": "0 %binder"}
    variant = scenarios_of(coverlife.Case(data))["fib"]
    assert variant.chain.inputs["ingress.ageing_exponent"].mean == 0.45
    assert "leaves out instantaneous_diffusivity, ageing_exponent" in variant.notes[0]


def test_a_sweep_keeps_a_presets_scatter_and_its_range():
    case = pier({"concrete.binder": "CEM I", "ingress.temperature": "0 degC"})
    (point,) = coverlife.sweep(case, {"ingress.activation_energy.mean": ["4800 K"]}).points
    assert point.limits["initiation"].value == assessed(case).service_life_yr
    swept = coverlife.sweep(parking(), {"concrete.fly_ash.mean": "0,60 %"})
    assert any("over 50 %" in warning for warning in swept.warnings)
