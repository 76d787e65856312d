"""Limit states. Each offers its event time, for sampling, and a margin, for FORM."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from coverlife.arrays import Array, Mask, Number, floats
from coverlife.life.chain.draw import INTERVENTIONS, Draw, Layout
from coverlife.life.chain.onset import CAUSES, age_after, has_two_causes, initiation_time, onset_of
from coverlife.life.chain.target import Target
from coverlife.life.chain.worked_steps import Step, Working, step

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
    is_at_a_point: ClassVar[bool] = True

    def parts(self, x: Draw) -> Iterator[LimitState]:
        yield from (_Without(self, cause) for cause in CAUSES) if has_two_causes(x) else [self]

    def second_step(self, x: Draw, start: float) -> tuple[LimitState, float] | None:
        """The state and life to design for if corrosion starts at that age, and that matters."""
        return None

    def uncorrelated(self) -> tuple[str, ...]:
        """Inputs that stand for a whole process, and so cannot be correlated."""
        return ()

    def explanation(self) -> str:
        """What a reader must know about how the limit is meant."""
        return ""


@dataclass(frozen=True)
class _Without(LimitState):
    """A limit by one cause of corrosion alone. Each cause has a design point of its own."""

    limit: Limit
    cause: str

    def time(self, x: Draw) -> Array:
        return self.limit.time(x.without(self.cause))

    def margin(self, x: Draw, time: Number) -> Array:
        return self.limit.margin(x.without(self.cause), time)

    def working(self, x: Draw, time: float) -> None:
        return None

    @property
    def guided(self) -> bool:  # type: ignore[override]
        return self.limit.guided

    def guide(self, x: Draw, time: Number) -> Array | None:
        return self.limit.guide(x.without(self.cause), time)


def limits_of(layout: Layout) -> dict[str, Limit]:
    return {key.split(".")[1]: t for key, t in layout.tables.items() if isinstance(t, Limit)}


def time_is_dear(x: Draw) -> bool:
    """Whether one look at the chloride would spare a search for the time of initiation."""
    return not (x.knows(initiation_time) or x.has(INTERVENTIONS)) and onset_of(x).is_costly


def started_by(x: Draw, time: Number) -> Array:
    margin = onset_of(x).margin(x, np.maximum(time, 1e-9))
    return np.where(np.isnan(margin) | np.isnan(time), np.nan, (margin <= 0) & (time >= 0))


class AfterInitiation(Limit):
    """A limit that is reached some time after corrosion starts."""

    @abstractmethod
    def propagation_time(self, x: Draw) -> Array: ...

    @abstractmethod
    def propagation_steps(self, x: Draw) -> list[Step]: ...

    def time(self, x: Draw) -> Array:
        return age_after(x, self.propagation_time(x))

    def reached(self, x: Draw, time: float) -> Array | Mask:
        if time_is_dear(x):
            return started_by(x, time - self.propagation_time(x))
        return super().reached(x, time)

    def margin(self, x: Draw, time: Number) -> Array:
        # Initiation may never come. Long after `time` it no longer decides the sign, so there the
        # ingress margin stands in for it, which is finite and shows a search the way.
        far = FAR_TIME * time
        beyond = np.maximum(onset_of(x).margin(x, far), 0.0) / FAR_DEPTH
        start = np.minimum(x.once(initiation_time), far) + far * beyond
        return time_margin(start + self.propagation_time(x), time)

    def working(self, x: Draw, time: float) -> Working:
        first, second = onset_of(x).initiation_steps(x), self.propagation_steps(x)
        parts = {"ti": first[-1].value, "tp": second[-1].value}
        total = step("Time to the limit", "T = {ti} + {tp}", self.time(x), "yr", **parts)
        return Working((*first, *second, total), ("t", time), ("T", total.value), "yr")

    def second_step(self, x: Draw, start: float) -> tuple[LimitState, float] | None:
        return SecondStep(self), self.life - start


def time_margin(event: Array, time: Number) -> Array:
    """Like the logarithm of their ratio, but finite for an event at time 0."""
    return floats(np.log((event + 0.1 * time) / (1.1 * time)))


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
