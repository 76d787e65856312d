"""The output table: a row for each of the input's, in its order."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from coverlife.arrays import Array
from coverlife.errors import InputError
from coverlife.field.layout.blocks import cell_at
from coverlife.field.tables.cells import plain_text
from coverlife.field.tables.reader import Cell, read_sheets
from coverlife.field.tables.writer import (
    LONG_TEXTS,
    Row,
    as_arrow,
    write_csv,
    write_parquet,
    write_xlsx,
)
from coverlife.field.words import folded
from coverlife.files import check_writable, real_path, writing_whole
from coverlife.stock.programme.planning import Planning
from coverlife.stock.progress_folder import progress_path
from coverlife.stock.reading.columns import Column
from coverlife.stock.reading.source import Rows
from coverlife.stock.solve import BETA, LIFE, MEETS, Solved

_RISK = "risk_rank"
_FORMATS = (".csv", ".xlsx", ".parquet")


def check_output(out: Path, sources: Sequence[Path]) -> None:
    """`sources` are the table and the template's files."""
    check_writable(out, sources)
    if out.suffix.lower() not in _FORMATS:
        raise InputError(f"{out}: the output's name must end in .csv, .xlsx or .parquet")
    for source in sources:
        if real_path(source).is_relative_to(progress_path(out)):
            raise InputError(f"{source}: its folder is deleted after the run. Move it out of there")


def ids_of(rows: Rows, columns: Sequence[Column]) -> list[str]:
    """A row without one is named by its number."""
    at = next((column.index for column in columns if column.role == "id"), None)
    given = [""] * len(rows.cells) if at is None else [cells[at] for cells in rows.cells]
    return [
        (cell if isinstance(cell, str) else plain_text(cell)) or f"row {number}"
        for cell, number in zip(given, rows.numbers, strict=True)
    ]


def _listed(values: Array, kind: type = float) -> list[Any]:
    cells = np.nan_to_num(values.round(4), posinf=0, neginf=0).astype(kind).astype(object)
    cells[~np.isfinite(values)] = None
    return list(cells.tolist())


class Table:
    """`numeric` holds the input's columns that a workbook or Parquet file stores as numbers."""

    def __init__(
        self,
        columns: Sequence[Column],
        limits: Sequence[str],
        year: int,
        numeric: set[int],
        risk_rank: Array,
        planning: Planning | None,
    ) -> None:
        self.columns, self.limits, self.year = columns, limits, year
        self._risk_rank, self._planning = risk_rank, planning
        self._has_choices = bool(planning and any(planning.terms.choices))
        own: dict[str, type] = {"id": str, "rank": int, "due_year": int, "governing": str}
        own |= {"planned_year": int, "planned_cost": float} if planning else {}
        own |= {"planned_repair": str} if self._has_choices else {}
        own |= {"age_yr": float, "beta_today": float}
        for name in limits:
            own |= {f"{name}.service_life_yr": float, f"{name}.beta_today": float}
            own |= {f"{name}.due_year": int, f"{name}.meets_target": bool}
        own |= {"error": str, "warning": str}
        self.kept = [
            column
            for column in columns
            if column.role != "id"
            or folded(column.header.partition("[")[0].partition("(")[0]) != "id"
        ]
        for column in self.kept:
            name = column.header or f"column {column.index + 1}"
            while name in own or name == _RISK:
                name += " (input)"
            own[name] = float if column.index in numeric else str
        own[_RISK] = int  # last, so that every column of an earlier release keeps its place
        self.header, self.kinds = list(own), list(own.values())

    def _planned(self, part: slice) -> list[list[Any]]:
        if not (own := self._planning):
            return []
        # Rounded down, so that a year's costs never add up to more than its budget.
        costs = np.floor(own.planned_cost[part] * 100 + 1e-4) / 100
        choices = [own.choice[part].tolist()] * self._has_choices
        return [_listed(own.planned_year[part], int), _listed(costs), *choices]

    def rows(self, given: Rows, solved: Solved, rank: Array, start: int) -> Iterator[Row]:
        """`start` counts the rows before these."""
        part = slice(start, start + len(rank))
        life, beta, meets = solved.figures[[LIFE, BETA, MEETS]]
        due, count = np.floor(self.year - solved.age + life), len(rank)
        first = np.array(self.limits, dtype=object)[life.argmin(axis=0)]
        first[~np.isfinite(life.min(axis=0))] = ""
        columns = [ids_of(given, self.columns), _listed(rank, int), _listed(due.min(axis=0), int)]
        columns += [first.tolist(), *self._planned(part)]
        columns += [_listed(solved.age), _listed(np.fmin.reduce(beta))]
        for row in range(len(self.limits)):
            columns += [
                _listed(life[row]),
                _listed(beta[row]),
                _listed(due[row], int),
                _listed(meets[row], bool),
            ]
        warnings, notes = dict(solved.warnings), self._planning.notes if self._planning else {}
        more = [(i, notes[start + i]) for i in range(count) if start + i in notes] if notes else []
        for i, text in (*given.cautions.items(), *more):
            warnings[i] = f"{warnings.get(i, '')} {text}".lstrip()
        columns += [[texts.get(i, "") for i in range(count)] for texts in (solved.errors, warnings)]
        cells: list[Any] = list(zip(*given.cells, strict=True))
        kept = (cells[column.index] for column in self.kept)
        return zip(*columns, *kept, _listed(self._risk_rank[part], int), strict=True)

    def write(self, out: Path, rows: Iterable[Row], *, is_ascii: bool) -> None:
        table = chain([self.header], rows)
        with writing_whole(out) as file:
            if out.suffix.lower() == ".xlsx":
                write_xlsx(file, {"Members": table})
            elif out.suffix.lower() == ".parquet":
                write_parquet(file, table, self.kinds)
            else:
                write_csv(file, table, marked=not is_ascii)


def read_back(out: Path, kinds: Sequence[type]) -> Any:
    """The output as an Arrow table."""

    def typed(cell: Cell, kind: type) -> Any:
        if cell == "" or kind is str:
            return cell or None if isinstance(cell, str) else plain_text(cell)
        return str(cell).lower() == "true" if kind is bool else kind(float(cell))

    rows: list[Row] = []
    for sheet in read_sheets(out):
        if sheet.name != LONG_TEXTS:
            _, header = next(sheet.rows)
            rows += [header] * (not rows)
            rows += (
                [typed(cell_at(cells, i), kind) for i, kind in enumerate(kinds)]
                for _, cells in sheet.rows
            )
    return as_arrow(rows, kinds)
