"""A file of the US National Bridge Inventory, by FHWA's Recording and Coding Guide (1995)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

from coverlife.case.overrides import merged
from coverlife.case.scenario import Scenario, build_scenario
from coverlife.doubt import Doubt
from coverlife.errors import InputError
from coverlife.field.tables.cells import plain_text
from coverlife.field.tables.reader import Cell, Cells, Row, Sheet
from coverlife.life.structure.choices import STEEL

_ID, _BUILT, _REBUILT = "STRUCTURE_NUMBER_008", "YEAR_BUILT_027", "YEAR_RECONSTRUCTED_106"
_DECK, _PROTECTION, _RATING = "DECK_STRUCTURE_TYPE_107", "DECK_PROTECTION_108C", "DECK_COND_058"
AREA = "area [m2]"
ADDED = ("id", "year_built", AREA, "bar_protection", STEEL, "latitude", "longitude")
NO_DECK = "no concrete deck"
_OTHER_DECKS = {
    **dict.fromkeys("34", "a steel grating"),
    **dict.fromkeys("56", "steel"),
    "7": "aluminium",
    "8": "timber",
    "9": 'only "other", which may yet be concrete',
    "N": "none",
}
_PROTECTIONS = {
    "0": "none",
    "1": "epoxy-coated bars",
    "2": "galvanised bars",
    "3": "other coated bars",
    "4": "cathodic protection",
    "6": "polymer impregnated",
    "7": "internally sealed",
    "8": "unknown",
    "9": "other",
}
_EAST_OF_GREENWICH = ("66", "69")  # Guam and the Northern Marianas


def _text(cell: Cell) -> str:
    text = plain_text(cell).strip()
    return text[1:-1].strip() if len(text) > 1 and text[0] == text[-1] == "'" else text


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return 0.0


def _degrees(text: str, least: int, most: int) -> float | None:
    """From DDDMMSSss. Some are 0, have a digit too few, or hold a point."""
    if not text.isascii() or not text.isdigit():
        return None
    degrees, minutes, hundredths = int(text) // 10**6, int(text) // 10**4 % 100, int(text) % 10**4
    is_sound = least <= degrees <= most and minutes < 60 and hundredths < 6000
    return degrees + minutes / 60 + hundredths / 360_000 if is_sound else None


@dataclass(frozen=True)
class Inventory:
    """Its rows get further columns, which say in plain terms what the codes hold."""

    headers: tuple[str, ...]

    def _item(self, cells: Cells, name: str) -> str:
        at = self.headers.index(name) if name in self.headers else len(cells)
        return _text(cells[at]) if at < len(cells) else ""

    def _added(self, cells: Cells) -> Cells:
        def item(name: str) -> str:
            return self._item(cells, name)

        built = max(item(_BUILT), item(_REBUILT), key=_number)
        area = _number(item("DECK_AREA")) or (
            _number(item("STRUCTURE_LEN_MT_049")) * _number(item("DECK_WIDTH_MT_052"))
        )
        north, west = _degrees(item("LAT_016"), 13, 72), _degrees(item("LONG_017"), 64, 180)
        sign = 1 if item("STATE_CODE_001") in _EAST_OF_GREENWICH else -1
        return (
            item(_ID),
            built,
            f"{area:.2f}" * (area > 0),
            _PROTECTIONS.get(item(_PROTECTION), ""),
            "epoxy" if item(_PROTECTION) == "1" else "black",
            *((f"{north:.6f}", f"{sign * west:.6f}") if north and west else ("", "")),
        )

    def rows(self, rows: Iterator[Row]) -> Iterator[Row]:
        width = len(self.headers)
        for number, cells in rows:
            own = tuple(_text(c) if isinstance(c, str) and c[:1] == "'" else c for c in cells)
            yield number, (*(own + ("",) * width)[:width], *self._added(own), *own[width:])

    def refusal(self, cells: Cells) -> str:
        if self._item(cells, "RECORD_TYPE_005A") not in ("", "1"):
            return f"{NO_DECK}: this is the record of a route under a bridge"
        if _DECK not in self.headers or (deck := self._item(cells, _DECK)) in ("1", "2"):
            return ""
        return f"{NO_DECK}: the inventory gives {_OTHER_DECKS.get(deck, 'no type')}"

    def caution(self, cells: Cells) -> str:
        is_unrated = self._item(cells, _RATING) == "N"
        return "Its deck has no rating, so it may be a buried culvert." * is_unrated


def as_inventory(sheet: Sheet) -> tuple[Sheet, Inventory | None]:
    """Any other sheet comes back as it was."""
    first = next(sheet.rows, None)
    headers = tuple(map(_text, first[1])) if first else ()
    if not first or not {_ID, _BUILT} <= {*headers} or "id" in headers:
        return replace(sheet, rows=chain([first] if first else [], sheet.rows)), None
    found = Inventory(headers)
    head = [(first[0], (*headers, *ADDED))]
    return replace(sheet, rows=chain(head, found.rows(sheet.rows))), found


def credits_epoxy(template: Scenario) -> bool:
    """Whether the template's presets tell epoxy-coated bars from black ones."""
    try:
        own = [
            build_scenario(merged(template.data, {"steel": {"type": t}}), "")
            for t in ("black", "epoxy")
        ]
    except InputError:
        return False
    return own[0].chain.inputs != own[1].chain.inputs


def screening(*, with_epoxy: bool) -> Doubt:
    bars = (
        "Epoxy-coated bars are counted, but no other protection."
        if with_epoxy
        else "The template gives no credit for any protection of the bars."
    )
    return Doubt(
        "This is a screening. The National Bridge Inventory holds no cover, mix or salt, so those "
        "are the template's for every bridge. A deck is taken as new in the year in which its "
        f"bridge was rebuilt. {bars} Ratings of condition are not used, and decks of the type "
        '"other" are left out, though some are concrete.',
        "the screening",
    )
