"""What each column of a portfolio's table means."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Literal

from coverlife.case.outline import general_path, known_tables
from coverlife.case.overrides import is_input
from coverlife.field.tables.cells import plain_text
from coverlife.field.words import says_only
from coverlife.quantities.problem import suggestion

AGE, AREA_KEY = "member.age", "costs.area"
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

SCALED = re.compile(r"[x×]?\s*(?:1[eE]|10\^|10(?=-))([+-]?\d\d?)\s*(.*)")  # as in 1e-12 m2/s


@dataclass(frozen=True)
class Column:
    """`key` is that of the case which it overrides, if its role is "key"."""

    index: int
    header: str
    role: Literal["id", "built", "rebuilt", "key", "weight", "other"]
    key: str = ""
    unit: str = ""
    scale: float = 1.0  # as in [1e-12 m2/s]


@cache
def _known_keys() -> frozenset[str]:
    return frozenset(
        f"{path}.{name}" for path, table in known_tables() for name in table.model_fields
    )


def is_key(key: str) -> bool:
    table, _, name = key.rpartition(".")
    return f"{general_path(table)}.{name}" in _known_keys() or (
        name in _PARAMETERS and is_input(table)
    )


def column_of(index: int, header: str) -> Column:
    """By a header that is a key of the case, or the word for an id or a year of construction."""
    match = re.fullmatch(r"(.*?)\s*\[([^\[]*)\]", header)  # the unit may hold round brackets
    match = match or re.fullmatch(r"(.*?)\s*[\[(]([^\[(]*)[\])]", header)
    name, unit = (match[1], match[2].strip()) if match else (header, "")
    for key in (name, name.lower(), re.sub(r"[\s-]+", "_", name.lower())):
        if is_key(key):
            if scaled := SCALED.fullmatch(plain_text(unit)):
                return Column(index, header, "key", key, scaled[2], 10.0 ** int(scaled[1]))
            return Column(index, header, "key", key, "" if unit == "-" else unit)
    if says_only(name, "built"):
        return Column(index, header, "built")
    return Column(index, header, "id" if says_only(name, "id") else "other")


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
