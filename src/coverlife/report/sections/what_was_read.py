"""What was taken from where in a user's table, and what was left out."""

from collections.abc import Iterator
from itertools import groupby

from coverlife.field.layout.account import Account, ColumnRead, TableRead
from coverlife.field.layout.layout import ROLES
from coverlife.report.document.blocks import Block, Bullets, Grid, Heading, Row
from coverlife.report.document.numbers import pretty_unit

_MOST_NAMED, _IN_BRIEF, _IN_FULL = 4, 4, 100


def _what(column: ColumnRead) -> str:
    unit = f" [{pretty_unit(column.unit)}]" * bool(column.unit)
    return ROLES.get(column.role, column.role) + unit


def _where(table: TableRead) -> str:
    rows = (
        f"ows {table.first_row}-{table.last_row}"
        if table.last_row > table.first_row
        else f"ow {table.first_row}"
    )
    return f"Sheet {table.sheet}, r{rows}" if table.sheet else f"R{rows}"


def _in_a_line(table: TableRead) -> str:
    parts = []
    for what, group in groupby(table.columns, key=_what):
        names = [c.column + f' "{c.header[:40]}"' * bool(c.header) for c in group]
        told = (
            ", ".join(names)
            if len(names) <= _MOST_NAMED
            else f"{len(names)} columns, {names[0]} to {names[-1]}"
        )
        parts.append(f"{what} from {told}")
    return f"{_where(table)}: {'; '.join([*parts, *table.facts])}."


def _left_out(account: Account) -> list[tuple[str, str]]:
    """Many columns that follow one another, for one reason, take one line."""
    found = []
    runs = groupby(
        account.left_out, lambda own: (own.sheet, own.why, own.place.startswith("column "))
    )
    for (sheet, why, are_columns), run in runs:
        places = [own.place for own in run]
        if are_columns and len(places) > _MOST_NAMED:
            places = [f"{len(places)} columns, from {places[0]} to {places[-1]}"]
        found += [(f"sheet {sheet}, " * bool(sheet) + place, why) for place in places]
    return found


def read_blocks(account: Account | None, *, brief: bool = False) -> Iterator[Block]:
    if account is None:  # a result of release 0.1
        return
    most = _IN_BRIEF if brief else _IN_FULL
    lines = list(map(_in_a_line, account.tables[:most]))
    left = _left_out(account)
    more = max(len(account.tables) - most, 0) + max(len(left) - most, 0)
    del left[most:]
    rest = [f"The JSON lists {more:,} more tables and parts."] * bool(more)
    yield Heading("What was read" + ", by the layout" * (not account.proposed), 3 if brief else 2)
    if brief:
        yield Bullets([*lines, *(f"Left out: {place}; {why}." for place, why in left), *rest])
        return
    yield Bullets([*lines, *rest])
    yield from [Grid(["Left out", "Why"], left, "ll")] if left else []


def read_rows(account: Account | None) -> list[Row]:
    rows: list[Row] = [("sheet", "place", "header", "read as")]
    for table in account.tables if account else ():
        rows += [
            (
                table.sheet,
                f"{c.column}{table.first_row}:{c.column}{table.last_row}",
                c.header,
                _what(c),
            )
            for c in table.columns
        ]
        rows += [(table.sheet, "", "", fact) for fact in table.facts]
    return rows + [
        (o.sheet, o.place, "", f"left out: {o.why}") for o in (account.left_out if account else ())
    ]
