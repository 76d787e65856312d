"""How much of a bar's section a given depth of attack removes."""

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, floats
from coverlife.models._arguments import non_negative


def _depth_share(pit_depth: ArrayLike, bar_diameter: ArrayLike) -> tuple[Array, Array]:
    depth, bar = non_negative(pit_depth=pit_depth, bar_diameter=bar_diameter)
    return np.minimum(depth, bar) / np.maximum(bar, 1e-300), bar


def pit_section_loss(pit_depth: ArrayLike, bar_diameter: ArrayLike) -> Array:
    """Section lost to one round pit, centred on the bar's surface [mm2]. Lengths in mm.

    Zhang et al. (2019), Eqs. A.1 and A.2, with p^2/d0 where A.1 misprints p/d0. Their two branches
    are one formula: the overlap of two circles.
    """
    q, bar = _depth_share(pit_depth, bar_diameter)
    angle = np.arcsin(q)
    overlap = q**2 * (np.pi / 2 - angle) + (angle - q * np.sqrt(1 - q**2)) / 2
    return floats(bar**2 * overlap)


def all_round_section_loss(pit_depth: ArrayLike, bar_diameter: ArrayLike) -> Array:
    """Section lost when the bar stays round, and its diameter shrinks by the pit's depth [mm2].

    The geometry of Zhang et al. (2019), Eq. 10. It loses far more than one pit of that depth.
    """
    q, bar = _depth_share(pit_depth, bar_diameter)
    return np.pi / 4 * bar**2 * q * (2 - q)
