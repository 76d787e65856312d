"""Design points for a whole batch of problems: search, verify, and look for nearer ones."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from coverlife.arrays import Array, Indices, Mask, floats
from coverlife.errors import NoAnswerError
from coverlife.reliability.search._corners import settle
from coverlife.reliability.search._descent import descend
from coverlife.reliability.search.surface import (
    CLEARANCE,
    REACH,
    Guided,
    Margin,
    Surface,
    dot,
    length,
    unit,
)

_ROUNDS = 6
_SCAN_RADII = (1.0, 2.0, 3.0, 4.5, 6.0, 8.0, 12.0, 20.0, REACH)


@dataclass(frozen=True)
class DesignPoints:
    """One column per problem.

    `beta` is NaN where the search failed, and infinite where no ray met the surface at all.
    `alpha` is the unit normal toward failure, so that u = beta * alpha.
    """

    u: Array
    alpha: Array
    beta: Array


@cache
def _compass(dimension: int) -> Array:
    """Fixed unit directions: both ways along each axis, and a scatter between them."""
    between = np.random.default_rng(0).standard_normal((dimension, 16))
    half = np.hstack([np.eye(dimension), unit(between)])
    return np.hstack([half, -half])[:, :, None]


class _Search:
    def __init__(self, margin: Margin, dimension: int, count: int) -> None:
        self.surface = Surface(margin, dimension, count)
        self.outward = np.where(self.surface.origin_fails, -1.0, 1.0)
        self.u = np.full((dimension, count), np.nan)
        self.alpha = self.u.copy()
        self.radius = np.full(count, np.inf)
        self.last_iterate = self.u.copy()
        # The nearest place at which the surface has been seen, design point or not.
        self.seen = np.full(count, np.inf)

    def run(self, start: Array, beyond: Array | None) -> DesignPoints:
        rows = np.arange(len(self.radius))
        self._descend(start, rows)
        if isinstance(self.surface.margin, Guided):
            guide = Surface(self.surface.margin.guide, *start.shape)
            lead = descend(guide, np.zeros_like(start), rows)[0]
            if (led := (length(lead) > 0) & ~guide.origin_fails).any():
                self._descend(lead[:, led], rows[led])
        if beyond is not None:
            self.seen = self.surface.distance(
                unit(beyond)[:, None], rows, length(beyond) * 1.001, 30
            )[0]
            self._follow(unit(beyond) * np.minimum(self.seen, length(beyond)), rows)
        for _ in range(_ROUNDS):
            rows, lead = self._leads(rows)
            if not len(rows):
                break
            before = self.radius[rows]
            self._follow(lead, rows)
            changed = rows[self.radius[rows] < before - CLEARANCE]
            # A row's new answer is also a lead for the rows beside it.
            rows = np.unique(np.clip([changed - 1, changed, changed + 1], 0, len(self.radius) - 1))
            if not len(rows):
                break
        else:
            self._leads(rows)
        trusted = self.radius <= self.seen + 2 * CLEARANCE * (1 + self.seen)
        blank = np.where(trusted, 1.0, np.nan)
        return DesignPoints(self.u * blank, self.alpha * blank, self.outward * self.radius * blank)

    def _keep(self, u: Array, alpha: Array, rows: Indices, candidates: Mask) -> Mask:
        """Keep those candidates across which the margin changes sign, if they are the nearest."""
        radius = length(u)
        verified: Mask = candidates & self.surface.changes_sign(u, alpha, rows)
        verified &= self.outward[rows] * dot(u, alpha) > -CLEARANCE
        nearer = verified & (radius < self.radius[rows])
        kept = rows[nearer]
        self.u[:, kept], self.alpha[:, kept] = u[:, nearer], alpha[:, nearer]
        self.radius[kept] = radius[nearer]
        return verified

    def _descend(self, start: Array, rows: Indices) -> Mask:
        u, alpha, converged = descend(self.surface, start, rows)
        self.last_iterate[:, rows] = u
        return self._keep(u, alpha, rows, converged)

    def _follow(self, lead: Array, rows: Indices) -> None:
        """Search from points on the surface, the slow way where the fast one fails."""
        verified = self._descend(lead, rows)
        stuck = ~verified | (self.radius[rows] > length(lead) + CLEARANCE)
        if stuck.any():
            rows = rows[stuck]
            u, converged = settle(self.surface, lead[:, stuck], rows)
            self.seen[rows] = np.minimum(self.seen[rows], length(u))
            self._keep(u, self.outward[rows] * unit(u), rows, converged)

    def _directions(self, rows: Indices) -> Array:
        """The compass, the surroundings of each row's own point, and other rows' points."""
        dimension, count = self.u.shape
        compass = _compass(dimension)
        own = np.where(np.isfinite(self.radius[rows]), self.u[:, rows], self.last_iterate[:, rows])
        own = unit(own)[:, None]
        axes = np.hstack([np.eye(dimension), -np.eye(dimension)])[:, :, None]
        others = np.clip([rows - 1, rows + 1], 0, count - 1)
        parts = [np.broadcast_to(compass, (*compass.shape[:2], len(rows))), own, own + 0.1 * axes]
        directions = unit(np.concatenate([*parts, self.u[:, others]], axis=1))
        return floats(np.where(np.isfinite(directions), directions, compass[:, :1]))

    def _leads(self, rows: Indices) -> tuple[Indices, Array]:
        """Rows that should search again, and the point on the surface to start from."""
        directions = self._directions(rows)
        far = np.zeros(directions.shape[1:])
        solved = np.isfinite(self.radius[rows])
        if solved.any():
            far[:, solved] = self._probe(directions[:, :, solved], rows[solved])
        if not solved.all():
            far[:, ~solved] = self._scan(directions[:, :, ~solved], rows[~solved])
        trial, column = np.nonzero(far)
        distance = np.full(far.shape, np.inf)
        if len(trial):
            rays = directions[:, trial, column][:, None]
            distance[trial, column] = self.surface.distance(
                rays, rows[column], far[trial, column], 20
            )[0]
        column = np.flatnonzero(np.isfinite(distance).any(axis=0))
        trial = distance[:, column].argmin(axis=0)
        rows, nearest = rows[column], distance[trial, column]
        self.seen[rows] = np.minimum(self.seen[rows], nearest)
        return rows, directions[:, trial, column] * nearest

    def _probe(self, directions: Array, rows: Indices) -> Array:
        """Radii at which the surface is crossed where the design point says it is not; else 0."""
        radius = self.radius[rows]
        inside = np.maximum(radius - CLEARANCE * (1 + radius), 0.0)
        margins = self.surface.margin(directions * inside, rows)
        if np.isnan(margins).any():
            raise NoAnswerError(
                "the limit state is NaN at inputs that are more likely than its design point; "
                "bound those inputs, or define the limit state there"
            )
        # Looking a little farther out finds a second design point that is only slightly nearer.
        outside = np.minimum(1.3 * radius + 0.3, REACH)
        elsewhere = outside * dot(directions, self.u[:, None, rows]) < 0.6 * radius**2
        hinted = self.surface.beyond(directions * outside, rows) & elsewhere & (radius > 0.5)
        return floats(np.where(self.surface.crossed(margins, rows), inside, hinted * outside))

    def _scan(self, directions: Array, rows: Indices) -> Array:
        """For each row, the first radius of a ladder at which rays cross the surface; else 0."""
        far = np.zeros(directions.shape[1:])
        for radius in _SCAN_RADII:
            left = ~far.any(axis=0)
            if not left.any():
                break
            far[:, left] = radius * self.surface.beyond(directions[:, :, left] * radius, rows[left])
        return far


def find_design_points(
    margin: Margin,
    dimension: int,
    count: int,
    start: Array | None = None,
    beyond: Array | None = None,
) -> DesignPoints:
    """The point of each failure surface that is nearest the origin. Failure is margin <= 0.

    `beyond` holds, for each problem, a point that is known to lie across the surface.
    """
    with np.errstate(all="ignore"):
        start = np.zeros((dimension, count)) if start is None else np.nan_to_num(start)
        return _Search(margin, dimension, count).run(start, beyond)
