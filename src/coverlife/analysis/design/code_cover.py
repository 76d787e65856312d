"""The cover that EN 1992 prescribes, to set beside a designed one."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from coverlife import models
from coverlife.analysis.design.cover_search import beta_against_cover, cover_range
from coverlife.analysis.methods.plan import Plan
from coverlife.arrays import floats
from coverlife.frozen import FrozenDict

ALLOWANCE = 10.0  # mm
LONGEST_LIFE = 100


@dataclass(frozen=True, kw_only=True)
class PrescribedCover:
    """By EN 1992-1-1:2004, Table 4.4N. `beta` is each limit's, at a mean of the nominal cover."""

    exposure_class: str
    structural_class: int
    minimum_mm: float
    nominal_mm: float
    confirmed: bool
    beta: Mapping[str, float]


def _structural_class(plan: Plan) -> int:
    life = max(event.life for event in plan.chain.events.values())
    return plan.scenario.exposure.structural_class or (4 if life <= 50 else 6)


def code_minimum(plan: Plan) -> tuple[str, float]:
    """The rule that gives the minimum cover, if there is one, and that cover."""
    member, exposure_class = (
        plan.chain.layout.tables["member"],
        plan.scenario.exposure.eurocode_class,
    )
    rules = {}
    if member.minimum_cover is not None:
        rules["minimum_cover"] = member.minimum_cover
    elif exposure_class:
        rules["EN 1992"] = models.en1992_minimum_cover(exposure_class, _structural_class(plan))
    if rules and member.bar_diameter:
        stirrup = member.stirrup_diameter.mean if member.stirrup_diameter else 0.0
        rules["bond"] = max(member.bar_diameter.mean - stirrup, stirrup)
    return max(rules.items(), key=lambda rule: rule[1], default=("", 0.0))


def prescribed_cover(plan: Plan) -> PrescribedCover | None:
    exposure, events = plan.scenario.exposure, plan.chain.events
    if exposure.eurocode_class is None:
        return None
    structural = _structural_class(plan)
    minimum = models.en1992_minimum_cover(exposure.eurocode_class, structural)
    nominal, betas = minimum + ALLOWANCE, {}
    for name, event in events.items():
        low, high = cover_range(event)
        fits = low <= nominal <= high
        betas[name] = (
            float(beta_against_cover(plan, event, floats([nominal]))[0]) if fits else np.nan
        )
    return PrescribedCover(
        exposure_class=exposure.eurocode_class,
        structural_class=structural,
        minimum_mm=minimum,
        nominal_mm=nominal,
        confirmed=exposure.eurocode_class not in ("XD3", "XS3") or structural in (4, 6),
        beta=FrozenDict(betas),
    )
