"""Warnings about a variant that only show beside the others of its case."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Any

from coverlife.case.overrides import lookup
from coverlife.case.scenario import Scenario
from coverlife.case.warnings.rewritten_past import measured_later, rewritten_past
from coverlife.doubt import Doubt


def _lost_scatter(variant: Scenario, base: Scenario) -> Iterator[str]:
    for key, found in base.chain.inputs.items():
        if (
            found.family
            and key in variant.chain.inputs
            and not variant.chain.inputs[key].family
            and not isinstance(lookup(variant.data, key), dict)
            and key not in variant.origins
            and (key not in base.origins or lookup(variant.data, key) is not None)
        ):
            yield Doubt(
                f"{key} is fixed in this variant, but scatters in the base case. "
                f"To keep the scatter, set {key}.mean instead."
            )


def _presets_left_behind(variant: Scenario, base: Scenario) -> Iterator[str]:
    for key, choosers in variant.replaced.items():
        moved = [c for c in choosers if lookup(variant.data, c) != lookup(base.data, c)]
        if moved and lookup(variant.data, key) == lookup(base.data, key):
            yield Doubt(
                f"This variant changes {' and '.join(moved)}, but {key} does not follow: the base "
                "case gives it in the preset's place. Remove it there, or set it here too.",
                key,
            )


def _lost_with_the_model(variant: Scenario, base: Scenario) -> Iterator[str]:
    ours, theirs = (lookup(scenario.data, "ingress") or {} for scenario in (variant, base))
    if ours.get("model") != theirs.get("model") and (lost := [k for k in theirs if k not in ours]):
        yield f"With its own model of ingress, this variant leaves out {', '.join(lost)}."


def _values_in_use(scenarios: Sequence[Scenario]) -> dict[str, list[Any]]:
    """For each key that some variant leaves unread, its values in those that read it."""
    unread = [{entry.key for entry in scenario.unread} for scenario in scenarios]
    return {
        key: [
            value
            for scenario, own in zip(scenarios, unread, strict=True)
            if own.isdisjoint((key, key.partition(".")[0]))
            and (value := lookup(scenario.data, key)) is not None
        ]
        for key in set[str]().union(*unread)
    }


def with_notes(scenarios: Sequence[Scenario]) -> Iterator[Scenario]:
    """The first is the base case. It may give a key for the sake of one variant alone."""
    base, in_use = scenarios[0], _values_in_use(scenarios)
    checks = (
        _lost_scatter,
        _presets_left_behind,
        rewritten_past,
        measured_later,
        _lost_with_the_model,
    )
    for scenario in scenarios:
        notes = [note for check in checks for note in check(scenario, base)]
        notes += scenario.notes
        for key, warning, excusable in scenario.unread:
            value = lookup(scenario.data, key)
            inherited = value == lookup(base.data, key)
            if excusable and not (in_use[key] and (inherited or value in in_use[key])):
                notes.append(warning)
            elif not excusable and inherited and key in base.chain.inputs:
                # The variant has only chosen another way, which is no cause for doubt.
                notes = [str(note) if note == warning else note for note in notes]
            if not inherited:  # an option that changes nothing must not be ranked as one
                notes = [Doubt(note, key) if note == warning else note for note in notes]
        yield dataclasses.replace(scenario, notes=tuple(notes))
