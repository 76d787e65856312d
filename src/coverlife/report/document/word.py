"""Blocks as a Word file. All formatting is in styles, so it takes a firm's own when pasted."""

import io
import math
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import count, takewhile
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Mm, Pt, RGBColor

from coverlife.errors import printable
from coverlife.report.document.blocks import (
    Block,
    Bullets,
    Cell,
    Code,
    Document,
    Grid,
    Heading,
    Paragraph,
    Picture,
    TitleBlock,
    Verdict,
)
from coverlife.report.document.paper import (
    column_widths,
    missing_letters,
    png_of,
    tone_of,
    verdict_tone,
    width_of,
)

_PAPERS = {"A4": (210.0, 297.0), "Letter": (215.9, 279.4)}
_MARGIN = 17.0  # mm
_BLUE, _GREY, _FONT = "1F4E6B", "525C63", "Arial"
_TONES = {
    "good": ("Verdict Met", "1D6B3C", "EBF5EE"),
    "bad": ("Verdict Missed", "A3231D", "FBEEED"),
    "doubt": ("Verdict in Doubt", "B97800", "FDF4DE"),
    "plain": ("Finding", _BLUE, "EEF3F6"),
}
# Size, and the space before and after, in points; then the colour.
_STYLES: dict[str, tuple[float, float, float, str | None]] = {
    "Normal": (9, 0, 4, None),
    "Title": (16, 0, 5, "1C2429"),
    "Subtitle": (10, 0, 1, _BLUE),
    "Heading 1": (11.5, 8, 3, _BLUE),
    "Heading 2": (9.5, 6, 2, "1C2429"),
    "List Bullet": (9, 0, 2, None),
    "Caption": (7.5, 0, 5, _GREY),
    "Footer": (7.5, 0, 0, _GREY),
    "Table Text": (8, 1, 1, None),
    "Table Heading": (8, 1, 1, None),
    "Table Note": (7.5, 2, 5, _GREY),
    "Code": (7, 0, 4, None),
}
_TABLE, _SMALL, _KEPT_WHOLE = "Report Table", "Small Print", 7
_LINES_KEPT_WHOLE = 60


def _element(name: str, *children: Any, **attributes: object) -> Any:
    element = OxmlElement(f"w:{name}", {qn(f"w:{k}"): str(v) for k, v in attributes.items()})
    element.extend(children)
    return element


def _line(side: str, colour: str, eighths: int, space: int = 0) -> Any:
    return _element(side, val="single", sz=eighths, space=space, color=colour)


def _style(styles: Any, name: str, kind: WD_STYLE_TYPE = WD_STYLE_TYPE.PARAGRAPH) -> Any:
    if name not in styles:
        style = styles.add_style(name, kind)
        style.base_style = styles["Normal"] if kind == WD_STYLE_TYPE.PARAGRAPH else None
    return styles[name]


def _define_styles(styles: Any) -> None:
    for name, (size, before, after, colour) in _STYLES.items():
        style = _style(styles, name)
        for own in style.element.xpath(".//w:rFonts | .//w:pBdr | w:rPr/w:spacing"):
            own.getparent().remove(own)  # the blank document's theme
        style.font.name = "Courier New" if name == "Code" else _FONT
        style.font.size, style.font.italic = Pt(size), False
        style.font.bold = name.endswith(("itle", "Heading")) or name.startswith("Heading")
        style.font.color.rgb = colour and RGBColor.from_string(colour)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    for tone, (name, edge, face) in _TONES.items():
        style = _style(styles, name)
        style.font.bold = tone != "plain"
        style.element.get_or_add_pPr().extend(
            [_element("pBdr", _line("left", edge, 24, 4)), _element("shd", val="clear", fill=face)]
        )
        style.paragraph_format.left_indent = Pt(7)
        if tone in ("good", "bad"):
            word = _style(styles, f"{name} Word", WD_STYLE_TYPE.CHARACTER).font
            word.bold, word.color.rgb = True, RGBColor.from_string(edge)
    small = _style(styles, _SMALL, WD_STYLE_TYPE.CHARACTER).font
    small.size, small.color.rgb = Pt(7), RGBColor.from_string(_GREY)
    rules = _element("tblBorders", _line("bottom", "C5CCD1", 4), _line("insideH", "C5CCD1", 4))
    margins = (_element(side, w=60, type="dxa") for side in ("left", "right"))
    _style(styles, _TABLE, WD_STYLE_TYPE.TABLE).element.append(
        _element("tblPr", rules, _element("tblCellMar", *margins))
    )


def _plain(text: str) -> str:
    """XML cannot hold control characters."""
    return "\n".join(map(printable, text.split("\n")))


def _field(paragraph: Any, instruction: str, shown: object) -> None:
    run = paragraph.add_run(str(shown))._r
    paragraph._p.append(_element("fldSimple", run, instr=instruction))


def _height(block: Block) -> float:
    """Roughly, in mm. Only Word knows."""

    def lines(text: str, letters: float = 110) -> float:
        return 3.8 * math.ceil(len(text) / letters)

    match block:
        case Picture(figure, caption):
            return (
                180 * width_of(figure) * figure.get_figheight() / figure.get_figwidth()
                + lines(caption)
                + 3
            )
        case TitleBlock(facts, signers):
            return 8.0 * (math.ceil(len(facts) / 3) + len(signers))
        case Bullets(items):
            return sum(map(lines, items))
        case Grid():
            widths = [120 * share for share in column_widths(block)[0]]
            return (
                2
                + lines(block.note, 130)
                + sum(
                    1
                    + max(
                        lines(c.text, w) + lines(c.aside, w)
                        for c, w in zip(row, widths, strict=True)
                    )
                    for row in [[*map(Cell, block.header)], *block.cells]
                )
            )
    return 2.5 + lines(block.text, 100)


class _Writer:
    def __init__(self, document: Document) -> None:
        self.file: Any = docx.Document()
        self.drawn: list[str] = []  # the SVG of each figure
        self._figures, self._is_last = count(1), False
        front = takewhile(lambda block: getattr(block, "part", "") != "checker", document.blocks)
        # A break after a page that ran over would leave the next one nearly empty.
        self._front_fits = sum(map(_height, front)) < _PAPERS[document.paper][1] - 55
        _define_styles(self.file.styles)
        (page,), (width, height) = self.file.sections, _PAPERS[document.paper]
        page.page_width, page.page_height = Mm(width), Mm(height)
        page.left_margin = page.right_margin = page.bottom_margin = Mm(_MARGIN)
        page.top_margin, page.footer_distance = Mm(14), Mm(9)
        self._width = Mm(width - 2 * _MARGIN)
        (footer,) = page.footer.paragraphs
        footer.add_run(_plain(f"{document.footer}. Page "))
        _field(footer, "PAGE", 1)
        about = self.file.core_properties
        about.title, about.author = _plain(document.title)[:255], _plain(document.author)[:255]
        about.comments = about.last_modified_by = ""
        about.created = about.modified = datetime.now(UTC)
        self._say(document.kind, "Subtitle")
        self._say(document.title, "Title")

    def _say(self, text: str, style: str = "Normal") -> Any:
        paragraph = self.file.add_paragraph(_plain(text), style)
        paragraph.paragraph_format.keep_with_next = (self._is_last and "\n" not in text) or None
        return paragraph

    def _table(self, style: str, shares: Sequence[float]) -> Any:
        table = self.file.add_table(0, len(shares), style)
        table.autofit = False
        for column, share in zip(table.columns, shares, strict=True):
            column.width = Emu(int(share * self._width))
        return table

    def _row(self, table: Any) -> Any:
        row = table.add_row()
        row._tr.get_or_add_trPr().append(_element("cantSplit"))
        return row

    def _fill(self, place: Any, cell: Cell, style: str, side: str, *, keep: bool) -> None:
        (paragraph,) = place.paragraphs
        paragraph._p.style = style.replace(" ", "")  # by its id: a search by name is slow
        if side == "r":
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        paragraph.paragraph_format.keep_with_next = keep or None
        run = paragraph.add_run(_plain(cell.text))
        if cell.good is not None:
            run.style = f"{_TONES[tone_of(cell.good)][0]} Word"
        if cell.aside:
            paragraph.add_run("\n" * bool(cell.text) + _plain(cell.aside), _SMALL)

    def _grid(self, grid: Grid) -> None:
        table, headed = self._table(_TABLE, column_widths(grid)[0]), any(grid.header)
        for index, cells in enumerate([[*map(Cell, grid.header)]] * headed + grid.cells):
            row, is_header = self._row(table), headed and not index
            if is_header:
                row._tr.trPr.append(_element("tblHeader"))
            keep = is_header or self._is_last or (len(grid.rows) < _KEPT_WHOLE and headed)
            for at, (place, cell) in enumerate(zip(row.cells, cells, strict=True)):
                style = "Table Heading" if is_header or not (headed or at) else "Table Text"
                self._fill(place, cell, style, grid.align[at], keep=keep)
        self._after_a_table(grid.note)

    def _after_a_table(self, note: str = "") -> None:
        """Two tables with nothing between them would be joined."""
        paragraph = self._say(note, "Table Note")
        if not note:
            spacing = paragraph.paragraph_format
            spacing.line_spacing, spacing.space_before, spacing.space_after = Pt(4), 0, 0

    def _title_block(self, block: TitleBlock) -> None:
        table = self._table("Table Grid", [1 / 3] * 3)
        rows = [list(block.facts[i : i + 3]) for i in range(0, len(block.facts), 3)]
        rows += [[signer, ("Signature", ""), ("Date signed", "")] for signer in block.signers]
        for fields in rows:
            places = self._row(table).cells
            if len(fields) < 3:
                places[len(fields) - 1].merge(places[-1])
            for place, (label, value) in zip(places, fields, strict=False):
                place.paragraphs[0].style = "Table Text"
                place.paragraphs[0].add_run(f"{label}\n", _SMALL)
                place.paragraphs[0].add_run(_plain(value))
        self._after_a_table()

    def _picture(self, picture: Picture) -> None:
        png, svg = png_of(picture.figure)
        self.drawn.append(svg)
        paragraph = self.file.add_paragraph()
        paragraph.paragraph_format.keep_with_next = True
        width = Emu(int(self._width * width_of(picture.figure)))
        shape = paragraph.add_run().add_picture(io.BytesIO(png), width)
        shape._inline.docPr.set("descr", _plain(picture.caption))
        caption = self._say("Figure ", "Caption")
        _field(caption, r"SEQ Figure \* ARABIC", next(self._figures))
        caption.add_run(_plain(f". {picture.caption}"))

    def add(self, block: Block) -> None:
        self._is_last |= getattr(block, "part", "") == "last"
        match block:
            case Heading(text, level):
                heading = self._say(text, f"Heading {level - 1}").paragraph_format
                heading.page_break_before = (block.part == "checker" and self._front_fits) or None
            case Paragraph(text):
                self._say(text)
            case Verdict(text):
                run = self._say("", _TONES[verdict_tone(block)][0]).add_run(_plain(text))
                run.style = "Strong" if block.leads and verdict_tone(block) == "plain" else None
            case Bullets(items):
                for item in items:
                    self._say(item, "List Bullet")
            case Code(text):
                lines = self._say(text, "Code").paragraph_format
                lines.keep_together = text.count("\n") < _LINES_KEPT_WHOLE
            case Grid():
                self._grid(block)
            case TitleBlock():
                self._title_block(block)
            case Picture():
                self._picture(block)


def render_docx(document: Document) -> tuple[bytes, str]:
    """With a warning of letters that its figures lack. Word finds fonts for the text."""
    writer = _Writer(document)
    for block in document.blocks:
        writer.add(block)
    if warning := missing_letters(writer.drawn):
        writer.add(Verdict(warning := f"In the figures: {warning}", None, in_doubt=True))
    writer.file.save(buffer := io.BytesIO())
    return buffer.getvalue(), warning
