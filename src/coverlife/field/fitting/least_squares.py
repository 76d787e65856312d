"""The error-function fit of ASTM C1556, for many profiles at once."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from coverlife.arrays import Array, Indices, Mask, floats

_WIDEST = 40.0  # times the deepest reading; a profile that wants more is flat or rises
_STARTS = np.geomspace(0.02, _WIDEST, 14)
_MOST_STEPS = 60


@dataclass(frozen=True)
class Readings:
    """One entry for each reading. `core` says to which profile it belongs, from 0 up.

    `excess` is the content above the initial. A reading `below` detection counts only where the
    curve passes above its limit.
    """

    core: Indices
    depth: Array
    excess: Array
    below: Mask

    def sums(self, values: Array | Mask) -> Array:
        return floats(np.bincount(self.core, values))

    def of(self, cores: Mask) -> "Readings":
        kept = cores[self.core]
        renumbered = (np.cumsum(cores) - 1)[self.core[kept]]
        return Readings(renumbered, self.depth[kept], self.excess[kept], self.below[kept])

    def residuals(self, rise: Array, log_spread: Array) -> tuple[Array, Array, Array]:
        """And the curve's slopes to the two parameters."""
        z = self.depth * np.exp(-log_spread)[self.core]
        shape, height = special.erfc(z), rise[self.core]
        off = self.excess - height * shape
        counts = ~self.below | (off < 0)
        return off * counts, shape * counts, height * z * np.exp(-z * z) * (2 / np.pi**0.5) * counts


@dataclass(frozen=True)
class Curves:
    """`rise` is Cs - Ci, and `spread` is 2 sqrt(D t). The errors are of the rise and of ln D."""

    rise: Array
    spread: Array
    rise_error: Array
    log_error: Array
    correlation: Array
    scatter: Array
    is_level: Mask
    is_settled: Mask


def _start(data: Readings, deepest: Array) -> tuple[Array, Array]:
    """The rise follows from the spread, so trying some spreads finds the right valley."""
    values, best = (
        np.where(data.below, data.excess / 2, data.excess),
        np.full(len(deepest), -np.inf),
    )
    rise, spread = np.zeros(len(deepest)), deepest.copy()
    for share in _STARTS:
        shape = special.erfc(data.depth / (share * deepest)[data.core])
        along, size = data.sums(shape * values), data.sums(shape * shape) + 1e-12
        better = along**2 / size > best
        best[better] = (along**2 / size)[better]
        rise[better], spread[better] = (along / size)[better], share * deepest[better]
    return rise, np.log(spread)


def _step(
    data: Readings, rise: Array, log_spread: Array, damping: Array
) -> tuple[Array, Array, Mask]:
    """Levenberg and Marquardt's, and whether it lowers the sum of squares."""
    off, a, b = data.residuals(rise, log_spread)
    aa, bb, ab = (
        data.sums(a * a) * (1 + damping),
        data.sums(b * b) * (1 + damping),
        data.sums(a * b),
    )
    ra, rb, determinant = data.sums(a * off), data.sums(b * off), aa * bb - ab * ab
    up, out = np.nan_to_num(
        [bb * ra - ab * rb, aa * rb - ab * ra] / determinant, posinf=0, neginf=0
    )
    shrink = 1 / np.maximum(np.abs(out), 1)
    after = data.residuals(rise + up * shrink, log_spread + out * shrink)[0]
    return up * shrink, out * shrink, data.sums(after * after) <= data.sums(off * off)


def fit_curves(data: Readings) -> Curves:
    deepest = np.zeros(data.core.max() + 1)
    np.maximum.at(deepest, data.core, np.maximum(data.depth, 1e-9))
    with np.errstate(all="ignore"):
        rise, log_spread = _start(data, deepest)
        widest, damping = np.log(_WIDEST * deepest), np.full(len(deepest), 1e-4)
        live = np.ones(len(deepest), dtype=bool)
        for _ in range(_MOST_STEPS):
            rows = np.flatnonzero(live)
            if not len(rows):
                break
            up, out, better = _step(data.of(live), rise[rows], log_spread[rows], damping[rows])
            rise[rows] += up * better
            log_spread[rows] += out * better
            damping[rows] *= np.where(better, 0.1, 10)
            moving = np.abs(out) + np.abs(up / rise[rows]) > 1e-8
            live[rows] = moving & (log_spread[rows] <= widest[rows])
        off, a, b = data.residuals(rise, log_spread)
        aa, bb, ab = data.sums(a * a), data.sums(b * b), data.sums(a * b)
        variance = data.sums(off * off) / (data.sums(~data.below) - 2)
        scale = variance / (aa * bb - ab * ab)
        return Curves(
            rise=rise,
            spread=np.exp(log_spread),
            rise_error=np.sqrt(scale * bb),
            log_error=2 * np.sqrt(scale * aa),
            correlation=-ab / np.sqrt(aa * bb),
            scatter=np.sqrt(variance),
            is_level=log_spread >= widest - 1e-9,
            is_settled=~live,
        )
