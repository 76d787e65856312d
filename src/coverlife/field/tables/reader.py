"""The one reader of users' tables: text in any usual dress, and workbooks, row by row."""

import codecs
import csv
import io
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain, groupby, islice
from operator import itemgetter
from pathlib import Path
from typing import Any, TypeAlias

from coverlife.decoding import likely_encodings
from coverlife.errors import InputError
from coverlife.field.words import code_page_of

Cell: TypeAlias = str | float
Cells: TypeAlias = tuple[Cell, ...]
Row: TypeAlias = tuple[int, Cells]

MOST_ROWS = 5_000_000
_MOST_TEXT = 2 * 10**9  # bytes
_MOST_COLUMNS, _BLOCK = 16_384, 2**20
_ZIP, _OLD_EXCEL = b"PK\3\4", b"\xd0\xcf\x11\xe0"
_FORMATS = "CSV, TSV, xlsx, xls, ods or Parquet"
_LAST_LINE = "\x1a"  # added to the text, where an open quote would swallow it
_NUMBER = re.compile(r"\s*[<-]?\d+([.,]\d+)?\s*")
_TOO_LONG = "has over 5 million rows, the limit for a table. Split it up"


class Percentage(float):
    """A number that a workbook shows a hundred times as large, with a per cent sign."""


@dataclass(frozen=True)
class Frame:
    """A table of pandas, Polars or Arrow, which stands where a file's path would."""

    table: Any
    name = "data frame"

    def __str__(self) -> str:
        return self.name


def table_source(given: object) -> Path | Frame:
    if isinstance(given, str | os.PathLike):
        return Path(given)
    from coverlife.field.tables.parquet_cells import arrow_table

    return Frame(arrow_table(given))


@dataclass(frozen=True)
class Sheet:
    """`rows` leaves out the empty ones, and must be read before the next sheet is asked for.

    `place` names it in a message. A cell is a number only if a workbook stores it as one.
    """

    name: str
    place: str
    rows: Iterator[Row]
    delimiter: str = ""
    is_of_a_workbook: bool = False
    code_page: str = ""  # if a legacy one was inferred


def _unreadable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be read ({error.strerror or error})")


def _text_encoding(path: Path, head: bytes, wanted: str | None) -> str:
    for likely in [wanted] if wanted else likely_encodings(head):
        encoding = code_page_of(head) if likely == "cp1252" and not wanted else likely
        try:
            if not getattr(codecs.lookup(encoding), "_is_text_encoding", True):
                raise LookupError(encoding)
            decoder, lines = codecs.getincrementaldecoder(encoding)(), Counter[str]()
            with path.open("rb") as file:
                while block := file.read(_BLOCK):
                    text = decoder.decode(block)
                    lines.update({end: text.count(end) for end in "\r\n"})
                    if "\0" in text or not (len(text) < _BLOCK / 8 or re.search("[\r\n]", text)):
                        raise InputError(f"{path}: not a table. Save it as {_FORMATS}")
                    if max(lines.values()) > MOST_ROWS + 1:
                        raise InputError(f"{path}: {_TOO_LONG}")
            decoder.decode(b"", final=True)
        except UnicodeError:
            continue
        except LookupError:
            raise InputError(f"--encoding {encoding}: unknown. Give one such as cp1250") from None
        return encoding
    raise InputError(
        f"{path}: its text cannot be decoded. Name its code page, as in --encoding cp1250, or save "
        f"it anew as {_FORMATS}"
    )


def _delimiter(lines: list[str]) -> str:
    """A comma can also be a decimal mark, so it is the last choice among those that fit."""
    split = {d: list(csv.reader(lines, delimiter=d, skipinitialspace=True)) for d in "\t;|,"}

    def usual(delimiter: str) -> tuple[int, int]:
        """The commonest count of cells, and how many rows have it."""
        sizes = Counter(len(row) for row in split[delimiter] if len(row) > 1)
        return next(iter(sizes.most_common()), (0, 0))

    def numbers(delimiter: str) -> int:
        return sum(bool(_NUMBER.fullmatch(cell)) for row in split[delimiter] for cell in row)

    most = max(usual(delimiter)[1] for delimiter in split)
    chosen = next(delimiter for delimiter in split if 2 * usual(delimiter)[1] >= most)
    # A semicolon in a note or a list is no delimiter: it frees fewer numbers, or no header has one.
    (size, rows), (_, own_rows) = usual(","), usual(chosen)
    headed = any(
        len(row) > 1 and not re.search(r"\d", row[0]) and not re.search(r"\d", row[-1])
        for row in split[chosen]
    )
    better = numbers(",") > numbers(chosen) or (size > 2 and rows > own_rows and not headed)
    chosen = "," if chosen != "\t" and rows >= own_rows and better else chosen
    # One column with decimal commas has no comma in its header.
    first = next((i for i, line in enumerate(lines) if re.match(r"\s*\d", line)), 0)
    lone = first and all(re.fullmatch(r"\s*(\d+(,\d+)?)?\s*", line) for line in lines[first:])
    return ";" if chosen == "," and lone and "," not in "".join(lines[:first]) else chosen


def _text_rows(path: Path, file: io.TextIOBase, delimiter: str) -> Iterator[Row]:
    lines = (line.replace("\ufeff", "").replace("\x1a", "") for line in file)
    reader = csv.reader(chain(lines, [_LAST_LINE]), delimiter=delimiter, skipinitialspace=True)
    try:
        start = 1
        for cells in reader:
            if cells == [_LAST_LINE]:
                return
            if reader.line_num > start and (
                reader.line_num - start > 20 or _LAST_LINE in cells[-1]
            ):
                raise csv.Error("a quote is not closed")
            yield start, tuple(map(str.strip, cells))
            start = reader.line_num + 1
    except OSError as error:
        raise _unreadable(path, error) from None
    except (csv.Error, UnicodeError) as error:
        raise InputError(
            f"{path}: row {start}: {error}. Correct it, or save the file anew"
        ) from None


def _with_single_quotes(rows: Iterator[Row], lines: list[str]) -> Iterator[Row]:
    """Texts in single quotes, as in a bridge inventory, may hold commas and bare apostrophes."""
    unquoted = (line for line in lines if "," in line and "'" not in line)
    width = min(map(len, csv.reader(unquoted)), default=0)
    for number, cells in rows:
        joined, start = list[Cell](), None
        for cell in map(str, cells) if len(cells) > width else ():
            joined.append(cell)
            if start is None and cell.startswith("'") and not cell[1:].endswith("'"):
                start = len(joined) - 1
            elif start is not None and cell.endswith("'"):
                joined[start:], start = [", ".join(map(str, joined[start:]))], None
        yield number, tuple(joined) if len(joined) >= width > 0 else cells


def _text_sheet(path: Path, head: bytes, encoding: str | None) -> Iterator[Sheet]:
    found = _text_encoding(path, head, encoding)
    with path.open(encoding=found, newline="") as file:
        lines = [line[:4000].lstrip("\ufeff") for line in islice(file, 200)]
        named = re.match(r"sep=(.)\s*$", lines[0]) if lines else None
        try:
            delimiter = named[1] if named else _delimiter(lines)
        except csv.Error:
            raise InputError(f"{path}: not a table. Save it as {_FORMATS}") from None
        file.seek(0)
        rows: Iterator[Row] = islice(_text_rows(path, file, delimiter), bool(named), None)
        if delimiter == "," and any(re.search("(^|,) ?'", line) for line in lines):
            rows = _with_single_quotes(rows, lines)
        inferred = not encoding and not found.startswith("utf")
        yield Sheet(path.stem, str(path), rows, delimiter, code_page=found * inferred)


def _workbook_cell(cell: Any) -> Cell:
    if isinstance(cell, str):
        return cell.strip()
    return Percentage(cell[0]) if isinstance(cell, list) else float(cell)


def _workbook_sheets(path: Path, only: str) -> Iterator[Sheet]:
    from coverlife.field.tables.workbooks import workbook_rows

    with closing(workbook_rows(path, only)) as found:
        for name, own in groupby(found, key=itemgetter(0)):
            rows = ((number, tuple(map(_workbook_cell, cells))) for _, number, cells in own)
            yield Sheet(name, f"{path}: sheet {name}", rows, is_of_a_workbook=True)


def _arrow_rows(names: list[str], batches: Iterable[Any]) -> Iterator[Row]:
    from coverlife.field.tables.parquet_cells import cells_of

    yield 1, tuple(name.strip() for name in names)
    blocks = (map(cells_of, block.columns) for block in batches)
    yield from enumerate((row for block in blocks for row in zip(*block, strict=True)), start=2)


def _parquet_rows(path: Path) -> Iterator[Row]:
    from pyarrow import ArrowException, parquet

    try:
        with parquet.ParquetFile(path, page_checksum_verification=True) as file:
            if file.metadata.num_rows > MOST_ROWS:
                raise InputError(f"{path}: {_TOO_LONG}")
            yield from _arrow_rows(file.schema_arrow.names, file.iter_batches(8192))
    except InputError:
        raise
    except (ArrowException, OSError, ValueError, OverflowError):
        raise InputError(f"{path}: a damaged Parquet file. Write it anew") from None


def _tidy(sheet: Sheet, counted: list[int]) -> Iterator[Row]:
    for number, cells in sheet.rows:
        end = len(cells)
        while end and cells[end - 1] == "":
            end -= 1
        row = cells[:end]
        if len(row) > _MOST_COLUMNS:
            raise InputError(f"{sheet.place}: row {number} has over {_MOST_COLUMNS:,} columns")
        if row:
            counted[0] += 1
            if counted[0] > MOST_ROWS + 1:
                raise InputError(f"{sheet.place}: {_TOO_LONG}")
            yield number, row


def _sheets(path: Path, encoding: str | None, only: str) -> Iterable[Sheet]:
    with path.open("rb") as file:
        head = file.read(4096)
    if not head:
        raise InputError(f"{path}: the file is empty")
    if path.stat().st_size > _MOST_TEXT:
        raise InputError(f"{path}: larger than 2 GB, the limit for a table. Split it up")
    if head.startswith((_ZIP, _OLD_EXCEL)):
        return _workbook_sheets(path, only)
    if only and only.casefold() != path.stem.casefold():
        raise InputError(f"{path}: has no sheet {only!r}. It is no workbook, so leave out --sheet")
    if head.startswith(b"PAR1"):
        return [Sheet(path.stem, str(path), _parquet_rows(path))]
    if head.lstrip(b"\xef\xbb\xbf \r\n")[:5].lower() in (b"%pdf-", b"<?xml", b"<html", b"<!doc"):
        raise InputError(f"{path}: a document, and not a table. Save the table as {_FORMATS}")
    return _text_sheet(path, head, encoding)


def read_sheets(
    path: Path | Frame, *, encoding: str | None = None, only: str | None = None
) -> Iterator[Sheet]:
    """The kind of file is told by its content. A hidden sheet is read only if it is named."""
    counted = [0]
    if isinstance(path, Frame):
        rows = _arrow_rows(path.table.column_names, path.table.to_batches(8192))
        yield Sheet(path.name, path.name, _tidy(Sheet(path.name, path.name, rows), counted))
        return
    if "\0" in str(path):
        raise InputError(f"{path}: no such file. Check the name")
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: not a file. Give a table saved as {_FORMATS}")
        for sheet in _sheets(path, encoding, "" if only is None else str(only)):
            yield replace(sheet, rows=_tidy(sheet, counted))
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name") from None
    except OSError as error:
        raise _unreadable(path, error) from None
