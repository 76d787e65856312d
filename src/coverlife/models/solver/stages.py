"""A column whose face is sealed, whose cover is replaced, or whose chloride is drawn out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from coverlife.arrays import Array, Indices, floats, part_of
from coverlife.models.ingress.clock import Weather
from coverlife.models.solver._time_steps import Steps, time_steps
from coverlife.models.solver.column import Column, Layer
from coverlife.models.solver.finite_volumes import Grid, grid_of, solve

_MIXED = 1000  # times the diffusivity, within a convection depth
_AT_THE_CUT = 1e-6  # mm
_CELLS, _REFINEMENT = 32, 0.5  # a stage starts from a smooth profile, and so needs fewer of both
# Chloride above the initial, at depths with a column for each of some samples.
Chloride: TypeAlias = Callable[[Array, Indices], Array]


@dataclass(frozen=True)
class Coating:
    """It keeps out that share of the chloride which the bare face would take in."""

    start: float
    end: Array
    efficiency: Array


def solved_for(rows: Indices, depth: Array, added: Array, others: Chloride) -> Chloride:
    """The profiles that were solved for those `rows`, and else the `others`."""
    columns = {row: at for at, row in enumerate(rows.tolist())}

    def at(wanted: Array, asked: Indices) -> Array:
        found, known = np.empty(wanted.shape), np.isin(asked, rows)
        if not known.all():
            found[:, ~known] = others(wanted[:, ~known], asked[~known])
        for place in np.flatnonzero(known).tolist():
            own = columns[int(asked[place])]
            found[:, place] = np.interp(wanted[:, place], depth[:, own], added[:, own])
        return found

    return at


def _without_the_first(layers: Sequence[Layer], depth: Array) -> list[Layer]:
    left = []
    for layer in layers:
        left.append(Layer(np.maximum(layer.thickness - depth, 0), layer.clock))
        depth = np.maximum(depth - layer.thickness, 0)
    return left


def overlaid(column: Column, removed: Array, overlay: Layer, *, renews: bool) -> Column:
    """Depths then count from the new face. With `renews`, the first layer is of that material."""
    layers, added = _without_the_first(column.layers, removed), overlay.thickness - removed
    if renews:
        overlay = Layer(overlay.thickness + layers.pop(0).thickness, overlay.clock)
    return replace(
        column,
        cover=np.maximum(column.cover + added, 1e-3),
        sealed=None if column.sealed is None else np.maximum(column.sealed + added, 2e-3),
        layers=(overlay, *layers),
    )


def under_an_overlay(before: Chloride, removed: Array, thickness: Array) -> Chloride:
    def after(depth: Array, rows: Indices) -> Array:
        cut, new = part_of((removed, thickness), rows)
        old = np.where(new > 0, np.clip((depth - new) / _AT_THE_CUT + 0.5, 0, 1), 1)
        return floats(before(np.maximum(depth - new, 0) + cut, rows) * old)

    return after


def drawn_out(before: Chloride, background: Array, share: Array, to: Array) -> Chloride:
    def after(depth: Array, rows: Indices) -> Array:
        initial, taken, reach = part_of((background, share, to), rows)
        return floats((before(depth, rows) + initial) * (1 - taken * (depth <= reach)) - initial)

    return after


def _steps(column: Column, coatings: Sequence[Coating], start: float, end: float) -> Steps:
    jumps = {
        start,
        *(own.start for own in coatings),
        *(own.end.item() for own in coatings if own.end.size == 1),
    }
    kinks = sorted([*jumps, *jumps, *(column.history.at if column.history else ())])
    whole = time_steps(
        column.clock.weather or Weather(), tuple(kinks), None, end, _REFINEMENT, exactly=True
    )
    first = int(np.searchsorted(whole.times, start))
    carry = np.append(0.0, whole.carry[first + 1 :])
    return Steps(whole.weather, whole.warmth[first:], whole.times[first:], carry, len(whole.times))


def _seals(coatings: Sequence[Coating], steps: Steps) -> list[tuple[Array, Array | None]]:
    """Weights, each with the steps in which the face is sealed. The best coating counts."""
    middle = (steps.times - np.diff(steps.times, prepend=steps.times[0]) / 2)[:, None]
    if not coatings:
        return [(floats(1.0), None)]
    best = np.max(
        np.broadcast_arrays(
            *(c.efficiency * ((c.start < middle) & (middle < c.end)) for c in coatings)
        ),
        axis=0,
    )
    levels = np.sort(np.broadcast_arrays(0.0, *(own.efficiency for own in coatings)), axis=0)
    found: list[tuple[Array, Array | None]] = [(1 - levels[-1], None)]
    found += [(high - low, best >= high) for low, high in pairwise(levels)]
    return [(weight, sealed) for weight, sealed in found if np.any(weight > 0)]


@dataclass(frozen=True)
class Stage:
    """From one age to another, in which only coatings change. All arrays are flat."""

    column: Column
    convection_depth: Array | None
    coatings: tuple[Coating, ...]
    start: float
    end: float
    reach: float

    def _grid(self, samples: int) -> tuple[Column, Grid]:
        column = plain = self.column
        if (depth := self.convection_depth) is not None:
            behind = _without_the_first(column.layers, depth)
            mixed = replace(column.clock, rate=_MIXED * column.clock.rate)
            column, plain = (
                replace(column, layers=(Layer(depth, own), *behind))
                for own in (mixed, column.clock)
            )
        return column, grid_of(plain, samples, self.reach, _CELLS)

    def run(self, first: Chloride, level: Array, rows: Indices) -> tuple[Array, Array, Array]:
        """For those samples: when the bar first holds `level`, and the last profile."""
        steps = _steps(self.column, self.coatings, self.start, self.end)
        own, level = part_of((self, level), rows)
        column, grid = own._grid(len(rows))
        start, at_bar, last = first(grid.depth, rows), floats(0.0), floats(0.0)
        for weight, sealed in _seals(own.coatings, steps):
            series, profile = solve(column, grid, steps, floats(np.inf), start, sealed)
            at_bar, last = at_bar + weight * series, last + weight * profile
        return steps.first_time(at_bar, level), grid.depth, last
