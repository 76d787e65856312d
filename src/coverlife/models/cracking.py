"""How much corrosion cracks the cover."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, floats
from coverlife.frozen import FrozenDict
from coverlife.models._arguments import non_negative
from coverlife.models.corrosion import FARADAY_RATE
from coverlife.models.section_loss import all_round_section_loss


def cracking_penetration(
    cover: ArrayLike,
    bar_diameter: ArrayLike,
    splitting_strength: ArrayLike,
    *,
    intercept: ArrayLike = 0.0744,
    cover_coefficient: ArrayLike = 0.0073,
    strength_coefficient: ArrayLike = 0.0174,
) -> Array:
    """Corrosion penetration at which the cover first cracks [mm].

    DuraCrete's regression, as Yang et al. (2017), Eq. 7 and Table 3. Lengths in mm, strength in
    MPa, and `strength_coefficient`, which is subtracted, in mm/MPa.
    The regression turns negative for thin, strong covers; those crack at once.
    """
    c, bar, strength = non_negative(
        cover=cover, bar_diameter=bar_diameter, splitting_strength=splitting_strength
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        from_cover = floats(cover_coefficient) * c
        from_cover = np.where(from_cover == 0, 0.0, from_cover / bar)
    return np.maximum(floats(intercept) + from_cover - floats(strength_coefficient) * strength, 0.0)


class RustProduct(NamedTuple):
    iron_share: float  # of its mass
    expansion: float  # its volume over that of the iron consumed


# Sobhani and Ramezanianpour, Table 1.
RUST_PRODUCTS: Mapping[str, RustProduct] = FrozenDict(
    {
        "FeO": RustProduct(0.777, 1.80),
        "Fe3O4": RustProduct(0.724, 2.00),
        "Fe2O3": RustProduct(0.699, 2.20),
        "Fe(OH)2": RustProduct(0.622, 3.75),
        "Fe(OH)3": RustProduct(0.523, 4.20),
        "Fe(OH)3.3H2O": RustProduct(0.347, 6.40),
    }
)


def critical_rust(
    cover: ArrayLike,
    bar_diameter: ArrayLike,
    tensile_strength: ArrayLike,
    effective_modulus: ArrayLike,
    *,
    poisson_ratio: ArrayLike = 0.18,
    porous_zone: ArrayLike = 0.0125,
    iron_share: ArrayLike = 0.57,
    rust_density: ArrayLike = 3600.0,
    steel_density: ArrayLike = 7850.0,
) -> Array:
    """Mass of rust that cracks the cover [mg for each mm of bar].

    Liu and Weyers, as Sobhani and Ramezanianpour, Eq. 14, solved for the mass. Lengths in mm,
    stresses in MPa, densities in kg/m3. Rust that does not swell never cracks the cover.
    """
    c, bar, strength, modulus, poisson, porous, iron, rust, steel = non_negative(
        cover=cover,
        bar_diameter=bar_diameter,
        tensile_strength=tensile_strength,
        effective_modulus=effective_modulus,
        poisson_ratio=poisson_ratio,
        porous_zone=porous_zone,
        iron_share=iron_share,
        rust_density=rust_density,
        steel_density=steel_density,
    )
    inner = bar / 2 + porous
    with np.errstate(divide="ignore", invalid="ignore"):
        # Eq. 13, with the cover cancelled from b^2 - a^2 so that it may be 0.
        stretch = (inner**2 + (inner + c) ** 2) / (2 * inner + c) + c * poisson
        swelling = 1 - iron * rust / steel
        mass = rust / 1000 * np.pi * bar * (stretch * strength / modulus + porous) / swelling
    return np.where(swelling <= 0, np.inf, mass)


def rust_penetration(
    rust: ArrayLike,
    bar_diameter: ArrayLike,
    iron_share: ArrayLike = 0.57,
    rust_constant: ArrayLike = 0.105,
) -> Array:
    """The loss of radius [mm] by Faraday's law at which that much rust [mg/mm] has grown.

    Sobhani and Ramezanianpour, Eqs. 16 to 18: the square of the mass grows with the charge that has
    passed, for any history of current. Divide by `corrosion_rate` for the time at a constant one.
    """
    mass, bar, iron, constant = non_negative(
        rust=rust, bar_diameter=bar_diameter, iron_share=iron_share, rust_constant=rust_constant
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        charge = np.where(mass == 0, 0.0, mass**2 * iron / (2 * np.pi * constant * bar))
    return FARADAY_RATE * charge


def vidal_cracking_loss(
    cover: ArrayLike, bar_diameter: ArrayLike, pitting_factor: ArrayLike
) -> Array:
    """Loss of section that cracks the cover [mm2]: Vidal, as Zhang et al. (2019), Eq. 10."""
    c, bar, pitting = non_negative(
        cover=cover, bar_diameter=bar_diameter, pitting_factor=pitting_factor
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        depth = pitting * (7.53 + 9.32 * c / bar) / 1000
    return all_round_section_loss(np.where(bar == 0, 0.0, depth), bar)


def vidal_crack_width(
    section_loss: ArrayLike, cracking_loss: ArrayLike, slope: ArrayLike = 0.0575
) -> Array:
    """Width of a corrosion crack [mm], from losses in mm2: Zhang et al. (2019), Eq. 9."""
    loss, first, k = non_negative(
        section_loss=section_loss, cracking_loss=cracking_loss, slope=slope
    )
    return floats(k * np.maximum(loss - first, 0))
