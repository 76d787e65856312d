"""Samples whose draws have weights, and the probabilities that they give."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from coverlife.arrays import Array, Indices, Mask, floats
from coverlife.reliability.distributions.normal_points import Points
from coverlife.reliability.sampling.intervals import NORMAL_95, TAIL, share_interval

_RARE = 1e-5  # below it the binomial law is Poisson's


@dataclass(frozen=True)
class Weighted:
    """Points that stem from `roots` independent draws. `family` says from which, if not one each.

    `margin` is that of the problem which the sample was made for, if it is known already.
    """

    u: Array
    weight: Array
    roots: int
    family: Indices | None = None
    margin: Array | None = None

    def sums(self, chosen: Mask) -> Array:
        """The sum over the roots of the weight that is chosen, and the sum of its squares."""
        shares = self.weight[chosen]
        if self.family is not None:
            shares = floats(np.bincount(self.family[chosen], shares))
        return floats([shares.sum(), (shares * shares).sum()])

    def binned_sums(self, chosen: Indices, bins: Indices, size: int) -> Array:
        """`sums` of the chosen points, in steps: those up to a bin add up to the sums up to it."""
        weight = self.weight[chosen]
        squares = weight * weight
        if self.family is not None and len(chosen):
            order = np.lexsort((bins, self.family[chosen]))
            weight, bins, family = weight[order], bins[order], self.family[chosen][order]
            squares = weight * (weight + 2 * _earlier_in_family(weight, family))
        return floats([np.bincount(bins, weight, size), np.bincount(bins, squares, size)])


def _earlier_in_family(weight: Array, family: Indices) -> Array:
    """Running sums by doubling. One long sum would drown the small weights in the large."""
    running, reach = weight.copy(), 1
    while (same := family[reach:] == family[:-reach]).any():
        running[reach:] += running[:-reach] * same
        reach *= 2
    return running - weight


class Source(Protocol):
    """A way to turn standard normal points into a weighted sample."""

    def draw(self, points: Points, index: int) -> Weighted: ...


class Plain:
    def draw(self, points: Points, index: int) -> Weighted:
        u = points.chunk(index)
        return Weighted(u, np.ones(u.shape[1]), u.shape[1])


@dataclass(frozen=True)
class Estimate:
    """`count` is how many failures a plain sample would need to be as precise."""

    probability: Array
    low: Array
    high: Array
    count: Array

    @property
    def precision(self) -> Array:
        """Half the interval over the estimate."""
        with np.errstate(divide="ignore"):
            return (self.high - self.low) / 2 / self.probability

    def falls_short_of(self, other: "Estimate") -> Mask:
        """By more than 3.3 standard errors of the logarithm, which chance seldom does."""
        with np.errstate(divide="ignore", invalid="ignore"):
            error = np.hypot(
                np.log(self.high / self.probability), np.log(other.probability / other.low)
            )
            short = np.log(other.probability / self.probability) > 3.3 * error / NORMAL_95
        return np.where(self.count > 0, short, other.count > 0)


def estimate_from(total: ArrayLike, squares: ArrayLike, roots: int) -> Estimate:
    """The interval is that of the plain sample with the same variance (Korn and Graubard).

    With no hit it is 0 to 1: a weighted sample gives no bound.
    """
    share = np.minimum(floats(total) / roots, 1.0)
    with np.errstate(divide="ignore", invalid="ignore"):
        variance = np.maximum(floats(squares) / roots - share**2, 1e-12 * share**2) / roots
        count = np.where(variance > 0, share**2 * np.maximum(1 - share, 1e-9) / variance, 0.0)
        size = np.where(count > 0, count / share, 1.0)
    low, high = share_interval(count, np.minimum(size, count / _RARE + 1))
    rare = share < _RARE
    low = np.where(rare, special.gammaincinv(np.maximum(count, 1e-9), TAIL) / size, low)
    high = np.where(rare, special.gammaincinv(count + 1, 1 - TAIL) / size, high)
    return Estimate(share, np.where(count > 0, low, 0.0), np.minimum(high, 1.0), count)


def effective_count(weight: Array) -> float:
    return float(weight.sum() ** 2 / (weight * weight).sum()) if weight.any() else 0.0
