"""What every result can do: JSON, CSV, a report, a plot and a readable display."""

import dataclasses
import json
import math
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

from coverlife.analysis.listing import merged_warnings
from coverlife.case.case import Case, files_of
from coverlife.errors import InputError, caution
from coverlife.files import check_writable, write_whole
from coverlife.version import __version__

if TYPE_CHECKING:
    from matplotlib.figure import Figure

RESULT_FORMAT = 1


def strict(value: Any) -> Any:
    """Plain data for JSON, with null for what is infinite or unknown."""
    if dataclasses.is_dataclass(value):
        names = [f.name for f in dataclasses.fields(value) if not f.name.startswith("_")]
        return {name: strict(getattr(value, name)) for name in names}
    if isinstance(value, Case):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {key: strict(inner) for key, inner in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return strict(value.tolist())
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if isinstance(value, str):
        return str(value)  # a warning is of a kind of its own
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _views() -> ModuleType:
    # The one import that runs upward: it lets a result show itself in a notebook.
    import coverlife.report.views as views

    return views


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Shown(ABC):
    _tables: tuple[Path, ...] = field(default=(), repr=False)  # by their real paths

    @property
    @abstractmethod
    def title(self) -> str: ...

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data: what `--json` prints."""
        body = strict(self)
        last = {"case": body.pop("case")} if "case" in body else {}
        return {
            "format": RESULT_FORMAT,
            "version": __version__,
            "title": self.title,
            **body,
            **last,
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), allow_nan=False)

    def _sources(self) -> tuple[Path, ...]:
        """The files that this result came from, and so must not be written over."""
        return self._tables

    def _write(
        self, path: str | os.PathLike[str], content: Callable[["Shown"], str | bytes]
    ) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"give the name of a file to write to, not {path!r}")
        check_writable(Path(path), self._sources())
        write_whole(path, content(self))

    def write_report(self, path: str | os.PathLike[str], *, units: str | None = None) -> None:
        """A .pdf or a .docx file; under any other name, HTML. `units` is "si" or "us"."""
        lost: list[str] = []

        def content(result: Shown) -> bytes:
            with _views().in_units(units):
                return bytes(_views().report_file(result, Path(path), lost.append))

        self._write(path, content)
        caution(lost)

    def write_csv(self, path: str | os.PathLike[str]) -> None:
        """The result's curves or table."""
        self._write(path, _views().csv_file)

    def write_xlsx(self, path: str | os.PathLike[str]) -> None:
        """An xlsx file with the main figures, the curves, the warnings and the case."""
        self._write(path, _views().workbook)

    def to_arrow(self) -> Any:
        """The table of `write_csv`, as a `pyarrow.Table`. pandas and Polars both take that."""
        return _views().arrow_table(self)

    def plot(self) -> "Figure":
        """The result's main figure, as a Matplotlib figure."""
        figure: Figure = _views().main_figure(self)
        return figure

    def _repr_html_(self) -> str:
        return str(_views().fragment(self))

    def __repr__(self) -> str:
        return str(_views().text(self))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(Shown):
    case: Case

    @property
    def title(self) -> str:
        return self.case.title

    def _sources(self) -> tuple[Path, ...]:
        return (*self._tables, *files_of(self.case))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ResultByVariant(Result):
    meets_targets: bool
    variants: Mapping[str, Any]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of all variants, each once."""
        return tuple(merged_warnings({name: v.warnings for name, v in self.variants.items()}))
