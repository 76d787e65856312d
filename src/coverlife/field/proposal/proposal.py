"""A layout proposed from what a file's sheets show. Where two would fit, it holds a question."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from coverlife.field.layout.amounts import is_number
from coverlife.field.layout.blocks import Block, cell_at, find_blocks, headers_of, texts_of
from coverlife.field.layout.facts import statements
from coverlife.field.layout.given import Hints, Page
from coverlife.field.layout.headers import chloride_unit, header_of, unit_of
from coverlife.field.layout.layout import CONTENT_ROLES, DEPTH_ROLES, KIND_OF, Column, Layout, Table
from coverlife.field.proposal.carbonation_roles import propose_carbonation, titled_as_carbonation
from coverlife.field.proposal.contents import take_contents
from coverlife.field.proposal.depths import (
    depth_candidates,
    take_depth,
    take_depths_across,
    take_pairs,
)
from coverlife.field.proposal.draft import Draft
from coverlife.field.proposal.evidence import Seen, restarts_in
from coverlife.field.proposal.names import take_ages, take_names
from coverlife.field.proposal.rival_tables import Found, weigh_tables
from coverlife.field.proposal.survey_roles import propose_survey
from coverlife.field.proposal.titles import Titled, with_facts
from coverlife.field.tables.reader import Row
from coverlife.field.tables.workbook_archive import column_letters
from coverlife.field.words import folded, says
from coverlife.quantities.kinds import LENGTH
from coverlife.quantities.problem import shown

_LOOKED_AT = 3000  # rows


def _named(columns: Sequence[Seen], name: str) -> list[Seen]:
    """By its header or a row of that; else by its number or letter; else several, with commas."""
    by_header = [
        c
        for c in columns
        if folded(name) in map(folded, (c.header.text, c.header.name, *c.header.parts))
    ]
    by_place = [
        c
        for c in columns
        if name.strip().upper() in (str(c.index + 1), column_letters(c.index + 1))
    ]
    if by_header or by_place:
        return by_header or by_place
    several = [_named(columns, part) for part in name.split(",")] if "," in name else []
    return [c for own in several for c in own] if all(several) else []


def _state(columns: Sequence[Seen], chosen: Mapping[str, str]) -> bool:
    """Whether the block has all the columns that the user has named."""
    found = {meaning: _named(columns, name) for meaning, name in chosen.items()}
    for meaning, own in found.items() if all(found.values()) else ():
        for column in own:
            column.meaning, column.stated = meaning, True
    return all(found.values())


def _side_by_side(columns: list[Seen]) -> list[list[Seen]]:
    """Tables that each have their own depths; else the one table."""
    depths = [
        own for own in depth_candidates(columns) if own[0].trend(range(len(own[0].cells)))[0] > 0.4
    ]
    starts, taken = [columns.index(own[0]) for own in depths], {c for own in depths for c in own}
    if len(starts) < 2:
        return [columns]
    lead = [re.sub(r"[\d\W]", "", c.header.parts[-1] if c.header.parts else "") for c in columns]
    # What stands before the first table's depths stands before the others' too, or serves them all.
    own = next(
        n
        for n in range(starts[0], -1, -1)
        if all(lead[s - n : s] == lead[starts[0] - n : starts[0]] for s in starts)
    )
    edges = [*(start - own for start in starts), len(columns)]
    parts = [columns[start:end] for start, end in pairwise(edges)]
    holds = ("chloride", "maybe_chloride", "core", "sample", "")
    if not all(
        any(c.is_numeric and c not in taken and c.meaning in holds for c in part) for part in parts
    ):
        return [columns]
    shared = [c for c in columns[: edges[0]] if c.groups and len(set(c.names)) == 1]
    return [columns[: edges[1]], *([*(replace(c) for c in shared), *part] for part in parts[1:])]


def likeness(head: Sequence[Row]) -> str:
    """What a laboratory's tables have in common, though their cores have other numbers."""
    headers = headers_of(head, max((len(cells) for _, cells in head), default=0))
    return "|".join(re.sub(r"\d+", "#", folded(header.text)) for header in headers)


def _as_chosen(column: Column, role: str | None, unit: str | None) -> Column:
    if role is not None and role != column.role:
        column = Column(
            column.index, role, column.header, why="you have left it out" * (role == "unused")
        )
    kind = KIND_OF.get(column.role)
    return replace(column, unit=unit) if unit and kind and unit_of(kind, unit) else column


def _seen(block: Block, chosen: Mapping[int, str]) -> list[Seen]:
    rows = [cells for _, cells in block.body[:_LOOKED_AT] if any(map(is_number, cells))]
    width = max(map(len, [*rows, *(cells for _, cells in block.head)]), default=0)
    found = [
        Seen(index, header, [cell_at(cells, index) for cells in rows], header.meaning)
        for index, header in enumerate(headers_of(block.head, width))
    ]
    for column in (column for column in found if column.index in chosen):
        role = chosen[column.index]
        column.meaning = {
            "from": "depth",
            "to": "aside",
            "repeat": "aside",
            "slice": "sample",
            "unused": "aside",
        }.get(role, role)
        column.stated = role in ("depth", "from", "core")
        if role in ("to", "repeat", "unused"):
            column.set_aside("you have left it out")
    return [column for column in found if column.filled or column.header.text]


def _without_labelled_rows(columns: Sequence[Seen], depth: Seen) -> list[Seen]:
    """Rows of facts and sums would blur the evidence, and so would those of a longer neighbour."""
    kept = [at for at, cell in enumerate(depth.cells) if is_number(cell)]
    if len(kept) < len(depth.cells) / 4 or not all(
        is_number(c) or not re.search(r"\d-|-\d", str(c)) for c in depth.cells
    ):
        return list(columns)
    return [replace(c, cells=[c.cells[at] for at in kept]) for c in columns]


def _with_titled_units(columns: Sequence[Seen], titles: Sequence[str], hints: Hints) -> None:
    """A title serves where neither a header nor the user gives the unit."""
    about = [
        c.header.text for c in columns if c.role == "core" and c.meaning in ("chloride", "depth")
    ]
    contents = {
        unit
        for t in (*titles, *about)
        if says(t, "chloride")
        and not says(t, "initial", "specified")
        and (unit := chloride_unit(t))
    }
    lengths = {
        unit
        for t in titles
        if says(t, "depth") and not re.search(r"\d", t) and (unit := header_of(t).unit(LENGTH))
    }
    for column in columns:
        own = column.given.get("unit", "")
        if column.role in CONTENT_ROLES and len(contents) == 1 and not hints.chloride_unit:
            titled = next(iter(contents)).written
            column.given["unit"] = titled if not own or (own == "%" and titled[0] == "%") else own
        if column.role in DEPTH_ROLES and len(lengths) == 1 and not hints.depth_unit:
            column.given["unit"] = own or next(iter(lengths)).written


def _stacked(block: Block, table: Table, roles: Draft) -> Iterator[Titled]:
    """Under one header, a line of text may start each core."""
    places = [column.index for column in table.having(*DEPTH_ROLES)]
    own = sorted(
        {
            at
            for i in places
            for at, (_, cells) in enumerate(block.body)
            if is_number(cell_at(cells, i))
        }
    )
    starts = [
        0,
        *(
            after
            for before, after in pairwise(own)
            if after > before + 1 and any(texts_of(c) for _, c in block.body[before + 1 : after])
        ),
    ]
    if (
        len(starts) < 2
        or restarts_in(roles.keys, roles.depths) == 0
        or table.having("core", "slice")
    ):
        yield Titled(table, block, own[0] if own else 0, own[-1] + 1 if own else len(block.body))
        return
    before = dict(pairwise(own[::-1]))
    ends = [*(before[start] + 1 for start in starts[1:]), own[-1] + 1]
    for at, (start, end) in enumerate(zip([own[0], *starts[1:]], ends, strict=True)):
        last = block.body[end - 1][0] if at < len(starts) - 1 else table.last
        yield Titled(replace(table, first=block.body[start][0], last=last), block, start, end)


def _drafted(columns: Sequence[Seen], titles: Sequence[str]) -> Draft | None:
    """None if the columns hold no profiles."""
    candidates = depth_candidates(columns)
    of_covers = any(says(t, "cover") for t in titles) and not any(
        says(t, "chloride") for t in titles
    )
    if (
        not any(own[0].meaning == "depth" for own in candidates)
        and not of_covers
        and take_depths_across(draft := Draft(columns), titles)
    ):
        return draft
    if not candidates or (
        of_covers
        and not any(own[0].meaning == "depth" for own in candidates)
        and not any(c.meaning == "chloride" for c in columns)
    ):
        return None
    draft = Draft(_without_labelled_rows(columns, candidates[0][0]))
    if not (candidates := depth_candidates(draft.columns)):
        return None
    take_depth(draft, candidates)
    take_ages(draft)
    take_names(draft)
    return draft if take_contents(draft) else None


def _of_block(
    page: Page, block: Block, titles: list[str], hints: Hints, *, is_last: bool
) -> Iterator[tuple[Titled, list[str]]]:
    like = likeness(block.head)
    chosen, units = hints.roles.get(like, {}), hints.units.get(like, {})

    def table_of(columns: Sequence[Seen], *, repeats: bool = False) -> Table:
        head = (block.head[0][0], block.head[-1][0]) if block.head else None
        first, last = block.body[0][0], None if is_last else block.body[-1][0]
        return Table(
            page.name,
            head,
            first,
            last,
            tuple(_as_chosen(c.column(), chosen.get(c.index), units.get(c.index)) for c in columns),
            repeats=repeats,
        )

    every, of_cover = _seen(block, chosen), {k: v for k, v in hints.columns.items() if k == "cover"}
    fits, found = _state(every, {k: v for k, v in hints.columns.items() if k != "cover"}), False
    if every and not hints.columns and take_pairs(in_pairs := Draft(every)):
        _with_titled_units(every, titles, hints)
        yield Titled(table_of(every), block, 0, len(block.body)), in_pairs.questions
        return
    named = [*titles, page.name]
    chosen_depths = _named(every, hints.columns["depth"]) if "depth" in hints.columns else []
    if chosen_depths and all(column.header.says("carbonation") for column in chosen_depths):
        fits, of_cover = False, of_cover | {"carbonation": hints.columns["depth"]}
    # Under such a title, a column of depths is no profile's.
    is_carbonation = (
        not (hints.columns or hints.chloride_unit)
        and titled_as_carbonation(named)
        and not any(
            says(text, "chloride") or chloride_unit(text)
            for text in (*named, *(c.header.text for c in every))
        )
    )
    may_be_profiles = fits and every and (block.head or hints.columns) and not is_carbonation
    for part in _side_by_side(every) if may_be_profiles else ():
        if not (roles := _drafted(part, titles)):
            continue
        columns = roles.columns
        _with_titled_units(columns, titles, hints)
        found = True
        for titled in _stacked(block, table_of(columns, repeats=roles.repeats), roles):
            yield titled, roles.questions
    if not found:
        every = _seen(block, chosen)
        questions = None
        if every and _state(every, of_cover):
            questions = propose_carbonation(every, named)
            questions = propose_survey(every, named) if questions is None else questions
        yield (
            Titled(
                table_of(every if questions is not None else _seen(block, chosen)),
                block,
                0,
                len(block.body) * (questions is not None),
            ),
            questions or [],
        )


def _titles_in(rows: Sequence[Row]) -> list[str]:
    """Each statement, and each whole text: a unit may follow its quantity after a comma."""
    whole = (text for _, cells in rows for text in texts_of(cells).values() if len(text) < 80)
    return list(dict.fromkeys([*(text for _, cells in rows for text in statements(cells)), *whole]))


def _of_something_else(titles: Sequence[str], table: Table) -> str:
    """A title that gives a block another quantity, where its headers name none of ours."""
    headers = [c.header or "" for c in table.having(*CONTENT_ROLES, "cover")]
    if (
        not headers
        or table.having("carbonation")
        or any(says(text, "chloride", "cover") for text in (*titles, *headers))
    ):
        return ""
    return next(
        (t for t in titles if says(t, "other") and not re.search(r"\d", header_of(t).name)), ""
    )


def _of_page(page: Page, hints: Hints) -> Iterator[Found]:
    blocks = [block for block in find_blocks(page.rows) if block.body]
    proposed: list[tuple[Titled, list[str], list[str]]] = []
    top = _titles_in(blocks[0].above[-60:]) if blocks else []
    for before, block in pairwise([None, *blocks]):
        assert block
        last = before.body[-3:] if before else []
        own = _titles_in([row for row in last if not any(map(is_number, row[1]))])
        # Its own title beats the sheet's, if it too says what is measured.
        titles = (
            own
            if any(
                says(t, "chloride", "cover") and (chloride_unit(t) or header_of(t).unit(LENGTH))
                for t in own
            )
            else [*top, *own]
        )
        found_there = _of_block(page, block, titles, hints, is_last=block is blocks[-1])
        proposed += [(*each, own if before else top) for each in found_there]
    of_profiles, of_depths = (
        with_facts(page.rows, [titled for titled, _, _ in proposed], roles, has_age=hints.has_age)
        for roles in (CONTENT_ROLES, ("carbonation",))
    )
    for first, second, (_, questions, own) in zip(of_profiles, of_depths, proposed, strict=True):
        table, more = second if second[0].having("carbonation") else first
        headers = (column.header or "" for column in table.having(*CONTENT_ROLES))
        found = Found(table, page.sheet.place, questions + more, " ; ".join([page.name, *headers]))
        if not hints.columns and (title := _of_something_else(own, table)):
            found.set_aside(f"its title, {shown(title)}, is of something else")
        yield found


def propose(pages: Sequence[Page], hints: Hints) -> Layout:
    found = [own for page in pages for own in _of_page(page, hints)]
    if "chloride" not in hints.columns:
        weigh_tables(found)
    questions = (f"{own.place}: {question}" for own in found for question in own.questions)
    return Layout(tuple(own.table for own in found), questions=tuple(dict.fromkeys(questions)))
