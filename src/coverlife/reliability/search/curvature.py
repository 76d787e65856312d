"""SORM: the curvatures of a failure surface, and the probability beyond a paraboloid."""

from dataclasses import replace

import numpy as np
from scipy import special

from coverlife.arrays import Array, Indices, floats
from coverlife.reliability.search.design_points import DesignPoints
from coverlife.reliability.search.surface import Margin, dot

_STEP = 2e-3
_MOST_NUMBERS = 2**22


def _tangents(alpha: Array) -> Array:
    """Unit vectors along each surface, shaped (inputs, inputs - 1, problems), by a reflection."""
    mirror = alpha.copy()
    mirror[0] += np.where(alpha[0] < 0, -1.0, 1.0)
    reflection = np.eye(len(alpha))[:, :, None] - 2 * mirror[:, None] * mirror / dot(mirror, mirror)
    return floats(reflection[:, 1:])


def _bending(margin: Margin, u: Array, alpha: Array, rows: Indices, step: float) -> Array:
    """Second derivatives along the surface over the slope across it: (problems, n, n)."""
    tangents = _tangents(alpha)
    first, second = np.triu_indices(len(u) - 1)
    moves = step * (tangents[:, first] + tangents[:, second]) / 2
    across = step * alpha[:, None]
    g = margin(u[:, None] + np.hstack([0 * across, across, -across, moves, -moves]), rows)
    along = (g[3 : 3 + len(first)] + g[3 + len(first) :] - 2 * g[0]) / step**2
    own = along[first == second]
    matrix = np.empty((len(u) - 1, len(u) - 1, len(rows)))
    matrix[first, second] = matrix[second, first] = 2 * along - (own[first] + own[second]) / 2
    return floats((matrix * 2 * step / (g[2] - g[1])).T)


def curvatures(margin: Margin, u: Array, alpha: Array, rows: Indices) -> tuple[Array, Array]:
    """Principal curvatures (problems, n), rising, and their directions (problems, inputs, n).

    A positive one bends toward failure, which makes failure less likely. NaN at a corner.
    """
    parts = min(len(rows), 1 + len(rows) * len(u) ** 3 // _MOST_NUMBERS)
    with np.errstate(all="ignore"):
        fine, coarse = (
            np.concatenate(
                [
                    _bending(margin, u[:, some], alpha[:, some], rows[some], step)
                    for some in np.array_split(np.arange(len(rows)), parts)
                ]
            )
            for step in (_STEP, 2 * _STEP)
        )
        # Across a corner a second difference doubles when its step is halved.
        gap, size = (np.abs(x).max(axis=(1, 2), initial=0) for x in (fine - coarse, fine))
        smooth = gap <= 0.05 + 0.1 * size
        values, vectors = np.linalg.eigh(np.where(smooth[:, None, None], 4 * fine - coarse, 0) / 3)
    values[~smooth] = np.nan
    return values, np.einsum("itm,mtk->mik", _tangents(alpha), vectors)


def _log_beyond(distance: float, bends: Array) -> float:
    """Log of P(Z - sum(k V^2) / 2 > distance), by inverting its moment generating function.

    The integral runs along a line through the saddle point, where the trapezoid rule is exact to
    rounding. It needs no large beta, unlike the formulas of Breitung and of Hohenbichler.
    """

    def exponent(s: np.ndarray) -> np.ndarray:
        bent = np.log(1 + s[:, None] * bends).sum(axis=1)
        return np.asarray(s * s / 2 - s * distance - bent / 2 - np.log(s))

    pole = 1 / max(-bends.min(initial=0.0), 1e-9)
    reach = min(0.98 * pole, distance + len(bends) ** 0.5 + 3)
    trials = reach * np.geomspace(1e-3, 1, 200)
    saddle = trials[exponent(trials).argmin()]
    step = max(min(saddle, pole - saddle, 1.0) / 6, 1e-4)
    along = exponent(saddle + 1j * np.arange(0, 9, step))
    area = (np.exp(along - along[0]).real.sum() - 0.5) * step / np.pi
    return float(along[0].real + np.log(area))


def second_order_beta(beta: float, bends: Array) -> float:
    """The index of the paraboloid. The side without the origin is the one that is computed."""
    if np.isnan(bends).any():
        return np.nan
    side = 1.0 if beta >= 0 else -1.0
    return -side * float(special.ndtri_exp(min(_log_beyond(abs(beta), side * bends), -1e-300)))


def to_second_order(margin: Margin, found: DesignPoints) -> DesignPoints:
    """The same points, with SORM's index in place of their distance."""
    rows, beta = np.flatnonzero(np.isfinite(found.beta)), found.beta.copy()
    if len(rows):
        bends, _ = curvatures(margin, found.u[:, rows], found.alpha[:, rows], rows)
        beta[rows] = [second_order_beta(*pair) for pair in zip(beta[rows], bends, strict=True)]
    return replace(found, beta=beta)
