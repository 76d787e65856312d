"""Carbonation by fib Bulletin 34, as the JCSS Probabilistic Model Code restates it."""

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, floats
from coverlife.errors import InputError
from coverlife.models._arguments import non_negative

TABLE_UNIT = 315.36  # fib 34's 1e-11 (m2/s)/(kg/m3) in (mm2/yr)/(kg/m3), by its year of 365 days
REFERENCE_TIME = 0.0767  # yr
_STANDARD_CURING = 7 / 365.25  # yr
# Mean inverse resistances in the accelerated test, in TABLE_UNIT, by equivalent w/c.
_LISTED = {
    "CEM I": {0.40: 3.1, 0.45: 5.2, 0.50: 6.8, 0.55: 9.8, 0.60: 13.4},
    "CEM I + fly ash": {0.40: 0.3, 0.45: 1.9, 0.50: 2.4, 0.55: 6.5, 0.60: 8.3},
    "CEM I + silica fume": {0.35: 3.5, 0.40: 5.5, 0.55: 16.5},
    "CEM III/B": {0.40: 8.3, 0.45: 16.9, 0.50: 26.6, 0.55: 44.3, 0.60: 80.0},
}


def listed_resistance(binder: str, water_cement_ratio: float) -> float:
    """The mean inverse resistance [(mm2/yr)/(kg/m3)], on straight lines through fib 34's table."""
    ratios, values = zip(*_LISTED[binder].items(), strict=True)
    if not ratios[0] - 1e-9 <= water_cement_ratio <= ratios[-1] + 1e-9:
        raise InputError(f"fib 34 lists {binder} only for w/c from {ratios[0]} to {ratios[-1]}")
    return TABLE_UNIT * float(np.interp(water_cement_ratio, ratios, values))


def tested_resistance(depth: float) -> float:
    """The same, from the depth [mm] after 28 days at 2 % CO2, 20 °C and 65 % humidity."""
    return TABLE_UNIT * 1e11 * (depth / 1000 / 420) ** 2


def resistance_cov(mean: float) -> float:
    """fib 34's standard deviation is 0.69 mean^0.78, in the unit of its table."""
    return float(0.69 * (mean / TABLE_UNIT) ** -0.22)


def humidity_factor(relative_humidity: Array) -> Array:
    return floats(((1 - relative_humidity**5) / (1 - 0.65**5)) ** 2.5)


def curing_factor(curing_time: Array, exponent: Array) -> Array:
    return floats((_STANDARD_CURING / curing_time) ** exponent)


def weather_exponent(wet_share: Array, exponent: Array) -> Array:
    """From 0 for a face that stays dry, to 1/2 for one that is wet every day."""
    return np.where(wet_share > 0, wet_share**exponent / 2, 0.0)


def fib34_carbonation_depth(
    time: ArrayLike,
    inverse_resistance: ArrayLike,
    relative_humidity: ArrayLike,
    curing_time: ArrayLike,
    driving_rain: ArrayLike = 0.0,
    time_of_wetness: ArrayLike = 0.0,
    co2: ArrayLike = 0.00082,
) -> Array:
    """Depth of carbonation [mm] by fib Bulletin 34, with its constants at their means.

    Both times are in years. `inverse_resistance` is that of the accelerated test, in
    (mm2/yr)/(kg/m3), and `co2` is in kg/m3. The other three are shares from 0 to 1.
    """
    t, tested, humidity, curing, rain, wet, gas = non_negative(
        time=time,
        inverse_resistance=inverse_resistance,
        relative_humidity=relative_humidity,
        curing_time=curing_time,
        driving_rain=driving_rain,
        time_of_wetness=time_of_wetness,
        co2=co2,
    )
    if any((share > 1).any() for share in (humidity, rain, wet)):
        raise InputError("relative_humidity, driving_rain and time_of_wetness are shares up to 1")
    if ((curing == 0) | (curing >= 1)).any():
        raise InputError("curing_time must be above 0, and in years: 7 days are 7 / 365.25")
    site = humidity_factor(humidity) * curing_factor(curing, floats(0.567))
    slowing = weather_exponent(rain * wet, floats(0.446))
    rate = np.sqrt(2 * site * (1.25 * tested + 315.5) * gas)
    return floats(rate * REFERENCE_TIME**slowing * t ** (0.5 - slowing) * (t > 0))
