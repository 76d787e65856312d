"""The covers and carbonation depths of one table, without the rows that sum them up."""

import re
from collections.abc import Sequence
from statistics import fmean, median, pstdev, stdev

from coverlife.doubt import Doubt
from coverlife.errors import InputError
from coverlife.field.layout.account import rows_in_words
from coverlife.field.layout.amounts import amount_in
from coverlife.field.layout.blocks import cell_at
from coverlife.field.layout.layout import SURVEY_ROLES, Column
from coverlife.field.proposal.draft import BY_LAYOUT
from coverlife.field.reading.cores import Carbonated
from coverlife.field.reading.stated_facts import StatedFacts
from coverlife.field.reading.table_reader import TableReader
from coverlife.field.tables.cells import Reading, is_blank, is_unmeasured, looks_numeric, plain_text
from coverlife.field.tables.reader import Cells, Row
from coverlife.field.words import says, says_only
from coverlife.quantities.kinds import LENGTH
from coverlife.quantities.problem import shown

_SUMS = ("mean", "extreme", "statistic", "specified")
_MOST_SUMS = 10  # rows


def says_a_sum(label: str) -> bool:
    """But "N 3" and "Max Street 2" name places."""
    return (
        says(label, *_SUMS)
        and not says_only(label, "number")
        and (not re.search(r"\d\s*$", label) or "%" in label)
        and len(label) > 1
    ) or label == "n"


def _is_a_statistic(value: float, readings: Sequence[float]) -> bool:
    """To its last digit, and with more digits than the readings, or far from all of them."""
    if len(readings) < 3:
        return False
    digits = len(f"{value:.6f}".rstrip("0").partition(".")[2])
    finer = digits > max(len(f"{r:.6f}".rstrip("0").partition(".")[2]) for r in readings)
    figures = (fmean(readings), stdev(readings), pstdev(readings), median(readings))
    return (finer or value < min(readings) / 2) and any(
        abs(value - f) <= 0.51 * 10**-digits for f in figures
    )


class _Rows:
    def __init__(self, reader: TableReader) -> None:
        self.reader, self.columns = reader, reader.table.having(*SURVEY_ROLES)
        self.rows = [row for row in reader.body if self._holds_data(row)]

    def label(self, row: Row) -> str:
        """All that stands to the left of the readings."""
        return " ".join(
            dict.fromkeys(plain_text(c) for c in row[1][: self.columns[0].index] if c != "")
        )

    def values(self, row: Row) -> list[float]:
        return [found.value for c in self.columns if (found := amount_in(cell_at(row[1], c.index)))]

    def _holds_data(self, row: Row) -> bool:
        cells = [cell_at(row[1], column.index) for column in self.columns]
        if not any(map(looks_numeric, cells)):
            return (
                bool(self.label(row)) and looks_numeric(row[1][0]) and not all(map(is_blank, cells))
            )
        texts = (plain_text(c) for c in row[1] if isinstance(c, str) and c and not amount_in(c))
        first, label = next(texts, ""), self.label(row)
        if is_a_sum := says_a_sum(first) and (first in label or not label):
            self.reader.leave_row_out(row[0], first, "its label says that it is no reading")
        return not is_a_sum

    def without_unknown_sums(self) -> list[Row]:
        """In other words, or in none: told by their place at the end, and their values."""
        rows, numbered = self.rows, [bool(re.search(r"\d", self.label(row))) for row in self.rows]
        last = max((at + 1 for at, has in enumerate(numbered) if has), default=0)
        if (
            2 < last < len(rows) <= last + _MOST_SUMS
            and all(numbered[:last])
            and self.label(rows[last])
            and not self.reader.hints.is_stated
        ):
            above = [value for row in rows[:last] for value in self.values(row)]
            own = self.values(rows[last])
            if not any(
                _is_a_statistic(own[0], group)
                for group in (above, [self.values(r)[0] for r in rows[:last] if self.values(r)])
                if own
            ):
                raise InputError(
                    f"{self.reader.place}: row {rows[last][0]} ({shown(self.label(rows[last]))}) "
                    "is not "
                    "numbered like the readings above it. If it is one, number it. If not, "
                    f"delete it, or end the rows before it: {BY_LAYOUT}"
                )
        for at in range(max(len(rows) - _MOST_SUMS, 3), len(rows)):
            lines, own = [self.values(row) for row in rows[:at]], self.values(rows[at])
            groups = (
                [value for values in lines for value in values],
                [values[0] for values in lines if values],
            )
            if (
                own
                and not any(numbered[at:])
                and any(_is_a_statistic(own[0], group) for group in groups)
            ):
                for row in rows[at:]:
                    self.reader.leave_row_out(
                        row[0],
                        self.label(row),
                        "the rows from the first such one sum up those above",
                    )
                return rows[:at]
        return rows


class _Depths:
    """A row without a name or an age has that of the row above, as in merged cells."""

    def __init__(self, reader: TableReader) -> None:
        self.reader, self.facts = reader, StatedFacts(reader)
        self.ages = {c.index: self.facts.age(c) for c in reader.table.having("carbonation")}
        self.dates = {"built": self.facts.built, "sampled": self.facts.sampled}
        self.name = ""
        self.age: float | None = None

    def move_to(self, number: int, cells: Cells) -> None:
        names = (plain_text(cell_at(cells, c.index)) for c in self.reader.table.having("core"))
        self.name = " ".join(names).strip() or self.name
        self.age = self.facts.age_in_a_row(number, cells, self.dates) or self.age

    def of(self, number: int, column: Column, found: Reading) -> Carbonated:
        (stated, titled), sheet = self.ages[column.index], self.reader.page.name
        return Carbonated(
            *(self.name or f"row {number}", sheet, None if stated else self.age, stated, titled),
            *(found.value, found.below, (sheet, number)),
        )


def _doubt_rows_without_a_depth(reader: TableReader) -> None:
    """A dash or a remark may stand for a core that is carbonated right through."""
    columns, lacking = reader.table.having("carbonation"), []
    for number, cells in reader.body:
        own = [cell_at(cells, column.index) for column in columns]
        remarks = (
            isinstance(c, str) and len(c) > 3 and not amount_in(c)
            for c in cells[columns[0].index :]
        )
        is_marked = any(cell != "" for cell in own) or any(remarks)
        has_none = not any(map(looks_numeric, own))
        if is_marked and has_none and not says_a_sum(plain_text(cells[0])):
            lacking.append(number)
    if lacking:
        reader.data.notes.append(
            Doubt(
                f"{reader.place}: there is no carbonation depth in {rows_in_words(lacking)}. If "
                "the front had passed the bar or the core there, enter that depth: leaving it out "
                "is on the unsafe side.",
                "the carbonation depths",
            )
        )


def read_survey(reader: TableReader) -> None:
    table, data = _Rows(reader), reader.data
    depths = _Depths(reader) if reader.table.having("carbonation") else None
    for number, cells in (rows := table.without_unknown_sums()):
        if depths:
            depths.move_to(number, cells)
        first_depth, first_cover = len(data.carbonation), len(data.covers)
        for column in table.columns:
            if is_unmeasured(cell := cell_at(cells, column.index)):
                told = f"{shown(cell)} gives no number"
                reader.leave_out(
                    f"cell {column.letter}{number}", told, warning=f"{told}, and is left out."
                )
            elif not is_blank(cell):
                found = reader.read(number, column, cell, LENGTH)
                if depths and column.role == "carbonation":
                    data.carbonation.append(depths.of(number, column, found))
                else:
                    data.covers.append(found.value)
        for depth in data.carbonation[first_depth:]:
            depth.cover = min(data.covers[first_cover:], default=None)
    if depths:
        _doubt_rows_without_a_depth(reader)
    reader.account([number for number, _ in rows])
