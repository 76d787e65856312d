"""First passage of a Gaussian process through a barrier, by Rice's formula."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from coverlife.arrays import Array, Number, floats
from coverlife.errors import InputError

_LOG_ROOT_2PI = 0.5 * np.log(2 * np.pi)
_FAR_BELOW = -30.0


def return_hazard(barrier: Number, slope: Number, correlation_time: Number) -> Array:
    """Rice's rate of crossing back under a standardised barrier, for a path that is under it.

    The hazard of first passage is taken as the rate of upcrossing over the chance of being below.
    That is the hazard of being above at one time, plus this. So first passage is never less likely
    than a single time, and is exact both for a rigid path and for a high barrier.
    """
    speed = np.sqrt(2) / np.maximum(correlation_time, 1e-9)
    ratio = slope / speed
    downward = speed * np.exp(-(ratio**2) / 2 - _LOG_ROOT_2PI) + slope * special.ndtr(ratio)
    # The density over the distribution function. Far below, both would underflow.
    near = np.maximum(barrier, _FAR_BELOW)
    density = np.exp(-(near**2) / 2 - _LOG_ROOT_2PI) / special.ndtr(near)
    if np.any(barrier < _FAR_BELOW):
        density, far = np.array(density), floats(barrier) < _FAR_BELOW
        density[far] = np.sqrt(2 / np.pi) / special.erfcx(-floats(barrier)[far] / np.sqrt(2))
    return floats(density * np.maximum(downward, 0))


def first_passage(
    time: ArrayLike, mean: ArrayLike, std: ArrayLike, limit: ArrayLike, correlation_time: float
) -> Array:
    """Probability that a Gaussian process has reached a limit, by each of some times.

    `mean`, `std` and `limit` are numbers, or their values on `time`, which must be fine enough to
    follow them. Values a lag apart have the correlation exp(-(lag / correlation_time)^2).
    """
    t = floats(time)
    if t.ndim != 1 or len(t) < 3 or not (np.diff(t) > 0).all():
        raise InputError("time must be a rising list of three or more values")
    if not (floats(std) > 0).all() or not correlation_time > 0:
        raise InputError("std and correlation_time must be above 0")
    if any(np.shape(values) not in ((), t.shape) for values in (mean, std, limit)):
        raise InputError("give mean, std and limit as numbers, or with a value for each time")
    barrier = np.broadcast_to((floats(limit) - floats(mean)) / floats(std), t.shape)
    if not np.isfinite(barrier).all():
        raise InputError("mean, std and limit must be finite")
    slope = np.gradient(barrier, t, edge_order=2)
    rate = return_hazard(barrier, slope, min(correlation_time, 1e12))
    returned = np.append(0.0, np.cumsum(np.diff(t) * (rate[1:] + rate[:-1]) / 2))
    return floats(np.maximum.accumulate(-np.expm1(special.log_ndtr(barrier) - returned)))
