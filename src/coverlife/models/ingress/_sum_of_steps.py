"""The compiled sum of steps: a uniform member's response to a surface that builds up.

A draw is one row of numbers. The clock, the barrier and the shape are those of `clock.py`,
`build_up.py` and `shapes.py`, written for one number at a time; a test holds them together.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from coverlife.arrays import Array
from coverlife.compiling import inlined, uncounted

DEPTH, SEALED, RATE, EXPONENT, STEADY, RISE, EFFICIENCY, LIFE, GIVEN, THICK = range(10)
_BY_EXPOSURE, _BY_TIME, _CLOCK = range(3)  # what a search is for
_NEGLIGIBLE = 37.0  # an image whose squared argument is this much larger adds under 1e-16
_CELLS_TO_ONE, _TABLE_ENDS = 64, 6


def _taylor_series() -> Array:
    """Of erfc about the middle of each cell, by Hermite's recurrence; within 1e-12 of erfc."""
    x = (np.arange(_TABLE_ENDS * _CELLS_TO_ONE) + 0.5) / _CELLS_TO_ONE
    terms = [special.erfc(x), -2 / np.sqrt(np.pi) * np.exp(-x * x)]
    for n in range(6):
        terms.append(-2 * (x * (n + 1) * terms[-1] + n * terms[-2]) / ((n + 1) * (n + 2)))
    return np.ascontiguousarray(np.transpose(terms))


_SERIES = _taylor_series()


@inlined
def _erfc(x: float) -> float:
    """Several times as fast as the C library's."""
    if not 0 <= x < _TABLE_ENDS:
        return 0.0 if x > 27 else math.erfc(x)
    cell = int(x * _CELLS_TO_ONE)
    c, h = _SERIES[cell], x - (cell + 0.5) / _CELLS_TO_ONE
    square = h * h
    late = c[4] + c[5] * h + (c[6] + c[7] * h) * square
    return float(c[0] + c[1] * h + (c[2] + c[3] * h + late * square) * square)


class Setting(NamedTuple):
    """What all draws share. After the quadrature's places and weights, all is the clock's."""

    corner: bool
    finite: bool
    applications: int
    places: Array
    weights: Array
    apparent: bool
    start: float
    end: float
    spell_times: Array
    factors: Array
    offsets: Array
    season_times: Array
    swings: Array


@inlined
def _aged(s: Setting, time: float, rest: float, first: float, last: float) -> float:
    """`first` and `last` are the powers of the ages at which ageing starts and ends."""
    if s.apparent:
        return time * last if time >= s.end else math.exp(rest * math.log(max(time, 1e-300)))
    knee = max(s.end - s.start, 0.0)
    power = rest * math.log(1 + min(time, knee) / s.start)
    falling = first * (math.exp(power) - 1 if power > 0.01 else math.expm1(power))
    return falling + last * max(time - knee, 0.0)


@inlined
def _spell(times: Array, time: float) -> int:
    low, size = int(min(12 * time, len(times) - 1)), len(times)  # spells are mostly months
    if times[low] <= time and (low == size - 1 or time < times[low + 1]):
        return low
    low = 0
    while size > 1:
        half = size // 2
        low += half * int(times[low + half] <= time)
        size -= half
    return low


@uncounted
def _exposures(s: Setting, row: Array, times: Array, out: Array) -> None:
    rest = max(1 - row[EXPONENT], 1e-9)
    first, last = s.start**rest / rest, s.end ** (rest - 1)
    place = row[EXPONENT] * (len(s.offsets) - 1)
    below = max(min(int(place), len(s.offsets) - 2), 0)
    for i in range(len(times)):
        time = times[i]
        spell = _spell(s.spell_times, time)
        low, high = s.offsets[below, spell], s.offsets[below + 1, spell]
        aged = (
            s.factors[spell] * _aged(s, time, rest, first, last)
            + low
            + (place - below) * (high - low)
        )
        if len(s.swings) and spell == len(s.factors) - 1:
            pace = _aged(s, time + 0.5, rest, first, last) - _aged(s, time - 0.5, rest, first, last)
            month = _spell(s.season_times, time % 1.0)
            start, end = s.season_times[month], s.season_times[month + 1]
            rise = (s.swings[month + 1] - s.swings[month]) * (time % 1.0 - start) / (end - start)
            aged += pace * (s.swings[month] + rise)
        out[i] = row[RATE] * max(aged, 0.0) + row[STEADY] * time


@inlined
def _let_through(s: Setting, row: Array, time: float) -> float:
    if not s.applications:
        return time
    whole = min(np.floor(time / row[LIFE]), s.applications - 1)
    last = min(time / row[LIFE] - whole, 1.0)
    return float(time - row[EFFICIENCY] * row[LIFE] * (whole / 2 + last - last**2 / 2))


@inlined
def _time_to_rise(s: Setting, row: Array, share: float) -> float:
    bare, e, cycle = share * row[RISE], row[EFFICIENCY], 1 - row[EFFICIENCY] / 2
    if not s.applications:
        return float(bare)
    whole = min(np.floor(bare / row[LIFE] / cycle), s.applications - 1)
    left = max(bare / row[LIFE] - whole * cycle, 0.0)
    within = min(left, cycle)
    last = 2 * within / max(1 - e + math.sqrt((1 - e) ** 2 + 2 * e * within), 1e-300)
    return float(row[LIFE] * (whole + last + left - within))


@inlined
def _step(s: Setting, depth: float, exposure: float, sealed: float) -> float:
    scale = 1 / max(2 * math.sqrt(exposure), 1e-100)
    near = depth * scale
    if not (s.finite and sealed * (sealed - depth) < 30 * exposure):
        one = _erfc(near)
    elif exposure < 0.3 * sealed**2:
        depth = min(depth, 2 * sealed - depth)
        near = depth * scale
        one = _erfc(near)
        for image in range(1, 6):  # in turn from behind the far face and before the near one
            far = (image + 1) * sealed - depth if image % 2 else image * sealed + depth
            if (far * scale) ** 2 - near * near > _NEGLIGIBLE:
                break
            one += _erfc(far * scale) * (1 - (image & 2))
    else:
        one = 1.0
        for k in range(3):
            wave = math.pi * (k + 0.5)
            one -= (
                2
                / wave
                * math.sin(wave * depth / sealed)
                * math.exp(-exposure * (wave / sealed) ** 2)
            )
    return one * (2 - one) if s.corner else one


@uncounted
def _summed(s: Setting, row: Array, now: float, then: Array) -> float:
    total = 0.0
    for i in range(len(s.weights)):
        step = _step(s, row[DEPTH], max(now - then[i], 0.0), row[SEALED])
        total += s.weights[i] * step
        if step < 1e-11 * total:  # later steps have brought far less still
            break
    return total


@uncounted
def _share(s: Setting, row: Array, time: float, then: Array) -> float:
    """Leaves in `then` the exposure at each step, and last of all that at `time`."""
    risen = min(max(_let_through(s, row, time) / max(row[RISE], 1e-100), 0.0), 1.0)
    for i in range(len(s.places)):
        then[i] = _time_to_rise(s, row, risen * s.places[i])
    then[-1] = time
    _exposures(s, row, then, then)
    return risen * _summed(s, row, then[-1], then)


@inlined
def _depth_like(share: float) -> float:
    """It falls about linearly with the logarithm of time, which speeds the search."""
    return math.log(1e-3 - math.log(min(max(share, 1e-300), 1.0)))


@uncounted
def _search(
    s: Setting,
    row: Array,
    then: Array,
    kind: int,
    wanted: float,
    low: float,
    high: float,
    guess: float,
) -> float:
    """By secant steps in the logarithm, which fall back on halving if they leave the bracket."""
    low, high = math.log(max(low, 1e-300)), math.log(max(high, 1e-300))
    level = -math.log(wanted) if kind == _CLOCK else _depth_like(wanted)
    y, slope = min(max(math.log(max(guess, 1e-300)), low), high), -0.8
    before, short_before = math.nan, math.nan
    for attempt in range(200):
        if kind == _CLOCK:
            then[0] = math.exp(y)
            _exposures(s, row, then[:1], then)
            short = -math.log(max(then[0], 1e-300)) - level
        elif kind == _BY_EXPOSURE:
            short = _depth_like(_summed(s, row, math.exp(y), then)) - level
        else:
            short = _depth_like(_share(s, row, math.exp(y), then)) - level
        low, high = (y, high) if short > 0 else (low, y)
        if attempt:
            slope = (short - short_before) / (y - before)
        move = -short / slope if short else 0.0
        # The error after a secant step is about the product of the last two moves.
        if abs(move) < 1e-13 or (abs(move) < 1e-7 and abs(move * (y - before)) < 1e-14):
            return math.exp(y + move)
        if high - low < 1e-13:
            break
        before, short_before = y, short
        y = (
            y + move
            if low < y + move < high and (attempt < 10 or attempt % 2)
            else (low + high) / 2
        )
    return math.exp(y)


@uncounted
def _time_for(s: Setting, row: Array, then: Array) -> float:
    wanted, full, latest = row[GIVEN], _time_to_rise(s, row, 1.0), 1e15
    if wanted <= 0:
        return 0.0
    at_full = _share(s, row, full * (1 + 1e-15) + 1e-99, then)
    if at_full >= wanted:
        earliest = max(_time_to_rise(s, row, wanted), 1e-12)
        guess = full * math.exp(_depth_like(at_full) - _depth_like(wanted)) ** 0.7
        return _search(s, row, then, _BY_TIME, wanted, earliest, max(full, earliest), guess)
    # Once the surface has risen the steps stay where they are, and only the exposure grows.
    by_full, middle = then[-1], 0.0
    for i in range(len(s.weights)):
        middle += s.weights[i] * then[i]
    most = min(row[THICK], 20 * row[SEALED] ** 2) if s.finite else row[THICK]
    if most == math.inf or row[RATE] + row[STEADY] == 0:
        return math.inf
    needed = _search(s, row, then, _BY_EXPOSURE, wanted, by_full, by_full + most, middle + most)
    guess = full * needed / by_full if by_full > 0 else 1.0
    return _search(s, row, then, _CLOCK, needed, max(full, 1e-12), latest, guess)


@uncounted
def solve(s: Setting, rows: Array, for_time: bool, then: Array, found: Array) -> None:
    """Each row's share at its given time or, `for_time`, the time of its given share.

    `then` is room for one number more than the quadrature has places.
    """
    for i in range(len(rows)):
        row = rows[i]
        if np.isnan(row.sum()):
            found[i] = math.nan
        else:
            found[i] = _time_for(s, row, then) if for_time else _share(s, row, row[GIVEN], then)
