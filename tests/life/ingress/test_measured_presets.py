"""Presets that are fitted to measurements, those asked for by name, and Life-365's own results."""

import math

import numpy as np
import pytest
from helpers import assessed, example, lognormal_case, run, warnings_of
from scipy import special, stats

import coverlife
from coverlife import InputError
from coverlife.analysis.basis import basis_of
from coverlife.doubt import Doubt
from coverlife.life.ingress.named_values import SURFACES, THRESHOLDS
from coverlife.life.measured import fitted, scores
from coverlife.report import views

QUICK = {"analysis.samples": 2**14}


def pier(changes=None):
    return example("marine-pier", QUICK | (changes or {}))


def measured(changes=None):
    return coverlife.Case(
        member={"cover": "60 mm"},
        concrete={
            "water_binder_ratio": 0.45,
            "binder_content": "380 kg/m3",
            "density": "2300 kg/m3",
        },
        exposure={"zone": "tidal"},
        ingress={"model": "fib34", "presets": "measured", "temperature": "20 degC"},
        limits={"initiation": {"life": "10 yr", "beta": 1.3}},
    ).replace(QUICK | (changes or {}))


def base(case):
    return coverlife.assess(case).variants["base"]


def band(case, key):
    used = base(case).inputs[f"ingress.{key}"]
    return [used.quantile_05, used.median, used.quantile_95]


def fitted_band(name, factor=1.0):
    own = fitted(name)
    spread = math.hypot(own.between, own.within) * special.ndtri([0.05, 0.5, 0.95])
    return pytest.approx(factor * own.median * np.exp(spread), rel=0.002)


@pytest.mark.parametrize("model", ["fib34", "life365"])
@pytest.mark.parametrize("zone", ["submerged", "tidal", "splash"])
def test_the_presets_are_the_bands_that_were_scored(model, zone):
    case = measured({"exposure.zone": zone, "ingress.model": model})
    assert band(case, "surface_chloride") == fitted_band(zone)
    assert band(case, "threshold") == fitted_band("threshold", 380 / 2300)


@pytest.mark.parametrize(("water", "ash", "slag"), [(0.25, 0, 0), (0.62, 0.15, 0), (0.4, 0, 0.5)])
def test_any_mix_has_a_migration_coefficient(water, ash, slag):
    case = measured({"concrete": {"water_binder_ratio": water, "fly_ash": ash, "slag": slag}})
    slopes = fitted("migration").slopes
    factor = water ** slopes["water"] * math.exp(slopes["fly_ash"] * ash + slopes["slag"] * slag)
    assert band(case, "migration_coefficient") == fitted_band("migration", factor)
    assert not any(isinstance(text, Doubt) for text in warnings_of(case))


def test_the_whole_model_against_an_independent_sample():
    rng, size = np.random.default_rng(0), 10**6

    def lognormal(name, factor=1.0):
        own = fitted(name)
        return (
            factor
            * own.median
            * np.exp(math.hypot(own.between, own.within) * rng.normal(size=size))
        )

    def beta(mean, std):
        spread = mean * (1 - mean) / std**2 - 1
        return stats.beta.rvs(mean * spread, (1 - mean) * spread, size=size, random_state=rng)

    tested = lognormal("migration", 0.45 ** fitted("migration").slopes["water"])
    warm = np.exp(rng.normal(4800, 700, size) * (1 / 293 - 1 / 293.15))
    exposure = warm * tested * (0.0767 / 10) ** beta(0.3, 0.12) * 10
    depth = 60 - 50 * beta(8.9 / 50, 5.6 / 50)
    at_the_bar = lognormal("tidal") * special.erfc(depth / (2 * np.sqrt(exposure)))
    failed = np.mean(at_the_bar > lognormal("threshold", 380 / 2300))
    assert assessed(measured()).pf_at_life == pytest.approx(failed, abs=0.005)


def test_a_test_of_ones_own_mix_leaves_only_the_scatter_within():
    low, median, _ = band(
        measured({"ingress.migration_coefficient.mean": "200 mm2/yr"}), "migration_coefficient"
    )
    assert math.log(median / low) / 1.6449 == pytest.approx(fitted("migration").within, rel=0.005)


def test_cores_narrow_only_the_scatter_between_structures():
    core = {"age": "5 yr", "chloride": [["20 mm", "0.4 %concrete"]], "error": "0.05 %concrete"}
    shares = basis_of(base(measured({"observations.core": core}))).member_share
    assert shares["ingress.surface_chloride"] == pytest.approx(
        fitted("tidal").share_between, abs=0.005
    )


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"concrete.water_binder_ratio": 0.7}, "covers only 0.25 to 0.62"),
        ({"concrete.fly_ash": "70 %"}, "covers only 0 to 0.6"),
        ({"concrete": {"fly_ash": 0.2, "slag": 0.3}}, "none holds both"),
        ({"concrete.silica_fume": "5 %"}, "gets no credit"),
        ({"concrete.slag": "40 %"}, "that of Portland cement"),
        ({"concrete": {"binder": "CEM III/B", "slag": "40 %"}}, "do not make one"),
        (
            {"concrete.binder": "CEM I + silica fume"},
            "fib 34's ingress.migration_coefficient stays",
        ),
        ({"exposure.zone": "parking"}, "the published value stays"),
        ({"exposure.zone": "submerged"}, "young specimens"),
        ({"exposure": {"zone": "splash", "eurocode_class": "XD3"}}, "not of de-icing salt"),
        ({"ingress.temperature": "3 degC"}, "covers only 7 to 30"),
    ],
)
def test_what_the_data_do_not_cover_is_said(changes, said):
    assert said in " ".join(warnings_of(measured(changes)))


def test_a_mix_that_converts_the_chloride_is_never_assumed_in_silence():
    assert "concrete.binder_content" in " ".join(warnings_of(pier({"ingress.presets": "measured"})))


def test_a_published_result_shows_the_life_by_the_measured_presets():
    result = coverlife.assess(pier())
    beside = result.variants["base"].by_measured_presets
    life = assessed(pier({"ingress.presets": "measured"})).service_life_yr
    assert beside.limits["initiation"].service_life_yr == pytest.approx(life, rel=0.05)
    assert "ingress.migration_coefficient" in beside.tests
    for shown in (str(result), views.page(result)):
        assert "presets fitted to real concrete" in " ".join(shown.split())
    assert scores()["migration-CEM III/B"].title in views.page(result)


def test_a_design_shows_that_life_at_its_own_cover():
    designed = coverlife.design(pier()).variants["base"]
    built = pier({"ingress.presets": "measured", "member.cover.mean": f"{designed.cover_mm} mm"})
    life = designed.by_measured_presets.limits["initiation"].service_life_yr
    assert life == pytest.approx(assessed(built).service_life_yr, rel=0.05)


def test_the_test_that_is_named_is_of_the_input_that_differs():
    own = {"threshold": "0.6 %binder", "surface_chloride": "3 %binder"}
    assert [*base(pier({"ingress": own})).by_measured_presets.tests] == [
        "ingress.migration_coefficient"
    ]
    assert (
        base(pier({"ingress": own | {"migration_coefficient": "60 mm2/yr"}})).by_measured_presets
        is None
    )
    assert (
        base(measured()).by_measured_presets is base(lognormal_case()).by_measured_presets is None
    )


def test_a_sweep_points_to_the_measured_presets():
    swept = coverlife.sweep(pier(), {"member.cover.mean": "50,60 mm"})
    assert any('ingress.presets = "measured"' in text for text in swept.warnings)


def test_fib34_says_that_its_zones_are_borrowed():
    assert any("than a rural bridge" in text for text in warnings_of(pier()))


@pytest.mark.parametrize(
    ("water", "ash", "fume", "years"), [(0.31, 0.16, 0.06, 72.50), (0.36, 0.15, 0, 19.58)]
)
def test_two_results_of_the_life365_program(water, ash, fume, years):
    """As stored by its web application, in the repository markaehlen/laravel_life365."""
    mix = {"water_binder_ratio": water, "fly_ash": ash, "silica_fume": fume}
    case = example(
        "parking-deck",
        {"concrete": mix, "exposure.zone": "spray", "ingress.scatter": False},
        without=("variants", "costs"),
    )
    assert assessed(case).service_life_yr == pytest.approx(years, rel=0.015)
    assert not any("Not confirmed" in text for text in warnings_of(case))


@pytest.mark.parametrize("name", SURFACES)
def test_lus_table_2(name):
    means = {"wallbank": 6.5, "hoffman-weyers": 3.5, "enright-frangopol": 5.63, "kirkpatrick": 2.51}
    stated = basis_of(base(lognormal_case({"ingress.surface_chloride": name, **QUICK}))).inputs
    assert stated["ingress.surface_chloride"].given.mean == pytest.approx(means[name])


def test_lus_own_inputs_by_name_are_his_table_5():
    """Free chloride of 2.85 kg/m3 at the surface, and 0.4 to 1.0 kg/m3 as the threshold."""
    named = {"ingress": {"surface_chloride": "hoffman-weyers", "threshold": "lu"}}
    by_name = example("cracked-beam", named | {"concrete.binder_content": "400 kg/m3"})
    assert assessed(by_name).service_life_yr == pytest.approx(
        assessed(example("cracked-beam")).service_life_yr, rel=0.01
    )


@pytest.mark.parametrize("name", THRESHOLDS)
def test_a_threshold_by_name_is_free_chloride_so_the_surface_must_say_what_it_is(name):
    with pytest.raises(InputError, match="surface_chloride_is"):
        pier({"ingress.threshold": name})
    pier({"ingress": {"threshold": name, "surface_chloride_is": "total"}})


def test_an_unknown_name_gets_the_nearest(tmp_path):
    (tmp_path / "case.toml").write_text(lognormal_case().to_toml())
    done = run("assess", tmp_path / "case.toml", "--set", "ingress.surface_chloride=walbank")
    assert (done.status, "wallbank" in done.err) == (2, True)


def test_a_changed_scatter_leaves_the_comparison_and_its_doubts():
    scatters = {key: {"cov": 0.2} for key in ("migration_coefficient", "surface_chloride")}
    result = coverlife.assess(
        pier({"ingress": scatters | {"threshold": "0.6 %binder", "temperature": "3 degC"}})
    )
    assert "covers only 7 to 30" in result.variants["base"].by_measured_presets.doubts[0]
    assert "itself in doubt" in " ".join(str(result).split())
