"""The damaged square metres over time, and what they rest on."""

import math
from collections.abc import Iterator

from coverlife.analysis.assess.condition import Condition, condition_of
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.whole_surfaces import MOST_SPOTS, common_share, surface_samples
from coverlife.life.chain.chain import Event
from coverlife.life.surface import CORRELATION, SIDES

_NAME = "damaged_area"


def _area(plan: Plan) -> float:
    return math.prod(plan.chain.inputs[key].mean for key in SIDES) / 1e6


def damaged_area(plan: Plan) -> dict[str, Condition]:
    if not (event := plan.chain.events.get(_NAME)):
        return {}
    samples = surface_samples(plan, event).items()
    return {
        _NAME + f"_{name.rpartition(' ')[2]}" * bool(at): condition_of(
            "Damaged area" + f", {name}" * bool(name),
            "m2",
            own.ages,
            _area(plan) * own.shares,
            plan.worth(own.shares.shape[1]),
        )
        for at, (name, own) in enumerate(samples)
    }


def _extremes(plan: Plan, event: Event) -> str:
    horizon, samples = plan.settings.horizon_yr, surface_samples(plan, event)
    lives = {name: own.life(plan, event) for name, own in samples.items()}
    told = (
        f"{f'over {horizon:g}' if life > horizon else f'{life:.1f}'} yr with {name}"
        for name, life in lives.items()
    )
    return f"The life of limits.{_NAME} is {', and '.join(told)}."


def surface_warnings(plan: Plan) -> Iterator[str]:
    chain = plan.chain
    if not (event := chain.events.get(_NAME)):
        return
    if CORRELATION not in chain.inputs:
        yield _extremes(plan, event)
    elif _area(plan) * 1e6 > MOST_SPOTS * chain.inputs[CORRELATION].mean ** 2:
        yield (
            f"The surface is so large that its {MOST_SPOTS:,} spots lie over a correlation length "
            "apart. That widens the band of the damaged area."
        )
    stated = plan.scenario.updating.member_share or plan.posterior
    random = [key for key in chain.space.names if key in event.inputs]
    if random and not stated and not any(common_share(plan, key) for key in random):
        yield (
            "All scatter is taken to lie between spots, as if the member's own means were known. "
            "If they are not, the damaged area is too sure: give updating.member_share."
        )
