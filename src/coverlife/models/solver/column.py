"""What the solver is given: a column of concrete from the face inward, for each sample."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coverlife.arrays import Array, floats
from coverlife.models.ingress.build_up import BuildUp
from coverlife.models.ingress.clock import Clock
from coverlife.numerics import solve_falling


class Curve(NamedTuple):
    """Straight lines through points, level beyond them."""

    at: tuple[float, ...]
    values: tuple[float, ...]

    def __call__(self, where: Array) -> Array:
        return floats(np.interp(where, self.at, self.values))

    def agrees(self, other: "Curve", until: float) -> bool:
        """Whether the two are the same from 0 up to that place."""
        knots = np.unique(np.minimum([0.0, *self.at, *other.at, until], until))
        inner = (knots[:-1] + np.diff(knots) * floats([[0.25], [0.75]])).ravel()
        return bool(np.allclose(self(inner), other(inner)))


@dataclass(frozen=True)
class Isotherm:
    """Bound chloride is `bound` times f / (f + reference), or times (f / reference)^exponent."""

    bound: Array
    reference: Array
    exponent: Array | None = None

    def total(self, free: Array) -> Array:
        if self.exponent is None:
            return free + self.bound * free / (free + self.reference)
        return floats(free + self.bound * (free / self.reference) ** self.exponent)

    def free(self, total: Array) -> Array:
        def bound_short(free: Array, total: Array, *constants: Array) -> Array:
            return total - Isotherm(*constants).total(free)

        constants = [c for c in (self.bound, self.reference, self.exponent) if c is not None]
        return solve_falling(bound_short, 0.0, total, total, *constants)


@dataclass(frozen=True)
class Layer:
    thickness: Array
    clock: Clock


@dataclass(frozen=True)
class Repair:
    """The overlay's clock starts at `age`."""

    age: float
    removed: Array
    overlay: Layer
    chloride: Array


@dataclass(frozen=True)
class Column:
    """Depths count from the original face. Nothing passes `sealed`, the centre if `is_round`.

    `history` multiplies `surface`, and `profile` times `profile_scale` adds to `initial`. With
    `given_free`, all the chloride contents are free ones; the solver's results are totals.
    """

    cover: Array
    surface: Array
    initial: Array
    clock: Clock
    layers: tuple[Layer, ...] = ()
    sealed: Array | None = None
    is_round: bool = False
    build_up: BuildUp | None = None
    history: Curve | None = None
    profile: Curve | None = None
    profile_scale: Array | float = 1.0
    isotherm: Isotherm | None = None
    given_free: bool = False
    repair: Repair | None = None

    @property
    def background(self) -> Array:
        return self.as_total(self.initial)

    def as_total(self, given: Array) -> Array:
        return self.isotherm.total(given) if self.isotherm and self.given_free else given

    def initial_at(self, depth: Array) -> Array:
        measured = self.profile(depth) * self.profile_scale if self.profile else 0 * depth
        return self.as_total(self.initial + measured)

    def surface_at(self, time: Array) -> Array:
        """Just before each time. A new surface builds up anew."""
        time = time * (1 - 1e-13)
        level, start = self.surface * (self.history(time) if self.history else 1.0), self.initial
        if self.build_up:
            if self.repair:
                repaired = time > self.repair.age
                start = np.where(repaired, self.repair.chloride, start)
                time = time - repaired * self.repair.age
            level = start + (level - start) * self.build_up.share(time)
        return self.as_total(floats(level))
