"""Prices and areas. A plain number is for a square metre; one with a unit may be for any."""

import re
from dataclasses import dataclass

from coverlife.quantities.kinds import Kind, Unit
from coverlife.quantities.units import conversion

_CURRENCY = r"[A-Z]{3}|(?:US|C|A|NZ)?\$|[€£¥₹]|kr\.?"
_BEFORE_THE_NUMBER = re.compile(rf"\s*({_CURRENCY})\s*([0-9.][0-9.,]*)\s*(.*)", re.DOTALL)
_PRICE_UNIT = re.compile(rf"({_CURRENCY})?\s*(?:/|\bper\b)\s*(.+)", re.IGNORECASE)
_TRADE_WORDS = {
    r"s\.?f\.?|sq\.? ?ft\.?": "ft2",
    r"s\.?y\.?|sq\.? ?yd\.?": "yd2",
    r"c\.?y\.?|cu\.? ?yd\.?": "yd3",
    "sqm": "m2",
}
# A bare "ton" is left out: it has three sizes.
_LOTS = {
    **dict.fromkeys(("t", "tonne"), (1000.0, "kg")),
    "short ton": (907.18474, "kg"),
    "l": (1e-3, "m3"),
    "gal": (3.785411784e-3, "m3"),
}
_CODES = {
    "$": {"USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"},
    "US$": {"USD"},
    "C$": {"CAD"},
    "A$": {"AUD"},
    "NZ$": {"NZD"},
    "€": {"EUR"},
    "£": {"GBP"},
    "¥": {"JPY", "CNY"},
    "₹": {"INR"},
    "KR": {"NOK", "SEK", "DKK", "ISK"},
}


def _size(written: str, wanted: str) -> float | None:
    """How many of `wanted` make one of `written`."""
    for words, unit in _TRADE_WORDS.items():
        written = re.sub(rf"(?<![a-z])({words})(?![a-z])", unit, written, flags=re.IGNORECASE)
    sizes = [_LOTS.get(text.lower(), (1, text)) for text in (written, wanted)]
    factor = conversion(sizes[0][1], sizes[1][1])
    return factor and factor * sizes[0][0] / sizes[1][0]


@dataclass(frozen=True)
class Price(Kind):
    """`per` is the amount for which it is kept. With no unit inside, a plain number is for that."""

    per: str

    def unit(self, written: str) -> Unit | None:
        if not written:
            return None if self.inside else Unit("", "")
        parts = _PRICE_UNIT.fullmatch(written)
        size = parts and _size(re.sub(r"/|\bper\b", " ", parts[2]), self.per)
        return Unit(written, self.inside, 1 / size) if size else None

    def read(self, value: object) -> tuple[float, Unit]:
        if isinstance(value, str) and (parts := _BEFORE_THE_NUMBER.fullmatch(value[:200])):
            value = f"{parts[2]} {parts[1]}{' ' * parts[3][:1].isalpha()}{parts[3]}"
        return super().read(value)


class _Area(Kind):
    def unit(self, written: str) -> Unit | None:
        size = _size(written, "m2") if written else 1.0
        return Unit(written, self.inside, size) if size else None


def currency_of(unit: Unit) -> str:
    parts = _PRICE_UNIT.fullmatch(unit.written)
    named = (parts and parts[1]) or ""
    return named.upper() if len(named) == 3 and named.isalpha() else named


def may_be_one(first: str, second: str) -> bool:
    """Whether two names can mean one currency."""
    one, other = (name.upper().rstrip(".") for name in (first, second))
    return bool(_CODES.get(one, {one}) & _CODES.get(other, {other}))


AREA = _Area("an area", "", "m2 or ft2; a plain number is in m2")
PER_AREA = Price("a price for an area", "", "USD/m2 or USD/ft2; a plain number is per m2", "m2")
PER_COVER = Price(
    "a price for cover", "", "USD/m3 or USD/yd3; a plain number is per m2 and mm", "m2 mm"
)
PER_VOLUME = Price("a price for a volume", "/m3", "USD/m3 or USD/yd3", "m3")
PER_MASS = Price(
    "a price for a mass",
    "/kg",
    "USD/kg, USD/lb, USD/tonne (1,000 kg) or USD/short ton (2,000 lb)",
    "kg",
)
PER_LITRE = Price("a price for a liquid", "/L", "USD/L or USD/gal", "L")
