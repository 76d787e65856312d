"""A survey as a grid, whose first row and column may name its lines or give their positions."""

import re
from itertools import groupby

from coverlife.errors import InputError
from coverlife.field.layout.amounts import is_series, rises
from coverlife.field.layout.blocks import cell_at
from coverlife.field.reading.survey_reader import says_a_sum
from coverlife.field.surveys.placed_cells import (
    Placed,
    PlacedCells,
    Spacing,
    SurveySheet,
    address_of,
    is_a_number,
    is_filled,
    length_unit,
)
from coverlife.field.tables.cells import plain_text
from coverlife.field.tables.reader import Cell, Row
from coverlife.field.tables.workbook_archive import column_letters
from coverlife.quantities.kinds import Unit

Edge = list[tuple[Cell, str]]  # its cells, with their addresses


def _is_a_sum(cell: Cell) -> bool:
    return not is_a_number(cell) and says_a_sum(plain_text(cell))


def _block(sheet: SurveySheet) -> list[Row]:
    """The one run of rows that hold mostly numbers. Within it, a line may have only its label."""

    def beyond_the_label(row: Row) -> list[Cell]:
        return [cell for cell in row[1] if cell != ""][1:]

    def may_be_a_line(row: Row) -> bool:
        label, rest = next((cell for cell in row[1] if cell != ""), ""), beyond_the_label(row)
        numbers, filled = sum(map(is_a_number, rest)), sum(map(is_filled, rest))
        is_a_note = not rest and len(plain_text(label)) > 8
        return not (_is_a_sum(label) or is_a_note) and 2 * numbers >= filled

    blocks, lines = [], enumerate(filter(may_be_a_line, sheet.rows))
    for _, run in groupby(lines, lambda own: own[1][0] - own[0]):
        rows = [row for _, row in run]
        if len(full := [at for at, row in enumerate(rows) if beyond_the_label(row)]) > 1:
            blocks.append(rows[full[0] : full[-1] + 1])
    if len(blocks) > 1:
        raise InputError(
            f"{sheet.place}: has grids from rows {blocks[0][0][0]} and {blocks[1][0][0]}. Put each "
            "on a sheet of its own, or fill a line that was not measured with n/a"
        )
    if not blocks:
        raise InputError(
            f"{sheet.place}: no readings were found. Give a grid of numbers, or a list with the "
            "columns x [m], y [m] and the reading"
        )
    # Its row of positions may stand above an empty row.
    for number, cells in [row for row in sheet.rows if row[0] < blocks[0][0][0]][-1:]:
        is_an_edge = sum(map(is_a_number, cells[1:])) > 1 and not is_a_number(cells[0])
        if is_an_edge and may_be_a_line((number, cells)):
            return [(number, cells), *blocks[0]]
    return blocks[0]


def _axis_units(corner: Cell) -> tuple[Unit | None, Unit | None]:
    """One for both; or two, as in "y [m] / x [cm]", where the rows' comes first unless x does."""
    parts = re.split(r"[\\/|]", plain_text(corner))
    if len(units := [unit for part in parts if (unit := length_unit(part.strip()))]) != 2:
        return (units[0], units[0]) if len(units) == 1 else (None, None)
    starts_with_x = bool(re.match(r"\s*x\b", parts[0], re.IGNORECASE))
    return (units[0], units[1]) if starts_with_x else (units[1], units[0])


class _Grid:
    def __init__(self, sheet: SurveySheet, is_wanted: re.Pattern[str]) -> None:
        self.sheet, self.block = sheet, _block(sheet)
        number, first = self.block[0]
        filled = [i for _, cells in self.block for i, cell in enumerate(cells) if cell != ""]
        self.left, self.columns = min(filled), range(min(filled), max(filled) + 1)
        above = next((cells for n, cells in sheet.rows if n == number - 1), ())
        heads = [plain_text(cell_at(above, i)).lower() for i in self.columns]
        if len(heads) > 1 and all(heads) and sum(bool(is_wanted.search(h)) for h in heads[1:]) == 1:
            raise InputError(
                f"{sheet.place}: row {number - 1} seems to head a list. Name its columns of "
                "positions x [m] and y [m]"
            )
        self.corner = corner = cell_at(first, self.left)
        sums = [
            i for i in self.columns[1:] if any(_is_a_sum(cell_at(r, i)) for r in (first, above))
        ]
        self.sums, inner = sums, [i for i in self.columns[1:] if i not in sums]
        top = [(cell_at(first, i), address_of(i, number)) for i in inner]
        side = [(cell_at(cells, self.left), address_of(self.left, n)) for n, cells in self.block]
        labels = [cell for cell, _ in side[1:] if is_filled(cell)]
        self.is_lettered = 2 * sum(map(is_a_number, labels)) < len(labels)
        is_named = is_filled(corner) and not is_a_number(corner) and not self.is_lettered
        self.has_top = is_named or self._are_places(top, is_headed=corner == "")
        is_headed = self.has_top or (all(heads[1:]) and not is_wanted.search(heads[0]))
        self.has_side = self.is_lettered or self._are_places(side[self.has_top :], is_headed)
        if is_named:
            self._require_order(top)
        if self.has_top and not self.has_side and not is_a_number(corner):
            self._require_order(side[1:])
        if corner == "" and self.has_side and not (self.has_top or self.is_lettered):
            self._require_order(top)
        self.rows, self.kept = self.block[self.has_top :], [self.left] * (not self.has_side) + inner
        self.top, self.side = top, side[self.has_top :]

    def _numbers(self, edge: Edge) -> list[float]:
        return [self.sheet.coordinate(*own).value for own in edge if is_a_number(own[0])]

    def _are_places(self, edge: Edge, is_headed: bool) -> bool:
        values = self._numbers(edge)
        if len(values) < max(sum(is_filled(cell) for cell, _ in edge), 2):
            return False
        near_zero = min(map(abs, values)) <= abs(values[1] - values[0])
        is_even = is_series(values) and len(values) > (2 if near_zero else 4)
        is_in_order = (rises(values) or rises(values[::-1])) and (
            max(values) >= 0 or (is_even and is_headed)
        )
        return is_in_order and (is_headed or is_even or len(values) > 7)

    def _require_order(self, edge: Edge) -> None:
        if not self._are_places(edge, is_headed=True):
            raise InputError(
                f"{self.sheet.place}: the corner marks cells {edge[0][1]} to {edge[-1][1]} as "
                "positions, but they are not numbers in order. Correct them; or if they are "
                "readings, write n/a in the corner"
            )

    def places(
        self, spacing: Spacing | None, found: PlacedCells
    ) -> tuple[list[float], list[float]]:
        if self.has_top and self.has_side and not self.is_lettered:
            along, down = (
                [self.sheet.length(*own, unit) for own in edge]
                for edge, unit in zip((self.top, self.side), _axis_units(self.corner), strict=True)
            )
            if None not in (*along, *down):
                found.account += "placed by the numbers at their edges"
                return [at or 0.0 for at in along], [at or 0.0 for at in down]
        found.is_to_scale = bool(spacing)
        found.account += "placed by --spacing, from 0 at the first" if spacing else "not to scale"
        edges = [self.top] * self.has_top + [self.side] * self.has_side
        if spacing and any(
            len(own) > 2 and not is_series(own) for own in map(self._numbers, edges)
        ):
            found.warnings.append(
                f"The numbers at the edges of {self.sheet.label} are uneven, but --spacing is "
                "used. To use them, put their unit in the grid's corner."
            )
        steps = spacing or (1.0, 1.0)
        return (
            [steps[0] * at for at in range(len(self.kept))],
            [steps[1] * at for at in range(len(self.rows))],
        )


def grid_cells(
    sheet: SurveySheet, is_wanted: re.Pattern[str], spacing: Spacing | None
) -> PlacedCells:
    grid = _Grid(sheet, is_wanted)
    first, last, kept = grid.block[0][0], grid.block[-1][0], grid.kept or [grid.left]
    outside = [row for row in sheet.rows if not first <= row[0] <= last]
    found = PlacedCells(
        [],
        True,
        [*(plain_text(c) for n, row in outside if n < first for c in row if c != ""), sheet.name],
        f"cells {address_of(kept[0], grid.rows[0][0])} to {address_of(kept[-1], last)}, ",
        [f"row {n}" for n, row in outside if sum(map(is_a_number, row)) > 1]
        + [f"column {column_letters(i + 1)}" for i in grid.sums],
    )
    x, y = grid.places(spacing, found)
    found.cells = [
        Placed(own_x, own_y, cell, address_of(i, number))
        for own_y, (number, row) in zip(y, grid.rows, strict=True)
        for own_x, i in zip(x, grid.kept, strict=True)
        if is_filled(cell := cell_at(row, i))
    ]
    return found
