"""The result of `assess`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from coverlife.analysis.assess.chloride_profile import ChlorideProfile, chloride_profile
from coverlife.analysis.assess.condition import Condition
from coverlife.analysis.assess.distribution_fits import Fit
from coverlife.analysis.assess.m_n_curve import Interaction
from coverlife.analysis.assess.measured_lives import ByMeasuredPresets
from coverlife.analysis.assess.predicted_cores import PredictedCores, predicted_cores
from coverlife.analysis.assess.used_inputs import UsedInput, used_inputs
from coverlife.analysis.basis import Based
from coverlife.analysis.cost.comparison import Cost
from coverlife.analysis.methods.one_limit import LimitAssessment
from coverlife.analysis.methods.plan import Plan, Settings
from coverlife.analysis.result import ResultByVariant
from coverlife.analysis.update.updated_inputs import UpdatedInput


@dataclass(frozen=True, kw_only=True, eq=False)
class Updating:
    """`before` holds the limits without the observations. `spot` is None for a random place."""

    effective_sample_size: float
    spot: str | None
    inputs: Mapping[str, UpdatedInput]
    before: Mapping[str, LimitAssessment]


@dataclass(frozen=True, kw_only=True, eq=False)
class VariantAssessment(Based):
    """With observations, all but `updating.before` is after them."""

    meets_targets: bool
    age_yr: float | None
    updating: Updating | None
    cost: Cost | None = None
    by_measured_presets: ByMeasuredPresets | None = None
    warnings: tuple[str, ...]
    settings: Settings
    inputs: Mapping[str, UsedInput] = field(repr=False)
    limits: Mapping[str, LimitAssessment]
    condition: Mapping[str, Condition]
    interaction: Interaction | None = field(repr=False)
    fits: Mapping[str, Fit]
    _plan: Plan = field(repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "inputs" not in state:  # pickled by release 0.1
            state["inputs"] = used_inputs(state["_plan"])
        super().__setstate__(state)


def chloride_profile_of(variant: VariantAssessment) -> ChlorideProfile | None:
    """Chloride against depth at the first limit's target life. It takes a sample of its own."""
    return chloride_profile(variant._plan)


def predicted_cores_of(variant: VariantAssessment) -> list[PredictedCores]:
    return predicted_cores(variant._plan)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Assessment(ResultByVariant):
    """How long a case's variants last."""

    variants: Mapping[str, VariantAssessment]
