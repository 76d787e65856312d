"""Does a given cover pass, with given partial factors?"""

from collections.abc import Mapping
from dataclasses import dataclass

from coverlife.analysis.assess.measured_lives import pointing_to_measured_presets
from coverlife.analysis.assess.minimum_cover import with_cover_doubts
from coverlife.analysis.basis import Based, describe
from coverlife.analysis.design.partial_factors import NO_FACTORS, FactorCheck, check_with_factors
from coverlife.analysis.methods.checking_sample import check_events
from coverlife.analysis.methods.method_warnings import refutes, unconfirmed
from coverlife.analysis.methods.one_limit import Interval
from coverlife.analysis.methods.plan import Plan, Settings, make_plans
from coverlife.analysis.result import ResultByVariant
from coverlife.case.case import Case, scenarios_of
from coverlife.case.scenario import located
from coverlife.case.warnings.inputs import input_warnings
from coverlife.frozen import FrozenDict
from coverlife.life.chain.chain import Event
from coverlife.life.structure.member import COVER
from coverlife.quantities.kinds import LENGTH
from coverlife.quantities.problem import ValueProblem, suggestion
from coverlife.reliability.sampling.form_check import beta_range


@dataclass(frozen=True, kw_only=True)
class LimitVerification:
    """`sampled_beta` is that of the whole chain at this cover, and can overturn the check."""

    target_life_yr: float
    target_beta: float
    target_pf: float
    meets_target: bool
    sampled_beta: float
    sampled_beta_interval: Interval | None
    verification: FactorCheck


@dataclass(frozen=True, kw_only=True, eq=False)
class VariantVerification(Based):
    cover_mm: float
    meets_targets: bool
    warnings: tuple[str, ...]
    settings: Settings
    limits: Mapping[str, LimitVerification]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Verification(ResultByVariant):
    """Whether a cover passes with the partial factors that the case gives."""

    two_step: bool
    variants: Mapping[str, VariantVerification]


def verify(case: Case, *, cover: str | None = None, two_step: bool = False) -> Verification:
    """Check a mean cover, such as "60 mm", against each limit's `partial_factors`.

    Without `cover`, each variant is checked at its own.
    """
    scenarios = scenarios_of(case)
    plans = make_plans(scenarios.values(), "form", form_check=True)
    for plan in plans:
        plan.require_cover()
    if cover is not None:
        plans = [plan.with_cover(_read_cover(plan, cover)) for plan in plans]
    flags = ["--cover", cover] if cover else []
    verified = [_verify_variant(plan, flags, two_step=two_step) for plan in plans]
    return Verification(
        case=case,
        two_step=two_step,
        meets_targets=all(variant.meets_targets for variant in verified),
        variants=FrozenDict(zip(scenarios, verified, strict=True)),
    )


def _read_cover(plan: Plan, written: str) -> float:
    low, high = plan.chain.inputs[COVER].mean_range()
    try:
        cover = LENGTH.convert(written)
        if not low < cover < high:
            most = f" and below {high:.4g} mm" if high < float("inf") else ""
            raise ValueProblem(f"with the case's distribution it must be above {low:.4g} mm{most}")
    except ValueProblem as problem:
        raise located(problem, "the cover to verify") from None
    return cover


def _factors(plan: Plan, event: Event) -> Mapping[str, float]:
    """No factor is assumed: a set made for another method would otherwise pass too easily."""
    given, key = event.limit.partial_factors or {}, f"limits.{event.name}.partial_factors"
    for name in given.keys() - event.inputs.keys():
        hint = suggestion(name, event.inputs)
        if name in plan.chain.inputs:
            hint = "Remove it, or verify by the method that the factors were made for"
        problem = ValueProblem(f"{name} does not enter this check. {hint}", key)
        raise located(problem, plan.scenario.place)
    missing = [name for name in event.random_keys if name not in given]
    if missing and not given:
        problem = ValueProblem(
            "missing. Give a factor for each random input. The report of `design --method form` "
            "holds a set to paste",
            key,
        )
        raise located(problem, plan.scenario.place)
    if missing:
        problem = ValueProblem(
            f"no factor for {', '.join(missing)}. Give one for each random input (1.0 takes its "
            "mean), or verify by the method that the factors were made for, such as --two-step",
            key,
        )
        raise located(problem, plan.scenario.place)
    return given


def _check(plan: Plan, event: Event) -> FactorCheck:
    check = check_with_factors(event, {}) and check_with_factors(event, _factors(plan, event))
    if check is None:
        problem = ValueProblem(f"{NO_FACTORS}. Check it with assess", f"limits.{event.name}")
        raise located(problem, plan.scenario.place)
    return check


def _verify_variant(plan: Plan, flags: list[str], *, two_step: bool) -> VariantVerification:
    events = plan.events(two_step=two_step)
    checks = {name: _check(plan, event) for name, event in events.items()}
    warnings, limits = [*plan.scenario.notes, *input_warnings(plan.chain)], {}
    warnings += pointing_to_measured_presets(plan.scenario)
    for name, sampled in check_events(plan, plan.chain.events, {}).items():
        interval, target = sampled.interval, plan.chain.events[name].limit
        if checks[name].satisfied and interval and interval[1] < target.target_beta:
            warnings.append(
                f"limits.{name}: the check passes, but a sample gives beta {beta_range(interval)}, "
                f"short of the target {target.target_beta:.3g}. "
                "These factors do not suit this case."
            )
        if checks[name].satisfied:
            warnings += unconfirmed(name, interval, target.target_beta)
        limits[name] = LimitVerification(
            target_life_yr=target.life,
            target_beta=target.target_beta,
            target_pf=target.target_pf,
            meets_target=checks[name].satisfied and not refutes(interval, target.target_beta),
            sampled_beta=sampled.beta,
            sampled_beta_interval=interval,
            verification=checks[name],
        )
    return VariantVerification(
        cover_mm=plan.chain.inputs[COVER].mean,
        meets_targets=all(limit.meets_target for limit in limits.values()),
        warnings=with_cover_doubts(plan, tuple(warnings)),
        settings=plan.settings,
        limits=FrozenDict(limits),
        _basis=describe(plan, flags=flags),
    )
