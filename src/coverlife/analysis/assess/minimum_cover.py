"""The least cover that a code allows, whatever the service life."""

from coverlife import models
from coverlife.analysis.methods.plan import Plan
from coverlife.case.warnings.rewritten_past import stands
from coverlife.doubt import Doubt
from coverlife.life.structure.member import BAR, COVER, THICKNESS

ALLOWANCE = 10.0  # mm
WHATEVER_THE_LIFE = "whatever the service life"
_SLACK = 0.5  # mm, so that an allowance of 3/8 in passes


def structural_class(plan: Plan) -> int:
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
        rules["EN 1992"] = models.en1992_minimum_cover(exposure_class, structural_class(plan))
    if rules and member.bar_diameter:
        stirrup = member.stirrup_diameter.mean if member.stirrup_diameter else 0.0
        rules["bond"] = max(member.bar_diameter.mean - stirrup, stirrup)
    return max(rules.items(), key=lambda rule: rule[1], default=("", 0.0))


def too_deep(plan: Plan, cover: float, *, is_designed: bool) -> list[Doubt]:
    """The user's own cover gets more room, since a thin wall may have its bars at the middle."""
    parts, share = (3, "a third") if is_designed else (2, "half")
    slab = plan.chain.given.get(THICKNESS)
    if not slab or stands(plan.scenario) or cover <= slab.mean / parts:
        return []
    text = f"The cover is over {share} of {THICKNESS}."
    return [Doubt(f"{text} Check that the bars keep enough effective depth.")]


def with_cover_doubts(plan: Plan, warnings: tuple[str, ...]) -> tuple[str, ...]:
    """If a new member's mean cover is less than the code's nominal one, or too much for it."""
    (rule, minimum), cover = code_minimum(plan), plan.chain.inputs.get(COVER)
    warnings = (*warnings, *too_deep(plan, cover.mean, is_designed=False)) if cover else warnings
    stated = plan.chain.layout.tables["member"].cover_allowance
    nominal = minimum + (ALLOWANCE if stated is None else stated)
    if not (rule and cover) or stands(plan.scenario) or cover.mean >= nominal - _SLACK:
        return warnings
    whose = {"minimum_cover": "The given minimum", "bond": "Bond of the bars"}.get(rule, rule)
    more = "the allowance" if stated is None else f"an allowance of {stated:.3g} mm"
    text = (
        f"{COVER} has a mean of {cover.mean:.3g} mm. {whose} asks for {minimum:.3g} mm plus "
        f"{more}, {WHATEVER_THE_LIFE}."
    )
    text += " If your own rule asks less, give member.minimum_cover." * (rule == "EN 1992")
    untrue = {own.warning for own in plan.scenario.unread if rule == "bond" and own.key == BAR}
    return (*(own for own in warnings if own not in untrue), Doubt(text, COVER))
