"""Reading a workbook in another process, which is stopped if it outgrows the file."""

import json
import re
import subprocess
import sys
import threading
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from coverlife.errors import InputError
from coverlife.field.tables.workbook_archive import Archive, Damaged, Place
from coverlife.quantities.problem import suggestion

_MOST_UNPACKED, _MOST_MEMORY = 10**9, 4 * 2**30  # bytes
# The parser holds the whole rectangle around a sheet's cells, at 32 bytes for each place.
_SPARE_MEMORY, _MEMORY_PER_BYTE = 300 * 10**6, 30
_SPARE_MEMORY_OF_XLS = 2500 * 10**6  # its sheets end at IV65536, but all are held at once
_SPARE_SECONDS, _SECONDS_PER_BYTE = 20, 2e-6  # of the processor, so a busy machine does not count
_WIDEST_GAP = 10_000  # empty rows within a table
_WATCH_EVERY = 0.01  # seconds


class _Stopped(Exception):
    """The parser failed, or took more than a file of this size can need."""


@contextmanager
def _watched(pid: int, most_memory: int, most_seconds: float) -> Iterator[None]:
    done = threading.Event()

    def watch() -> None:
        with suppress(psutil.Error):
            process = psutil.Process(pid)
            while not done.wait(_WATCH_EVERY):
                if process.memory_info().rss > most_memory or (
                    sum(process.cpu_times()[:2]) > most_seconds
                ):
                    process.kill()

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _parsed(content: bytes, only: str, size: int, spare_memory: int) -> Iterator[Any]:
    """The lines of `workbook_process`. `size` is that of the unpacked content."""
    script = Path(__file__).with_name("workbook_process.py")
    command = [sys.executable, "-P", str(script), json.dumps(only)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as process:
        assert process.stdin is not None
        assert process.stdout is not None
        try:
            # On Windows the process that was started may be only a launcher.
            pid = json.loads(process.stdout.readline() or '{"pid": 0}')["pid"]
            if not pid:
                raise OSError("the reader of workbooks did not start. Install coverlife anew")
            memory = min(spare_memory + _MEMORY_PER_BYTE * size, _MOST_MEMORY)
            with _watched(pid, memory, _SPARE_SECONDS + _SECONDS_PER_BYTE * size):
                with suppress(OSError), process.stdin:
                    process.stdin.write(content)
                yield from (json.loads(line) for line in process.stdout if line.endswith(b"\n"))
                if process.wait():
                    raise _Stopped
        finally:
            process.kill()


def _far_away(path: Path, cell: Place, harm: str) -> InputError:
    return InputError(
        f"{path}: sheet {cell.sheet}: cell {cell.name} lies far from the others, {harm}. "
        "Delete that cell, or choose another --sheet"
    )


def _refuse_numbers(path: Path, sheet: str, row: int, cells: list[str | float]) -> None:
    for column, cell in enumerate(cells, start=1):
        if not isinstance(cell, str) or re.match(r"\W*\d", cell):
            raise _far_away(path, Place(sheet, row, column), "yet could be taken for a reading")


def _lines(path: Path, only: str) -> Iterator[Any]:
    content = path.read_bytes()
    if not content.startswith(b"PK"):
        yield from _parsed(content, only, len(content), _SPARE_MEMORY_OF_XLS)
        return
    archive = Archive(content, only)
    if archive.size > _MOST_UNPACKED:
        raise InputError(f"{path}: unpacks to over 1 GB. Split it up, or save it as CSV")
    try:
        yield from _parsed(archive.checked_content(), only, archive.size, _SPARE_MEMORY)
    except _Stopped:
        if not (stray := archive.stray_cell()):
            raise
        raise _far_away(path, stray, "which makes the sheet too large to read") from None


def workbook_rows(
    path: Path, only: str
) -> Generator[tuple[str, int, list[str | float]], None, None]:
    """Each row's sheet, number and cells: of the sheet `only`, or else of all but the hidden."""
    sheet, last = "", 0
    try:
        for line in _lines(path, only.casefold()):
            match line:
                case [number, cells]:
                    if last and number - last > _WIDEST_GAP:
                        _refuse_numbers(path, sheet, number, cells)
                    else:
                        last = number
                    yield sheet, number, cells
                case {"sheet": name}:
                    sheet, last = name, 0
                case {"names": names} if only and only.casefold() not in map(str.casefold, names):
                    raise InputError(f"{path}: has no sheet {only!r}. {suggestion(only, names)}")
    except (_Stopped, Damaged):
        raise InputError(
            f"{path}: cannot be opened. It is damaged, locked by a password, too large, or no "
            "workbook. Save it anew as xlsx or CSV"
        ) from None
