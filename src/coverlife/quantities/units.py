"""Units as engineers spell them.

Pint does the conversions, on a short list of units: its full list would accept slips such as
"Mm" or "pc", and takes longer to load than a whole assessment.
"""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from coverlife.quantities.problem import ValueProblem

# name: (definition, other spellings)
_UNITS = {
    "m": ("[length]", "meter meters metre metres"),
    "kg": ("[mass]", ""),
    "s": ("[time]", "sec second seconds"),
    "A": ("[current]", ""),
    "cm": ("0.01 * m", "centimeter centimeters centimetre centimetres"),
    "mm": ("0.001 * m", "millimeter millimeters millimetre millimetres"),
    "um": ("1e-6 * m", "micron microns micrometer micrometers micrometre micrometres"),
    "inch": ("25.4 * mm", "in inches"),
    "mil": ("0.001 * inch", "mils"),
    "ft": ("12 * inch", "foot feet"),
    "yd": ("3 * ft", "yard yards"),
    "sf": ("ft ** 2", ""),
    "sy": ("yd ** 2", ""),
    "cy": ("yd ** 3", ""),
    "h": ("3600 * s", "hr hour hours"),
    "d": ("24 * h", "day days"),
    "week": ("7 * d", "weeks wk"),
    "yr": ("365.25 * d", "a y yrs year years"),
    "month": ("yr / 12", "months mo"),
    "mpy": ("mil / yr", ""),
    "g": ("0.001 * kg", ""),
    "mg": ("1e-6 * kg", ""),
    "lb": ("0.45359237 * kg", "lbs"),
    "pcy": ("lb / yd ** 3", ""),
    "pcf": ("lb / ft ** 3", ""),
    "N": ("kg * m / s ** 2", ""),
    "kN": ("1e3 * N", ""),
    "MN": ("1e6 * N", ""),
    "lbf": ("9.80665 * lb * m / s ** 2", ""),
    "kip": ("1e3 * lbf", "kips"),
    "Pa": ("N / m ** 2", ""),
    "kPa": ("1e3 * Pa", ""),
    "MPa": ("1e6 * Pa", ""),
    "GPa": ("1e9 * Pa", ""),
    "psi": ("lbf / inch ** 2", ""),
    "ksi": ("1e3 * psi", ""),
    "psf": ("lbf / ft ** 2", ""),
    "kNm": ("kN * m", ""),
    "Nmm": ("N * mm", ""),
    "ohm": ("kg * m ** 2 / s ** 3 / A ** 2", "ohms"),
    "kohm": ("1e3 * ohm", ""),
    "mA": ("1e-3 * A", ""),
    "uA": ("1e-6 * A", ""),
}
_SPELLINGS = {
    word: name for name, (_, others) in _UNITS.items() for word in [name, *others.split()]
}
_ANY_CASE = {word.lower(): name for word, name in _SPELLINGS.items()}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_FACTOR = re.compile(r"\s*(/|per\b|[*.·⋅-])?\s*([A-Za-z]+)(?:(?:\^|\*\*)?(-?[1-4]))?")
_NUMBER = re.compile(
    r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:(?:[eE]|\s*[x×*·]\s*10\^)([+-]?[0-9]{1,3}))?\s*(.*)",
    re.DOTALL,
)
_INCHES = re.compile(r"(?:([0-9]{1,3})[ -])?([0-9]{1,2})/(2|4|8|16)\s*(in|inch|inches)\.?")


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(None)
    for name, (definition, _) in _UNITS.items():
        registry.define(f"{name} = {definition}")
    return registry


def _plain(text: str) -> str:
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda run: "^" + run[0].translate(_SUPERSCRIPTS), text)
    text = unicodedata.normalize("NFKC", text.replace("º", "°"))
    text = text.replace("\N{GREEK CAPITAL LETTER OMEGA}", "ohm")
    return text.replace("\N{GREEK SMALL LETTER MU}", "u").replace("\N{MINUS SIGN}", "-").strip()


def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit of a text such as "55 mm"; the unit may be empty."""
    plain = re.sub(r'(?<=\d) ?("|\N{PRIME}{2})$', " in", _plain(text[:200]))
    if fraction := _INCHES.fullmatch(plain):
        return int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3]), fraction[4]
    match = _NUMBER.fullmatch(plain)
    if not match or len(text) > 200:
        raise ValueProblem("does not start with a number")
    digits, exponent, unit = match.groups()
    if re.match(r",[0-9]", unit):
        raise ValueProblem("has a comma. Write decimals with a point, and no thousands separator")
    return float(f"{digits}e{exponent or 0}"), unit


def _pint_unit(text: str) -> Any:
    registry, position = _registry(), 0
    product = registry.Quantity(1.0)
    text = text.removeprefix("1")
    while position < len(text):
        match = _FACTOR.match(text, position)
        name = match and (_SPELLINGS.get(match[2]) or _ANY_CASE.get(match[2].lower()))
        if not match or not name:
            return None
        power = int(match[3] or 1) * (-1 if match[1] in ("/", "per") else 1)
        product, position = product * registry.Quantity(1.0, name) ** power, match.end()
    return product


@lru_cache(maxsize=512)
def conversion(written: str, wanted: str) -> float | None:
    """How many of `wanted` make one of `written`; None if it is no unit of that kind."""
    if written == wanted:
        return 1.0
    source, target = _pint_unit(_plain(written)), _pint_unit(_plain(wanted))
    if source is None or source.dimensionality != target.dimensionality:
        return None
    # Rounding hides the last-digit noise of going through base units.
    return float(f"{source.to(target.units).magnitude:.15g}")
