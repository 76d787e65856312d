"""Standard normal fields on a rectangle, with the correlation exp(-(r/d)^2)."""

import math
from dataclasses import dataclass

import numpy as np

from coverlife.arrays import Array, floats

_TO_A_LENGTH, _FEWEST = 4, 16  # points


def _factor(side: float, points: int, length: float) -> Array:
    """Cholesky's method fails on so smooth a kernel, so it is by eigenvalues, without the idle."""
    centres = (np.arange(points) + 0.5) * side / points
    values, vectors = np.linalg.eigh(np.exp(-(((centres[:, None] - centres) / length) ** 2)))
    kept = values > 1e-7 * values[-1]
    return floats(vectors[:, kept] * np.sqrt(values[kept]))


@dataclass(frozen=True)
class RandomField:
    """The kernel is a product of one for each axis, and so is its factor."""

    along: Array
    across: Array

    @classmethod
    def on(cls, sides: tuple[float, float], length: float, most: int) -> "RandomField":
        """At the centres of equal cells, of which there are about `most` at the most."""
        counts = [max(math.ceil(_TO_A_LENGTH * side / length - 1e-9), _FEWEST) for side in sides]
        coarser = max(math.sqrt(math.prod(counts) / most), 1.0)
        first, second = (min(max(round(count / coarser), 1), most) for count in counts)
        return cls(_factor(sides[0], first, length), _factor(sides[1], second, length))

    @property
    def points(self) -> int:
        return len(self.along) * len(self.across)

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        """A row for each field."""
        weights = rng.standard_normal((count, self.along.shape[1], self.across.shape[1]))
        return floats((self.along @ weights @ self.across.T).reshape(count, -1))
