"""How do the life or the required cover change with one or two things?"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import product
from typing import Literal, TypeAlias

import numpy as np

from coverlife.analysis.assess.assess import method_warnings
from coverlife.analysis.assess.measured_lives import pointing_to_measured_presets
from coverlife.analysis.basis import Based, describe
from coverlife.analysis.design.cover_search import RequiredCover
from coverlife.analysis.design.governing_cover import governing_limit, required_covers
from coverlife.analysis.methods.life_by_form import form_curves
from coverlife.analysis.methods.life_by_sampling import sample_limits
from coverlife.analysis.methods.plan import Plan, Settings, make_plans
from coverlife.analysis.progress import Progress, part
from coverlife.analysis.result import Result
from coverlife.analysis.sweep.axes import MAX_POINTS, Axis, read_axis
from coverlife.analysis.sweep.point_warnings import form_doubts, shared_warnings, update_doubts
from coverlife.analysis.update.bayes import updated
from coverlife.arrays import floats
from coverlife.case.case import BASE, Case, scenario_of, scenarios_of
from coverlife.case.overrides import merged, nested
from coverlife.case.scenario import Scenario, build_scenario
from coverlife.case.warnings.rewritten_past import rewritten_past
from coverlife.errors import InputError
from coverlife.frozen import FrozenDict
from coverlife.life.structure.member import COVER

Outcome: TypeAlias = Literal[
    "found", "beyond_horizon", "any_cover", "unreachable", "conflict", "no_answer"
]


@dataclass(frozen=True, kw_only=True)
class SweepValue:
    """A service life [yr] or a mean cover [mm]. `status` says why `value` is None, if it is."""

    status: Outcome
    value: float | None
    interval: tuple[float | None, float | None] | None = None
    horizon_yr: float | None = None


@dataclass(frozen=True, kw_only=True)
class SweepPoint:
    """`governing` names the limit that needs the most cover; a sweep of lives has none."""

    values: Mapping[str, float]
    limits: Mapping[str, SweepValue]
    governing: str | None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Sweep(Result, Based):
    """The life or the required cover at each point of a sweep."""

    variant: str
    find: str
    unit: str
    two_step: bool
    each: bool
    settings: Settings
    warnings: tuple[str, ...]
    axes: tuple[Axis, ...]
    points: tuple[SweepPoint, ...]


def sweep(
    case: Case,
    vary: Mapping[str, str | Iterable[float | str]],
    *,
    find: str = "life",
    each: bool = False,
    variant: str = BASE,
    method: str | None = None,
    two_step: bool = False,
    form_check: bool | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """The service life (`find="life"`) or required cover (`find="cover"`) as keys vary.

    `vary` maps keys to a range, such as {"member.cover.mean": "40:80:10 mm"}, or to a list.
    Two keys form a grid. With `each`, any number are varied, one at a time.
    """
    scenarios, own = scenarios_of(case), scenario_of(case, variant)
    _check_request(vary, find, each=each, two_step=two_step)
    axes = tuple(read_axis(own, key, written) for key, written in vary.items())
    points = _points(axes, each=each)
    varied = [_varied(own, point) for point in points]
    # The case's own variants go first, so that their inputs keep their random numbers.
    plans = make_plans(
        varied, method or ("form" if two_step else None), [*scenarios.values()], form_check
    )

    found: list[tuple[dict[str, SweepValue], str | None]]
    doubts: Sequence[Sequence[str]] = ()
    if find == "life":
        lives, doubts = zip(*_lives(plans, progress), strict=True)
        found, checked = [(own_lives, None) for own_lives in lives], plans
    else:
        searches = required_covers(plans, two_step=two_step, progress=progress)
        found = [({n: _cover(c) for n, c in s.items()}, governing_limit(s)) for s in searches]
        needs = [covers[governing_limit(covers)] for covers in searches]
        checked = [
            plan.with_cover(need.cover) if need.status == "designed" else plan
            for plan, need in zip(plans, needs, strict=True)
        ]
    lost = sum(any(v.status == "no_answer" for v in limits.values()) for limits, _ in found)
    labels = [_label(point) for point in points]
    values = [
        {n: x.value for n, x in limits.items() if x.value and x.status == "found"}
        for limits, _ in found
    ]
    notes = dict.fromkeys(note for scenario in (own, *varied) for note in scenario.notes)
    notes |= dict.fromkeys(note for scenario in varied for note in rewritten_past(scenario, own))
    warnings = [
        *notes,
        *shared_warnings(checked, labels, COVER * (find != "life")),
        *method_warnings(plans[0]),
        *pointing_to_measured_presets(own),
    ]
    warnings += update_doubts(doubts, labels)
    warnings += form_doubts(plans, labels, values, find=find, two_step=two_step)
    if lost:
        warnings.append(
            f"{plans[0].settings.method.upper()} did not converge at {lost} of the points. "
            "Use the method auto."
        )
    return Sweep(
        case=case,
        variant=variant,
        find=find,
        unit="yr" if find == "life" else "mm",
        two_step=two_step,
        each=each,
        settings=max((plan.settings for plan in plans), key=lambda s: s.samples),
        warnings=tuple(warnings),
        axes=axes,
        points=tuple(
            SweepPoint(
                values=FrozenDict((axis.key, value) for axis, value in point.items()),
                limits=FrozenDict(limits),
                governing=governing,
            )
            for point, (limits, governing) in zip(points, found, strict=True)
        ),
        _basis=replace(
            describe(Plan(own, own.chain, plans[0].settings, plans[0].streams)),
            varied=frozenset() if each else _moved(own, varied),  # else all but one are held
        ),
    )


def _moved(own: Scenario, varied: Sequence[Scenario]) -> frozenset[str]:
    ours = own.chain.given | own.chain.inputs
    return frozenset(
        key
        for scenario in varied
        for key, found in (scenario.chain.given | scenario.chain.inputs).items()
        if key in ours and found.mean != ours[key].mean
    )


def _check_request(vary: Mapping[str, object], find: str, *, each: bool, two_step: bool) -> None:
    if find not in ("life", "cover"):
        raise InputError(f"a sweep finds life or cover, not {find!r}")
    if two_step and find == "life":
        raise InputError("the two-step method designs a cover. Add --find cover, or drop it")
    if not isinstance(vary, Mapping) or not vary:
        raise InputError('say what to vary, such as member.cover.mean="40:80:10 mm"')
    if len(vary) > 2 and not each:
        raise InputError("a grid takes one or two keys. To vary more, one at a time, add --each")
    if find == "cover" and {COVER, f"{COVER}.mean"} & vary.keys():
        raise InputError("the mean cover is what this sweep finds. Vary another key, or find life")
    if not each and len({_rival_free(key) for key in vary}) < len(vary):
        raise InputError(f"{' and '.join(vary)} set the same thing. Vary only one of them")


def _rival_free(key: str) -> str:
    owner, _, name = key.removesuffix(".mean").rpartition(".")
    return f"{owner}.{ {'cov': 'std', 'pf': 'beta'}.get(name, name) }"


def _points(axes: Sequence[Axis], *, each: bool) -> list[dict[Axis, float]]:
    sizes = [len(axis.values) for axis in axes]
    if (sum(sizes) if each else math.prod(sizes)) > MAX_POINTS:
        raise InputError("the sweep has over 1,000 points. Take longer steps")
    if each:
        return [{axis: value} for axis in axes for value in axis.values]
    return [dict(zip(axes, at, strict=True)) for at in product(*(axis.values for axis in axes))]


def _label(point: Mapping[Axis, float]) -> str:
    return ", ".join(f"{a.key} = {value:g} {a.unit}".rstrip() for a, value in point.items())


def _varied(own: Scenario, point: Mapping[Axis, float]) -> Scenario:
    changes = {axis.key: axis.written(value, own) for axis, value in point.items()}
    place = ": ".join(filter(None, [own.place, f"at {_label(point)}"]))
    return build_scenario(reduce(merged, nested(changes), own.data), place)


def _cover(required: RequiredCover) -> SweepValue:
    status: Outcome = "found" if required.status == "designed" else required.status
    return SweepValue(status=status, value=required.found, interval=required.interval)


def _form_life(time: float) -> SweepValue:
    if np.isfinite(time):
        return SweepValue(status="found", value=float(time))
    return SweepValue(status="no_answer" if np.isnan(time) else "beyond_horizon", value=None)


def _lives(
    plans: Sequence[Plan], progress: Progress | None
) -> Iterator[tuple[dict[str, SweepValue], Sequence[str]]]:
    """For each plan, with the doubts of its update."""
    wanted = [(plan, e) for plan in plans for e in plan.chain.events.values() if plan.by_form(e)]
    grids = [plan.settings.horizon_yr * floats([0.01, 0.1, 0.3, 1]) for plan, _ in wanted]
    curves = iter(form_curves(wanted, grids, probabilities=()))
    for index, plan in enumerate(plans):
        events = plan.chain.events
        lives = {n: _form_life(next(curves).times[0]) for n, e in events.items() if plan.by_form(e)}
        rest = {name: event for name, event in events.items() if name not in lives}
        shown, after = part(progress, index, len(plans)), updated(plan)
        for name, limit in sample_limits(after, rest, shown, wanted="service_life").items():
            life, interval = limit.service_life_yr, limit.service_life_interval_yr
            status: Outcome = "beyond_horizon" if life is None else "found"
            lives[name] = SweepValue(status=status, value=life, interval=interval)
        horizon = plan.settings.horizon_yr
        yield {name: replace(lives[name], horizon_yr=horizon) for name in events}, after.doubts
