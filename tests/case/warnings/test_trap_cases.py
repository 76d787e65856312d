"""Ordinary cases that invite a wrong answer. Each gets the right one, or says that it is in doubt.

The files are synthetic. `4-fitted.toml` is as release 0.1's `fit` wrote it.
"""

import math
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from every_key import plain
from helpers import example, run
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special
from scipy.integrate import solve_ivp

import coverlife
from coverlife.case.case import scenario_of, scenarios_of
from coverlife.case.labels import label_of_key
from coverlife.case.warnings.inputs import input_warnings
from coverlife.doubt import Doubt
from coverlife.examples import example_names
from coverlife.models.ingress.load_cracks import mean_tensile_strength
from coverlife.report.views import view_of

CASES = Path(__file__).parent / "traps"
RATE = 0.0116  # mm/yr, at 1 uA/cm2


def trap(number, variant=None, changes=None):
    (path,) = CASES.glob(f"{number}-*.toml")
    data = coverlife.load(path).to_dict()
    own = data.pop("variants").get(variant, {})
    return coverlife.Case(data).replace(own).replace(changes or {})


def assessed(case):
    return coverlife.assess(case).variants["base"]


def life(case, limit="initiation"):
    return assessed(case).limits[limit].service_life_yr


def doubts(case):
    return [text for text in assessed(case).warnings if isinstance(text, Doubt)]


def is_in_doubt_about(case, key):
    return any(key in text for text in doubts(case))


def fick_time(cover, share, diffusivity):
    return (cover / (2 * special.erfcinv(share))) ** 2 / diffusivity


# A model on another geometry than it was fitted on.

START = fick_time(50, 0.2, 40)
VIDAL = (7.53 + 9.32 * 50 / 20) / 1000  # mm; Zhang et al. (2019), Eq. 10


@pytest.mark.parametrize("geometry", ["pit", "all-round"])
def test_vidals_models_take_his_own_all_round_loss(geometry):
    """Closed form: the bar's diameter shrinks by four times the penetration."""
    area_left = math.pi / 4 * (20 - 4 * VIDAL) ** 2 - 0.3 / 0.0575
    widened = (20 - math.sqrt(4 * area_left / math.pi)) / 4
    case = trap(1, changes={"corrosion.geometry": geometry})
    assert life(case, "cracking") == pytest.approx(START + VIDAL / RATE)  # 21.7 yr
    assert life(case, "crack_width") == pytest.approx(START + widened / RATE)  # 25.3 yr
    assert not doubts(case)


def test_zhangs_printed_reading_is_there_by_name():
    """The values are those of release 0.1."""
    case = trap(1, changes={"corrosion.geometry": "zhang"})
    assert [life(case, "cracking"), life(case, "crack_width")] == pytest.approx(
        [53.4, 72.3], abs=0.05
    )
    assert is_in_doubt_about(case, "corrosion.geometry")


def test_the_pit_stays_for_the_capacity():
    loss = assessed(trap(1)).condition["section_loss"]
    pit = coverlife.models.pit_section_loss(4 * RATE * (loss.time_yr[-1] - START), 20)
    assert loss.mean.value[-1] == pytest.approx(100 * pit / (math.pi * 100))


@pytest.mark.parametrize("strength", ["2 MPa", "3 MPa", "4.5 MPa", "6 MPa"])
def test_a_cover_has_a_crack_width_exactly_when_it_has_cracked(strength):
    case = trap(1, "duracrete", {"concrete.splitting_strength": strength})
    chain = scenario_of(case, "base").chain
    cracked, width = life(case, "cracking"), chain.measures["crack_width"].value
    assert width(chain.at_means().at(cracked - 0.01)) == 0
    assert width(chain.at_means().at(cracked + 0.01)) > 0
    assert life(case.replace({"limits.crack_width.width": "0.045 mm"}), "crack_width") == cracked


def test_even_corrosion_with_the_loss_of_one_pit_is_named():
    assert is_in_doubt_about(trap(2, changes={"corrosion.pitting_factor": 2}), "all-round")


# The case contradicts the model's assumption.


def by_strain_compatibility(tension, compression, axial=0.0):
    """The section of file 2 in kNm, by SciPy's root finder and moments about the top face."""
    bar = math.pi * 16**2

    def forces(axis):
        steel = [
            (n * bar * np.clip(693 * (1 - depth / axis), -550, 550), depth)
            for n, depth in ((compression, 66), (tension, 434))
        ]
        return [(25 * 300 * 0.8 * axis, 0.4 * axis), *steel]

    axis = optimize.brentq(lambda x: sum(force for force, _ in forces(x)) - axial, 1, 600)
    return (axial * 250 - sum(force * depth for force, depth in forces(axis))) / 1e6


def new_capacity(changes):
    return assessed(trap(2, changes=changes)).condition["flexure"].mean.value[0]


def test_without_compression_steel_the_concrete_limits_the_moment():
    """By hand, with Eurocode 2's 0.0035 and 200 GPa: 511 kNm."""
    assert new_capacity({}) == pytest.approx(511, rel=0.003)
    assert not assessed(trap(2)).meets_targets


@pytest.mark.parametrize(("total", "axial"), [(4, 0), (5, 0), (4, 500), (6, 1200)])
def test_unequal_steel_follows_strain_compatibility(total, axial):
    changes = {"member.total_bar_count": total} | (
        {"member.axial_force": f"{axial} kN"} if axial else {}
    )
    assert new_capacity(changes) == pytest.approx(
        by_strain_compatibility(4, total - 4, 1e3 * axial)
    )


def test_equal_steel_keeps_the_papers_formula():
    assert new_capacity({"member.total_bar_count": 8}) == pytest.approx(
        4 * math.pi * 16**2 * 550 * 368 / 1e6
    )


def without(case, table, key):
    data = case.to_dict()
    del data[table][key]
    return coverlife.Case(data)


def test_compression_steel_that_is_only_assumed_is_named_where_it_matters():
    assumed = without(trap(2), "member", "total_bar_count")
    assert is_in_doubt_about(assumed, "with none it is 510 kNm")
    assert not doubts(
        assumed.replace({"member.bar_diameter": "16 mm", "limits.flexure.demand": "100 kNm"})
    )


def test_a_section_that_cannot_be_opens_but_gets_no_verdict():
    found = run("assess", CASES / "2-no-compression-steel.toml")
    assert found.status == 3
    assert "member.bar_count: gives 40 bars in tension" in found.err
    with pytest.raises(coverlife.NoAnswerError, match=r"Give member\.width"):
        coverlife.assess(without(trap(2), "member", "width"))


def test_rows_of_a_portfolio_each_get_their_own_section(tmp_path):
    table = tmp_path / "beams.csv"
    table.write_text("id,member.total_bar_count\nequal,8\nnone,4\nwrong,2\n")
    coverlife.portfolio(trap(2), table, out=tmp_path / "out.csv")
    equal, none, wrong = (
        next(
            row
            for row in (tmp_path / "out.csv").read_text().lower().splitlines()
            if f"{name}," in row
        )
        for name in ("equal", "none", "wrong")
    )
    assert ("true" in equal, "true" in none) == (True, False)
    assert "only 2 in all" in wrong


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"limits.flexure.demand": "900 N m"}, "limits.flexure.demand"),
        ({"limits.flexure.demand": "6000 N m"}, "limits.flexure.demand"),
        ({"member.bar_count": 8, "member.total_bar_count": 16}, "do not fit"),
        (
            {"ingress.model": "numerical", "ingress.shape": "round", "member.diameter": "500 mm"},
            "rectangle",
        ),
    ],
)
def test_a_section_or_demand_that_is_unlikely_is_named(changes, key):
    assert is_in_doubt_about(trap(2, changes=changes), key)


def test_a_thickness_without_a_back_face_is_named_even_if_a_variant_reads_it():
    result = coverlife.assess(coverlife.load(CASES / "8-thin.toml"))
    (warning,) = result.warnings
    assert warning.startswith("In base: member.thickness has no effect without ingress.back_face")
    assert isinstance(warning, Doubt)
    thick = trap(8, changes={"member.thickness": "600 mm"})
    assert len(assessed(thick).warnings) == 1
    assert not doubts(thick)


@pytest.mark.parametrize(
    ("zone", "given", "at_odds"),
    [
        ("splash", "XS1", True),
        ("tidal", "XD3", True),
        ("parking", "XS3", True),
        ("submerged", "XS2", False),
        ("splash", "XS3", False),
    ],
)
def test_an_exposure_class_at_odds_with_the_zone_is_named(zone, given, at_odds):
    """The classes' descriptions are those of EN 1992-1-1, Table 4.1."""
    case = plain({"exposure": {"zone": zone, "eurocode_class": given}})
    assert is_in_doubt_about(case, "exposure.eurocode_class") == at_odds


def test_a_key_is_excused_only_by_a_variant_that_reads_it():
    cracking = {
        "corrosion": {"model": "constant", "rate": "1 uA/cm2"},
        "cracking.model": "duracrete",
        "concrete.splitting_strength": "3 MPa",
        "limits.cracking": {"life": "50 yr", "beta": 1.3},
    }
    case = plain(
        {
            "member.bar_diameter": "20 mm",
            **{f"variants.later.{key}": value for key, value in cracking.items()},
        }
    )
    assert not coverlife.assess(case).warnings
    (warning,) = coverlife.assess(
        case.replace({"variants.thick.member.bar_diameter": "32 mm"})
    ).warnings
    assert warning.startswith("In thick: member.bar_diameter has no effect")


# An effect that is counted twice.


@pytest.mark.parametrize(
    "binding",
    [
        {"isotherm": "linear", "ratio": 3},
        {"isotherm": "langmuir", "bound": "0.4 %concrete", "reference": "0.1 %concrete"},
    ],
)
def test_a_presets_diffusivity_is_not_bound_again(binding):
    bound = trap(3, changes={"ingress.binding": binding})
    assert life(bound) == life(trap(3)) == pytest.approx(11.3, abs=0.05)
    assert any("includes binding already" in text for text in assessed(bound).warnings)
    assert life(bound.replace({"ingress.diffusivity_includes": []})) > 1.2 * life(bound)


def fitted_site(tmp_path, edit=lambda text: text):
    part = tmp_path / "part.toml"
    part.write_text(edit((CASES / "4-fitted.toml").read_text()))
    return coverlife.load(CASES / "4-site.toml", part)


def left(case):
    return assessed(case).limits["initiation"].remaining_life_yr


def without_comments(text):
    return re.sub("#.*", "", text)


def without_readings(text):
    return re.sub(r", readings = \d+", "", text)


@pytest.mark.parametrize("edit", [str, without_comments, without_readings])
def test_a_fitted_diffusivity_is_not_cooled_again(tmp_path, edit):
    """The same fit in the model fick, which knows no temperature, is the reference."""
    case = fitted_site(tmp_path, edit)
    assert left(case) == left(case.replace({"ingress.model": "fick"}))
    assert any("includes its temperature" in text for text in assessed(case).warnings)


def test_the_lives_with_the_temperature_once_and_twice(tmp_path):
    case = fitted_site(tmp_path)
    assert left(case) == pytest.approx(23.1, abs=0.1)
    assert left(case.replace({"ingress.diffusivity_includes": []})) == pytest.approx(60.6, abs=0.1)


def test_a_diffusivity_that_may_be_from_cores_is_asked_about(tmp_path):
    case = fitted_site(tmp_path, lambda text: without_comments(without_readings(text)))
    assert is_in_doubt_about(case, "ingress.diffusivity_includes")


def test_fit_says_what_its_diffusivity_includes(tmp_path):
    cores, part = (
        Path(coverlife.__file__).parent / "examples/tables/old-pier-cores.xlsx",
        tmp_path / "part.toml",
    )
    assert run("fit", cores, "--age", "22 yr", "--initial", "0.01", "--out", part).status == 0
    part.write_text(without_comments(without_readings(part.read_text())))
    case = coverlife.load(CASES / "4-site.toml", part)
    assert left(case) == left(case.replace({"ingress.model": "fick"}))
    other = case.replace({"ingress.instantaneous_diffusivity": "30 mm2/yr"})
    assert "diffusivity_includes" not in other.to_dict()["ingress"]


def test_only_a_change_of_temperature_acts_on_a_fitted_diffusivity():
    """Closed form: after 20 years at 8 °C, the exposure runs faster by Arrhenius' factor."""
    history = [["0 yr", "8 degC"], ["20 yr", "8 degC"], ["20 yr", "18 degC"]]
    case = plain(
        {
            "member.age": "20 yr",
            "ingress": {
                "model": "numerical",
                "diffusivity_includes": ["temperature"],
                "activation_energy": "4000 K",
            },
        }
    )
    faster = math.exp(4000 * (1 / 281.15 - 1 / 291.15))
    expected = 20 + (fick_time(50, 0.2, 20) - 20) / faster
    assert life(case.replace({"ingress.temperature_history": history})) == pytest.approx(expected)
    months = [f"{8 + 10 * math.sin(month):.1f} degC" for month in range(12)]
    assert life(case.replace({"ingress.monthly_temperature": months})) == pytest.approx(
        fick_time(50, 0.2, 20), abs=0.5
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"build_up_time": "10 yr"},
        {"layers": {"skin": {"thickness": "5 mm", "diffusivity": "2 mm2/yr"}}},
        {"surface_history": [["0 yr", 0], ["10 yr", 1]]},
    ],
)
def test_what_a_fit_did_not_know_of_is_named(tmp_path, changes):
    case = fitted_site(tmp_path).replace({"ingress": changes, "analysis.samples": 256})
    assert is_in_doubt_about(case, f"ingress.{next(iter(changes))} acts from age 0")


def test_the_age_is_not_taken_off_a_life_that_counts_from_a_profile():
    aged = trap(5, "aged", {"costs": {"period": "60 yr"}})
    new = trap(5, changes={"costs": {"period": "60 yr"}})
    assert left(aged) == life(new) == pytest.approx(44.7, abs=0.05)
    assert assessed(aged).cost.mean == assessed(new).cost.mean
    assert "At its age of 30 years, 44 years" in repr(coverlife.assess(aged))


def test_a_profile_with_ages_of_unknown_origin_gets_no_verdict(tmp_path):
    seen = {"observations.walk": {"age": "30 yr", "limit": "initiation", "reached": False}}
    with pytest.raises(coverlife.NoAnswerError, match=r"member\.age"):
        coverlife.assess(trap(5, "aged", seen))
    (tmp_path / "decks.csv").write_text("id,year built\na,1995\n")
    with pytest.raises(coverlife.NoAnswerError, match="initial_profile"):
        coverlife.portfolio(trap(5), tmp_path / "decks.csv", out=tmp_path / "out.csv")


# The same physics, two answers.


@pytest.mark.parametrize("variant", [None, "freundlich_1"])
def test_binding_does_not_slow_what_passes_through_cracks(variant):
    """Lu et al. (2011), Eqs. 6, 12 and 13."""
    in_cracks, bound = 13e-10 * 3.15576e13, 60 / (1 + 3)
    expected = fick_time(60, 0.2, bound + 0.2 / 200 * (in_cracks - bound))  # 19.6 yr
    assert life(trap(9, variant)) == pytest.approx(expected, rel=0.002)
    assert not doubts(trap(9))


_OPTIONS = [
    {"load_cracks": {"model": "measured", "width": "0.1 mm", "spacing": "300 mm"}},
    {"ingress.ageing_exponent": 0.2, "ingress.reference_age": "28 days"},
    {"ingress.temperature": "12 degC"},
    {"ingress.build_up_time": "8 yr"},
    {"ingress.initial_chloride": "0.1 %binder"},
    {"ingress.back_face": "exposed", "member.thickness": "160 mm"},
    {
        "ingress.surface_chloride_is": "free",
        "ingress.threshold_is": "total",
        "ingress.surface_chloride": "1 %binder",
    },
    {"ingress.layers.skin": {"thickness": "8 mm", "instantaneous_diffusivity": "30 mm2/yr"}},
    {
        "ingress.repair": {
            "age": "3 yr",
            "removed": "10 mm",
            "overlay": "15 mm",
            "instantaneous_diffusivity": "40 mm2/yr",
        }
    },
]


@given(st.lists(st.sampled_from(_OPTIONS), max_size=4), st.floats(0.5, 3))
def test_three_ways_to_write_linear_binding_agree(options, ratio):
    case = plain(
        {
            "ingress.model": "numerical",
            "ingress.instantaneous_diffusivity": "120 mm2/yr",
            "analysis.horizon": "400 yr",
        }
    )
    for option in (_OPTIONS[0], *options):
        case = case.replace(option)
    isotherms = [
        {"isotherm": "linear", "ratio": ratio},
        {
            "isotherm": "freundlich",
            "bound": f"{ratio} %binder",
            "reference": "1 %binder",
            "exponent": 1,
        },
        {"isotherm": "langmuir", "bound": f"{1e5 * ratio} %binder", "reference": "1e5 %binder"},
    ]
    cases = [case.replace({"ingress.binding": isotherm}) for isotherm in isotherms]
    chains = [scenario_of(one, "base").chain for one in cases]
    cores = [
        chain.ingress.in_a_core(chain.at_means(), np.array([[20.0]]), 10.0).item()
        for chain in chains
    ]
    assert [life(one) for one in cases] == pytest.approx([life(cases[0])] * 3, rel=0.005)
    assert cores == pytest.approx([cores[0]] * 3, rel=0.005)


def test_curved_binding_with_cracks_matches_an_explicit_solution():
    """The method of lines on a uniform grid, by SciPy, with Langmuir's closed inverse."""
    share, step = 0.2 / 200, 1.0
    sound, cracks = 60 * (1 - share), 13e-10 * 3.15576e13 * share

    def change(_, total):
        total = np.concatenate([[3.0], total, total[-1:]])
        gap = 0.3 + 2.0 - total
        free = (np.sqrt(gap**2 + 4 * 0.3 * total) - gap) / 2
        return np.diff(sound * free + cracks * total, 2) / step**2

    found = solve_ivp(
        change,
        (0, 40),
        np.zeros(300),
        "LSODA",
        events=lambda _, total: total[59] - 0.6,
        rtol=1e-7,
        atol=1e-9,
        lband=1,
        uband=1,
    )
    case = trap(
        9,
        changes={
            "ingress.binding": {
                "isotherm": "langmuir",
                "bound": "2 %binder",
                "reference": "0.3 %binder",
            }
        },
    )
    assert life(case) == pytest.approx(found.t_events[0][0], rel=0.003)


def test_the_tensile_strength_follows_eurocode_2():
    """EN 1992-1-1:2004, Table 3.1: C30/37, C50/60, C55/67, C70/85 and C90/105."""
    found = mean_tensile_strength(np.array([38.0, 58, 63, 78, 98]))
    assert found == pytest.approx([2.9, 4.1, 4.2, 4.6, 5.0], abs=0.05)


# Slips of unit or scale.


@pytest.mark.parametrize(
    ("number", "variant", "key"),
    [
        (6, "intercept_mm", "cracking.intercept"),
        (6, "resistivity", "corrosion.resistance"),
        (6, "factor", "corrosion.model_factor"),
        (6, "build_up", "ingress.build_up_time"),
        (7, "hours", "ingress.reference_age"),
        (7, "t0days", "ingress.reference_age"),
        (7, "fahrenheit", "ingress.temperature"),
        (7, "cov_as_percent", "ingress.ageing_exponent"),
        (7, "exp1", "ingress.ageing_exponent"),
    ],
)
def test_a_slip_is_named_in_the_verdicts_own_line(number, variant, key):
    verdict = view_of(coverlife.assess(trap(number, variant))).verdict[0]
    assert (
        verdict.text
        == f"The member meets every target. This is in doubt: see the warnings on {key}."
    )
    assert verdict.good is None
    assert not doubts(trap(number))


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"member.cover": {"dist": "normal", "mean": "50 mm", "std": "0.2 mm"}}, "member.cover"),
        (
            {"member.cover": {"dist": "empirical", "values": ["48 mm", "55 mm", "4.9 mm"]}},
            "one of its values",
        ),
        (
            {
                "ingress.diffusivity": {
                    "dist": "lognormal",
                    "mean": "20 mm2/yr",
                    "std": "0.4 mm2/yr",
                }
            },
            "CoV of 0.02",
        ),
        (
            {"ingress.threshold": "0.4 %concrete", "ingress.surface_chloride": "0.6 %concrete"},
            "stainless",
        ),
        ({"limits.initiation.beta": 0.1}, "limits.initiation"),
        ({"limits.initiation.life": "50 days"}, "limits.initiation.life"),
    ],
)
def test_their_relatives_are_named(changes, key):
    assert is_in_doubt_about(plain(changes), key)


def test_a_high_threshold_that_is_explained_needs_no_warning():
    assert not assessed(
        plain({"ingress.threshold": "3.5 %binder", "steel.type": "stainless-316"})
    ).warnings


def test_slips_in_a_portfolios_columns_are_named_row_by_row(tmp_path):
    table, out = tmp_path / "decks.csv", tmp_path / "out.csv"
    table.write_text(
        "id,member.cover.mean [mm],member.cover.std [mm]\ngood,50,8\nscatter,50,0.2\nthick,500,80\n"
    )
    result = coverlife.portfolio(coverlife.load_example("road-bridges"), table, out=out)
    rows = {
        name: next(row for row in out.read_text().splitlines() if f"{name}," in row)
        for name in ("good", "scatter")
    }
    assert "usual" not in rows["good"]
    assert "CoV of 0.004" in rows["scatter"]
    assert "member.cover is 500 mm" in out.read_text()
    assert "in doubt" in view_of(result).verdict[0].text


# A variant that rewrites the past.


def test_a_coating_on_an_observed_member_is_named():
    found = coverlife.assess(
        coverlife.load(CASES / "10-coating.toml").replace({"analysis.samples": 2048})
    )
    assert not found.variants["base"].warnings
    assert "in doubt for coating" in view_of(found).verdict[0].text
    assert any("rewrites what was observed" in text for text in found.variants["coating"].warnings)


@pytest.mark.parametrize(
    ("change", "rewrites"),
    [
        ({"ingress.layers.skin": {"thickness": "2 mm", "diffusivity": "1 mm2/yr"}}, True),
        ({"ingress.surface_history": [["0 yr", 0.5]]}, True),
        ({"ingress.surface_history": [["35 yr", 1], ["35 yr", 0.2]]}, False),
        ({"ingress.temperature": "8 degC"}, True),
        (
            {
                "ingress.repair": {
                    "age": "20 yr",
                    "removed": "0 mm",
                    "overlay": "20 mm",
                    "diffusivity": "5 mm2/yr",
                }
            },
            True,
        ),
        (
            {
                "ingress.repair": {
                    "age": "35 yr",
                    "removed": "0 mm",
                    "overlay": "20 mm",
                    "diffusivity": "5 mm2/yr",
                }
            },
            False,
        ),
        ({"load_cracks": {"model": "measured", "width": "0.1 mm", "spacing": "300 mm"}}, True),
        ({"ingress.threshold.mean": "0.12 %concrete"}, True),
        ({"member.cover.mean": "80 mm"}, True),
        ({"limits.initiation.life": "60 yr"}, False),
    ],
)
def test_only_a_change_before_today_rewrites_the_past(change, rewrites):
    case = trap(10, changes={f"variants.other.{key}": value for key, value in change.items()})
    notes = scenario_of(case, "other").notes
    assert any(isinstance(note, Doubt) for note in notes) == rewrites


def test_a_fitted_member_has_a_past_too(tmp_path):
    case = fitted_site(tmp_path).replace({"variants.overlay.member.cover.mean": "86 mm"})
    assert any("rewrites the member's past" in text for text in coverlife.assess(case).warnings)


@pytest.mark.parametrize(
    ("owner", "age", "is_doubted"),
    [
        ("variants.coated.", 35, False),
        ("variants.coated.", 35.005, True),
        ("variants.coated.", 36, True),
        ("", 36, False),
    ],
)
def test_a_proposed_repair_that_the_members_age_has_passed_is_doubted(owner, age, is_doubted):
    coating = {"type": "coating", "age": "35 yr", "life": "12 yr", "efficiency": 0.8}
    changes = {"member.age": f"{age} yr", "variants.coated": {}}
    case = plain(changes | {f"{owner}interventions.coat": coating})
    doubts = [own.about for own in scenario_of(case, "coated").notes if isinstance(own, Doubt)]
    assert ("interventions.coat.age" in doubts) == is_doubted


_OLD = {"ingress.model": "numerical", "member.age": "35 yr"}
_OVERLAY = {"removed": "10 mm", "overlay": "20 mm", "diffusivity": "12 mm2/yr"}


@pytest.mark.parametrize(
    ("age", "is_doubted"), [("2 yr", True), ("20 yr", False), ("37 yr", False)]
)
def test_a_repair_that_is_likely_dated_from_today_is_named(age, is_doubted):
    case = plain(_OLD | {"ingress.repair": {"age": age, **_OVERLAY}})
    assert is_in_doubt_about(case, "ingress.repair.age") == is_doubted
    assert not coverlife.repair_year(case).warnings


def test_cover_cannot_be_added_to_a_standing_member_unnoticed():
    for case in (plain(_OLD), trap(5)):
        results = (
            coverlife.assess(case.replace({"variants.more.member.cover": "75 mm"})),
            coverlife.sweep(case, {"member.cover": "70,80 mm"}),
            coverlife.design(case),
        )
        for result in results:
            assert view_of(result).verdict[0].text.endswith("warnings on member.cover.")


_STOCKY = {"member.total_bar_count": 8, "member.span": "3 m", "member.axial_force": "1200 kN"}
_HOOPED = {"member.span": "6 m", "member.stirrup_spacing": "200 mm", "shear.model": "zhang"}
_LOW_PROFILE = [["5 mm", "0.4 %binder"], ["25 mm", "0.2 %binder"], ["50 mm", "0.07 %binder"]]
_BLENDED = {"ingress.diffusivity_formula": "boulfiza-slag", "concrete.water_binder_ratio": 0.4}
_WARM = {"ingress.model": "numerical", "ingress.temperature": "25 degC"}


@pytest.mark.parametrize(
    ("case", "change", "words"),
    [
        (lambda: trap(2, changes=_STOCKY), {"member.span": "12 m"}, "buckling load"),
        (
            lambda: trap(2, changes=_HOOPED),
            {"member.stirrup_spacing": "50 mm", "member.stirrup_legs": 4},
            "crushes, by Eurocode 2 at about 791 kN",
        ),  # by hand: 300 × 0.9 × 434 × 0.54 × 25 / 2
        (lambda: trap(5), {"ingress.initial_profile": _LOW_PROFILE}, "peaks at 0.16 times"),
        (lambda: trap(5), {"ingress.surface_chloride": "0.9 %binder"}, "peaks at 2.8 times"),
        (lambda: trap(7), {"ingress.reference_age": "7 days"}, "preset diffusivity holds"),
        (lambda: trap(3), {"ingress.reference_age": "7 days"}, "preset diffusivity holds"),
        (lambda: trap(3), {"concrete.silica_fume": 0.5}, "over 15 %"),
        (lambda: trap(7), {"concrete.fly_ash": "10 %"}, "under the 20 %"),
        (lambda: plain(_BLENDED), {"ingress.diffusivity_factor": 0.3}, "count that twice"),
        (lambda: plain(_OLD), {"limits.initiation.life": "30 yr"}, "give 65 yr"),
        (lambda: trap(6, changes=_WARM), {"corrosion.temperature": "2 degC"}, "differ by 23 °C"),
    ],
)
def test_keys_at_odds_are_named(case, change, words):
    assert not doubts(case())
    assert is_in_doubt_about(case().replace(change), words)


# A verdict carries its doubts.


@pytest.mark.parametrize(
    "command",
    [
        ["assess"],
        ["design"],
        ["sweep", "--vary", "member.cover=40,50 mm"],
        ["design", "--verify", "--set", "limits.cracking.partial_factors={}"],
    ],
)
def test_every_command_carries_the_doubt_in_terminal_and_report(tmp_path, command):
    path, report = tmp_path / "slip.toml", tmp_path / "report.html"
    path.write_text(trap(6, "intercept_mm").to_toml())
    found = run(command[0], path, *command[1:], "--report", report)
    sentence = "This is in doubt: see the warnings on cracking.intercept."
    assert sentence in " ".join(found.out.split())
    labelled = sentence.replace("cracking.intercept", f"“{label_of_key('cracking.intercept')}”")
    assert re.search(
        f'<p class="verdict doubt[ "][^\n]*{labelled}', report.read_text(encoding="utf-8")
    )


def test_a_doubt_marks_only_the_limits_that_it_bears_on():
    case = trap(6, "intercept_mm", {"limits.initiation": {"life": "5 yr", "beta": 1.3}})
    result = pickle.loads(pickle.dumps(coverlife.assess(case)))
    assert [row[-1].text for row in view_of(result).brief[0].cells] == ["met", "met, in doubt"]


# Only a programme reads that template's price.
@pytest.mark.parametrize("name", [name for name in example_names() if name != "county-bridges"])
def test_no_example_is_in_doubt_or_has_an_unread_key(name):
    for variant, scenario in scenarios_of(coverlife.load_example(name)).items():
        for text in (*scenario.notes, *input_warnings(scenario.chain)):
            known = (
                "Not confirmed from a source",
                "draws fall below 0",
                "is borrowed from",
                "is a lower bound",
            )
            assert variant == "as_in_the_paper" or any(words in text for words in known)


def test_a_variant_that_changes_what_nothing_reads_is_in_doubt():
    case = plain({"concrete.binder": "CEM I", "variants.slag.concrete.binder": "CEM III/B"})
    for name in case.variants:
        (told,) = (t for t in scenario_of(case, name).notes if "binder has no effect" in t)
        assert isinstance(told, Doubt) == (name == "slag")


@pytest.mark.parametrize(("built", "is_doubted"), [(1980, False), (2100, True)])
def test_an_old_member_cannot_be_built_in_the_future(built, is_doubted):
    climate = {"exposure.climate": "SSP2-4.5", "exposure.year_built": built}
    case = example("facade", climate | {"member.age": "42 yr", "analysis.samples": 1024})
    assert is_in_doubt_about(case, "exposure.year_built") == is_doubted
