"""Chloride diffusion with a constant diffusivity."""

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, floats, patched
from coverlife.errors import InputError
from coverlife.models._arguments import non_negative
from coverlife.models.ingress.shapes import Shape, ramp
from coverlife.numerics import integral_toward, solve_falling

_NODES = 20


def _geometry(depth: Array, faces: int, sealed_depth: ArrayLike | None) -> tuple[Shape, Array]:
    (sealed,) = non_negative(sealed_depth=np.inf if sealed_depth is None else sealed_depth)
    if (depth > 2 * sealed).any():
        raise InputError("the depth lies outside the member: it is over twice sealed_depth")
    return Shape(faces, bool(np.isfinite(sealed).any())), np.clip(sealed, 1e-9, 1e9)


def _share(shape: Shape, depth: Array, exposure: Array, build_up: Array, sealed: Array) -> Array:
    """`build_up` is the exposure over which the surface rises: the mean of steps along it."""
    sudden = build_up <= 1e-7 * exposure
    if sudden.all():
        return shape.step(depth, exposure, sealed)
    since = np.maximum(exposure - build_up, 0)
    if shape == Shape():
        total = ramp(depth, exposure) - ramp(depth, since)
    else:
        size = np.broadcast_shapes(depth.shape, sealed.shape)
        total = integral_toward(
            lambda e: shape.step(depth, e, sealed), exposure, since, _NODES, size
        )
    gradual = total / np.where(sudden, 1.0, build_up)
    return (
        np.where(sudden, shape.step(depth, exposure, sealed), gradual) if sudden.any() else gradual
    )


def fick_concentration(
    depth: ArrayLike,
    time: ArrayLike,
    surface_chloride: ArrayLike,
    diffusivity: ArrayLike,
    initial_chloride: ArrayLike = 0.0,
    *,
    build_up_time: ArrayLike = 0.0,
    faces: int = 1,
    sealed_depth: ArrayLike | None = None,
) -> Array:
    """Chloride at a depth and time, in the unit of `surface_chloride`.

    Fick's second law, as Yang et al. (2017), Eq. 2, raised by the initial content. Depth in mm,
    time in years, diffusivity in mm2/yr. The options combine freely:

    - Over `build_up_time` the surface rises linearly from the initial content, and then stays:
      Zhang et al. (2019), Eq. 6, superposed on itself so that nothing jumps.
    - `faces=2` is a point at that depth from both faces of a corner (Lu et al. 2011, Section 4).
    - `sealed_depth` is the thickness of a member with a sealed back, or half that of one exposed
      on both sides (Sobhani and Ramezanianpour, Eq. 2, with erfc for its erf).
    """
    x, t, surface, d, initial, build_up = non_negative(
        depth=depth,
        time=time,
        surface_chloride=surface_chloride,
        diffusivity=diffusivity,
        initial_chloride=initial_chloride,
        build_up_time=build_up_time,
    )
    shape, sealed = _geometry(x, faces, sealed_depth)
    d = np.maximum(d, 1e-60)  # the surface builds up even where nothing diffuses
    return floats(initial + (surface - initial) * _share(shape, x, d * t, d * build_up, sealed))


def fick_initiation_time(
    cover: ArrayLike,
    threshold: ArrayLike,
    surface_chloride: ArrayLike,
    diffusivity: ArrayLike,
    initial_chloride: ArrayLike = 0.0,
    *,
    build_up_time: ArrayLike = 0.0,
    faces: int = 1,
    sealed_depth: ArrayLike | None = None,
) -> Array:
    """Time at which chloride at the bar reaches the threshold [yr].

    Yang et al. (2017), Eq. 4, with the units and options of `fick_concentration`.
    The time is 0 if the concrete starts at the threshold, and infinite if it never gets there.
    """
    c, critical, surface, d, initial, build_up = non_negative(
        cover=cover,
        threshold=threshold,
        surface_chloride=surface_chloride,
        diffusivity=diffusivity,
        initial_chloride=initial_chloride,
        build_up_time=build_up_time,
    )
    shape, sealed = _geometry(c, faces, sealed_depth)

    def short_of(t: Array, x: Array, wanted: Array, rate: Array, rise: Array, h: Array) -> Array:
        return floats(np.sqrt(wanted) - np.sqrt(_share(shape, x, rate * t, rate * rise, h)))

    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        share = np.clip((critical - initial) / (surface - initial), 0.0, 1.0)
        exposure = shape.exposure_for(c, share, sealed)
        time = patched(exposure / d, exposure == 0, 0.0)
        if build_up.any():
            # A gradual rise is later than a sudden one, by no more than its own length.
            start, rate = np.where(np.isfinite(time), time, 0.0), np.maximum(d, 1e-60)
            found = solve_falling(
                short_of, start, start + build_up, c, share, rate, build_up, sealed
            )
            time = np.where(np.isfinite(time), found, time)
    return patched(patched(time, surface < critical, np.inf), critical <= initial, 0.0)
