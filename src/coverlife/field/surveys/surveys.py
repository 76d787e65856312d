"""Files of potentials, of covers and of the cores' positions."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from coverlife.arrays import Array, Mask, floats
from coverlife.doubt import Doubt
from coverlife.errors import InputError
from coverlife.field.layout.headers import header_of, unit_of
from coverlife.field.surveys.grids import grid_cells
from coverlife.field.surveys.half_cell import IN_MV, electrode_named_in
from coverlife.field.surveys.lists import listed_cells
from coverlife.field.surveys.placed_cells import Placed, PlacedCells, Spacing, SurveySheet
from coverlife.field.tables.cells import Reading, looks_numeric, plain_text
from coverlife.field.tables.reader import read_sheets
from coverlife.field.words import says
from coverlife.quantities.kinds import LENGTH, Unit
from coverlife.quantities.problem import ValueProblem

POTENTIALS = "the potentials"  # what a doubt about them names
_MOST_READINGS, _MOST_NAMED = 50_000, 5
_POTENTIAL, _COVER = re.compile(r"poten|half|\bm?v\b"), re.compile("cover")
_NEITHER = re.compile(r"resistiv|ohm|change|differen|gradient|chloride content")
_NAME = re.compile("core|name")


@dataclass(frozen=True)
class Survey:
    """`places` has the rows x and y: in mm if it `is_to_scale`. `values` are in mV, or in mm."""

    name: str
    places: Array
    values: Array
    is_to_scale: bool
    account: str
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class SurveyFile:
    path: Path
    sheet: str | None

    @classmethod
    def named(cls, written: str | os.PathLike[str]) -> "SurveyFile":
        """By its path, or as PATH#SHEET."""
        path, mark, sheet = (text := os.fspath(written)).rpartition("#")
        return (
            cls(Path(path), sheet)
            if mark and not os.access(text, os.F_OK)
            else cls(Path(text), None)
        )

    @property
    def name(self) -> str:
        """Without its folder."""
        return self.path.name + f"#{self.sheet}" * bool(self.sheet)

    def sheets(self, decimal: str | None) -> list[SurveySheet]:
        found = [SurveySheet(own, decimal) for own in read_sheets(self.path, only=self.sheet)]
        if not any(own.rows for own in found):
            raise InputError(f"{self.path}: is empty")
        return [own for own in found if own.rows]

    def one_sheet(self, decimal: str | None) -> SurveySheet:
        first, *others = self.sheets(decimal)
        if others:
            names = _some([own.name for own in (first, *others)])
            raise InputError(f"{self.path}: has the sheets {names}. Name one: {self.path}#SHEET")
        return first


def read_spacing(written: str | None) -> Spacing | None:
    if written is None:
        return None
    try:
        lengths = [LENGTH.convert(part) for part in re.split(r",\s+|\s+x\s+", written)]
    except ValueProblem as problem:
        raise InputError(f"--spacing: {problem}") from None
    if len(lengths) > 2 or not all(10 <= length <= 50_000 for length in lengths):
        raise InputError(
            f'--spacing {written}: give one length from 10 mm to 50 m, or two: "1 m, 0.5 m" '
            "between the columns and between the rows"
        )
    return lengths[0], lengths[-1]


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more:,} more" * (more > 0)


class _Readings:
    def __init__(
        self, sheet: SurveySheet, wanted: re.Pattern[str], spacing: Spacing | None
    ) -> None:
        self.sheet = sheet
        self.found: PlacedCells = listed_cells(sheet, wanted) or grid_cells(sheet, wanted, spacing)
        self.cells = [own for own in self.found.cells if looks_numeric(own.cell)]
        words = [own for own in self.found.cells if not looks_numeric(own.cell)]
        self.found.left_out += [f"{own.address} ({plain_text(own.cell)[:20]})" for own in words]
        if not self.cells:
            raise InputError(f"{sheet.place}: no reading is a plain number, such as -250 or 45")
        if len(self.cells) > _MOST_READINGS:
            raise InputError(f"{sheet.place}: a map takes at most {_MOST_READINGS:,} readings")
        seen: dict[tuple[float, float], Placed] = {}
        for own in self.cells:
            if (first := seen.setdefault((own.x, own.y), own)) is not own:
                raise self.refusal(
                    own,
                    f"has the same position as {first.address}. Keep one, or give each span "
                    "a sheet",
                )

    def doubt_the_title(self, wanted: re.Pattern[str], other: re.Pattern[str]) -> None:
        titles = [text.lower() for text in (*self.found.titles, self.sheet.name)]
        is_own = any(wanted.search(text) and not other.search(text) for text in titles)
        for text in titles:
            if _NEITHER.search(text) or (other.search(text) and not is_own):
                self.found.warnings.append(
                    f"By its title {text[:40]!r}, {self.sheet.label} may hold another quantity. If "
                    "so, name the right sheet as FILE#SHEET."
                )
                return

    def refusal(self, at: Placed, cause: str) -> InputError:
        return InputError(f"{self.sheet.place}, cell {at.address}: {cause}")

    def __iter__(self) -> Iterator[tuple[Placed, Reading]]:
        return ((own, self.sheet.number(own.cell, own.address)) for own in self.cells)

    def _lines_that_sum_up(self) -> Iterator[str]:
        """A last row or column without a label may be the mean, least or most of the others."""
        places = floats([(own.x, own.y) for own in self.cells])
        numbers = floats([found.value for _, found in self])
        digits = next(n for n in range(7) if n == 6 or np.allclose(numbers, numbers.round(n)))
        for axis, name in enumerate(("column", "row")):
            is_last = places[:, axis] == places[-1, axis]
            along, last = places[:, 1 - axis], np.flatnonzero(is_last)
            others = [numbers[~is_last & (along == along[at])] for at in last]
            if len(last) < 3 or min(map(len, others)) < 2 or not any(map(np.ptp, others)):
                continue
            for figure in (np.mean, np.min, np.max):
                off = floats([figure(own) for own in others]) - numbers[last]
                if np.abs(off).max() <= 0.51 * 10.0**-digits:
                    yield (
                        f"In {self.sheet.label}, the {name} of {self.cells[last[0]].address} seems "
                        "to sum up the others, but is counted as readings. If so, delete it."
                    )
                    break

    def survey(self, values: Array, subject: str, what: str, is_odd: Mask, unit: str) -> Survey:
        found, place = self.found, self.sheet.label
        left_out = [f"Left out of {place}: {_some(found.left_out)}."] * bool(found.left_out)
        doubts = [*found.warnings, *self._lines_that_sum_up()]
        odd = np.flatnonzero(is_odd)
        if named := [f"{self.cells[at].address} ({values[at]:g} {unit})" for at in odd]:
            doubts.append(f"Check these unusual {what} in {place}: {_some(named)}.")
        return Survey(
            self.sheet.name,
            floats([(own.x, own.y) for own in self.cells]).T,
            values,
            found.is_to_scale,
            f"{len(values):,} {what} from {place}: {found.account}.",
            (*left_out, *(Doubt(text, subject) for text in doubts)),
        )


def potentials_in(sheet: SurveySheet, spacing: Spacing | None, electrode: str) -> Survey:
    readings = _Readings(sheet, _POTENTIAL, spacing)
    readings.doubt_the_title(_POTENTIAL, _COVER)
    if (named := electrode_named_in(readings.found.titles)) and not electrode.startswith(named):
        readings.found.warnings.append(
            f"The title of {sheet.label} names {named}, but --electrode {electrode} is used."
        )
    numbers = list(readings)
    # No survey lies wholly within 3 mV of its electrode, or a few volts from it.
    bare = [abs(found.value) for _, found in numbers if not found.unit]
    usual = "v" if bare and np.median(bare) < 3 else "mv"
    for own, found in numbers:
        if (found.unit.lower() or usual) not in IN_MV:
            raise readings.refusal(own, f"{found.unit!r} is not mV or V")
    values = floats([round(n.value * IN_MV[n.unit.lower() or usual], 6) for _, n in numbers])
    if values.min() >= 0 or np.median(values) > 150:
        raise InputError(
            f"{sheet.place}: the potentials are positive. If they were noted without their sign, "
            "or with the leads swapped, multiply them by -1. If this is another survey, name the "
            "right sheet as FILE#SHEET"
        )
    is_odd = (values < -1000) | (values > 200) | (abs(values) < 1)  # a 0 often fills a gap
    return readings.survey(values, POTENTIALS, "potentials" + " [V]" * (usual == "v"), is_odd, "mV")


def covers_in(sheet: SurveySheet, spacing: Spacing | None, given: Unit | None) -> Survey:
    readings = _Readings(sheet, _COVER, spacing)
    readings.doubt_the_title(_COVER, _POTENTIAL)
    own_titles = [text for text in readings.found.titles if says(text, "cover")]
    stated = {unit.written: unit for text in own_titles if (unit := header_of(text).unit(LENGTH))}
    usual = given or (stated.popitem()[1] if len(stated) == 1 else None)
    if given and stated and all(unit.factor != given.factor for unit in stated.values()):
        readings.found.warnings.append(f"--depth-unit is used, though a title gives {min(stated)}.")
    values = []
    for own, found in readings:
        if not (unit := unit_of(LENGTH, found.unit) if found.unit else usual):
            raise readings.refusal(own, "the covers need their unit. Give --depth-unit, such as mm")
        if not 0 <= unit.to_inside(found.value) <= 1000:
            raise readings.refusal(own, "a cover must be from 0 to 1000 mm. Check it and its unit")
        values.append(unit.to_inside(found.value))
    what = f"covers [{usual.written}]" if usual else "covers"
    covers = floats(values)
    return readings.survey(covers, "the covers", what, (covers < 10) | (covers > 200), "mm")


def positions_in(sheet: SurveySheet) -> dict[str, tuple[float, float]]:
    """Of the cores by name, in mm."""
    if not ((found := listed_cells(sheet, _NAME)) and found.cells):
        raise InputError(f"{sheet.place}: needs the columns Core, x [m] and y [m], with rows below")
    positions: dict[str, tuple[float, float]] = {}
    for own in found.cells:
        if (name := plain_text(own.cell).strip()) in positions and positions[name] != (
            own.x,
            own.y,
        ):
            raise InputError(f"{sheet.place}, cell {own.address}: {name} has two positions")
        positions[name] = own.x, own.y
    return positions
