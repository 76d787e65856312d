import pytest
from helpers import assessed, deck, dist, lognormal_case

from coverlife import InputError
from coverlife.case.case import scenarios_of
from coverlife.quantities import kinds

YEAR = 365.25 * 86400


# Expected values follow from the definitions of the units.
@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        (kinds.LENGTH, "2 in", 50.8),
        (kinds.LENGTH, "5cm", 50),
        (kinds.LENGTH, "74.4 µm", 0.0744),
        (kinds.LENGTH, "74.4 μm", 0.0744),
        (kinds.STRESS, "1000 psi", 6.894757),
        (kinds.STRESS, "3 N/mm²", 3),
        (kinds.TIME, "730.5 days", 2),
        (kinds.TIME, "6 months", 0.5),
        (kinds.DIFFUSIVITY, "1e-12 m2/s", 1e-6 * YEAR),
        (kinds.DIFFUSIVITY, "1 × 10⁻¹² m²/s", 1e-6 * YEAR),
        (kinds.DIFFUSIVITY, "0.1 in2/yr", 64.516),
        (kinds.DIFFUSIVITY, "63 mm^2/year", 63),
        (kinds.CORROSION_RATE, "10 mA/m2", 0.0116),
        (kinds.CORROSION_RATE, "1 mpy", 0.0254),
        (kinds.CHLORIDE, "1 lb/yd3", 0.5932764),
        (kinds.RATIO, "30 %", 0.3),
    ],
)
def test_units_as_engineers_spell_them(kind, text, expected):
    assert kind.convert(text) == pytest.approx(expected)


@pytest.mark.parametrize("threshold", ["0.25 %binder", "0.04 %concrete", "400 ppm"])
def test_chloride_bases_convert_through_the_mix(threshold):
    mix = {"binder_content": "400 kg/m3", "density": "2500 kg/m3"}
    found = assessed(lognormal_case({"concrete": mix, "ingress.threshold": threshold}))
    assert found.service_life_yr == pytest.approx(assessed(lognormal_case()).service_life_yr)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("member.cover", 55, "member.cover: 55 has no unit"),
        ("member.cover", "55 MPa", "is not a length"),
        ("member.cover", "5,5 cm", "has a comma"),
        ("member.cover", "-5 mm", "must be above 0"),
        ("member.cover", float("nan"), "does not start with a number"),
        ("member.cover.cov", 30, "For 30 %, write 0.3"),
        ("member.cover.dist", "lognorm", "Did you mean lognormal"),
        ("member.cover.sd", "5 mm", "Did you mean std"),
        ("member.diffusivity", "1 mm2/yr", r"belongs under \[ingress\]"),
        ("ingress.threshold", "0.4 %", "Say what the percentage is of"),
        ("ingress.threshold", "0.4 %binder", "concrete.binder_content: missing"),
        ("ingress.threshold", "400 ppm", "concrete.density: missing"),
        ("ingress.model", "ficks", "Did you mean fick"),
        ("corrosion.time_of_wetness", 1.5, "cannot be above 1"),
        ("limits.initiation", {"pf": 0.1, "beta": 1}, "either beta"),
        ("limits.initiation.pf", 10, "not a usable probability"),
        ("limits.craking.life", "1 yr", "Did you mean cracking"),
        ("analysis.horizon", "10 yr", "ends before limits.initiation.life"),
        ("analysis.method", "FORM", "Did you mean form"),
        ("variants.base.member.cover", "1 mm", "choose another name"),
        ("variants.a.analysis.seed", 1, "shared by all variants"),
        ("variants.a.member.cver", "1 mm", "variant a: member.cver: unknown key"),
        ("correlation", [{"between": ["member.cover", "x"], "pearson": 0.1}], "x is not an input"),
    ],
)
def test_a_bad_value_gets_its_cause_and_fix(key, value, message):
    with pytest.raises(InputError, match=message):
        deck({key: value})


def test_only_the_tables_that_the_limits_need_are_required():
    with pytest.raises(InputError, match=r"cracking limit needs a \[corrosion\] table"):
        lognormal_case({"limits.cracking": {"life": "30 yr", "beta": 1}})


@pytest.mark.parametrize(
    ("change", "family", "parameters"),
    [
        ({"mean": "85 mm"}, "normal", {"mean": 85, "cov": 0.3}),
        ({"std": "8 mm"}, "normal", {"mean": 55, "std": 8}),
        ({"dist": "uniform", "low": "4 cm", "high": "6 cm"}, "uniform", {"low": 40, "high": 60}),
        (dist("gamma", "60 mm", 0.1), "gamma", {"mean": 60, "cov": 0.1}),
    ],
)
def test_a_variant_overrides_only_what_it_names(change, family, parameters):
    base, variant = scenarios_of(deck({"variants.v.member.cover": change})).values()
    cover = variant.chain.inputs["member.cover"]
    assert (cover.family, cover.parameters) == (family, parameters)
    assert base.chain.inputs["member.cover"].parameters == {"mean": 55, "cov": 0.3}


def test_a_variant_that_drops_a_scatter_is_flagged():
    (note,) = scenarios_of(deck({"variants.v.member.cover": "85 mm"}))["v"].notes
    assert "set member.cover.mean instead" in note


def test_a_variant_changes_only_the_correlations_that_it_names():
    def pair(other, rho):
        return {"between": ["member.cover", other], "pearson": rho}

    base = deck({"correlation": [pair("corrosion.rate", 0.2), pair("ingress.diffusivity", 0.3)]})
    changed = base.replace({"correlation": [pair("ingress.diffusivity", -0.1)]})
    assert [entry["pearson"] for entry in changed.to_dict()["correlation"]] == [0.2, -0.1]
    assert base.replace({"correlation": []}).to_dict()["correlation"] == []


def test_a_mean_without_a_preset_is_a_fixed_value():
    ageing = {"ingress.apparent_diffusivity": "60 mm2/yr", "ingress.reference_age": "28 days"}
    by_mean, plainly = (
        lognormal_case(ageing | {key: 0.3})
        for key in ("ingress.ageing_exponent.mean", "ingress.ageing_exponent")
    )
    assert assessed(by_mean).pf_at_life == assessed(plainly).pf_at_life
