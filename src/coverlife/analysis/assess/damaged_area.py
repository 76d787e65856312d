"""The damaged square metres over time, and what the spots' correlation does to the life."""

import math
from collections.abc import Iterator

from coverlife.analysis.assess.condition import Condition, condition_of
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.whole_surfaces import surface_samples
from coverlife.life.surface import CORRELATION, SIDES

_NAME = "damaged_area"


def damaged_area(plan: Plan) -> dict[str, Condition]:
    if not (event := plan.chain.events.get(_NAME)):
        return {}
    area = math.prod(plan.chain.inputs[key].mean for key in SIDES) / 1e6
    samples = surface_samples(plan, event).items()
    return {
        _NAME + f"_{name.rpartition(' ')[2]}" * bool(at): condition_of(
            "Damaged area" + f", {name}" * bool(name),
            "m2",
            own.ages,
            area * own.shares,
            plan.worth(own.shares.shape[1]),
        )
        for at, (name, own) in enumerate(samples)
    }


def extremes_of_correlation(plan: Plan) -> Iterator[str]:
    if (event := plan.chain.events.get(_NAME)) and CORRELATION not in plan.chain.inputs:
        horizon, samples = plan.settings.horizon_yr, surface_samples(plan, event)
        lives = {name: own.life(plan, event) for name, own in samples.items()}
        told = (
            f"{f'over {horizon:g}' if life > horizon else f'{life:.1f}'} yr with {name}"
            for name, life in lives.items()
        )
        yield (
            f"Without {CORRELATION}, the life of limits.{_NAME} is {', and '.join(told)}. The "
            "shorter is shown. A length between these extremes can give a life shorter still."
        )
