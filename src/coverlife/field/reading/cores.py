"""The cores, the covers and the carbonation depths that a file holds."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

from coverlife.field.layout.account import LeftOut, TableRead
from coverlife.quantities.kinds import Unit
from coverlife.quantities.problem import ValueProblem

Point: TypeAlias = tuple[float, float, bool]  # depth, content, and whether that is only a limit


@dataclass
class Dated:
    """What was taken from the member at some age, in years."""

    name: str
    sheet: str
    age: float | None = None
    stated_age: float | None = None  # in its column's header, and so maybe rounded
    titled_age: float | None = None  # in a title, and so maybe of something else


@dataclass
class Carbonated(Dated):
    """One reading of the depth of carbonation [mm]. Those of one `place` share their row."""

    depth: float = 0.0
    is_a_limit: bool = False
    place: tuple[str, int] = ("", 0)
    cover: float | None = None  # the least in its row


@dataclass
class Core(Dated):
    """Depths are in mm, and contents in the file's unit."""

    spot: str | None = None  # if it was sampled at several ages
    initial: float | None = None
    titled_initial: float | None = None
    first_unmeasured: float = math.inf  # the shallowest layer that has no reading
    is_named: bool = False  # as a core, by a column of names or by its word
    points: list[Point] = field(default_factory=list)


@dataclass
class FieldData:
    cores: list[Core] = field(default_factory=list)
    covers: list[float] = field(default_factory=list)
    carbonation: list[Carbonated] = field(default_factory=list)
    unit: Unit | None = None
    notes: list[str] = field(default_factory=list)
    tables: list[TableRead] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)

    def take_unit(self, unit: Unit | None) -> None:
        """All chloride must be in one. A bare percentage agrees with either basis."""
        if unit is None or unit == self.unit:
            return
        if self.unit is None or (self.unit.written == "%" and unit.written.startswith("%")):
            self.unit = unit
        elif not (unit.written == "%" and self.unit.written.startswith("%")):
            raise ValueProblem(
                f"chloride is in {unit.written} here, but in {self.unit.written} elsewhere. Write "
                "it all in one unit, choose one --sheet, or keep one table: --save-layout writes "
                "a layout to edit"
            )


def name_apart(cores: list[Core]) -> None:
    suffixes: list[Callable[[Core], str]] = [lambda c: c.sheet, lambda c: f"{c.age or 0:.4g} yr"]
    for by_age, suffix in enumerate(suffixes):
        seen: dict[str, set[str]] = {}
        for core in cores:
            seen.setdefault(core.name, set()).add(suffix(core))
        for core in cores:
            if len(seen[core.name]) > 1:
                core.spot, core.name = (
                    core.name if by_age else None,
                    f"{core.name} ({suffix(core)})",
                )
    counts: dict[str, int] = {}
    for core in cores:
        counts[core.name] = count = counts.get(core.name, 0) + 1
        core.name += f" ({count})" * (count > 1)
