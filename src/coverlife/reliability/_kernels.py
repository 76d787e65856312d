"""Two loops of sampling, compiled for very large samples. They give NumPy's results to the bit."""

from typing import Any

import numpy as np

from coverlife.arrays import Array, Indices
from coverlife.compiling import uncounted


@uncounted
def along_lines(
    first: Any, offset: int, shift: int, intercept: Array, slope: Array, out: Array, tails: Indices
) -> int:
    """Each cell's line at the bits `first ^ offset`. It notes and counts where that is NaN."""
    count = 0
    for i in range(len(out)):
        bits = first[i] ^ offset
        cell = np.uint64(bits >> shift)
        out[i] = value = slope[cell] * bits + intercept[cell]
        if np.isnan(value):
            tails[count] = i
            count += 1
    return count


@uncounted
def add_by_grid(
    values: Array, bins: Indices, before: Indices, ends: Array, z: Array, rows: Indices, sums: Array
) -> None:
    """`sums` has a row for each interval of the grid: its count, and sums of some rows of `z`."""
    for i in range(len(values)):
        place = np.uint64(before[np.uint64(bins[i])])
        while values[i] > ends[place]:
            place += np.uint64(1)
        sums[place, 0] += 1
        for k in range(len(rows)):
            sums[place, k + 1] += z[np.uint64(rows[k]), i]
