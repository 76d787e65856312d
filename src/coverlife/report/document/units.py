"""The units in which results are shown. They are computed, and first worded, in SI."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from coverlife.errors import InputError
from coverlife.quantities import kinds
from coverlife.quantities.kinds import Kind, Unit
from coverlife.quantities.systems import INCH, System, system_named, system_of
from coverlife.quantities.units import conversion
from coverlife.report.document.blocks import Row
from coverlife.report.document.numbers import figure, pretty_unit, rounded_up

_chosen: ContextVar[System | None] = ContextVar("units", default=None)
_IN_US = {
    "mm": "in",
    "cm": "in",
    "m": "ft",
    "um": "mil",
    "mm2": "in2",
    "m2": "ft2",
    "1/mm": "1/in",
    "mm/yr": "in/yr",
    "um/yr": "mil/yr",
    "mm2/yr": "in2/yr",
    "cm2/yr": "in2/yr",
    "m2/s": "in2/s",
    "kg/m3": "lb/yd3",
    "mg/mm": "lb/ft",
    "MPa": "psi",
    "GPa": "ksi",
    "N/mm2": "psi",
    "N/mm3": "lbf/ft3",
    "mm/MPa": "mil/ksi",
    "um/MPa": "mil/ksi",
    "kN": "kip",
    "kNm": "kip ft",
    "N mm": "lbf in",
    "kN/m2": "psf",
    "kN/m3": "lbf/ft3",
}
_BY_KIND: dict[Kind, str] = {
    kinds.TEMPERATURE: "°F",
    kinds.DOSE: "gal/yd3",
    kinds.CARBONATION_RATE: "in/yr^0.5",
    kinds.INVERSE_RESISTANCE: "(in2/yr)/(lb/yd3)",
}
_ENDINGS = {"_mm": "mm", "_mm2_yr": "mm2/yr", "_m2_s": "m2/s", "_m2": "m2", "_c": "°C"}
_NUMBER = r"(?<![\w.])-?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e[+-]?\d+)?"
# A span, a pair or a list shares one unit. Two numbers with a comma between them are no list.
_AMOUNTS = rf"(?:(?:{_NUMBER}, ){{2,}}|{_NUMBER}(?: to | and | or | ± |–))?{_NUMBER}"
_OF_A_DIFFERENCE = re.compile(r"(std|deviation( of)?|by|± )\s*$")


def read_system(written: str | None) -> System | None:
    if written is None:
        return None
    if str(written).lower() not in ("si", "us"):
        raise InputError(f"the units are si or us, not {written!r}")
    return system_named(written)


@contextmanager
def showing(system: System | None) -> Iterator[None]:
    """An earlier choice holds, so that a flag overrides the case's setting."""
    token = _chosen.set(_chosen.get() or system)
    try:
        yield
    finally:
        _chosen.reset(token)


def shown_system() -> System:
    return _chosen.get() or "SI"


@cache
def _us_twins() -> dict[str, Unit]:
    units = [Unit(us, si, conversion(us, si) or 0.0) for si, us in _IN_US.items()]
    units += filter(None, (kind.unit(us) for kind, us in _BY_KIND.items()))
    return {
        spelt: Unit(pretty_unit(own.written), own.inside, own.factor, own.offset)
        for own in units
        for spelt in (own.inside, pretty_unit(own.inside))
    }


def shown_unit(si: str) -> Unit:
    """What stands for that unit; its `written` is ready to print."""
    if shown_system() == "US":
        if si.endswith("per m²"):
            return Unit(si.replace("m²", "ft²"), si, 1 / _us_twins()["m2"].factor)
        if si in _us_twins():
            return _us_twins()[si]
    return Unit(pretty_unit(si), si)


def converted(value: float, si: str) -> float:
    return shown_unit(si).as_written(value)


def plain_unit(si: str) -> str:
    """For a data file, which spells units as a case does."""
    unit = shown_unit(si)
    return si if unit.factor == 1 else unit.written.replace("²", "2").replace("³", "3")


def unit_in_label(label: str) -> tuple[str, Unit | None]:
    """ "Depth [mm]" as it is shown, with its unit if that has changed."""
    found = re.search(r"\[([^]]+)\]", label)
    if not found or (unit := shown_unit(found[1])).factor == 1:
        return label, None
    return label.replace(found[0], f"[{unit.written}]"), unit


def cover_number(millimetres: float, *, exact: bool = False) -> str:
    """Never less than it is."""
    if shown_system() == "US":
        return rounded_up(converted(millimetres, "mm"), 2)
    return rounded_up(millimetres, 2 * exact)


def cover_text(millimetres: float, written: Unit | None = None, *, exact: bool = False) -> str:
    """In inches too, if the case has `written` its cover so."""
    text = f"{cover_number(millimetres, exact=exact)} {shown_unit('mm').written}"
    both = written and system_of(written.written) == "US" and shown_system() == "SI"
    return text + f" ({rounded_up(millimetres / INCH, 2)} in)" * bool(both)


def numbers_in(text: str, unit: Unit, *, difference: bool = False) -> str:
    """Each number of a text in that unit, with about the digits that it had."""

    def number(found: re.Match[str]) -> str:
        value = float(found[0].replace(",", ""))
        if unit.offset:
            degrees = value / unit.factor if difference else unit.as_written(value)
            return figure(round(degrees, 1) + 0.0)
        digits = len(re.sub(r"e.*|\D", "", found[0]).strip("0"))
        return figure(unit.as_written(value), min(max(digits, 3), 5))

    return re.sub(_NUMBER, number, text)


@cache
def _amounts_with_units() -> re.Pattern[str]:
    units = "|".join(map(re.escape, sorted([*_us_twins(), "per m²"], key=len, reverse=True)))
    return re.compile(rf'"[^"]*"|({_AMOUNTS}) ({units})(?![\w/²³])')


def prose_in_shown_units(text: str) -> str:
    """What is in quotes stays, since it is what a user wrote or is to write."""

    def amounts(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        unit, difference = shown_unit(found[2]), _OF_A_DIFFERENCE.search(text[: found.start()])
        return f"{numbers_in(found[1], unit, difference=bool(difference))} {unit.written}"

    return _amounts_with_units().sub(amounts, text) if shown_system() == "US" else text


def _column(name: str) -> tuple[str, Unit | None]:
    for ending, si in _ENDINGS.items():
        if name.endswith(ending):
            us = plain_unit(si).replace("/", "_").replace("°F", "f")
            return f"{name.removesuffix(ending)}_{us}", shown_unit(si)
    label, found = unit_in_label(name)
    return label.replace("²", "2").replace("³", "3") if found else name, found


def rows_in_shown_units(rows: Sequence[Row]) -> Sequence[Row]:
    """A column whose name ends in a unit gets another name."""
    if shown_system() == "SI" or not rows:
        return rows
    names, units = zip(*(_column(str(name)) for name in rows[0]), strict=True)
    body = (
        [
            unit.as_written(value) if unit and isinstance(value, int | float) else value
            for value, unit in zip(row, units, strict=False)
        ]
        for row in rows[1:]
    )
    return [names, *body]
