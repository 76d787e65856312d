"""The least yearly budget that clears the backlog, and keeps it clear to the last year."""

from typing import NamedTuple

import numpy as np

from coverlife.arrays import Array, Indices, floats
from coverlife.stock.programme.by_highs import FEW_MEMBERS, evenest_budget
from coverlife.stock.programme.problem import Problem, first_fit

_NEAR, _ROUNDING = 1.002, 1 + 1e-9


class _Deadlines:
    """Each member needs a repair by its deadline, which lasts until the last year has passed."""

    def __init__(self, problem: Problem, within: int) -> None:
        self.problem, self.deadline = problem, np.maximum(problem.due, within - 1)
        self.years = range(int(self.deadline.max()) + 1)
        self.cheapest, self._orders = np.full(len(problem.due), np.inf), list[Indices]()
        is_plain = problem.has_one_lasting_repair
        by_cost = np.argsort(-problem.cost.max(axis=0), kind="stable")
        for year in self.years:
            price = self.price_in(year, by_cost)
            order = by_cost[is_open := np.isfinite(price)]
            if not is_plain:  # first those that would pay most in an earlier year
                loss = self.cheapest[order] / price[is_open]
                order = order[np.argsort(-loss, kind="stable")]
            self._orders.append(order)
            self.cheapest[by_cost] = np.minimum(self.cheapest[by_cost], price)

    def price_in(self, year: int, members: Indices) -> Array:
        """Of the cheapest repair that then serves; infinite if none does."""
        own = self.problem.of(members)
        serves = (year <= own.last_year) & (year + own.life >= own.years)
        serves &= year <= self.deadline[members]
        return floats(np.where(serves, own.cost, np.inf).min(axis=0))

    def busiest_year(self, budget: float) -> float | None:
        """Its spending, if all fit when the years are filled from the last one back."""
        is_left, most = np.ones(len(self.deadline), bool), 0.0
        for year in reversed(self.years):
            able = self._orders[year][is_left[self._orders[year]]]
            taken = first_fit(price := self.price_in(year, able), budget)
            is_left[able[taken]], most = False, max(most, float(price[taken].sum()))
        return None if is_left.any() else most


class Clearing(NamedTuple):
    """`least` is None if nothing falls due, or if no repair lasts long enough.

    `dearest` is what the one member needs that needs most, of those that a repair keeps clear.
    """

    least: float | None
    dearest: float


def clearing(problem: Problem, within: int) -> Clearing:
    if not (is_due := problem.due < problem.years).any():
        return Clearing(None, 0.0)
    own = _Deadlines(problem.of(is_due), within)
    can_be_kept = np.isfinite(own.cheapest)
    dearest = float(own.cheapest[can_be_kept].max(initial=0))
    return Clearing(_least_budget(own, dearest) if can_be_kept.all() else None, dearest)


def _least_budget(own: _Deadlines, dearest: float) -> float:
    due_by = np.cumsum(np.bincount(own.deadline.astype(np.intp), own.cheapest))
    bound = low = max(float((due_by / np.arange(1, len(due_by) + 1)).max()), dearest)
    trial, step = low * _ROUNDING, dearest
    while (high := own.busiest_year(trial)) is None:
        low, trial, step = trial, trial + step, 2 * step
    while high > _NEAR * low:
        found = own.busiest_year(trial := (low + high) / 2)
        low, high = (trial, high) if found is None else (low, found)
    if high > _NEAR * bound and (count := len(own.deadline)) <= FEW_MEMBERS:
        prices = floats([own.price_in(year, np.arange(count)) for year in own.years])
        return min(high, evenest_budget(prices))
    return high
