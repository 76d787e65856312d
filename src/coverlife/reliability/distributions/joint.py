"""A set of named inputs, and the map to them from independent standard normal variables."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from coverlife.arrays import Array, Indices, Number, at_rows, floats, read_only
from coverlife.errors import InputError
from coverlife.frozen import FrozenDict
from coverlife.reliability.distributions._nataf import cholesky_factor
from coverlife.reliability.distributions.derived import as_distribution
from coverlife.reliability.distributions.families import Uniform
from coverlife.reliability.distributions.normal_points import Points


class Inputs:
    """Named inputs, each a distribution, a frozen SciPy distribution or a fixed number.

    `correlation` maps pairs of names to their Pearson correlation. Other pairs are independent.
    """

    def __init__(
        self,
        variables: Mapping[str, Any],
        correlation: Mapping[tuple[str, str], float] | None = None,
    ) -> None:
        if not isinstance(variables, Mapping):
            raise InputError('give the inputs by name, as in Inputs({"R": Normal(4, 1)})')
        if not isinstance(correlation, Mapping | None):
            raise InputError('give the correlation by pairs of names, as in {("R", "S"): 0.3}')
        self._random = {n: d for n, v in variables.items() if (d := as_distribution(v)) is not None}
        self._fixed = {n: _fixed(n, v) for n, v in variables.items() if n not in self._random}
        self._variables = dict(variables)
        self._correlation = self._checked(correlation or {})
        self._factor = (
            cholesky_factor(self._random, self._correlation) if self._correlation else None
        )

    @property
    def variables(self) -> Mapping[str, Any]:
        return FrozenDict(self._variables)

    @property
    def correlation(self) -> Mapping[tuple[str, str], float]:
        return FrozenDict(self._correlation)

    def __repr__(self) -> str:
        correlation = f", correlation={self._correlation!r}" if self._correlation else ""
        return f"Inputs({self._variables!r}{correlation})"

    def _checked(self, given: Mapping[tuple[str, str], float]) -> dict[tuple[str, str], float]:
        for pair, rho in given.items():
            if not isinstance(pair, tuple) or len(set(pair)) != 2 or len(pair) != 2:
                raise InputError(f"a correlation joins two different inputs, not {pair!r}")
            for name in pair:
                if name not in self._random:
                    raise InputError(
                        f"the correlation names {name}, which is not a random input. "
                        f"The random inputs are: {', '.join(self._random) or 'none'}"
                    )
            if not isinstance(rho, Real) or not -1 < float(rho) < 1:
                raise InputError(
                    f"the correlation of {pair[0]} and {pair[1]} must be a number "
                    f"strictly between -1 and 1, not {rho!r}"
                )
            if given.get((pair[1], pair[0]), rho) != rho:
                raise InputError(f"{pair[0]} and {pair[1]} have two different correlations")
        return {pair: float(rho) for pair, rho in given.items() if rho}


def _fixed(name: str, value: Number) -> Number:
    if not isinstance(value, Real | np.ndarray) or not np.isfinite(value).all():
        raise InputError(f"{name} must be a distribution or a finite number, not {value!r}")
    return read_only(value) if isinstance(value, np.ndarray) else float(value)


class Space:
    """The engine's view of `Inputs`. Points have the random inputs on their first axis.

    `u` is independent standard normal, and `z` is standard normal with the inputs' correlation.
    In a batch the last axis runs over problems, and `rows` says which they are.
    """

    def __init__(self, inputs: Inputs) -> None:
        self.random = inputs._random
        self.fixed = inputs._fixed
        self.names = tuple(self.random)
        self.dimension = len(self.names)
        self._factor = inputs._factor

    def _factor_at(self, rows: Indices | None) -> Array | None:
        if self._factor is None or rows is None or self._factor.shape[-1] == 1:
            return self._factor
        return self._factor[:, :, rows]

    def correlate(self, u: Array, rows: Indices | None = None) -> Array:
        factor = self._factor_at(rows)
        if factor is None:
            return u
        # Plain sums rather than BLAS, whose rounding can depend on its thread count.
        z = np.zeros_like(u)
        for i, j in zip(*np.nonzero(factor.any(axis=-1)), strict=True):
            z[i] += factor[i, j] * u[j]
        return z

    def values(self, z: Array, rows: Indices | None = None) -> dict[str, Number]:
        fixed = {name: at_rows(value, rows) for name, value in self.fixed.items()}
        return fixed | {n: d._at(z[i], rows) for i, (n, d) in enumerate(self.random.items())}

    def values_of_chunk(self, z: Array, points: Points, index: int) -> dict[str, Number]:
        """`values`, without the detour through the normal law where an input needs none."""
        values = dict(self.fixed)
        for i, (name, d) in enumerate(self.random.items()):
            if (
                self._factor is None
                and isinstance(d, Uniform)
                and (p := points.shares(index, i)) is not None
            ):
                values[name] = d.low + (d.high - d.low) * p
            else:
                values[name] = d._at(z[i], None)
        return values

    def normal_correlation(self) -> Array:
        """Correlation of `z`, for a single problem."""
        if self._factor is None:
            return np.eye(self.dimension)
        return self._factor[:, :, 0] @ self._factor[:, :, 0].T

    def influence(self, alpha: Array, rows: Indices | None = None) -> Array:
        """Unit normals (inputs, problems) restated per input, so that their order is no matter."""
        factor = self._factor_at(rows)
        if factor is None:
            return alpha
        slope = np.linalg.solve(factor.T, alpha.T[:, :, None])[:, :, 0].T
        return floats(slope / np.linalg.norm(slope, axis=0))
