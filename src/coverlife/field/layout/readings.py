"""The chloride profiles and cover readings in a user's file."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import TypeAlias, cast

from coverlife.decoding import looks_garbled
from coverlife.errors import InputError
from coverlife.field.layout.columns import Layout, cell_at, find_layouts
from coverlife.field.layout.headers import Header, Role, age_in, chloride_unit, folded
from coverlife.field.tables.cells import Numbers, Reading, is_blank, looks_numeric, plain_text
from coverlife.field.tables.reader import Cell, Cells, Sheet, read_sheets
from coverlife.quantities.kinds import CHLORIDE, LENGTH, TIME, Kind, Unit
from coverlife.quantities.problem import ValueProblem, shown

_SUMMARY = re.compile(
    r"(mean|average|avg|median|total|sum|count|n|number|min(imum)?|max(imum)?|range|std|stdev|sd|s\.d|"
    r"standard\w*|variance|cov|cv|coefficient|characteristic|mittel\w*|summe|anzahl|stabw|moyenne)"
    r"(\b\D*)"
)
_DEEPEST = 2000  # mm


Point: TypeAlias = tuple[
    float, float, bool
]  # depth, content, and whether that is a detection limit


@dataclass
class Core:
    """Depths are in mm, the age in years, and contents in the file's unit."""

    name: str
    sheet: str
    age: float | None = None
    stated_age: float | None = None  # in a title or a header, and so maybe rounded
    spot: str | None = None  # if it was sampled at several ages
    initial: float | None = None
    first_unmeasured: float = math.inf  # the shallowest layer that has no reading
    points: list[Point] = field(default_factory=list)


@dataclass(frozen=True)
class Hints:
    """What the user says about the file."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    columns: dict[Role, str] = field(default_factory=dict)
    depth_unit: Unit | None = None
    chloride_unit: Unit | None = None


@dataclass
class FieldData:
    cores: list[Core] = field(default_factory=list)
    covers: list[float] = field(default_factory=list)
    unit: Unit | None = None
    notes: list[str] = field(default_factory=list)

    def take_unit(self, unit: Unit | None) -> None:
        """All chloride must be in one. A bare percentage agrees with either basis."""
        if unit is None or unit == self.unit:
            return
        if self.unit is None or (self.unit.written == "%" and unit.written.startswith("%")):
            self.unit = unit
        elif not (unit.written == "%" and self.unit.written.startswith("%")):
            raise ValueProblem(
                f"chloride is in {unit.written} here, but in {self.unit.written} elsewhere. Write "
                "it all in one unit, or choose one --sheet"
            )


class _Reader:
    def __init__(self, sheet: Sheet, layout: Layout, hints: Hints, data: FieldData) -> None:
        self.sheet, self.layout, self.hints, self.data = sheet, layout, hints, data
        numeric = [*layout.values, *layout.depth, *filter(None, (layout.age, layout.initial))]
        cells = (cell_at(row, header) for _, row in layout.body for header in numeric)
        self.numbers = Numbers(cells, sheet.delimiter, hints.decimal)
        self._units: dict[tuple[int, str], float] = {}

    def _factor(self, header: Header, written: str, kind: Kind) -> float:
        if kind == CHLORIDE:
            if written and not chloride_unit(written):
                raise ValueProblem(f"{shown(written)} is not a unit of chloride. Correct it")
            for unit in (header.unit(kind), chloride_unit(written)):
                self.data.take_unit(unit)
            return 1.0
        if written and not kind.unit(written.replace('"', "in")):
            raise ValueProblem(f"{shown(written)} is not a unit here. {kind.advice('')}")
        others = [h.unit(kind) for h in self.layout.depth if header in self.layout.depth]
        found = (
            kind.unit(written.replace('"', "in"))
            or header.unit(kind)
            or next(filter(None, others), None)
        )
        stated = self.hints.depth_unit if kind == LENGTH else None
        if found and stated and not written and found.factor != stated.factor:
            raise ValueProblem(f"is in {found.written}, but --depth-unit says {stated.written}")
        if unit := found or stated:
            return unit.factor
        fix = "[mm], or give --depth-unit mm" if kind == LENGTH else "[yr]"
        raise ValueProblem(f"has no unit. Put it in the header, as in {header.name} {fix}")

    def read(self, row: int, header: Header, cell: Cell, kind: Kind) -> Reading:
        """In the unit used inside; but chloride stays in the file's."""
        try:
            value, end, below, unit = self.numbers.read(cell)
            if (header.index, unit) not in self._units:
                self._units[header.index, unit] = self._factor(header, unit, kind)
            factor = self._units[header.index, unit]
            if value < 0:
                raise ValueProblem(f"{shown(cell)} is negative. Correct it, or leave it empty")
            if (end is not None and header not in self.layout.depth) or (
                below and kind != CHLORIDE
            ):
                raise ValueProblem(f"{shown(cell)} must be one number")
            if end is not None and end <= value:
                raise ValueProblem(f"{shown(cell)} is no layer. Write the shallower depth first")
            if kind == LENGTH and max(value, end or 0) * factor > _DEEPEST:
                raise ValueProblem(f"{shown(cell)} is over 2 m. Check the number and its unit")
        except ValueProblem as problem:
            where = f"{self.sheet.place}: row {row}, {shown(header.text)}"
            raise InputError(f"{where}: {problem}") from None
        return Reading(value * factor, end and end * factor, below)

    def _holds_data(self, number: int, cells: Cells) -> bool:
        """Not if it repeats the header, is a note, or sums up."""
        headers = [*self.layout.depth, *self.layout.values]
        first = next(cell for cell in cells if cell != "")
        if not any(looks_numeric(cell_at(cells, header)) for header in headers):
            return looks_numeric(first) and not self.layout.depth
        if self.layout.depth and looks_numeric(cell_at(cells, headers[0])):
            return True
        if _SUMMARY.fullmatch(folded(first)):
            self.data.notes.append(f"{self.sheet.place}: row {number} ({first}) is left out.")
            return False
        return not all(plain_text(cell_at(cells, h)) in (h.text, h.name) for h in headers)

    def covers(self) -> list[float]:
        return [
            self.read(number, header, cell, LENGTH).value
            for number, cells in self.layout.body
            if self._holds_data(number, cells)
            for header in self.layout.values
            if not is_blank(cell := cell_at(cells, header))
        ]

    def _depth(self, number: int, cells: Cells) -> float:
        ends = []
        for header in self.layout.depth:
            if is_blank(cell := cell_at(cells, header)):
                raise InputError(
                    f"{self.sheet.place}: row {number}: a reading has no depth. Add it"
                )
            found = self.read(number, header, cell, LENGTH)
            ends += [found.value] if found.end is None else [found.value, found.end]
        return sum(ends) / len(ends)

    def cores(self) -> list[Core]:
        layout, cores = self.layout, dict[tuple[str, int, float | None], Core]()
        name, last, age = "", cast(Cell, ""), None
        names, unmeasured = dict[str, str](), dict[tuple[str, int, float | None], float]()
        ages = {h.index: age_in(h.text) or layout.stated_age for h in layout.values}
        # Most cells repeat, so each is read once.
        depths, contents = dict[object, float](), dict[tuple[int, Cell], Reading]()
        depth_cells, width = itemgetter(*(h.index for h in layout.depth)), layout.width
        for number, cells in layout.body:
            cells += ("",) * (width - len(cells))
            depth = depths.get(written := depth_cells(cells))
            if depth is None and not self._holds_data(number, cells):
                continue
            # A name or an age that is left out is that of the row above, as in merged cells.
            if layout.core and (given := cells[layout.core.index]) not in ("", last):
                last, typed = given, given if isinstance(given, str) else plain_text(given)
                if (known := names.setdefault(" ".join(typed.casefold().split()), typed)) != name:
                    name, age = known, None
            if layout.age and not is_blank(cell := cells[layout.age.index]):
                age = self.read(number, layout.age, cell, TIME).value
            for header in layout.values:
                if (found := contents.get((header.index, cell := cells[header.index]))) is None:
                    if is_blank(cell):
                        # In a column of its own, an empty cell may be a depth of another core.
                        if (cell or len(layout.values) == 1) and looks_numeric(
                            cells[layout.depth[0].index]
                        ):
                            key, skipped = (name, header.index, age), self._depth(number, cells)
                            unmeasured[key] = min(skipped, unmeasured.get(key, skipped))
                        continue
                    found = contents[header.index, cell] = self.read(number, header, cell, CHLORIDE)
                if depth is None:
                    depth = depths[written] = self._depth(number, cells)
                if (core := cores.get(key := (name, header.index, age))) is None:
                    lone = len(layout.values) == 1 and header.role in ("chloride", "")
                    own = name or (self.sheet.name if lone else header.name)
                    core = cores[key] = Core(own, self.sheet.name, age, ages[header.index])
                core.points.append((depth, found.value, found.below))
                if layout.initial and not is_blank(cell := cells[layout.initial.index]):
                    self._set_initial(
                        core, number, self.read(number, layout.initial, cell, CHLORIDE)
                    )
        for key, core in cores.items():
            core.first_unmeasured = unmeasured.get(key, math.inf)
            if not key[0]:
                self._refuse_stacked(core)
        return list(cores.values())

    def _set_initial(self, core: Core, number: int, found: Reading) -> None:
        value = found.value / 2 if found.below else found.value
        if core.initial not in (None, value):
            raise InputError(
                f"{self.sheet.place}: row {number}: {core.name} has two initial contents. Keep one"
            )
        core.initial = value

    def _refuse_stacked(self, core: Core) -> None:
        runs = [depth for depth, _ in groupby(point[0] for point in core.points)]
        if len(runs) - len(set(runs)) > 1:
            raise InputError(
                f"{self.sheet.place}: the depths start anew, as if cores stood one below another. "
                "Add a column named Core, or name yours with --core-column"
            )


def _name_apart(cores: list[Core]) -> None:
    suffixes: list[Callable[[Core], str]] = [lambda c: c.sheet, lambda c: f"{c.age or 0:.4g} yr"]
    for by_age, suffix in enumerate(suffixes):
        seen: dict[str, set[str]] = {}
        for core in cores:
            seen.setdefault(core.name, set()).add(suffix(core))
        for core in cores:
            if len(seen[core.name]) > 1:
                core.spot, core.name = (
                    core.name if by_age else None,
                    f"{core.name} ({suffix(core)})",
                )
    counts: dict[str, int] = {}
    for core in cores:
        counts[core.name] = count = counts.get(core.name, 0) + 1
        core.name += f" ({count})" * (count > 1)


def read_field_data(path: Path, hints: Hints) -> FieldData:
    data, passed_over = FieldData(unit=hints.chloride_unit), []
    for sheet in read_sheets(path, encoding=hints.encoding, only=hints.sheet):
        if not (layouts := find_layouts(sheet.place, list(sheet.rows), hints.columns)):
            passed_over.append(sheet.name)
        for layout in layouts:
            if layout.depth:
                data.cores += _Reader(sheet, layout, hints, data).cores()
            else:
                data.covers += _Reader(sheet, layout, hints, data).covers()
            if layout.ignored:
                names = ", ".join(shown(header.text) for header in layout.ignored)
                data.notes.append(f"These columns are not used: {names}.")
    if not data.cores and not data.covers:
        raise InputError(
            f"{path}: no profile or cover survey was found. A table needs a header such as Depth "
            "[mm] and Chloride [%], or Cover [mm], with numbers below. "
            + (
                "Check the columns that are named"
                if hints.columns
                else "Name other headers with --depth-column and --chloride-column"
            )
        )
    if passed_over:
        data.notes.append(f"These sheets hold no profile or survey: {', '.join(passed_over)}.")
    if garbled := next(filter(looks_garbled, (core.name for core in data.cores)), None):
        data.notes.append(
            f"{shown(garbled)} looks garbled. If it is, give --encoding, such as cp1251."
        )
    data.notes = list(dict.fromkeys(data.notes))
    _name_apart(data.cores)
    first_with: dict[tuple[Point, ...], str] = {}
    for core in data.cores:
        if (twin := first_with.setdefault(tuple(core.points), core.name)) != core.name:
            data.notes.append(f"{core.name} has the very readings of {twin}. Is it listed twice?")
            break
    return data
