"""Every way of showing any result."""

import io
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from pathlib import PurePath
from typing import Any

from coverlife.analysis.assess.result import Assessment
from coverlife.analysis.basis import Based, Basis, basis_of
from coverlife.analysis.cores.fit import FieldFit
from coverlife.analysis.design.repair_year import RepairYear
from coverlife.analysis.design.result import Design
from coverlife.analysis.design.verify import Verification
from coverlife.analysis.maps.corrosion_map import CorrosionMap
from coverlife.analysis.result import Result, Shown
from coverlife.analysis.specify.result import Specification
from coverlife.analysis.sweep.sweep import Sweep
from coverlife.analysis.weather.weather import SiteWeather
from coverlife.case.case import BASE, project_of
from coverlife.case.project import Project
from coverlife.case.text import to_toml
from coverlife.doubt import Doubt, Unconfirmed
from coverlife.field.tables.writer import as_arrow, as_xlsx, write_csv
from coverlife.report.document.blocks import (
    Block,
    Bullets,
    Document,
    Figure,
    Heading,
    Picture,
    Row,
    Verdict,
    View,
)
from coverlife.report.document.formats import renderer_for
from coverlife.report.document.units import read_system, rows_in_shown_units, showing, shown_system
from coverlife.report.document.wording import Wording
from coverlife.report.pages import (
    assessment,
    cores,
    design,
    maps,
    portfolio,
    repair_year,
    specification,
    sweep,
    verification,
    weather,
)
from coverlife.report.sections.client.front import doubt_blocks, title_blocks
from coverlife.report.sections.client.structure import structure_blocks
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
    Specification: specification.view,
    Sweep: sweep.view,
    Verification: verification.view,
}


def in_units(units: str | None) -> AbstractContextManager[None]:
    return showing(read_system(units))


def _project(result: Shown) -> Project:
    case = getattr(result, "case", None)
    return project_of(case) if case else Project()


def _bases(result: Shown) -> dict[str, Basis]:
    own = getattr(result, "variants", None) or {BASE: getattr(result, "forecast", result)}
    return {name: basis_of(found) for name, found in own.items() if isinstance(found, Based)}


def _wording(result: Shown, *, labelled: bool) -> Wording:
    bases = _bases(result)
    names = {result.title, *bases, *(name for own in bases.values() for name in own.observations)}
    names |= {own.name for kind in ("profiles", "maps") for own in getattr(result, kind, ())}
    names |= {member.id for member in getattr(result, "worst", ())}
    labels = {key: stated.label for own in bases.values() for key, stated in own.inputs.items()}
    return Wording(names, labels if labelled else None)


def view_of(result: Shown, *, labelled: bool = False) -> View:
    """In the units on show, or else the case's. If `labelled`, it names no key of the case."""
    with in_units(_project(result).units):
        view, wording, system = (
            _VIEWS[type(result)](result),
            _wording(result, labelled=labelled),
            shown_system(),
        )

        def later(make: Callable[[], Any], finish: Callable[[Any], Any]) -> Callable[[], Any]:
            def made() -> Any:
                with showing(system):
                    return finish(make())

            return made

        return View(
            kind=wording.text(view.kind),
            verdict=wording.blocks(view.verdict),
            brief=wording.blocks(view.brief),
            warnings=[*map(wording.text, view.warnings)],
            findings=later(view.findings, wording.blocks),
            details=later(view.details, wording.blocks),
            figure=later(view.figure, lambda figure: figure),
            rows=later(view.rows, rows_in_shown_units),
            sheets=later(view.sheets, lambda s: {n: rows_in_shown_units(s[n]) for n in s}),
            summary=view.summary and later(view.summary, wording.blocks),
            sought=view.sought,
        )


def warning_blocks(warnings: Sequence[str], level: int) -> list[Block]:
    return [Heading("Warnings", level), Bullets(warnings)] if warnings else []


def document_of(result: Shown) -> Document:
    """The client's page, then the checker's part."""
    project, bases = _project(result), _bases(result)
    with in_units(project.units):
        view, wording = view_of(result, labelled=True), _wording(result, labelled=True)
        doubts = [text for text in view.warnings if isinstance(text, Doubt | Unconfirmed)]
        summary = [*(view.summary or view.findings)()]
        # If the page overflows, it is the figure that moves on, and not the doubts.
        is_apart = [type(block) for block in summary[-2:]] != [Heading, Picture]
        last = [summary.pop()] if summary and isinstance(summary[-1], Picture) and is_apart else []
        blocks = [
            *title_blocks(project),
            *wording.blocks(
                [
                    *structure_blocks(
                        bases, view.sought, project, is_a_template=isinstance(result, Portfolio)
                    )
                ]
            ),
            Heading("Result"),
            *view.verdict,
            *summary,
            *doubt_blocks(doubts, bases.values()),
            *last,
            Heading("For the checker", part="checker" if view.summary and bases else ""),
            *warning_blocks([text for text in view.warnings if not isinstance(text, Doubt)], 3),
            *view.details(),
        ]
        paper = project.paper or ("Letter" if shown_system() == "US" else "A4")
    revision = project.revision and f"revision {project.revision}"
    footer = [project.number, result.title[:80], revision, f"coverlife {__version__}"]
    return Document(
        result.title, view.kind, blocks, paper, project.author, ", ".join(filter(None, footer))
    )


def page(result: Shown) -> str:
    from coverlife.report.document.html import render_page

    return render_page(document_of(result))


def report_file(result: Shown, path: PurePath, warn: Callable[[str], object]) -> bytes:
    return renderer_for(path, warn)(document_of(result))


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
    about += [(block.text,) for block in (*view.verdict, *view.brief) if isinstance(block, Verdict)]
    about += [(f"Warning: {warning}",) for warning in view.warnings]
    sheets = {**view.sheets(), "Data": view.rows(), "About": about}
    if isinstance(result, Result):
        sheets["Case"] = [
            (line,) for line in ["case", *to_toml(result.case.to_dict()).splitlines()]
        ]
    return as_xlsx(sheets)
