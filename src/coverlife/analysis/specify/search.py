"""The value of an input at which the worst limit just meets its target."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from coverlife.analysis.design.cover_search import beta_against_cover
from coverlife.analysis.methods.life_by_sampling import sample_limits
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.progress import Progress, silent
from coverlife.analysis.specify.trials import Trials, with_fewer_draws
from coverlife.analysis.update.bayes import updated
from coverlife.arrays import Array, Indices, floats
from coverlife.case.scenario import located
from coverlife.life.structure.member import COVER
from coverlife.quantities.problem import ValueProblem
from coverlife.reliability.search.roots import find_roots

Status = Literal["designed", "any_value", "unreachable"]
_SCANNED = 7
_CLOSE_ENOUGH = 1e-3  # in beta
_FAR = 6.0  # stands in for an infinite surplus


@dataclass(frozen=True)
class Found:
    """`value` is where the search ended: at an end of the span, unless it is "designed"."""

    status: Status
    value: float
    more_is_better: bool
    is_one_of_several: bool
    scan: tuple[tuple[float, float], ...]  # values, with the least surplus of beta at each


def least_surplus(plan: Plan) -> float:
    """Of beta over its target, among the limits."""
    plan, surplus = updated(plan), []
    events = plan.chain.events
    for name, event in events.items():
        if plan.by_form(event):
            cover = floats([event.inputs[COVER].mean if COVER in event.inputs else 0.0])
            if np.isnan(beta := beta_against_cover(plan, event, cover)[0]):
                raise plan.form_failed(name)
            surplus.append(beta - event.limit.target_beta)
    sampled = {name: event for name, event in events.items() if not plan.by_form(event)}
    wanted: Literal["all", "pf_at_life"] = "all" if plan.chain.repair_ages else "pf_at_life"
    for limit in sample_limits(plan, sampled, silent, wanted=wanted).values():
        # A repair can restore beta after the target has been missed.
        beta = (
            limit.beta[limit.time_yr <= limit.target_life_yr].min()
            if wanted == "all"
            else limit.beta_at_life
        )
        surplus.append(beta - limit.target_beta)
    return float(min(surplus))


def _scan(trials: Trials, progress: Progress) -> tuple[Array, Array]:
    values = (np.geomspace if trials.is_logarithmic else np.linspace)(*trials.span, _SCANNED)
    surplus: list[float] = []
    for value in values.tolist():
        surplus.append(least_surplus(with_fewer_draws(trials.plan_at(value))))
        progress(0.4 * len(surplus) / _SCANNED)
    return values, floats(surplus)


def _require_an_effect(trials: Trials) -> None:
    scenario = trials.scenario_at(trials.span[1])
    read = {key for event in scenario.chain.events.values() for key in event.inputs}
    if trials.key not in read and not any(
        trials.key in origin.chosen_by for key, origin in scenario.origins.items() if key in read
    ):
        cause = "no limit of this case depends on it. Choose an input that its report lists"
        raise located(ValueProblem(cause, trials.key), scenario.place)


def search(trials: Trials, progress: Progress) -> Found:
    _require_an_effect(trials)
    values, surplus = _scan(trials, progress)
    scale, unscale = (math.log, math.exp) if trials.is_logarithmic else (float, float)
    places, level = floats([*map(scale, values)]), np.clip(surplus, -_FAR, _FAR)
    crossings = np.flatnonzero(np.diff(surplus >= 0))
    first, last = 0, _SCANNED - 1
    if len(crossings):
        own = scale(trials.own.mean) if trials.own and trials.own.mean > 0 else places[0]
        at = int(crossings[np.abs(places[crossings] + places[crossings + 1] - 2 * own).argmin()])
        rises = level[at + 1] > level[at]
        start = places[at] + np.diff(places)[at] * level[at] / (level[at] - level[at + 1])
        if len(crossings) > 1:
            first, last = at, at + 1
    else:
        rises = level[-1] > level[0] if np.ptp(level) else trials.spec.role == "resistance"
        start = places[last if rises == (surplus[0] < 0) else first]
    sign, tried = 1.0 if rises else -1.0, list[float]()

    def value_at(x: float) -> float:
        return float(np.clip(float(f"{unscale(sign * x):.10g}"), *trials.span))

    def rising(x: Array, _: Indices) -> Array:
        tried.append(least_surplus(trials.plan_at(value_at(x[0]))))
        progress(1 - 0.6 * 0.75 ** len(tried))
        return floats(tried[-1:])

    width, (low, high) = float(np.ptp(places)), sorted(sign * places[[first, last]])
    roots = find_roots(
        rising,
        [sign * start],
        (low, high),
        width / 60,
        x_tolerance=1e-5 * width,
        value_tolerance=_CLOSE_ENOUGH,
    )
    if roots.failed[0]:
        cause = "the search does not settle. Sweep it instead"
        raise trials.plan_at(values[0]).no_answer(trials.key, cause)
    status: Status = (
        "unreachable" if roots.never[0] else "any_value" if roots.always[0] else "designed"
    )
    value = value_at(roots.x[0])
    if (
        rises
        and status == "any_value"
        and trials.can_be_left_out
        and least_surplus(trials.plan_at(0.0)) >= 0
    ):
        value = 0.0
    scan = tuple(zip(values.tolist(), surplus.tolist(), strict=True))
    return Found(status, value, bool(rises), len(crossings) > 1, scan)
