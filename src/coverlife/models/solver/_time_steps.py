"""The solver's time steps, and what lies between them.

Steps are even in warmth, the time weighted by temperature, so that seasons need not be resolved.
They grow with the time since the surface last changed abruptly.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from coverlife.arrays import Array, Indices, floats
from coverlife.models.ingress.clock import Weather
from coverlife.numerics import solve_falling

_GROWTH = 0.025
_FIRST_STEP, _STEP_AFTER_A_JUMP = 1e-5, 1e-3  # yr
_STEEPEST = 2.2  # a longer step, over the one before, would make the formula unstable


def _offsets(length: float, head_start: float, first: float, refinement: float) -> Array:
    """Until `length` is passed."""
    found = [0.0]
    while found[-1] < length:
        since = found[-1] + head_start
        growth = min(_GROWTH * (1 + (0.3 / max(since, first)) ** 0.3), 0.25)
        found.append(found[-1] + max(growth * since, first))
    finer = np.arange(1, math.ceil((len(found) - 1) * refinement) + 1) / refinement
    return floats(np.interp(finer, np.arange(len(found)), found))


@dataclass(frozen=True)
class Steps:
    """Step 0 is the start. A repair is a step of no length. See the kernel for `carry`."""

    weather: Weather
    warmth: Array
    times: Array
    carry: Array
    repair: int

    def _cubic(self, series: Array, step: Indices) -> tuple[Array, Array, Array, Array]:
        """Start, rise and the two end slopes over the rise, of each sample's curve in a step."""
        c = np.take_along_axis(series, np.maximum(step - np.arange(4)[:, None], 0), axis=0)
        index = np.maximum(step - np.arange(3)[:, None], 0)
        length = np.maximum(np.diff(self.warmth, prepend=0.0)[index], 1e-100)
        secant, smooth = (c[:-1] - c[1:]) / length, self.carry[index[:2]] > 0
        bend = smooth * (secant[:2] - secant[1:]) * length[:2] / (length[:2] + length[1:])
        end, start = secant[:2] + bend
        # Slopes within these bounds keep the curve monotonic between its ends.
        slopes = np.nan_to_num([np.where(smooth[0], start, secant[0]), end] / secant[0], nan=1.0)
        return c[1], c[0] - c[1], *np.clip(slopes, 0, 3)

    def peak_by(self, series: Array, time: Array) -> Array:
        """The highest value so far, for each sample (columns) at its own time."""
        warmth = np.broadcast_to(self.weather.warmth(time), series.shape[1:])
        step = np.clip(np.searchsorted(self.warmth, warmth, side="right"), 1, len(series) - 1)
        start, rise, *slopes = self._cubic(series, step)
        part = (warmth - self.warmth[step - 1]) / (self.warmth[step] - self.warmth[step - 1])
        earlier = np.where(np.arange(len(series))[:, None] < step, series, -np.inf).max(axis=0)
        return floats(np.maximum(earlier, start + rise * _hermite(np.fmin(part, 1.0), *slopes)))

    def first_time(self, series: Array, level: Array) -> Array:
        """When each sample first reaches its level; infinite if not within the steps."""
        reached = series >= level
        step = reached.argmax(axis=0)
        start, rise, *slopes = self._cubic(series, step)
        wanted = np.where(step > 0, (level - start) / rise, 0.0)
        part = solve_falling(lambda s, w, a, b: w - _hermite(s, a, b), 0.0, 1.0, wanted, *slopes)
        before = self.warmth[np.maximum(step - 1, 0)]
        times = self.weather.time_at(before + part * (self.warmth[step] - before))
        return np.where(np.isnan(series[-1]), np.nan, np.where(reached.any(axis=0), times, np.inf))


def _hermite(s: Array, start_slope: Array, end_slope: Array) -> Array:
    return s * s * (3 - 2 * s) + s * (1 - s) * (start_slope * (1 - s) - end_slope * s)


@lru_cache(maxsize=64)
def time_steps(
    weather: Weather,
    kinks: tuple[float, ...],
    repair_age: float | None,
    until: float,
    refinement: float,
    *,
    exactly: bool = False,
) -> Steps:
    """A time that stands twice among the `kinks` is a jump. Unless the steps must end `exactly`,
    they do not depend on how far they go.
    """
    jumps = {0.0, repair_age, *(a for a, b in pairwise(kinks) if a == b)}
    knots = sorted({0.0, *kinks, repair_age or 0.0})
    if exactly:
        knots = [*(knot for knot in knots if knot < until), until]
    edges = weather.warmth(floats(knots))
    lengths = np.append(np.diff(edges), np.inf)
    warmth, times, anew, repair = [0.0], [0.0], [0, 1], -1
    for index, (knot, edge, length) in enumerate(zip(knots, edges, lengths, strict=True)):
        if knot == repair_age and knot <= until:
            repair = len(warmth)
            warmth.append(edge)
            times.append(knot)
        if knot > until or (exactly and knot == until):
            break
        if knot in jumps:
            anew += [len(warmth) - (knot == repair_age), len(warmth)]
        head_start = 0.0 if knot in jumps else min(edge, 5 * lengths[index - 1], 5 * length)
        reach = length if length < np.inf else float(weather.warmth(until)) - edge + 1e-9
        first = min(_STEP_AFTER_A_JUMP if knot else _FIRST_STEP, length / 4)
        offsets = _offsets(reach, head_start, first, refinement)
        offsets *= length / offsets[-1] if length < np.inf else 1.0
        warmth += (edge + offsets).tolist()
        times += weather.time_at(edge + offsets).tolist()
        if length < np.inf:
            warmth[-1], times[-1] = edges[index + 1], knots[index + 1]
    sizes = np.diff(warmth, prepend=0.0)
    ratio = sizes / np.maximum(np.roll(sizes, 1), 1e-100)
    ratio[anew] = 0.0
    carry = np.where(ratio < _STEEPEST, ratio**2 / (1 + 2 * ratio), 0.0)
    count = min(int(np.searchsorted(times, until, side="right")) + 1, len(times))
    repair = repair if repair > 0 else len(times)
    return Steps(weather, floats(warmth[:count]), floats(times[:count]), carry[:count], repair)
