"""What every computing command does around its analysis."""

import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coverlife.errors import CoverlifeError, CoverlifeWarning, InputError, printable
from coverlife.files import check_writable, same_file, write_whole

if TYPE_CHECKING:
    from coverlife.analysis.result import Shown
    from coverlife.case.case import Case

_QUIET_SECONDS = 0.7
_PART, _OF_WEATHER = b"# Part of a case.", b"\n# Weather of "


def tell(message: str) -> None:
    """A line on standard error, with a user's control characters made harmless."""
    print(printable(message), file=sys.stderr)


def assignments(flag: str, written: Sequence[str] | None, example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for item in written or ():
        key, equals, value = (part.strip() for part in item.partition("="))
        if not (key and equals and value):
            raise InputError(f'{flag} {item}: write KEY=VALUE, such as {flag} "{example}"')
        if key in found:
            raise InputError(f"{flag} {key}: given twice. Keep one")
        found[key] = value
    return found


def _as_in_a_file(value: str) -> Any:
    """A number or a table as TOML reads it; anything else is text, and needs no quotes."""
    from coverlife.case.text import parse

    try:
        (parsed,) = parse(f"value = {value}", "--set").values()
    except ValueError:
        return value
    return parsed


def read_case(paths: Sequence[Path], changes: Sequence[str] | None) -> "Case":
    from coverlife.case.case import load_changed

    written = assignments("--set", changes, "member.cover.mean=60 mm")
    return load_changed(paths, {key: _as_in_a_file(value) for key, value in written.items()})


def _units_of(paths: object) -> str | None:
    """As the case files set them, even if they are no valid case."""
    from coverlife.case.text import parse, read_text
    from coverlife.frozen import lookup

    found = None
    for path in paths if isinstance(paths, list) else [paths]:
        if isinstance(path, Path) and path.is_file():
            with suppress(CoverlifeError):
                found = lookup(parse(read_text(path), ""), "project.units") or found
    return "us" if str(found).lower() == "us" else None


def in_its_units(command: Callable[..., None]) -> Callable[..., None]:
    """All that the command shows, its errors too, follows its flag --units."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        if "units" not in arguments:
            return command(**arguments)
        from coverlife.report.document import units

        with units.showing(units.read_system(arguments["units"])):
            try:
                return command(**arguments)
            except CoverlifeError as error:
                with units.showing(units.read_system(_units_of(arguments.get("case")))):
                    error.args = (units.prose_in_shown_units(str(error)),)
                raise

    return run


def refuse_to_replace_a_case(path: Path, command: str) -> None:
    """Nor a part that another command has written."""
    if path.is_file():
        with path.open("rb") as file:
            start = file.read(200)
        is_own = start.startswith(_PART) and (_OF_WEATHER in start) == (command == "weather")
        if not (is_own or _PART.startswith(start)):
            raise InputError(
                f"{path}: exists, and was not written by {command}. Choose another name"
            )


def write_part(path: Path, text: str) -> None:
    write_whole(path, text)
    tell(f"Wrote {path}. Next: coverlife assess CASE {path}")


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Appears on a terminal once the work has proved long."""
    started = time.monotonic()
    bars: list[tuple[Any, Any]] = []
    with ExitStack() as stack:

        def update(share: float) -> None:
            if not bars and time.monotonic() - started > _QUIET_SECONDS and sys.stderr.isatty():
                from rich.console import Console
                from rich.progress import Progress

                bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
                bars.append((bar, bar.add_task(label, total=1)))
            for bar, task in bars:
                bar.update(task, completed=share)

        yield update


@contextmanager
def telling_of(layout: Path | None) -> Iterator[None]:
    """A layout is saved even if the table is then refused, since editing it is the way out."""
    existed = not layout or os.access(layout, os.F_OK)
    try:
        yield
    finally:
        if layout and not existed and os.access(layout, os.F_OK):
            tell(f"Wrote {layout}. Edit it if need be, and use it with --layout {layout}")


@dataclass(frozen=True)
class Outputs:
    """Where a result goes. It is checked when made, so that no long run ends in vain."""

    sources: Sequence[Path]
    as_json: bool
    report: Path | None
    csv: Path | None = None
    xlsx: Path | None = None
    others: Sequence[Path | None] = ()  # written by the command itself

    def __post_init__(self) -> None:
        paths = [path for path in (self.report, self.csv, self.xlsx, *self.others) if path]
        for index, path in enumerate(paths):
            check_writable(path, self.sources)
            if path.suffix.lower() == ".toml" and path not in self.others:
                raise InputError(f"{path}: that would overwrite a case file. Choose another name")
            if any(same_file(path, earlier) for earlier in paths[:index]):
                raise InputError(f"{path}: another output goes there too. Choose another name")
        if self.xlsx and self.xlsx.suffix.lower() != ".xlsx":
            raise InputError(f"{self.xlsx}: a workbook's name must end in .xlsx")
        if self.report:
            from coverlife.report.document.formats import check_report_name

            check_report_name(self.report)

    def deliver(self, result: "Shown") -> None:
        from coverlife.report.views import view_of

        view = view_of(result)
        if self.as_json:
            print(result.to_json(), flush=True)
        else:
            from rich.console import Console

            from coverlife.report.document.blocks import Heading
            from coverlife.report.document.terminal import print_blocks

            print_blocks(Console(), [Heading(result.title), *view.verdict, *view.brief])
        for warning in view.warnings:
            tell(f"warning: {warning}")
        for path, write in (
            (self.csv, result.write_csv),
            (self.xlsx, result.write_xlsx),
            (self.report, result.write_report),
        ):
            if path:
                with warnings.catch_warnings(record=True) as said:
                    warnings.simplefilter("always", CoverlifeWarning)
                    write(path)
                for own in (own for own in said if own.category is CoverlifeWarning):
                    tell(f"warning: {own.message}")
                tell(f"Wrote {path}")
