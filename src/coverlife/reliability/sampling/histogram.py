"""Quantiles of a stream of non-negative values, in memory that does not grow with their number."""

import numpy as np

from coverlife.arrays import Array, Indices, floats

# The leading bits of a float are a logarithmic bin: 1,024 to the octave, each under 0.1 % wide.
_SHIFT = 52 - 10
_SMALLEST, LARGEST = 2.0**-24, 2.0**24
_FIRST, _LAST = (int(bits) >> _SHIFT for bits in np.array([_SMALLEST, LARGEST]).view(np.int64))


def _edge(index: int) -> float:
    return float(np.array((index + _FIRST) << _SHIFT, dtype=np.int64).view(np.float64))


def log_bins(values: Array) -> Indices:
    bins: Indices = np.clip(values, _SMALLEST, LARGEST).view(np.int64)
    bins >>= _SHIFT
    bins -= _FIRST
    return bins


class GridLookup:
    """`np.searchsorted(grid, values)`, several times faster, for values whose bins are known."""

    def __init__(self, grid: Array) -> None:
        self._ends = np.append(grid, np.inf)
        in_bin = np.bincount(log_bins(grid), minlength=_LAST - _FIRST + 1)
        self._before, self._crowding = np.cumsum(in_bin) - in_bin, int(in_bin.max())

    def __call__(self, values: Array, bins: Indices) -> Indices:
        found = self._before.take(bins, mode="wrap")
        for _ in range(self._crowding):
            found += values > self._ends.take(found, mode="wrap")
        return found

    def totals(
        self, values: Array, bins: Indices, z: Array, rows: list[int], *, compiled: bool
    ) -> Array:
        """For each interval of the grid (columns): its count, and the sums of some rows of `z`."""
        if not compiled:
            places, size = self(values, bins), len(self._ends)
            return floats(
                [np.bincount(places, weights, size) for weights in (None, *(z[i] for i in rows))]
            )
        from coverlife.reliability._kernels import add_by_grid

        sums, own = np.zeros((len(self._ends), 1 + len(rows))), np.array(rows, dtype=np.intp)
        add_by_grid(values, bins, self._before, self._ends, z, own, sums)
        return sums.T.copy()


class LogHistogram:
    """Values below 6e-8 count as 0, and values above 1.7e7 as infinite."""

    def __init__(self, values: Array, bins: Indices | None = None) -> None:
        bins = log_bins(values) if bins is None else bins
        self._counts = np.bincount(bins, minlength=_LAST - _FIRST + 1)
        self._least, self._most = float(values.min()), float(values.max())
        self._up_to: Indices | None = None

    def merge(self, other: "LogHistogram") -> None:
        self._counts += other._counts
        self._least, self._most = min(self._least, other._least), max(self._most, other._most)
        self._up_to = None

    def order_statistic(self, rank: int) -> float:
        """The value of that rank, counted from 1."""
        up_to = self._up_to = np.cumsum(self._counts) if self._up_to is None else self._up_to
        index = int(np.searchsorted(up_to, rank))
        if index == 0:
            return 0.0
        if index >= _LAST - _FIRST:
            return np.inf
        within = (rank - up_to[index - 1] - 0.5) / self._counts[index]
        value = _edge(index) + within * (_edge(index + 1) - _edge(index))
        return float(min(max(value, self._least), self._most))

    def bins(self) -> tuple[int, Array, Array, int]:
        """The count at 0, the centres and counts of the occupied bins, and the count above them."""
        occupied = np.flatnonzero(self._counts[1:-1]) + 1
        bits = ((occupied + _FIRST).astype(np.int64) << _SHIFT) + (1 << _SHIFT - 1)
        counts = floats(self._counts[occupied])
        return int(self._counts[0]), bits.view(np.float64), counts, int(self._counts[-1])
