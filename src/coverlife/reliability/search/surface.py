"""The failure surfaces of a batch of problems, as seen from the origin of standard normal space."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from coverlife.arrays import Array, Indices, Mask, floats
from coverlife.errors import NoAnswerError

# Points (inputs, trials, problems) and the problems' numbers -> margins (trials, problems).
Margin: TypeAlias = Callable[[Array, Indices], Array]
# Points (inputs, trials) of a single problem -> margins (trials).
Field: TypeAlias = Callable[[Array], Array]

CLEARANCE = 2e-4  # a design point is verified to this distance
REACH = 37.0  # farther out, Pf is below the smallest float
_DIFFERENCE = 1e-5


@dataclass(frozen=True)
class Guided:
    """A margin with a second one, whose design point is another place to start the search."""

    margin: Margin
    guide: Margin

    def __call__(self, u: Array, rows: Indices) -> Array:
        return self.margin(u, rows)


def field_of(margin: Margin, row: int = 0) -> Field:
    rows = np.array([row])
    return lambda u: margin(u[:, :, None], rows)[:, 0]


def repeated(field: Field) -> Margin:
    """A batch whose problems are all the same."""
    return lambda u, _: field(u.reshape(len(u), -1)).reshape(u.shape[1:])


def length(vectors: Array) -> Array:
    return floats(np.sqrt(dot(vectors, vectors)))


def dot(a: Array, b: Array) -> Array:
    return floats((a * b).sum(axis=0))


def unit(vectors: Array) -> Array:
    return vectors / length(vectors)


class Surface:
    def __init__(self, margin: Margin, dimension: int, count: int) -> None:
        self.margin, self.dimension = margin, dimension
        at_origin = margin(np.zeros((dimension, 1, count)), np.arange(count))[0]
        if np.isnan(at_origin).any():
            raise NoAnswerError("the limit state is NaN at the inputs' medians")
        self.origin_fails: Mask = at_origin <= 0
        steps = _DIFFERENCE * np.eye(dimension)
        self._stencil = np.hstack([np.zeros((dimension, 1)), steps, -steps])[:, :, None]

    def linearise(self, u: Array, rows: Indices) -> tuple[Array, Array]:
        """The margin and its gradient at one point for each problem."""
        g = self.margin(u[:, None] + self._stencil, rows)
        return g[0], (g[1 : self.dimension + 1] - g[self.dimension + 1 :]) / (2 * _DIFFERENCE)

    def crossed(self, g: Array, rows: Indices) -> Mask:
        """Whether margins lie across the surface from the origin. NaN lies on neither side."""
        return np.where(self.origin_fails[rows], g > 0, g <= 0)

    def beyond(self, points: Array, rows: Indices) -> Mask:
        return self.crossed(self.margin(points, rows), rows)

    def changes_sign(self, u: Array, alpha: Array, rows: Indices) -> Mask:
        """Whether the surface really passes between the two sides of each point."""
        if not len(rows):
            return np.zeros(0, dtype=bool)
        step = CLEARANCE * (1 + length(u)) * np.where(self.origin_fails[rows], -alpha, alpha)
        inner, outer = self.beyond(np.nan_to_num(np.stack([u - step, u + step], axis=1)), rows)
        return np.asarray(outer & ~inner)

    def distance(self, directions: Array, rows: Indices, far: Array, halvings: int) -> Array:
        """How far along each unit direction the surface lies; infinite if not within `far`.

        Only the margin's sign is used, so its scale and its jumps do not matter.
        """
        reached = self.beyond(directions * far, rows)
        radius, width = far * np.ones(reached.shape), far
        if reached.any():
            for _ in range(halvings):
                width = width / 2
                radius -= width * self.beyond(directions * (radius - width), rows)
        return np.where(reached, radius, np.inf)
