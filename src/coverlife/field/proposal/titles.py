"""Which rows around a table state its core's name, its age and its background."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter

from coverlife.field.layout.account import rows_in_words
from coverlife.field.layout.blocks import Block, texts_of
from coverlife.field.layout.facts import facts_in, statements
from coverlife.field.layout.layout import Fact, Table
from coverlife.field.proposal.draft import BY_LAYOUT
from coverlife.field.tables.reader import Cells, Row
from coverlife.field.words import says

_MOST_TITLES = 60


@dataclass(frozen=True)
class Titled:
    """The table's readings are in `block.body[start:end]`."""

    table: Table
    block: Block
    start: int
    end: int


def over(table: Table, cells: Cells) -> Cells:
    """Of a row, the cells above a table's own columns."""
    return cells[table.columns[0].index : table.columns[-1].index + 1]


def stating(table: Table, cells: Cells, fact: str) -> list[str]:
    """The plainest statements of a fact in a row: those over the table, or else any."""
    for own in (over(table, cells), cells):
        ranked = [
            (rank, text)
            for text in statements(own)
            for name, rank in facts_in(text)
            if name == fact
        ]
        if ranked:
            return list(dict.fromkeys(text for rank, text in ranked if rank == max(ranked)[0]))
    return []


def naming(table: Table, cells: Cells) -> str:
    """What a row calls a table: a statement that has a core's word, or else its first."""
    texts = [text for text in statements(over(table, cells)) if not any(facts_in(text))]
    return next((text for text in texts if says(text, "core", "sample")), texts[0] if texts else "")


def _facts(table: Table, rows: Sequence[Row]) -> dict[str, list[int]]:
    """The rows that state each most plainly, if no column does. There is one for each value."""
    found: dict[str, dict[int, dict[str, int]]] = {}
    for number, cells in rows:
        for text in statements(cells) if texts_of(cells) else ():
            for fact, rank in facts_in(text):
                own = re.sub(r"\D", "", " ".join(stating(table, cells, fact)))
                found.setdefault(fact, {}).setdefault(rank, {})[own] = number
    return {
        fact: list(ranked[max(ranked)].values())
        for fact, ranked in found.items()
        if not table.having(fact)
    }


def with_facts(
    rows: Sequence[Row], tables: Sequence[Titled], roles: Sequence[str], *, has_age: bool
) -> Iterator[tuple[Table, list[str]]]:
    """A table's titles stand between it and the readings above it; the last one's also below.

    Only the tables that have one of the `roles` get their facts.
    """

    def between(after: int, before: float) -> Sequence[Row]:
        start, end = (
            bisect_right(rows, after, key=itemgetter(0)),
            bisect_left(rows, before, key=itemgetter(0)),
        )
        return rows[max(start, end - _MOST_TITLES) : end]

    used = [own for own in tables if own.table.is_used]
    ends = sorted({0, *(own.block.body[own.end - 1][0] for own in used)})
    profiles = [own for own in used if own.table.having(*roles)]
    titles, facts = {}, {}
    for own in profiles:
        first, head = own.block.body[own.start][0], {number for number, _ in own.block.head}
        above = between(ends[bisect_left(ends, first) - 1], first)
        titles[id(own)] = [row for row in above if row[0] not in head]
        facts[id(own)] = _facts(own.table, titles[id(own)])
    below = between(ends[-1], ends[-1] + _MOST_TITLES)
    for fact, rows_below in _facts(profiles[-1].table, below).items() if profiles[1:] else ():
        first_has, *others_have = (facts[id(own)].get(fact) for own in profiles)
        if not first_has and all(others_have):  # so each stands under its table
            for own, numbers in zip(profiles, [*others_have, rows_below], strict=True):
                facts[id(own)][fact] = numbers or []
    stated = Counter(fact for own in facts.values() for fact in own)
    for own in tables:
        if id(own) not in facts:
            yield own.table, []
            continue
        # What only the first states, or a footer, holds for the whole sheet.
        shared = {k: v for k, v in facts[id(profiles[0])].items() if stated[k] == 1}
        footer = (
            {k: v for k, v in _facts(own.table, below).items() if not stated[k]}
            if len({p.table.first for p in profiles[:9]}) == 1
            else {}
        )
        every = footer | shared | facts[id(own)]
        found: dict[str, Fact] = {
            fact: numbers[0] for fact, numbers in every.items() if len(numbers) == 1
        }
        if len(profiles) > 1 and not own.table.having("core", "slice"):
            near = [row for row in titles[id(own)][-4:][::-1] if naming(own.table, row[1])]
            worded = [row for row in near if says(naming(own.table, row[1]), "core", "sample")]
            found |= {"core": (worded or near)[0][0]} if near else {}
        rivals = every.get("age", []) if not has_age and not own.table.having("age") else []
        questions = [
            f"{rows_in_words(sorted(rivals))} state different ages. Give the time of exposure "
            f"with --age, or say which: {BY_LAYOUT}"
        ] * (len(rivals) > 1)
        yield replace(own.table, facts=found), questions
