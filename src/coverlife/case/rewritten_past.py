"""A variant of a standing member acts from age 0, and so changes what has happened already."""

from collections.abc import Iterator

from coverlife.case.overrides import lookup
from coverlife.case.scenario import Scenario
from coverlife.doubt import Doubt
from coverlife.life.fick import Fick
from coverlife.life.ingress import SURFACE
from coverlife.life.member import COVER
from coverlife.life.table import Table
from coverlife.models._column import Curve

_PROTECTIVE = (
    "ingress.barrier",
    "ingress.layers",
    "ingress.build_up_time",
    "ingress.surface_history",
)
_MEASURED = (COVER, SURFACE, "ingress.diffusivity", "ingress.apparent_diffusivity")
_OF_THE_SOLVER = ("ingress.solver", "ingress.refinement", "ingress.model", "ingress.scatter")
_LEVEL = Curve((0.0,), (1.0,))


def _past_differs(key: str, variant: Scenario, base: Scenario) -> bool:
    if lookup(variant.expanded, key) == lookup(base.expanded, key):
        return False
    now, owner, _, name = variant.now or 0.0, *key.rpartition(".")
    if key.startswith("ingress.repair"):
        ages = [s.chain.given.get("ingress.repair.age") for s in (variant, base)]
        return any(age.mean < now for age in ages if age)
    if name.endswith("_history"):
        plain = _LEVEL if name == "surface_history" else None
        ours, theirs = (
            getattr(s.chain.layout.tables.get(owner), name, None) or plain for s in (variant, base)
        )
        return not (ours and theirs and ours.agrees(theirs, now))
    return True


def _as_if_always_there(variant: Scenario, base: Scenario) -> list[str]:
    ingress = base.chain.ingress
    fitted = isinstance(ingress, Fick) and ingress.is_from_cores and not base.chain.observations
    keys = (*_PROTECTIVE, *_MEASURED * fitted) if variant.now and variant.chain.ingress else ()
    return [key for key in keys if _past_differs(key, variant, base)]


def measures_from_age_0(variant: Scenario, base: Scenario) -> Iterator[str]:
    if keys := _as_if_always_there(variant, base):
        past = "what was observed" if variant.chain.observations else "the member's past"
        yield Doubt(
            f"The change of {' and '.join(keys)} acts from age 0, and not from the present age of "
            f"{variant.now:g} years. So it rewrites {past}, and cannot stand for a coating or "
            "repair that is made today. [ingress.repair] and ingress.surface_history can act from "
            "a later age.",
            keys[0],
        )
    elif variant.now and "ingress.barrier.life" in variant.chain.inputs:
        yield "ingress.barrier is taken to have been applied at age 0, and not today."


def _observed_keys(scenario: Scenario) -> Iterator[str]:
    """The inputs that the observations read, and the options of their tables."""
    layout = scenario.chain.layout
    for key in scenario.chain.observed:
        if key in layout.specs:
            yield key
        elif not key.startswith("limits."):
            for name, value in layout.tables[key]:
                if f"{key}.{name}" not in layout.specs and not isinstance(value, Table | None):
                    yield f"{key}.{name}"


def assumptions_changed(variant: Scenario, base: Scenario) -> Iterator[str]:
    if not (variant.chain.observations and base.chain.observations):
        return
    told = (*_as_if_always_there(variant, base), *_OF_THE_SOLVER)
    changed = sorted(
        key
        for key in {*_observed_keys(variant), *_observed_keys(base)}
        if not key.startswith(told) and _past_differs(key, variant, base)
    )
    if changed:
        yield Doubt(
            f"This variant changes {', '.join(changed)}, but is updated as the same observed "
            "member. So it is another assumption about that member, and not another member or a "
            "repair.",
            changed[0],
        )
