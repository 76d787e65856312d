"""A change to a standing member acts from age 0, and so changes what has happened already."""

from collections.abc import Iterator

from coverlife.case.overrides import lookup
from coverlife.case.scenario import Scenario
from coverlife.doubt import Doubt
from coverlife.life.chain.table import Table
from coverlife.life.interventions.intervention import Intervention
from coverlife.life.structure.member import COVER
from coverlife.models.solver.column import Curve

_REPAIR = "ingress.repair"
REPAIR_AGE = f"{_REPAIR}.age"
_NOT_THE_MEMBER = (
    "limits.",
    "costs.",
    "surface.",
    "exposure.climate",
    "carbonation.model",
    "corrosion.measured_loss.",
    "interventions.",
    "ingress.solver",
    "ingress.refinement",
    "ingress.model",
    "ingress.scatter",
)
_LEVEL = Curve((0.0,), (1.0,))
_TODAY = "[interventions] act from an age of their own."


def _keys_in_use(scenario: Scenario) -> Iterator[str]:
    """The inputs, and the options of their tables."""
    chain = scenario.chain
    yield from chain.inputs
    for path, table in chain.tables.items():
        for name, value in table:
            if f"{path}.{name}" not in chain.layout.specs and not isinstance(value, Table | None):
                yield f"{path}.{name}"


def _past_differs(key: str, variant: Scenario, base: Scenario) -> bool:
    if lookup(variant.expanded, key) == lookup(base.expanded, key):
        return False
    now, owner, _, name = variant.now or 0.0, *key.rpartition(".")
    if not now:  # only a measured profile tells of the past, and its depths count from the face
        return key == COVER or key.startswith("ingress.layers.")
    if key.startswith(_REPAIR):
        ages = [scenario.chain.given.get(REPAIR_AGE) for scenario in (variant, base)]
        return any(age.mean < now for age in ages if age)
    if name.endswith("_history"):
        plain = _LEVEL if name == "surface_history" else None
        ours, theirs = (
            getattr(s.chain.layout.tables.get(owner), name, None) or plain for s in (variant, base)
        )
        return not (ours and theirs and ours.agrees(theirs, now))
    return True


def _as_written(key: str, variant: Scenario, base: Scenario) -> str:
    """The table that was added as a whole, or else the key."""
    table = ".".join(key.split(".")[:-1][:2])
    return table if None in (lookup(variant.data, table), lookup(base.data, table)) else key


def stands(scenario: Scenario) -> bool:
    return bool(scenario.now or lookup(scenario.data, "ingress.initial_profile"))


def rewritten_by(keys: list[str], scenario: Scenario) -> Doubt:
    start = f"The change of {', '.join(keys)}"
    if not scenario.now:
        return Doubt(
            f"{start} leaves the measured profile at the same depths from the face, so it cannot "
            f"stand for an overlay. {_TODAY}",
            keys[0],
        )
    past = "what was observed" if scenario.chain.observations else "the member's past"
    return Doubt(
        f"{start} acts from age 0, and not from the present age of {scenario.now:g} years. So it "
        f"rewrites {past}: it is another assumption about the same member, and cannot stand for "
        f"a coating or repair. {_TODAY}",
        keys[0],
    )


def measured_later(variant: Scenario, _: Scenario) -> Iterator[Doubt]:
    """A fit holds for the age that it was made with, and does not follow the member's."""
    tables = variant.chain.tables
    ages = [reading.age for reading in getattr(tables.get("ingress"), "fitted_cores", None) or ()]
    latest = max([*ages, getattr(tables.get("carbonation"), "measured_at", None) or 0.0])
    if variant.now and latest > 1.01 * variant.now:
        yield Doubt(
            f"member.age is {variant.now:g} yr, but the fit is of readings at {latest:g} yr. If "
            "they are this member's, fit them again with the right age."
        )


def _backdated(variant: Scenario, base: Scenario) -> Iterator[Doubt]:
    """A proposed repair is left behind when the member's age is raised."""
    for path, table in variant.chain.layout.tables.items():
        theirs, now = base.chain.layout.tables.get(path), variant.now or 0.0
        shared = theirs.start if isinstance(theirs, Intervention) else None
        if isinstance(table, Intervention) and shared != table.start < now:
            yield Doubt(
                f"{path}.age is before the present age of {now:g} years, so the work counts as "
                "done and paid for, though the base case has not had it. If it is only proposed, "
                f"make that age at least {now:g} years."
            )


def rewritten_past(variant: Scenario, base: Scenario) -> Iterator[str]:
    if not (stands(variant) and stands(base)):
        return
    yield from _backdated(variant, base)
    # What only one of them reads, for a limit of its own, is no change to the member.
    ours, theirs = (dict.fromkeys(_keys_in_use(scenario)) for scenario in (variant, base))
    changed = dict.fromkeys(
        _as_written(key, variant, base)
        for key in ours | theirs
        if (key in ours and key in theirs)
        or key.startswith(("ingress.", "carbonation.", "load_cracks."))
        if not key.startswith(_NOT_THE_MEMBER) and _past_differs(key, variant, base)
    )
    if (repair := variant.chain.inputs.get(REPAIR_AGE)) and repair.mean < (variant.now or 0):
        text = (
            f"{REPAIR_AGE} counts from the start of exposure, so at {repair.mean:g} years the "
            f"repair is taken to have been made {(variant.now or 0) - repair.mean:g} yr ago."
        )
        # A repair in the first third of a life so far is more likely meant as years from today.
        unlikely = repair.mean < (variant.now or 0) / 3 or any(
            k.startswith(_REPAIR) for k in changed
        )
        yield Doubt(text, REPAIR_AGE) if unlikely else text
        changed = {key: None for key in changed if not key.startswith(_REPAIR)}
    if changed:
        yield rewritten_by(list(changed), variant)
    elif variant.now and "ingress.barrier.life" in variant.chain.inputs:
        yield "ingress.barrier is taken to have been applied at age 0, and not today."
