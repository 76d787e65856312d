"""The damaged share of a surface. The time of initiation is lognormal, so all has a closed form."""

import math

import numpy as np
import pytest
from helpers import assessed, lognormal_case
from scipy import integrate, special, stats

import coverlife
from coverlife import InputError
from coverlife.reliability.sampling.random_fields import RandomField

SPREAD = math.sqrt(4 * math.log(1.04) + math.log(1.16))
MEDIAN = (50 / 1.04**0.5 / (2 * special.erfcinv(0.25))) ** 2 / (20 / 1.16**0.5)
TARGET = {"of": "initiation", "share": "20 %", "life": "30 yr", "pf": 0.1}


def deck(correlation="2 m", changes=None):
    sizes = {"length": "8 m", "width": "4 m"} | (
        {"correlation_length": correlation} if correlation else {}
    )
    own = {"surface": sizes, "limits.damaged_area": TARGET, "analysis.samples": 4096}
    return lognormal_case(own).replace(changes or {})


def base(case):
    return coverlife.assess(case).variants["base"]


def quantile(share):
    return MEDIAN * math.exp(SPREAD * special.ndtri(share))


def test_a_field_has_its_correlation():
    field = RandomField.on((50, 12), 2, 2500)
    drawn = field.draw(400, np.random.default_rng(0)).reshape(400, 100, 24)
    assert drawn.var() == pytest.approx(1, abs=0.02)
    assert np.mean(drawn[:, 3:, 2:] * drawn[:, :-3, :-2]) == pytest.approx(
        math.exp(-3.25 / 4), abs=0.02
    )


def test_the_mean_is_the_points_pf_and_the_variance_is_the_double_integral():
    area = base(deck()).condition["damaged_area"]
    at = area.time_yr.tolist().index(30)
    level = math.log(30 / MEDIAN) / SPREAD
    pf = special.ndtr(level)

    def weighted(along, across):
        rho = math.exp(-(along**2 + across**2) / 4)
        both = pf - 2 * special.owens_t(level, math.sqrt((1 - rho) / (1 + rho)))
        return 4 * (8 - along) * (4 - across) * (both - pf**2)

    variance = integrate.dblquad(weighted, 0, 4, 0, 8)[0]
    assert area.mean.low[at] < 32 * pf < area.mean.high[at]
    assert area.std.value[at] == pytest.approx(math.sqrt(variance), rel=0.03)


def test_without_a_length_both_extremes_are_given_and_the_worse_counts():
    found = base(deck(None))
    (told,) = (text for text in found.warnings if "all spots alike" in text)
    alike, apart = (float(part.split(" yr")[0].split()[-1]) for part in told.split(", and "))
    assert (alike, apart) == pytest.approx((quantile(0.1), quantile(0.2)), rel=0.03)
    assert found.limits["damaged_area"].service_life_yr == pytest.approx(alike, abs=0.05)
    assert len(found.condition) == 2


def test_what_is_common_to_a_member_does_not_average_out():
    found = base(deck(None, {"updating.member_share": 0.5, "limits.damaged_area.share": "2 %"}))
    both = special.ndtri(0.1) + special.ndtri(0.02)
    life = found.limits["damaged_area"].service_life_yr
    assert life == pytest.approx(MEDIAN * math.exp(SPREAD * both / math.sqrt(2)), rel=0.02)


def test_after_a_survey_the_mean_is_still_the_points_pf():
    seen = {"age": "20 yr", "limit": "initiation", "reached": 14, "locations": 50}
    found = base(deck(changes={"observations.survey": seen}))
    area, point = found.condition["damaged_area"], found.limits["initiation"]
    assert area.mean.value[area.time_yr == 30] == pytest.approx(32 * point.pf_at_life, rel=0.04)
    assert point.pf_at_life > 1.3 * stats.lognorm.cdf(30, SPREAD, scale=MEDIAN)


def test_a_patch_takes_the_damaged_square_metres_away_and_is_priced_by_them():
    patch = {
        "type": "patch",
        "age": "30 yr",
        "life": "60 yr",
        "behind_bar": "30 mm",
        "diffusivity": "5 mm2/yr",
        "price": 100,
    }
    costs = {
        "repair": 0,
        "repair_at": "initiation",
        "inflation": 0,
        "discount_rate": 0,
        "period": "50 yr",
    }
    found = base(
        deck(
            changes={
                "interventions.patch": patch,
                "costs": costs,
                "analysis": {"samples": 256, "horizon": "50 yr"},
            }
        )
    )
    area = found.condition["damaged_area"]
    assert area.mean.value[area.time_yr == 30] == 0 < area.mean.value[area.time_yr == 25]
    assert found.cost.mean == pytest.approx(
        100 * 32 * stats.lognorm.cdf(30, SPREAD, scale=MEDIAN), rel=0.05
    )


def test_a_sweep_and_form_sample_it_too():
    life = assessed(deck(), "damaged_area").service_life_yr
    swept = coverlife.sweep(deck(), {"member.cover.mean": "50,100 mm"})
    assert [point.limits["damaged_area"].value for point in swept.points] == pytest.approx(
        [life, 4 * life], rel=0.002
    )
    assert assessed(deck(), "damaged_area", method="form").service_life_yr == pytest.approx(
        life, rel=0.03
    )


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: coverlife.design(deck()),
        lambda: coverlife.assess(deck(), fit="damaged_area"),
        lambda: coverlife.assess(deck(), sensitivity=True),
        lambda: coverlife.assess(deck(changes={"costs.repair_at": "damaged_area"})),
        lambda: coverlife.assess(
            deck(
                changes={
                    "limits.any": {
                        "first_of": ["initiation", "damaged_area"],
                        "life": "9 yr",
                        "pf": 0.1,
                    }
                }
            )
        ),
    ],
)
def test_it_is_never_taken_for_a_limit_of_one_spot(attempt):
    with pytest.raises(InputError, match="is of the whole surface"):
        attempt()


def test_one_core_leaves_half_of_the_scatter_as_doubt_about_the_member():
    cored = {"member.cover": "50 mm", "ingress.fitted_cores": [["A", "9 yr", "5 mm", "1 %binder"]]}
    stated = deck(changes={"member.cover": "50 mm", "updating.member_share": 0.5})
    lives = [
        assessed(case, "damaged_area").service_life_yr for case in (deck(changes=cored), stated)
    ]
    assert lives[0] == lives[1]


def test_options_share_their_surfaces_so_a_late_one_changes_nothing():
    coat = {"type": "coating", "age": "90 yr", "life": "9 yr", "efficiency": 0.5}
    case = deck(changes={"variants.late.interventions.coat": coat, "analysis.precision": 0.1})
    first, late = (own.limits["damaged_area"] for own in coverlife.assess(case).variants.values())
    assert first.service_life_yr == pytest.approx(late.service_life_yr, rel=1e-9)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, "give updating.member_share"),
        ({"observations.walk": {"age": "20 yr", "limit": "initiation", "reached": False}}, "count"),
        ({"costs.area": 1000}, "though the surface has 32 m2"),
        ({"surface": {"length": "400 m", "width": "40 m"}, "analysis.samples": 256}, "so large"),
    ],
)
def test_what_a_surface_leaves_out_is_told(changes, said):
    assert any(said in text for text in base(deck(changes=changes)).warnings)
