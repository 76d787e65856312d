"""What the parser does not tell about an xlsx or ods file, both of which are zipped XML.

No value is read here: only whether the file is whole, and where its sheets, cells and errors are.
"""

import io
import lzma
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import groupby, pairwise
from typing import IO, NamedTuple
from xml.parsers import expat

from coverlife.field.tables.shown_cells import XlsxCells, ods_as_shown

_ODS_CONTENT, _XLSX_BOOK, _XLSX_LINKS = (
    "content.xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
)
_XLSX_STYLES = "xl/styles.xml"
_PARSED_PARTS = (".xml", ".rels", ".bin", "mimetype")  # and no pictures
_BLOCK = 2**20
_SMALLEST_SPRAWL = 4 * 10**6  # places in the rectangle around a sheet's cells
_START_TAG = re.compile(rb"""<(?:[^"'>]|"[^"]*"|'[^']*')*>""")
_ADDRESS = re.compile(r"([A-Z]{1,7})([0-9]{1,10})")


class Damaged(Exception):
    pass


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except (
        *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, expat.ExpatError),
        *(EOFError, OSError, OverflowError, RuntimeError, ValueError, LookupError),
    ) as error:
        raise Damaged from error


class _Tag(NamedTuple):
    """Names are without their prefixes. `attributes` is None where the element ends."""

    name: str
    attributes: dict[str, str] | None
    offset: int


def _tags(file: IO[bytes], *names: str) -> Iterator[_Tag]:
    parser, found = expat.ParserCreate(), list[_Tag]()

    def note(name: str, attributes: dict[str, str] | None = None) -> None:
        if (name := name.rpartition(":")[2]) in names:
            plain = attributes and {k.rpartition(":")[2]: v for k, v in attributes.items()}
            found.append(_Tag(name, plain, parser.CurrentByteIndex))

    parser.StartElementHandler = parser.EndElementHandler = note
    with file:
        while block := file.read(_BLOCK):
            parser.Parse(block)
            yield from found
            found.clear()
    parser.Parse(b"", True)
    yield from found


def column_letters(number: int) -> str:
    letters = ""
    while number > 0:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


class Place(NamedTuple):
    """Rows and columns count from 1."""

    sheet: str
    row: int
    column: int

    @property
    def name(self) -> str:
        return f"{column_letters(self.column)}{self.row}"


def _xlsx_places(sheet: str, file: IO[bytes]) -> Iterator[Place]:
    row = column = 0
    for name, attributes, _ in _tags(file, "row", "c", "v", "is"):
        if attributes is None:
            continue
        if name == "row":
            row, column = int(attributes.get("r", row + 1)), 0
        elif name != "c":
            yield Place(sheet, row, column)
        elif address := _ADDRESS.fullmatch(attributes.get("r", "")):
            row = int(address[2])
            column = sum((ord(c) - 64) * 26**i for i, c in enumerate(reversed(address[1])))
        else:
            column += 1


def _ods_places(file: IO[bytes]) -> Iterator[Place]:
    sheet, row, column, rows = "", 1, 1, 0
    for name, attributes, _ in _tags(
        file, "table", "table-row", "table-cell", "covered-table-cell"
    ):
        if attributes is None:
            continue
        if name == "table":
            sheet, row, rows = attributes.get("name", ""), 1, 0
        elif name == "table-row":
            row, column, rows = row + rows, 1, int(attributes.get("number-rows-repeated", 1))
        else:
            columns = int(attributes.get("number-columns-repeated", 1))
            if "value-type" in attributes or "formula" in attributes:
                yield Place(sheet, row, column)
                yield Place(sheet, row + rows - 1, column + columns - 1)
            column += columns


def _stray(places: Iterator[Place]) -> Place | None:
    """The first cell beyond the gap that does most to stretch a sheet."""
    by_row, by_column = dict[int, Place](), dict[int, Place]()
    for place in places:
        by_row.setdefault(place.row, place)
        by_column.setdefault(place.column, place)
    area, stretch, found = 1, 2.0, None
    for firsts in filter(None, (by_row, by_column)):
        used = sorted(firsts)
        area *= (span := used[-1] - used[0] + 1)
        for before, after in pairwise(used):
            if (own := span / (span - (after - before - 1))) > stretch:
                stretch, found = own, firsts[after]
    return found if area > _SMALLEST_SPRAWL else None


class Archive:
    """`only` names the sheet to be read, in lower case. If empty, all are that are not hidden.

    `size` is that of the unpacked parts, without the other sheets of an xlsx file.
    """

    def __init__(self, content: bytes, only: str) -> None:
        self._content, self._only = content, only
        with _as_damage():
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._parts = {
            part.filename.lower().replace("\\", "/"): part for part in self._zip.filelist
        }
        self._sheets: dict[str, str] = {}  # the name of each part that is read
        with suppress(Damaged), _as_damage():  # the parser is the judge, and is more lenient
            self._choose_xlsx_sheets()
        self._parts = {
            name: part
            for name, part in self._parts.items()
            if name in self._sheets or name.endswith(_PARSED_PARTS)
        }
        self.size = sum(part.file_size for part in self._parts.values())

    def _open(self, name: str) -> IO[bytes]:
        return self._zip.open(self._parts[name])

    def _is_read(self, name: str, hidden: bool) -> bool:
        return name.casefold() == self._only if self._only else not hidden

    def _entries(self, part: str, name: str) -> list[dict[str, str]]:
        if self._parts[part].file_size > 20 * _BLOCK:
            raise Damaged
        return [tag.attributes for tag in _tags(self._open(part), name) if tag.attributes]

    def _choose_xlsx_sheets(self) -> None:
        targets = {e["Id"]: e["Target"] for e in self._entries(_XLSX_LINKS, "Relationship")}
        unread = set[str]()
        for sheet in self._entries(_XLSX_BOOK, "sheet"):
            part = posixpath.normpath(posixpath.join("/xl", targets[sheet["id"]]))[1:].lower()
            if self._is_read(sheet["name"], sheet.get("state", "visible") != "visible"):
                self._sheets[part] = sheet["name"]
            else:
                unread.add(part)
        for part in unread - self._sheets.keys():
            self._parts.pop(part, None)

    def _ods_content(self, xml: bytes) -> bytes:
        """With nothing in the sheets that are not read."""
        if not self._only and not re.search(rb"""display=["']false""", xml):
            return xml
        style, hidden = "", set[str]()
        kept, resume, depth, cut = list[bytes](), 0, 0, 0
        tags = _tags(io.BytesIO(xml), "style", "table-properties", "table")
        for name, attributes, offset in tags:
            if name == "table" and attributes is None:
                depth -= 1
                if cut and not depth:
                    kept.append(xml[resume:cut])
                    resume, cut = max(offset, cut), 0
            elif name == "table" and attributes is not None:
                depth += 1
                is_hidden = attributes.get("style-name") in hidden
                if depth == 1 and not self._is_read(attributes.get("name", ""), is_hidden):
                    cut = tag.end() if (tag := _START_TAG.match(xml, offset)) else 0
            elif attributes and name == "style":
                style = attributes.get("name", "")
            elif attributes and attributes.get("display") == "false":
                hidden.add(style)
        return b"".join([*kept, xml[resume:]])

    def _holds(self, name: str, mark: re.Pattern[bytes]) -> bool:
        """It reads the part to its end, which verifies its checksum."""
        found, end = False, b""
        with self._open(name) as file:
            while block := file.read(_BLOCK):
                found = found or (name in self._sheets and bool(mark.search(end + block)))
                end = block[-16:]
        return found

    def _xlsx_cells(self) -> XlsxCells:
        book = self._zip.read(self._parts[_XLSX_BOOK]) if _XLSX_BOOK in self._parts else b""
        formats, styles, within = dict[str, str](), list[str](), False
        with suppress(Damaged), _as_damage():
            for name, attributes, _ in _tags(self._open(_XLSX_STYLES), "numFmt", "cellXfs", "xf"):
                if name == "cellXfs":
                    within = attributes is not None
                elif attributes and name == "numFmt":
                    formats.setdefault(attributes["numFmtId"], attributes["formatCode"])
                elif attributes is not None and within:
                    styles.append(attributes.get("numFmtId", "0"))
        return XlsxCells(styles, formats, book)

    def _repacked(self, changed: dict[str, bytes]) -> bytes:
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
            for name, part in self._parts.items():
                copy.writestr(part.filename, changed.get(name) or self._zip.read(part))
        self._zip = zipfile.ZipFile(buffer)
        self._parts = {name: self._zip.getinfo(part.filename) for name, part in self._parts.items()}
        return buffer.getvalue()

    def checked_content(self) -> bytes:
        """The file as the parser should get it.

        Left to itself, it would read a damaged digit as it stands, lose what `shown_cells` keeps,
        and hold every sheet of an ods file, hidden or not.
        """
        with _as_damage():
            cells = self._xlsx_cells()
            changed = {
                name: cells.as_shown(self._zip.read(part))
                for name, part in self._parts.items()
                if self._holds(name, cells.mark)
            }
            if _ODS_CONTENT in self._parts:
                xml = whole = self._zip.read(self._parts[_ODS_CONTENT])
                with suppress(Damaged), _as_damage():
                    xml = self._ods_content(whole)
                if (xml := ods_as_shown(xml)) != whole:
                    changed[_ODS_CONTENT] = xml
            return self._repacked(changed) if changed else self._content

    def stray_cell(self) -> Place | None:
        """One that makes a sheet too large for the parser."""
        with _as_damage():
            if _ODS_CONTENT in self._parts:
                places = _ods_places(self._open(_ODS_CONTENT))
                sheets = (own for _, own in groupby(places, key=lambda place: place.sheet))
            else:
                sheets = (_xlsx_places(n, self._open(part)) for part, n in self._sheets.items())
            return next(filter(None, map(_stray, sheets)), None)
