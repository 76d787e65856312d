"""95 % intervals for sampled figures.

They are those of independent draws. Sobol points scatter less, so for them they are cautious.
"""

from bisect import bisect_left
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from coverlife.arrays import Array, floats

TAIL = 0.025
NORMAL_95 = float(special.ndtri(1 - TAIL))


def beta_of(pf: ArrayLike) -> Array:
    """The signed reliability index."""
    return floats(0.0 - special.ndtri(floats(pf)))


def pf_of(beta: ArrayLike) -> Array:
    return floats(special.ndtr(-floats(beta)))


def share_interval(count: ArrayLike, samples: ArrayLike) -> tuple[Array, Array]:
    """Clopper-Pearson interval, which keeps its width when the count is 0 or all."""
    hits = floats(count)
    misses = floats(samples) - hits
    low = special.betaincinv(np.maximum(hits, 1e-9), misses + 1, TAIL)
    high = special.betaincinv(hits + 1, np.maximum(misses, 1e-9), 1 - TAIL)
    return np.where(hits > 0, low, 0.0), np.where(misses > 0, high, 1.0)


@lru_cache(maxsize=1024)
def rank_interval(probability: float, samples: int) -> tuple[int, int]:
    """Ranks, from 1, of the order statistics that bracket a quantile.

    A rank of 0 or `samples + 1` means that the sample gives no bound on that side.
    """

    def at_most(count: int) -> float:
        return float(special.betaincc(count + 1, samples - count, probability))

    low, high = (bisect_left(range(samples), level, key=at_most) for level in (TAIL, 1 - TAIL))
    return low, high + 1


def widened_ranks(probability: float, samples: int, worth: int) -> tuple[int, int]:
    """`rank_interval`, for a sample that is worth only so many independent draws."""
    low, high = rank_interval(probability, worth)
    return low * samples // worth, min(-(-high * samples // worth), samples + 1)
