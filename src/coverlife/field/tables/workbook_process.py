"""Print the workbook on standard input as lines of JSON.

A line holds this process's id, the names of all sheets, one sheet's name, or a row's number and
cells. It runs as a process of its own, because a damaged workbook can make the parser abort or ask
for all the memory there is. It imports nothing of coverlife, and so starts quickly.
"""

import io
import json
import os
import sys

_MOST_BYTES = 4 * 2**30


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).upper()
    return value if isinstance(value, str | int | float) else str(value).removesuffix(" 00:00:00")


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
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = [about for about in book.sheets_metadata if "WorkSheet" in str(about.typ)]
    print(json.dumps({"names": [about.name for about in sheets]}))
    for about in sheets:
        if about.name.casefold() != only if only else "Hidden" in str(about.visible):
            continue
        print(json.dumps({"sheet": about.name}))
        sheet = book.get_sheet_by_name(about.name)
        # Empty rows at the top are yielded, but empty columns at the left are not.
        indent = [""] * (sheet.start or (0, 0))[1]
        for number, row in enumerate(sheet.iter_rows() if sheet.height else (), start=1):
            if row.count("") < len(row):
                while row[-1] == "":
                    row.pop()
                print(json.dumps([number, indent + [_cell(value) for value in row]]))
        del sheet  # or two would be held at once


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
