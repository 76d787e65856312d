"""A table of profiles while its columns are given their roles."""

from collections.abc import Hashable, Sequence

from coverlife.field.proposal.evidence import Seen
from coverlife.quantities.problem import shown

KINDS = ("free", "total", "bound")
BY_LAYOUT = "--save-layout writes a layout to edit"


def listed(columns: Sequence[Seen]) -> str:
    return ", ".join(
        shown(c.header.text) if c.header.text else f"column {c.column().letter}"
        for c in columns[:8]
    )


class Draft:
    """`keys` tells each row's core so far, and `questions` what could not be settled."""

    def __init__(self, columns: Sequence[Seen]) -> None:
        self.columns, self.questions = columns, list[str]()
        self.depths: list[float | None] = []
        self.keys: Sequence[Hashable] = [()] * len(columns[0].cells)
        self.repeats = False
        self.across = False  # each row is a core

    def free(self, *meanings: str) -> list[Seen]:
        return [
            c
            for c in self.columns
            if c.meaning in meanings and c.role == "unused" and c.filled and not c.given
        ]

    def ask(self, found: Sequence[Seen], what: str, fix: str) -> None:
        if len(found) > 1:
            self.questions.append(f"several columns may hold {what}: {listed(found)}. {fix}")

    def varies(self, column: Seen) -> bool:
        return column.is_numeric and column.trend(self.depths)[0] > 0.5

    def is_a_profile(self, column: Seen) -> bool:
        """As against a name, an age or a background that its header might suggest."""
        whole = all(value.is_integer() for value in column.numbers)
        return (
            self.varies(column)
            and not (whole and (column.groups or column.counts))
            and column.trend(self.depths)[1] > -0.5
        )

    def key_by(self, names: Sequence[str]) -> None:
        self.keys = list(zip(self.keys, names, strict=True))
