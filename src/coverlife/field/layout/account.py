"""What was taken from where in a user's table, and what was left out and why."""

from collections.abc import Iterable
from dataclasses import dataclass

from coverlife.field.layout.layout import Column


@dataclass(frozen=True, kw_only=True)
class ColumnRead:
    """`column` is its letter. `role` is that of a layout, or in a portfolio a key of the case."""

    column: str
    header: str
    role: str
    unit: str


@dataclass(frozen=True, kw_only=True)
class TableRead:
    """`facts` says in words what else was taken, such as an age from a title."""

    sheet: str
    first_row: int
    last_row: int
    columns: tuple[ColumnRead, ...]
    facts: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class LeftOut:
    sheet: str
    place: str
    why: str


@dataclass(frozen=True, kw_only=True)
class Account:
    """`proposed` is false if the user gave the layout. `sheet` is empty where a file has none."""

    proposed: bool
    tables: tuple[TableRead, ...]
    left_out: tuple[LeftOut, ...]


def column_read(column: Column, header: str) -> ColumnRead:
    return ColumnRead(column=column.letter, header=header, role=column.role, unit=column.unit)


def rows_in_words(numbers: Iterable[int]) -> str:
    """Such as "rows 3-5, 9"."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    told = [f"{first}-{last}" if last > first else str(first) for first, last in runs[:8]]
    one = len(runs) == 1 and runs[0][0] == runs[0][1]
    return f"row{'s' * (not one)} {', '.join(told)}{' and more' * (len(runs) > 8)}"
