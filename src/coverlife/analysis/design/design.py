"""What mean cover meets every target?"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from coverlife.analysis.assess.assess import method_warnings
from coverlife.analysis.assess.measured_lives import by_measured_presets
from coverlife.analysis.basis import describe
from coverlife.analysis.design.cheapest_cover import cheapest_cover, require_a_price_on_cover
from coverlife.analysis.design.code_cover import prescribed_cover
from coverlife.analysis.design.cover_search import RequiredCover, cover_range
from coverlife.analysis.design.drawing_cover import as_drawn, drawing_cover, read_for_the_drawing
from coverlife.analysis.design.governing_cover import governing_limit, required_covers
from coverlife.analysis.design.partial_factors import NO_FACTORS, check_at_design_point
from coverlife.analysis.design.result import (
    CoverScatter,
    Design,
    LimitDesign,
    Required,
    VariantDesign,
)
from coverlife.analysis.methods.checking_sample import Check, check_events
from coverlife.analysis.methods.importance import Importance, form_importance
from coverlife.analysis.methods.life_by_sampling import sample_limits
from coverlife.analysis.methods.method_warnings import (
    SAMPLING_ERROR,
    form_disagrees,
    refutes,
    unconfirmed,
)
from coverlife.analysis.methods.plan import Plan, make_plans
from coverlife.analysis.progress import Progress, each_variant, part, silent
from coverlife.arrays import floats
from coverlife.case.case import Case, scenarios_of
from coverlife.case.warnings.inputs import input_warnings
from coverlife.case.warnings.rewritten_past import rewritten_by, stands
from coverlife.doubt import Doubt
from coverlife.frozen import FrozenDict
from coverlife.life.chain.chain import Event
from coverlife.life.structure.member import COVER
from coverlife.quantities.inputs import Input
from coverlife.reliability.sampling.form_check import beta_range
from coverlife.threads import both

_HARD_TO_BUILD = 150.0  # mm


def design(
    case: Case,
    *,
    method: str | None = None,
    two_step: bool = False,
    least_cost: bool = False,
    form_check: bool | None = None,
    progress: Progress | None = None,
) -> Design:
    """The least mean cover that meets every target, with the cover's scatter as the case has it.

    `two_step` is the method of Yang et al. (2017): corrosion is taken to start for certain at the
    initiation limit's target life. It uses FORM unless `method` says otherwise. With `least_cost`,
    it is the cover of least mean present cost among those that meet them.
    """
    scenarios = scenarios_of(case)
    plans = make_plans(
        scenarios.values(), method or ("form" if two_step else None), form_check=form_check
    )
    for plan in plans if least_cost else ():
        require_a_price_on_cover(plan)
    searches = required_covers(plans, two_step=two_step, progress=part(progress, 0, 10, size=9))

    def designed(index: int, shown: Progress) -> VariantDesign:
        covers = searches[index]
        return _design_variant(
            plans[index], covers, shown, two_step=two_step, least_cost=least_cost
        )

    designs = each_variant(designed, len(plans), part(progress, 9, 10))
    return Design(
        case=case,
        two_step=two_step,
        meets_targets=all(variant.meets_targets for variant in designs),
        variants=FrozenDict(zip(scenarios, designs, strict=True)),
    )


def scatter_of(cover: Input) -> CoverScatter:
    given = {"cov": 1.0, "std": cover.std, **cover.parameters}  # as exponential and empirical imply
    if cover.scatter == "width":
        given["width"] = given["high"] - given["low"]
    return CoverScatter(held=cover.scatter, value=given.get(cover.scatter))


def _checks(built: Plan, claimed: Mapping[str, float], progress: Progress) -> dict[str, Check]:
    """The whole chain, sampled at the designed cover."""
    events = built.chain.events
    by_form = {name: event for name, event in events.items() if built.by_form(event)}
    rest = {name: event for name, event in events.items() if name not in by_form}
    sampled = sample_limits(built, rest, progress, wanted="pf_at_life")
    checks = check_events(built, by_form, claimed) if built.settings.form_check else {}
    progress(1.0)
    return checks | {name: Check.of(limit) for name, limit in sampled.items()}


def _design_variant(
    plan: Plan,
    covers: Mapping[str, RequiredCover],
    progress: Progress,
    *,
    two_step: bool,
    least_cost: bool,
) -> VariantDesign:
    governing, events = governing_limit(covers), plan.events(two_step=two_step)
    if covers[governing].status == "no_answer":
        raise plan.form_failed(governing)
    cover, cheapest = covers[governing].found, None
    if least_cost and cover is not None:
        cover, cheapest = cheapest_cover(plan, cover)
    built = plan if cover is None else plan.with_cover(cover)
    whole = events[governing].state is events[governing].limit
    claimed = (
        {governing: covers[governing].beta} if whole and cover == covers[governing].found else {}
    )
    sampled, limits = both(
        lambda: {} if cover is None else _checks(built, claimed, progress),
        lambda: {name: _design_limit(plan, events[name], own) for name, own in covers.items()},
    )
    for name, check in sampled.items():
        limits[name] = replace(
            limits[name], sampled_beta=check.beta, sampled_beta_interval=check.interval
        )
    warnings = [*plan.scenario.notes, *input_warnings(built.chain, COVER), *method_warnings(plan)]
    if stands(plan.scenario):
        warnings.append(rewritten_by([COVER], plan.scenario))
    for name, required in covers.items():
        warnings += _doubts(plan, name, required, sampled.get(name), own_cover=name in claimed)
    if cover is not None and cover > _HARD_TO_BUILD:
        warnings.append(
            f"A mean cover of {cover:.0f} mm is rarely practical. Consider a denser concrete, "
            "a tighter tolerance on the cover, or other protection."
        )
    for name, limit in limits.items():
        if limit.status == "designed" and plan.by_form(events[name]) and not limit.verification:
            warnings.append(f"limits.{name}: {NO_FACTORS}, so none are given.")
    refuted = any(refutes(x.sampled_beta_interval, x.target_beta) for x in limits.values())
    why = "least_cost" if cheapest and cover != cheapest.required_cover_mm else "service_life"
    drawing = None if cover is None or refuted else drawing_cover(plan, cover, why)
    return VariantDesign(
        meets_targets=cover is not None and not refuted,
        cover_mm=cover,
        governing=governing,
        cover_scatter=scatter_of(plan.chain.inputs[COVER]),
        searched_mm=cover_range(events[governing]),
        prescribed=prescribed_cover(plan),
        least_cost=cheapest,
        required=Required(key=COVER, mean=cover, unit="mm", bound="at least"),
        drawing=drawing,
        by_measured_presets=None if cover is None else by_measured_presets(built),
        warnings=as_drawn(plan, drawing, warnings),
        settings=plan.settings,
        limits=FrozenDict(limits),
        _plan=plan,
        _two_step=two_step,
        _basis=describe(plan, two_step=two_step, also=read_for_the_drawing(plan)),
    )


def _doubts(
    plan: Plan, name: str, required: RequiredCover, sampled: Check | None, *, own_cover: bool
) -> Iterator[str]:
    if required.interval and required.interval[1] is None:
        yield Doubt(
            f"limits.{name}: within the sampling error, even the thickest cover that was searched "
            "or that fits may miss the target. Raise analysis.samples, or use a denser concrete.",
            SAMPLING_ERROR,
        )
    if sampled is None or sampled.interval is None:
        return
    event = plan.chain.events[name]
    interval, target = sampled.interval, event.limit.target_beta
    yield from unconfirmed(name, interval, target)
    if own_cover and plan.by_form(event):
        yield from form_disagrees(plan, name, required.beta, target, interval)
    elif interval[1] < target:
        yield (
            f"limits.{name}: at this cover a sample of the whole chain gives beta "
            f"{beta_range(interval)}, short of the target {target:.3g}. "
            "Design on the whole chain with the method auto."
        )


def _design_limit(plan: Plan, event: Event, required: RequiredCover) -> LimitDesign:
    importance, check = Importance(), None
    if required.status == "designed":
        moved = event.with_cover(required.cover)
        if not plan.by_form(event):
            at_cover, grid = plan.with_cover(required.cover), floats([event.life])
            own = sample_limits(at_cover, {"": moved}, silent, grid=grid, wanted="pf_at_life")[""]
            importance = Importance(own.importance, own.importance_intervals)
        elif required.u is not None and required.alpha is not None and required.beta < float("inf"):
            importance = form_importance(moved, required.alpha, event.life)
            check = check_at_design_point(moved, required.u)
    random = [v for v in check.design_values if v.key in event.random_keys] if check else []
    return LimitDesign(
        target_life_yr=event.limit.life,
        target_beta=event.limit.target_beta,
        target_pf=event.limit.target_pf,
        status=required.status,
        cover_mm=required.found,
        cover_interval_mm=required.interval,
        searched_to_mm=required.cover,
        beta=required.beta,
        sampled_beta=None,
        sampled_beta_interval=None,
        importance=importance.shares,
        importance_intervals=importance.intervals,
        design_point=FrozenDict((v.key, v.value) for v in random) if check else None,
        partial_factors=FrozenDict((v.key, v.factor) for v in random) if check else None,
        verification=check,
    )
