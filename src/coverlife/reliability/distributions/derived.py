"""Distributions made from another one, from measurements, or from SciPy."""

from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from coverlife.arrays import Array, Indices, Number, at_rows, floats, read_only
from coverlife.errors import InputError
from coverlife.numerics import gauss_rule
from coverlife.reliability.distributions._tabulated import WORTH_A_TABLE, Tabulated
from coverlife.reliability.distributions.families import Distribution, finite, require

_FARTHEST = 37.0
_LEAST_KEPT = 1e-12
_LEAST_COMPLEMENT = 1e-15


def _moments_by_quadrature(distribution: Distribution) -> dict[str, Number]:
    nodes, weights = floats(gauss_rule(160)).T
    z = 18 * nodes[:, None] - 9
    weights = weights[:, None] * np.exp(-(z**2) / 2)
    values, weights = distribution.from_normal(z), weights / weights.sum()
    mean = (weights * values).sum(axis=0)
    std = np.sqrt((weights * (values - mean) ** 2).sum(axis=0))
    return {"mean": finite("mean", mean.squeeze()), "std": finite("std", std.squeeze())}


def _between(first: Number, last: Number) -> Array:
    """The probability between two values, from their hazards, with its digits in either tail."""
    with np.errstate(invalid="ignore", over="ignore"):
        return np.where(first > last, np.exp(-last) * -np.expm1(last - first), 0.0)


class Truncated(Distribution):
    """The part of a distribution between `low` and `high`; either may be left out.

    Its `mean` and `std` are those of that part.
    """

    distribution: Distribution
    low: Number
    high: Number
    _arguments = ("distribution", "low", "high")

    def __init__(
        self, distribution: Any, low: ArrayLike | None = None, high: ArrayLike | None = None
    ) -> None:
        whole = as_distribution(distribution)
        if whole is None:
            raise InputError(f"only a distribution can be truncated, not {distribution!r}")
        start, end = (
            side if bound is None or np.array_equal(bound, side) else finite(name, bound)
            for name, bound, side in (("low", low, -np.inf), ("high", high, np.inf))
        )
        require(start < end, "the lower end of a truncation must be below the upper")
        self._set(distribution=whole, low=start, high=end)
        first, last = (whole._hazard(floats(bound), None) for bound in (start, end))
        below, above, kept = np.exp(-first), -np.expm1(-last), _between(first, last)
        require(kept > _LEAST_KEPT, "the truncation leaves next to nothing of the distribution")
        self._set(_shape=(below, above, kept, first, last))
        self._set(**_moments_by_quadrature(self))

    @cached_property
    def _table(self) -> Tabulated:
        return Tabulated(lambda z: self._exactly_at(z, None))

    def _at(self, z: Array, rows: Indices | None) -> Array:
        if rows is None and z.size >= WORTH_A_TABLE and np.ndim(self.mean) == 0:
            return self._table(z)
        return self._exactly_at(z, rows)

    def _exactly_at(self, z: Array, rows: Indices | None) -> Array:
        below, above, kept = (at_rows(p, rows) for p in self._shape[:3])
        # Each tail is counted from its own end, so that neither loses its digits.
        under, over = below + kept * special.ndtr(z), above + kept * special.ndtr(-z)
        nearer = np.maximum(special.ndtri(np.minimum(under, over)), -_FARTHEST)
        whole = self.distribution._at(np.where(under < over, nearer, -nearer), rows)
        return floats(np.clip(whole, at_rows(self.low, rows), at_rows(self.high, rows)))

    def _hazard(self, x: Array, rows: Indices | None) -> Array:
        kept, first, last = (at_rows(p, rows) for p in self._shape[2:])
        whole = self.distribution._hazard(x, rows)
        under, over = _between(first, whole) / kept, _between(whole, last) / kept
        with np.errstate(divide="ignore"):
            lower, upper = np.log(np.clip(under, 0, 1)), np.log1p(-np.clip(over, 0, 1))
        return -floats(np.where(under < over, lower, upper))


class Empirical(Distribution):
    """Measured values, joined by straight lines. No draw lies beyond the least or the greatest.

    The i-th of n sorted values stands at the probability (i - 0.5) / n, which keeps their mean.
    So the least and the greatest each hold a probability of 0.5 / n.
    """

    values: Array
    _arguments = ("values",)

    def __init__(self, values: ArrayLike) -> None:
        ordered = np.sort(np.atleast_1d(finite("each value", values)))
        require(len(np.unique(ordered)) > 1, "an empirical distribution needs two different values")
        off, count = ordered - ordered.mean(), len(ordered)
        squares = (off**2).sum() - (np.diff(off) ** 2).sum() / 6
        self._set(values=read_only(ordered), _shape=((np.arange(count) + 0.5) / count,))
        self._set(mean=float(ordered.mean()), std=float(np.sqrt(squares / count)))

    def _at(self, z: Array, rows: Indices | None) -> Array:
        return floats(np.interp(special.ndtr(z), self._shape[0], self.values))

    def _hazard(self, x: Array, rows: Indices | None) -> Array:
        share = np.interp(x, self.values, self._shape[0], left=0.0)
        with np.errstate(divide="ignore"):
            return -np.log(np.where(x >= self.values[-1], 1.0, share))


class Rescaled(Distribution):
    """A distribution, shifted and stretched to another mean and standard deviation."""

    distribution: Distribution
    _arguments = ("distribution", "mean", "std")

    def __init__(self, distribution: Distribution, mean: Number, std: Number) -> None:
        stretch = std / distribution.std
        self._set(distribution=distribution, mean=mean, std=std)
        self._set(_shape=(mean - stretch * distribution.mean, stretch))

    def _at(self, z: Array, rows: Indices | None) -> Array:
        shift, stretch = (at_rows(p, rows) for p in self._shape)
        return floats(shift + stretch * self.distribution._at(z, rows))

    def _hazard(self, x: Array, rows: Indices | None) -> Array:
        shift, stretch = (at_rows(p, rows) for p in self._shape)
        return self.distribution._hazard(floats((x - shift) / stretch), rows)


class Predictive(Distribution):
    """A further value, when a normal or lognormal distribution was estimated from few `readings`.

    Its normal score follows Student's law, widened by the mean's error. `mean` and `std` are those
    of the estimate, since its own need not exist.
    """

    estimate: Distribution
    readings: Number
    _arguments = ("estimate", "readings")

    def __init__(self, estimate: Distribution, readings: Number) -> None:
        self._set(estimate=estimate, readings=readings, mean=estimate.mean, std=estimate.std)

    def _at(self, z: Array, rows: Indices | None) -> Array:
        count = at_rows(self.readings, rows)
        if rows is None and z.size >= WORTH_A_TABLE and not np.ndim(count):
            return self.estimate._at(_student_table(float(count))(z), rows)
        return self.estimate._at(_student_score(z, count), rows)

    def _hazard(self, x: Array, rows: Indices | None) -> Array:
        count = at_rows(self.readings, rows)
        score = special.ndtri_exp(-self.estimate._hazard(x, rows)) / np.sqrt(1 + 1 / count)
        tail = special.stdtr(count - 1, -np.abs(score))
        with np.errstate(divide="ignore"):
            return -floats(np.where(score < 0, np.log(tail), np.log1p(-tail)))


def _student_score(z: Array, count: Number) -> Array:
    tail = np.maximum(special.ndtr(-np.abs(z)), 1e-30)
    score = -np.sign(z) * special.stdtrit(count - 1, tail) * np.sqrt(1 + 1 / count)
    return floats(np.clip(score, -_FARTHEST, _FARTHEST))


@lru_cache(maxsize=32)
def _student_table(count: float) -> Tabulated:
    return Tabulated(partial(_student_score, count=count))


class FromScipy(Distribution):
    """A frozen SciPy distribution, or one of SciPy's newer random variables."""

    source: Any
    _lower: Any
    _upper: Any
    _above: Any
    _arguments = ("source",)

    def __init__(self, source: Any) -> None:
        frozen = hasattr(source, "ppf")
        lower, upper = (source.ppf, source.isf) if frozen else (source.icdf, source.iccdf)
        self._set(source=source, _lower=lower, _upper=upper)
        self._set(_above=source.sf if frozen else source.ccdf)
        median = floats(lower(0.5))
        require(median.ndim == 0, "a SciPy distribution must have single numbers as parameters")
        require(np.isfinite(median), "a SciPy distribution has impossible parameters")
        std = source.std() if frozen else source.standard_deviation()
        self._set(mean=float(source.mean()), std=float(std))

    def _at(self, z: Array, rows: Indices | None) -> Array:
        tail, upper = floats(special.ndtr(-np.minimum(np.abs(z), _FARTHEST))), z > 0
        x = np.empty(z.shape)
        with np.errstate(all="ignore"):
            x[upper], x[~upper] = self._upper(tail[upper]), self._lower(tail[~upper])
            # Where SciPy works from 1 - p, it has no value this far out.
            lost = upper & (tail < _LEAST_COMPLEMENT) & ~np.isfinite(x)
            x[lost] = self._upper(_LEAST_COMPLEMENT)
        return x

    def _hazard(self, x: Array, rows: Indices | None) -> Array:
        over = floats(self._above(x))
        with np.errstate(divide="ignore"):
            return -floats(np.where(over < 0.5, np.log1p(-over), np.log(self.source.cdf(x))))


def as_distribution(given: Any) -> Distribution | None:
    """Ours, or one of SciPy's wrapped; None for anything else."""
    if isinstance(given, Distribution):
        return given
    if hasattr(given, "freeze"):
        raise InputError("freeze a SciPy distribution by calling it, as in stats.norm(4, 1)")
    from_scipy = hasattr(given, "isf") or (hasattr(given, "iccdf") and not isinstance(given, type))
    return FromScipy(given) if from_scipy else None
