"""Rows as CSV, xlsx or Parquet. The first row is the header, and text stays text."""

import csv
import io
import math
import re
import tempfile
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, BinaryIO, TypeAlias

import numpy as np

from coverlife.errors import InputError

Row: TypeAlias = Sequence[str | float | None]

_ROWS_IN_A_SHEET, _COLUMNS_IN_A_SHEET = 2**20 - 1, 2**14
_LONGEST_TEXT, _PIECE = 32_767, 16_000  # Excel counts some characters twice
LONG_TEXTS = "Long texts"
_NUMBER = re.compile(r"[+-][\d.,]+([eE][+-]?\d+)?")


def csv_value(value: str | float | None) -> str:
    if isinstance(value, str):
        # A spreadsheet would run such text as a formula.
        risky = value.lstrip()[:1] in ("=", "+", "-", "@") and not _NUMBER.fullmatch(value)
        return f"'{value}" if risky else value
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    return f"{value:.15g}" if value is not None and math.isfinite(value) else ""


def write_csv(file: BinaryIO, rows: Iterable[Row], *, marked: bool) -> None:
    """Excel needs the byte-order mark to read UTF-8."""
    text = io.TextIOWrapper(file, "utf-8-sig" if marked else "utf-8", "replace", newline="")
    csv.writer(text).writerows(map(csv_value, row) for row in rows)
    text.detach()


class _Book:
    """Rows that do not fit in a sheet go to a further one, and so do texts too long for a cell."""

    def __init__(self, book: Any) -> None:
        self._book, self._bold = book, book.add_format({"bold": True})
        self._long_texts: list[Row] = []

    def fill(self, sheets: Mapping[str, Iterable[Row]]) -> None:
        for name, table in sheets.items():
            self._add(name, table)
        if self._long_texts:
            self._add(LONG_TEXTS, [("sheet", "cell", "text, in pieces"), *self._long_texts])

    def _add(self, name: str, table: Iterable[Row]) -> None:
        rows = iter(table)
        sheet = self._new_sheet(name, header := next(rows))
        for count, row in enumerate(rows):
            more, line = divmod(count, _ROWS_IN_A_SHEET)
            if more and not line:
                sheet = self._new_sheet(f"{name} {more + 1}", header)
            self._write_row(sheet, line + 1, row)

    def _new_sheet(self, name: str, header: Row) -> Any:
        sheet, names = self._book.add_worksheet(name), list(map(str, header))
        sheet.freeze_panes(1, 0)
        self._write_row(sheet, 0, names, self._bold)
        for column, text in enumerate(names):
            sheet.set_column(column, column, min(max(len(text) + 2, 12), 40))
        return sheet

    def _write_row(self, sheet: Any, line: int, row: Row, style: Any = None) -> None:
        if len(row) > _COLUMNS_IN_A_SHEET:
            raise InputError(
                f"the table has {len(row):,} columns, and a workbook holds "
                f"{_COLUMNS_IN_A_SHEET:,}. Write it as CSV"
            )
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                text = cell if cell.isascii() else cell.encode(errors="replace").decode()
                if len(text) > _PIECE:
                    text = self._fitted(sheet.name, line, column, text)
                if text.startswith("<r>"):  # XlsxWriter would take it for markup of its own
                    sheet.write_rich_string(line, column, text[0], text[1], text[2:])
                elif text:
                    sheet.write_string(line, column, text, style)
            elif isinstance(cell, bool | np.bool_):
                sheet.write_boolean(line, column, bool(cell))
            elif cell is not None and math.isfinite(cell):
                sheet.write_number(line, column, cell)

    def _fitted(self, sheet: str, line: int, column: int, text: str) -> str:
        from xlsxwriter.utility import xl_rowcol_to_cell

        if len(text.encode("utf-16-le")) <= 2 * _LONGEST_TEXT:
            return text
        cell = xl_rowcol_to_cell(line, column)
        self._long_texts += [
            (sheet, cell, text[i : i + _PIECE]) for i in range(0, len(text), _PIECE)
        ]
        return (
            f"[Too long for a cell. The whole text is in the sheet {LONG_TEXTS}.] {text[:200]}..."
        )


def write_xlsx(file: BinaryIO, sheets: Mapping[str, Iterable[Row]]) -> None:
    """For any number of rows, which wait in the folder for temporary files."""
    import xlsxwriter

    # In memory, a failed archive can still be closed, and a failure can only be that folder's.
    packed = io.BytesIO()
    try:
        with tempfile.TemporaryDirectory(prefix="coverlife-", ignore_cleanup_errors=True) as folder:
            book = xlsxwriter.Workbook(
                packed, {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
            )
            try:
                _Book(book).fill(sheets)
                book.close()
            finally:
                for sheet in book.worksheets():
                    with suppress(OSError):
                        sheet.row_data_fh.close()
    except (OSError, xlsxwriter.exceptions.FileCreateError) as error:
        raise InputError(
            f"the workbook cannot be put together in the folder for temporary files ({error}). "
            "Free some space there, or write the table as CSV"
        ) from None
    file.write(packed.getbuffer())


def as_xlsx(sheets: Mapping[str, Iterable[Row]]) -> bytes:
    """For a result's few sheets. It needs no temporary file."""
    import xlsxwriter

    book = xlsxwriter.Workbook(packed := io.BytesIO(), {"in_memory": True})
    _Book(book).fill(sheets)
    book.close()
    return packed.getvalue()


def as_arrow(table: Sequence[Row], kinds: Sequence[type] | None = None) -> Any:
    """`kinds` holds each column's: str, float, int or bool. Without it, the cells show them."""
    import pyarrow as pa

    def kind_of(cells: Collection[Any]) -> type:
        known = {type(c.item() if hasattr(c, "item") else c) for c in cells if c not in ("", None)}
        return next(
            (k for k in (bool, int) if known == {k}), float if known <= {int, float} else str
        )

    def typed(cells: Collection[Any], kind: type) -> list[Any]:
        if kind is str:
            return [(c if isinstance(c, str) else csv_value(c)) or None for c in cells]
        return [None if c in ("", None) or not math.isfinite(c) else c for c in cells]

    columns = list(zip(*table[1:], strict=True)) or [()] * len(table[0])
    kinds = kinds or list(map(kind_of, columns))
    types = {str: pa.string(), float: pa.float64(), int: pa.int64(), bool: pa.bool_()}
    schema = pa.schema(zip(table[0], map(types.get, kinds), strict=True))
    return pa.table(list(map(typed, columns, kinds)), schema=schema)


def write_parquet(file: BinaryIO, table: Iterable[Row], kinds: Sequence[type]) -> None:
    from pyarrow import parquet

    rows = iter(table)
    schema = as_arrow([header := next(rows)], kinds).schema
    with parquet.ParquetWriter(file, schema, write_page_checksum=True) as writer:
        while block := list(islice(rows, 2**15)):
            writer.write_table(as_arrow([header, *block], kinds))
