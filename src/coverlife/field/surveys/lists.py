"""A survey as a list: a row for each reading, with its position."""

import re
from collections.abc import Sequence

from coverlife.errors import InputError
from coverlife.field.layout.amounts import is_number
from coverlife.field.layout.blocks import cell_at
from coverlife.field.surveys.placed_cells import (
    Placed,
    PlacedCells,
    SurveySheet,
    address_of,
    is_a_number,
    is_filled,
    length_unit,
)
from coverlife.field.tables.cells import plain_text
from coverlife.field.tables.reader import Cell, Row

_AXES = (r"x\b|chainage|station|easting", r"y\b|offset|northing")
_HEADER_WITHIN = 50  # rows


def listed_cells(sheet: SurveySheet, is_wanted: re.Pattern[str]) -> PlacedCells | None:
    """From under a header with x, y and what `is_wanted`; None without such a header."""
    for at, (number, header) in enumerate(sheet.rows[:_HEADER_WITHIN]):
        names = [plain_text(cell).strip().lower() for cell in header]
        axes = [[i for i, name in enumerate(names) if re.match(axis, name)] for axis in _AXES]
        if [len(found) for found in axes] != [1, 1] or any(map(is_number, header)):
            continue
        others = [i for i, name in enumerate(names) if name and [i] not in axes]
        wanted = [i for i in others if is_wanted.search(names[i])] or others
        if len(wanted) > 1:
            raise InputError(
                f"{sheet.place}: row {number} must head x, y and one column to read, but has "
                f"{len(wanted)} that could be it. Delete or rename the others"
            )
        if wanted:
            found = _read(sheet, sheet.rows[at + 1 :], header, axes[0] + axes[1], wanted[0])
            found.titles += [plain_text(cell) for _, row in sheet.rows[:at] for cell in row]
            return found
    return None


def _read(
    sheet: SurveySheet, rows: Sequence[Row], header: Sequence[Cell], axes: list[int], wanted: int
) -> PlacedCells:
    title, along, across = (plain_text(header[i]) for i in (wanted, *axes))
    found = PlacedCells([], True, [title], f"{title}, at {along} and {across}")
    units = {i: length_unit(header[i]) for i in axes}
    for number, cells in rows:
        if not any(is_a_number(cell_at(cells, axis)) for axis in axes):
            found.left_out.append(f"row {number}")
            continue
        x, y = (sheet.length(cell_at(cells, i), address_of(i, number), units[i]) for i in axes)
        if x is None or y is None:
            raise InputError(f"{sheet.place}: {along} and {across} need their unit, as in x [m]")
        if is_filled(cell := cell_at(cells, wanted)):
            found.cells.append(Placed(x, y, cell, address_of(wanted, number)))
    return found
