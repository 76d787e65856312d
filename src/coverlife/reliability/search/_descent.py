"""The fast search for a design point, on a smooth surface.

Sequential quadratic programming: the first step is that of Hasofer, Lind, Rackwitz and Fiessler,
later ones learn the surface's curvature (damped BFGS), and a merit function controls their length.
"""

import numpy as np

from coverlife.arrays import Array, Indices, Mask, floats
from coverlife.reliability.search.surface import REACH, Surface, dot, length

_MAX_STEPS = 50
_LONGEST_STEP = 4.0
_OFF_SURFACE = 1e-8
_OFF_NORMAL = 1e-5
_SHORTER = 0.5 ** np.arange(1, 13)[:, None]


def _times(matrices: Array, vectors: Array) -> Array:
    return floats(np.einsum("ijm,jm->im", matrices, vectors))


def _learn_curvature(inverse: Array, moved: Array, expected: Array, seen: Array) -> Array:
    """Update the inverse Hessians from the change of gradient, expected and seen, over a move."""
    assumed, found = dot(moved, expected), dot(moved, seen)
    # Powell's damping keeps the matrices positive definite.
    trust = np.where(found < 0.2 * assumed, 0.8 * assumed / (assumed - found), 1.0)
    change = trust * seen + (1 - trust) * expected
    scale = 1 / dot(moved, change)
    mapped = _times(inverse, change)
    outer = moved[:, None] * mapped[None]
    update = (1 + scale * dot(change, mapped)) * moved[:, None] * moved[None]
    update = scale * (update - outer - outer.transpose(1, 0, 2))
    return floats(inverse + np.where(np.isfinite(update).all(axis=(0, 1)), update, 0.0))


def descend(surface: Surface, start: Array, rows: Indices) -> tuple[Array, Array, Mask]:
    """Last iterates, the unit normals toward failure there, and which are stationary points."""
    points, normals = start.copy(), np.full_like(start, np.nan)
    converged = np.zeros(len(rows), dtype=bool)
    live, u = np.arange(len(rows)), start
    inverse = np.eye(surface.dimension)[:, :, None] * np.ones(len(rows))
    g, gradient = surface.linearise(u, rows)
    moving = np.ones(len(rows), dtype=bool)

    for _ in range(_MAX_STEPS):
        slope, radius = length(gradient), length(u)
        normal = -gradient / slope
        done = (np.abs(g) <= _OFF_SURFACE * (1 + radius) * slope) & np.isfinite(slope)
        done &= length(u - dot(normal, u) * normal) <= _OFF_NORMAL * (1 + radius)
        points[:, live], normals[:, live], converged[live] = u, normal, done
        keep = moving & ~done & np.isfinite(g / slope) & np.isfinite(slope) & (radius < REACH)
        if not keep.any():
            break
        if not keep.all():
            live = live[keep]
            u, g, gradient, inverse, slope, radius = (
                array[..., keep] for array in (u, g, gradient, inverse, slope, radius)
            )

        along = _times(inverse, gradient)
        multiplier = (g - dot(along, u)) / dot(along, gradient)
        full = -(_times(inverse, u) + multiplier * along)
        share = np.minimum(1.0, _LONGEST_STEP / length(full))
        penalty = 2 * np.maximum(np.abs(multiplier), radius / slope)
        merit = radius**2 / 2 + penalty * np.abs(g)

        trial = u + share * full
        new_g, new_gradient = surface.linearise(trial, rows[live])
        better = dot(trial, trial) / 2 + penalty * np.abs(new_g) < merit
        # Close to the answer the merit function rejects good steps (the Maratos effect).
        better |= (length(full) < 1e-3) & np.isfinite(new_g)
        moving = better & np.isfinite(new_gradient).all(axis=0)
        if not moving.all():
            back = np.flatnonzero(~moving)
            trials = u[:, None, back] + _SHORTER * (share * full)[:, None, back]
            margins = surface.margin(trials, rows[live[back]])
            merits = dot(trials, trials) / 2 + penalty[back] * np.abs(margins)
            merits[np.isnan(merits)] = np.inf
            moving[back] = merits.min(axis=0) < merit[back]
            share[back] *= _SHORTER[merits.argmin(axis=0), 0] * moving[back]
            trial[:, back] = u[:, back] + share[back] * full[:, back]
            new_g[back], new_gradient[:, back] = surface.linearise(trial[:, back], rows[live[back]])

        moved = trial - u
        expected = -share * (u + multiplier * gradient)
        seen = moved + multiplier * (new_gradient - gradient)
        inverse = _learn_curvature(inverse, moved, expected, seen)
        u, g, gradient = trial, new_g, new_gradient

    return points, normals, converged
