"""A user's limit state function, checked and called by keyword."""

import inspect
import re
from collections.abc import Callable, Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, Indices, Number, floats
from coverlife.errors import InputError
from coverlife.reliability._systems import LimitState, System
from coverlife.reliability.distributions.joint import Inputs, Space
from coverlife.reliability.search.surface import Field, Margin, field_of


class _Function:
    """Passes the function those inputs that it names, as flat arrays."""

    def __init__(self, function: Callable[..., ArrayLike], available: list[str]) -> None:
        self._function, self.arguments = function, _arguments(function, available)
        self.scale = 1.0

    def leaves(self) -> Iterator["_Function"]:
        yield self

    def __call__(self, values: Mapping[str, Number], shape: tuple[int, ...]) -> Array:
        flat = {name: np.broadcast_to(values[name], shape).flatten() for name in self.arguments}
        try:
            returned = np.asarray(self._function(**flat))
        except (TypeError, ValueError) as error:
            if not re.search("truth value of an array|arrays can be converted", str(error)):
                raise
            raise InputError(
                "the limit state must work on arrays. Use np.minimum, np.where and np.exp in place "
                "of min, if and math.exp, or wrap it in np.vectorize"
            ) from error
        if returned.dtype.kind not in "fiu":
            raise InputError(
                f"the limit state returned values of type {returned.dtype}. It must return a "
                "margin that is at or below 0 on failure, such as R - S, and not R < S"
            )
        margin, size = floats(returned), int(np.prod(shape))
        # A single number is right only for a function of nothing; otherwise it was reduced.
        if margin.shape != (size,) and flat:
            raise InputError(
                f"the limit state returned shape {margin.shape} for arrays of {size} points. "
                "It must work on arrays and return one margin for each point"
            )
        return np.broadcast_to(margin, size).reshape(shape) / self.scale


class _Combined:
    def __init__(self, system: System, available: list[str]) -> None:
        self._members = [_bound(member, available) for member in system.members]
        self._pick = np.max if system.needs_all else np.min

    def leaves(self) -> Iterator[_Function]:
        for member in self._members:
            yield from member.leaves()

    def __call__(self, values: Mapping[str, Number], shape: tuple[int, ...]) -> Array:
        return floats(self._pick([member(values, shape) for member in self._members], axis=0))


def _bound(limit_state: LimitState, available: list[str]) -> _Function | _Combined:
    if isinstance(limit_state, System):
        return _Combined(limit_state, available)
    return _Function(limit_state, available)


class BoundLimitState:
    """`parameters` holds further arguments, with a typical value of each."""

    def __init__(
        self, function: LimitState, inputs: Inputs, parameters: Mapping[str, float] | None = None
    ) -> None:
        if not isinstance(inputs, Inputs):
            raise InputError("give the inputs as Inputs({...})")
        self.space, self.evaluations, parameters = Space(inputs), 0, parameters or {}
        if not self.space.dimension:
            raise InputError("at least one input must be a distribution")
        self._root = _bound(function, [*inputs.variables, *parameters])
        for name in parameters:
            if name in inputs.variables:
                raise InputError(f"{name} is both an input and a parameter; give it once")
            if all(name not in leaf.arguments for leaf in self._root.leaves()):
                raise InputError(f"the limit state has no argument named {name}")
        self._try_out(parameters)

    def _try_out(self, parameters: Mapping[str, float]) -> None:
        u = np.random.default_rng(0).standard_normal((self.space.dimension, 64, 1))
        first = np.zeros(1, dtype=np.intp)

        def margins(leaf: _Function, points: Array) -> Array:
            values = self.space.values(self.space.correlate(points, first), first)
            with np.errstate(all="ignore"):
                return leaf({**values, **parameters}, points.shape[1:])

        for leaf in self._root.leaves():
            together = margins(leaf, u)
            apart = np.vstack([margins(leaf, u[:, :2]), margins(leaf, u[:, 2:4])])
            finite = together[np.isfinite(together)]
            with np.errstate(all="ignore"):
                spread = float(np.ptp(np.quantile(finite, [0.16, 0.84]))) if finite.size else 0.0
                gap = np.abs(apart - together[:4]) - 1e-9 * np.abs(apart)
            if (gap > 1e-3 * spread).any() or (np.isnan(apart) != np.isnan(together[:4])).any():
                raise InputError(
                    "the limit state gives a point another margin when other points come with it. "
                    "Is axis=0 missing, as in np.max([A, B], axis=0), or does it draw numbers?"
                )
            if leaf is not self._root and 0 < spread < np.inf:
                leaf.scale = spread  # margins in different units would hide each other

    def require_size(self, count: int) -> None:
        """Refuse inputs whose parameters are arrays of another length than the batch."""
        sizes = {name: np.size(value) for name, value in self.space.fixed.items()}
        sizes |= {n: np.size(d.mean + d.std) for n, d in self.space.random.items()}
        for name, size in sizes.items():
            if size not in (1, count):
                raise InputError(f"{name} holds {size} values, but {count} problem(s) are solved")

    def __call__(self, values: Mapping[str, Number], shape: tuple[int, ...]) -> Array:
        self.evaluations += int(np.prod(shape))
        return self._root(values, shape)

    def margin(self, parameters: Mapping[str, Array], part: _Function | None = None) -> Margin:
        def at(u: Array, rows: Indices) -> Array:
            values = self.space.values(self.space.correlate(u, rows), rows)
            return (part or self)(values | {n: p[rows] for n, p in parameters.items()}, u.shape[1:])

        return at

    def field(self) -> Field:
        return field_of(self.margin({}))

    def guides(self) -> list[Field]:
        """The members of a system."""
        parts = [leaf for leaf in self._root.leaves() if leaf is not self._root]
        return [field_of(self.margin({}, part)) for part in parts]

    def in_words(self, u: Array) -> str:
        values = self.space.values(self.space.correlate(u[:, None]))
        return ", ".join(f"{name} = {np.take(values[name], 0):.4g}" for name in self.space.names)


def _arguments(function: Callable[..., ArrayLike], available: list[str]) -> list[str]:
    if not callable(function):
        raise InputError(f"the limit state must be a function, not {function!r}")
    declared = inspect.signature(function).parameters.values()
    for argument in declared:
        named = argument.kind in (argument.POSITIONAL_OR_KEYWORD, argument.KEYWORD_ONLY)
        if argument.kind in (argument.POSITIONAL_ONLY, argument.VAR_POSITIONAL):
            raise InputError(
                "the limit state must take its inputs by name, as in lambda R, S: R - S"
            )
        if named and argument.default is argument.empty and argument.name not in available:
            raise InputError(
                f"the limit state takes {argument.name}, which is not an input. "
                f"The inputs are: {', '.join(available)}"
            )
    if any(argument.kind is argument.VAR_KEYWORD for argument in declared):
        return available
    return [argument.name for argument in declared if argument.name in available]
