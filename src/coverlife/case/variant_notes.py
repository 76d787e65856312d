"""Warnings about a variant that only show beside its base case."""

import dataclasses

from coverlife.case.overrides import lookup
from coverlife.case.scenario import Scenario


def with_notes(variant: Scenario, base: Scenario) -> Scenario:
    notes = tuple(
        f"{key} is fixed in this variant, but scatters in the base case. "
        f"To keep the scatter, set {key}.mean instead."
        for key, found in base.chain.inputs.items()
        if found.family
        and key in variant.chain.inputs
        and not variant.chain.inputs[key].family
        and not isinstance(lookup(variant.data, key), dict)
        and key not in variant.origins
        and (key not in base.origins or lookup(variant.data, key) is not None)
    )
    for key, choosers in variant.replaced.items():
        moved = [c for c in choosers if lookup(variant.data, c) != lookup(base.data, c)]
        if moved and lookup(variant.data, key) == lookup(base.data, key):
            notes += (
                f"This variant changes {' and '.join(moved)}, but {key} does not follow: the base "
                "case gives it in the preset's place. Remove it there, or set it here too.",
            )
    observed = {key for _, keys in variant.chain.observations.values() for key in keys}
    if changed := sorted(
        key
        for key in observed & base.chain.inputs.keys()
        if variant.chain.inputs[key] != base.chain.inputs[key]
    ):
        notes += (
            f"This variant changes {', '.join(changed)}, but is updated as the same observed "
            "member. So it is another assumption about that member, and not another member.",
        )
    ours, theirs = (lookup(scenario.data, "ingress") or {} for scenario in (variant, base))
    if ours.get("model") != theirs.get("model") and (lost := [k for k in theirs if k not in ours]):
        notes += (f"With its own model of ingress, this variant leaves out {', '.join(lost)}.",)
    return dataclasses.replace(variant, notes=notes + variant.notes)
