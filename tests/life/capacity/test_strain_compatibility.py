"""Bending by strain compatibility, the measured law of a bar's force, and a measured loss."""

import math

import numpy as np
import pytest
from helpers import assessed, jetty, warnings_of
from scipy import stats

import coverlife
from coverlife import InputError, models
from coverlife.life.measured import fitted
from coverlife.report import views

# b, h, d, bars, diameter, fy, fc, compression bars, diameter, depth, flange, thickness, N [kN], and
# the moment [kNm] by concreteproperties 0.7.0, with the stress block of EN 1992.
SECTIONS = [
    (300, 600, 545, 4, 25, 500, 35, 0, 0, 0, 0, 0, 0, 489.2),
    (300, 600, 545, 4, 25, 500, 35, 2, 16, 48, 0, 0, 0, 494.6),
    (300, 500, 440, 6, 32, 550, 25, 0, 0, 0, 0, 0, 0, 568.6),
    (300, 500, 440, 6, 32, 550, 25, 3, 25, 55, 0, 0, 0, 827.7),
    (1000, 200, 160, 5, 12, 500, 40, 5, 12, 40, 0, 0, 0, 52.6),
    (300, 700, 630, 5, 32, 500, 30, 2, 16, 50, 1500, 150, 0, 1221.6),
    (300, 700, 620, 6, 40, 500, 25, 0, 0, 0, 700, 100, 0, 1651.1),
    (300, 700, 630, 5, 32, 500, 30, 2, 16, 50, 1000, 120, 2000, 1546.2),
    (400, 400, 345, 3, 20, 500, 30, 3, 20, 55, 0, 0, 300, 198.2),
    (400, 400, 345, 3, 20, 500, 30, 3, 20, 55, 0, 0, 2000, 363.1),
    (400, 400, 345, 3, 20, 500, 30, 3, 20, 55, 0, 0, 4200, 225.0),
    (400, 600, 540, 4, 25, 500, 30, 2, 16, 50, 0, 0, 4000, 658.8),
    (400, 400, 345, 4, 25, 500, 75, 4, 25, 55, 0, 0, 5000, 686.8),
    (300, 600, 545, 6, 32, 500, 85, 0, 0, 0, 0, 0, 0, 1176.6),
]


def area(diameter):
    return math.pi / 4 * diameter**2


def beam(changes=None):
    """Nothing scatters. At 30 years it has lost 19 %, or 1 mm of radius, at 0.05 mm a year."""
    return coverlife.Case(
        member={
            "cover": "40 mm",
            "width": "300 mm",
            "height": "400 mm",
            "bar_diameter": "20 mm",
            "bar_count": 3,
        },
        concrete={"compressive_strength": "30 MPa"},
        steel={"yield_strength": "500 MPa", "force_exponent": 1.5},
        corrosion={
            "model": "constant",
            "rate": "0.05 mm/yr",
            "measured_loss": {"age": "30 yr", "bars": "19 %"},
        },
        flexure={"model": "strain-compatibility"},
        limits={"flexure": {"demand": "60 kNm", "life": "50 yr", "beta": 2}},
        analysis={"samples": 2**14},
    ).replace(changes or {})


def by_hand(radius_lost):
    """Steel that yields, under a stress block [kNm]."""
    force = 3 * area(20) * 500 * (1 - radius_lost / 10) ** 3
    return force * (350 - force / (2 * 30 * 300)) / 1e6


def means(case, measure="flexure"):
    found = coverlife.assess(case).variants["base"].condition[measure]
    return dict(zip(found.time_yr.tolist(), found.mean.value.tolist(), strict=True))


@pytest.mark.parametrize("section", SECTIONS)
def test_against_concreteproperties(section):
    b, h, d, n, bar, fy, fc, near, near_bar, depth, flange, slab, axial, moment = section
    found = models.strain_compatible_moment(
        b,
        h,
        d,
        n * area(bar),
        fy,
        fc,
        near * area(near_bar),
        depth,
        flange,
        slab,
        axial_force=1e3 * axial,
    )
    assert found / 1e6 == pytest.approx(moment, rel=0.005)


def test_a_case_gives_the_t_section_of_concreteproperties():
    member = {
        "cover": "42 mm",
        "height": "700 mm",
        "bar_diameter": "32 mm",
        "bar_count": 5,
        "bar_layers": 1.5,
        "layer_gap": "16 mm",
    }
    member |= {"flange_width": "1000 mm", "flange_thickness": "120 mm", "axial_force": "2000 kN"}
    near = {"compression_bar_count": 2, "compression_bar_diameter": "16 mm"}
    assert means(beam({"member": member, "flexure": near}))[0] == pytest.approx(1546.2, rel=0.001)


def test_a_section_that_is_crushed_or_has_no_steel_carries_no_moment():
    assert (
        models.strain_compatible_moment(300, 700, 630, 900, 500, 30, 4000, 50, axial_force=1e7) == 0
    )
    assert models.strain_compatible_moment(300, 700, 630, 0, 500, 30) == pytest.approx(0, abs=10)


def test_a_bar_keeps_some_force_until_it_is_gone():
    left = models.corroded_bar_force(1, 1, [0, 0.36, 0.99, 1], 1.5)
    assert left == pytest.approx([1, 0.512, 0.001, 0])


@pytest.mark.parametrize("method", ["sampling", "form"])
def test_corrosion_goes_on_from_a_measured_loss(method):
    """It started at 10 years, and takes 2 mm by 50."""
    case = beam(
        {
            "limits.flexure.demand": f"{by_hand(2)} kNm",
            "limits.initiation": {"life": "5 yr", "beta": 1},
        }
    )
    found = means(case)
    assert [found[age] for age in (10, 30, 70)] == pytest.approx([by_hand(p) for p in (0, 1, 3)])
    assert assessed(case, method=method).service_life_yr == pytest.approx(10)
    flexure = assessed(case, "flexure", method=method)
    assert (flexure.service_life_yr, flexure.remaining_life_yr) == pytest.approx((50, 20), abs=0.01)


def test_a_rate_too_slow_for_the_measured_loss_is_raised_and_said():
    case = beam({"corrosion.rate": "0.01 mm/yr"})
    assert means(case)[60] == pytest.approx(by_hand(2))
    assert any("the rate is raised" in text for text in warnings_of(case))


@pytest.mark.parametrize("method", ["sampling", "form"])
def test_an_uncertain_loss_gives_the_closed_form(method):
    """It fails by 50 years if it had lost over 1.5 mm, or 27.75 %, at the survey."""
    loss = {"dist": "normal", "mean": 0.19, "std": 0.04}
    case = beam(
        {
            "corrosion.measured_loss.bars": loss,
            "limits.flexure.demand": f"{by_hand(2.5)} kNm",
            "analysis.samples": 2**17,
        }
    )
    assert assessed(case, "flexure", method=method).beta_at_life == pytest.approx(
        0.0875 / 0.04, abs=0.01
    )


def test_stirrups_keep_their_own_measured_loss():
    """Only their share of the shear changes: 2 legs × A × fy × (1 - r)^1.5 × h0 / s."""
    shear = {"shear": {"model": "zhang", "bar_force": "measured"}, "corrosion.pitting_factor": 4}
    shear |= {
        "member": {
            "stirrup_diameter": "10 mm",
            "stirrup_spacing": "171 mm",
            "span": "3 m",
            "total_bar_count": 5,
        }
    }
    sound, eaten = (
        means(beam(shear | {"corrosion.measured_loss.stirrups": r}), "member_shear")[30]
        for r in (0, 0.36)
    )
    assert sound - eaten == pytest.approx(2 * area(10) * 500 * (1 - 0.512) * 340 / 171 / 1e3)


def test_the_measured_factor_has_its_fitted_bias_and_scatter():
    own = fitted("flexure")
    expected = stats.lognorm(math.hypot(own.between, own.within), scale=own.median * by_hand(2))
    result = coverlife.assess(
        beam({"flexure.model_factor": "measured", "limits.flexure.demand": "65 kNm"})
    )
    assert result.variants["base"].limits["flexure"].pf_at_life == pytest.approx(
        expected.cdf(65), rel=0.02
    )
    assert "by strain compatibility, with the measured factor" in views.page(result)


@pytest.mark.parametrize(("part", "value"), [("mean", 1.0), ("cov", 0.1)])
def test_a_change_to_a_part_of_a_named_factor_keeps_the_rest(part, value):
    named = beam({"flexure.model_factor": "measured"})
    written = beam({"flexure.model_factor": fitted("flexure").written() | {part: value}})
    changed = named.replace({f"flexure.model_factor.{part}": value})
    assert assessed(changed, "flexure").pf_at_life == assessed(written, "flexure").pf_at_life


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"corrosion.model_factor": "measured"}, "only for the model"),
        ({"flexure": {"model": "zhang", "model_factor": "measured"}}, "strain-compatibility"),
        ({"flexure": {"bar_force": "zhang", "model_factor": "measured"}}, "was measured with"),
        (
            {"shear": {"model": "zhang", "mode": "both", "model_factor": "measured"}},
            "without a joint",
        ),
        ({"flexure.model_factor": "mesured"}, "mesured"),
        ({"member.age": "20 yr"}, "lies after member.age"),
    ],
)
def test_what_was_not_measured_is_refused(changes, said):
    with pytest.raises(InputError, match=said):
        beam(changes)


def test_a_beam_unlike_the_tested_ones_is_in_doubt():
    case = jetty("shear", changes={"shear.model_factor": "measured"})
    said = " ".join(warnings_of(case))
    assert "a height of 180 to 350 mm, and not 700 mm" in said
    assert "effective depths" in said


@pytest.mark.parametrize("table", ["shear", "flexure"])
def test_a_factor_scales_the_capacity(table):
    measure = "member_shear" if table == "shear" else table
    plain, halved = (
        means(jetty(table, changes=c), measure) for c in ({}, {f"{table}.model_factor": 0.5})
    )
    assert np.array([*halved.values()]) == pytest.approx(np.array([*plain.values()]) / 2)


def test_stirrups_that_lose_more_than_the_rate_allows_raise_it():
    """75 % of a 10 mm stirrup is 2.5 mm of its radius, in 30 years."""
    case = beam({"member.stirrup_diameter": "10 mm", "corrosion.measured_loss.stirrups": "75 %"})
    lost = means(case, "mean_section_loss")
    assert (lost[30], lost[60]) == pytest.approx((19, 100 * (1 - (1 - 0.35) ** 2)))


def test_zhangs_model_takes_the_whole_measured_loss():
    zhang = {"flexure.model": "zhang", "member.total_bar_count": 6}
    assert means(beam(zhang))[30] / means(beam(zhang))[0] == pytest.approx(0.81**1.5)
    by_the_pit = beam(zhang | {"flexure.bar_force": "zhang", "corrosion.pitting_factor": 4})
    assert any("less than the loss that was measured" in text for text in warnings_of(by_the_pit))


def test_a_portfolio_sets_each_survey_against_its_member(tmp_path):
    text = "id,year_built,corrosion.measured_loss.bars\n"
    text += "a,1990,0.1\nb,1990,0.5\nc,1990,0.1\nd,2010,0.1\n"
    (tmp_path / "in.csv").write_text(text)
    found = coverlife.portfolio(beam(), tmp_path / "in.csv", tmp_path / "out.csv", year=2026)
    rows = found.to_arrow().to_pylist()
    assert ["is raised" in (row["warning"] or "") for row in rows] == [False, True, False, False]
    assert "lies after member.age" in rows[3]["error"]


def test_the_cover_of_a_member_with_a_measured_loss_is_not_designed():
    with pytest.raises(InputError, match="cannot be designed"):
        coverlife.design(beam())
