"""From some cores or cover readings, to the distributions of the member."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from coverlife.arrays import Array, floats
from coverlife.field.fitting.profiles import ProfileFit

FEWEST = 3
_FEWEST_FOR_A_CORRELATION = 8
_SPREAD_OF_AGES = 1.5  # the oldest over the youngest
# Of surface chloride and diffusivity. Sound cores from one height of one bridge differ by 0.28 and
# 0.65 (68 cores in 25 groups; Sagüés, Kranc et al. 2001). The Life-365 model has 0.30 and 0.25.
ASSUMED_COVS = (0.30, 0.65)


@dataclass(frozen=True, kw_only=True)
class Population:
    """A lognormal distribution. `readings` is None where the scatter had to be assumed."""

    mean: float
    cov: float
    readings: int | None


@dataclass(frozen=True, kw_only=True)
class CarbonationDepth:
    name: str
    age_yr: float
    depth_mm: float
    below_detection: bool
    cover_mm: float | None = None  # the least in its row of the table


@dataclass(frozen=True, kw_only=True)
class Ageing:
    """The apparent diffusivity falls as (reference_age_yr / age)^exponent."""

    exponent: float
    standard_error: float | None
    reference_age_yr: float


@dataclass(frozen=True, kw_only=True)
class MemberFit:
    """The diffusivity is an apparent one; with `ageing`, that at its reference age."""

    surface_chloride: Population
    diffusivity_mm2_yr: Population
    initial_chloride: float
    correlation: float | None
    ageing: Ageing | None


def _lognormal(centre: float, variance: float, readings: int | None) -> Population:
    variance = min(variance, 50.0)
    cov = math.sqrt(math.expm1(variance))
    return Population(mean=math.exp(centre + variance / 2), cov=cov, readings=readings)


def population_of(values: Sequence[float]) -> Population:
    logs = np.log(values)
    return _lognormal(float(logs.mean()), float(logs.var(ddof=1)), len(logs))


def _population(logs: Array, errors: Array, assumed: float, spent: int = 0) -> Population:
    """`spent` counts what else has been estimated from them."""
    count, own = len(logs) - spent, float(np.mean(errors**2))
    if count >= FEWEST:
        # Cores that agree by chance are still no surer than their own fits.
        return _lognormal(float(logs.mean()), max(float(logs.var(ddof=1 + spent)), own), count)
    seen = float(logs.var(ddof=1 + spent)) if count > 1 else 0.0
    variance = max(math.log1p(assumed**2) + own, seen) * (1 + 1 / len(logs))
    return _lognormal(float(logs.mean()), variance, None)


def _ageing(log_ages: Array, log_rates: Array) -> Ageing | None:
    if np.ptp(log_ages) < math.log(_SPREAD_OF_AGES):
        return None
    # About the ages' middle, the errors of the slope and of the level are independent.
    since, left = log_ages - log_ages.mean(), len(log_ages) - 2
    slope = float(since @ log_rates / (since @ since))
    off = log_rates - log_rates.mean() - slope * since
    error = math.sqrt(off @ off / left / (since @ since)) if left else None
    return Ageing(exponent=-slope, standard_error=error, reference_age_yr=math.exp(log_ages.mean()))


def member_fit(profiles: Sequence[ProfileFit]) -> MemberFit | None:
    if not (fitted := [p for p in profiles if p.surface_chloride is not None]):
        return None
    columns = ("surface_chloride", "surface_chloride_se", "diffusivity_mm2_yr", "age_yr")
    surface, surface_error, rate, age = (floats([getattr(p, c) for p in fitted]) for c in columns)
    rate_error = floats([(p.diffusivity_se_m2_s or 0) / (p.diffusivity_m2_s or 1) for p in fitted])
    log_surface, log_rate = np.log(surface), np.log(rate)
    if ageing := _ageing(np.log(age), log_rate):
        log_rate = log_rate + ageing.exponent * np.log(age / ageing.reference_age_yr)
    first = _population(log_surface, surface_error / surface, ASSUMED_COVS[0])
    second = _population(log_rate, rate_error, ASSUMED_COVS[1], spent=bool(ageing))
    pearson = None
    if (
        len(fitted) >= _FEWEST_FOR_A_CORRELATION
        and min(np.ptp(log_surface), np.ptp(log_rate)) > 1e-9
    ):
        of_logs = float(np.clip(np.corrcoef(log_surface, log_rate)[0, 1], -0.95, 0.95))
        shared = of_logs * math.sqrt(math.log1p(first.cov**2) * math.log1p(second.cov**2))
        pearson = math.expm1(shared) / (first.cov * second.cov)
    return MemberFit(
        surface_chloride=first,
        diffusivity_mm2_yr=second,
        initial_chloride=float(np.mean([p.initial_chloride for p in fitted])),
        correlation=pearson,
        ageing=ageing,
    )
