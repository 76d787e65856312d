"""A repair makes good what had failed, so Pf can fall. Each period between two is counted apart."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from coverlife.analysis.methods.event_counts import Tally
from coverlife.arrays import Array, Number
from coverlife.life.chain.chain import Chain, Event
from coverlife.life.chain.course import course_of
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.limit import LimitState
from coverlife.life.chain.searched_limits import Marching


@dataclass(frozen=True, eq=False)
class _InPeriod(LimitState):
    limit: LimitState
    period: int

    def time(self, x: Draw) -> Array:
        x.once(course_of)  # once for all periods
        return self.limit.time(x.in_period(self.period))

    def margin(self, x: Draw, time: Number) -> Array:
        return self.limit.margin(x.in_period(self.period), time)

    def working(self, x: Draw, time: float) -> None:
        return None


def periods_of(chain: Chain, event: Event) -> list[tuple[float, Event]]:
    """Each with its start. No repair gives steel back, so a capacity has only one."""
    if not chain.repair_ages or isinstance(event.state, Marching):
        return [(0.0, event)]
    starts = {start: period for period, start in enumerate([0.0, *chain.repair_ages])}
    return [
        (start, replace(event, state=_InPeriod(event.state, at))) for start, at in starts.items()
    ]


def hardest_moments(chain: Chain, event: Event) -> Iterator[Event]:
    """The target must hold at its life, and just before each repair from today until then."""
    periods = periods_of(chain, event)
    for (start, own), end in zip(periods, [*(s for s, _ in periods[1:]), np.inf], strict=True):
        if start <= event.life and end > min(chain.layout.now, event.life):
            yield replace(own, life=min(event.life, float(np.nextafter(end, 0))))


class Spliced:
    """Stands in for a `Tally`. Times are sought from the period of today on."""

    def __init__(self, tallies: Mapping[float, Tally], now: float, life: float) -> None:
        self._starts, self._tallies = list(tallies), list(tallies.values())
        self._first, at_life = self._periods_at([now, life])
        self._at_life, self.never = self._tallies[at_life], self._tallies[-1].never
        periods = self._periods_at(self._at_life.grid)
        self.failures = np.array([self._tallies[p].failures[at] for at, p in enumerate(periods)])

    def _periods_at(self, ages: Sequence[float] | Array) -> list[int]:
        return [int(at) - 1 for at in np.searchsorted(self._starts, ages, side="right")]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._at_life, name)

    def event_time(self, rank: int) -> float | None:
        starts, ends = self._starts, [*self._starts[1:], np.inf]
        times = [tally.event_time(rank) for tally in self._tallies]
        reached = {
            at: max(time, starts[at])
            for at, time in enumerate(times)
            if time is not None and time < ends[at]
        }
        if (at := min((at for at in reached if at >= self._first), default=None)) is None:
            return None
        # A repair that did not restore the target leaves the life's end where it was.
        while reached[at] == starts[at] and at - 1 in reached:
            at -= 1
        return reached[at]
