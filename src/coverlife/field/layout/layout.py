"""A layout: which rows of which sheet hold a table, and each column's role and unit."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from coverlife.field.tables.workbook_archive import column_letters
from coverlife.quantities.kinds import CHLORIDE, LENGTH, TIME

# A text, such as "20 yr"; or the number of the row that states it, so each file has its own.
Fact: TypeAlias = str | int
FACTS = ("core", "age", "built", "sampled", "initial")
ROLES = {
    "unused": "not used",
    "depth": "depth",
    "from": "top of the layer",
    "to": "bottom of the layer",
    "chloride": "chloride",
    "repeat": "repeat of the chloride",
    "core": "core",
    "slice": "core and slice",
    "age": "age",
    "built": "start of exposure",
    "sampled": "date of sampling",
    "initial": "initial chloride",
    "cover": "cover",
    "carbonation": "carbonation depth",
}
DEPTH_ROLES, CONTENT_ROLES = ("depth", "from", "to"), ("chloride", "repeat")
SURVEY_ROLES = ("cover", "carbonation")
KIND_OF = dict.fromkeys((*DEPTH_ROLES, *SURVEY_ROLES), LENGTH) | {"age": TIME}
KIND_OF |= dict.fromkeys((*CONTENT_ROLES, "initial"), CHLORIDE)


@dataclass(frozen=True)
class Column:
    """`index` counts from 0. `header` is what must stand above it, unless that is None.

    A column of chloride may have a `depth`, an `age` or a `core` of its own. `why` says why a
    column is unused.
    """

    index: int
    role: str
    header: str | None = None
    unit: str = ""
    depth: str = ""
    age: str = ""
    core: str = ""
    why: str = ""

    @property
    def letter(self) -> str:
        return column_letters(self.index + 1)


@dataclass(frozen=True)
class Table:
    """Rows count from 1, as in a spreadsheet. Without a `last` it runs to the sheet's end.

    `only` keeps the rows that have those texts in those columns. With `repeats`, a core may hold
    several runs through its depths.
    """

    sheet: str
    header: tuple[int, int] | None
    first: int
    last: int | None
    columns: tuple[Column, ...]
    facts: Mapping[str, Fact] = field(default_factory=dict)
    only: Mapping[int, str] = field(default_factory=dict)
    repeats: bool = False

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    @property
    def is_used(self) -> bool:
        return any(column.role != "unused" for column in self.columns)


@dataclass(frozen=True)
class Layout:
    """`questions` are what a proposal could not settle. It is not read until the user has.

    It `is_stated` if the user has written it, or has seen and accepted it.
    """

    tables: tuple[Table, ...]
    decimal: str | None = None
    encoding: str | None = None
    questions: tuple[str, ...] = ()
    is_stated: bool = False
