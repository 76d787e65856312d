"""From a mean cover to the nominal one on the drawing."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from scipy import special

from coverlife.analysis.assess.minimum_cover import ALLOWANCE, code_minimum, too_deep
from coverlife.analysis.design.cover_search import beta_against_cover, cover_range
from coverlife.analysis.design.failure_counts import FailureCounts
from coverlife.analysis.design.governing_cover import can_lose_by_cover
from coverlife.analysis.methods.plan import Plan
from coverlife.arrays import floats
from coverlife.life.structure.member import BAR, COVER, SECTION, STIRRUP
from coverlife.quantities.systems import INCH
from coverlife.reliability import Distribution

_BELOW_THE_MINIMUM = 0.05  # the share of the steel that may lie there


@dataclass(frozen=True, kw_only=True)
class DrawingCover:
    """The nominal cover is the minimum plus the allowance, and is taken as the mean as built.

    `mean_mm` is the designed mean, and `mean_by` says what set it: "service_life", "least_cost", or
    "case" if the case's own is more than is needed. `governing` is that, or else "EN 1992",
    "minimum_cover" or "bond". `by_design_mm` and `by_code_mm` are the nominal covers that each asks
    for, before rounding. `spread_mm` runs from the mean to its 5 % fractile. `missed` names the
    limits that so much cover would make the section miss, and `fits` is false if it passes its
    middle.
    """

    nominal_mm: float
    minimum_mm: float
    allowance_mm: float
    governing: str
    mean_mm: float
    spread_mm: float
    by_design_mm: float
    by_code_mm: float | None
    missed: tuple[str, ...]
    fits: bool
    mean_by: str = "service_life"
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


def _rounded(plan: Plan, mean: float, why: str, step: float, usual: float) -> DrawingCover:
    chain = plan.chain
    stated, built = (
        chain.layout.tables["member"].cover_allowance,
        chain.inputs[COVER].moved_to(mean),
    )
    allowance, spread = usual if stated is None else stated, 0
    if isinstance(built.value, Distribution):  # covers are measured to a millimetre
        spread = round(mean - float(built.value.from_normal(special.ndtri(_BELOW_THE_MINIMUM))))
    # A site may use the whole allowance, which can be more than the scatter that was designed for.
    needs = {why: mean + max(allowance - spread, 0)}
    source, minimum = code_minimum(plan)
    if source:
        is_the_codes = stated is None and source != "minimum_cover"
        needs = {source: minimum + (ALLOWANCE if is_the_codes else allowance)} | needs
    governing = max(needs, key=needs.__getitem__)
    nominal = step * math.ceil(round(needs[governing] / step, 6))
    fits = all(nominal <= chain.given[key].mean / 2 for key in SECTION if key in chain.given)
    return DrawingCover(
        nominal_mm=nominal,
        minimum_mm=nominal - allowance,
        allowance_mm=allowance,
        governing=governing,
        mean_mm=mean,
        spread_mm=spread,
        by_design_mm=needs[why],
        by_code_mm=needs.get(source),
        missed=_missed(plan, nominal) if fits else (),
        fits=fits,
        mean_by=why,
    )


def drawing_cover(plan: Plan, mean: float, why: str = "service_life") -> DrawingCover:
    in_inches = _rounded(plan, mean, why, INCH / 4, 3 * INCH / 8)
    return replace(_rounded(plan, mean, why, 5.0, ALLOWANCE), _in_inches=in_inches)


def read_for_the_drawing(plan: Plan) -> tuple[str, ...]:
    return (*SECTION, *(BAR, STIRRUP) * bool(code_minimum(plan)[0]))


def as_drawn(plan: Plan, drawing: DrawingCover | None, warnings: Iterable[str]) -> tuple[str, ...]:
    """The warnings: a size that no model reads does have an effect on the drawing."""
    if drawing:
        nominal = min(drawing.nominal_mm, in_quarter_inches(drawing).nominal_mm)
        warnings = [*warnings, *too_deep(plan, nominal, is_designed=True)]
    read = read_for_the_drawing(plan)
    untrue = {own.warning for own in plan.scenario.unread if own.key in read and own.excusable}
    return tuple(text for text in warnings if text not in untrue)
