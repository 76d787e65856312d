"""Diffusivity [mm2/yr] estimated from the mix. Their sources state no fitted ranges."""

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, floats
from coverlife.models._arguments import non_negative

M2_PER_S = 1e6 * 365.25 * 86400  # in mm2/yr
_CM2_PER_S = M2_PER_S / 1e4


def _power_of_ten(water_binder_ratio: ArrayLike, *polynomial: float) -> Array:
    (ratio,) = non_negative(water_binder_ratio=water_binder_ratio)
    return floats(10 ** np.polyval(polynomial, ratio))


def bolomey_water_binder_ratio(compressive_strength: ArrayLike) -> Array:
    """From the cylinder strength [MPa]: Lu et al. (2011), Eq. 9."""
    (strength,) = non_negative(compressive_strength=compressive_strength)
    return 27 / (strength + 13.5)


def maeda_diffusivity(water_binder_ratio: ArrayLike, *, blended: bool = False) -> Array:
    """Lu et al. (2011), Eq. 8a; or Eq. 8b, for a binder `blended` with other cementing materials.

    Eq. 8a peaks at a ratio of 0.746, and makes no sense above it.
    """
    polynomial = (-0.79, 3.40, -13.10) if blended else (-6.77, 10.10, -14.64)
    return M2_PER_S * _power_of_ten(water_binder_ratio, *polynomial)


def takewaka_diffusivity(water_binder_ratio: ArrayLike, cement_factor: ArrayLike = 1.0) -> Array:
    """Takewaka and Matsumoto, as Lu et al. (2011), Table 1, which takes the ratio in per cent.

    `cement_factor` is 1 for ordinary Portland cement, 1.2 for high early strength, 0.3 for slag
    cement and 0.08 for alumina cement. The formula turns upward again below a ratio of 0.336.
    """
    (factor,) = non_negative(cement_factor=cement_factor)
    return _CM2_PER_S * factor * _power_of_ten(water_binder_ratio, 11.3, -7.6, -6.274)


def stewart_rosowsky_diffusivity(water_binder_ratio: ArrayLike) -> Array:
    """As Lu et al. (2011), Table 1."""
    return _CM2_PER_S * _power_of_ten(water_binder_ratio, 4.66, -10.0)


def boulfiza_diffusivity(
    water_binder_ratio: ArrayLike, *, slag_or_silica_fume: bool = False
) -> Array:
    """As Lu et al. (2011), Table 1; by default for plain or fly-ash concrete. It peaks near 0.9."""
    polynomial = (-3.0, 5.4, -13.7) if slag_or_silica_fume else (-3.9, 7.2, -14.0)
    return M2_PER_S * _power_of_ten(water_binder_ratio, *polynomial)


def papadakis_diffusivity(
    water_binder_ratio: ArrayLike,
    aggregate_binder_ratio: ArrayLike,
    binder_gravity: ArrayLike,
    aggregate_gravity: ArrayLike,
) -> Array:
    """As Lu et al. (2011), Table 1, with specific gravities. It is 0 for a paste without pores.

    Lu prints b/w in the first numerator. This takes w/b, which makes that fraction the paste's
    share of the volume, 1 without aggregate. Papadakis' own paper was not consulted to confirm it.
    """
    water, aggregate, binder, stone = non_negative(
        water_binder_ratio=water_binder_ratio,
        aggregate_binder_ratio=aggregate_binder_ratio,
        binder_gravity=binder_gravity,
        aggregate_gravity=aggregate_gravity,
    )
    paste = 1 + binder * water
    pores = np.maximum(binder * water - 0.85, 0) / paste
    return floats(
        0.15 * paste / (paste + binder / stone * aggregate) * pores**3 * 1.6e-5 * _CM2_PER_S
    )
