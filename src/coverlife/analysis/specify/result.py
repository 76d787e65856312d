"""The result of `specify`."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from coverlife.analysis.assess.measured_lives import ByMeasuredPresets
from coverlife.analysis.assess.result import VariantAssessment
from coverlife.analysis.basis import Based
from coverlife.analysis.design.drawing_cover import DrawingCover
from coverlife.analysis.design.governing_cover import governing_limit, required_covers
from coverlife.analysis.design.result import Required
from coverlife.analysis.methods.one_limit import LimitAssessment
from coverlife.analysis.methods.plan import Settings, make_plans
from coverlife.analysis.result import ResultByVariant
from coverlife.analysis.specify.search import Status
from coverlife.analysis.specify.trials import Trials, with_fewer_draws
from coverlife.case.case import Case, scenarios_of
from coverlife.errors import CoverlifeError

_POINTS, _REACH = 6, 2.5


@dataclass(frozen=True, kw_only=True, eq=False)
class VariantSpecification(Based):
    """`status` is "designed"; "any_value", when even the worst value in `searched` meets the
    targets; or "unreachable". `limits` are those at the value where the search ended.
    """

    meets_targets: bool
    status: Status
    required: Required
    governing: str
    drawing: DrawingCover | None
    searched: tuple[float, float]
    by_measured_presets: ByMeasuredPresets | None
    warnings: tuple[str, ...]
    settings: Settings
    limits: Mapping[str, LimitAssessment]
    _assessed: VariantAssessment = field(repr=False)
    _scan: tuple[tuple[float, float], ...] = field(repr=False)
    _asked: tuple[Case, str, str | None] = field(repr=False)  # with the variant and the method

    @cached_property
    def _line(self) -> tuple[tuple[float, float], ...]:
        (case, name, method), key, chain = (
            self._asked,
            self.required.key,
            self._assessed._plan.chain,
        )
        related = tuple(scenarios_of(case).values())
        trials = Trials(scenarios_of(case)[name], key, related, method, form_check=False)
        (low, high), value = trials.span, (chain.given | chain.inputs)[key].mean
        if trials.is_logarithmic and value:
            low, high = max(low, value / _REACH), min(high, value * _REACH)
        values = np.unique([*np.linspace(low, high, _POINTS), max(value, low)]).tolist()
        with suppress(CoverlifeError):  # the cover of a member that stands cannot be designed
            plans = make_plans(map(trials.scenario_at, values), method, related)
            found = required_covers([*map(with_fewer_draws, plans)], two_step=False, progress=None)
            covers = (own[governing_limit(own)].found for own in found)
            return tuple((v, cover) for v, cover in zip(values, covers, strict=True) if cover)
        return ()


def as_specified(variant: VariantSpecification) -> VariantAssessment:
    return variant._assessed


def surplus_against_value(variant: VariantSpecification) -> tuple[tuple[float, float], ...]:
    """Values of the input, with the least surplus of beta at each; from a small sample."""
    return variant._scan


def cover_against_value(variant: VariantSpecification) -> tuple[tuple[float, float], ...]:
    """Values of the input, with the mean cover that each needs; from a small sample."""
    return variant._line


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Specification(ResultByVariant):
    """The value that one input must have, in each variant of a case."""

    variants: Mapping[str, VariantSpecification]
