"""A survey's sheet, and its readings with their places."""

import re
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import NamedTuple

from coverlife.errors import InputError
from coverlife.field.layout.headers import header_of, unit_of
from coverlife.field.tables.cells import Numbers, Reading, is_blank, looks_numeric, plain_text
from coverlife.field.tables.reader import Cell, Sheet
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
    warnings: list[str] = field(default_factory=list)


def address_of(column: int, row: int) -> str:
    return f"{column_letters(column + 1)}{row}"


def is_filled(cell: Cell) -> bool:
    return cell != "" and not is_blank(cell)


def is_a_number(cell: Cell) -> bool:
    return is_filled(cell) and looks_numeric(cell)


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

    def coordinate(self, cell: Cell, address: str) -> Reading:
        """A number, or a chainage such as 1+250."""
        if found := re.fullmatch(r"(\d+)\+(\d{2,3})(?:[.,](\d+))?", plain_text(cell).strip()):
            return Reading(float(f"{found[1]}{found[2]}.{found[3] or 0}"))
        return self.number(cell, address)

    def length(self, cell: Cell, address: str, usual: Unit | None) -> float | None:
        """In mm; None without a unit."""
        found = self.coordinate(cell, address)
        unit = unit_of(LENGTH, found.unit) if found.unit else usual
        return unit.to_inside(found.value) if unit else None


def length_unit(header: Cell) -> Unit | None:
    text = plain_text(header)
    return header_of(text).unit(LENGTH) or (unit_of(LENGTH, text) if text else None)
