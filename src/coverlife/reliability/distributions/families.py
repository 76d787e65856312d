"""Marginal distributions, each a map from a standard normal variable.

Parameters may be arrays: one value for each problem of a batch.
"""

from abc import ABC, abstractmethod
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from coverlife.arrays import Array, Indices, Number, at_rows, floats, read_only
from coverlife.errors import InputError
from coverlife.reliability.distributions._tabulated import WORTH_A_TABLE, Tabulated


def finite(name: str, value: ArrayLike) -> Number:
    try:
        array = read_only(value)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number, not {value!r}") from None
    if array.ndim > 1 or not np.isfinite(array).all():
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return float(array) if array.ndim == 0 else array


def require(condition: ArrayLike, message: str) -> None:
    if not np.all(condition):
        raise InputError(message)


class Distribution(ABC):
    """A random input. `mean` and `std` are always those of the variable itself."""

    mean: Number
    std: Number
    _arguments: ClassVar[tuple[str, ...]] = ("mean", "std")
    _shape: tuple[Number, ...]

    def from_normal(self, z: ArrayLike) -> Array:
        """The value that is as likely to be exceeded as the standard normal value `z`."""
        return self._at(floats(z), None)

    def cdf(self, x: ArrayLike) -> Array:
        """Probability of a value at or below `x`."""
        return np.exp(-self._hazard(floats(x), None))

    @abstractmethod
    def _at(self, z: Array, rows: Indices | None) -> Array: ...

    @abstractmethod
    def _hazard(self, x: Array, rows: Indices | None) -> Array:
        """Minus the logarithm of `cdf`, with its digits kept in both tails."""

    def _set(self, **values: object) -> None:
        self.__dict__.update(values)

    def _given(self) -> dict[str, Number]:
        return {name: getattr(self, name) for name in self._arguments}

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a {type(self).__name__} distribution cannot be changed")

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and all(
            np.array_equal(value, getattr(other, name)) for name, value in self._given().items()
        )

    def __hash__(self) -> int:
        return hash((type(self), floats(self.mean).tobytes()))

    def __repr__(self) -> str:
        given = ", ".join(f"{name}={value!r}" for name, value in self._given().items())
        return f"{type(self).__name__}({given})"


class _Family(Distribution):
    """A distribution with formulas in its parameters, `_shape`."""

    _is_slow: ClassVar[bool] = False

    @staticmethod
    @abstractmethod
    def _from_normal(z: Array, *shape: Any) -> ArrayLike: ...

    @staticmethod
    @abstractmethod
    def _log_cdf(x: Array, *shape: Any) -> Any: ...

    @cached_property
    def _table(self) -> Tabulated:
        return Tabulated(partial(self._exactly, rows=None))

    def _at(self, z: Array, rows: Indices | None) -> Array:
        # A search for design points names its rows, and needs every digit.
        large_sample = self._is_slow and rows is None and z.size >= WORTH_A_TABLE
        if large_sample and not any(map(np.ndim, self._shape)):
            return self._table(z)
        return self._exactly(z, rows)

    def _exactly(self, z: Array, rows: Indices | None) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return floats(self._from_normal(z, *(at_rows(p, rows) for p in self._shape)))

    def _hazard(self, x: Array, rows: Indices | None) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return -floats(self._log_cdf(x, *(at_rows(p, rows) for p in self._shape)))


def _log_of_nearer(under: Array, over: Array) -> Array:
    """The logarithm of `under`, from whichever of the two complements is the smaller."""
    return np.where(under < over, np.log(under), np.log1p(-over))


def _moments(
    mean: ArrayLike, std: ArrayLike | None, cov: ArrayLike | None
) -> tuple[Number, Number]:
    centre = finite("mean", mean)
    if std is not None and cov is None:
        scatter = finite("std", std)
        require(scatter > 0, "std must be above 0; for no scatter, give a fixed value")
        return centre, scatter
    if cov is not None and std is None:
        ratio = finite("cov", cov)
        require(ratio > 0, "cov must be above 0; for no scatter, give a fixed value")
        require(centre != 0, "cov has no meaning when the mean is 0; give std")
        return centre, ratio * np.abs(centre)
    raise InputError("give the scatter as either cov or std")


class _ByMoments(_Family):
    _positive: ClassVar[bool] = False

    def __init__(
        self, mean: ArrayLike, std: ArrayLike | None = None, *, cov: ArrayLike | None = None
    ) -> None:
        centre, scatter = _moments(mean, std, cov)
        if self._positive:
            require(centre > 0, f"a {type(self).__name__.lower()} mean must be above 0")
        self._set(mean=centre, std=scatter, _shape=self._fit(centre, scatter))

    @staticmethod
    @abstractmethod
    def _fit(mean: Number, std: Number) -> tuple[Number, ...]: ...


class Normal(_ByMoments):
    """Normal distribution, from its mean and either `std` or `cov`."""

    @staticmethod
    def _fit(mean: Number, std: Number) -> tuple[Number, ...]:
        return mean, std

    @staticmethod
    def _from_normal(z: Array, *shape: Any) -> Any:
        mean, std = shape
        return mean + std * z

    @staticmethod
    def _log_cdf(x: Array, *shape: Any) -> Any:
        mean, std = shape
        return special.log_ndtr((x - mean) / std)


class Lognormal(_ByMoments):
    """Lognormal distribution, from the mean and scatter of the variable, not of its logarithm."""

    _positive = True

    @staticmethod
    def _fit(mean: Number, std: Number) -> tuple[Number, ...]:
        variance = np.log1p((std / mean) ** 2)
        return np.log(mean) - variance / 2, np.sqrt(variance)

    @staticmethod
    def _from_normal(z: Array, *shape: Any) -> Any:
        log_mean, log_std = shape
        return np.exp(log_mean + log_std * z)

    @staticmethod
    def _log_cdf(x: Array, *shape: Any) -> Any:
        return Normal._log_cdf(np.log(np.maximum(x, 0)), *shape)


class Gumbel(_ByMoments):
    """Gumbel distribution of largest values, from its mean and either `std` or `cov`."""

    @staticmethod
    def _fit(mean: Number, std: Number) -> tuple[Number, ...]:
        scale = std * np.sqrt(6) / np.pi
        return mean - np.euler_gamma * scale, scale

    @staticmethod
    def _from_normal(z: Array, *shape: Any) -> Any:
        mode, scale = shape
        return mode - scale * np.log(-special.log_ndtr(z))

    @staticmethod
    def _log_cdf(x: Array, *shape: Any) -> Any:
        mode, scale = shape
        return -np.exp((mode - x) / scale)


class Gamma(_ByMoments):
    """Gamma distribution, from its mean and either `std` or `cov`."""

    _positive = _is_slow = True

    @staticmethod
    def _fit(mean: Number, std: Number) -> tuple[Number, ...]:
        return (mean / std) ** 2, std**2 / mean

    @staticmethod
    def _from_normal(z: Array, *shape: Any) -> Any:
        order, scale = shape
        order, z = np.broadcast_arrays(order, z)
        # Each tail has its own inverse, since 1 - p rounds to 1 in the upper one.
        tail, upper, x = floats(special.ndtr(-np.abs(z))), z > 0, np.empty(z.shape)
        x[upper] = special.gammainccinv(order[upper], tail[upper])
        x[~upper] = special.gammaincinv(order[~upper], tail[~upper])
        return scale * x

    @staticmethod
    def _log_cdf(x: Array, *shape: Any) -> Any:
        order, scale = shape
        x = np.maximum(x, 0) / scale
        return _log_of_nearer(special.gammainc(order, x), special.gammaincc(order, x))


class Weibull(_ByMoments):
    """Two-parameter Weibull distribution, from its mean and either `std` or `cov`."""

    _positive = True

    @staticmethod
    def _fit(mean: Number, std: Number) -> tuple[Number, ...]:
        wanted = np.log1p((std / mean) ** 2)
        # Bisection on the logarithm of 1/k, with which the scatter rises.
        low, width = np.full(np.shape(wanted), -25.0), 30.0
        for _ in range(56):
            width /= 2
            power = np.exp(low + width)
            reached = special.gammaln(1 + 2 * power) - 2 * special.gammaln(1 + power)
            low = np.where(reached < wanted, low + width, low)
        power = np.exp(low)
        return power, mean / special.gamma(1 + power)

    @staticmethod
    def _from_normal(z: Array, *shape: Any) -> Any:
        power, scale = shape
        return scale * (-special.log_ndtr(-z)) ** power

    @staticmethod
    def _log_cdf(x: Array, *shape: Any) -> Any:
        power, scale = shape
        return Exponential._log_cdf((np.maximum(x, 0) / scale) ** (1 / power), 1.0)


class Exponential(_Family):
    """Exponential distribution from 0 up, from either its `mean` or its `rate`."""

    _arguments = ("mean",)

    def __init__(self, mean: ArrayLike | None = None, *, rate: ArrayLike | None = None) -> None:
        require((mean is None) != (rate is None), "give either the mean or the rate")
        given = finite("rate", rate) if rate is not None else finite("mean", mean)  # type: ignore[arg-type]
        require(given > 0, "an exponential mean or rate must be above 0")
        scale = given if rate is None else 1 / given
        self._set(mean=scale, std=scale, _shape=(scale,))

    @staticmethod
    def _from_normal(z: Array, *shape: Any) -> Any:
        return -shape[0] * special.log_ndtr(-z)

    @staticmethod
    def _log_cdf(x: Array, *shape: Any) -> Any:
        x = np.maximum(x, 0) / shape[0]
        return _log_of_nearer(-np.expm1(-x), np.exp(-x))


def _bounds(low: ArrayLike, high: ArrayLike) -> tuple[Number, Number]:
    start, end = finite("low", low), finite("high", high)
    require(start < end, "low must be below high")
    return start, end


class Uniform(_Family):
    """Uniform distribution between `low` and `high`."""

    low: Number
    high: Number
    _arguments = ("low", "high")

    def __init__(self, low: ArrayLike, high: ArrayLike) -> None:
        start, end = _bounds(low, high)
        width = end - start
        self._set(low=start, high=end, _shape=(start, width))
        self._set(mean=start + width / 2, std=width / 12**0.5)

    @staticmethod
    def _from_normal(z: Array, *shape: Any) -> Any:
        low, width = shape
        return low + width * special.ndtr(z)

    @staticmethod
    def _log_cdf(x: Array, *shape: Any) -> Any:
        low, width = shape
        return np.log(np.clip((x - low) / width, 0, 1))


class Beta(_Family):
    """Beta distribution between `low` and `high`, from its mean and either `std` or `cov`."""

    low: Number
    high: Number
    _arguments = ("mean", "std", "low", "high")
    _is_slow = True

    def __init__(
        self,
        mean: ArrayLike,
        std: ArrayLike | None = None,
        *,
        low: ArrayLike,
        high: ArrayLike,
        cov: ArrayLike | None = None,
    ) -> None:
        centre, scatter = _moments(mean, std, cov)
        start, end = _bounds(low, high)
        require((start < centre) & (centre < end), "the mean must lie between low and high")
        total = (centre - start) * (end - centre) / scatter**2 - 1
        require(
            total > 0,
            "the scatter is too large for these bounds: std must be below "
            "sqrt((mean - low) * (high - mean))",
        )
        share = (centre - start) / (end - start)
        self._set(mean=centre, std=scatter, low=start, high=end)
        self._set(_shape=(total * share, total * (1 - share), start, end - start))

    @staticmethod
    def _from_normal(z: Array, *shape: Any) -> Any:
        a, b, low, width = shape
        # Past 1e-100 SciPy's inverse can fail, and the value has long reached its bound.
        upper, tail = z > 0, np.maximum(special.ndtr(-np.abs(z)), 1e-100)
        inset = special.betaincinv(np.where(upper, b, a), np.where(upper, a, b), tail)
        return low + width * np.where(upper, 1 - inset, inset)

    @staticmethod
    def _log_cdf(x: Array, *shape: Any) -> Any:
        a, b, low, width = shape
        return np.log(special.betainc(a, b, np.clip((x - low) / width, 0, 1)))
