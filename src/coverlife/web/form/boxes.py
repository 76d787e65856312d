"""Between the text in a box and the value in a case. Only the case refuses what is wrong."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

from coverlife.case.rewriting import KeyPath, inline
from coverlife.case.text import parse
from coverlife.quantities.kinds import Kind, Unit
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.systems import System, unit_in
from coverlife.quantities.units import split_quantity

Shape = Literal[
    "value",
    "text",
    "list",
    "rows",
    "family",
    "model",
    "source",
    "ask",
    "fit",
    "reading",
    "variant",
    "system",
]

# A comma without a space is more likely a decimal mark, which the case refuses.
_BETWEEN_CELLS = r"[;\t]|,\s|,$"


@dataclass(frozen=True)
class Box:
    """Where a control's text goes. It travels with each edit, which can so be sent again later.

    `unit` is given to a bare number. `part` is the key within an input, and `default` is what that
    input is when the case is silent.
    """

    shape: Shape
    path: KeyPath = ()
    unit: str = ""
    part: str = ""
    default: Any = None

    def is_at(self, other: "Box | None") -> bool:
        return other is not None and replace(other, unit=self.unit, default=self.default) == self


def bare_number(text: str) -> float | None:
    with suppress(ValueProblem):
        number, unit = split_quantity(text)
        return None if unit else number
    return None


def _single(text: str, unit: str) -> Any:
    number = bare_number(text)
    if unit.startswith("/") and re.fullmatch(
        r"([$€£¥]|[A-Z]{3} ?)[0-9.]+|[0-9.]+ ?([$€£¥]|[A-Z]{3})", text
    ):
        return text + unit  # a price that names only its currency
    if unit and re.fullmatch(r"([0-9]+[ -])?[0-9]+/[0-9]+", text):
        return f"{text} {unit}"
    if number is None:
        return {"true": True, "false": False}.get(text, text)
    if unit:
        return f"{text} {unit}"
    if re.fullmatch(r"[+-]?[0-9]+", text):
        return int(text) if abs(int(text)) < 2**63 else text
    return number if math.isfinite(number) else text


def _cells(line: str, unit: str) -> list[Any]:
    cells = (cell.strip() for cell in re.split(_BETWEEN_CELLS, line.strip()))
    return [_single(cell, unit) for cell in cells if cell]


def value_of(text: str, box: Box) -> Any:
    """None for an empty box."""
    if not (text := text.strip()):
        return None
    if box.shape == "text":
        return text
    if text[0] in "[{":
        with suppress(ValueError):
            return parse(f"value = {text}", "")["value"]
        return text
    rows = [cells for line in text.splitlines() if (cells := _cells(line, box.unit))]
    if box.shape == "rows":
        return rows
    return (
        [cell for row in rows for cell in row] if box.shape == "list" else _single(text, box.unit)
    )


def text_of(value: Any, shape: Shape = "value") -> str:
    def cells(row: Any) -> str:
        return ", ".join(map(text_of, row)) if isinstance(row, list) else text_of(row)

    if isinstance(value, list) and shape in ("list", "rows"):
        return "\n".join(map(cells, value)) if shape == "rows" else cells(value)
    return "" if value is None else value if isinstance(value, str) else inline(value)


def unit_of(value: Any, kind: Kind) -> Unit | None:
    with suppress(ValueProblem):
        return kind.read(value)[1]
    return None


def number_and_unit(
    value: Any, kind: Kind, system: System, *, difference: bool = False, digits: int = 15
) -> tuple[str, str] | None:
    """A quantity as a box shows it; None if it cannot be read."""
    if (written := unit_of(value, kind)) is None:
        return None
    number, wanted = kind.read(value)[0], unit_in(system, kind, written)
    if wanted is written:
        return f"{number:.{digits}g}", written.written
    if difference:
        return f"{number * written.factor / wanted.factor:.5g}", wanted.written
    return f"{round(wanted.as_written(written.to_inside(number)), 12):.5g}", wanted.written
