"""Shear capacity of a corroded member or precast interface [N]. Lengths in mm, stresses in MPa."""

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, floats
from coverlife.models._arguments import non_negative


def residual_steel_force(
    area: ArrayLike,
    yield_strength: ArrayLike,
    corrosion_level: ArrayLike,
    strength_loss: ArrayLike = 2.0,
) -> Array:
    """Yield force of steel that has lost the share `corrosion_level` of its `area` [N].

    Its strength falls too, as in Zhang et al. (2019), Eq. 12, but never below 0.
    """
    original, strength, level, loss = non_negative(
        area=area,
        yield_strength=yield_strength,
        corrosion_level=corrosion_level,
        strength_loss=strength_loss,
    )
    return floats(original * strength * np.maximum(1 - level, 0) * np.maximum(1 - loss * level, 0))


def corroded_bar_force(
    area: ArrayLike, yield_strength: ArrayLike, mass_loss: ArrayLike, exponent: ArrayLike
) -> Array:
    """Yield force of a bar of that first `area`, once it has lost the share `mass_loss` [N].

    An `exponent` of 1 is even corrosion. Tests on corroded bars give about 1.5, since a bar yields
    at its thinnest place. The force is 0 only when the bar is gone.
    """
    original, strength, loss, power = non_negative(
        area=area, yield_strength=yield_strength, mass_loss=mass_loss, exponent=exponent
    )
    return floats(original * strength * np.maximum(1 - loss, 0) ** power)


def residual_concrete_area(
    width: ArrayLike, height: ArrayLike, cover: ArrayLike, total_crack_width: ArrayLike
) -> Array:
    """The core, and what still counts of a cracked cover [mm2]: Zhang et al., Eqs. 13 and 14."""
    b, h, c, cracks = non_negative(
        width=width, height=height, cover=cover, total_crack_width=total_crack_width
    )
    core = np.maximum(b - 2 * c, 0) * np.maximum(h - 2 * c, 0)
    softening = 0.9 / np.sqrt(1 + 600 * cracks / np.maximum(2 * (b + h), 1e-9))
    return floats(core + np.sqrt(softening) * (b * h - core))


def member_shear_capacity(
    stirrup_force: ArrayLike,
    stirrup_spacing: ArrayLike,
    effective_depth: ArrayLike,
    span: ArrayLike,
    concrete_area: ArrayLike,
    compressive_strength: ArrayLike,
    axial_force: ArrayLike = 0.0,
) -> Array:
    """Zhang et al. (2019), Eqs. 11 to 13. `stirrup_force` is that of all legs of one stirrup."""
    force, spacing, depth, length, area, strength, axial = non_negative(
        stirrup_force=stirrup_force,
        stirrup_spacing=stirrup_spacing,
        effective_depth=effective_depth,
        span=span,
        concrete_area=concrete_area,
        compressive_strength=compressive_strength,
        axial_force=axial_force,
    )
    tension = 0.5 * np.sqrt(strength) * area
    concrete = 0.8 * np.sqrt(tension * (tension + axial)) * depth / (0.5 * length)
    return floats(force * depth / spacing + concrete)


def web_crushing(width: Array, effective_depth: Array, compressive_strength: Array) -> Array:
    """The shear that crushes struts at 45 degrees: EN 1992-1-1:2004, Eq. 6.9, without factors."""
    softened = 0.6 * (1 - compressive_strength / 250) * compressive_strength
    return width * 0.9 * effective_depth * softened / 2


def interface_shear_capacity(
    steel_force: ArrayLike,
    concrete_area: ArrayLike,
    compressive_strength: ArrayLike,
    friction: ArrayLike,
    axial_force: ArrayLike = 0.0,
) -> Array:
    """Cohesion and friction: Zhang et al. (2019), Eq. 15. Cap it by `interface_shear_cap`."""
    force, area, strength, mu, axial = non_negative(
        steel_force=steel_force,
        concrete_area=concrete_area,
        compressive_strength=compressive_strength,
        friction=friction,
        axial_force=axial_force,
    )
    return floats(0.11 * strength**0.65 * area + (force + axial) * mu)


def interface_shear_cap(
    concrete_area: ArrayLike,
    compressive_strength: ArrayLike,
    density: ArrayLike,
    friction_angle: ArrayLike,
) -> Array:
    """Where the concrete crushes first: Zhang et al. (2019), Eq. 16.

    Density in kg/m3. The angle is in degrees, and the source takes it from 29.4 to 44.5.
    """
    area, strength, mass, angle = non_negative(
        concrete_area=concrete_area,
        compressive_strength=compressive_strength,
        density=density,
        friction_angle=friction_angle,
    )
    brittleness = np.exp(-0.03 * (strength / 10) ** 0.9 * (2300 / mass) ** 1.6)
    return floats(0.26 * strength * area * brittleness * np.sin(np.radians(2 * angle)))
