"""The result of `design`."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from coverlife.analysis.assess.assess import Extras, assess_plans
from coverlife.analysis.assess.measured_lives import ByMeasuredPresets
from coverlife.analysis.assess.result import VariantAssessment
from coverlife.analysis.basis import Based
from coverlife.analysis.design.cheapest_cover import LeastCost
from coverlife.analysis.design.code_cover import PrescribedCover
from coverlife.analysis.design.cover_search import Status, beta_against_cover, cover_range
from coverlife.analysis.design.drawing_cover import DrawingCover
from coverlife.analysis.design.partial_factors import FactorCheck
from coverlife.analysis.methods.one_limit import Interval
from coverlife.analysis.methods.plan import Plan, Settings
from coverlife.analysis.result import ResultByVariant
from coverlife.arrays import Array, read_only
from coverlife.errors import NoAnswerError
from coverlife.frozen import FrozenDict


@dataclass(frozen=True, kw_only=True)
class LimitDesign:
    """The mean cover that one limit needs.

    `status` is "designed"; "any_cover", when the thinnest cover searched already meets the target;
    "unreachable", when none does; or "conflict", when none does that is thick enough for the other
    limits. `beta` is the index at `searched_to_mm`, the cover found or else the best one tried.
    `sampled_beta` is that of the whole chain, at the variant's cover.
    Only FORM gives a design point, partial factors and a verification.
    """

    target_life_yr: float
    target_beta: float
    target_pf: float
    status: Status
    cover_mm: float | None
    cover_interval_mm: tuple[float, float | None] | None
    searched_to_mm: float
    beta: float
    sampled_beta: float | None
    sampled_beta_interval: Interval | None
    importance: Mapping[str, float] | None
    importance_intervals: Mapping[str, Interval] | None
    design_point: Mapping[str, float] | None
    partial_factors: Mapping[str, float | None] | None
    verification: FactorCheck | None


@dataclass(frozen=True, kw_only=True)
class Required:
    """The mean of an input that just meets every target; None if no value does.

    `bound` is "at most" or "at least". `acceptance` is the value that the share `fractile` of
    results stays below; for an input without scatter it is the mean, and has no fractile.
    """

    key: str
    mean: float | None
    unit: str
    bound: str
    acceptance: float | None = None
    fractile: float | None = None
    test_method: str | None = None


@dataclass(frozen=True, kw_only=True)
class CoverScatter:
    """What stayed as the mean moved: "cov", "std" [mm], a uniform's "width" [mm], or "none"."""

    held: str
    value: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class CoverCurves:
    """Beta at each limit's target life, against the mean cover."""

    cover_mm: Array
    beta: Mapping[str, Array]


@dataclass(frozen=True, kw_only=True, eq=False)
class VariantDesign(Based):
    """`cover_mm` meets every target. It is None when no cover can.

    `meets_targets` is false then, and also where a sample refutes the cover that FORM found.
    """

    meets_targets: bool
    cover_mm: float | None
    governing: str
    cover_scatter: CoverScatter
    searched_mm: Interval
    prescribed: PrescribedCover | None
    least_cost: LeastCost | None
    required: Required | None = None
    drawing: DrawingCover | None = None
    by_measured_presets: ByMeasuredPresets | None = None
    warnings: tuple[str, ...]
    settings: Settings
    limits: Mapping[str, LimitDesign]
    _plan: Plan = field(repr=False)
    _two_step: bool = False

    @cached_property
    def _curves(self) -> CoverCurves:
        events, (low, high) = self._plan.events(two_step=self._two_step), self.searched_mm
        needed = [limit.cover_mm or high / 8 for limit in self.limits.values()]
        high = min(cover_range(event)[1] for event in events.values())
        needed = [min(cover, high) for cover in needed]
        low, high = max(low, 0.4 * min(needed)), min(high, max(1.5 * max(needed), low + 20))
        covers = np.linspace(low, high, 25)
        betas = {n: beta_against_cover(self._plan, e, covers) for n, e in events.items()}
        return CoverCurves(
            cover_mm=read_only(covers),
            beta=FrozenDict((name, read_only(beta)) for name, beta in betas.items()),
        )


def cover_curves_of(variant: VariantDesign) -> CoverCurves:
    """How beta grows with the cover; computed on first use."""
    return variant._curves


def as_designed(variant: VariantDesign) -> VariantAssessment | None:
    """The whole chain at the designed cover, if there is one. It is a full assessment."""
    if variant.cover_mm is not None:
        with suppress(NoAnswerError):
            return assess_plans([variant._plan.with_cover(variant.cover_mm)], [Extras()], None)[0]
    return None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Design(ResultByVariant):
    """The mean cover that each variant of a case needs."""

    two_step: bool
    variants: Mapping[str, VariantDesign]

    def __setstate__(self, state: dict[str, Any]) -> None:
        for variant in state["variants"].values():  # release 0.1 pickled this only here
            vars(variant)["_two_step"] = state["two_step"]
        vars(self).update(state)
