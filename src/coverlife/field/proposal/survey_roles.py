"""The roles of the columns of a cover survey: a list of readings, or a grid."""

import re
from collections.abc import Sequence
from statistics import median

from coverlife.field.layout.headers import header_of
from coverlife.field.proposal.draft import BY_LAYOUT, listed
from coverlife.field.proposal.evidence import Seen, is_mean_of
from coverlife.field.words import folded, says
from coverlife.quantities.kinds import LENGTH, Unit


def is_a_label(column: Seen) -> bool:
    """Such as A, 3, "Line 2" or "0.5 m": a grid's header, which names no other quantity."""
    name = column.header.name
    if len(name) < 3:
        return name.lower() not in ("no", "nr", "id", "#", "n") and not (
            name.lower() in ("x", "y", "z") and column.header.bracketed
        )
    return column.meaning in ("", "number", "core", "sample") and bool(
        re.search(r"\d|\b[A-Z]$", name) or says(name, "measured", "mean", "extreme")
    )


def grid_of(numeric: Sequence[Seen], first: Seen) -> list[Seen]:
    """Without the column that names its rows."""
    cells = [c for c in numeric if is_a_label(c) or c.meaning == "cover"]
    names_rows = first in cells and (
        first.counts or (not first.header.text and any(c.header.text for c in cells))
    )
    return [
        c
        for c in cells
        if not (c is first and names_rows) and not (len(c.numbers) > 3 and c.counts)
    ]


def propose_survey(columns: Sequence[Seen], titles: Sequence[str]) -> list[str] | None:
    """It sets the roles and returns its questions; None if this is no survey."""
    numeric, questions = [c for c in columns if c.is_numeric and c.numbers], []
    covers = [c for c in numeric if c.meaning == "cover"]
    headed = [c.header for c in columns if c.meaning == "cover"]
    about = headed or [
        header_of(t) for t in titles if says(t, "cover") and not says(t, "specified")
    ]
    if not about or not numeric:
        return None
    if any(c.meaning == "chloride" for c in numeric) and not any(c.stated for c in covers):
        return None  # profiles whose depths were not found
    if stated := [c for c in covers if c.stated]:
        covers = stated
    elif not covers or (
        len(covers) == 1
        and covers[0] is columns[0]
        and (covers[0].counts or not all(c.header.text for c in numeric))
        and len(numeric) > 1
        and grid_of(numeric, columns[0])
    ):
        covers = grid_of(numeric, columns[0])
        level = median([value for c in covers for value in c.numbers] or [0])
        rest = [
            c
            for c in numeric[1:]
            if c not in covers and not c.counts and 0.5 * level < median(c.numbers) < 2 * level
        ]
        questions += [
            f"{listed(rest)} may hold covers too. Say which columns do: {BY_LAYOUT}"
        ] * bool(rest)
    elif grid := [
        c
        for c in numeric
        if c.meaning == ""
        and c.index > covers[0].index
        and not c.counts
        and is_a_label(c)
        and not says(c.header.name, "mean", "extreme")
        and folded(c.header.name) not in "xyz"
    ]:
        questions.append(
            f"{listed(grid)} may hold covers too. Head each column of readings as in "
            "Cover 1 [mm], or name the only one with --cover-column"
        )
    readings = [c for c in covers if not c.header.says("mean", "extreme")]
    readings = [c for c in readings if not (c is readings[-1] and is_mean_of(c, readings[:-1]))]
    for column in set(covers) - set(readings) if readings else ():
        column.set_aside("it sums up other columns")
    covers = readings or covers
    if sum(len(c.numbers) for c in covers) < 2:
        return None
    kinds = {
        re.sub(r"[\d\s]|\b[a-z]$", "", folded(c.header.name))
        for c in covers
        if c.meaning == "cover"
    }
    middles = [median(c.numbers) for c in covers]
    if len(kinds) > 1 or max(middles) > 2.5 * min(middles):
        questions.append(
            f"several columns may hold the measured cover: {listed(covers)}. Choose with "
            f"--cover-column, or say which: {BY_LAYOUT}"
        )
    if counts := [c for c in numeric if c.header.says("count") and not c.stated]:
        questions.append(f"{listed(counts)} seems to count readings. List each one instead")
    shared: Unit | None = next(filter(None, (header.unit(LENGTH) for header in about)), None)
    for column in covers:
        # In a grid, a length in a header is a position.
        unit = (
            column.header.unit(LENGTH)
            if column.meaning == "cover" or column.header.bracketed
            else None
        ) or shared
        column.take("cover", unit=unit.written if unit else "")
    return questions
