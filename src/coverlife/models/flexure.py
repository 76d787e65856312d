"""Bending and axial capacity of a corroded rectangle.

Lengths in mm, stresses in MPa, forces in N and moments in N mm.
"""

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, floats
from coverlife.models._arguments import non_negative
from coverlife.numerics import solve_falling

# The stress block's share of the compressed depth, and the crushing strain: Zhang et al., Eq. B.6.
_BLOCK, _CRUSHING = 0.8, 0.0033


def _inner_area(width: Array, height: Array, inset: Array) -> Array:
    return floats(np.maximum(width - 2 * inset, 0) * np.maximum(height - 2 * inset, 0))


def confined_strength(
    compressive_strength: ArrayLike,
    leg_force: ArrayLike,
    stirrup_length: ArrayLike,
    stirrup_spacing: ArrayLike,
    core_area: ArrayLike,
) -> Array:
    """Zhang et al. (2019), Eq. B.4. `leg_force` is the residual yield force of one leg."""
    strength, force, length, spacing, core = non_negative(
        compressive_strength=compressive_strength,
        leg_force=leg_force,
        stirrup_length=stirrup_length,
        stirrup_spacing=stirrup_spacing,
        core_area=core_area,
    )
    return floats(
        strength + np.where(core > 0, 1.8 * force * length / np.maximum(spacing * core, 1e-9), 0)
    )


def axial_capacity(
    width: ArrayLike,
    height: ArrayLike,
    cover: ArrayLike,
    core_inset: ArrayLike,
    compressive_strength: ArrayLike,
    core_strength: ArrayLike,
    steel_force: ArrayLike,
    summed_penetration: ArrayLike,
) -> Array:
    """The squash load: Zhang et al. (2019), Eqs. B.1 to B.3.

    The core starts at `core_inset` from each face, inside the bars. `summed_penetration` is the
    average loss of radius times the count of bars in the compressed face.
    """
    b, h, c, inset, plain, confined, steel, summed = non_negative(
        width=width,
        height=height,
        cover=cover,
        core_inset=core_inset,
        compressive_strength=compressive_strength,
        core_strength=core_strength,
        steel_force=steel_force,
        summed_penetration=summed_penetration,
    )
    inside, core = _inner_area(b, h, c), _inner_area(b, h, inset)
    softening = b / np.maximum(b + 300 * np.pi * summed, 1e-9)
    shell = plain * (b * h - inside) + confined * (inside - core)
    return floats(softening * shell + confined * core + steel)


def balanced_depth_ratio(
    yield_strength: ArrayLike,
    corrosion_level: ArrayLike = 0.0,
    strength_loss: ArrayLike = 2.0,
    steel_modulus: ArrayLike = 210_000.0,
) -> Array:
    """Depth of the stress block over the effective depth, at balance: Zhang et al., Eq. B.6."""
    strength, level, loss, modulus = non_negative(
        yield_strength=yield_strength,
        corrosion_level=corrosion_level,
        strength_loss=strength_loss,
        steel_modulus=steel_modulus,
    )
    left = (1 + 0.27152 * level) * np.maximum(1 - loss * level, 0) * strength
    return floats(_BLOCK / (1 + left / (_CRUSHING * modulus)))


def moment_capacity(
    axial_force: ArrayLike,
    bending_capacity: ArrayLike,
    balanced_force: ArrayLike,
    squash_load: ArrayLike,
    width: ArrayLike,
    height: ArrayLike,
    compressive_strength: ArrayLike,
) -> Array:
    """The M-N curve through the three points of Zhang et al. (2019), Appendix B.

    Up to balance, it adds the stress block's moment to the pure `bending_capacity` (Eq. B.5); from
    there it falls straight to the squash load. Two departures from the paper: `balanced_force` is
    the concrete's alone, since the steel that Eq. B.7 adds cancels between the faces; and balance
    is held to half the squash load, which a softened cover would otherwise let it pass.
    """
    axial, bending, balanced, squash, b, h, strength = non_negative(
        axial_force=axial_force,
        bending_capacity=bending_capacity,
        balanced_force=balanced_force,
        squash_load=squash_load,
        width=width,
        height=height,
        compressive_strength=compressive_strength,
    )
    balanced = np.minimum(balanced, squash / 2)
    block = np.minimum(axial, balanced)
    rising = bending + block * np.maximum(h - block / np.maximum(strength * b, 1e-9), 0) / 2
    return floats(rising * np.clip((squash - axial) / np.maximum(squash - balanced, 1e-9), 0, 1))


def compatible_moment(
    tension_bars: Array,
    compression_bars: Array,
    bar_force: Array,
    bar_stiffness: Array,
    tension_inset: Array,
    compression_inset: Array,
    width: Array,
    height: Array,
    compressive_strength: Array,
    axial_force: ArrayLike,
) -> Array:
    """Moment capacity about the section's middle, by strain compatibility.

    A bar yields at `bar_force`, and `bar_stiffness` is its area times its modulus. The insets run
    from each face to the centre of its steel. The concrete has a rectangular stress block.
    """

    def forces(axis: Array, *section: Array) -> tuple[Array, Array, Array]:
        """Of the concrete, the near bars and the far bars; compression is positive."""
        far_bars, near_bars, force, stiffness, far, near, b, h, strength = section

        def bar(depth: Array) -> Array:
            return np.clip(stiffness * _CRUSHING * (1 - depth / axis), -force, force)

        concrete = strength * b * np.minimum(_BLOCK * axis, h)
        return concrete, near_bars * bar(near), far_bars * bar(h - far)

    def unbalanced(axis: Array, axial: Array, *section: Array) -> Array:
        return floats(axial - sum(forces(axis, *section)))

    section = (
        *(tension_bars, compression_bars, bar_force, bar_stiffness),
        *(tension_inset, compression_inset, width, height, compressive_strength),
    )
    axis = solve_falling(unbalanced, 1e-9 * height, 10 * height, axial_force, *section)
    concrete, near, far = forces(axis, *section)
    moment = (
        concrete * (height - np.minimum(_BLOCK * axis, height)) / 2
        + near * (height / 2 - compression_inset)
        - far * (height / 2 - tension_inset)
    )
    return floats(np.maximum(moment, 0))
