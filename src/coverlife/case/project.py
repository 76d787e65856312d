"""The title block of a report, how the report is set, and where the case's values came from."""

import unicodedata
from collections.abc import Callable, Iterator
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PlainValidator

from coverlife.doubt import Doubt
from coverlife.life.chain.table import NamedTables, Table
from coverlife.quantities.problem import ValueProblem, shown


def checked_text(
    written: object, key: str = "", longest: int = 300, *, in_lines: bool = False
) -> str:
    if not isinstance(written, str):  # a revision of 1.10 would come out as 1.1
        raise ValueProblem(f"must be text in quotes, not {shown(written)}", key)
    rest = "".join(written.split()) if in_lines else written
    if len(written) > longest or any(unicodedata.category(c) in ("Cc", "Cs") for c in rest):
        form = "plain text" if in_lines else "one line of plain text"
        raise ValueProblem(f"must be {form}, of at most {longest:,} characters", key)
    return written


def _text(longest: int, *, in_lines: bool = False) -> PlainValidator:
    def read(written: object) -> str:
        if type(written) is int:
            return str(written)
        return checked_text(written, longest=longest, in_lines=in_lines).strip()

    return PlainValidator(read)


def _in_any_case(spell: Callable[[str], str]) -> BeforeValidator:
    return BeforeValidator(lambda text: spell(text) if isinstance(text, str) else text)


LONGEST_TEXT = 2000
Line = Annotated[str, _text(300)]
Lines = Annotated[str, _text(LONGEST_TEXT, in_lines=True)]


class Source(Table):
    """Where some values came from, under a name of your own. `fit` and `weather` write theirs."""

    about: Lines = Field(default="", description="For the report's first page.")
    doubt: Lines = Field(default="", description="It puts each verdict in doubt, until emptied.")


class Sources(NamedTables):
    __pydantic_extra__: dict[str, Source] = Field(init=False)

    how_to_name = "head each with a short name: [project.sources.weather]"


class Project(Table):
    """For the [report](report.md): its title block, units and paper. Every key is optional."""

    name: Line = Field(default="", description="Of the project.")
    number: Line = Field(default="", description="Of the project.")
    client: Line = Field(default="", description="For whom the report is.")
    author: Line = Field(default="", description="Who prepared it.")
    checker: Line = Field(default="", description="Who checked it.")
    revision: Line = Field(default="", description="Of the report.")
    date: Line = Field(default="", description="Of the report, as you want it printed.")
    notes: Lines = Field(default="", description="Your own words, for the first page.")
    units: Annotated[Literal["si", "us"] | None, _in_any_case(str.lower)] = Field(
        default=None,
        description='In which results are shown: `"si"` (the default) or `"us"`. `--units` '
        "overrides it. JSON stays in SI.",
    )
    paper: Annotated[Literal["A4", "Letter"] | None, _in_any_case(str.capitalize)] = Field(
        default=None, description='`"A4"` or `"Letter"`. Default: Letter with US units, else A4.'
    )
    sources: Sources | None = None

    @property
    def source_by_name(self) -> dict[str, Source]:
        return dict(self.sources or ())

    def carried_doubts(self) -> Iterator[Doubt]:
        for name, source in self.source_by_name.items():
            if text := " ".join(source.doubt.split()):
                about = f"the {name.replace('_', ' ')} data"
                settle = f"Once that is settled, empty project.sources.{name}.doubt."
                yield Doubt(f"From {about}: {text} {settle}", about)
