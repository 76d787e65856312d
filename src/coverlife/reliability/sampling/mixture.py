"""Importance sampling from a mixture of normal distributions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from coverlife.arrays import Array, floats
from coverlife.reliability.distributions.normal_points import Points
from coverlife.reliability.sampling.weighted import Weighted
from coverlife.reliability.search.surface import dot


@dataclass(frozen=True)
class Cloud:
    """A normal distribution with the standard deviation `scale`.

    Along each column of `axes` that is multiplied by the matching one of `stretches`.
    """

    share: float
    centre: Array
    scale: float = 1.0
    axes: Array | None = None
    stretches: Array | None = None

    # The sums below avoid BLAS, whose rounding can depend on its count of threads.
    def place(self, normal: Array) -> Array:
        if self.axes is not None and self.stretches is not None:
            along = np.einsum("ik,in->kn", self.axes, normal)
            normal = normal + np.einsum("ik,kn->in", self.axes * (self.stretches - 1), along)
        return self.centre[:, None] + self.scale * normal

    def log_ratio(self, u: Array, squares: Array) -> Array:
        """Its density over the standard normal one. `squares` holds the points' squared radii."""
        apart = squares - 2 * np.einsum("i,in->n", self.centre, u) + dot(self.centre, self.centre)
        log_volume = len(u) * np.log(self.scale)
        if self.axes is not None and self.stretches is not None:
            along = np.einsum("ik,in->kn", self.axes, u - self.centre[:, None])
            apart += np.einsum("k,kn->n", self.stretches**-2.0 - 1, along * along)
            log_volume += np.log(self.stretches).sum()
        return floats((squares - apart / self.scale**2) / 2 - log_volume)


def sharing(share: float, clouds: Sequence[Cloud]) -> list[Cloud]:
    """The same clouds, with shares that add up to `share`."""
    total = sum(cloud.share for cloud in clouds)
    return [replace(cloud, share=share * cloud.share / total) for cloud in clouds]


class Mixture:
    def __init__(self, clouds: Sequence[Cloud]) -> None:
        self.clouds = sharing(1.0, clouds)

    def sample(self, normal: Array) -> Weighted:
        """Each cloud takes a block of the points, which scatters less than choosing by lot."""
        size = normal.shape[1]
        ends = np.rint(size * np.cumsum([0.0, *(c.share for c in self.clouds)])).astype(int)
        blocks = [(c, a, b) for c, a, b in zip(self.clouds, ends, ends[1:], strict=False) if a < b]
        u = np.hstack([cloud.place(normal[:, start:end]) for cloud, start, end in blocks])
        squares, density = dot(u, u), np.zeros(size)
        with np.errstate(over="ignore"):
            for cloud, start, end in blocks:
                density += (end - start) / size * np.exp(cloud.log_ratio(u, squares))
        return Weighted(u, 1 / density, size)

    def draw(self, points: Points, index: int) -> Weighted:
        return self.sample(points.chunk(index))
