"""How the chloride at the surface builds up, and what that brings to a depth."""

from dataclasses import dataclass

import numpy as np

from coverlife.arrays import Array, Number, floats
from coverlife.models.ingress.clock import FOR_EVER, Clock, Weather, spell_offsets
from coverlife.models.ingress.shapes import Shape
from coverlife.numerics import gauss_rule
from coverlife.threads import map_chunks

_BLOCK = 2048  # draws that a thread takes at a time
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


@dataclass(frozen=True)
class BuildUp:
    """A linear rise over `time`, but for a barrier."""

    time: Array
    barrier: Barrier | None = None

    def share(self, time: Number) -> Array:
        bare = self.barrier.let_through(time) if self.barrier else time
        return floats(np.clip(bare / np.maximum(self.time, 1e-100), 0.0, 1.0))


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
        if self.build_up is None:
            return self.shape.step(self.depth, self.clock.exposure(time), self.sealed)
        return self._summed(self.build_up, time, None)

    def time_for(self, share: Array) -> Array:
        if self.build_up is None:
            return self.clock.time_for(self.shape.exposure_for(self.depth, share, self.sealed))
        thick = Shape(self.shape.faces).exposure_for(self.depth, share, self.sealed)
        return self._summed(self.build_up, share, np.nan_to_num(thick, posinf=np.inf))

    def _summed(self, rise: BuildUp, given: Number, thick: Array | None) -> Array:
        """Times, if `thick` gives the exposure that a thick member needs after a sudden rise."""
        from coverlife.models.ingress import _sum_of_steps as kernel

        clock, barrier = self.clock, rise.barrier or Barrier(floats(0.0), floats(1.0), 0)
        ageing = FOR_EVER if clock.exponent is None else clock.ageing
        weather, renewals = clock.weather or Weather(), max(barrier.applications - 1, 0)
        v, weights = floats(gauss_rule(min(_NODES + _NODES_A_RENEWAL * renewals, _MOST_NODES))).T
        setting = kernel.Setting(
            self.shape.faces == 2,
            self.shape.finite,
            barrier.applications,
            # Nodes crowd at both ends: ageing is steep at the first, the response at the last.
            v * v * (3 - 2 * v),
            6 * v * (1 - v) * weights,
            ageing.apparent,
            max(ageing.start, 1e-9),
            float(ageing.end),
            *spell_offsets(ageing, weather),
            *(weather.swings() if weather.yearly else (np.empty(0), np.empty(0))),
        )
        columns = (
            *(self.depth, self.sealed, clock.rate, clock.exponent, clock.steady, rise.time),
            *(barrier.efficiency, barrier.life, given, thick),
        )
        table = np.stack(
            np.broadcast_arrays(*(floats(0.0 if c is None else c) for c in columns)), -1
        )
        rows, found = table.reshape(-1, len(columns)), np.empty(table.shape[:-1])

        def block(index: int) -> None:
            own, room = slice(index * _BLOCK, (index + 1) * _BLOCK), np.empty(len(v) + 1)
            kernel.solve(setting, rows[own], thick is not None, room, found.reshape(-1)[own])

        list(map_chunks(block, -(-len(rows) // _BLOCK)))
        return found
