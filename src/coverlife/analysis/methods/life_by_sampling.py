"""A limit's assessment: from a plain sample, and from an aimed one where Pf is small."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, cast

import numpy as np

from coverlife.analysis.methods.between_repairs import Spliced, periods_of
from coverlife.analysis.methods.event_counts import Tally, allowed_failures, tally_events
from coverlife.analysis.methods.event_space import EventSpace
from coverlife.analysis.methods.importance import sampled_importance, shift_importance
from coverlife.analysis.methods.one_limit import QUANTILES, LimitAssessment, Quantile
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.rare_failures import Tail, sample_tail
from coverlife.analysis.methods.sample import Sample
from coverlife.analysis.methods.whole_surfaces import surface_samples
from coverlife.analysis.progress import Progress, part
from coverlife.arrays import Array, read_only
from coverlife.life.chain.chain import Event
from coverlife.reliability.sampling.intervals import beta_of, share_interval, widened_ranks
from coverlife.threads import map_chunks

_RESOLVED = 30  # failures that place a time well enough to aim at it
_ENOUGH_FOR_IMPORTANCE = 100


def _quantile(plan: Plan, tally: Tally, probability: float, *, exact: bool) -> Quantile:
    time = tally.event_time(min(allowed_failures(probability, tally.samples) + 1, tally.samples))
    low, high = map(
        tally.event_time, widened_ranks(probability, tally.samples, plan.worth(tally.samples))
    )
    return Quantile(
        probability=probability, time_yr=time, interval_yr=None if exact else (low, high)
    )


def _curves(pf: Array, low: Array, high: Array, at: int, *, exact: bool) -> dict[str, Any]:
    beta, beta_low, beta_high = beta_of(pf), beta_of(high), beta_of(low)
    spread = {
        "pf_at_life_interval": (float(low[at]), float(high[at])),
        "beta_at_life_interval": (float(beta_low[at]), float(beta_high[at])),
        "pf_low": read_only(low),
        "pf_high": read_only(high),
        "beta_low": read_only(beta_low),
        "beta_high": read_only(beta_high),
    }
    return {
        "pf_at_life": float(pf[at]),
        "beta_at_life": float(beta[at]),
        "pf": read_only(pf),
        "beta": read_only(beta),
        **(dict.fromkeys(spread) if exact else spread),
    }


def _from_tally(plan: Plan, event: Event, tally: Tally) -> LimitAssessment:
    exact, samples, failures = not event.random_keys, tally.samples, tally.failures
    at = int(np.searchsorted(tally.grid, event.life))
    # The last entry is the share that never fails.
    counts = np.append(failures, tally.never)
    shares = counts / samples
    worth = plan.worth(samples)
    low, high = (shares, shares) if exact else share_interval(counts * (worth / samples), worth)
    life = _quantile(plan, tally, event.limit.target_pf, exact=exact)
    importance = sampled_importance(plan, event, tally)
    meets = bool(failures[at] <= allowed_failures(event.limit.target_pf, samples))
    if plan.chain.repair_ages:  # it may have been missed before a repair
        meets &= life.time_yr is None or life.time_yr >= event.life
    return LimitAssessment(
        method="path-probability" if plan.settings.method == "path-probability" else "sampling",
        aimed_samples=0,
        target_life_yr=event.life,
        target_beta=event.limit.target_beta,
        target_pf=event.limit.target_pf,
        meets_target=meets,
        service_life_yr=life.time_yr,
        service_life_interval_yr=life.interval_yr,
        never_fails=float(shares[-1]),
        never_fails_interval=(float(low[-1]), float(high[-1])),
        quantiles=tuple(
            _quantile(plan, tally, probability, exact=exact) for probability in QUANTILES
        ),
        importance=importance.shares,
        importance_intervals=importance.intervals,
        importance_time_yr=importance.time,
        time_yr=read_only(tally.grid),
        **_curves(shares[:-1], low[:-1], high[:-1], at, exact=exact),
    )


def _with_tail(plan: Plan, event: Event, plain: LimitAssessment, tail: Tail) -> LimitAssessment:
    """The aimed sample's figures where the plain sample's are below the level that it resolves."""
    assert plain.pf_low is not None
    assert plain.pf_high is not None
    level, target, rare = plan.aims_below(event), event.limit.target_pf, plan.is_rare(event)
    fine, (fine_low, fine_high) = tail.pf.probability, tail.bounds()
    on_grid, early = np.searchsorted(tail.times, plain.time_yr), plain.pf < level
    # Each sample keeps to its side of the level, so that the curve never falls.
    pf = np.where(early, np.minimum(fine[on_grid], level), plain.pf)
    high = np.where(early & (fine_high[on_grid] < 1), fine_high[on_grid], plain.pf_high)
    low = np.where(early, fine_low[on_grid], plain.pf_low)
    at = int(np.searchsorted(plain.time_yr, event.life))
    found = replace(
        plain,
        method=tail.way,
        aimed_samples=tail.samples,
        **_curves(pf, np.minimum(low, pf), np.maximum(high, pf), at, exact=False),
    )
    if rare:
        life, meets = tail.time_of(fine, target), bool(pf[at] <= target)
        if not meets:  # the plain sample can decide this, just above the level
            life = min(np.inf if life is None else life, float(np.nextafter(event.life, 0)))
        first, last = tail.time_of(fine_high, target), tail.time_of(fine_low, target)
        first = life if first is None else first if life is None else min(first, life)
        found = replace(
            found, meets_target=meets, service_life_yr=life, service_life_interval_yr=(first, last)
        )
    if early[at] and tail.centre_count >= _ENOUGH_FOR_IMPORTANCE:
        importance = shift_importance(event, tail.centre, 1 / tail.centre_count, event.life)
        found = replace(
            found,
            importance=importance.shares,
            importance_intervals=importance.intervals,
            importance_time_yr=importance.time,
        )
    return found


def _assess_event(plan: Plan, event: Event, tally: Tally, *, at_life: bool) -> LimitAssessment:
    plain = _from_tally(plan, event, tally)
    if at_life and plain.pf_at_life < plan.aims_below(event):
        first_aim = event.life
    elif plan.is_rare(event):
        rank = max(allowed_failures(event.limit.target_pf, tally.samples), _RESOLVED)
        found = tally.event_time(min(rank, tally.samples))
        first_aim = float(tally.grid[-1]) if found is None else found
    else:
        return plain
    tail = sample_tail(EventSpace(plan, event), tally.grid, first_aim, at_life=at_life)
    return plain if tail is None else _with_tail(plan, event, plain, tail)


def _tallies(
    plan: Plan, events: Mapping[str, Event], grid: Array, progress: Progress, *, timed: bool
) -> dict[str, Tally]:
    if not plan.chain.repair_ages:
        return tally_events(Sample(plan), events, grid, progress, timed=timed)
    periods = {name: periods_of(plan.chain, event) for name, event in events.items()}
    each = {f"{name} {start}": own for name in events for start, own in periods[name]}
    counted, now = (
        tally_events(Sample(plan), each, grid, progress, timed=True),
        plan.chain.layout.now,
    )
    return {
        name: cast(
            Tally, Spliced({s: counted[f"{name} {s}"] for s, _ in periods[name]}, now, event.life)
        )
        for name, event in events.items()
    }


def sample_limits(
    plan: Plan,
    events: Mapping[str, Event],
    progress: Progress,
    *,
    grid: Array | None = None,
    wanted: Literal["all", "service_life", "pf_at_life"] = "all",
) -> dict[str, LimitAssessment]:
    """Only what is `wanted` may be read from the result."""
    if not events:
        return {}
    grid, shown = plan.time_grid() if grid is None else grid, part(progress, 0, 10, size=8)
    of_spots = {name: event for name, event in events.items() if event.limit.is_at_a_point}
    tallies = _tallies(plan, of_spots, grid, shown, timed=wanted != "pf_at_life")
    for name in events.keys() - of_spots.keys():
        worst, *_ = surface_samples(plan, events[name]).values()
        tallies[name] = worst.tally(plan, events[name], grid)
    names, limits = list(events), {}

    def assessed(index: int) -> LimitAssessment:
        name = names[index]
        return _assess_event(plan, events[name], tallies[name], at_life=wanted != "service_life")

    for name, limit in zip(names, map_chunks(assessed, len(names)), strict=True):
        limits[name] = limit
        progress(0.8 + 0.2 * len(limits) / len(events))
    return limits
