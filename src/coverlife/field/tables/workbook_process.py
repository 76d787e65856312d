"""Print the workbook on standard input as lines of JSON.

A line holds this process's id, the names of all sheets, one sheet's name, or a row's number and
cells, of which a percentage is a list of its number. It runs as a process of its own, because a
damaged workbook can make the parser abort or ask for all the memory there is.
It imports nothing of coverlife, and so starts quickly.
"""

import io
import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

_MOST_BYTES = 4 * 2**30
_PERCENTAGE = "\ue000"
Changes = dict[int, dict[int, Any]]  # cells by row and column, from 0


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, str) and value.startswith(_PERCENTAGE):
        with suppress(ValueError):
            return [float(value[1:])]
    return value if isinstance(value, str | int | float) else str(value).removesuffix(" 00:00:00")


def _shown_in_xls(content: bytes) -> dict[str, Changes]:
    """Errors and percentages, by sheet. The other formats have them as texts by now."""
    import xlrd

    found: dict[str, Changes] = {}
    with suppress(Exception):  # the first parser is the judge of whether the file is whole
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        codes = [book.format_map[style.format_key].format_str or "" for style in book.xf_list]
        percent = ["%" in re.sub(r'"[^"]*"|[\\_*].', "", code) for code in codes]
        for sheet in book.sheets():
            changes = found[sheet.name] = {}
            for row, cells in enumerate(sheet.get_rows()):
                for column, cell in enumerate(cells):
                    if cell.ctype == xlrd.XL_CELL_ERROR:
                        changes.setdefault(row, {})[column] = xlrd.error_text_from_code[cell.value]
                    elif cell.ctype == xlrd.XL_CELL_NUMBER and percent[cell.xf_index]:
                        changes.setdefault(row, {})[column] = f"{_PERCENTAGE}{cell.value!r}"
    return found


def _changed(row: list[Any], changes: dict[int, Any]) -> list[Any]:
    row += [""] * (max(changes, default=-1) + 1 - len(row))
    for column, value in changes.items():
        row[column] = value
    return row


def _rows(sheet: Any, changes: Changes) -> Iterator[tuple[int, list[Any]]]:
    # Empty rows at the top are yielded, but empty columns at the left are not.
    indent = [""] * (sheet.start or (0, 0))[1]
    for index, own in enumerate(sheet.iter_rows() if sheet.height else ()):
        if own.count("") < len(own) or index in changes:
            row = _changed(indent + own, changes.get(index, {}))
            while row[-1] == "":
                row.pop()
            yield index, row


def _unmerged(sheet: Any, changes: Changes) -> Iterator[tuple[int, list[Any]]]:
    """A merged cell stands in each of its rows and columns that holds something of its own."""
    starting: dict[int, list[tuple[int, int, int]]] = {}
    for (top, left), (bottom, right) in getattr(sheet, "merged_cell_ranges", None) or ():
        starting.setdefault(top, []).append((bottom, left, right))
    rows = _rows(sheet, changes) if starting else ()
    used = {column for _, row in rows for column, cell in enumerate(row) if cell != ""}
    spans: list[tuple[int, dict[int, Any]]] = []
    for index, row in _rows(sheet, changes):
        spans = [span for span in spans if span[0] >= index]
        for bottom, left, right in starting.get(index, ()):
            if left < len(row) and row[left] != "":
                spans.append((bottom, {c: row[left] for c in used if left <= c <= right}))
        for _, cells in spans:
            _changed(row, cells)
        yield index, row


def _limit_memory() -> None:
    """The caller watches this process more closely, but may itself be stopped."""
    if sys.platform == "linux":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_AS)[1]
        resource.setrlimit(
            resource.RLIMIT_AS, (min(_MOST_BYTES, hard) if hard > 0 else _MOST_BYTES, hard)
        )
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def main(only: str) -> None:
    """The sheet of that name, in lower case; or, if it is empty, all that are not hidden."""
    from python_calamine import CalamineWorkbook

    _limit_memory()
    print(json.dumps({"pid": os.getpid()}), flush=True)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content := sys.stdin.buffer.read()))
    shown = {} if content.startswith(b"PK") else _shown_in_xls(content)
    del content
    sheets = [about for about in book.sheets_metadata if "WorkSheet" in str(about.typ)]
    print(json.dumps({"names": [about.name for about in sheets]}))
    for about in sheets:
        if about.name.casefold() != only if only else "Hidden" in str(about.visible):
            continue
        print(json.dumps({"sheet": about.name}))
        sheet = book.get_sheet_by_name(about.name)
        for index, row in _unmerged(sheet, shown.get(about.name, {})):
            print(json.dumps([index + 1, [_cell(value) for value in row]]))
        del sheet  # or two would be held at once


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
