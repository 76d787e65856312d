"""The slow search for a design point, where the surface has a corner or the margin has no slope.

An input held at its physical bound puts a corner in the surface, and the nearest point often sits
right on it. No single tangent plane describes a corner, so this search (a bundle method) keeps
several. It measures the surface along rays and never uses the margin's size.
"""

import numpy as np

from coverlife.arrays import Array, Indices, Mask, floats
from coverlife.reliability.search.surface import Surface, dot, length, unit

_MAX_STEPS = 150
_GAP = 1e-5  # what the planes may still promise to gain, in beta
_NUDGE = 1e-7
_HALVINGS = 42


def _tangent_planes(
    surface: Surface, toward: Array, rows: Indices, far: Array
) -> tuple[Array, Array]:
    """Where rays meet the surface, and the planes a.v = 1 that touch it there."""
    dimension = surface.dimension
    nudges = np.hstack([np.zeros((dimension, 1)), _NUDGE * np.eye(dimension)])[:, :, None]
    rays = unit(toward)[:, None] + nudges
    radii = surface.distance(unit(rays), rows, far, _HALVINGS)
    gauge = length(rays) / radii
    planes = (gauge[1:] - gauge[0]) / _NUDGE
    planes[:, ~np.isfinite(radii).all(axis=0)] = np.nan
    return rays[:, 0] * radii[0], planes


def _nearest_beyond_planes(best: Array, points: Array, planes: Array) -> Array:
    """Nearest point beyond all planes (Lawson and Hanson's least-distance problem)."""
    from scipy.optimize import nnls

    known = np.isfinite(planes).all(axis=1)
    if not known.any():
        return np.full_like(best, np.nan)
    points, planes = points[known], planes[known]
    # A plane is drawn back the more, the farther from here it was taken.
    reached = planes @ best
    slack = np.maximum(np.abs(reached - 1), 0.02 * ((points - best) ** 2).sum(1) / (best @ best))
    system = np.vstack([planes.T, reached - slack]) / length(planes.T)
    wanted = np.append(np.zeros(len(best)), 1.0)
    try:
        weights, _ = nnls(system, wanted, maxiter=50 * len(planes))
    except RuntimeError:
        return np.full_like(best, np.nan)
    residual = system @ weights - wanted
    return floats(-residual[:-1] / residual[-1])


def settle(surface: Surface, start: Array, rows: Indices) -> tuple[Array, Mask]:
    """From points on the surface to the nearest ones about, and which of those were reached."""
    count, memory = len(rows), 4 * surface.dimension + 4
    points = np.full((count, memory, surface.dimension), np.nan)
    planes = points.copy()
    best, share = start.copy(), np.ones(count)
    converged, live = np.zeros(count, dtype=bool), np.arange(count)
    # The start may sit on the corner itself, where a difference quotient mixes two planes.
    jitter = np.random.default_rng(0).standard_normal((_MAX_STEPS, surface.dimension, 1))
    trial = start + 1e-3 * length(start) * jitter[0]

    for step in range(_MAX_STEPS):
        radius = length(best[:, live])
        met, plane = _tangent_planes(surface, trial, rows[live], 1.5 * radius)
        points[live, step % memory], planes[live, step % memory] = met.T, plane.T
        better = dot(met, met) < radius**2
        best[:, live[better]] = met[:, better]
        shrink = np.where(np.isfinite(plane).all(axis=0), 0.7, 0.3)
        share[live] = np.minimum(1.0, share[live] * np.where(better, 2.0, shrink))

        goal = floats([_nearest_beyond_planes(best[:, i], points[i], planes[i]) for i in live]).T
        radius = length(best[:, live])
        converged[live] = radius - length(goal) < _GAP * (1 + radius)
        move = np.nan_to_num(share[live] * (goal - best[:, live]))
        trial = best[:, live] + move + 3e-6 * radius * jitter[step]
        keep = ~converged[live] & (share[live] > 1e-6)
        live, trial = live[keep], trial[:, keep]
        if not len(live):
            break
    return best, converged
