"""A rough assessment from a small sample, to show while the real one is computed."""

from collections.abc import Collection
from dataclasses import replace
from typing import Literal

from coverlife.analysis.assess.result import VariantAssessment
from coverlife.analysis.basis import describe
from coverlife.analysis.methods.life_by_sampling import sample_limits
from coverlife.analysis.methods.plan import Plan, make_plans
from coverlife.analysis.progress import Progress
from coverlife.analysis.update.bayes import updated
from coverlife.case.case import Case, scenarios_of
from coverlife.case.warnings.inputs import input_warnings
from coverlife.frozen import FrozenDict

_SAMPLES, _COSTLY_SAMPLES = 4096, 1024
_PRECISION = 0.3


def _small(plan: Plan) -> Plan:
    samples = _COSTLY_SAMPLES if plan.chain.is_costly else _SAMPLES
    if plan.posterior or plan.settings.method == "path-probability":
        method = plan.settings.method
    else:
        method = "auto"
    settings = replace(plan.settings, method=method, samples=samples, precision=_PRECISION)
    return replace(plan, settings=settings)


def _previewed(plan: Plan, progress: Progress) -> VariantAssessment:
    plan = _small(updated(_small(plan), progress))
    plan.require_enough_samples()
    # Finding where to aim takes as long for a small sample as for a large one.
    wanted: Literal["service_life", "all"] = "service_life" if plan.chain.is_costly else "all"
    limits = sample_limits(plan, plan.chain.events, progress, wanted=wanted)
    return VariantAssessment(
        meets_targets=all(limit.meets_target for limit in limits.values()),
        warnings=(*plan.doubts, *plan.scenario.notes, *input_warnings(plan.chain)),
        settings=plan.settings,
        age_yr=plan.scenario.age,
        inputs=FrozenDict(),
        updating=None,
        limits=FrozenDict(limits),
        condition=FrozenDict(),
        interaction=None,
        fits=FrozenDict(),
        _basis=describe(plan),
        _plan=plan,
    )


def preview(
    case: Case, variants: Collection[str], progress: Progress
) -> dict[str, VariantAssessment]:
    """Only the limits. Raises `NoAnswerError` where so small a sample can say nothing."""
    scenarios = scenarios_of(case)
    plans = dict(zip(scenarios, make_plans(scenarios.values(), None), strict=True))
    return {name: _previewed(plan, progress) for name, plan in plans.items() if name in variants}
