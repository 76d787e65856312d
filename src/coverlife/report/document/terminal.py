"""Blocks as terminal text."""

import io
import textwrap
from collections.abc import Iterable

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from coverlife.errors import printable
from coverlife.report.document.blocks import (
    Block,
    Bullets,
    Cell,
    Code,
    Grid,
    Heading,
    Paragraph,
    Verdict,
)

_WIDTH = 100
_STYLES = {True: "green", False: "bold red", None: ""}


def _cell(cell: Cell) -> Text:
    text = Text(cell.text, _STYLES[cell.good])
    return text.append(f"\n{cell.aside}", "dim") if cell.aside else text


def _print_grid(console: Console, grid: Grid) -> None:
    header = list(map(printable, grid.header))
    rows = [
        [Cell(printable(c.text), printable(c.aside), c.good) for c in row] for row in grid.cells
    ]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for name, side in zip(header, grid.align, strict=True):
        table.add_column(Text(name), justify="right" if side == "r" else "left", no_wrap=True)
    for row in rows:
        table.add_row(*map(_cell, row))
    # A number must never be cut or folded, so a wide table runs past the window instead.
    widths = [
        max(map(cell_len, [name, *(part for cell in column for part in (cell.text, cell.aside))]))
        for name, *column in zip(header, *rows, strict=True)
    ]
    table.width = sum(widths) + 2 * (len(widths) - 1)
    console.print(table, crop=False)


def print_blocks(console: Console, blocks: Iterable[Block]) -> None:
    def say(text: str, style: str = "", indent: str = "") -> None:
        lines = textwrap.fill(
            printable(text),
            max(min(console.width, _WIDTH), 20),
            subsequent_indent=indent,
            break_on_hyphens=False,
            break_long_words=False,
        )
        console.print(Text(lines, style), soft_wrap=True)

    for index, block in enumerate(blocks):
        match block:
            case Heading(text):
                console.line(min(index, 1))
                say(text, "bold")
            case Verdict(text, good):
                say(text, _STYLES[good])
            case Paragraph(text):
                say(text)
            case Bullets(items):
                for item in items:
                    say(f"- {item}", indent="  ")
            case Code(text):
                console.print(Text("\n".join(map(printable, text.split("\n")))), soft_wrap=True)
            case Grid():
                console.line()
                _print_grid(console, block)
                console.line()
                if block.note:
                    say(block.note, "dim")


def as_text(blocks: Iterable[Block]) -> str:
    buffer = io.StringIO()
    print_blocks(Console(file=buffer, width=_WIDTH, color_system=None, force_jupyter=False), blocks)
    return "\n".join(line.rstrip() for line in buffer.getvalue().splitlines())
