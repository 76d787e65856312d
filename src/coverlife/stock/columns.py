"""What each column of a portfolio's table means."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Literal

from coverlife.case.outline import general_path, known_tables
from coverlife.case.overrides import is_input
from coverlife.errors import InputError
from coverlife.field.tables.cells import looks_numeric, plain_text
from coverlife.field.tables.reader import Cells
from coverlife.field.words import folded
from coverlife.quantities.problem import suggestion

AGE = "member.age"
_BUILT = ("year built", "built", "construction year", "year of construction", "baujahr")
_PARAMETERS = (
    "dist",
    "mean",
    "cov",
    "std",
    "low",
    "high",
    "truncate_below",
    "truncate_above",
    "readings",
)


@dataclass(frozen=True)
class Column:
    """`key` is that of the case which it overrides, if its role is "key"."""

    index: int
    header: str
    role: Literal["id", "built", "key", "other"]
    key: str = ""
    unit: str = ""
    scale: float = 1.0  # as in [1e-12 m2/s]


@cache
def _known_keys() -> frozenset[str]:
    return frozenset(
        f"{path}.{name}" for path, table in known_tables() for name in table.model_fields
    )


def _is_key(key: str) -> bool:
    table, _, name = key.rpartition(".")
    return f"{general_path(table)}.{name}" in _known_keys() or (
        name in _PARAMETERS and is_input(table)
    )


def _column(index: int, header: str) -> Column:
    match = re.fullmatch(r"(.*?)\s*[\[(]([^\[(]*)[\])]", header)
    name, unit = (match[1], match[2].strip()) if match else (header, "")
    for key in (name, name.lower(), re.sub(r"[\s-]+", "_", name.lower())):
        if _is_key(key):
            if scaled := re.fullmatch(r"[x×]?\s*(?:1[eE]|10\^)([+-]?\d\d?)\s*(.*)", unit):
                return Column(index, header, "key", key, scaled[2], 10.0 ** int(scaled[1]))
            return Column(index, header, "key", key, "" if unit == "-" else unit)
    role: Literal["id", "built", "other"] = "built" if folded(name) in _BUILT else "other"
    return Column(index, header, "id" if folded(name) == "id" else role)


def columns_of(header: Cells, place: str) -> tuple[Column, ...] | None:
    """None if this row names neither an id nor a key, and so is not the header."""
    names = [cell if isinstance(cell, str) else plain_text(cell) for cell in header]
    columns = tuple(_column(index, name) for index, name in enumerate(names))
    meanings = [
        "the age" if c.role == "built" or c.key == AGE else c.key or "the id"
        for c in columns
        if c.role != "other"
    ]
    for meaning in meanings:
        if meanings.count(meaning) > 1:
            raise InputError(f"{place}: two columns give {meaning}. Keep one")
    return columns if meanings else None


def with_units(columns: tuple[Column, ...], row: Cells) -> tuple[Column, ...] | None:
    """If the row below the header holds units: no id, no numbers, and text where numbers belong."""
    pairs = [(column, cell) for column, cell in zip(columns, row, strict=False) if cell != ""]
    amounts = [c for c, _ in pairs if not c.unit and is_input(re.sub(r"\.(mean|std)$", "", c.key))]
    if not amounts or any(c.role == "id" or looks_numeric(cell) for c, cell in pairs):
        return None
    units = {c.index: f" [{str(cell).strip('()[]')}]" for c, cell in pairs}
    return tuple(_column(c.index, c.header + units.get(c.index, "")) for c in columns)


def passed_through(columns: tuple[Column, ...]) -> list[str]:
    return [column.header for column in columns if column.role == "other" and column.header]


def likely_key(header: str) -> str:
    """A hint for a header that seems meant as a key; else nothing."""
    name = re.sub(r"\s*[\[(].*", "", header)
    keys = sorted(_known_keys())
    hint = (
        suggestion(name, [*keys, *(f"{key}.mean" for key in keys if is_input(key))])
        if "." in name
        else ""
    )
    return hint if hint.startswith("Did") else ""
