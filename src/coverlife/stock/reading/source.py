"""A portfolio's table, read in batches as often as needed."""

import hashlib
import json
import os
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain, islice, takewhile, zip_longest
from pathlib import Path

from coverlife.errors import InputError
from coverlife.field.layout.account import Account, LeftOut, TableRead, column_read, rows_in_words
from coverlife.field.layout.headers import header_of
from coverlife.field.layout.layout import Layout
from coverlife.field.reading.table_reader import checked_headers, is_kept
from coverlife.field.tables.cells import Numbers
from coverlife.field.tables.reader import Cells, Frame, Percentage, Row, Sheet, read_sheets
from coverlife.field.tables.workbook_archive import column_letters
from coverlife.field.words import folded, says_only
from coverlife.quantities.problem import shown
from coverlife.stock.reading.columns import AGE, Column
from coverlife.stock.reading.inventory import Inventory, as_inventory
from coverlife.stock.reading.proposal import (
    HEADER_WITHIN,
    Proposer,
    columns_by,
    header_texts,
    refuse_twice,
)

_LOOKED_AT = 2000  # rows


@dataclass(frozen=True)
class Rows:
    """Each has a cell for each column. `numbers` are those of the rows in the file."""

    numbers: list[int]
    cells: list[Cells]
    errors: dict[int, str]
    cautions: dict[int, str]

    def digest(self) -> str:
        return hashlib.sha256(json.dumps(vars(self)).encode()).hexdigest()


class Source:
    """Every reading gives the rows of the first, or fails. `digests` has one for each batch."""

    def __init__(
        self, path: Path | Frame, size: int, sheet: str | None, given: Layout, proposer: Proposer
    ) -> None:
        """It proposes a layout unless the one `given` has a table."""
        self.path, self.size, self._sheet = path, size, sheet
        self.digests: list[str] = []
        self.others: list[str] = []
        self.span = 0, 0  # the first and last rows
        self.above: list[int] = []  # rows of titles
        self.inventory: Inventory | None = None
        self.layout = given if given.tables else self._proposed(given, proposer)
        if len(self.layout.tables) > 1:
            raise InputError(f"{path}: a portfolio has one table, but the layout has several")

    def open(self) -> None:
        for question in self.layout.questions:
            raise InputError(f"{self.path}: {question}")
        with closing(self._sheets()) as sheets:
            found, self.columns, self.decimal, _ = self._first_of(sheets)
        roles = {column.key or column.role for column in self.columns}
        if "rebuilt" in roles and not roles & {"built", AGE}:
            raise InputError(f"{self.path}: a year of rebuilding needs a column of the year built")
        self.is_text, self.sheet_name = bool(found.delimiter), found.name * found.is_of_a_workbook

    def _sheets(self) -> Generator[Sheet, None, None]:
        yield from self._sheets_in(self.layout.encoding)

    def _sheets_in(self, encoding: str | None) -> Iterator[Sheet]:
        for given in read_sheets(self.path, encoding=encoding, only=self._sheet):
            sheet, inventory = as_inventory(given)
            self.inventory = self.inventory or inventory
            yield sheet

    def _proposed(self, given: Layout, proposer: Proposer) -> Layout:
        sheets = self._sheets_in(given.encoding)
        tops = [
            (s.name * s.is_of_a_workbook, list(islice(s.rows, HEADER_WITHIN + 200))) for s in sheets
        ]
        heads = [
            (name, head, rows)
            for name, rows in tops
            if (head := rows[:1] if self.inventory else proposer.head_of(rows, anyway=False))
        ]
        if not heads and not proposer.chosen:
            proposer.questions.append(
                "no header was found. It needs a column id, and keys of the case such as "
                "member.cover.mean [mm]. Name your own with --id-column, --year-column and --column"
            )
        self.others = [name for name, _, _ in heads[1:]]
        heads = heads or [
            (name, proposer.head_of(rows, anyway=True), rows) for name, rows in tops if rows
        ]
        if not heads:
            raise InputError(f"{self.path}: the table is empty")
        name, head, rows = heads[0]
        self.above = [number for number, _ in rows if number < head[0][0]]
        body = [row for row in rows if row[0] > head[-1][0]]
        table = (
            proposer.of_an_inventory(name, head)
            if self.inventory
            else proposer.table(name, head, body)
        )
        return replace(given, tables=(table,), questions=tuple(proposer.questions))

    def _first_of(
        self, sheets: Iterator[Sheet]
    ) -> tuple[Sheet, tuple[Column, ...], str, Iterator[Row]]:
        """The layout's sheet, its columns, its decimal mark and its rows."""
        (table,) = self.layout.tables
        wanted = (
            s
            for s in sheets
            if self._sheet
            or not s.is_of_a_workbook
            or table.sheet.casefold() in ("", s.name.casefold())
        )
        if not (found := next(wanted, None)):
            raise InputError(
                f"{self.path}: has no sheet {table.sheet!r}, which the layout names. Name another "
                "with --sheet"
            )
        top, rows = list[Row](), found.rows
        for row in found.rows:
            if row[0] >= table.first:
                rows = chain([row], found.rows)
                break
            if table.header and table.header[0] <= row[0] <= table.header[1]:
                top.append(row)
        width = max([table.columns[-1].index + 1, *(len(cells) for _, cells in top)])
        checked_headers(found.place, table, top, width)
        refuse_twice(found.place, columns := columns_by(table, header_texts(top, width)))
        if table.last or table.only:
            rows = (
                r
                for r in takewhile(lambda r: r[0] <= (table.last or r[0]), rows)
                if is_kept(table, r[1])
            )
        if not (head := list(islice(rows, _LOOKED_AT))):
            raise InputError(f"{found.place}: there are no rows below the header")
        keyed = [column.index for column in columns if column.role == "key"]
        cells = (row[index] for _, row in head for index in keyed if index < len(row))
        decimal = Numbers(cells, found.delimiter, self.layout.decimal).usual_mark()
        return found, columns, decimal, chain(head, rows)

    def _refuse_other_headers(self, block: list[Row], filled: list[Cells]) -> None:
        """A header that comes again, with other units or columns, starts another table."""
        used = [c for c in self.columns if c.role != "other" and c.header]
        for column in used:
            start, at = folded(header_of(column.header).name), column.index
            again = {
                cell
                for cell in {cells[at] for cells in filled}
                if isinstance(cell, str)
                and cell[:1].casefold() == start[:1]
                and folded(header_of(cell).name) == start
            }
            for (number, _), cells in zip(block, filled, strict=True) if again else ():
                if cells[at] in again and (
                    other := [c for c in used if folded(str(cells[c.index])) != folded(c.header)]
                ):
                    raise InputError(
                        f"{self.path}: row {number} starts another table, with "
                        f"{shown(cells[other[0].index])} in place of {shown(other[0].header)}. "
                        "Give "
                        "both one header, or end the first with `rows`: --save-layout writes a "
                        "layout to edit"
                    )

    def _filled(self, block: list[Row]) -> Rows:
        width = len(self.columns)
        said = [column.index for column in self.columns if column.role in ("key", "built")]
        errors = {
            index: (
                f"the row has {len(cells)} cells, but the header {width}. Is a decimal comma "
                "not in quotes?"
            )
            for index, (_, cells) in enumerate(block)
            if len(cells) > width
        }
        filled = [c if len(c) == width else (c + ("",) * width)[:width] for _, c in block]
        for at in (column.index for column in self.columns if column.unit.startswith("%")):
            # As the workbook shows them, since the header has the sign.
            filled = [
                (*c[:at], float(f"{100 * cell:.15g}"), *c[at + 1 :])
                if isinstance(cell := c[at], Percentage)
                else c
                for c in filled
            ]
        self._refuse_other_headers(block, filled)
        for at in [column.index for column in self.columns if column.role == "id"] or [0]:
            for index, cells in enumerate(filled):
                if (
                    isinstance(name := cells[at], str)
                    and name.isalpha()
                    and len(name) > 2
                    and says_only(name, "mean", "statistic")
                ):
                    errors.setdefault(
                        index,
                        f"{name} seems to sum up other rows. If it is a member, give it another id",
                    )
        for index, cells in enumerate(filled if said else ()):
            if all(cells[at] == "" for at in said):
                errors.setdefault(index, "the row gives no value. Is it a member, or a note?")
        cautions = {}
        for index, cells in enumerate(filled) if self.inventory else ():
            assert self.inventory
            if index not in errors and (refusal := self.inventory.refusal(cells)):
                errors[index] = refusal
            elif caution := self.inventory.caution(cells):
                cautions[index] = caution
        return Rows([number for number, _ in block], filled, errors, cautions)

    def _read(self) -> Iterator[Rows]:
        with closing(self._sheets()) as sheets:
            _, columns, decimal, rows = self._first_of(sheets)
            if (columns, decimal) != (self.columns, self.decimal):
                raise self._changed()
            while block := list(islice(rows, self.size)):
                yield self._filled(block)

    def _changed(self) -> InputError:
        if isinstance(self.path, Path) and not os.access(self.path, os.R_OK):
            return InputError(
                f"{self.path}: was moved, deleted or locked during the run. Put it back, and run "
                "it again to go on from here"
            )
        return InputError(f"{self.path}: changed during the run. Run it again")

    def first_reading(self) -> Iterator[Rows]:
        for rows in self._read():
            self.digests.append(rows.digest())
            self.span = self.span[0] or rows.numbers[0], rows.numbers[-1]
            yield rows

    def batches(self) -> Iterator[Rows]:
        try:
            for rows, digest in zip_longest(self._read(), self.digests):
                if rows is None or rows.digest() != digest:
                    break
                yield rows
            else:
                return
        except InputError as error:  # the first reading found no fault
            raise self._changed() from error
        raise self._changed()

    def account(self, *, proposed: bool) -> Account:
        (table,), sheet = self.layout.tables, self.sheet_name
        used = [c for c in table.columns if c.role != "unused"]
        columns = tuple(column_read(c, self.columns[c.index].header) for c in used)
        facts = [
            f"only rows with {text} in column {column_letters(i + 1)}"
            for i, text in table.only.items()
        ]
        left = [(sheet, rows_in_words(self.above), "they stand above the header")] * bool(
            self.above
        )
        left += [(sheet, f"the rows after {table.last}", "the layout ends there")] * bool(
            table.last
        )
        left += [
            (
                sheet,
                f"column {column_letters(c.index + 1)} {shown(c.header)}",
                "only copied to the output",
            )
            for c in self.columns
            if c.role == "other"
        ]
        left += [(name, "all of it", "only the first table is read") for name in self.others]
        return Account(
            proposed=proposed,
            tables=(
                TableRead(
                    sheet=sheet,
                    first_row=self.span[0],
                    last_row=self.span[1],
                    columns=columns,
                    facts=tuple(facts),
                ),
            ),
            left_out=tuple(LeftOut(sheet=name, place=place, why=why) for name, place, why in left),
        )
