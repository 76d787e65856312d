"""How long does the member last, and how surely?"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from coverlife.analysis.assess.condition import condition_over_time
from coverlife.analysis.assess.damaged_area import damaged_area, surface_warnings
from coverlife.analysis.assess.distribution_fits import fit_distributions, fit_doubts, names_to_fit
from coverlife.analysis.assess.m_n_curve import interaction_curves
from coverlife.analysis.assess.measured_lives import by_measured_presets
from coverlife.analysis.assess.minimum_cover import with_cover_doubts
from coverlife.analysis.assess.result import Assessment, Updating, VariantAssessment
from coverlife.analysis.assess.sobol_indices import sobol_indices_of
from coverlife.analysis.assess.used_inputs import used_inputs
from coverlife.analysis.basis import describe
from coverlife.analysis.cost.comparison import compare_costs, cost_doubts
from coverlife.analysis.listing import listed
from coverlife.analysis.methods.checking_sample import check_events
from coverlife.analysis.methods.life_by_form import (
    FormCurve,
    assess_curve,
    form_curves,
    is_complete,
)
from coverlife.analysis.methods.life_by_sampling import sample_limits
from coverlife.analysis.methods.method_warnings import (
    form_disagrees,
    form_gaps,
    sampling_doubts,
    unconfirmed,
    years_in_words,
)
from coverlife.analysis.methods.one_limit import LimitAssessment
from coverlife.analysis.methods.plan import BY_DESIGN_POINT, Plan, make_plans
from coverlife.analysis.methods.sample import solving_lives_once
from coverlife.analysis.methods.sensitivity import Sensitivity, sensitivity_of
from coverlife.analysis.progress import Progress, part
from coverlife.analysis.update.bayes import updated
from coverlife.analysis.update.updated_inputs import updated_inputs
from coverlife.case.case import Case, scenarios_of
from coverlife.case.scenario import located
from coverlife.case.schema import read_names
from coverlife.case.warnings.inputs import input_warnings
from coverlife.doubt import Doubt
from coverlife.frozen import FrozenDict
from coverlife.life.chain.chain import Event
from coverlife.life.chain.onset import CARBONATION
from coverlife.quantities.problem import ValueProblem
from coverlife.reliability.sampling.intervals import pf_of

_PLANS_PER_BATCH, _FOR_A_COMPARISON = 50, 4096


@dataclass(frozen=True)
class Extras:
    """What is wanted of a variant beside its limits."""

    fit: list[str] = field(default_factory=list)
    sensitivity: bool = False
    sobol_indices: bool = False


def assess(
    case: Case,
    *,
    method: str | None = None,
    fit: str | Sequence[str] | None = None,
    sensitivity: bool | None = None,
    sobol_indices: bool | None = None,
    form_check: bool | None = None,
    progress: Progress | None = None,
) -> Assessment:
    """Reliability over time, service life and verdict, for each limit of each variant.

    `progress` is called with the share of the work that is done. The other arguments override
    those keys of the case's `analysis`. Raises `NoAnswerError` if a verdict cannot be trusted.
    """
    return assess_in_turn(case, progress, None, method, fit, sensitivity, sobol_indices, form_check)


def assess_in_turn(
    case: Case,
    progress: Progress | None,
    first: tuple[str, Callable[[VariantAssessment], None]] | None,
    method: str | None = None,
    fit: str | Sequence[str] | None = None,
    sensitivity: bool | None = None,
    sobol_indices: bool | None = None,
    form_check: bool | None = None,
) -> Assessment:
    """`first` names a variant, and who gets it before the others and the costs are computed."""
    scenarios = scenarios_of(case)
    plans = make_plans(scenarios.values(), method, form_check=form_check)
    try:
        fitted = names_to_fit(plans, None if fit is None else read_names(fit))
    except ValueProblem as problem:
        raise located(problem, "fit") from None
    extras = [
        Extras(
            names,
            plan.scenario.analysis.sensitivity if sensitivity is None else sensitivity,
            plan.scenario.analysis.sobol_indices if sobol_indices is None else sobol_indices,
        )
        for plan, names in zip(plans, fitted, strict=True)
    ]
    with solving_lives_once():
        if first and first[0] in scenarios and len(plans) > 1:
            at, count = list(scenarios).index(first[0]), len(plans)
            (own,) = assess_plans([plans[at]], [extras.pop(at)], part(progress, 0, count))
            first[1](own := _with_comparisons(own))
            others = part(progress, 1, count, size=count - 1)
            rest = assess_plans(plans[:at] + plans[at + 1 :], extras, others)
            assessed = list(map(_with_comparisons, rest))
            assessed.insert(at, own)
        else:
            assessed = list(map(_with_comparisons, assess_plans(plans, extras, progress)))
        costs = compare_costs([variant._plan for variant in assessed])
    assessed = [
        replace(own, cost=cost, warnings=(*own.warnings, *cost_doubts(own._plan, plans[0])))
        for own, cost in zip(assessed, costs, strict=True)
    ]
    return Assessment(
        case=case,
        meets_targets=all(variant.meets_targets for variant in assessed),
        variants=FrozenDict(zip(scenarios, assessed, strict=True)),
    )


def _with_comparisons(variant: VariantAssessment) -> VariantAssessment:
    """With the measured presets, and with the least cover that a code allows."""
    return replace(
        variant,
        by_measured_presets=by_measured_presets(variant._plan),
        warnings=with_cover_doubts(variant._plan, variant.warnings),
    )


def assess_plans(
    plans: Sequence[Plan], extras: Sequence[Extras], progress: Progress | None
) -> list[VariantAssessment]:
    assessed: list[VariantAssessment] = []
    for start in range(0, len(plans), _PLANS_PER_BATCH):
        group = plans[start : start + _PLANS_PER_BATCH]
        wanted = [
            (plan, e) for plan in group for e in plan.chain.events.values() if plan.by_form(e)
        ]
        curves = iter(form_curves(wanted, [p.time_grid() for p, _ in wanted]))
        for index, plan in enumerate(group, start):
            own = {n: next(curves) for n, e in plan.chain.events.items() if plan.by_form(e)}
            assessed.append(
                _assess_variant(plan, own, extras[index], part(progress, index, len(plans)))
            )
    return assessed


def method_warnings(plan: Plan) -> Iterator[str]:
    if plan.settings.method == "path-probability" and (
        shared := plan.chain.shared_across_initiation()
    ):
        yield Doubt(
            "The path probability model takes the stages as independent, but here they share "
            f"{listed(shared)}. That can err on the unsafe side; the method auto does not.",
            "the method",
        )
    idle = "precision" if plan.settings.method in BY_DESIGN_POINT else "form_check"
    if idle in plan.scenario.analysis.model_fields_set:
        yield f"analysis.{idle} has no effect with the method {plan.settings.method}."
    for name, event in plan.chain.events.items():
        if event.limit.partial_factors:
            yield f"limits.{name}.partial_factors has no effect: only design --verify reads it."
    if plan.settings.method in BY_DESIGN_POINT:
        for name, event in plan.chain.events.items():
            if event.random_keys and not plan.by_form(event):
                several = "limits or causes" if CARBONATION in event.tables else "limits"
                yield (
                    f"limits.{name} is sampled: one design point cannot stand for several "
                    f"{several}."
                )


def _sensitivity(plan: Plan, event: Event, warnings: list[str]) -> Sensitivity | None:
    if not event.random_keys:
        warnings.append(f"limits.{event.name}: no input scatters, so beta has no sensitivity.")
        return None
    found = sensitivity_of(event, np.unique([*plan.round_ages(), event.life]))
    blank = np.isnan([slope.to_mean + slope.to_std for slope in found.inputs.values()]).any(axis=0)
    if blank.any():
        warnings.append(
            f"limits.{event.name}: FORM finds no steady design point at "
            f"{years_in_words(found.time_yr[blank])}, so sensitivities are blank there. The "
            "importance from sampling needs none."
        )
    return found


def _with_extras(
    plan: Plan, event: Event, limit: LimitAssessment, extras: Extras, warnings: list[str]
) -> LimitAssessment:
    if extras.sensitivity:
        limit = replace(limit, sensitivity=_sensitivity(plan, event, warnings))
    if extras.sobol_indices:
        pf = limit.pf_at_life if limit.sampled_beta is None else float(pf_of(limit.sampled_beta))
        limit = replace(limit, sobol_indices=sobol_indices_of(plan, event, pf))
        if limit.sobol_indices is None:
            warnings.append(
                f"limits.{event.name}: at {event.life:g} yr nearly all draws end alike, so there "
                "are no Sobol indices. Read the importance instead."
            )
    return limit


def _form_limits(
    plan: Plan, curves: dict[str, FormCurve], warnings: list[str]
) -> dict[str, LimitAssessment]:
    events, limits = {name: plan.chain.events[name] for name in curves}, {}
    for name, event in events.items():
        if not is_complete(event, curves[name]):
            raise plan.form_failed(name)
    claimed = {n: float(c.beta[c.grid == events[n].life][0]) for n, c in curves.items()}
    checks = check_events(plan, events, claimed, never=True) if plan.settings.form_check else {}
    for name, curve in curves.items():
        limit = limits[name] = assess_curve(plan, events[name], curve, checks.get(name))
        warnings += form_gaps(plan, name, curve.grid, curve.beta)
        if interval := limit.sampled_beta_interval:
            warnings += form_disagrees(plan, name, claimed[name], limit.target_beta, interval)
            warnings += unconfirmed(name, interval, limit.target_beta)
    return limits


def _with_remaining_life(limit: LimitAssessment, age: float | None) -> LimitAssessment:
    if age is None:
        return limit

    def left(life: float | None) -> float | None:
        return None if life is None else max(life - age, 0.0)

    ends = limit.service_life_interval_yr
    return replace(
        limit,
        remaining_life_yr=left(limit.service_life_yr),
        remaining_life_interval_yr=ends and (left(ends[0]), left(ends[1])),
    )


def _missed_before_a_repair(name: str, limit: LimitAssessment) -> Iterator[str]:
    if limit.pf_at_life <= limit.target_pf and not limit.meets_target:
        yield (
            f"limits.{name} holds at its target life, but is missed from "
            f"{limit.service_life_yr:.3g} "
            "yr until a repair. design --repair-year finds the latest age for that."
        )


def _assess_updated(plan: Plan, extras: Extras, progress: Progress) -> VariantAssessment:
    if extras.sensitivity or extras.sobol_indices:
        cause = "rule out sensitivities and Sobol indices. Read the importance instead"
        raise located(ValueProblem(cause, "observations"), plan.scenario.place)
    after = updated(plan, part(progress, 0, 2))
    if plan.chain.is_treated:  # only a comparison, and each life is dear
        few = min(plan.settings.samples, _FOR_A_COMPARISON)
        plan = replace(plan, settings=replace(plan.settings, samples=few))
    before = sample_limits(plan, plan.chain.events, part(progress, 2, 4))
    updating = Updating(
        effective_sample_size=after.worth(after.settings.samples),
        spot=plan.scenario.updating.spot,
        inputs=updated_inputs(after),
        before=FrozenDict(
            (n, _with_remaining_life(x, plan.scenario.now)) for n, x in before.items()
        ),
    )
    found = _assess_variant(after, {}, extras, part(progress, 3, 4))
    return replace(found, updating=updating, warnings=after.doubts + found.warnings)


def _assess_variant(
    plan: Plan, curves: dict[str, FormCurve], extras: Extras, progress: Progress
) -> VariantAssessment:
    if plan.chain.is_treated and (extras.sensitivity or extras.sobol_indices):
        cause = "rule out sensitivities and Sobol indices. Read the importance instead"
        raise located(ValueProblem(cause, "interventions"), plan.scenario.place)
    if plan.chain.observations and not plan.posterior:
        return _assess_updated(plan, extras, progress)
    passes, events = 1 + bool(plan.chain.measures) + bool(extras.fit), plan.chain.events
    sampled = {name: event for name, event in events.items() if name not in curves}
    limits = sample_limits(plan, sampled, part(progress, 0, passes))
    warnings = [*plan.scenario.notes, *input_warnings(plan.chain), *method_warnings(plan)]
    for name, limit in limits.items():
        warnings += [
            *sampling_doubts(plan, events[name], limit),
            *_missed_before_a_repair(name, limit),
        ]
    limits |= _form_limits(plan, curves, warnings)
    limits = {n: _with_extras(plan, e, limits[n], extras, warnings) for n, e in events.items()}
    warnings += surface_warnings(plan)
    condition = condition_over_time(plan, part(progress, 1, passes)) | damaged_area(plan)
    fits = fit_distributions(plan, extras.fit, part(progress, passes - 1, passes))
    return VariantAssessment(
        meets_targets=all(limit.meets_target for limit in limits.values()),
        warnings=(*warnings, *fit_doubts(fits)),
        settings=plan.settings,
        age_yr=plan.scenario.age,
        updating=None,
        limits=FrozenDict(
            (n, _with_remaining_life(x, plan.scenario.now)) for n, x in limits.items()
        ),
        condition=FrozenDict(condition),
        interaction=interaction_curves(plan),
        fits=FrozenDict(fits),
        inputs=used_inputs(plan),
        _basis=describe(plan),
        _plan=plan,
    )
