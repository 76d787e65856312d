"""Bending and axial capacity of a corroded section.

Lengths in mm, stresses in MPa, forces in N and moments in N mm.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, Number, floats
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


class Block(NamedTuple):
    """A stress block: its stress, its share of the compressed depth, and the crushing strain."""

    stress: Number
    depth: Number
    strain: Number


class Bars(NamedTuple):
    """A layer: its depth from the compressed face, its area times its modulus, and its yield force.

    In compression it counts with the share `net`, since it takes the place of concrete.
    """

    depth: Array
    stiffness: Array
    force: Array
    net: Number = 1.0


def zhang_block(compressive_strength: Array) -> Block:
    return Block(compressive_strength, _BLOCK, _CRUSHING)


def _eurocode2_block(strength: Array) -> Block:
    """EN 1992-1-1:2004, Eqs. 3.19 to 3.22 and Table 3.1."""
    above = np.clip(strength - 50, 0, 40)
    strain = np.minimum(0.0026 + 0.035 * ((40 - above) / 100) ** 4, 0.0035)
    return Block(
        strength * (1 - above / 200), 0.8 - above / 400, np.where(above > 0, strain, 0.0035)
    )


def _forces(axis: Array, *section: Array) -> list[tuple[Array, Array]]:
    """Each force, positive in compression, with its depth."""
    width, height, overhang, slab, stress, share, strain, *layers = section
    deep = np.minimum(share * axis, height)
    in_flange = np.minimum(deep, slab)
    found = [(stress * width * deep, deep / 2), (stress * overhang * in_flange, in_flange / 2)]
    for depth, stiffness, force, net in (layers[:4], layers[4:]):
        own = np.clip(stiffness * strain * (1 - depth / axis), -force, force)
        found.append((np.minimum(own, net * own), depth))
    return found


def _unbalanced(axis: Array, axial: Array, *section: Array) -> Array:
    return floats(axial - sum(force for force, _ in _forces(axis, *section)))


def compatible_moment(
    width: Array,
    height: Array,
    block: Block,
    near: Bars,
    far: Bars,
    axial_force: ArrayLike,
    overhang: Number = 0.0,
    flange_thickness: Number = 0.0,
) -> Array:
    """About the centroid of the concrete. `overhang` is the flange's width beyond the web's."""
    section = [*map(floats, (width, height, overhang, flange_thickness, *block, *near, *far))]
    axis = solve_falling(_unbalanced, 1e-9 * height, 10 * height, axial_force, *section)
    web, flange = width * height, overhang * flange_thickness
    centroid = (web * height + flange * flange_thickness) / np.maximum(2 * (web + flange), 1e-300)
    forces = _forces(axis, *section)
    moment = sum(force * (centroid - depth) for force, depth in forces)
    is_crushed = floats(axial_force) - sum(force for force, _ in forces) > 1e-6 * block.stress * web
    return floats(np.where(is_crushed, 0, np.maximum(moment, 0)))


def squash_load(area: Array, steel_area: Array, yield_strength: Array, strength: Array) -> Array:
    stress = _eurocode2_block(strength).stress
    return floats(stress * area + steel_area * np.maximum(yield_strength - stress, 0))


def strain_compatible_moment(
    width: ArrayLike,
    height: ArrayLike,
    effective_depth: ArrayLike,
    tension_area: ArrayLike,
    yield_strength: ArrayLike,
    compressive_strength: ArrayLike,
    compression_area: ArrayLike = 0.0,
    compression_depth: ArrayLike = 0.0,
    flange_width: ArrayLike = 0.0,
    flange_thickness: ArrayLike = 0.0,
    steel_modulus: ArrayLike = 210_000.0,
    axial_force: ArrayLike = 0.0,
) -> Array:
    """Moment capacity of a rectangular or T section, about the centroid of its concrete [N mm].

    It has the rectangular stress block of EN 1992-1-1:2004, 3.1.7, without safety factors. Depths
    run from the compressed face, where any flange lies. `axial_force` is a compression.
    """
    b, h, d, area, fy, fc, near_area, near_depth, flange, slab, modulus, axial = non_negative(
        width=width,
        height=height,
        effective_depth=effective_depth,
        tension_area=tension_area,
        yield_strength=yield_strength,
        compressive_strength=compressive_strength,
        compression_area=compression_area,
        compression_depth=compression_depth,
        flange_width=flange_width,
        flange_thickness=flange_thickness,
        steel_modulus=steel_modulus,
        axial_force=axial_force,
    )
    block = _eurocode2_block(fc)
    net = np.maximum(1 - block.stress / np.maximum(fy, 1e-9), 0)
    near = Bars(near_depth, near_area * modulus, near_area * fy, net)
    far = Bars(d, area * modulus, area * fy, net)
    return compatible_moment(
        b, h, block, near, far, axial, np.maximum(flange - b, 0), np.minimum(slab, h)
    )


def zhang_moment_capacity(
    axial_force: ArrayLike,
    bending_capacity: ArrayLike,
    balanced_force: ArrayLike,
    balanced_moment: ArrayLike,
    squash_load: ArrayLike,
) -> Array:
    """Straight lines through the three points of Zhang et al. (2019), Appendix B.

    The paper speaks of a Hermite curve, but gives no slopes; straight lines reproduce its Table 4.
    """
    axial, bending, force, moment, squash = non_negative(
        axial_force=axial_force,
        bending_capacity=bending_capacity,
        balanced_force=balanced_force,
        balanced_moment=balanced_moment,
        squash_load=squash_load,
    )
    force = np.clip(force, 1e-9, np.maximum(squash, 1e-9))
    rising = bending + (moment - bending) * axial / force
    falling = moment * (squash - axial) / np.maximum(squash - force, 1e-9)
    return floats(np.maximum(np.where(axial <= force, rising, falling), 0))
