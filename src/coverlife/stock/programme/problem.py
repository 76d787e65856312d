"""The choice of a year and a repair for each member, as arrays. Years count from this one."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from coverlife.arrays import Array, Indices, Mask, floats

UNPLANNED = -1


@dataclass(frozen=True)
class Schedule:
    """For each member its year, or `UNPLANNED`, and which of the repairs it gets."""

    year: Indices
    choice: Indices


@dataclass(frozen=True)
class Problem:
    """`cost`, `life` and `last_year` have a row for each choice of repair.

    A member is past its target from its `due` year on, but for the `life` of its one repair. Each
    such year counts with its `weight`.
    """

    due: Array
    weight: Array
    cost: Array
    life: Array
    last_year: Array
    years: int
    budget: float

    def of(self, members: Any) -> "Problem":
        names = ("due", "weight", "cost", "life", "last_year")
        return replace(self, **{name: getattr(self, name)[..., members] for name in names})

    @property
    def has_one_lasting_repair(self) -> bool:
        return len(self.cost) == 1 and bool(np.isinf([self.life, self.last_year]).all())

    @property
    def if_nothing_is_done(self) -> Array:
        return floats(self.weight * np.maximum(self.years - self.due, 0))

    def if_done_in(self, year: int) -> Array:
        """The weighted years past the target, by choice; infinite for one that cannot be made."""
        before = np.maximum(year - self.due, 0)
        after = np.maximum(self.years - np.maximum(year + self.life, self.due), 0)
        can_be = (self.cost <= self.budget) & (year <= self.last_year)
        return np.where(can_be, self.weight * (before + after), np.inf)

    def chosen(self, values: Array, plan: Schedule) -> Array:
        return values[plan.choice, np.arange(len(plan.year))]

    def is_past(self, plan: Schedule, year: int) -> Mask:
        """Once that year's work is done."""
        since = year - plan.year
        is_kept = (plan.year != UNPLANNED) & (since >= 0) & (since < self.chosen(self.life, plan))
        return np.asarray((self.due <= year) & ~is_kept)

    def outcomes(self, plan: Schedule) -> Array:
        end = np.maximum(plan.year + self.chosen(self.life, plan), self.due)
        late = np.maximum(plan.year - self.due, 0) + np.maximum(self.years - end, 0)
        return np.where(plan.year == UNPLANNED, self.if_nothing_is_done, self.weight * late)

    def spending(self, plan: Schedule) -> Array:
        done = plan.year != UNPLANNED
        return floats(np.bincount(plan.year[done], self.chosen(self.cost, plan)[done], self.years))


def first_fit(costs: Array, room: float) -> Indices:
    """The positions of those that are taken, if each in its turn is taken where it still fits."""
    taken, left = [np.empty(0, np.intp)], np.flatnonzero(costs <= room)
    while len(left):
        paid = np.cumsum(costs[left])
        count = max(int(np.searchsorted(paid, room, "right")), 1)
        taken.append(left[:count])
        room -= paid[count - 1]
        left = left[count:][costs[left[count:]] <= room]
    return np.concatenate(taken)
