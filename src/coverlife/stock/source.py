"""A portfolio's table, read in batches as often as needed."""

import hashlib
import json
import os
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import TypeAlias

from coverlife.errors import InputError
from coverlife.field.tables.cells import Numbers
from coverlife.field.tables.reader import Cells, Row, Sheet, read_sheets
from coverlife.stock.columns import Column, columns_of, with_units

_HEADER_WITHIN, _LOOKED_AT = 60, 2000  # rows
_Table: TypeAlias = tuple[Sheet, tuple[Column, ...], Iterator[Row]]


@dataclass(frozen=True)
class Rows:
    """Each has a cell for each column. `numbers` are those of the rows in the file."""

    numbers: list[int]
    cells: list[Cells]
    errors: dict[int, str]

    def digest(self) -> str:
        return hashlib.sha256(json.dumps(vars(self)).encode()).hexdigest()


class Source:
    """Every reading gives the rows of the first, or fails. `digests` has one for each batch."""

    def __init__(
        self, path: Path, size: int, sheet: str | None, encoding: str | None, decimal: str | None
    ) -> None:
        self.path, self.size = path, size
        self._sheet, self._encoding, self._given_decimal = sheet, encoding, decimal
        self.digests: list[str] = []
        with closing(self._tables()) as tables:
            found, self.columns, self.decimal, _ = self._first_of(tables)
            self.is_text = bool(found.delimiter)
            self.others = [] if self.is_text else [other.name for other, _, _ in tables]

    def _first_of(
        self, tables: Iterator[_Table]
    ) -> tuple[Sheet, tuple[Column, ...], str, Iterator[Row]]:
        """With its decimal mark."""
        found, columns, rows = next(tables)
        if not (head := list(islice(rows, _LOOKED_AT))):
            raise InputError(f"{found.place}: there are no rows below the header")
        keyed = [column.index for column in columns if column.role == "key"]
        cells = (row[index] for _, row in head for index in keyed if index < len(row))
        decimal = Numbers(cells, found.delimiter, self._given_decimal).usual_mark()
        return found, columns, decimal, chain(head, rows)

    def _tables(self) -> Generator[_Table, None, None]:
        none = True
        for sheet in read_sheets(self.path, encoding=self._encoding, only=self._sheet):
            for _, cells in islice(sheet.rows, _HEADER_WITHIN):
                if columns := columns_of(cells, sheet.place):
                    none = False
                    first = list(islice(sheet.rows, 1))
                    united = with_units(columns, first[0][1]) if first else None
                    yield sheet, united or columns, chain([] if united else first, sheet.rows)
                    break
        if none:
            raise InputError(
                f"{self.path}: no header was found. It needs a column id, and keys of the case "
                "such as member.cover.mean [mm]"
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
        for index, cells in enumerate(filled if said else ()):
            if all(cells[at] == "" for at in said):
                errors.setdefault(index, "the row gives no value. Is it a member, or a note?")
        return Rows([number for number, _ in block], filled, errors)

    def _read(self) -> Iterator[Rows]:
        with closing(self._tables()) as tables:
            _, columns, decimal, rows = self._first_of(tables)
            if (columns, decimal) != (self.columns, self.decimal):
                raise self._changed()
            while block := list(islice(rows, self.size)):
                yield self._filled(block)

    def _changed(self) -> InputError:
        if not os.access(self.path, os.R_OK):
            return InputError(
                f"{self.path}: was moved, deleted or locked during the run. Put it back, and run "
                "it again to go on from here"
            )
        return InputError(f"{self.path}: changed during the run. Run it again")

    def first_reading(self) -> Iterator[Rows]:
        for rows in self._read():
            self.digests.append(rows.digest())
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
