"""Flexural cracks under load, and the diffusivity of concrete that has them."""

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, floats
from coverlife.models._arguments import non_negative
from coverlife.models.ingress.mix_formulas import M2_PER_S


def cracked_diffusivity(
    diffusivity: ArrayLike, crack_width: ArrayLike, crack_spacing: ArrayLike
) -> Array:
    """Diffusivity of cracked concrete [mm2/yr], from that of sound concrete. Lengths in mm.

    Lu et al. (2011), Eqs. 12 and 13. A crack under 0.03 mm has no effect.
    """
    sound, width, spacing = non_negative(
        diffusivity=diffusivity, crack_width=crack_width, crack_spacing=crack_spacing
    )
    inside = np.minimum(0.16 * (1000 * width) - 3, 13) * 1e-10 * M2_PER_S
    share = np.where(width < 0.03, 0.0, width / np.maximum(spacing, np.maximum(width, 0.03)))
    return floats(sound + share * np.maximum(inside - sound, 0))


def cracked_section(
    moment: ArrayLike,
    steel_area: ArrayLike,
    effective_depth: ArrayLike,
    width: ArrayLike,
    modular_ratio: ArrayLike,
    *,
    flange_width: ArrayLike = 0.0,
    flange_thickness: ArrayLike = 0.0,
) -> tuple[Array, Array]:
    """Depth of the neutral axis [mm] and stress in the steel [MPa], under a moment [N mm].

    An elastic rectangular or T section whose concrete carries no tension; `width` is the web's.
    """
    m, area, d, web, n, flange, slab = non_negative(
        moment=moment,
        steel_area=steel_area,
        effective_depth=effective_depth,
        width=width,
        modular_ratio=modular_ratio,
        flange_width=flange_width,
        flange_thickness=flange_thickness,
    )
    steel, top = n * area, np.maximum(flange, web)

    def axis(breadth: Array, outstand: Array | float) -> Array:
        linear, constant = steel + outstand, steel * d + outstand * slab / 2
        return floats(2 * constant / (linear + np.sqrt(linear**2 + 2 * breadth * constant)))

    in_flange = axis(top, 0.0)
    x = np.where(in_flange <= slab, in_flange, axis(web, (top - web) * slab))
    inertia = (top * x**3 - (top - web) * np.maximum(x - slab, 0) ** 3) / 3 + steel * (d - x) ** 2
    return x, n * m * (d - x) / inertia


def mean_modulus(mean_strength: Array) -> Array:
    """Ecm from fcm [MPa]: EN 1992-1-1:2004, Table 3.1."""
    return 22_000 * (mean_strength / 10) ** 0.3


def mean_tensile_strength(mean_strength: Array) -> Array:
    """fctm from fcm [MPa]: EN 1992-1-1:2004, Table 3.1, whose formula changes above C50/60."""
    characteristic = np.maximum(mean_strength - 8, 0)
    return np.where(
        characteristic <= 50, 0.3 * characteristic ** (2 / 3), 2.12 * np.log1p(mean_strength / 10)
    )


def eurocode2_crack_spacing(
    cover: ArrayLike,
    bar_diameter: ArrayLike,
    steel_ratio: ArrayLike,
    bond_factor: ArrayLike = 0.8,
    strain_factor: ArrayLike = 0.5,
) -> Array:
    """Largest crack spacing [mm]: Eurocode 2, as Lu et al. (2011), Eq. 14.

    `steel_ratio` is that of the effective tension area. `bond_factor` is 1.6 for plain bars.
    `strain_factor` is 0.5 in bending, and 1 in pure tension.
    """
    c, bar, ratio, k1, k2 = non_negative(
        cover=cover,
        bar_diameter=bar_diameter,
        steel_ratio=steel_ratio,
        bond_factor=bond_factor,
        strain_factor=strain_factor,
    )
    return 3.4 * c + 0.425 * k1 * k2 * bar / ratio


def eurocode2_crack_width(
    crack_spacing: ArrayLike,
    steel_stress: ArrayLike,
    steel_ratio: ArrayLike,
    tensile_strength: ArrayLike,
    modular_ratio: ArrayLike,
    steel_modulus: ArrayLike = 210_000.0,
    duration_factor: ArrayLike = 0.4,
) -> Array:
    """Crack width [mm]: Lu et al. (2011), Eq. 15, with Eurocode 2's floor on the strain.

    Stresses in MPa. `duration_factor` is 0.6 for a short-term load.
    """
    spacing, stress, ratio, strength, n, modulus, kt = non_negative(
        crack_spacing=crack_spacing,
        steel_stress=steel_stress,
        steel_ratio=steel_ratio,
        tensile_strength=tensile_strength,
        modular_ratio=modular_ratio,
        steel_modulus=steel_modulus,
        duration_factor=duration_factor,
    )
    stiffened = stress - kt * strength / ratio * (1 + n * ratio)
    return floats(spacing * np.maximum(stiffened, 0.6 * stress) / modulus)
