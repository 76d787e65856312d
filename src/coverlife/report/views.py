"""Every way of showing any result."""

import io
from collections.abc import Callable, Sequence
from typing import Any

from coverlife.analysis.assess.result import Assessment
from coverlife.analysis.cores.fit import FieldFit
from coverlife.analysis.design.repair_year import RepairYear
from coverlife.analysis.design.result import Design
from coverlife.analysis.design.verify import Verification
from coverlife.analysis.maps.corrosion_map import CorrosionMap
from coverlife.analysis.result import Result, Shown
from coverlife.analysis.sweep.sweep import Sweep
from coverlife.analysis.weather.weather import SiteWeather
from coverlife.case.text import to_toml
from coverlife.field.tables.writer import as_arrow, as_xlsx, write_csv
from coverlife.report.document.blocks import Block, Bullets, Figure, Heading, Row, Verdict, View
from coverlife.report.pages import (
    assessment,
    cores,
    design,
    maps,
    portfolio,
    repair_year,
    sweep,
    verification,
    weather,
)
from coverlife.stock.summary import Portfolio
from coverlife.version import __version__

_VIEWS: dict[type[Shown], Callable[[Any], View]] = {
    Assessment: assessment.view,
    CorrosionMap: maps.view,
    Design: design.view,
    FieldFit: cores.view,
    Portfolio: portfolio.view,
    RepairYear: repair_year.view,
    SiteWeather: weather.view,
    Sweep: sweep.view,
    Verification: verification.view,
}


def view_of(result: Shown) -> View:
    return _VIEWS[type(result)](result)


def warning_blocks(warnings: Sequence[str], level: int) -> list[Block]:
    return [Heading("Warnings", level), Bullets(warnings)] if warnings else []


def page(result: Shown) -> str:
    from coverlife.report.document.html import render_page

    view = view_of(result)
    blocks = [*view.verdict, *view.findings(), *warning_blocks(view.warnings, 2), *view.details()]
    return render_page(result.title, view.kind, blocks)


def _short(result: Shown) -> list[Block]:
    view = view_of(result)
    return [Heading(result.title), *view.verdict, *view.brief, *warning_blocks(view.warnings, 3)]


def fragment(result: Shown) -> str:
    from coverlife.report.document.html import render_fragment

    return render_fragment(_short(result))


def text(result: Shown) -> str:
    from coverlife.report.document.terminal import as_text

    return as_text(_short(result))


def main_figure(result: Shown) -> Figure:
    return view_of(result).figure()


def csv_file(result: Shown) -> bytes:
    rows = view_of(result).rows()
    write_csv(file := io.BytesIO(), rows, marked=not str(rows).isascii())
    return file.getvalue()


def arrow_table(result: Shown) -> Any:
    return as_arrow(view_of(result).rows())


def workbook(result: Shown) -> bytes:
    view = view_of(result)
    about: list[Row] = [("about",), (result.title,), (f"{view.kind}, by coverlife {__version__}",)]
    about += [(block.text,) for block in view.verdict if isinstance(block, Verdict)]
    about += [(f"Warning: {warning}",) for warning in view.warnings]
    sheets = {**view.sheets(), "Data": view.rows(), "About": about}
    if isinstance(result, Result):
        sheets["Case"] = [
            (line,) for line in ["case", *to_toml(result.case.to_dict()).splitlines()]
        ]
    return as_xlsx(sheets)
