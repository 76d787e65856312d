"""Limits whose event time has no closed form, and is searched for on their margin."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coverlife.arrays import Array, Indices, Mask, Number, floats
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.limit import AFTER_HORIZON, Limit, LimitState
from coverlife.life.chain.onset import initiation_time, onset_of
from coverlife.life.chain.worked_steps import Working
from coverlife.numerics import falling_root

FOR_EVER = 1e9  # yr


class Bracket(NamedTuple):
    """Two times between which a margin falls to 0, and its values at them."""

    low: Array
    high: Array
    at_low: Array
    at_high: Array


class Marching(Limit):
    """It can be reached before corrosion starts, and comes nearer from then on."""

    guided = True

    @abstractmethod
    def start(self, x: Draw) -> Array:
        """When the deterioration starts."""

    def bracket(self, x: Draw, at_horizon: Array) -> Bracket:
        """For a row of draws that all fail by the horizon. The margin bends at the start."""
        horizon = x.layout.horizon
        bend = np.broadcast_to(np.minimum(self.start(x), horizon), at_horizon.shape)
        at_bend = np.broadcast_to(self.margin(x, bend), bend.shape)
        before, at_low = at_bend <= 0, at_bend.copy()
        if len(rows := np.flatnonzero(before)):
            at_low[rows] = self.margin(x.select(rows), np.zeros(len(rows)))
        low, high = np.where(before, 0.0, bend), np.where(before, bend, horizon)
        return Bracket(low, high, at_low, np.where(before, at_bend, at_horizon))

    def time(self, x: Draw) -> Array:
        """When the margin, which only falls, reaches 0."""
        at_end = np.broadcast_to(self.margin(x, x.layout.horizon), x.shape).ravel()
        times = np.where(np.isnan(at_end), np.nan, AFTER_HORIZON)
        early, late = np.flatnonzero(at_end <= 0), np.flatnonzero(~(at_end <= 0))
        if len(late):
            never = np.broadcast_to(self.margin(x.select(late), FOR_EVER) > 0, late.shape)
            times[late[never]] = np.inf
        if len(early):
            own = x.select(early)

            def family(rows: Indices) -> Callable[[Array], Array]:
                part = own.select(rows)
                return lambda time: np.broadcast_to(self.margin(part, time), time.shape)

            low, high, at_low, at_high = self.bracket(own, at_end[early])
            times[early] = falling_root(family, low, high, 1e-7, (at_low, at_high))
        return times.reshape(x.shape)

    def reached(self, x: Draw, time: float) -> Array | Mask:
        margin = self.margin(x, time)
        return np.where(np.isnan(margin), np.nan, margin <= 0)

    def guide(self, x: Draw, time: Number) -> Array | None:
        # Until corrosion starts, the margin gives a search no hint that it could.
        return onset_of(x).margin(x, 0.3 * time) if self.follows_initiation(x) else None

    def second_step(self, x: Draw, start: float) -> tuple[LimitState, float] | None:
        return (StartedAt(self, start), self.life) if self.follows_initiation(x) else None

    def follows_initiation(self, x: Draw) -> bool:
        return True


@dataclass(frozen=True)
class StartedAt(LimitState):
    """Yang's second step: the same limit, with corrosion starting for certain at one age."""

    limit: Marching
    age: float

    def _started(self, x: Draw) -> Draw:
        return x.assuming(initiation_time, floats(self.age))

    def time(self, x: Draw) -> Array:
        return self.limit.time(self._started(x))

    def reached(self, x: Draw, time: float) -> Array | Mask:
        return self.limit.reached(self._started(x), time)

    def margin(self, x: Draw, time: Number) -> Array:
        return self.limit.margin(self._started(x), time)

    def working(self, x: Draw, time: float) -> Working | None:
        return self.limit.working(self._started(x), time)

    def identity(self) -> object:
        return self.age
