"""Costs against hand calculations and quadrature; repair years against the exact solution."""

import exact_diffusion as exact
import numpy as np
import pytest
from helpers import dist, example, lognormal_case, run, warnings_of
from scipy import optimize, special, stats

import coverlife
from coverlife import InputError
from coverlife.doubt import Doubt

FRONT = 2 * special.erfcinv(0.25)
SPREAD = np.sqrt(4 * np.log(1.04) + np.log(1.16))
SCORES = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)


def fixed_case(life, changes):
    rate = f"{(50 / FRONT) ** 2 / life} mm2/yr"
    return lognormal_case({"member.cover": "50 mm", "ingress.diffusivity": rate} | changes)


def cost_of(case, variant="base"):
    return coverlife.assess(case).variants[variant].cost


def test_present_cost_by_hand():
    prices = {
        "construction": 100,
        "cover": 0.2,
        "protection": 5,
        "repair": 300,
        "repair_share": 0.2,
    }
    terms = {"inflation": "2 %", "discount_rate": "5 %", "period": "50 yr", "area": 10}
    cost = cost_of(fixed_case(22.5, {"costs": prices | terms}))
    # 1,150 at once, and 600 at 22.5, 32.5 and 42.5 years, with 0.52089, 0.38981 and 0.29172.
    assert cost.mean == pytest.approx(1150 + 600 * (0.52089 + 0.38981 + 0.29172), abs=0.02)
    assert np.flatnonzero(cost.cash_flow).tolist() == [0, 22, 32, 42]
    assert cost.cash_flow[22] == pytest.approx(600 * 1.02**22.5)
    assert cost.present_cash_flow.sum() == pytest.approx(cost.mean)


def test_an_overdue_repair_is_made_now_and_equal_rates_do_not_discount():
    terms = {"inflation": "2 %", "discount_rate": "2 %", "period": "25 yr"}
    assert cost_of(fixed_case(10, {"costs": terms, "member.age": "30 yr"})).mean == pytest.approx(
        120
    )


def test_a_barrier_is_paid_for_at_each_renewal():
    changes = {"ingress.barrier": {"type": "sealer", "renewals": 2}, "ingress.scatter": False}
    cost = cost_of(example("parking-deck", changes | {"costs.protection": 7}))
    assert cost.mean - cost.repairs == pytest.approx(
        36 + 7 * sum((1.018 / 1.02) ** t for t in (0, 5, 10))
    )


def repairs(lives):
    """By the Life-365 model's defaults."""
    times = np.minimum(lives, 150)[:, None] + 10 * np.arange(15)
    return (40 * (1.018 / 1.02) ** times * (times < 150)).sum(axis=1)


def lives_at(cover):
    return cover**2 / 1.04 / (20 / 1.16**0.5) / FRONT**2 * np.exp(SPREAD * SCORES)


def test_options_are_compared_draw_by_draw():
    thick = {"member": {"cover": {"mean": "70 mm"}}, "costs": {"construction": 150}}
    case = lognormal_case({"costs": {}, "variants": {"thick": thick, "same": {}}})
    base, other, same = (variant.cost for variant in coverlife.assess(case).variants.values())
    thin, dear = repairs(lives_at(50)), 150 + repairs(lives_at(70))
    assert [base.mean, other.mean, base.std] == pytest.approx(
        [thin.mean(), dear.mean(), thin.std()], rel=1e-3
    )
    assert other.chance_cheapest == pytest.approx(np.mean(dear < thin), abs=0.003)
    assert (
        base.chance_cheapest
        == same.chance_cheapest
        == pytest.approx((1 - other.chance_cheapest) / 2)
    )
    assert (base.rank, other.rank, same.rank) == (
        (1, 3, 1) if thin.mean() < dear.mean() else (2, 1, 2)
    )
    assert base.present_cash_flow.sum() == pytest.approx(base.mean)


@pytest.mark.parametrize("price", [1.5, 20])
def test_the_cheapest_cover_that_meets_the_target(price):
    case = lognormal_case({"costs.cover": price})
    found, least = (coverlife.design(case, least_cost=on).variants["base"] for on in (True, False))
    best = optimize.minimize_scalar(
        lambda c: price * c + repairs(lives_at(c)).mean(), bounds=(least.cover_mm, 300)
    )
    assert found.cover_mm == pytest.approx(best.x, abs=2)
    assert found.least_cost.cost == pytest.approx(best.fun, rel=1e-3)
    assert found.least_cost.required_cover_mm == least.cover_mm <= found.cover_mm


@pytest.mark.study
def test_the_parking_deck_ranks_its_options_in_the_report(tmp_path):
    run("example", "parking-deck", "--out", case := tmp_path / "deck.toml")
    done = run(
        "assess",
        case,
        "--set",
        "analysis.samples=512",
        "--method",
        "sampling",
        "--report",
        tmp_path / "r.html",
        "--json",
    )
    costs = {name: variant["cost"] for name, variant in done.json["variants"].items()}
    order = sorted(costs, key=lambda name: costs[name]["mean"])
    assert [costs[name]["rank"] for name in order] == [1, 2, 3, 4, 5]
    table = (tmp_path / "r.html").read_text("utf-8").split("Mean cost")[1]
    assert sorted(order, key=table.index) == order


def repaired(changes):
    repair = {"age": "1 yr", "removed": "20 mm", "overlay": "20 mm", "diffusivity": "20 mm2/yr"}
    given = {"ingress.model": "numerical", "ingress.repair": repair, "member.age": "5 yr"}
    return fixed_case((50 / FRONT) ** 2 / 20, given | changes)


def life_if_repaired(age):
    def share_at(t):
        left = exact.from_profile(lambda y: (y > 20) * exact.step(y, 20 * age), 50, 20 * t)
        return exact.step(50, 20 * t) + left

    unrepaired = (50 / FRONT) ** 2 / 20
    if age > unrepaired:
        return unrepaired
    # The chloride at the bar goes on rising for a while, dips, and rises again.
    passed = next(t for t in np.arange(1.0, 99) if share_at(t) > 0.25)
    return age + exact.time_when(share_at, 0.25, passed)


def test_the_latest_and_the_best_year_of_a_repair(tmp_path):
    costs = {"planned_repair": 30, "discount_rate": "5 %", "inflation": 0, "period": "100 yr"}
    case = repaired({"limits.initiation.life": "56 yr", "costs": costs, "analysis.samples": 128})
    result = coverlife.repair_year(case)
    found, lives = result.variants["base"], {age: life_if_repaired(age) for age in range(5, 56)}
    good = [age for age, life in lives.items() if life >= 56]
    assert 5 < min(good) < max(good) == found.latest_age_yr

    def cost(age):
        return 30 / 1.05 ** (age - 5) + sum(
            40 / 1.05**t for t in np.arange(lives[age] - 5, 100, 10)
        )

    assert cost(found.best_age_yr) == pytest.approx(min(map(cost, good)), rel=0.002)
    result.write_report(tmp_path / "r.html")
    assert f"at an age of {max(good)}" in (tmp_path / "r.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("life", "met", "needed"), [("30 yr", True, False), ("95 yr", False, True)]
)
def test_a_repair_that_is_not_needed_or_not_enough(life, met, needed):
    found = coverlife.repair_year(
        repaired({"limits.initiation.life": life, "analysis.samples": 128})
    )
    base = found.variants["base"]
    assert (base.meets_targets, base.needed, base.latest_age_yr) == (met, needed, None)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"costs.repair_at": "cracking"}, "not a limit of this case"),
        ({"costs.discount_rate": 3}, "cannot be above 0.5"),
        ({"costs.repair": dist("normal", "400 EUR", 0.1)}, "plain number"),
        ({"costs": {}, "analysis.horizon": "60 yr"}, "costs.period"),
    ],
)
def test_bad_input_gets_its_cause(changes, message):
    with pytest.raises(InputError, match=message):
        lognormal_case(changes)


def test_what_a_question_lacks_is_named():
    with pytest.raises(InputError, match=r"costs\.cover: missing"):
        coverlife.design(lognormal_case(), least_cost=True)
    with pytest.raises(InputError, match=r"ingress\.repair: missing"):
        coverlife.repair_year(lognormal_case())
    with pytest.raises(InputError, match=r"costs\.planned_repair: missing"):
        repaired({"costs": {}, "ingress.repair.age": "9 yr"})
    short = {"costs": {"planned_repair": 9, "period": "20 yr"}, "limits.initiation.life": "56 yr"}
    with pytest.raises(InputError, match="would seem free"):
        coverlife.repair_year(repaired(short))


def doubts_of(changes):
    case = lognormal_case({"analysis.samples": 256, **changes})
    return {text.about for text in warnings_of(case) if isinstance(text, Doubt)}


@pytest.mark.parametrize(("period", "is_free"), [(20, True), (21, False)])
def test_work_that_helps_the_target_but_falls_after_the_period_is_doubted(period, is_free):
    """It is done at 0, 10, 20 and 30 years, and the target life is 30."""
    coating = {"type": "coating", "age": "0 yr", "life": "10 yr", "renewals": 3}
    coating |= {"efficiency": 0.5, "price": 30}
    found = doubts_of({"interventions.coat": coating, "costs.period": f"{period} yr"})
    assert ("costs.period" in found) == is_free


def test_the_building_of_a_member_that_stands_is_not_charged_quietly():
    assert "costs.construction" not in doubts_of({"costs.construction": 100})
    assert "costs.construction" in doubts_of({"costs.construction": 100, "member.age": "20 yr"})


def test_another_exposure_is_not_the_cheapest_option():
    variants = {"dear": {"costs": {"construction": 200}}}
    variants["mild"] = {"ingress": {"surface_chloride": "1.1 kg/m3"}}
    result = coverlife.assess(lognormal_case({"costs.construction": 100, "variants": variants}))
    assert result.variants["mild"].cost.rank == 1
    assert "same targets and exposure is that of base" in " ".join(repr(result).split())
