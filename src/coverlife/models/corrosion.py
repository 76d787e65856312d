"""How fast steel is lost once corrosion has started."""

import math

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from numpy.typing import ArrayLike

from coverlife.arrays import Array, floats
from coverlife.errors import InputError
from coverlife.models._arguments import non_negative

FARADAY_RATE = 0.0116  # mm/yr for each µA/cm2


def corrosion_rate(current: ArrayLike) -> Array:
    """Loss of bar radius [mm/yr] from the corrosion current density [µA/cm2].

    Faraday's law for iron, as Zhang et al. (2019), Eq. 7.
    """
    (density,) = non_negative(current=current)
    return FARADAY_RATE * density


def constant_rate_time(
    penetration: ArrayLike, rate: ArrayLike, time_of_wetness: ArrayLike = 1.0
) -> Array:
    """Time from initiation until corrosion has penetrated that deep [yr].

    Yang et al. (2017), Eq. 5, solved for time. Penetration in mm, rate in mm/yr while wet.
    A bar that does not corrode takes for ever, even to reach a penetration of 0.
    """
    depth, speed, wet = non_negative(
        penetration=penetration, rate=rate, time_of_wetness=time_of_wetness
    )
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return floats(np.where(speed * wet == 0, np.inf, depth / (speed * wet)))


_PEAK, _DECAY = 2.24, 0.215
_FIRST_YEAR = math.exp(_PEAK)
# exp(a t^-b), integrated term by term, is t times this polynomial in t^-b.
_TERMS = [_PEAK**k / math.factorial(k) / (1 - k * _DECAY) for k in range(24)]
# For t^-b from 0 to 1, Chebyshev's economy keeps 14 digits with fewer terms.
_SERIES = (
    Polynomial(_TERMS).convert([0, 1], Chebyshev).cutdeg(13).convert(kind=Polynomial).coef[::-1]
)
_SERIES_AT_ONE = float(np.polyval(floats(_SERIES), 1.0))


def _settled_current(temperature: ArrayLike, chloride: ArrayLike, resistance: ArrayLike) -> Array:
    kelvin, content, ohms = non_negative(
        temperature=temperature, chloride=chloride, resistance=resistance
    )
    if (kelvin < 150).any():
        raise InputError("temperature must be in kelvin")
    return floats(
        (1.69 * content) ** 0.7771 * np.exp(7.89 - 3006 / kelvin - 0.000116 * ohms) / 1.08
    )


def _surge(time: Array) -> Array:
    return floats(np.exp(_PEAK * np.maximum(time, 1) ** -_DECAY))


def _summed_surge(time: Array) -> Array:
    later = np.maximum(time, 1)
    power, series = later**-_DECAY, np.zeros(later.shape)
    for term in _SERIES:  # in place, which is three times as fast as np.polyval
        series *= power
        series += term
    since_first = later * series - _SERIES_AT_ONE
    return floats(_FIRST_YEAR * np.minimum(time, 1) + since_first)


def liu_weyers_current(
    time: ArrayLike,
    temperature: ArrayLike,
    chloride: ArrayLike = 3.0,
    resistance: ArrayLike = 1500.0,
) -> Array:
    """Corrosion current density [µA/cm2], `time` years after initiation.

    Liu and Weyers' regression, as Zhang et al. (2019), Eq. 8: temperature in K, total chloride at
    the bar in kg/m3, the cover's resistance in ohms. Its integral diverges at time 0, so the
    current is held at its one-year value during the first year.
    """
    return _settled_current(temperature, chloride, resistance) * _surge(*non_negative(time=time))


def liu_weyers_penetration(
    time: ArrayLike,
    temperature: ArrayLike,
    chloride: ArrayLike = 3.0,
    resistance: ArrayLike = 1500.0,
) -> Array:
    """Loss of bar radius [mm] under `liu_weyers_current`: Zhang et al. (2019), Eq. 7."""
    rate = FARADAY_RATE * _settled_current(temperature, chloride, resistance)
    return rate * _summed_surge(*non_negative(time=time))


def liu_weyers_time(
    penetration: ArrayLike,
    temperature: ArrayLike,
    chloride: ArrayLike = 3.0,
    resistance: ArrayLike = 1500.0,
) -> Array:
    """The inverse of `liu_weyers_penetration` [yr]."""
    rate = FARADAY_RATE * _settled_current(temperature, chloride, resistance)
    wanted = constant_rate_time(penetration, rate)
    finite = np.where(np.isinf(wanted), 0.0, wanted)
    time = finite / _FIRST_YEAR
    for _ in range(5):  # Newton's method, which rises to the root of a concave function
        time = time + (finite - _summed_surge(time)) / _surge(time)
    return np.where(np.isinf(wanted), np.inf, np.maximum(time, 0))


_VU_STEWART_POWER = 0.71


def vu_stewart_current(time: ArrayLike, water_binder_ratio: ArrayLike, cover: ArrayLike) -> Array:
    """Corrosion current [µA/cm2], `time` years after initiation, by Vu and Stewart (2000).

    Unconfirmed: the paper was not consulted, and those who quote it differ on the cover's unit.
    It is taken in mm, which gives plausible currents.
    """
    t, ratio, depth = non_negative(time=time, water_binder_ratio=water_binder_ratio, cover=cover)
    with np.errstate(divide="ignore"):
        first = 37.8 * np.maximum(1 - ratio, 1e-9) ** -1.64 / np.maximum(depth, 1e-9)
        return floats(0.85 * first * t ** (_VU_STEWART_POWER - 1))


def vu_stewart_penetration(
    time: ArrayLike, water_binder_ratio: ArrayLike, cover: ArrayLike
) -> Array:
    """Loss of bar radius [mm]: the integral of `vu_stewart_current`."""
    (t,) = non_negative(time=time)
    rate = corrosion_rate(vu_stewart_current(1.0, water_binder_ratio, cover))
    return floats(rate * t**_VU_STEWART_POWER / _VU_STEWART_POWER)


def vu_stewart_time(
    penetration: ArrayLike, water_binder_ratio: ArrayLike, cover: ArrayLike
) -> Array:
    """The inverse of `vu_stewart_penetration` [yr]."""
    (depth,) = non_negative(penetration=penetration)
    in_a_year = vu_stewart_penetration(1.0, water_binder_ratio, cover)
    return floats((depth / in_a_year) ** (1 / _VU_STEWART_POWER))
