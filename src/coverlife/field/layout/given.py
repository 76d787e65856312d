"""What a layout is proposed from and read with: a file's sheets, and what the user says of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from coverlife.field.tables.reader import Row, Sheet
from coverlife.quantities.kinds import Unit


@dataclass(frozen=True)
class Hints:
    """What the user says about the file. `columns` names those of some roles.

    `roles` and `units` hold what was chosen for single columns, by `likeness` and index.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    depth_unit: Unit | None = None
    chloride_unit: Unit | None = None
    roles: Mapping[str, Mapping[int, str]] = field(default_factory=dict)
    units: Mapping[str, Mapping[int, str]] = field(default_factory=dict)
    has_age: bool = False
    has_initial: bool = False
    is_stated: bool = False  # the whole layout is the user's


@dataclass(frozen=True)
class Page:
    """A sheet, with all its rows."""

    sheet: Sheet
    rows: Sequence[Row]

    @property
    def name(self) -> str:
        return self.sheet.name * self.sheet.is_of_a_workbook
