"""The cells of one table of a layout as numbers, with the place of any fault."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from operator import itemgetter

from coverlife.errors import InputError
from coverlife.field.layout.account import LeftOut, TableRead, column_read, rows_in_words
from coverlife.field.layout.blocks import cell_at, headers_of
from coverlife.field.layout.given import Hints, Page
from coverlife.field.layout.headers import Header, chloride_unit, unit_of
from coverlife.field.layout.layout import DEPTH_ROLES, KIND_OF, ROLES, SURVEY_ROLES, Column, Table
from coverlife.field.reading.cores import FieldData
from coverlife.field.tables.cells import (
    UNSAVED,
    Numbers,
    Reading,
    is_date,
    is_failed_formula,
    plain_text,
)
from coverlife.field.tables.reader import Cell, Cells, Row
from coverlife.field.words import folded
from coverlife.quantities.kinds import CHLORIDE, LENGTH, TIME, Kind
from coverlife.quantities.problem import ValueProblem, shown, suggestion

_DEEPEST = 2000  # mm
_ONE_DEPTH = (
    "Give the mean of a range; and where the front has passed the bar or the core, that depth, "
    "since leaving it out is on the unsafe side"
)


def check_column(column: Column) -> None:
    if column.role not in ROLES:
        raise ValueProblem(f"{shown(column.role)} is no role. {suggestion(column.role, ROLES)}")
    if column.unit and (kind := KIND_OF.get(column.role)) and not unit_of(kind, column.unit):
        raise ValueProblem(f"{shown(column.unit)} is not a unit here. {kind.advice('')}")
    if (
        column.role not in ("chloride", "carbonation")
        and (column.depth or column.age or column.core)
        and column.role not in ("repeat", "unused")
    ):
        raise ValueProblem("only a column of chloride has a depth, an age or a core of its own")


def rows_between(rows: Sequence[Row], first: int, last: int | None) -> Sequence[Row]:
    end = len(rows) if last is None else bisect_right(rows, last, key=itemgetter(0))
    return rows[bisect_left(rows, first, key=itemgetter(0)) : end]


def checked_headers(place: str, table: Table, head: Sequence[Row], width: int) -> list[Header]:
    """A layout that was saved for another file must not be laid over this one unseen."""
    headers = headers_of(head, max(width, table.columns[-1].index + 1))
    for column in table.columns:
        found = headers[column.index].text
        if column.header is not None and table.header and folded(column.header) != folded(found):
            raise InputError(
                f"{place}: the layout expects {shown(column.header)} above column {column.letter}, "
                f"in {rows_in_words(range(table.header[0], table.header[1] + 1))}, but finds "
                f"{shown(found)}. Correct the layout, or remove that column's header from it"
            )
    return headers


def is_kept(table: Table, cells: Cells) -> bool:
    return all(
        folded(plain_text(cell_at(cells, i))) == folded(text) for i, text in table.only.items()
    )


class TableReader:
    def __init__(
        self, page: Page, table: Table, hints: Hints, decimal: str | None, data: FieldData
    ) -> None:
        self.page, self.table, self.hints, self.data, self.place = (
            page,
            table,
            hints,
            data,
            page.sheet.place,
        )
        self.body = rows_between(page.rows, table.first, table.last)
        if table.only:
            self.body = [row for row in self.body if is_kept(table, row[1])]
        head = rows_between(page.rows, *table.header) if table.header else []
        width = max((len(cells) for _, cells in (*head, *self.body[:50])), default=0)
        self.headers = checked_headers(self.place, table, head, width)
        numeric = [column.index for column in table.having(*KIND_OF)]
        cells = (cell_at(row, index) for _, row in self.body for index in numeric)
        self.numbers = Numbers(cells, page.sheet.delimiter, decimal)
        self.facts: list[str] = []
        self._units: dict[tuple[int, str], float] = {}
        self._written: dict[int, str] = {}
        self._whole = table
        if len(table.having("depth")) > 1:
            self._stack_pairs()

    def _stack_pairs(self) -> None:
        """Where a row holds several depths, each with its content, it counts as a row for each."""
        depths, contents = self.table.having("depth"), self.table.having("chloride")
        units = [
            {c.unit or self.headers[c.index].unit(KIND_OF[c.role]) for c in own}
            for own in (depths, contents)
        ]
        if len(depths) != len(contents) or any(len(own) > 1 for own in units):
            raise InputError(
                f"{self.place}: with several columns of depths, each needs one of chloride, and "
                "all "
                "the same units. Correct the layout"
            )
        rows, width = [], self.table.columns[-1].index + 1
        for number, cells in self.body:
            for depth, content in zip(depths, contents, strict=True):
                own = [*cells, *[""] * (width - len(cells))]
                own[depths[0].index], own[contents[0].index] = own[depth.index], own[content.index]
                rows.append((number, tuple(own)))
        kept = tuple(c for c in self.table.columns if c not in (*depths[1:], *contents[1:]))
        self.body, self.table = rows, replace(self.table, columns=kept)

    @contextmanager
    def placing(self, where: str) -> Iterator[None]:
        try:
            yield
        except ValueProblem as problem:
            raise InputError(f"{self.place}: {where}: {problem}") from None

    def label(self, column: Column) -> str:
        text = self.headers[column.index].text
        return shown(text) if text else f"column {column.letter}"

    def _factor(self, column: Column, written: str, kind: Kind) -> float:
        header = self.headers[column.index]
        stated = (
            unit_of(kind, column.unit) if column.unit and KIND_OF[column.role] == kind else None
        )
        if written and not unit_of(kind, written):
            raise ValueProblem(f"{shown(written)} is not a unit here. {kind.advice('')}")
        if kind == CHLORIDE:
            for unit in (stated or header.unit(kind), chloride_unit(written)):
                self.data.take_unit(unit)
            return 1.0
        others = (self.headers[c.index].unit(kind) for c in self.table.having(*DEPTH_ROLES))
        found = unit_of(kind, written) or stated or header.unit(kind)
        found = found or (next(filter(None, others), None) if column.role in DEPTH_ROLES else None)
        given = self.hints.depth_unit if kind == LENGTH else None
        if found and given and not written and found.factor != given.factor:
            raise ValueProblem(f"is in {found.written}, but --depth-unit says {given.written}")
        if unit := found or given:
            self._written.setdefault(column.index, unit.written)
            return unit.factor
        fix = "[mm], or give --depth-unit mm" if kind == LENGTH else "[yr]"
        raise ValueProblem(
            f"has no unit. Put it in the header, as in {header.name or 'Depth'} {fix}"
        )

    def read(self, row: int, column: Column, cell: Cell, kind: Kind) -> Reading:
        """In the unit used inside; but chloride stays in the file's."""
        try:
            if kind is TIME and is_date(cell):
                raise ValueProblem(
                    f"{shown(cell)} is a date, and no age. Give the age, or the dates of both the "
                    "start of exposure and the sampling"
                )
            if is_failed_formula(cell) and cell != UNSAVED:
                failed = (
                    n for n, cells in self.body if is_failed_formula(cell_at(cells, column.index))
                )
                raise ValueProblem(
                    f"{shown(cell)} is not a number, but a formula that failed. Correct or empty "
                    f"this column's in {rows_in_words(failed)}"
                )
            value, end, below, unit = self.numbers.read(cell)
            if (key := (column.index, kind.name + unit)) not in self._units:
                self._units[key] = self._factor(column, unit, kind)
            factor = self._units[key]
            if value < 0:
                raise ValueProblem(f"{shown(cell)} is negative. Correct it, or leave it empty")
            if (end is not None and (kind != LENGTH or column.role in SURVEY_ROLES)) or (
                below and kind != CHLORIDE and column.role != "carbonation"
            ):
                raise ValueProblem(f"{shown(cell)} must be one number")
            if end is not None and end <= value:
                raise ValueProblem(f"{shown(cell)} is no layer. Write the shallower depth first")
            if kind is LENGTH and max(value, end or 0) * factor > _DEEPEST:
                raise ValueProblem(f"{shown(cell)} is over 2 m. Check the number and its unit")
        except ValueProblem as problem:  # as `placing`, which is too slow for every cell
            cause = str(problem)
            if (
                column.role == "carbonation"
                and re.search(r"[^\d\s.,]", str(cell))
                and ("number" in cause or str(cell).endswith("+"))
            ):
                cause = f"{shown(cell)} is not one depth. {_ONE_DEPTH}"
            raise InputError(f"{self.place}: row {row}, {self.label(column)}: {cause}") from None
        return Reading(value * factor, end and end * factor, below)

    def leave_out(self, place: str, why: str, *, warning: str = "") -> None:
        self.data.left_out.append(LeftOut(sheet=self.page.name, place=place, why=why))
        if warning:
            self.data.notes.append(f"{self.place}: {warning}")

    def leave_row_out(self, number: int, label: Cell, why: str) -> None:
        place = f"row {number}" + f" ({plain_text(label)[:60]})" * (label != "")
        self.leave_out(place, why, warning=f"{place} is left out.")

    def account(self, rows: Sequence[int]) -> None:
        """`rows` are the first and the last from which a reading was taken."""
        table, listed = self._whole, {column.index for column in self._whole.columns}
        others = [
            Column(i, "unused", why="the layout does not name it")
            for i, h in enumerate(self.headers)
            if h.text and i not in listed
        ]
        unused = [*table.having("unused"), *others * self.hints.is_stated]
        for column in unused:
            named = f" {self.label(column)}" * bool(self.headers[column.index].text)
            self.leave_out(
                f"column {column.letter}{named}", column.why or "it has no role in a fit"
            )
        if names := [
            self.label(column) for column in unused if not self.hints.is_stated or column in others
        ]:
            self.data.notes.append(f"These columns are not used: {', '.join(names)}.")
        columns = tuple(
            column_read(
                replace(
                    c, unit=self._written.get(c.index, c.unit) if c.role != "chloride" else c.unit
                ),
                self.headers[c.index].text,
            )
            for c in table.columns
            if c.role != "unused"
        )
        if rows:
            self.data.tables.append(
                TableRead(
                    sheet=self.page.name,
                    first_row=rows[0],
                    last_row=rows[-1],
                    columns=columns,
                    facts=tuple(dict.fromkeys(self.facts)),
                )
            )
