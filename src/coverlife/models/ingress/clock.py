"""Exposure, the diffusivity integrated over time [mm2], under ageing and changing temperature."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from coverlife.arrays import Array, Indices, Number, T, flattened, floats, part_of
from coverlife.numerics import falling_root

NEVER = 1e12  # yr
_EXPONENTS = 512
_TABULATED_YEARS = 30


class Ageing(NamedTuple):
    """A diffusivity that falls as age^-m until the age `end`, and is 1 at an age of one year.

    An apparent one is the average since exposure began, and its age is the time of exposure.
    An instantaneous one holds at the concrete's age, which is `start` when exposure begins.
    """

    apparent: bool = True
    start: float = 0.0
    end: float = NEVER

    def _knee(self) -> float:
        return self.end if self.apparent else max(self.end - self.start, 0.0)

    def integral(self, time: Number, exponent: Number) -> Array:
        rest = np.maximum(1 - exponent, 1e-9)
        if self.apparent:
            return floats(time * np.clip(time, 1e-300, self.end) ** (rest - 1))
        start, knee = max(self.start, 1e-9), self._knee()
        falling = start**rest * np.expm1(rest * np.log1p(np.minimum(time, knee) / start)) / rest
        return floats(falling + self.end ** (rest - 1) * np.maximum(time - knee, 0.0))

    def inverse(self, integral: Number, exponent: Number) -> Array:
        rest, knee = np.maximum(1 - exponent, 1e-9), self._knee()
        start, at_knee = max(self.start, 1e-9), self.integral(knee, exponent)
        early = np.minimum(integral, at_knee)
        if self.apparent:
            falling, slowness = early ** (1 / rest), knee ** (1 - rest)
        else:
            falling = start * np.expm1(np.log1p(rest * early / start**rest) / rest)
            slowness = self.end ** (1 - rest)
        return floats(falling + (integral - early) * slowness)


FOR_EVER = Ageing()


class Weather(NamedTuple):
    """Factors on the diffusivity, each from its time on. If `yearly`, they repeat each year."""

    times: tuple[float, ...] = (0.0,)
    factors: tuple[float, ...] = (1.0,)
    yearly: bool = False

    def _knots(self) -> tuple[Array, Array]:
        times = floats([*self.times, 1.0 if self.yearly else NEVER])
        return times, np.append(0.0, np.cumsum(np.diff(times) * self.factors))

    def warmth(self, time: Number) -> Array:
        """The factor integrated over time."""
        times, sums = self._knots()
        years = np.floor(time) if self.yearly else 0.0
        return floats(years * sums[-1] + np.interp(time - years, times, sums))

    def time_at(self, warmth: Number) -> Array:
        times, sums = self._knots()
        years = np.floor(warmth / sums[-1]) if self.yearly else 0.0
        return floats(years + np.interp(warmth - years * sums[-1], sums, times))

    def seen_from(self, start: float) -> "Weather":
        """The same weather, for a clock that starts then."""
        times = floats(self.times) - start
        times = times % 1.0 if self.yearly else times
        shifted = np.unique(
            [0.0, *times[(times > 1e-9) & ((times < 1 - 1e-9) | (not self.yearly))]]
        )
        when = shifted + start + 1e-8
        spell = np.searchsorted(self.times, when % 1.0 if self.yearly else when) - 1
        factors = tuple(floats(self.factors)[spell].tolist())
        return Weather(tuple(shifted.tolist()), factors, self.yearly) if start else self

    def swings(self) -> tuple[Array, Array]:
        """How far the warmth of a repeating year is ahead of its trend, at each of its knots."""
        times, sums = self._knots()
        ahead = sums - times * sums[-1]
        return times, ahead - np.trapezoid(ahead, times)


@lru_cache(maxsize=16)
def spell_offsets(ageing: Ageing, weather: Weather) -> tuple[Array, Array, Array]:
    """Within each spell of weather, exposure is its factor times the ageing integral, plus these.

    They are tabulated over the exponent. After some years of seasons, one last spell stands for
    all the rest.
    """
    times, factors = floats(weather.times), floats(weather.factors)
    if weather.yearly:
        years = np.arange(_TABULATED_YEARS)
        times = np.append((years[:, None] + times).ravel(), _TABULATED_YEARS)
        factors = np.append(np.tile(factors, len(years)), weather.warmth(1.0))
    exponents = np.linspace(0, 1, _EXPONENTS + 1)[:, None]
    offsets = np.cumsum(
        -np.diff(factors, prepend=factors[0]) * ageing.integral(times, exponents), 1
    )
    if weather.yearly:
        offsets[:, -1] -= _seasonal(ageing, weather, times[-1], exponents[:, 0])
    return times, factors, offsets


def _seasonal(ageing: Ageing, weather: Weather, time: Number, exponent: Array) -> Array:
    """What the season adds, once the diffusivity changes little within a year."""
    pace = ageing.integral(time + 0.5, exponent) - ageing.integral(time - 0.5, exponent)
    return floats(np.interp(time % 1.0, *weather.swings()) * pace)


@dataclass(frozen=True)
class Clock:
    """`rate` is the diffusivity at an age of one year. `steady` is a part that never changes."""

    rate: Array
    exponent: Array | None = None
    ageing: Ageing = FOR_EVER
    weather: Weather | None = None
    steady: Array | None = None

    def _aged(self, time: Number) -> Array:
        if self.exponent is None:
            return self.weather.warmth(time) if self.weather else floats(time)
        integral = self.ageing.integral(time, self.exponent)
        if self.weather is None:
            return integral
        times, factors, offsets = spell_offsets(self.ageing, self.weather)
        spell = np.searchsorted(times, time, side="right") - 1
        place = np.nan_to_num(self.exponent) * _EXPONENTS
        row = np.minimum(place.astype(np.intp), _EXPONENTS - 1)
        below, above = offsets[row, spell], offsets[row + 1, spell]
        found = factors[spell] * integral + below + (place - row) * (above - below)
        if self.weather.yearly and (late := floats(time) >= times[-1]).any():
            after = np.maximum(time, times[-1])
            found = found + late * _seasonal(self.ageing, self.weather, after, self.exponent)
        return floats(np.maximum(found, 0.0))

    def ageing_exposure(self, time: Number) -> Array:
        return self.rate * self._aged(time)

    def steady_exposure(self, time: Number) -> Array:
        return floats(time) * (0.0 if self.steady is None else self.steady)

    def exposure(self, time: Number) -> Array:
        aged = self.ageing_exposure(time)
        return aged if self.steady is None else aged + self.steady_exposure(time)

    def _time_without_weather(self, exposure: Array, factor: float) -> Array:
        time = exposure / (factor * self.rate)
        time = time if self.exponent is None else self.ageing.inverse(time, self.exponent)
        time = time if self.steady is None else np.fmin(time, exposure / self.steady)
        return np.where(exposure == 0, 0.0, time)

    def bracket(self, exposure: Array) -> tuple[Array, Array]:
        """Times between which that exposure is reached."""
        factors = self.weather.factors if self.weather else (1.0,)
        least = exposure if self.steady is None else exposure / 2
        return (
            self._time_without_weather(least, max(factors)),
            self._time_without_weather(exposure, min(factors)),
        )

    def time_for(self, exposure: Array) -> Array:
        if self.weather is None and self.steady is None:
            return self._time_without_weather(exposure, 1.0)
        return first_time(
            (self, exposure),
            lambda own, time: np.log(own[1] / np.maximum(own[0].exposure(time), 1e-300)),
            *self.bracket(exposure),
        )


def first_time(problem: T, short_of: Callable[[T, Array], Array], low: Array, high: Array) -> Array:
    """When `short_of` falls to 0, between two times. An infinite `low` means never."""
    (flat, *ends), shape = flattened((problem, floats(low), floats(high)))
    early, late = (np.broadcast_to(np.log(np.clip(e, 1e-12, 1e15)), math.prod(shape)) for e in ends)

    def family(rows: Indices) -> Callable[[Array], Array]:
        own = part_of(flat, rows)
        return lambda log_time: short_of(own, np.exp(log_time))

    found = np.exp(falling_root(family, early, late)).reshape(shape)
    return np.where(high == 0, 0.0, np.where(low == np.inf, np.inf, found))
