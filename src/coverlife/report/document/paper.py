"""What the PDF and the Word file share: how wide things are, and which letters can be printed."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import typst
from matplotlib.ft2font import FT2Font

from coverlife.report.document.blocks import Figure, Grid, Verdict
from coverlife.report.figures.style import svg_of

_LINE = 112  # letters across the page, in a table's usual size
_LONGEST_WORD, _PADDING = 24, 2.2
_TALLEST = 1.15  # of a figure's width
_TONES = {True: "good", False: "bad", None: "plain"}


def tone_of(good: bool | None) -> str:
    return _TONES[good]


def verdict_tone(verdict: Verdict) -> str:
    return "doubt" if verdict.in_doubt and verdict.good is None else tone_of(verdict.good)


def column_widths(grid: Grid) -> tuple[list[float], float]:
    """Shares of the page, and by how much the text must shrink so that no word is broken."""
    least, wanted = [], []
    for name, side, *cells in zip(grid.header, grid.align, *grid.cells, strict=True):
        sized = [(cell.text, 1.0 if cell.good is None else 1.35) for cell in cells]
        sized += [(cell.aside, 0.9) for cell in cells]
        whole = max((len(text) * size for text, size in sized), default=0)
        words = [len(word) * size for text, size in [(name, 1.15), *sized] for word in text.split()]
        unbroken = max([*words, min(whole, 18) if side == "r" else 0])
        least.append(min(unbroken, _LONGEST_WORD) + _PADDING)
        wanted.append(max(least[-1], min(max(whole, 1.1 * len(name)), 90) + _PADDING))
    spare = (_LINE - sum(least)) / max(sum(wanted) - sum(least), 1e-9)
    share = min(max(spare, 0), 1)
    widths = [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]
    if not any(grid.header):  # labels need no more than their own width
        widths[0] += 3  # they are bold
        widths[-1] += max(_LINE - sum(widths), 0)
    return [width / sum(widths) for width in widths], min(_LINE / sum(least), 1.0)


def width_of(figure: Figure) -> float:
    """As a share of the page's, so that a tall one fits."""
    return min(_TALLEST * figure.get_figwidth() / figure.get_figheight(), 1.0)


@cache
def _fonts() -> Any:
    return typst.Fonts(font_paths=[str(Path(mpl.get_data_path(), "fonts", "ttf"))])


def typeset(source: bytes, **options: Any) -> Any:
    return typst.compile(source, font_paths=_fonts(), **options)


def png_of(figure: Figure) -> tuple[bytes, str]:
    """With the SVG that it was made from. Unlike Matplotlib, Typst finds a font for any script."""
    source = (
        b"#set page(width: auto, height: auto, margin: 0pt)\n"
        b'#image(bytes(sys.inputs.svg), format: "svg")'
    )
    svg = svg_of(figure)
    return typeset(source, format="png", ppi=200.0, sys_inputs={"svg": svg}), svg


def missing_letters(texts: Iterable[str]) -> str:
    """A warning, if there are letters that no font on this computer has."""
    wanted = {c for c in re.sub(r"[\x00-\u024f]", "", "".join(texts)) if c.isprintable()}
    wanted -= {c for c in wanted if "VARIATION" in unicodedata.name(c, "")}
    paths = {font.path for font in _fonts().fonts() if font.path and "LastResort" not in font.path}
    for path in sorted(paths, key=lambda path: "DejaVuSans." not in path):
        if not wanted:
            break
        try:
            font = FT2Font(path)
        except (OSError, RuntimeError):
            continue
        wanted = {letter for letter in wanted if not font.get_char_index(ord(letter))}
    codes = [f"U+{ord(letter):04X}" for letter in sorted(wanted)]
    return (
        f"No font on this computer has {len(codes)} of the report's letters "
        f"({', '.join(codes[:5])}{', ...' * (len(codes) > 5)}), so they are printed as boxes. "
        "Install a font for that script, such as Noto, and write the report again."
    ) * bool(codes)
