"""A sheet's readings, each with its place: from a grid, or from a list with columns x and y."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import PurePath
from typing import NamedTuple

from coverlife.errors import InputError
from coverlife.field.layout.amounts import is_number, is_series, rises
from coverlife.field.layout.blocks import cell_at
from coverlife.field.layout.headers import header_of, unit_of
from coverlife.field.reading.survey_reader import says_a_sum
from coverlife.field.tables.cells import Numbers, Reading, is_blank, looks_numeric, plain_text
from coverlife.field.tables.reader import Cell, Row, Sheet
from coverlife.field.tables.workbook_archive import column_letters
from coverlife.quantities.kinds import LENGTH, Unit
from coverlife.quantities.problem import ValueProblem

Spacing = tuple[float, float]  # between columns and between rows, in mm


class Placed(NamedTuple):
    x: float
    y: float
    cell: Cell
    address: str


@dataclass
class PlacedCells:
    """Places are in mm if `is_to_scale`, and else count columns and rows. `titles` may hold the
    readings' unit, and `account` says what was taken.
    """

    cells: list[Placed]
    is_to_scale: bool
    titles: list[str]
    account: str
    left_out: list[str] = field(default_factory=list)


def _address(column: int, row: int) -> str:
    return f"{column_letters(column + 1)}{row}"


def _is_filled(cell: Cell) -> bool:
    return cell != "" and not is_blank(cell)


def _is_a_number(cell: Cell) -> bool:
    return _is_filled(cell) and looks_numeric(cell)


class SurveySheet:
    def __init__(self, sheet: Sheet, decimal: str | None) -> None:
        self.name, self.place, self.rows = sheet.name, sheet.place, list(sheet.rows)
        self.label = f"sheet {sheet.name}" if sheet.is_of_a_workbook else PurePath(sheet.place).name
        cells = [cell for _, row in self.rows for cell in row]
        self._numbers = Numbers(cells, sheet.delimiter, decimal)

    def number(self, cell: Cell, address: str) -> Reading:
        try:
            found = self._numbers.read(cell)
            if found.end is not None or found.below:
                raise ValueProblem(f"{plain_text(cell)!r} is not one number. Correct it")
        except ValueProblem as problem:
            raise InputError(f"{self.place}, cell {address}: {problem}") from None
        return found

    def _length(self, cell: Cell, address: str, header: Cell) -> float | None:
        """In mm; None without a unit."""
        found = self.number(cell, address)
        unit = unit_of(LENGTH, found.unit) if found.unit else _length_unit(header)
        return unit.to_inside(found.value) if unit else None

    def listed(self, is_wanted: re.Pattern[str]) -> PlacedCells | None:
        """From under a header with x, y and what `is_wanted`; None without such a header."""
        for at, (number, header) in enumerate(self.rows[:50]):
            names = [plain_text(cell).strip().lower() for cell in header]
            axes = [[i for i, n in enumerate(names) if re.match(rf"{a}\b", n)] for a in "xy"]
            if [len(found) for found in axes] != [1, 1] or any(map(is_number, header)):
                continue
            others = [i for i, name in enumerate(names) if name and [i] not in axes]
            wanted = [i for i in others if is_wanted.search(names[i])] or others
            if len(wanted) != 1:
                raise InputError(
                    f"{self.place}: row {number} must head x, y and one column to read, but has "
                    f"{len(wanted)} that could be it. Delete or rename the others"
                )
            columns = (axes[0][0], axes[1][0], wanted[0])
            return self._from_list(self.rows[at + 1 :], header, columns)
        return None

    def _from_list(
        self, rows: Sequence[Row], header: Sequence[Cell], columns: tuple[int, int, int]
    ) -> PlacedCells:
        *axes, wanted = columns
        title = plain_text(header[wanted])
        found = PlacedCells([], True, [title], f"{title!r}, by its columns x and y")
        for number, cells in rows:
            if not any(_is_a_number(cell_at(cells, axis)) for axis in axes):
                found.left_out.append(f"row {number}")
                continue
            x, y = (self._length(cell_at(cells, i), _address(i, number), header[i]) for i in axes)
            if x is None or y is None:
                raise InputError(f"{self.place}: x and y need their unit, as in x [m]")
            if _is_filled(cell := cell_at(cells, wanted)):
                found.cells.append(Placed(x, y, cell, _address(wanted, number)))
        return found

    def _block(self) -> list[Row]:
        """The one run of rows that hold mostly numbers."""

        def is_of_a_grid(cells: Sequence[Cell]) -> bool:
            label, *rest = [cell for cell in cells if cell != ""] or [""]
            numbers = sum(map(_is_a_number, rest))
            is_a_sum = not _is_a_number(label) and says_a_sum(plain_text(label))
            return bool(rest) and not is_a_sum and 2 * numbers >= sum(map(_is_filled, rest))

        rows = [row for row in self.rows if is_of_a_grid(row[1])]
        runs = groupby(enumerate(rows), lambda own: own[1][0] - own[0])
        blocks = [block for _, run in runs if len(block := [row for _, row in run]) > 1]
        if len(blocks) > 1:
            raise InputError(
                f"{self.place}: has grids from rows {blocks[0][0][0]} and {blocks[1][0][0]}. Put "
                "each on a sheet of its own, or fill a line that was not measured with n/a"
            )
        if not blocks:
            raise InputError(
                f"{self.place}: no readings were found. Give a grid of numbers, or a list with "
                "the columns x [m], y [m] and the reading"
            )
        return blocks[0]

    def _are_places(self, cells: Sequence[Cell], *, is_headed: bool) -> bool:
        """Whether an edge of the block numbers its lines. An empty corner `is_headed`."""
        if not all(map(_is_a_number, cells := [cell for cell in cells if _is_filled(cell)])):
            return False
        values = [self.number(cell, "at the grid's edge").value for cell in cells]
        if len(values) < 2:
            return False
        is_in_order = min(values) >= 0 and (rises(values) or rises(values[::-1]))
        from_the_start = min(values) <= abs(values[1] - values[0])
        is_even = is_series(values) and (len(values) > 4 or from_the_start)
        return is_in_order and (is_headed or is_even or len(values) > 7)

    def grid(self, spacing: Spacing | None) -> PlacedCells:
        block = self._block()
        filled = [i for _, cells in block for i, cell in enumerate(cells) if cell != ""]
        left, columns = min(filled), range(min(filled), max(filled) + 1)
        above = next((cells for n, cells in self.rows if n == block[0][0] - 1), ())
        corner, edge = cell_at(block[0][1], left), [cell_at(cells, left) for _, cells in block]
        is_lettered = 2 * sum(map(_is_a_number, edge[1:])) < sum(map(_is_filled, edge[1:]))
        is_bare = not _is_a_number(corner) and not (is_lettered and _is_filled(corner))
        top = [cell_at(block[0][1], i) for i in columns[1:]]
        has_top = self._are_places(top, is_headed=is_bare)
        is_headed = has_top or (len(above) > left + 2 and cell_at(above, left) == "")
        has_side = is_lettered or self._are_places(edge[has_top:], is_headed=is_headed)
        heads, rows = block[0][1] if has_top else above, block[has_top:]
        kept = [i for i in columns[has_side:] if not says_a_sum(plain_text(cell_at(heads, i)))]
        x, y, scale = [*map(float, range(len(kept)))], [*map(float, range(len(rows)))], ""
        if spacing:
            x, y = [spacing[0] * at for at in x], [spacing[1] * at for at in y]
            scale = "placed by --spacing, from 0 at the first"
        elif has_top and has_side and not is_lettered:
            along = [
                self._length(cell_at(heads, i), _address(i, block[0][0]), corner) for i in kept
            ]
            down = [self._length(cell_at(c, left), _address(left, n), corner) for n, c in rows]
            if None not in (*along, *down):
                x, y = [at or 0.0 for at in along], [at or 0.0 for at in down]
                scale = "placed by the numbers at their edges"
        cells = [
            Placed(own_x, own_y, cell, _address(i, number))
            for own_y, (number, row) in zip(y, rows, strict=True)
            for own_x, i in zip(x, kept, strict=True)
            if _is_filled(cell := cell_at(row, i))
        ]
        outside = [row for row in self.rows if not block[0][0] <= row[0] <= block[-1][0]]
        titles = [plain_text(c) for n, row in outside if n < block[0][0] for c in row if c != ""]
        span = (
            f"{_address(kept[0], rows[0][0])} to {_address(kept[-1], rows[-1][0])}" if kept else ""
        )
        return PlacedCells(
            cells,
            bool(scale),
            [*titles, self.name],
            f"cells {span}, {scale or 'not to scale'}",
            [f"row {n}" for n, row in outside if sum(map(_is_a_number, row)) > 1]
            + [f"column {column_letters(i + 1)}" for i in columns[has_side:] if i not in kept],
        )


def _length_unit(header: Cell) -> Unit | None:
    text = plain_text(header)
    return header_of(text).unit(LENGTH) or (unit_of(LENGTH, text) if text else None)
