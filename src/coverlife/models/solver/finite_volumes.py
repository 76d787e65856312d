"""Chloride ingress by finite volumes: the grid, and the questions that the solver answers."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from coverlife.arrays import Array, Indices, flattened, floats, part_of
from coverlife.models.ingress.clock import Clock, Weather
from coverlife.models.solver._time_steps import Steps, time_steps
from coverlife.models.solver.column import Column
from coverlife.threads import map_chunks

CELLS = 48  # between each two of the faces, the interfaces, the bar and the far end
ROUGH = 0.25  # a refinement that takes a sixteenth of the work
_NUMBERS_IN_A_BLOCK = 2**18
# Of the level that is sought: what is far short of it, and how wrong a rough answer may then be.
_FAR_SHORT, _LEEWAY = 0.85, 0.05
_WORTH_SCREENING, _PROBES = 2048, 64


@dataclass(frozen=True)
class Grid:
    """A node lies on each face and interface, and on the bar. All move smoothly with the inputs."""

    depth: Array
    volumes: Array
    conductances: Array
    materials: Indices
    surface_nodes: Indices
    bar: Indices
    kept: Array


def _exposures(
    column: Column, times: Array, part: Callable[[Clock, Array], Array] = Clock.exposure
) -> list[Array]:
    """Of the layers, the concrete and the overlay, in the order in which a grid numbers them."""
    clocks: list[Clock] = [*(layer.clock for layer in column.layers), column.clock]
    found = [part(clock, times) for clock in clocks]
    if column.repair:
        found.append(part(column.repair.overlay.clock, np.maximum(times - column.repair.age, 0)))
    return found


def grid_of(column: Column, samples: int, reach: float, cells: int) -> Grid:
    """`reach` is the time for which a thick member must still look infinitely thick."""
    cover, repair = column.cover, column.repair
    spreads = np.sqrt(np.broadcast_arrays(*_exposures(column, floats([reach])))) + 1e-6
    ends = np.cumsum(np.broadcast_arrays(0.0, *(layer.thickness for layer in column.layers)), 0)
    mended = [repair.removed - repair.overlay.thickness, repair.removed] if repair else []
    points = floats([np.broadcast_to(p, samples) for p in (*ends, *mended, cover)])
    far = np.broadcast_to(3 * cover + 6 * spreads.max(axis=0), samples)
    far = far if column.sealed is None else np.minimum(far, column.sealed)
    points = np.minimum(points, far)
    rank = np.argsort(np.argsort(points, axis=0, kind="stable"), axis=0)

    # Behind the bar the cells widen, from a size that suits the densest material.
    scale = (
        0.2 * (points[-1] - points.min(axis=0) + 0.1) * spreads.min(axis=0) / spreads.max(axis=0)
    )
    behind = np.vstack([np.sort(points, axis=0), far]) - points[-1]
    warped = np.minimum(behind, 0) + scale * np.log1p(np.maximum(behind, 0) / scale)
    within = np.arange(cells)[:, None] / cells
    nodes = warped[:-1, None] + within * np.diff(warped, axis=0)[:, None]
    nodes = np.vstack([nodes.reshape(-1, samples), warped[-1]])
    depth = points[-1] + np.minimum(nodes, 0) + scale * np.expm1(np.maximum(nodes, 0) / scale)

    size = np.maximum(np.diff(depth, axis=0), 1e-12)
    outer, middle, inner = (
        np.maximum(column.sealed - depth[:-1] - part * size, 1e-12)
        if column.is_round and column.sealed is not None
        else 1.0
        for part in (0.25, 0.5, 0.75)
    )

    def gathered(cell_weights: Array) -> Array:
        halves = size * cell_weights / 2
        return floats(
            np.pad(halves * outer, ((0, 1), (0, 0))) + np.pad(halves * inner, ((1, 0), (0, 0)))
        )

    segments = np.arange(len(points))[:, None]
    before = (segments >= rank[1 : len(ends), None]).sum(axis=0)
    replaced = segments < rank[-2] if repair else np.zeros(before.shape, dtype=bool)
    volumes = gathered(floats(1.0))
    return Grid(
        depth=depth,
        volumes=volumes,
        conductances=middle / size,
        materials=np.array([before, np.where(replaced, len(ends), before)]),
        surface_nodes=cells * rank[[0, -3 if repair else 0]],
        bar=cells * rank[-1],
        kept=gathered(floats(~np.repeat(replaced, cells, axis=0))) / volumes if repair else volumes,
    )


def solve(
    column: Column,
    grid: Grid,
    steps: Steps,
    enough: Array,
    first: Array | None = None,
    sealed: Array | None = None,
) -> tuple[Array, Array]:
    """The chloride above the initial: at the bar after each step, and at each node at last.

    `first` is that at the start, if not the column's own. `sealed` marks steps with a closed face.
    """
    from coverlife.models.solver import _kernel

    samples, times = len(grid.bar), steps.times[:, None]

    def full(values: Array | float, *leading: int) -> Array:
        return np.array(np.broadcast_to(values, (*leading, samples)), dtype=np.float64, order="C")

    def gains_of(part: Callable[[Clock, Array], Array]) -> Array:
        exposures = _exposures(column, times, part)
        gains = np.zeros((len(exposures), len(times), samples))
        for gain, exposure in zip(gains, exposures, strict=True):
            added = np.diff(exposure, axis=0, prepend=0.0)
            gain[1:] = np.maximum(added[1:] - steps.carry[1:, None] * added[:-1], 0.0)
        return gains

    isotherm, background = column.isotherm, column.background
    binding, constants = _kernel.NO_BINDING, [floats(1.0)] * 3
    if isotherm:
        binding = _kernel.LANGMUIR if isotherm.exponent is None else _kernel.FREUNDLICH
        exponent = floats(1.0) if isotherm.exponent is None else isotherm.exponent
        constants = [isotherm.bound, isotherm.reference, exponent]
    # Without binding the background can be taken off first, which keeps the digits of a far front.
    shift = 0 * background if isotherm else background
    start = column.initial_at(grid.depth) if first is None else first + background
    profile = full(start - shift, len(grid.depth))
    at_bar = np.empty((len(times), samples))
    _kernel.march(
        full(grid.volumes, len(profile)),
        full(grid.conductances, len(profile) - 1),
        np.ascontiguousarray(grid.materials),
        np.ascontiguousarray(grid.surface_nodes),
        gains_of(Clock.ageing_exposure if isotherm else Clock.exposure),
        gains_of(Clock.steady_exposure) if isotherm else np.zeros((0, 0, 0)),
        steps.carry,
        full(column.surface_at(times) - shift, len(times)),
        np.zeros((0, 0)) if sealed is None else full(sealed, len(times)),
        steps.repair,
        full(grid.kept, len(profile)),
        full(column.as_total(column.repair.chloride) - shift if column.repair else 0.0),
        binding,
        floats([full(constant) for constant in constants]),
        np.ascontiguousarray(grid.bar),
        full(enough + background - shift),
        profile,
        at_bar,
    )
    if steps.repair == 1:  # what is removed at once never counts
        at_bar[0] = at_bar[1]
    return at_bar - (background - shift), profile - (background - shift)


@dataclass(frozen=True)
class Solver:
    """Answers hold up to the time `reach`. Chloride is the total, above the initial chloride."""

    column: Column
    reach: float
    refinement: float = 1

    def _steps(self, until: float, *, exactly: bool = False) -> Steps:
        column = self.column
        return time_steps(
            column.clock.weather or Weather(),
            column.history.at if column.history else (),
            column.repair.age if column.repair else None,
            until,
            self.refinement,
            exactly=exactly,
        )

    def _in_blocks(
        self, steps: Steps, extra: Array, work: Callable[[Column, Grid, Array], Array]
    ) -> tuple[Array, tuple[int, ...]]:
        flat, shape = flattened((self.column, floats(extra)))
        samples = math.prod(shape)
        width = max(_NUMBERS_IN_A_BLOCK // len(steps.times) // 32, 1) * 32

        def block(index: int) -> Array:
            column, own = part_of(flat, slice(index * width, (index + 1) * width))
            count = min(width, samples - index * width)
            with np.errstate(all="ignore"):
                return work(
                    column, grid_of(column, count, self.reach, round(CELLS * self.refinement)), own
                )

        blocks = list(map_chunks(block, -(-samples // width)))
        return np.concatenate(blocks or [np.empty(0)], axis=-1), shape

    def _times_and_peaks(self, level: Array, age: float) -> Array:
        """When the level is reached; and the most by that age, for those still short of it."""
        steps = self._steps(self.reach)
        by_then = int(np.searchsorted(steps.times, age)) + 1

        def work(column: Column, grid: Grid, own: Array) -> Array:
            series = solve(column, grid, steps, own)[0]
            return floats([steps.first_time(series, own), series[:by_then].max(axis=0)])

        found, shape = self._in_blocks(steps, level, work)
        return found.reshape(2, *shape)

    def time_to(self, added: Array, last_age: float = math.inf) -> Array:
        """When the bar first holds that much; infinite if not within reach.

        In a large sample, a rough solution tells which draws are still far short of it at
        `last_age`. Those keep their rough time, which is later still.
        """
        (column, level), shape = flattened((self.column, floats(added)))
        if math.prod(shape) < _WORTH_SCREENING or last_age >= self.reach:
            return floats(self._times_and_peaks(added, last_age)[0])

        def solved(rows: Indices, refinement: float = 1) -> Array:
            own = Solver(part_of(column, rows), self.reach, self.refinement * refinement)
            return own._times_and_peaks(level[rows], last_age)

        level = np.broadcast_to(level, math.prod(shape))
        times, peaks = solved(np.arange(len(level)), ROUGH)
        short = np.flatnonzero(peaks < _FAR_SHORT * level)
        # The nearest of them are solved in full too, to see that the rough solution can be trusted.
        probes = short[np.argsort(peaks[short] / level[short])[-_PROBES:]]
        if len(probes) and (solved(probes)[1] > peaks[probes] + _LEEWAY * level[probes]).any():
            short = short[:0]
        if len(near := np.setdiff1d(np.arange(len(level)), short, assume_unique=True)):
            near = near[np.argsort(times[near])]  # neighbours are solved until the last is done
            times[near] = solved(near)[0]
        return floats(times.reshape(shape))

    def peak(self, time: Array) -> Array:
        """The most that the bar has held by then."""
        time = np.minimum(time, self.reach)
        steps, never = self._steps(float(time.max(initial=1e-3))), floats(np.inf)
        peaks, shape = self._in_blocks(
            steps,
            time,
            lambda column, grid, own: steps.peak_by(solve(column, grid, steps, never)[0], own),
        )
        return peaks.reshape(shape)

    def profile(self, depths: Array, time: float) -> Array:
        """At each of a list of depths (the first axis), for each sample."""
        steps = self._steps(time, exactly=True)

        def work(column: Column, grid: Grid, _: Array) -> Array:
            pairs = zip(grid.depth.T, solve(column, grid, steps, floats(np.inf))[1].T, strict=True)
            return floats([np.interp(depths, *pair) for pair in pairs]).T

        found, shape = self._in_blocks(steps, floats(0.0), work)
        return found.reshape(len(depths), *shape)
