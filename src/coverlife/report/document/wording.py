"""Blocks in the reader's terms: in the units on show, and with labels in place of keys."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from coverlife.case.labels import with_labels
from coverlife.doubt import reworded
from coverlife.report.document.blocks import (
    Block,
    Bullets,
    Code,
    Grid,
    Heading,
    Paragraph,
    Picture,
    Verdict,
)
from coverlife.report.document.units import numbers_in, prose_in_shown_units, unit_in_label


@dataclass(frozen=True)
class Wording:
    """`names` are the user's own, and stay. Without `labels` keys stay too, for a terminal."""

    names: Collection[str] = ()
    labels: Mapping[str, str] | None = None

    def _changed(self, text: str) -> str:
        text = prose_in_shown_units(text)
        return text if self.labels is None else with_labels(text, self.labels)

    def text(self, text: str) -> str:
        at_risk = [name for name in self.names if name in text and self._changed(name) != name]
        if not at_risk:
            return reworded(text, self._changed(text))
        names = "|".join(map(re.escape, sorted(at_risk, key=len, reverse=True)))
        # A variant may be called "60 mm", but that is no part of "160 mm".
        parts = re.split(rf"(?<![\w.])({names})(?!\w)", text)
        return reworded(
            text, "".join(p if i % 2 else self._changed(p) for i, p in enumerate(parts))
        )

    def _grid(self, grid: Grid) -> Grid:
        header, units = zip(*map(unit_in_label, grid.header), strict=True)
        rows = [
            [
                replace(cell, text=numbers_in(cell.text, unit), aside=numbers_in(cell.aside, unit))
                if unit
                else replace(cell, text=self.text(cell.text), aside=self.text(cell.aside))
                for cell, unit in zip(row, units, strict=True)
            ]
            for row in grid.cells
        ]
        return replace(grid, header=[*map(self.text, header)], rows=rows, note=self.text(grid.note))

    def _block(self, block: Block) -> Block:
        match block:
            case Paragraph(verbatim=True) | Code(verbatim=True):
                return block
            case Heading() | Paragraph() | Verdict():
                return replace(block, text=self.text(block.text))
            case Code():
                return Code(prose_in_shown_units(block.text))
            case Bullets():
                return Bullets([*map(self.text, block.items)])
            case Picture():
                return replace(block, caption=self.text(block.caption))
            case Grid():
                return self._grid(block)
        return block

    def blocks(self, blocks: Sequence[Block]) -> list[Block]:
        return [*map(self._block, blocks)]
