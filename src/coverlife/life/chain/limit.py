"""Limit states. Each offers its event time, for sampling, and a margin, for FORM."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from coverlife.arrays import Array, Mask, Number, floats
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.target import Target
from coverlife.life.chain.worked_steps import Step, Working, scalar, step
from coverlife.life.corrosion.rates import corrosion_of
from coverlife.life.cracking.cover_cracking import cracking_of
from coverlife.life.ingress.initiation import ingress_of, initiation_time

AFTER_HORIZON = 1e12  # the event time of a draw that fails some time past the horizon
FAR_TIME = 3.0  # times the age in question
FAR_DEPTH = 20.0  # mm


class LimitState(ABC):
    guided: ClassVar[bool] = False
    margin_scale: ClassVar[float] = 1.0  # its usual size, by which margins can be compared

    @abstractmethod
    def time(self, x: Draw) -> Array:
        """When the limit is first reached [yr]; infinite if never."""

    @abstractmethod
    def margin(self, x: Draw, time: Number) -> Array:
        """Well scaled, and at or below 0 exactly when the limit has been reached by then."""

    @abstractmethod
    def working(self, x: Draw, time: float) -> Working | None:
        """The check at one point, written out; None if no set of factors can stand for it."""

    def reached(self, x: Draw, time: float) -> Array | Mask:
        """1 where the limit has been reached by then, 0 where not, and NaN where unknown."""
        times = self.time(x)
        return np.where(np.isnan(times), np.nan, times <= time)

    def guide(self, x: Draw, time: Number) -> Array | None:
        """Another margin, whose design point is a good second start for a search."""
        return None

    def parts(self, x: Draw) -> Iterator["LimitState"]:
        """The single limits that it is made of."""
        yield self

    def identity(self) -> object:
        """What tells this state from another of its class with the same tables."""
        return None


class Limit(Target, LimitState):
    title: ClassVar[str]
    event: ClassVar[str]  # completes "the chance that ..."

    def second_step(self, x: Draw, start: float) -> tuple[LimitState, float] | None:
        """The state and life to design for if corrosion starts at that age, and that matters."""
        return None

    def uncorrelated(self) -> tuple[str, ...]:
        """Inputs that stand for a whole process, and so cannot be correlated."""
        return ()

    def explanation(self) -> str:
        """What a reader must know about how the limit is meant."""
        return ""


def _time_is_dear(x: Draw) -> bool:
    """Whether one look at the chloride would spare a search for the time of initiation."""
    return not x.knows(initiation_time) and ingress_of(x).is_costly


def _started_by(x: Draw, time: Number) -> Array:
    margin = ingress_of(x).margin(x, np.maximum(time, 1e-9))
    return np.where(np.isnan(margin) | np.isnan(time), np.nan, (margin <= 0) & (time >= 0))


class Initiation(Limit):
    """Chloride at the bar reaches the threshold. Needs `[ingress]`."""

    title = "Corrosion initiation"
    event = "corrosion has started"
    margin_scale = FAR_DEPTH

    def time(self, x: Draw) -> Array:
        return x.once(initiation_time)

    def margin(self, x: Draw, time: Number) -> Array:
        return ingress_of(x).margin(x, time)

    def reached(self, x: Draw, time: float) -> Array | Mask:
        return _started_by(x, time) if _time_is_dear(x) else super().reached(x, time)

    def working(self, x: Draw, time: float) -> Working:
        steps = ingress_of(x).concentration_steps(x, time)
        threshold = ("Cth", scalar(ingress_of(x).critical(x)))
        return Working(tuple(steps), ("C", steps[-1].value), threshold, steps[-1].unit)


class AfterInitiation(Limit):
    """A limit that is reached some time after corrosion starts."""

    @abstractmethod
    def propagation_time(self, x: Draw) -> Array: ...

    @abstractmethod
    def propagation_steps(self, x: Draw) -> list[Step]: ...

    def time(self, x: Draw) -> Array:
        return x.once(initiation_time) + self.propagation_time(x)

    def reached(self, x: Draw, time: float) -> Array | Mask:
        if _time_is_dear(x):
            return _started_by(x, time - self.propagation_time(x))
        return super().reached(x, time)

    def margin(self, x: Draw, time: Number) -> Array:
        # Initiation may never come. Long after `time` it no longer decides the sign, so there the
        # ingress margin stands in for it, which is finite and shows a search the way.
        far = FAR_TIME * time
        beyond = np.maximum(ingress_of(x).margin(x, far), 0.0) / FAR_DEPTH
        start = np.minimum(x.once(initiation_time), far) + far * beyond
        return time_margin(start + self.propagation_time(x), time)

    def working(self, x: Draw, time: float) -> Working:
        first, second = ingress_of(x).initiation_steps(x), self.propagation_steps(x)
        parts = {"ti": first[-1].value, "tp": second[-1].value}
        total = step("Time to the limit", "T = {ti} + {tp}", self.time(x), "yr", **parts)
        return Working((*first, *second, total), ("t", time), ("T", total.value), "yr")

    def second_step(self, x: Draw, start: float) -> tuple[LimitState, float] | None:
        return SecondStep(self), self.life - start


def time_margin(event: Array, time: Number) -> Array:
    """Like the logarithm of their ratio, but finite for an event at time 0."""
    return floats(np.log((event + 0.1 * time) / (1.1 * time)))


class CoverCracking(AfterInitiation):
    """Rust first cracks the cover. Needs `[ingress]`, `[corrosion]` and `[cracking]`."""

    title = "Cover cracking"
    event = "the cover has cracked"

    def propagation_time(self, x: Draw) -> Array:
        return corrosion_of(x).time_to(x, cracking_of(x).penetration(x))

    def propagation_steps(self, x: Draw) -> list[Step]:
        steps = cracking_of(x).penetration_steps(x)
        return [*steps, *corrosion_of(x).time_steps(x, steps[-1])]


class FirstRepair(AfterInitiation):
    """A fixed time has passed since initiation. Needs `[ingress]` and `steel.propagation_time`."""

    title = "First repair"
    event = "the first repair is due"

    def propagation_time(self, x: Draw) -> Array:
        return x["steel.propagation_time"]

    def margin(self, x: Draw, time: Number) -> Array:
        if x.assumed is not None:
            return super().margin(x, time)
        left = time - self.propagation_time(x)
        margin = ingress_of(x).margin(x, np.maximum(left, 1e-9)) / FAR_DEPTH
        return np.where(left >= 0, margin, np.maximum(margin, 0.0) - left)

    def propagation_steps(self, x: Draw) -> list[Step]:
        time = self.propagation_time(x)
        return [step("Time of corrosion", "tp = {tp}", time, "yr", tp=time)]

    def second_step(self, x: Draw, start: float) -> tuple[LimitState, float] | None:
        return None  # the cover has no say in it


@dataclass(frozen=True)
class SecondStep(LimitState):
    """Yang's second step: a limit on its own, with time counted from a certain initiation."""

    limit: AfterInitiation

    def time(self, x: Draw) -> Array:
        return self.limit.propagation_time(x)

    def margin(self, x: Draw, time: Number) -> Array:
        return time_margin(self.time(x), time)

    def working(self, x: Draw, time: float) -> Working:
        steps = self.limit.propagation_steps(x)
        return Working(tuple(steps), ("t - ti", time), ("tp", steps[-1].value), "yr")
