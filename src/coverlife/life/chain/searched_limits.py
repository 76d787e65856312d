"""Limits whose event time has no closed form, and is searched for on their margin."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from coverlife.arrays import Array, Indices, Mask, Number, floats
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.limit import AFTER_HORIZON, Limit, LimitState
from coverlife.life.chain.onset import initiation_time, onset_of
from coverlife.life.chain.worked_steps import Working
from coverlife.numerics import falling_root

FOR_EVER = 1e9  # yr


def first_time(state: LimitState, x: Draw, kink: Array) -> Array:
    """When the margin, which only falls, reaches 0. It bends at the time `kink`."""
    horizon = x.layout.horizon
    at_end = state.margin(x, horizon)
    times = np.broadcast_to(np.where(np.isnan(at_end), np.nan, AFTER_HORIZON), x.shape).flatten()
    failed = np.broadcast_to(at_end <= 0, x.shape).ravel()
    early, late = np.flatnonzero(failed), np.flatnonzero(~failed)
    if len(late):
        times[late[np.broadcast_to(state.margin(x.select(late), FOR_EVER) > 0, late.shape)]] = (
            np.inf
        )
    if len(early):
        own = x.select(early)
        bend = np.minimum(np.broadcast_to(kink, x.shape).ravel()[early], horizon)
        before = state.margin(own, bend) <= 0

        def family(rows: Indices) -> Callable[[Array], Array]:
            part = own.select(rows)
            return lambda time: np.broadcast_to(state.margin(part, time), time.shape)

        times[early] = falling_root(
            family, np.where(before, 0.0, bend), np.where(before, bend, horizon), 1e-7
        )
    return times.reshape(x.shape)


class Marching(Limit):
    """It can be reached before corrosion starts, and comes nearer from then on."""

    guided = True

    @abstractmethod
    def start(self, x: Draw) -> Array:
        """When the deterioration starts."""

    def time(self, x: Draw) -> Array:
        return first_time(self, x, self.start(x))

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
