"""Temperatures, histories and profiles, as a case writes them."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pydantic import PlainValidator

from coverlife import models
from coverlife.arrays import floats
from coverlife.life.chain.target import LONGEST_YEARS
from coverlife.life.ingress.temperature import read_temperature
from coverlife.models.ingress.clock import Weather
from coverlife.models.solver.column import Curve
from coverlife.quantities.kinds import CHLORIDE, LENGTH, RATIO, TIME, Kind, kelvin
from coverlife.quantities.problem import ValueProblem, shown

_MOST_POINTS = 2400
_SPELLS_A_KELVIN = 8


def _multiple(written: object) -> float:
    if not 0 <= (value := RATIO.convert(written)) <= 20:
        raise ValueProblem(
            f"{shown(written)} is out of range. Give a multiple from 0 to 20: 1 is 100 %"
        )
    return value


def read_curve(written: object, along: Kind, read: Callable[[object], float], like: str) -> Curve:
    """A place that is listed twice is a jump."""
    pairs = written if isinstance(written, list) else []
    if not pairs or any(not isinstance(pair, list) or len(pair) != 2 for pair in pairs):
        raise ValueProblem(f"must be a list of pairs, such as {like}")
    if len(pairs) > _MOST_POINTS:
        raise ValueProblem(f"has {len(pairs):,} points, and the limit is {_MOST_POINTS:,}")
    at = tuple(float(f"{along.convert(place):.12g}") for place, _ in pairs)
    for number, (before, place) in enumerate(pairwise((0.0, *at)), start=1):
        if not before <= place <= 1e5:
            raise ValueProblem(f"point {number} is out of order. List them rising, from 0 up")
    if along == TIME and at[-1] > LONGEST_YEARS:
        raise ValueProblem(
            "runs past 1,000 years. Count from the start of exposure, not by calendar"
        )
    return Curve(at, tuple(read(value) for _, value in pairs))


class Profile(NamedTuple):
    curve: Curve
    basis: str


def read_profile(written: object) -> Profile:
    bases = set()

    def content(value: object) -> float:
        number, unit = CHLORIDE.read(value)
        if number < 0:
            raise ValueProblem("a chloride content cannot be negative")
        bases.add(unit.inside)
        return unit.to_inside(number)

    curve = read_curve(written, LENGTH, content, '[["5 mm", "2.1 %binder"], ["15 mm", ...]]')
    if len(bases) > 1:
        raise ValueProblem("its values are on different chloride bases. Write them all on one")
    return Profile(curve, bases.pop())


SURFACE_HISTORY = PlainValidator(
    lambda written: read_curve(written, TIME, _multiple, '[["0 yr", 0], ["10 yr", 1]]')
)
TEMPERATURE_HISTORY = PlainValidator(
    lambda written: read_curve(written, TIME, read_temperature, '[["0 yr", "10 degC"]]')
)


def _factors(celsius: ArrayLike, activation: float) -> tuple[float, ...]:
    return tuple(models.temperature_factor(kelvin(floats(celsius)), activation).tolist())


@lru_cache(maxsize=64)
def seasons(months: tuple[float, ...], activation: float) -> Weather:
    return Weather(tuple(month / 12 for month in range(12)), _factors(months, activation), True)


@lru_cache(maxsize=64)
def spells(history: Curve, activation: float) -> Weather:
    """The history in spells so short that each can stand at its middle's temperature."""
    starts = {0.0, history.at[-1]}
    most = max(2, 2 * _MOST_POINTS // len(history.at))
    for (start, first), (end, last) in pairwise(zip(*history, strict=True)):
        count = min(1 + int(_SPELLS_A_KELVIN * abs(last - first)), most, 64)
        starts.update(np.linspace(start, end, count + 1).tolist())
    times = floats(sorted(starts))
    middles = times + np.diff(times, append=times[-1] + 1) / 2
    return Weather(tuple(times.tolist()), _factors(history(middles), activation))
