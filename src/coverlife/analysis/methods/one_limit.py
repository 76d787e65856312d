"""What any method finds for one limit."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from coverlife.analysis.methods.sensitivity import Sensitivity
from coverlife.arrays import Array
from coverlife.reliability import SobolResult

Interval: TypeAlias = tuple[float, float]
TimeInterval: TypeAlias = tuple[float | None, float | None]

QUANTILES = (0.05, 0.10, 0.25, 0.50, 0.75, 0.90, 0.95)


@dataclass(frozen=True, kw_only=True)
class Quantile:
    """The time by which that share of members has reached the limit; None past the horizon."""

    probability: float
    time_yr: float | None
    interval_yr: TimeInterval | None


@dataclass(frozen=True, kw_only=True, eq=False)
class LimitAssessment:
    """One limit. Intervals are at 95 %, and None for a figure that was not sampled.

    A time is None when it lies past the horizon. Where no sample has failed, `pf` is 0 and `beta`
    is infinite: read the bound from `pf_high`. Where FORM found no design point, both are NaN.
    `sampled_beta` is that of the sample that checks FORM, and can overturn `meets_target`.
    `method` is the one that was used, and `aimed_samples` counts its draws beyond the plain sample.
    The remaining life runs from the member's age to its service life, and is 0 once that is past.
    """

    method: str
    aimed_samples: int
    target_life_yr: float
    target_beta: float
    target_pf: float
    meets_target: bool
    service_life_yr: float | None
    service_life_interval_yr: TimeInterval | None
    remaining_life_yr: float | None = None
    remaining_life_interval_yr: TimeInterval | None = None
    pf_at_life: float
    pf_at_life_interval: Interval | None
    beta_at_life: float
    beta_at_life_interval: Interval | None
    sampled_beta: float | None = None
    sampled_beta_interval: Interval | None = None
    never_fails: float | None
    never_fails_interval: Interval | None
    quantiles: tuple[Quantile, ...]
    importance: Mapping[str, float] | None
    importance_intervals: Mapping[str, Interval] | None
    importance_time_yr: float | None
    time_yr: Array = field(repr=False)
    pf: Array = field(repr=False)
    pf_low: Array | None = field(repr=False)
    pf_high: Array | None = field(repr=False)
    beta: Array = field(repr=False)
    beta_low: Array | None = field(repr=False)
    beta_high: Array | None = field(repr=False)
    sensitivity: Sensitivity | None = field(default=None, repr=False)
    sobol_indices: SobolResult | None = field(default=None, repr=False)
