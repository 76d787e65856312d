"""All the design points of one problem, by searching from many starts at once."""

from collections.abc import Sequence

import numpy as np

from coverlife.arrays import Array, floats
from coverlife.reliability.search._descent import descend
from coverlife.reliability.search.curvature import curvatures
from coverlife.reliability.search.design_points import DesignPoints
from coverlife.reliability.search.surface import REACH, Field, Surface, dot, length, repeated, unit

FARTHER = 4.0  # a point that lies more than this beyond the nearest adds nothing
_SAME = 0.05
_RADII = np.append(np.arange(0.5, 10, 0.5), np.geomspace(10, REACH, 8))
_SADDLE = -1e-3
_MOST_DIPS = 32


def _downhill(field: Field, u: Array) -> Array:
    """Newton's steps to the surface, without the pull to the origin that would leave a dip."""
    nudges = np.hstack([np.zeros((len(u), 1)), 1e-6 * np.eye(len(u))])[:, :, None]
    for _ in range(10 if u.size else 0):
        g = field((u[:, None] + nudges).reshape(len(u), -1)).reshape(len(u) + 1, -1)
        slope = (g[1:] - g[0]) / 1e-6
        u = u - np.nan_to_num(unit(slope) * np.clip(g[0] / length(slope), -1, 1))
    return u


def _ray_starts(field: Field, dimension: int) -> Array:
    """Where rays first cross the surface or pass a dip, and some points in case few rays do."""
    scatter = unit(np.random.default_rng(1).standard_normal((dimension, 24)))
    rays = np.hstack([np.eye(dimension), scatter, -scatter, -np.eye(dimension)])
    surface, first = Surface(repeated(field), dimension, 1), np.zeros(1, dtype=np.intp)
    radius, sizes = np.full(rays.shape[1], np.inf), []
    for radii in np.array_split(_RADII, 3):
        points = (rays[:, None] * radii[:, None]).reshape(dimension, -1, 1)
        margins = surface.margin(points, first)
        crossed = surface.crossed(margins, first).reshape(len(radii), -1)
        sizes.append(np.abs(margins).reshape(crossed.shape))
        radius = np.minimum(radius, np.where(crossed, radii[:, None], np.inf).min(axis=0))
        if radius.min() + FARTHER < radii[-1]:
            break
    near = radius < radius.min() + 2 * FARTHER
    size = np.vstack(sizes)
    step, ray = np.nonzero((size[1:-1] < size[:-2]) & (size[1:-1] < size[2:]))
    dips = (rays[:, ray] * _RADII[step + 1])[:, _RADII[step + 2] < radius[ray]][:, :_MOST_DIPS]
    spare = 2 * np.hstack([scatter[:, :6], -scatter[:, :6]])
    return np.hstack([rays[:, near] * radius[near], spare, _downhill(field, dips)])


def stationary_points(field: Field, starts: Array) -> DesignPoints:
    """The different points that the fast search reaches from some starts, nearest first."""
    rows = np.arange(starts.shape[1])
    surface = Surface(repeated(field), *starts.shape)
    u, alpha, converged = descend(surface, starts, rows)
    outward = np.where(surface.origin_fails, -1.0, 1.0)
    usable = converged & (outward * dot(u, alpha) > -1e-6)
    usable[usable] = surface.changes_sign(u[:, usable], alpha[:, usable], rows[usable])
    radius, kept = np.where(usable, length(u), np.inf), list[int]()
    for index in np.argsort(radius.round(6), kind="stable"):
        if not radius[index] < radius.min() + FARTHER:
            break
        if not (length(u[:, kept] - u[:, [index]]) < _SAME).any():
            kept.append(int(index))
    return DesignPoints(u[:, kept], alpha[:, kept], (outward * radius)[kept])


def candidate_points(field: Field, dimension: int, guides: Sequence[Field] = ()) -> DesignPoints:
    """Design points and saddles. A guide is another margin, whose own points are more starts."""
    origin = np.zeros((dimension, 1))
    with np.errstate(all="ignore"):
        led = [stationary_points(g, np.hstack([origin, origin + 0.1])).u for g in guides]
        return stationary_points(field, np.hstack([origin, *led, _ray_starts(field, dimension)]))


def without_saddles(field: Field, found: DesignPoints) -> DesignPoints:
    """A search can stop between two design points. From there it is sent down both sides."""
    most = max(4, 2_000_000 // len(found.u) ** 3)  # curvatures are dear in many dimensions
    for last in (False, False, True):
        if len(found.u) == 1 or not len(found.beta):
            break
        u, alpha, beta = found.u[:, :most], found.alpha[:, :most], found.beta[:most]
        bends, directions = curvatures(repeated(field), u, alpha, np.arange(len(beta)))
        firmness = 1 + beta[:, None] * bends
        saddles = np.flatnonzero(firmness.min(axis=1) < _SADDLE)
        if not len(saddles):
            break
        down = 0.3 * floats([directions[i, :, firmness[i].argmin()] for i in saddles]).T
        u, alpha, beta = (np.delete(x, saddles, -1) for x in (found.u, found.alpha, found.beta))
        if last:
            return DesignPoints(u, alpha, beta)
        sides = [found.u[:, saddles] + down, found.u[:, saddles] - down]
        with np.errstate(all="ignore"):
            found = stationary_points(field, np.hstack([u, *sides]))
    return found
