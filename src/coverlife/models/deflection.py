"""The growth of deflection under corrosion, as a Gaussian process (Li, Section 3.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from coverlife.arrays import Array, Number, floats
from coverlife.errors import InputError


@dataclass(frozen=True)
class Deterioration:
    """Deflection over its first value, against the years of corrosion t.

    Its mean is 1 + growth t - slowing t^2, and its coefficient of variation is
    initial_cov exp(cov_growth t). The defaults are Li's Eqs. 11a and 11b, from 30 beams.
    """

    growth: Number = 0.22
    slowing: Number = 0.01
    initial_cov: Number = 0.1
    cov_growth: Number = 0.1

    @property
    def peak_time(self) -> Array:
        """When the mean would start to fall; it does not hold past that."""
        peak = np.maximum(self.growth, 0) / np.maximum(2 * self.slowing, 1e-300)
        return floats(np.where(floats(self.slowing) > 0, peak, np.inf))

    def moments(self, time: ArrayLike) -> tuple[Array, Array, Array, Array]:
        """The mean, the standard deviation, and the rate of each."""
        t = floats(time)
        mean, rate = 1 + (self.growth - self.slowing * t) * t, self.growth - 2 * self.slowing * t
        cov = self.initial_cov * np.exp(self.cov_growth * t)
        return mean, cov * mean, rate, cov * (rate + self.cov_growth * mean)


def fit_deterioration(times: Sequence[float], ratios: Sequence[Sequence[float]]) -> Deterioration:
    """Li's two regressions, on measured deflections over their first values.

    `ratios` holds, for each time [yr], the readings of two or more like members.
    """
    t, groups = floats(times), [floats(group) for group in ratios]
    if len(t) != len(groups) or len(set(t[t > 0])) < 3 or (t < 0).any():
        raise InputError("give readings at three or more different times after the start")
    if any(
        len(g) < 2 or not (g > 0).all() or not np.isfinite(g).all() or not np.ptp(g) for g in groups
    ):
        raise InputError("give two or more different ratios, all above 0, at each time")
    counts, means = floats([len(g) for g in groups]), floats([g.mean() for g in groups])
    # The logarithm of a small sample's scatter is biased low, by a known amount.
    half = (counts - 1) / 2
    log_cov = np.log([g.std(ddof=1) for g in groups] / means)
    log_cov += (np.log(half) - special.digamma(half)) / 2
    cov_growth, log_initial = np.polyfit(t, log_cov, 1, w=special.polygamma(1, half) ** -0.5)
    weights = np.sqrt(counts) / (means * np.exp(cov_growth * t))
    terms = np.column_stack([t, -(t**2)]) * weights[:, None]
    growth, slowing = np.linalg.lstsq(terms, (means - 1) * weights)[0]
    if growth < 0:
        # The mean may not dip at first, so the best curve starts level.
        growth, slowing = 0.0, np.linalg.lstsq(terms[:, 1:], (means - 1) * weights)[0][0]
    if growth <= 0 <= slowing:
        raise InputError("the deflection does not grow with time; give it over its first value")
    return Deterioration(*map(float, (growth, slowing, np.exp(log_initial), cov_growth)))


def li_upcrossing_rate(
    time: ArrayLike, limit_ratio: ArrayLike, correlation: ArrayLike, deterioration: Deterioration
) -> Array:
    """The integrand of Li's Eq. 8 [1/yr], for a limit at that multiple of the first deflection.

    Eq. 11c's one `correlation` between all times belongs to no smooth process. It is read as the
    correlation of value and rate, the rate's scatter being its root times the growth of the
    scatter. For comparison only: the integral can fall below the chance at a single time.
    """
    mean, std, rate, std_rate = deterioration.moments(time)
    rho, barrier = floats(correlation), (floats(limit_ratio) - mean) / std
    scatter = np.sqrt(rho) * np.abs(std_rate)
    drift, noise = rate + rho * scatter * barrier, np.maximum(scatter * np.sqrt(1 - rho**2), 1e-12)
    density = np.exp(-(barrier**2) / 2) / np.sqrt(2 * np.pi)
    upward = noise * np.exp(-((drift / noise) ** 2) / 2) / np.sqrt(2 * np.pi)
    return floats(density / std * (upward + drift * special.ndtr(drift / noise)))
