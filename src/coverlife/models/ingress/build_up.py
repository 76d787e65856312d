"""How the chloride at the surface builds up, and what that brings to a depth."""

from dataclasses import dataclass

import numpy as np

from coverlife.arrays import Array, Number, floats
from coverlife.models.ingress.clock import Clock, first_time
from coverlife.models.ingress.shapes import Shape
from coverlife.numerics import gauss_rule

_NODES, _NODES_A_RENEWAL, _MOST_NODES = 24, 6, 96


@dataclass(frozen=True)
class Barrier:
    """It slows the build-up by its efficiency, which falls linearly to 0 over each of its lives."""

    efficiency: Array
    life: Array
    applications: int

    def let_through(self, time: Number) -> Array:
        """The time in which a bare surface would build up as much."""
        whole = np.minimum(np.floor(time / self.life), self.applications - 1)
        last = np.minimum(time / self.life - whole, 1.0)
        return floats(time - self.efficiency * self.life * (whole / 2 + last - last**2 / 2))

    def time_for(self, bare: Number) -> Array:
        e, cycle = self.efficiency, 1 - self.efficiency / 2
        whole = np.minimum(np.floor(bare / self.life / cycle), self.applications - 1)
        left = np.maximum(bare / self.life - whole * cycle, 0.0)
        within = np.minimum(left, cycle)
        last = 2 * within / np.maximum(1 - e + np.sqrt((1 - e) ** 2 + 2 * e * within), 1e-300)
        return floats(self.life * (whole + last + left - within))


@dataclass(frozen=True)
class BuildUp:
    """A linear rise over `time`, but for a barrier."""

    time: Array
    barrier: Barrier | None = None

    def share(self, time: Number) -> Array:
        bare = self.barrier.let_through(time) if self.barrier else time
        return floats(np.clip(bare / np.maximum(self.time, 1e-100), 0.0, 1.0))

    def time_for(self, share: Number) -> Array:
        return self.barrier.time_for(share * self.time) if self.barrier else share * self.time


@dataclass(frozen=True)
class Superposition:
    """A uniform member without binding, whose response is a sum of steps (Duhamel's principle)."""

    shape: Shape
    depth: Array
    sealed: Array
    clock: Clock
    build_up: BuildUp | None

    def share(self, time: Number) -> Array:
        """Of the surface's full rise, at the depth."""
        now = self.clock.exposure(time)
        if self.build_up is None:
            return self.shape.step(self.depth, now, self.sealed)
        renewals = self.build_up.barrier.applications - 1 if self.build_up.barrier else 0
        risen, total = self.build_up.share(time), floats(0.0)
        for v, weight in gauss_rule(min(_NODES + _NODES_A_RENEWAL * renewals, _MOST_NODES)):
            # Nodes crowd at both ends: ageing is steep at the first, the response at the last.
            then = self.clock.exposure(self.build_up.time_for(risen * v * v * (3 - 2 * v)))
            step = self.shape.step(self.depth, np.maximum(now - then, 0.0), self.sealed)
            total = total + 6 * v * (1 - v) * weight * step
        return risen * total

    def time_for(self, share: Array) -> Array:
        sudden = self.shape.exposure_for(self.depth, share, self.sealed)
        if self.build_up is None:
            return self.clock.time_for(sudden)
        # A gradual rise is later than a sudden one, and earlier than a sudden one at its end.
        full = self.build_up.time_for(1.0)
        latest = np.maximum(self.clock.bracket(sudden + self.clock.exposure(full))[1], full)
        return first_time(
            (self, share),
            lambda own, time: _depth_like(own[0].share(time)) - _depth_like(own[1]),
            np.maximum(self.clock.bracket(sudden)[0], self.build_up.time_for(share)),
            latest,
        )


def _depth_like(share: Array) -> Array:
    """It falls about linearly with the logarithm of time, which speeds the search."""
    return floats(np.log(1e-3 - np.log(np.clip(share, 1e-300, 1.0))))
