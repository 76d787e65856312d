"""How far chloride has come at a depth, as a share of its step at the surface.

`exposure` is the diffusivity integrated over time [mm2].
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from coverlife.arrays import Array, Number, floats, patched
from coverlife.errors import InputError
from coverlife.models.ingress._erfcinv import erfcinv
from coverlife.numerics import solve_falling

_TINY = 1e-300


def similarity(depth: Number, exposure: Number) -> Array:
    """The error function's argument. At the surface it is 0 from the start."""
    return floats(depth / np.maximum(2 * np.sqrt(exposure), 1e-100))


def _slab(depth: Number, exposure: Number, sealed: Number) -> Array:
    """Most draws do not feel the far face, and are spared the series."""
    x, e, h = np.broadcast_arrays(depth, exposure, sealed)
    share = np.array(special.erfc(similarity(x, e)))
    felt = h * (h - x) < 30 * e
    share[felt] = _slab_series(x[felt], e[felt], h[felt])
    return share


def _slab_series(depth: Number, exposure: Number, sealed: Number) -> Array:
    """Images early, and Fourier's series late: three terms of either reach 1e-13."""
    early = sum(
        (-1) ** n * special.erfc(similarity(2 * (n + side) * sealed + sign * depth, exposure))
        for n in range(3)
        for side, sign in ((0, 1), (1, -1))
    )
    age = exposure / sealed**2
    waves = [np.pi * (k + 0.5) for k in range(3)]
    late = 1 - sum(2 / w * np.sin(w * depth / sealed) * np.exp(-(w**2) * age) for w in waves)
    return floats(np.where(age < 0.3, early, late))


@dataclass(frozen=True)
class Shape:
    """`finite` members take their `sealed` depth, through which nothing passes, as an argument."""

    faces: int = 1
    finite: bool = False

    def __post_init__(self) -> None:
        if self.faces not in (1, 2):
            raise InputError(f"faces must be 1 or 2, not {self.faces!r}")

    def step(self, depth: Number, exposure: Number, sealed: Number) -> Array:
        if self.finite:
            one = _slab(depth, exposure, sealed)
        else:
            one = special.erfc(similarity(depth, exposure))
        return floats(one if self.faces == 1 else one * (2 - one))

    def exposure_for(self, depth: Number, share: Number, sealed: Number) -> Array:
        """The inverse of `step`, for a share between 0 and 1."""
        one = share if self.faces == 1 else share / (1 + np.sqrt(1 - share))
        thick = patched((depth / (2 * erfcinv(one))) ** 2, floats(depth) == 0, 0.0)
        if not self.finite:
            return thick

        def short_of(log_exposure: Array, x: Array, wanted: Array, h: Array) -> Array:
            return floats(np.log(wanted / np.maximum(_slab(x, np.exp(log_exposure), h), _TINY)))

        # A far face at most doubles the share, and by this exposure the slab is saturated.
        near = np.minimum(depth, 2 * sealed - depth)
        least = (near / (2 * special.erfcinv(one / 2))) ** 2
        most = np.minimum(thick, 20 * sealed**2)
        ends = np.log(np.maximum(least, _TINY)), np.log(np.maximum(most, _TINY))
        return np.where(near > 0, np.exp(solve_falling(short_of, *ends, depth, one, sealed)), 0.0)


def ramp(depth: Number, exposure: Number) -> Array:
    """The step response of a thick member, integrated over exposure (Zhang et al., Eq. 6)."""
    a = np.minimum(similarity(depth, exposure), 30.0)
    bracket = (1 + 2 * a**2) * special.erfcx(a) - 2 * a / np.sqrt(np.pi)
    return floats(exposure * bracket * np.exp(-(a**2)))
