"""The hours of an EPW weather file, as EnergyPlus defines it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from coverlife.arrays import Array, Indices, floats
from coverlife.errors import InputError
from coverlife.field.tables.cells import plain_text
from coverlife.field.tables.reader import Cell, Cells, Row, read_sheets

_DRY_BULB, _HUMIDITY, _RAIN = 6, 8, 33
# Beyond these a value is one of the codes for "missing": 99.9, 999 and their like.
_PLAUSIBLE = {_DRY_BULB: (-70, 70), _HUMIDITY: (0.5, 110), _RAIN: (0, 500)}
DAYS_IN = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


@dataclass(frozen=True)
class Hours:
    """One entry for each row, with NaN for what is missing. `day` numbers the days as they come."""

    place: str
    month: Indices
    day: Indices
    hour: Indices
    celsius: Array
    humidity: Array  # %
    rain: Array  # mm
    unreadable: tuple[int, ...]  # rows
    repeated: int


def _number(cell: Cell) -> float:
    try:
        return float(cell.replace(",", ".") if isinstance(cell, str) else cell)
    except ValueError:
        return math.nan


def _is_an_hour(month: float, day: float, hour: float) -> bool:
    return month in range(1, 13) and day in range(1, 32) and hour in range(25)


def _is_shifted(cells: Cells) -> bool:
    """The air pressure, in Pa, follows the humidity. No field beside it is anywhere as large."""
    before, pressure, after = (
        30_000 < _number(cells[at]) < 125_000 if at < len(cells) else False
        for at in range(_HUMIDITY, _HUMIDITY + 3)
    )
    return (before or after) and not pressure


def _without_fillers(values: Array) -> Array:
    """No temperature stays the same for three days, but a gap that was filled with 0 does."""
    runs = np.cumsum(np.diff(values, prepend=np.nan) != 0)
    return np.where(np.bincount(runs)[runs] > 72, np.nan, values)


def _after_the_header(path: Path, rows: Iterator[Row]) -> str:
    """The place that the header names."""
    first = next(rows, (0, ("",)))[1]
    for _, cells in islice(rows, 12) if plain_text(first[0]).upper() == "LOCATION" else ():
        if plain_text(cells[0]).upper() == "DATA PERIODS":
            return ", ".join(text for cell in first[1:4] if (text := plain_text(cell).strip("- ")))
    raise InputError(
        f"{path}: not an EPW file, whose header runs from a line LOCATION to a line DATA PERIODS. "
        "Give the file that ends in .epw"
    )


def read_epw(path: Path) -> Hours:
    if path.suffix.lower() == ".zip":
        raise InputError(f"{path}: is an archive. Unpack it, and give the file that ends in .epw")
    sheets = read_sheets(path)
    rows = sheet.rows if (sheet := next(sheets, None)) else iter(())
    place, unreadable, count = _after_the_header(path, rows), [], 0
    records: dict[tuple[object, ...], list[float]] = {}
    for number, cells in rows:
        own = [_number(cells[at]) if at < len(cells) else math.nan for at in (1, 2, 3, *_PLAUSIBLE)]
        if _is_an_hour(*own[:3]):
            if _is_shifted(cells):
                raise InputError(
                    f"{path}: row {number} has lost or gained a field, so its temperature and "
                    "humidity are not in their places. Download the file again"
                )
            records.setdefault(tuple(cells[:5]), own)
            count += 1
        else:
            unreadable.append(number)
    if not records:
        raise InputError(f"{path}: holds no hours after its header. Download it again")
    month, day, hour, *fields = floats(list(records.values())).T
    celsius, humidity, rain = (
        np.where((low <= values) & (values <= high), values, np.nan)
        for values, (low, high) in zip(fields, _PLAUSIBLE.values(), strict=True)
    )
    days = np.cumsum(np.diff(32 * month + day, prepend=0) != 0) - 1
    return Hours(
        place,
        month.astype(np.intp) - 1,
        days,
        hour.astype(np.intp),
        _without_fillers(celsius),
        np.minimum(humidity, 100),
        rain,
        tuple(unreadable),
        count - len(records),
    )
