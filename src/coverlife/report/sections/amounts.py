"""The values of a case in words, in the units on show."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from coverlife.analysis.basis import Basis, StatedInput
from coverlife.case.overrides import is_input
from coverlife.life.ingress.temperature import read_months
from coverlife.quantities.inputs import CUTS
from coverlife.quantities.kinds import Unit
from coverlife.quantities.money import AREA, PER_AREA, PER_COVER, Price
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.systems import unit_in
from coverlife.quantities.units import split_quantity
from coverlife.report.document.numbers import figure, pretty_unit
from coverlife.report.document.units import shown_system

_PLAIN = {AREA: "m2", PER_AREA: "/m2", PER_COVER: "/m2/mm"}
_TOLD_ELSEWHERE = ("project", "limits", "analysis", "observations", "correlation", "updating")
_MOST_LISTED = 12


def unit_for(stated: StatedInput, currency: str | None = "") -> Unit:
    """As it was written, unless US units are on show."""
    unit, kind = stated.given.unit, stated.kind
    if kind in _PLAIN and not unit.written:
        unit = Unit(_PLAIN[kind], unit.inside)
    if stated.unit != unit.inside:  # no chloride, which has no basis of its own
        unit = Unit(stated.unit, stated.unit)
    if kind and shown_system() == "US":
        unit = unit_in("US", kind, unit)
    if isinstance(kind, Price) and unit.written.startswith("/"):
        return Unit(f"{currency or ''}{unit.written}", unit.inside, unit.factor)
    return unit


def digits_of(stated: StatedInput, unit: Unit) -> int:
    """All that the user gave; but a preset is known to three at best."""
    if stated.origin in ("preset", "default") or "readings" in stated.given.parameters:
        return 3
    return 6 if unit.factor == stated.given.unit.factor else 4


def amount(value: float, unit: Unit, digits: int = 3, *, difference: bool = False) -> str:
    number = (
        value / unit.factor
        if difference
        else round(unit.as_written(value), 9 if unit.offset else 40)
    )
    text = figure(number, digits)
    text = f"{float(text):,.10g}" if 1e4 <= abs(number) < 1e10 else text
    return f"{text} {pretty_unit(unit.written)}".strip()


def mean_in_words(stated: StatedInput, currency: str | None = "", most_digits: int = 6) -> str:
    unit = unit_for(stated, currency)
    return amount(stated.given.mean, unit, min(digits_of(stated, unit), most_digits))


def scatter_in_words(stated: StatedInput, currency: str | None = "") -> str:
    found, unit = stated.given, unit_for(stated, currency)
    given, parts, digits = found.parameters, [found.family or "fixed"], digits_of(stated, unit)
    if "cov" in given:
        parts.append(f"CoV {figure(given['cov'], max(digits - 1, 2))}")
    if "std" in given:
        parts.append(f"std {amount(given['std'], unit, digits, difference=True)}")
    if "low" in given:
        low = figure(unit.as_written(given["low"]), digits)
        parts.append(f"{low} to {amount(given['high'], unit, digits)}")
    if "readings" in given:
        parts.append(f"from {given['readings']:g} readings")
    if found.values:
        parts.append(f"{len(found.values)} values, std {amount(found.std, unit, difference=True)}")
    parts += [f"cut {key[9:]} {amount(given[key], unit, digits)}" for key in CUTS if key in given]
    return ", ".join(parts)


def _written_in_words(key: str, written: Any) -> str:
    if key.endswith("monthly_temperature"):
        return ", ".join(figure(round(month, 2) + 0.0) for month in read_months(written)) + " °C"
    if isinstance(written, bool):
        return "yes" if written else "no"
    if isinstance(written, list):
        if len(written) > _MOST_LISTED or any(isinstance(own, dict) for own in written):
            return f"{len(written)} entries, in the case at the end"
        between = "; " if any(isinstance(own, list) for own in written) else ", "
        return between.join(_written_in_words(key, own) for own in written)
    with suppress(ValueProblem):
        number, unit = split_quantity(str(written))
        return f"{figure(number, 6)} {pretty_unit(unit)}".strip()
    return str(written)


def _options(table: dict[str, Any], path: str) -> Iterator[tuple[str, str]]:
    for name, written in table.items():
        key = f"{path}{name}"
        if key in _TOLD_ELSEWHERE or is_input(key):
            continue
        if isinstance(written, dict):
            yield from _options(written, f"{key}.")
        else:
            yield key, _written_in_words(key, written)


def options_in_words(basis: Basis) -> dict[str, str]:
    """By key, all that the case says of the structure and that is no input."""
    return dict(_options(basis.expanded, ""))
