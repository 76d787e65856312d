"""Where each of a batch of rising functions reaches zero.

The functions may be steps, or infinite in places, and the caller needs to know on which side of
the root its answer lies. General root finders promise none of that.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, Indices, Mask, floats

_MAX_ROUNDS = 120


@dataclass(frozen=True)
class Roots:
    """`x` is the least value tried at which the function is not negative, or the upper bound."""

    x: Array
    value: Array
    always: Mask  # not negative even at the lower bound
    never: Mask  # negative even at the upper bound
    failed: Mask  # the function gave NaN


def find_roots(
    function: Callable[[Array, Indices], Array],
    start: ArrayLike,
    bounds: tuple[ArrayLike, ArrayLike],
    step: float,
    *,
    x_tolerance: ArrayLike,
    value_tolerance: ArrayLike = 0.0,
    first_step: Array | None = None,
) -> Roots:
    """Walk out from `start` to a bracket, then close it by the Illinois method."""
    x, lowest, highest, x_tol, value_tol = (
        array.copy()
        for array in np.broadcast_arrays(
            *map(floats, (start, *bounds, x_tolerance, value_tolerance))
        )
    )
    x = np.clip(x, lowest, highest)
    count = len(x)
    # Row 0 holds the negative end of each bracket, and row 1 the other end.
    ends = np.array([np.full(count, -np.inf), np.full(count, np.inf)])
    values, weights = ends.copy(), ends.copy()
    last_side, stride = np.full(count, -1), step if first_step is None else first_step
    failed, rows = np.zeros(count, dtype=bool), np.arange(count)

    for _ in range(_MAX_ROUNDS):
        found = function(x[rows], rows)
        side = (found >= 0).astype(int)
        ends[side, rows], values[side, rows], weights[side, rows] = x[rows], found, found
        weights[1 - side, rows] *= np.where(side == last_side[rows], 0.5, 1.0)
        last_side[rows], failed[rows] = side, np.isnan(found)

        below, above = ends
        bracketed = np.isfinite(ends).all(axis=0)
        closed = (above - below <= x_tol) | (bracketed & (values[1] < value_tol))
        rows = np.flatnonzero(~(failed | closed | (above <= lowest) | (below >= highest)))
        if not len(rows):
            break
        with np.errstate(invalid="ignore", divide="ignore"):
            # Aiming just past the root lands on the side that the caller can use.
            share = (value_tol / 2 - weights[0]) / (weights[1] - weights[0])
            share = np.where(np.isfinite(weights).all(axis=0) & (weights[1] > 0), share, 0.5)
            inside = below + np.minimum(share, 1) * (above - below)
            inside = np.clip(inside, below + x_tol / 2, above - x_tol / 2)
        outward = np.where(np.isfinite(below), below + stride, above - stride)
        x = np.where(bracketed, inside, np.clip(outward, lowest, highest))
        stride = np.maximum(1.5 * stride, step / 8)
    else:
        failed[rows] = True

    never = (ends[0] >= highest) & ~failed
    return Roots(
        x=np.where(failed, np.nan, np.where(never, highest, ends[1])),
        value=np.where(never, values[0], values[1]),
        always=(ends[1] <= lowest) & ~failed,
        never=never,
        failed=failed,
    )
