"""A schedule for any number of members, with a bound on how far it can be from the best."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from coverlife.arrays import Array, Indices
from coverlife.stock.programme.by_highs import FEW_MEMBERS, exact_schedule, worth_of_money
from coverlife.stock.programme.problem import UNPLANNED, Problem, Schedule, first_fit

_FEW_CHOICES = 100  # of all members together
_SAME, _CLOSE = 1e-9, 1.005
_PASSES = 3


class Scheduled(NamedTuple):
    """No schedule has fewer weighted years past the target than `bound`."""

    plan: Schedule
    outcome: float
    bound: float
    by_highs: bool


def _if_it_waits(problem: Problem, worth: Array) -> tuple[NDArray[np.float32], float]:
    """For each year and member, the best of the later years with their money counted in; and
    Lagrange's bound.
    """
    later, best = (
        np.empty((problem.years, len(problem.due)), np.float32),
        problem.if_nothing_is_done,
    )
    for year in reversed(range(problem.years)):
        later[year] = best / problem.weight
        best = np.minimum(best, (problem.if_done_in(year) + worth[year] * problem.cost).min(axis=0))
    return later, float(best.sum() - problem.budget * worth.sum())


def _year_by_year(
    problem: Problem, worth: Array, later: NDArray[np.float32], order: Indices
) -> Schedule:
    """Each year's money goes to those that would lose most by waiting, for what they cost.

    Among equals, the `order` decides.
    """
    count = len(problem.due)
    plan = Schedule(np.full(count, UNPLANNED), np.zeros(count, np.intp))
    waiting = order
    for year in range(problem.years):
        own, room = problem.of(waiting), problem.budget
        outcomes, every = own.if_done_in(year), np.arange(len(waiting))
        for choice in np.argsort(outcomes + (worth[year] + _SAME / room) * own.cost, axis=0):
            outcome, cost = outcomes[choice, every], own.cost[choice, every]
            gain = later[year, waiting] * own.weight - outcome
            is_open = (plan.year[waiting] == UNPLANNED) & (outcome < own.if_nothing_is_done)
            wanted = np.flatnonzero(is_open & (gain > -1e-4 * own.weight))
            with np.errstate(divide="ignore"):
                ratio = np.log(np.where(gain > 1e-4 * own.weight, gain, 0)[wanted]) - np.log(
                    cost[wanted] + 1e-30
                )
            wanted = wanted[np.argsort(-ratio.round(3), kind="stable")]
            taken = wanted[first_fit(cost[wanted], room)]
            plan.year[waiting[taken]], plan.choice[waiting[taken]] = year, choice[taken]
            room -= cost[taken].sum()
        if not len(waiting := waiting[plan.year[waiting] == UNPLANNED]):
            break
    return plan


def _cheapened(problem: Problem, plan: Schedule) -> bool:
    """Each takes a cheaper repair that does as well, in the last year that has the money."""
    enough, costs = problem.outcomes(plan) * (1 + _SAME), problem.chosen(problem.cost, plan)
    at_best = problem.weight * np.maximum(problem.years - problem.due - problem.life, 0)
    could = (at_best <= enough) & (problem.cost < costs) & (problem.last_year >= 0)
    able = np.flatnonzero(could.any(axis=0) & (plan.year != UNPLANNED))
    own, room, before = problem.of(able), problem.budget - problem.spending(plan), costs.sum()
    for year in reversed(range(problem.years)):
        prices = np.where(own.if_done_in(year) <= enough[able], own.cost, np.inf)
        price = prices.min(axis=0)
        wanted = np.flatnonzero(price < costs[able])
        wanted = wanted[np.argsort(price[wanted] / costs[able[wanted]], kind="stable")]
        stays = plan.year[able[wanted]] == year
        freed = (costs[able] - price)[wanted[stays]].sum()
        comes = wanted[~stays][first_fit(price[wanted[~stays]], room[year] + freed)]
        taken = able[at := np.concatenate([wanted[stays], comes])]
        np.add.at(room, plan.year[taken], costs[taken])
        room[year] -= price[at].sum()
        plan.year[taken], plan.choice[taken] = year, prices[:, at].argmin(axis=0)
        costs[taken] = price[at]
    return bool(costs.sum() < before)


def _put_off(problem: Problem, plan: Schedule) -> None:
    """Nothing is done before it is due, unless that year lacks the money."""
    costs, room = problem.chosen(problem.cost, plan), problem.budget - problem.spending(plan)
    early = np.flatnonzero((plan.year != UNPLANNED) & (plan.year < problem.due))
    early = early[np.lexsort((-costs[early], -problem.due[early]))]
    last = np.minimum(problem.due, problem.chosen(problem.last_year, plan))
    for year in reversed(range(problem.years)):
        early = early[plan.year[early] < year]
        able = early[last[early] >= year]
        moved = able[first_fit(costs[able], room[year])]
        np.add.at(room, plan.year[moved], costs[moved])
        plan.year[moved] = year


def scheduled(whole: Problem) -> Scheduled:
    count = len(whole.due)
    plan = Schedule(np.full(count, UNPLANNED), np.zeros(count, np.intp))
    can_gain = (whole.if_nothing_is_done > 0) & (whole.cost <= whole.budget).any(axis=0)
    problem, bound, by_highs = whole.of(can_gain), 0.0, False
    if can_gain.any():
        later, bound = _if_it_waits(problem, worth := worth_of_money(problem))
        found = _year_by_year(problem, worth, later, np.argsort(problem.due, kind="stable"))
        bound, outcome = max(bound, 0.0), problem.outcomes(found).sum()
        if outcome > _CLOSE * bound:  # the dearest first fill a year better
            order = np.lexsort((-problem.cost.min(axis=0), problem.due))
            other = _year_by_year(problem, worth, later, order)
            # Only a clear gain is worth making the first due wait.
            if _CLOSE * (by_other := problem.outcomes(other).sum()) < outcome:
                found, outcome = other, by_other
        is_small = len(problem.due) <= FEW_MEMBERS and problem.cost.size <= _FEW_CHOICES
        if is_small and outcome > bound * (1 + _SAME) and (exact := exact_schedule(problem)):
            by_highs, bound = True, max(bound, exact[1])
            found = exact[0] if problem.outcomes(exact[0]).sum() < outcome else found
        _put_off(problem, found)
        for _ in range(_PASSES if len(problem.cost) > 1 else 0):  # each frees money for the next
            if not _cheapened(problem, found):
                break
            _put_off(problem, found)
        plan.year[can_gain], plan.choice[can_gain] = found.year, found.choice
        outcome = float(problem.outcomes(found).sum())
        return Scheduled(plan, outcome, min(bound, outcome), by_highs)
    return Scheduled(plan, 0.0, 0.0, by_highs)


def over(problem: Problem, years: int, budget: float) -> Problem:
    return replace(problem, years=min(problem.years, years), budget=budget)
