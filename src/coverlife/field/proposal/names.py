"""Which columns tell one core from another: its names, its age and its background."""

import re
from collections.abc import Sequence

from coverlife.field.layout.amounts import amount_in
from coverlife.field.layout.blocks import is_unit
from coverlife.field.layout.facts import years_of
from coverlife.field.layout.headers import chloride_unit, unit_of
from coverlife.field.proposal.draft import BY_LAYOUT, KINDS, Draft, listed
from coverlife.field.proposal.evidence import Seen, core_of_slice, tells_apart
from coverlife.field.tables.cells import plain_text
from coverlife.field.words import says, says_only
from coverlife.quantities.kinds import CHLORIDE, TIME

_A_STRUCTURES_AGE = 5  # yr


def _same_ages(columns: Sequence[Seen]) -> bool:
    ages = [
        c.numbers[0] * unit.factor for c in columns if c.numbers and (unit := c.header.unit(TIME))
    ]
    return len(ages) == len(columns) and max(ages) < 1.02 * min(ages)


def _holds_calendar_years(column: Seen) -> bool:
    unit = column.header.unit(TIME)
    return bool(unit and unit.factor == 1 and min(column.numbers, default=0) > 1700)


def _casting_as_start(draft: Draft) -> None:
    """A structure is exposed about when it is cast. A laboratory's specimen is cured first."""
    ends = [y for c in draft.free("sampled") for y in years_of(plain_text(c.filled[0]))]
    for column in draft.free("date", "") if ends and not draft.free("built") else ():
        starts = years_of(plain_text(column.filled[0]))
        if column.header.says("cast") and starts and min(ends) - max(starts) > _A_STRUCTURES_AGE:
            column.meaning = "built"


def take_ages(draft: Draft) -> None:
    _casting_as_start(draft)
    across = draft.across
    timed = [
        c
        for c in draft.free("exposure")
        if c.filled and (a := amount_in(c.filled[0])) and unit_of(TIME, a.unit)
    ]
    for role in ("age", "initial", "built", "sampled"):
        found = [
            c
            for c in draft.free(role) + timed * (role == "age")
            if across or not draft.is_a_profile(c)
        ]
        if role in ("built", "sampled"):
            found = [
                c
                for c in found or draft.free("date") * (role == "sampled")
                if years_of(plain_text(c.filled[0]))
            ]
        elif role == "age":
            if years := list(filter(_holds_calendar_years, found)):
                draft.questions.append(
                    f"{listed(years)} holds years of the calendar. Say whether exposure began "
                    "(built) "
                    f"or ended (sampled) then, or neither: {BY_LAYOUT}"
                )
            found = [c for c in found if c not in years]
            found = [c for c in found if c.header.says("exposure")] or found
            found = found[:1] if len(found) > 1 and _same_ages(found) else found
        draft.ask(found, f"the {role}", f"Rename one, or say which: {BY_LAYOUT}")
        for column in found[:1]:
            unit = column.header.unit(TIME if role == "age" else CHLORIDE)
            column.take(role, unit=unit.written if unit and role in ("age", "initial") else "")
            if (
                role in ("age", "sampled")
                and not across
                and (role == "age" or tells_apart(draft.keys, column.names, draft.depths))
            ):
                draft.key_by(column.names)


def take_names(draft: Draft) -> None:
    def is_name(column: Seen) -> bool:
        return column.groups and not (re.search(r"\d", column.header.name) and draft.varies(column))

    tests = [
        c
        for c in draft.columns
        if c.header.names("repeat") and c.groups and c.meaning != "chloride" and not c.stated
    ]
    draft.repeats = bool(tests)
    for column in tests:
        column.set_aside("it numbers repeated tests")
    stated = [c for c in draft.free("core") if c.stated]
    named = (
        stated
        or list(filter(is_name, draft.free("core")))
        or list(filter(is_name, draft.free("sample")))
    )
    texts = [
        c for c in draft.free("", "exposure") if c.header.text and not c.is_numeric and c.groups
    ]
    if not named and len(texts) == 1 and len(set(texts[0].names)) == 1:
        named = texts
    for column in named:
        column.take("core")
        draft.key_by(column.names)
    others = [
        c
        for c in draft.free(
            "core", "sample", "", "exposure", "number", "aside", "maybe_depth", "maybe_chloride"
        )
        if is_name(c)
    ]
    for column in sorted(others, key=lambda c: (c.is_numeric, c.meaning == "aside")):
        if tells_apart(draft.keys, column.names, draft.depths):
            column.take("core")
            draft.key_by(column.names)
    for column in draft.free("core", "sample", "", "number"):
        if not column.is_numeric or column.meaning:
            cores = [core_of_slice(name) for name in column.names]
            if tells_apart(draft.keys, cores, draft.depths):
                column.take("slice")
                draft.key_by(cores)
    for column in draft.columns:
        if not column.is_numeric and (mixed := _mixes(column)):
            draft.questions.append(
                f"{listed([column])} mixes {mixed}. Keep one with `only`: {BY_LAYOUT}"
            )


def _mixes(column: Seen) -> str:
    """What tells rows apart that must not be fitted together."""
    names = set(column.names) - {""}
    if not 1 < len(names) < 20:
        return ""
    if all(map(is_unit, names)) and len(set(map(chloride_unit, names))) > 1:
        return "units"
    if column.role != "core":
        return ""
    of_chloride = {name for name in names if says_only(name, *KINDS, "chloride")}
    if of_chloride != names:
        return "chloride with other quantities" * any(
            says(name, "chloride") for name in of_chloride
        )
    return "kinds of chloride" * (len({k for name in names for k in KINDS if says(name, k)}) > 1)
