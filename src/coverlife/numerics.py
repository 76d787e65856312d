"""Quadrature and root finding on whole arrays, for the models."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, Indices, floats

# Given the numbers of some problems, the function of just those.
Family: TypeAlias = Callable[[Indices], Callable[[Array], Array]]

_FEW, _MAX_STEPS = 2**15, 200
_TOLERANCE = 1e-12  # FORM takes differences of what is found here


@cache
def gauss_rule(nodes: int) -> list[tuple[float, float]]:
    """Gauss-Legendre nodes and weights on 0 to 1."""
    x, w = np.polynomial.legendre.leggauss(nodes)
    return list(zip(((x + 1) / 2).tolist(), (w / 2).tolist(), strict=True))


def integral_toward(
    function: Callable[[Array], Array],
    far: ArrayLike,
    near: ArrayLike,
    nodes: int,
    shape: tuple[int, ...],
) -> Array:
    """The integral between two ends, with nodes that crowd at `near`, where it may be steep.

    `shape` is that of the function's values. If they are few, it gets all nodes in one call.
    """
    end, span = floats(near), floats(far) - floats(near)
    shape = np.broadcast_shapes(shape, span.shape)
    rule: Any = gauss_rule(nodes if span.any() else 1)  # one still shows which inputs are read
    if math.prod(shape) * nodes <= _FEW:
        v, w = floats(rule).T.reshape(2, -1, *[1] * len(shape))
        total = sum(2 * v * w * function(end + span * v**2))
    else:
        total = sum(2 * v * w * function(end + span * v**2) for v, w in rule)
    return floats(np.abs(span) * total)


def falling_root(
    family: Family,
    low: Array,
    high: Array,
    tolerance: float = _TOLERANCE,
    at_ends: tuple[Array, Array] | None = None,
) -> Array:
    """Where each function falls to 0, by the Anderson-Björck method; the nearer end if it does not.

    `at_ends` are the functions' values at `low` and `high`, if those are known.
    SciPy's elementwise solver would take longer to import than most analyses take to run.
    """
    rows = np.arange(len(low))
    function = family(rows)
    a, b, (fa, fb) = low, high, at_ends or (function(low), function(high))
    roots = np.where(np.isnan(fa + fb * 0) & ~np.isinf(fb), np.nan, np.where(fa <= 0, low, high))
    live = (fa > 0) & (fb < 0)
    for step in range(_MAX_STEPS):
        if not live.any():
            return roots
        if np.count_nonzero(live) < 0.7 * len(rows):
            rows, a, b, fa, fb = rows[live], a[live], b[live], fa[live], fb[live]
            function, live = family(rows), np.ones(len(rows), dtype=bool)
        with np.errstate(all="ignore"):
            share = fb / (fb - fa)
            # Halving now and then bounds the work on a function with jumps or flat stretches.
            usable = np.isfinite(fa) & np.isfinite(share) & (step < 8 or step % 2 == 1)
            least = np.minimum(0.5, tolerance * (1 + np.abs(b)) / 2 / np.abs(a - b))
            c = b + np.where(usable, np.clip(share, least, 1 - least), 0.5) * (a - b)
            fc = function(c)
            crossed, shrink = (fc > 0) != (fb > 0), 1 - fc / fb
            fa = np.where(crossed, fb, fa * np.where(shrink > 0.05, shrink, 0.5))
        a, b, fb = np.where(crossed, b, a), c, fc
        done = live & ((np.abs(a - b) <= tolerance * (1 + np.abs(b))) | ~(np.abs(fc) > 0))
        roots[rows[done]] = np.where(np.isnan(fc), np.nan, c)[done]
        live &= ~done
    roots[rows[live]] = np.nan
    return roots


def solve_falling(
    function: Callable[..., Array], low: ArrayLike, high: ArrayLike, *arguments: ArrayLike
) -> Array:
    """`falling_root` for `function(x, *arguments)`, on arrays that broadcast together."""
    arrays = np.broadcast_arrays(*map(floats, (low, high, *arguments)))
    start, end, *flat = (array.ravel() for array in arrays)

    def family(rows: Indices) -> Callable[[Array], Array]:
        own = [array[rows] for array in flat]
        return lambda x: function(x, *own)

    with np.errstate(all="ignore"):
        return falling_root(family, start, end).reshape(arrays[0].shape)
