"""Sobol indices: each input's share of the variance of a function."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from coverlife.arrays import Array, floats
from coverlife.errors import InputError, NoAnswerError
from coverlife.frozen import FrozenDict
from coverlife.reliability._limit_state import BoundLimitState
from coverlife.reliability._systems import LimitState
from coverlife.reliability.distributions.joint import Inputs, Space
from coverlife.reliability.distributions.normal_points import Points, Sampler, check_sampling
from coverlife.reliability.sampling.intervals import NORMAL_95
from coverlife.reliability.search.surface import Field

_FEWEST = 64
_FEWEST_CARRIERS = 50


@dataclass(frozen=True, kw_only=True)
class SobolResult:
    """Shares of the variance, with 95 % intervals.

    `first_order` is what knowing an input would remove, and `total` what would be left if all the
    others were known. With correlated inputs the first can be the larger.
    """

    first_order: Mapping[str, float]
    first_order_intervals: Mapping[str, tuple[float, float]]
    total: Mapping[str, float]
    total_intervals: Mapping[str, tuple[float, float]]
    samples: int


class VarianceSums:
    """Saltelli's estimator for the first order and Jansen's for the total, on two draws.

    `output` takes correlated normals. An input is redrawn from its law given the others, which for
    independent inputs is the usual exchange of one coordinate.
    """

    def __init__(self, output: Field, space: Space, a: Array, b: Array, centre: float) -> None:
        correlation = space.normal_correlation()
        precision = np.linalg.inv(correlation)
        at_a, at_b = output(a) - centre, output(b) - centre
        first, total = [], []
        for i in range(len(a)):
            shared = output(b + correlation[:, [i]] * (a[i] - b[i])) - centre
            redrawn = shared
            if np.count_nonzero(correlation[i]) > 1:
                z = b.copy()
                z[i] += (precision[i, :, None] * (a - b)).sum(axis=0) / precision[i, i]
                redrawn = output(z) - centre
            first.append(at_a * (shared - at_b))
            total.append((redrawn - at_b) ** 2 / 2)
        parts, spread = floats([first, total]), (at_a**2 + at_b**2) / 2
        self.count = a.shape[1]
        self.whole = floats([(at_a + at_b) / 2, spread, spread**2]).sum(axis=-1)
        self.parts = floats([(parts * factor).sum(axis=-1) for factor in (1, parts, spread)])

    def merge(self, other: "VarianceSums") -> None:
        self.count += other.count
        self.whole += other.whole
        self.parts += other.parts

    @property
    def carriers(self) -> float:
        """How many pairs, if they were alike, would hold the variance."""
        return float(self.whole[1] ** 2 / self.whole[2])

    def result(self, names: Sequence[str]) -> SobolResult | None:
        """None if the output does not vary."""
        mean, spread, spread_squared = self.whole / self.count
        part, part_squared, mixed = self.parts / self.count
        if not (variance := spread - mean**2) > 1e-12 * spread:
            return None
        share = part / variance
        scatter = np.maximum(part_squared - 2 * share * mixed + share**2 * spread_squared, 0)
        reach = NORMAL_95 * np.sqrt(scatter / self.count) / variance
        value, low, high = np.clip([share, share - reach, share + reach], 0, 1).tolist()

        def intervals(order: int) -> Mapping[str, tuple[float, float]]:
            return FrozenDict(zip(names, zip(low[order], high[order], strict=True), strict=True))

        return SobolResult(
            first_order=FrozenDict(zip(names, value[0], strict=True)),
            first_order_intervals=intervals(0),
            total=FrozenDict(zip(names, value[1], strict=True)),
            total_intervals=intervals(1),
            samples=self.count,
        )


def sobol_indices(
    function: LimitState,
    inputs: Inputs,
    *,
    samples: int = 2**16,
    seed: int = 0,
    sampler: Sampler = "sobol",
) -> SobolResult:
    """First-order and total indices of a vectorised function, from `samples` pairs of draws.

    Each pair costs two evaluations, and one more for each input, or two for a correlated one.
    """
    check_sampling(samples, seed, sampler)
    if samples < _FEWEST:
        raise InputError(f"Sobol indices need at least {_FEWEST} samples, not {samples}")
    if not callable(function):
        raise InputError(f"Sobol indices are those of one function, not of {function!r}")
    bound = BoundLimitState(function, inputs)
    bound.require_size(1)
    space = bound.space

    def output(z: Array) -> Array:
        with np.errstate(all="ignore"):
            found = bound(space.values(z), z.shape[1:])
        if not np.isfinite(found).all():
            raise NoAnswerError("the function is NaN or infinite at some draws: it has no variance")
        return found

    points = Points(range(2 * space.dimension), samples, seed, sampler)
    for index in range(points.chunks):
        a, b = map(space.correlate, np.split(points.chunk(index), 2))
        if not index:
            centre = float(output(a).mean())
            sums = VarianceSums(output, space, a, b, centre)
        else:
            sums.merge(VarianceSums(output, space, a, b, centre))
    if (found := sums.result(space.names)) is None:
        raise NoAnswerError("the function is the same at every draw: it has no variance to share")
    if sums.carriers < min(_FEWEST_CARRIERS, samples / 8):
        raise NoAnswerError(
            f"about {sums.carriers:.0f} of the {samples:,} draws hold all the variance, too few to "
            "share it out. Use more samples, or the function's logarithm if its tail is heavy"
        )
    return found
