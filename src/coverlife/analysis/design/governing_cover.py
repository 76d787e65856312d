"""The least cover that meets all of a variant's targets, also where more cover can do harm."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from coverlife.analysis.design.cover_search import (
    Bounds,
    RequiredCover,
    beta_against_cover,
    cover_by_aimed_sampling,
    cover_range,
    covers_by_form,
    covers_by_sampling,
)
from coverlife.analysis.design.failure_counts import FailureCounts
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.progress import Progress, part, silent
from coverlife.arrays import floats
from coverlife.life.chain.chain import Event
from coverlife.life.structure.member import SECTION

_SCAN = np.linspace(0, 1, 20) ** 2
_ROUNDS = 8
_STATUS_ORDER = ["any_cover", "designed", "conflict", "unreachable", "no_answer"]


def can_lose_by_cover(event: Event) -> bool:
    """Cover takes from a section's effective depth."""
    return any(key in event.inputs for key in SECTION)


def _rising_stretch(
    plan: Plan, event: Event, floor: float, counts: FailureCounts | None = None
) -> Bounds:
    """Covers over which beta rises through its target for the first time; else just its peak."""
    low, high = cover_range(event)
    if not can_lose_by_cover(event):
        return low, high
    covers = max(low, floor) + (high - max(low, floor)) * _SCAN
    beta = beta_against_cover(plan, event, covers, counts)
    if (beta < event.limit.target_beta).all():
        beside = covers[max(int(beta.argmax()) - 1, 0) :][:3]
        covers = np.linspace(beside[0], beside[-1], 11)
        beta = beta_against_cover(plan, event, covers, counts)
    met = ~(beta < event.limit.target_beta)  # a lost point is left for the search to report
    first = last = int(met.argmax() if met.any() else beta.argmax())
    if met.any() and first:
        first -= 1
        while first and beta[first - 1] <= beta[first]:
            first -= 1
        while last + 1 < len(covers) and beta[last + 1] >= beta[last]:
            last += 1
    return float(covers[first]), float(covers[last])


def _search(
    plans: Sequence[Plan],
    events: Sequence[Mapping[str, Event]],
    progress: Progress | None,
    floor: float = 0.0,
) -> list[dict[str, RequiredCover]]:
    pairs = list(zip(plans, events, strict=True))
    batched = [(plan, e) for plan, own in pairs for e in own.values() if plan.by_form(e)]
    by_form = iter(covers_by_form(batched, [_rising_stretch(*pair, floor) for pair in batched]))
    found = []
    for index, (plan, own) in enumerate(pairs):
        covers = {name: next(by_form) for name, event in own.items() if plan.by_form(event)}
        counts = FailureCounts(plan, own.values())
        bounds = {
            n: _rising_stretch(plan, e, floor, counts) for n, e in own.items() if n not in covers
        }
        for name in bounds:
            if plan.is_rare(own[name]):
                covers[name] = cover_by_aimed_sampling(plan, own[name], bounds[name])
        if rest := [name for name in own if name not in covers]:
            searched = covers_by_sampling(
                counts,
                [own[n] for n in rest],
                [bounds[n] for n in rest],
                part(progress, index, len(plans)),
            )
            covers |= zip(rest, searched, strict=True)
        found.append({name: covers[name] for name in own})
    return found


def _reconcile(plan: Plan, events: Mapping[str, Event], covers: dict[str, RequiredCover]) -> None:
    """Search on for each limit that is missed again at the cover that another one needs."""
    for _ in range(_ROUNDS):
        leader = covers[governing_limit(covers)]
        if leader.status not in ("designed", "any_cover"):
            return
        for name, event in events.items():
            if not can_lose_by_cover(event) or covers[name].cover >= leader.cover:
                continue
            if leader.cover > cover_range(event)[1]:
                covers[name] = RequiredCover("conflict", leader.cover, np.nan)
                break
            if (
                not beta_against_cover(
                    plan, event, floats([leader.cover]), FailureCounts(plan, [event])
                )[0]
                >= event.limit.target_beta
            ):
                found = _search([plan], [{name: event}], silent, leader.cover)[0][name]
                covers[name] = (
                    replace(found, status="conflict") if found.status == "unreachable" else found
                )
                break
        else:
            return
    raise plan.no_answer("limits", "their covers do not settle. Sweep member.cover.mean instead")


def required_covers(
    plans: Sequence[Plan], *, two_step: bool, progress: Progress | None
) -> list[dict[str, RequiredCover]]:
    for plan in plans:
        plan.require_cover()
    events = [plan.events(two_step=two_step) for plan in plans]
    found = _search(plans, events, progress)
    for plan, own, covers in zip(plans, events, found, strict=True):
        _reconcile(plan, own, covers)
    return found


def governing_limit(covers: Mapping[str, RequiredCover]) -> str:
    """The limit that has no cover, or else the one that needs the most."""
    return max(covers, key=lambda n: (_STATUS_ORDER.index(covers[n].status), covers[n].cover))
