"""The warnings of a sweep's many points, each kind told once."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from coverlife.analysis.methods.checking_sample import check_events
from coverlife.analysis.methods.method_warnings import form_disagrees, unconfirmed
from coverlife.analysis.methods.plan import Plan
from coverlife.case.warnings.inputs import Caution, input_cautions, without_figures
from coverlife.doubt import reworded
from coverlife.life.chain.chain import Event

_MOST_CHECKED = 40


def _once_each(by_point: Sequence[Sequence[Caution]], labels: Sequence[str]) -> Iterator[str]:
    """From the point where each is worst, unless it is the same at all."""
    by_topic: dict[str, list[tuple[float, str, int]]] = {}
    for index, cautions in enumerate(by_point):
        for caution in cautions:
            by_topic.setdefault(caution.topic, []).append((caution.weight, caution.text, index))
    for found in by_topic.values():
        _, text, index = max(found)
        if len(found) == len(labels) and all(other == text for _, other, _ in found):
            yield text
        else:
            others = f" The like holds at {len(found) - 1} more of the points." * (len(found) > 1)
            yield reworded(text, f"At {labels[index]}: {text}{others}")


def shared_warnings(plans: Sequence[Plan], labels: Sequence[str], sought: str) -> Iterator[str]:
    return _once_each([input_cautions(plan.chain, sought) for plan in plans], labels)


def update_doubts(by_point: Sequence[Sequence[str]], labels: Sequence[str]) -> Iterator[str]:
    cautions = [[Caution(text, without_figures(text)) for text in own] for own in by_point]
    return _once_each(cautions, labels)


def _doubts(plan: Plan, event: Event) -> Iterator[Caution]:
    target = event.limit.target_beta
    interval = check_events(plan, {"": event}, {"": target})[""].interval
    assert interval
    low, high = interval
    for text in form_disagrees(plan, event.name, target, None, interval):
        yield Caution(text, f"{event.name} {high < target}", max(low - target, target - high))
    for text in unconfirmed(event.name, (low, high), target):
        yield Caution(text, f"{event.name} unconfirmed", target - low)


def form_doubts(
    plans: Sequence[Plan],
    labels: Sequence[str],
    values: Sequence[Mapping[str, float]],
    *,
    find: str,
    two_step: bool,
) -> Iterator[str]:
    """A sample at the lives or covers that FORM found, at points spread over the sweep."""
    by_point: list[list[Caution]] = [[] for _ in plans]
    for index in np.unique(np.linspace(0, len(plans) - 1, _MOST_CHECKED).round().astype(int)):
        plan, events = plans[index], plans[index].events(two_step=two_step)
        for name, value in values[index].items():
            if not (plan.by_form(events[name]) and plan.settings.form_check):
                continue
            if find == "life":
                by_point[index] += _doubts(plan, replace(events[name], life=value))
            else:
                by_point[index] += _doubts(plan.with_cover(value), events[name].with_cover(value))
    return _once_each(by_point, labels)
