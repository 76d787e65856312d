"""Inverse FORM for a batch: the value of a parameter at which beta reaches its target."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, Indices, Mask, floats
from coverlife.reliability.search.curvature import to_second_order
from coverlife.reliability.search.design_points import DesignPoints, find_design_points
from coverlife.reliability.search.roots import Roots, find_roots
from coverlife.reliability.search.surface import Margin, dot, length, unit

BETA_TOLERANCE = 1e-6
_NUDGE, _MOST_MOVES = 1e-6, 14
_CURVED_TOLERANCE = 1e-4  # curvatures come from second differences, which are noisier


@dataclass(frozen=True)
class InverseSolution:
    roots: Roots
    points: DesignPoints  # at `roots.x`


def _approach(
    margin_at: Callable[[Array, Indices], Margin],
    target: Array,
    x: Array,
    u: Array,
    bounds: tuple[ArrayLike, ArrayLike],
    step: float,
) -> tuple[Array, Array, Mask]:
    """Move the point and the parameter together. It is quick, but unverified and may not settle."""
    x, u, (dimension, count) = x.copy(), np.nan_to_num(u), u.shape
    low, high = (np.broadcast_to(bound, count) for bound in bounds)
    nudges = _NUDGE * np.hstack([np.zeros((dimension, 1)), np.eye(dimension)])[:, :, None]
    rows, settled = np.arange(count), np.zeros(count, dtype=bool)
    for _ in range(_MOST_MOVES):
        nudge = np.where(x[rows] > (low[rows] + high[rows]) / 2, -_NUDGE, _NUDGE)
        both = np.tile(rows, 2)
        margin = margin_at(np.append(x[rows], x[rows] + nudge), both)
        here, beside = np.split(margin(u[:, None, both] + nudges, np.arange(len(both))), 2, axis=1)
        gradient, gain = (here[1:] - here[0]) / _NUDGE, (beside[0] - here[0]) / nudge
        wanted = -target[rows] * unit(gradient)
        move = -(here[0] + dot(gradient, wanted - u[:, rows])) / gain
        usable = np.isfinite(move) & (gain > 0)
        close = (length(wanted - u[:, rows]) < 3e-4) & (np.abs(move) < 3e-4) & usable
        moved = np.clip(x[rows] + np.clip(move, -2 * step, 2 * step), low[rows], high[rows])
        x[rows], u[:, rows], settled[rows] = moved, wanted, close
        if not len(rows := rows[usable & ~close]):
            break
    return x, u, settled


def solve_for_parameter(
    margin_at: Callable[[Array, Indices], Margin],
    dimension: int,
    target: Array,
    *,
    start: ArrayLike,
    bounds: tuple[ArrayLike, ArrayLike],
    step: float,
    tolerance: float,
    guess: Array | None = None,
    second_order: bool = False,
) -> InverseSolution:
    """The least parameter that meets each target, given that beta rises with it.

    `margin_at(values, rows)` is the batch of those problems at those parameter values. Every trial
    is a verified FORM solution, started from the trial before or from `guess`.
    """
    count = len(target)
    latest = np.zeros((dimension, count)) if guess is None else guess.copy()
    first = np.clip(np.broadcast_to(floats(start), count), *bounds)
    with np.errstate(all="ignore"):
        near, lead, settled = _approach(
            margin_at, target + BETA_TOLERANCE / 2, first, latest, bounds, step
        )
    latest[:, settled] = lead[:, settled]
    blank = np.full((dimension, count), np.nan)
    best = DesignPoints(blank, blank.copy(), np.full(count, np.nan))

    def surplus(values: Array, rows: Indices) -> Array:
        margin = margin_at(values, rows)
        found = find_design_points(margin, dimension, len(rows), latest[:, rows])
        found = to_second_order(margin, found) if second_order else found
        latest[:, rows] = found.u
        keep = (found.beta >= target[rows]) | ~(best.beta[rows] >= target[rows])
        kept = rows[keep]
        best.u[:, kept], best.alpha[:, kept] = found.u[:, keep], found.alpha[:, keep]
        best.beta[kept] = found.beta[keep]
        return found.beta - target[rows]

    roots = find_roots(
        surplus,
        np.where(settled, near, first),
        bounds,
        step,
        first_step=np.where(settled & (not second_order), 1e-5, step),
        x_tolerance=tolerance,
        value_tolerance=_CURVED_TOLERANCE if second_order else BETA_TOLERANCE,
    )
    return InverseSolution(roots, best)
