"""Schedules against brute force, and against HiGHS on larger problems. All data are synthetic."""

import csv
import itertools
import re
from collections import Counter

import numpy as np
import pytest
from helpers import lognormal_case, run

import coverlife
from coverlife.report import views
from coverlife.stock.programme import least_budget as searching
from coverlife.stock.programme import scheduling
from coverlife.stock.programme.by_highs import exact_schedule
from coverlife.stock.programme.least_budget import clearing
from coverlife.stock.programme.problem import Problem
from coverlife.stock.programme.terms import read_budget
from coverlife.stock.summary import planned_year_of


def problem_of(seed, count, choices, years, spread_over=3):
    rng = np.random.default_rng(seed)
    area, due = (
        rng.integers(1, 10, count),
        rng.integers(0, years - 1, count) * rng.integers(0, 2, count),
    )
    life = np.array([[np.inf], [2]])[:choices] * np.ones(count)
    last = np.array([due + np.inf, np.where(rng.random(count) < 0.5, due, np.inf)])[:choices]
    cost = area * np.array([[3.0], [1.0]])[:choices]
    weight = area * rng.integers(1, 5, count)
    return Problem(1.0 * due, 1.0 * weight, cost, life, last, years, cost[0].sum() // spread_over)


def outcome_of(own, picks):
    """Counted year by year. None if it breaks a rule."""
    spent, total = Counter(), 0
    for at, (year, choice) in enumerate(picks):
        if year >= 0:
            spent[year] += own.cost[choice, at]
            if year > own.last_year[choice, at] or spent[year] > own.budget:
                return None
        kept = range(year, int(min(year + own.life[choice, at], own.years))) if year >= 0 else ()
        total += own.weight[at] * sum(t not in kept for t in range(int(own.due[at]), own.years))
    return total


@pytest.mark.parametrize(("count", "choices"), [(5, 1), (4, 2)])
@pytest.mark.parametrize("seed", range(8))
def test_it_matches_brute_force(seed, count, choices, monkeypatch):
    own = problem_of(seed, count, choices, years=4)
    picks = [(-1, 0), *itertools.product(range(4), range(choices))]
    outcomes = (outcome_of(own, every) for every in itertools.product(picks, repeat=count))
    best = min(outcome for outcome in outcomes if outcome is not None)
    found, too_dear = scheduling.scheduled(own), (own.cost > own.budget).all(axis=0)
    beyond_help = own.if_nothing_is_done[too_dear].sum()
    assert outcome_of(own, zip(found.plan.year, found.plan.choice, strict=True)) == best
    assert (found.outcome, found.bound) == pytest.approx([best - beyond_help] * 2, abs=1e-4)
    monkeypatch.setattr(scheduling, "FEW_MEMBERS", 0)
    fast = scheduling.scheduled(own)
    assert fast.bound - 1e-6 <= best - beyond_help <= fast.outcome
    assert (
        outcome_of(own, zip(fast.plan.year, fast.plan.choice, strict=True))
        == fast.outcome + beyond_help
    )


@pytest.mark.parametrize("choices", [1, 2])
def test_the_fast_method_is_within_its_gap_of_highs(choices):
    own = problem_of(0, 60, choices, years=8, spread_over=7)
    fast, (plan, _) = scheduling.scheduled(own), exact_schedule(own)
    assert not fast.by_highs
    assert fast.bound - 1e-6 <= own.outcomes(plan).sum() <= fast.outcome < 1.1 * fast.bound


def test_the_least_budget_by_hand():
    """Costs of 4, 4 and 4 in two years: one year takes two, though 6 would do if split."""
    ones = np.ones((1, 3))
    own = Problem(np.zeros(3), ones[0], 4 * ones, np.inf * ones, np.inf * ones, 5, 1)
    assert clearing(own, within=2).least == pytest.approx(8, rel=0.003)


TABLE = """id,year_built,area [m2],member.cover.mean [mm],ADT
small,1960,100,40,10
large,1960,300,45,1
middle,1960,200,50,1
huge,1960,900,40,1
later,2025,100,50,1
never,2025,100,190,1
unknown,1960,,40,1
"""


def planned(tmp_path, text=TABLE, changes=None, **options):
    (table := tmp_path / "members.csv").write_text(text)
    case = lognormal_case({"costs.planned_repair": "100 USD/m2", **(changes or {})})
    result = coverlife.portfolio(
        case, table, out := tmp_path / "out.csv", year=2030, **{"budget": 30_000} | options
    )
    with out.open(encoding="utf-8-sig") as file:
        return result, {row["id"]: row for row in csv.DictReader(file)}


def test_each_member_gets_a_year_or_is_named(tmp_path):
    result, rows = planned(tmp_path, columns={"ADT": "weight"})
    years = {name: row["planned_year"] for name, row in rows.items()}
    assert [years[name] for name in ("small", "middle", "large")] == ["2030", "2030", "2031"]
    assert (years["later"], rows["large"]["planned_cost"]) == (rows["later"]["due_year"], "30000")
    assert [years[name] for name in ("huge", "never", "unknown")] == ["", "", ""]
    assert "90,000, more than a year's budget" in rows["huge"]["warning"]
    assert "no area" in rows["unknown"]["warning"]
    own = result.programme
    assert [(x.spending, x.backlog_area_m2) for x in own.years[:2]] == [
        (30_000, 1200),
        (30_000, 900),
    ]
    assert (own.too_dear[0].id, own.least_budget, own.gap) == ("huge", 90_000, 0)
    assert "more than a year's budget: huge" in " ".join(repr(result).split())
    result.write_report(tmp_path / "plan.pdf")


def test_the_lives_are_those_without_a_budget(tmp_path):
    (_, with_one), (result, without) = (planned(tmp_path, budget=own) for own in (1e5, None))
    assert all(
        without[name].items() <= row.items() | {("warning", "")} for name, row in with_one.items()
    )
    assert "without --budget" in " ".join(result.warnings)


def test_a_cheap_treatment_is_chosen_only_where_it_serves(tmp_path):
    choices = {
        "overlay": {"price": "100 USD/m2", "life": "40 yr"},
        "sealer": {"price": "10 USD/m2", "life": "30 yr", "preventive": True},
    }
    _, rows = planned(tmp_path, changes={"costs.choices": choices})
    assert [(rows[n]["planned_repair"], rows[n]["planned_cost"]) for n in ("small", "later")] == [
        ("overlay", "10000"),
        ("sealer", "1000"),
    ]


def test_an_owners_units_and_prices(tmp_path):
    text = (
        "id;year_built;Deck area (sq ft);costs.planned_repair "
        "[USD/ft2]\na;1950;1000,5;20\nb;1950;500;\n"
    )
    _, rows = planned(tmp_path, text)
    assert [float(row["planned_cost"]) for row in rows.values()] == pytest.approx(
        [20_010, 500 * 0.3048**2 * 100], abs=0.011
    )


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("id,year_built\na,1950\n", {}, "needs each member's area"),
        ("id,year_built,Area\na,1950,5\n", {}, "may be the area"),
        ("id,area [m2],member.cover.mean [mm]\na,5,40\n", {}, "needs the members' ages"),
        (TABLE, {"budget": "2 million EUR"}, "costs are in USD"),
        *(
            (TABLE, {"budget": own}, "amount for each year")
            for own in (0, "-5", "1.500", "1,5M", "lots")
        ),
    ],
)
def test_what_a_programme_lacks_is_refused_first(tmp_path, text, options, cause):
    with pytest.raises(coverlife.InputError, match=cause):
        planned(tmp_path, text, **options)


@pytest.mark.parametrize(
    "written", [2.5e6, "2,500,000", "2 500 000 USD", "$2.5M", "2.5 million", "2500k/yr"]
)
def test_a_budget_as_people_write_it(written):
    assert read_budget(written)[0] == 2.5e6


def test_the_order_by_risk_follows_beta_and_rank_stays(tmp_path):
    text = "id,year_built,member.cover.mean [mm]\nold,1930,70\nthin,2005,15\nfine,2020,60\n"
    result, rows = planned(tmp_path, text, budget=None)
    assert [(row["rank"], row["risk_rank"]) for row in rows.values()] == [
        ("1", "2"),
        ("2", "1"),
        ("3", "3"),
    ]
    assert [member.id for member in result.riskiest] == ["thin", "old", "fine"]


INVENTORY = """STATE_CODE_001,STRUCTURE_NUMBER_008,RECORD_TYPE_005A,LOCATION_009,LAT_016,LONG_017,\
YEAR_BUILT_027,DECK_COND_058,YEAR_RECONSTRUCTED_106,DECK_STRUCTURE_TYPE_107,DECK_PROTECTION_108C,DECK_AREA
10,           0012,1,'O'NEIL RD',39460947,075343612,1960,6,0,1,0,250.5
10,A7             ,1,'THE "OLD" MILL',0,0,1950,7,2001,2,1,100
10,0014,1,'CREEK',39460947,075343612,1970,5,,8,0,40
10,0015,1,'DITCH',39460947,075343612,1970,N,,1,N,20
"""


def test_a_bridge_inventory_is_read_as_published(tmp_path):
    result, rows = planned(tmp_path, INVENTORY)
    assert list(rows) == ["0012", "A7", "0014", "0015"]
    assert [row["age_yr"] for row in rows.values()][:2] == ["70", "29"]
    first = rows["0012"]
    assert (first["planned_cost"], first["LOCATION_009"]) == ("25050", "O'NEIL RD")
    # By hand, from 39°46'09.47" N, 75°34'36.12" W.
    assert [float(first[key]) for key in ("latitude", "longitude")] == pytest.approx(
        [39.76930, -75.57670], abs=1e-5
    )
    assert (rows["A7"]["bar_protection"], rows["A7"]["latitude"]) == ("epoxy-coated bars", "")
    assert rows["0014"]["error"] == "no concrete deck: the inventory gives timber"
    assert "culvert" in rows["0015"]["warning"]
    assert (result.without_a_deck, result.first_errors) == (1, ())
    assert "are the template's for every bridge" in " ".join(result.warnings)


def test_epoxy_bars_count_where_the_template_knows_them(tmp_path):
    text = INVENTORY.replace("2001,2,1", "1960,1,1")
    (table := tmp_path / "a.txt").write_text(text)
    (case := tmp_path / "a.toml").write_text(coverlife.load_example("chicago-deck").to_toml())
    done = run("portfolio", case, table, "--out", tmp_path / "a.csv", "--json", "--no-form-check")
    lives = {member["id"]: member["service_life_yr"] for member in done.json["worst"]}
    assert lives["A7"] - lives["0012"] == pytest.approx(
        20 - 6, abs=0.05
    )  # the two propagation times


def test_the_least_budget_does_not_depend_on_the_one_given(tmp_path):
    """By hand: 1,000 m2 in ten years, as 50 + 50, 50 + 40 + 10, 40 + 40 + 20 and 40 + 30 + 30."""
    areas = [50] * 5 + [40] * 10 + [30] * 10 + [20] * 2 + [10]
    text = "id,year_built,area [m2]\n" + "".join(f"m{i},1900,{a}\n" for i, a in enumerate(areas))
    found = [planned(tmp_path, text, budget=own)[0].programme for own in (6000, 1e7)]
    assert [(own.least_budget, own.least_budget_within_yr) for own in found] == [(10_000, 10)] * 2


def test_a_member_without_an_age_is_not_left_out_quietly(tmp_path):
    result, rows = planned(tmp_path, "id,year_built,area [m2]\na,1950,10\nb,,10\n")
    assert "no age" in rows["b"]["warning"]
    assert "the members that are left out" in " ".join(repr(result).split())


@pytest.mark.parametrize("seed", range(6))
def test_with_money_to_spare_each_gets_the_cheapest_repair_that_lasts_the_period(seed):
    """By hand: at its due year, the cheapest whose life reaches year 30."""
    rng = np.random.default_rng(seed)
    area, due = rng.uniform(1, 10, 60), rng.integers(0, 30, 60) * 1.0
    price, life = np.array([[28.0], [70], [2]]), np.array([[20.0], [60], [10]]) * np.ones(60)
    last = np.array([due + np.inf, due + np.inf, due])
    plan = scheduling.scheduled(Problem(due, area, price * area, life, last, 30, 1e6)).plan
    assert plan.year.tolist() == due.tolist()
    assert plan.choice.tolist() == np.select([due >= 20, due >= 10], [2, 0], 1).tolist()


@pytest.mark.parametrize("seed", range(6))
def test_a_cheaper_repair_never_costs_years_or_passes_a_budget(seed, monkeypatch):
    own = problem_of(seed, 80, 2, years=8, spread_over=4)
    found = scheduling.scheduled(own)
    monkeypatch.setattr(scheduling, "_PASSES", 0)
    dearer = scheduling.scheduled(own)
    counted = outcome_of(own, zip(found.plan.year, found.plan.choice, strict=True))
    assert counted == found.outcome <= dearer.outcome
    assert own.spending(found.plan).sum() < own.spending(dearer.plan).sum()


def test_the_report_gives_the_year_of_those_that_fell_due_first(tmp_path):
    result, rows = planned(tmp_path)
    assert {own.id: str(planned_year_of(own) or "") for own in result.worst} == {
        name: row["planned_year"] for name, row in rows.items()
    }
    page = views.page(result)
    assert "Repair in" in page
    assert not re.search(r"Horizon</td>.{0,80}>case<", page, re.DOTALL)


@pytest.mark.parametrize(
    "columns",
    [
        {"Size": "costs.area"},
        {"Size": "area"},
        {"Size": "area [ft2]", "Price": "costs.planned_repair"},
    ],
)
def test_an_owners_area_or_price_needs_its_unit(tmp_path, columns):
    with pytest.raises(coverlife.InputError, match=r"needs its unit.*--column"):
        planned(tmp_path, "id,year_built,Size,Price\na,1950,100,30\n", columns=columns)


def test_units_may_stand_in_the_cells(tmp_path):
    text, roles = "id,year_built,Size,Price\na,1950,100 ft2,30 USD/ft2\n", {"Size": "area"}
    _, rows = planned(tmp_path, text, columns=roles | {"Price": "costs.planned_repair"})
    assert float(rows["a"]["planned_cost"]) == pytest.approx(3000, abs=0.011)


@pytest.mark.parametrize(("area", "in_doubt"), [("m2", False), ("ft2", True)])
def test_a_plain_price_is_metric_and_in_doubt_beside_feet(tmp_path, area, in_doubt):
    text = f"id,year_built,area [{area}],costs.planned_repair\na,1950,100,30\n"
    result, rows = planned(tmp_path, text)
    cost = 3000 * 0.3048**2 if in_doubt else 3000
    assert float(rows["a"]["planned_cost"]) == pytest.approx(cost, abs=0.011)
    assert views.view_of(result).verdict[0].in_doubt == in_doubt


def test_a_missing_weight_is_the_median_and_a_price_of_0_is_missing(tmp_path):
    text = "id,year_built,area [m2],weight,costs.planned_repair [USD/m2]\n"
    text += "low,1950,300,1,\nnone,1950,300,,\nhigh,1950,300,9,\nfree,1950,300,5,0\n"
    result, rows = planned(tmp_path, text)
    assert [row["planned_year"] for row in rows.values()] == ["2032", "2031", "2030", ""]
    assert "median" in rows["none"]["warning"]
    assert "no price" in rows["free"]["warning"]
    assert "the weights" in views.view_of(result).verdict[0].text


REBUILT = "id,Year built,Yr Rebuilt\na,1950,2015\nb,1950,\nc,1950,0\nd,1950,1940\ne,1950,20155\n"


def test_a_year_of_rebuilding_counts_only_if_it_is_named(tmp_path):
    result, rows = planned(tmp_path, REBUILT, budget=None)
    assert {row["age_yr"] for row in rows.values()} == {"80"}
    assert "the rebuilt members" in views.view_of(result).verdict[0].text
    for role, ages in (("unused", ["80"] * 3), ("rebuilt", ["15", "80", "80"])):
        result, rows = planned(tmp_path, REBUILT, budget=None, columns={"Yr Rebuilt": role})
        assert [row["age_yr"] for row in rows.values()][:3] == ages
        assert not views.view_of(result).verdict[0].in_doubt
    assert "before the member was built" in rows["d"]["error"]
    assert "is not a year" in rows["e"]["error"]
    with pytest.raises(coverlife.InputError, match="needs a column of the year built"):
        planned(tmp_path, REBUILT, columns={"Yr Rebuilt": "rebuilt", "Year built": "unused"})


def test_a_stock_on_published_presets_is_in_doubt(tmp_path):
    (table := tmp_path / "a.csv").write_text("id,year_built\na,1990\n")
    case = coverlife.load_example("bergen-quay")
    result = coverlife.portfolio(case, table, tmp_path / "out.csv", form_check=False)
    assert "the presets" in views.view_of(result).verdict[0].text


@pytest.mark.parametrize("seed", range(8))
def test_the_least_budget_with_a_choice_matches_brute_force(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    area, due, ones = rng.integers(1, 10, 4), rng.integers(0, 4, 4) * 1.0, np.ones(4)
    life, last = np.array([[9], [3], [4]]) * ones, np.array([due + np.inf, due + np.inf, due])
    own = Problem(due, ones, np.array([[5.0], [2], [1]]) * area, life, last, 5, 1)

    def picks(at):
        for year, choice in itertools.product(range(5), range(3)):
            kept = range(year, year + int(life[choice, at]))
            if year <= last[choice, at] and all(t in kept for t in range(max(int(due[at]), 2), 5)):
                yield year, own.cost[choice, at]

    plans = itertools.product(*map(picks, range(4)))
    best = min(np.bincount(*zip(*plan, strict=True)).max() for plan in plans)
    assert clearing(own, within=3).least == pytest.approx(best, rel=0.003)
    monkeypatch.setattr(searching, "FEW_MEMBERS", 0)
    assert best <= clearing(own, within=3).least <= best + own.cost.max()


def test_a_backlog_of_repairs_that_ran_out_is_not_laid_to_the_budget(tmp_path):
    choices = {"patch": {"price": "10 USD/m2", "life": "7 yr"}}
    text = "id,year_built,area [m2]\na,1950,10\nb,1950,10\n"
    result, _ = planned(tmp_path, text, {"costs.choices": choices})
    assert (result.programme.run_out, result.programme.least_budget) == (2, None)
    assert "For 2 of those the cause is a repair that has run out" in " ".join(repr(result).split())


def test_a_row_that_cannot_be_solved_puts_the_programme_in_doubt(tmp_path):
    result, _ = planned(tmp_path, "id,year_built,area [m2]\na,1950,10\nb,195,10\n")
    assert "the members that are left out" in views.view_of(result).verdict[0].text


def test_a_plain_area_is_in_doubt_beside_a_price_for_feet(tmp_path):
    text = "id,year_built,costs.area\na,1950,100\n"
    for price, in_doubt in (("30 USD/ft2", True), ("30 USD/m2", False)):
        result, _ = planned(tmp_path, text, {"costs.planned_repair": price})
        assert "taken as in square metres" in " ".join(result.warnings)
        assert views.view_of(result).verdict[0].in_doubt == in_doubt


@pytest.mark.parametrize(("life", "differs"), [(25, True), (40, False)])
def test_a_least_budget_that_takes_another_programme_says_so(tmp_path, life, differs):
    """By hand: overlays of 25 years reach year 30 only from year 5 on, but are made at once."""
    choices = {"overlay": {"price": "100 USD/m2", "life": f"{life} yr"}}
    text = "id,year_built,area [m2]\na,1950,10\nb,1950,10\n"
    result, _ = planned(tmp_path, text, {"costs.choices": choices}, budget=1000)
    assert result.programme.least_budget == 1000
    assert ("takes another programme" in " ".join(repr(result).split())) == differs


def test_the_least_budget_is_explained_beside_the_larger_budgets_too(tmp_path):
    """By hand: only the overlay lasts, and costs 1,000. The budget of 600 buys only a patch."""
    choices = {
        "overlay": {"price": "100 USD/m2", "life": "25 yr"},
        "patch": {"price": "10 USD/m2", "life": "5 yr"},
    }
    text = "id,year_built,area [m2]\na,1950,10\n"
    result, _ = planned(tmp_path, text, {"costs.choices": choices}, budget=600)
    said = " ".join(repr(result).split())
    assert result.programme.least_budget == result.programme.dearest_cost == 1000
    assert "cost of the most costly member" in said
    assert "takes another programme" in said
    assert "costs.planned_repair has no effect" in " ".join(result.warnings)
