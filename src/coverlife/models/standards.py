"""Formulas and tables of fib Bulletin 34, the Life-365 model, NT Build 492 and EN 1992.

The standards themselves were not consulted; the values are those of public implementations.
"""

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, floats
from coverlife.errors import InputError
from coverlife.models._arguments import non_negative
from coverlife.models.ingress.mix_formulas import M2_PER_S

REFERENCE_TEMPERATURE = 293.0  # K
FIB34_REFERENCE_AGE = 0.0767  # yr
# Mean migration coefficients in 1e-12 m2/s, by w/c.
_MIGRATION = {
    "CEM I": {0.40: 8.9, 0.45: 10.0, 0.50: 15.8, 0.55: 19.7, 0.60: 25.0},
    "CEM I + fly ash": {0.40: 5.6, 0.45: 6.9, 0.50: 9.0, 0.55: 10.9, 0.60: 14.9},
    "CEM I + silica fume": {0.35: 4.4, 0.40: 4.8, 0.55: 5.3},
    "CEM III/B": {0.40: 1.4, 0.45: 1.9, 0.50: 2.8, 0.55: 3.0, 0.60: 3.4},
}
# In mm. Each structural class adds 5 mm, and no cover is under 10 mm.
_COVER_IN_S4 = {
    "X0": 10,
    "XC1": 15,
    "XC2": 25,
    "XC3": 25,
    "XC4": 30,
    "XD1": 35,
    "XD2": 40,
    "XD3": 45,
    "XS1": 35,
    "XS2": 40,
    "XS3": 45,
}


def temperature_factor(temperature: ArrayLike, activation: ArrayLike) -> Array:
    """Arrhenius's factor on a diffusivity that holds at 293 K.

    Both are in K: `activation` is the energy over the gas constant, fib 34's be.
    """
    kelvin, energy = non_negative(temperature=temperature, activation=activation)
    if (kelvin < 150).any():
        raise InputError("temperature must be in kelvin")
    return np.exp(energy * (1 / REFERENCE_TEMPERATURE - 1 / kelvin))


def fib34_diffusivity(
    time: ArrayLike,
    migration_coefficient: ArrayLike,
    ageing_exponent: ArrayLike,
    temperature: ArrayLike,
    activation: ArrayLike = 4800.0,
) -> Array:
    """Apparent diffusivity [mm2/yr] after `time` years of exposure, by fib Bulletin 34.

    It is already an average over that time: use it in `fick_concentration` as it is.
    """
    t, tested, exponent = non_negative(
        time=time, migration_coefficient=migration_coefficient, ageing_exponent=ageing_exponent
    )
    with np.errstate(divide="ignore"):
        ageing = (FIB34_REFERENCE_AGE / t) ** exponent
    return floats(temperature_factor(temperature, activation) * tested * ageing)


def fib34_migration_coefficient(binder: str, water_binder_ratio: ArrayLike) -> Array:
    """Mean migration coefficient [mm2/yr], on straight lines through fib 34's table.

    `binder` is "CEM I", "CEM I + fly ash", "CEM I + silica fume" or "CEM III/B".
    """
    if binder not in _MIGRATION:
        raise InputError(f"binder must be one of {', '.join(_MIGRATION)}; not {binder!r}")
    ratios, values = zip(*_MIGRATION[binder].items(), strict=True)
    ratio = floats(water_binder_ratio)
    if ((ratio < ratios[0] - 1e-9) | (ratio > ratios[-1] + 1e-9)).any():
        raise InputError(f"fib 34 lists {binder} only for w/c from {ratios[0]} to {ratios[-1]}")
    return floats(np.interp(ratio, ratios, values) * 1e-12 * M2_PER_S)


def fib34_roadside_chloride(distance: ArrayLike, height: ArrayLike) -> Array:
    """Mean surface chloride [% of concrete] at a distance from a salted road and a height [mm]."""
    across, up = (x / 10 for x in non_negative(distance=distance, height=height))
    found = 0.465 - 0.051 * np.log(across + 1) - 0.00065 * (across + 1) ** -0.187 * up
    return np.maximum(found, 0.0)


def life365_diffusivity(water_binder_ratio: ArrayLike, silica_fume: ArrayLike = 0.0) -> Array:
    """Instantaneous diffusivity [mm2/yr] at 28 days and 20 °C, by the Life-365 model.

    `silica_fume` is a share of the binder. More than 0.15 counts as 0.15; the program refuses it.
    """
    ratio, fume = non_negative(water_binder_ratio=water_binder_ratio, silica_fume=silica_fume)
    return floats(10 ** (2.4 * ratio - 12.06) * np.exp(-16.5 * np.minimum(fume, 0.15)) * M2_PER_S)


def life365_ageing_exponent(fly_ash: ArrayLike = 0.0, slag: ArrayLike = 0.0) -> Array:
    """From shares of the binder. It is held at 0.6; the program refuses more."""
    ash, ground = non_negative(fly_ash=fly_ash, slag=slag)
    return np.minimum(0.2 + 0.4 * (ash / 0.5 + ground / 0.7), 0.6)


def nt_build_492_coefficient(
    voltage: ArrayLike,
    celsius: ArrayLike,
    thickness: ArrayLike,
    penetration: ArrayLike,
    hours: ArrayLike,
) -> Array:
    """Migration coefficient [mm2/yr] from a test by NT Build 492. Volts, and lengths in mm."""
    volts, length, depth, duration = non_negative(
        voltage=voltage, thickness=thickness, penetration=penetration, hours=hours
    )
    if (volts <= 2).any() or (duration == 0).any() or (floats(celsius) > 100).any():
        raise InputError("the test needs over 2 V, some hours, and a temperature in °C")
    if (depth > length).any():
        raise InputError("the penetration cannot exceed the thickness")
    scale = (273 + floats(celsius)) * length / (volts - 2)
    found = 0.0239 * scale / duration * (depth - 0.0238 * np.sqrt(scale * depth))
    if (found < 0).any():
        raise InputError("the penetration is too shallow for the formula")
    return floats(found * 1e-12 * M2_PER_S)


def en1992_minimum_cover(exposure_class: str, structural_class: int = 4) -> float:
    """Minimum cover for durability [mm], by EN 1992-1-1:2004, Table 4.4N.

    For XD3 and XS3 the values are unconfirmed, but for structural classes 4 and 6.
    """
    if exposure_class not in _COVER_IN_S4:
        raise InputError(
            f"exposure_class must be one of {', '.join(_COVER_IN_S4)}; not {exposure_class!r}"
        )
    if structural_class not in range(1, 7):
        raise InputError(f"structural_class must be 1 to 6, not {structural_class!r}")
    return max(_COVER_IN_S4[exposure_class] + 5.0 * (structural_class - 4), 10.0)
