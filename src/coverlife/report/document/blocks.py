"""The parts of a document, before it becomes a page or terminal text. All text is plain."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from coverlife.field.tables.writer import Row as Row

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Figure
else:
    Figure = object  # Matplotlib loads only once a figure is drawn


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Verdict:
    """`good` is None where there is nothing to pass or fail."""

    text: str
    good: bool | None
    in_doubt: bool = False


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Cell:
    """A table entry with a lesser part, such as an interval, or with a verdict's colour."""

    text: str
    aside: str = ""
    good: bool | None = None


@dataclass(frozen=True)
class Grid:
    """A table. `align` has an "l" or "r" for each column."""

    header: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    align: str
    note: str = ""

    @property
    def cells(self) -> list[list[Cell]]:
        return [[c if isinstance(c, Cell) else Cell(c) for c in row] for row in self.rows]

    def without(self, *names: str) -> "Grid":
        kept = [i for i, name in enumerate(self.header) if name not in names]
        return Grid(
            [self.header[i] for i in kept],
            [[row[i] for i in kept] for row in self.rows],
            "".join(self.align[i] for i in kept),
            self.note,
        )


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Picture:
    figure: Figure
    caption: str


Block: TypeAlias = Heading | Paragraph | Verdict | Bullets | Grid | Code | Picture


@dataclass(frozen=True)
class View:
    """How one result is shown. What is slow to make waits behind a function."""

    kind: str
    verdict: Sequence[Block]
    brief: Sequence[Block]  # follows the verdict in a terminal or a notebook
    warnings: Sequence[str]
    findings: Callable[[], Sequence[Block]]  # follows the verdict in the report
    details: Callable[[], Sequence[Block]]
    figure: Callable[[], Figure]
    rows: Callable[[], Sequence[Row]]
    sheets: Callable[[], Mapping[str, Sequence[Row]]] = dict  # stand before `rows` in a workbook
