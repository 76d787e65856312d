"""The cover that EN 1992 prescribes, to set beside a designed one."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from coverlife import models
from coverlife.analysis.assess.minimum_cover import ALLOWANCE, structural_class
from coverlife.analysis.design.cover_search import beta_against_cover, cover_range
from coverlife.analysis.methods.plan import Plan
from coverlife.arrays import floats
from coverlife.frozen import FrozenDict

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


def prescribed_cover(plan: Plan) -> PrescribedCover | None:
    exposure, events = plan.scenario.exposure, plan.chain.events
    if exposure.eurocode_class is None:
        return None
    structural = structural_class(plan)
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
