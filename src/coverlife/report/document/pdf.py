"""Blocks as a PDF file, set by Typst. They reach it as data, so a user's words stay words."""

import json
import re
from importlib.resources import files
from typing import Any

from coverlife.report.document.blocks import Block, Code, Document, Grid, Picture, Verdict
from coverlife.report.document.paper import (
    column_widths,
    missing_letters,
    tone_of,
    typeset,
    verdict_tone,
    width_of,
)
from coverlife.report.figures.style import svg_of

_PAPERS = {"A4": "a4", "Letter": "us-letter"}
_TABLE_POINTS = 9.2
_ONE_COLUMN, _ONE_PAGE = 24, 150  # lines of a case
_LONG_LINE = re.compile(".{400}")
_UNBROKEN = re.compile(r"[^\s]{40}(?=\S)")


def _in_columns(text: str) -> list[str]:
    """A case of middling length is parted between two of its tables."""
    tables = text.split("\n\n")
    if not _ONE_COLUMN < text.count("\n") < _ONE_PAGE or len(tables) < 2 or _LONG_LINE.search(text):
        return [text]

    def height(part: list[str]) -> int:
        return sum(1 + len(line) // 62 for line in "\n\n".join(part).split("\n"))

    at = min(range(1, len(tables)), key=lambda i: max(height(tables[:i]), height(tables[i:])))
    return ["\n\n".join(tables[:at]), "\n\n".join(tables[at:])]


def _breakable(value: Any) -> Any:
    """A very long word would run off the page."""
    if isinstance(value, str):
        return _UNBROKEN.sub(lambda run: run[0] + "\N{ZERO WIDTH SPACE}", value)
    if isinstance(value, dict):
        kept = ("svg", "parts")
        return {k: v if k in kept else _breakable(v) for k, v in value.items()}
    return [*map(_breakable, value)] if isinstance(value, list | tuple) else value


def _as_data(block: Block, *, leads: bool) -> dict[str, Any]:
    data = {"kind": type(block).__name__, **vars(block)}
    match block:
        case Verdict():
            data |= {
                "tone": verdict_tone(block),
                "leads": leads or block.leads or block.good is not None,
            }
        case Code():
            data["parts"] = _in_columns(block.text) if block.verbatim else [block.text]
        case Picture():
            data |= {"figure": None, "svg": svg_of(block.figure), "width": width_of(block.figure)}
        case Grid():
            data["widths"], scale = column_widths(block)
            data["size"] = _TABLE_POINTS * scale
            data["rows"] = [
                [vars(c) | {"tone": tone_of(c.good)} for c in row] for row in block.cells
            ]
    return data


def render_pdf(document: Document) -> tuple[bytes, str]:
    """With a warning of letters that it could not print, which it also holds."""
    first = next((block for block in document.blocks if isinstance(block, Verdict)), None)
    blocks = [_as_data(block, leads=block is first) for block in document.blocks]
    report = vars(document) | {"paper": _PAPERS[document.paper], "blocks": blocks}
    if warning := missing_letters([json.dumps(report, ensure_ascii=False)]):
        blocks.insert(0, _as_data(Verdict(warning, None, in_doubt=True), leads=False))
    source = files(__package__).joinpath("templates", "report.typ").read_bytes()
    data = json.dumps(_breakable(report), ensure_ascii=False).encode(errors="replace").decode()
    return typeset(source, sys_inputs={"report": data}), warning
