"""The inverse of erfc, which takes most of the time of sampling initiation.

Large arrays go through a table of parabolas, three times as fast and within 1e-10 of SciPy's.
"""

from functools import cache

import numpy as np
from scipy import special

from coverlife.arrays import Array, Number, floats

_WORTH_A_TABLE = 2**15
_SHIFT = 52 - 10  # the leading bits of a float number its cell: 1,024 to the octave
_FIRST, _ONE = (int(bits) >> _SHIFT for bits in np.array([2.0**-10, 1.0]).view(np.int64))
_NEAR_ONE = 32  # cells in which the result is too small for the table's error


@cache
def _parabolas() -> Array:
    """Coefficients from the square down, for each cell; NaN where SciPy must answer."""
    edges = (np.arange(_FIRST, _ONE + 3, dtype=np.int64) << _SHIFT).view(np.float64)
    a, b, c = edges[:-1] + np.diff(edges) * floats([[0.067], [0.5], [0.933]])
    at_a, at_b, at_c = special.erfcinv([a, b, c])
    slope = (at_b - at_a) / (b - a)
    bend = ((at_c - at_b) / (c - b) - slope) / (c - a)
    table = floats([bend, slope - bend * (a + b), at_a - slope * a + bend * a * b])
    table[:, 0] = table[:, -_NEAR_ONE:] = np.nan
    return table


def erfcinv(share: Number) -> Array:
    if np.size(share) < _WORTH_A_TABLE:
        return floats(special.erfcinv(share))
    x = floats(share).ravel()
    cells = (x.view(np.int64) >> _SHIFT) - _FIRST
    square, linear, constant = _parabolas()
    found = square.take(cells, mode="clip")
    for coefficient in (linear, constant):
        found *= x
        found += coefficient.take(cells, mode="clip")
    others = np.flatnonzero(np.isnan(found))
    found[others] = special.erfcinv(x[others])
    return floats(found).reshape(np.shape(share))
