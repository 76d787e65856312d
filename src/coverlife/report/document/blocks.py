"""The parts of a document, before it becomes a page or terminal text. All text is plain."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

from coverlife.field.tables.writer import Row as Row

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Figure
else:
    Figure = object  # Matplotlib loads only once a figure is drawn


@dataclass(frozen=True)
class Heading:
    """The "checker" `part` starts a page, if the client's has not run over. The "last" is kept on
    one page, so that no report ends on a few lines.
    """

    text: str
    level: int = 2
    part: Literal["", "checker", "last"] = ""


@dataclass(frozen=True)
class Paragraph:
    """What is `verbatim` is never put into other units or words."""

    text: str
    verbatim: bool = False


@dataclass(frozen=True)
class Verdict:
    """`good` is None where there is nothing to pass or fail; if it `leads`, it is stressed."""

    text: str
    good: bool | None
    in_doubt: bool = False
    leads: bool = False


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
    """A table. `align` has an "l" or "r" for each column. Under an empty header, each row's
    first cell is its label.
    """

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
    verbatim: bool = False


@dataclass(frozen=True)
class TitleBlock:
    """`facts` are labelled values, and `signers` the roles and names beside the lines to sign."""

    facts: Sequence[tuple[str, str]]
    signers: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Picture:
    figure: Figure
    caption: str


Block: TypeAlias = Heading | Paragraph | Verdict | Bullets | Grid | Code | Picture | TitleBlock


@dataclass(frozen=True)
class Document:
    title: str
    kind: str
    blocks: Sequence[Block]
    paper: str = "A4"
    author: str = ""
    footer: str = ""  # what tells one report's loose page from another's


@dataclass(frozen=True)
class View:
    """How one result is shown. What is slow to make waits behind a function."""

    kind: str
    verdict: Sequence[Block]
    brief: Sequence[Block]  # follows the verdict in a terminal or a notebook
    warnings: Sequence[str]
    findings: Callable[[], Sequence[Block]]  # follows it in the workbench, and in the report
    details: Callable[[], Sequence[Block]]
    figure: Callable[[], Figure]
    rows: Callable[[], Sequence[Row]]
    sheets: Callable[[], Mapping[str, Sequence[Row]]] = dict  # stand before `rows` in a workbook
    summary: Callable[[], Sequence[Block]] | None = None  # for the client, in place of `findings`
    sought: str = ""  # the input that was searched for, whose value in the case does not count
