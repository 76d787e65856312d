"""When a bar corrodes, once interventions can delay, pause and end it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import numpy as np

from coverlife.arrays import Array, Indices, Number, floats, map_arrays, part_of
from coverlife.life.chain.draw import INTERVENTIONS, Draw, Layout


@dataclass(frozen=True)
class Pace:
    """Between each two `edges`, corrosion runs at that share of its rate; elsewhere in full."""

    edges: tuple[Array, ...] = ()
    rates: tuple[Array, ...] = ()

    @classmethod
    def under(cls, protections: Sequence[tuple[Number, Array, Array]]) -> "Pace":
        """Each has its start, its end and its efficiency. Where they overlap, the best counts."""
        if not protections:
            return cls()
        ends = [floats(edge) for start, end, _ in protections for edge in (start, end)]
        edges = np.sort(np.broadcast_arrays(*ends), axis=0)
        rates = []
        for early, late in pairwise(edges):
            working = (
                share * ((start <= early) & (late <= end)) for start, end, share in protections
            )
            rates.append(1 - np.max(np.broadcast_arrays(*working), axis=0))
        return cls(tuple(edges), tuple(rates))

    def worked(self, age: Number) -> Array:
        """The age, less the years of corrosion that were prevented."""
        pieces = zip(pairwise(self.edges), self.rates, strict=True)
        return floats(age - sum((1 - r) * np.clip(age - a, 0, b - a) for (a, b), r in pieces))

    def age_at(self, worked: Array) -> Array:
        """The inverse; where corrosion stands still, the age at which it goes on."""
        age = worked
        for (early, late), rate in zip(pairwise(self.edges), self.rates, strict=True):
            left = worked - self.worked(early) + 1e-11
            age = age + (1 - rate) * np.clip(left / np.maximum(rate, 1e-200), 0, late - early)
        return floats(age)


@dataclass(frozen=True)
class Period:
    """From one repair to the next. Corrosion runs from `onset`, as if no later repair came.

    `years` of corrosion lie before that, in the same cover. `closed` are those in a cover that was
    replaced at the `start`.
    """

    start: float
    onset: Array
    years: Array
    closed: Array

    def years_by(self, pace: Pace, age: Number) -> Array:
        return floats(self.years + np.maximum(pace.worked(age) - pace.worked(self.onset), 0))

    def age_after(self, pace: Pace, years: Array) -> Array:
        """When the cover has seen that many years of corrosion; 0 if it had before."""
        age = pace.age_at(pace.worked(self.onset) + np.maximum(years - self.years, 0))
        # Protection keeps no chloride out, so it leaves the onset where it is.
        return np.where(years > self.years, age, np.where(years > 0, 0.0, self.onset))


@dataclass(frozen=True)
class Course:
    """`treated` holds, for each repair in turn, 1 where it was made."""

    pace: Pace
    periods: tuple[Period, ...]
    treated: tuple[Array, ...]

    @property
    def size(self) -> int:
        return self.periods[0].onset.size

    def __getitem__(self, rows: Indices | slice) -> "Course":
        return part_of(self, rows)

    @classmethod
    def joined(cls, parts: Sequence["Course"]) -> "Course":
        def arrays_of(part: Course) -> list[Array]:
            found: list[Array] = []
            map_arrays(part, lambda own: found.append(np.broadcast_to(own, part.size)) or own)  # type: ignore[func-returns-value]
            return found

        whole = map(np.concatenate, zip(*map(arrays_of, parts), strict=True))
        return map_arrays(parts[0], lambda _: next(whole))

    def period_at(self, age: float) -> Period:
        return next(own for own in reversed(self.periods) if own.start <= age)

    def years_corroding(self, age: Number) -> Array:
        """In the cover that is there at that age."""
        first, *later = self.periods
        found = first.years_by(self.pace, age)
        for own in later:
            found = np.where(floats(age) >= own.start, own.years_by(self.pace, age), found)
        return found

    def earlier_years(self, age: Number) -> list[Array]:
        """In each cover that has been replaced by then."""
        return [own.closed * (floats(age) >= own.start) for own in self.periods[1:]]

    def first_age_after(self, years: Array, since: float) -> Array:
        """In the period that holds at the age `since`, or a later one."""
        found, end = floats(np.inf), np.inf
        for own in reversed(self.periods):
            age = np.maximum(own.age_after(self.pace, years), own.start)
            found, end = np.where((age < end) | (end == np.inf), age, found), own.start
            if own.start <= since:
                break
        return found


class Interventions(Protocol):
    @property
    def repair_ages(self) -> list[float]:
        """At which a new period starts, in order."""

    def course(self, x: Draw) -> Course: ...

    def coatings(self, x: Draw) -> list[tuple[float, Array, Array]]:
        """The start, the end and the efficiency of each."""


def repair_ages(layout: Layout) -> list[float]:
    return layout.tables[INTERVENTIONS].repair_ages if INTERVENTIONS in layout.tables else []


def _interventions(x: Draw) -> Interventions:
    found: Interventions = x.table(INTERVENTIONS, x.layout.tables.__getitem__)
    return found


def course_of(x: Draw) -> Course:
    return _interventions(x).course(x)


def coatings_of(x: Draw) -> list[tuple[float, Array, Array]]:
    return _interventions(x).coatings(x) if x.has(INTERVENTIONS) else []
