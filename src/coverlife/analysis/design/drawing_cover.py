"""From a mean cover to the nominal one on the drawing."""

import math
from dataclasses import dataclass, field

from scipy import special

from coverlife.analysis.design.code_cover import ALLOWANCE, code_minimum
from coverlife.analysis.design.cover_search import beta_against_cover, cover_range
from coverlife.analysis.design.failure_counts import FailureCounts
from coverlife.analysis.design.governing_cover import can_lose_by_cover
from coverlife.analysis.methods.plan import Plan
from coverlife.arrays import floats
from coverlife.life.structure.member import COVER
from coverlife.reliability import Distribution

_BELOW_THE_MINIMUM = 0.05  # the share of the steel that may lie there
_INCH = 25.4


@dataclass(frozen=True, kw_only=True)
class DrawingCover:
    """The nominal cover is the minimum plus the allowance, and is taken as the mean as built.

    `governing` is "service_life", "EN 1992", "minimum_cover" or "bond". `for_service_life_mm` and
    `by_code_mm` are the nominal covers that each needs, before rounding. `missed` names the limits
    that so much cover would make the section miss.
    """

    nominal_mm: float
    minimum_mm: float
    allowance_mm: float
    governing: str
    for_service_life_mm: float
    by_code_mm: float | None
    missed: tuple[str, ...]
    _in_inches: "DrawingCover | None" = field(default=None, repr=False)


def in_quarter_inches(drawing: DrawingCover) -> DrawingCover:
    return drawing._in_inches or drawing


def _missed(plan: Plan, cover: float) -> tuple[str, ...]:
    def holds(name: str) -> bool:
        event = plan.chain.events[name]
        if cover > cover_range(event)[1]:
            return False
        beta = beta_against_cover(plan, event, floats([cover]), FailureCounts(plan, [event]))[0]
        return bool(beta >= event.limit.target_beta - 1e-3)

    return tuple(n for n, e in plan.chain.events.items() if can_lose_by_cover(e) and not holds(n))


def _rounded(
    plan: Plan, mean: float, step: float, usual_allowance: float, twin: DrawingCover | None
) -> DrawingCover:
    stated, built = (
        plan.chain.layout.tables["member"].cover_allowance,
        plan.chain.inputs[COVER].moved_to(mean).value,
    )
    allowance = usual_allowance if stated is None else stated
    # A site may use the whole allowance, which can be more than the scatter that was designed for.
    least = (
        float(built.from_normal(special.ndtri(_BELOW_THE_MINIMUM)))
        if isinstance(built, Distribution)
        else built
    )
    spread = round(mean - least)  # covers are measured to a millimetre
    needs = {"service_life": mean + max(allowance - spread, 0)}
    source, minimum = code_minimum(plan)
    if source:
        needs = {
            source: minimum
            + (ALLOWANCE if stated is None and source != "minimum_cover" else allowance)
        } | needs
    governing = max(needs, key=needs.__getitem__)
    nominal = step * math.ceil(round(needs[governing] / step, 6))
    return DrawingCover(
        nominal_mm=nominal,
        minimum_mm=nominal - allowance,
        allowance_mm=allowance,
        governing=governing,
        for_service_life_mm=needs["service_life"],
        by_code_mm=needs.get(source),
        missed=_missed(plan, nominal),
        _in_inches=twin,
    )


def drawing_cover(plan: Plan, mean: float) -> DrawingCover:
    """`mean` is the mean cover that meets the targets."""
    in_inches = _rounded(plan, mean, _INCH / 4, 3 * _INCH / 8, None)
    return _rounded(plan, mean, 5.0, ALLOWANCE, in_inches)
