"""What the workbench asks of a site's files: a table's layout and its fit, and the weather."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import coverlife
from coverlife.analysis.cores.fit import FieldFit, hints_of
from coverlife.analysis.weather.weather import part_of_a_case
from coverlife.errors import CoverlifeError, InputError
from coverlife.field.layout.blocks import cell_at
from coverlife.field.layout.given import Page
from coverlife.field.layout.layout import ROLES, Column, Layout, Table
from coverlife.field.layout.layout_file import layout_text
from coverlife.field.proposal.proposal import likeness, propose
from coverlife.field.reading.readings import read_pages
from coverlife.field.reading.table_reader import rows_between
from coverlife.field.tables.reader import Cell, Percentage
from coverlife.quantities.kinds import TEMPERATURE
from coverlife.quantities.systems import unit_in
from coverlife.report import views
from coverlife.report.document.blocks import Verdict
from coverlife.report.document.html import render_fragment
from coverlife.report.document.units import shown_system
from coverlife.report.document.wording import Wording
from coverlife.report.pages.cores import carbonation_blocks, in_a_line, in_unit
from coverlife.report.sections.what_was_read import read_blocks
from coverlife.web.limits import MOST_CORES
from coverlife.web.workers import charts
from coverlife.web.workers.charts import Chart
from coverlife.web.workers.jobs import Piece, send_file
from coverlife.web.workers.process import Channel
from coverlife.web.workers.questions import by_their_names, without_folders

_FIRST_ROWS, _MOST_COLUMNS, _MOST_TABLES, _MOST_LOOKED_AT = 5, 40, 8, 1000


@dataclass(frozen=True)
class Chosen:
    """As in `Hints`. If the user has `accepted` the roles on show, nothing more is asked."""

    roles: Mapping[str, Mapping[int, str]]
    units: Mapping[str, Mapping[int, str]]
    accepted: bool


@dataclass
class ShownTable:
    """Each row starts with its number. `alike` counts further tables with the same headers."""

    likeness: str
    title: str
    columns: Sequence[Column]
    head: Sequence[Sequence[str]]
    body: Sequence[Sequence[str]]
    alike: int = 0


@dataclass(frozen=True)
class Preview:
    tables: Sequence[ShownTable]


@dataclass(frozen=True)
class Core:
    """`readings` holds each depth in mm, and whether it was fitted."""

    name: str
    figures: str
    readings: Mapping[float, bool]
    chart: Chart


@dataclass(frozen=True)
class Fitted:
    """`parts` holds the fit as part of a case: as distributions, and as observations."""

    verdict: str
    pieces: Sequence[Piece]
    cores: Sequence[Core]
    parts: Mapping[bool, str | CoverlifeError]
    can_update: bool


def _shown(page: Page, table: Table) -> ShownTable:
    head = rows_between(page.rows, *table.header) if table.header else []
    body = rows_between(page.rows, table.first, table.last)
    columns = table.columns[:_MOST_COLUMNS]
    rows = [
        [str(number), *(_shown_cell(cell_at(cells, c.index)) for c in columns)]
        for number, cells in (*head, *body[:_FIRST_ROWS])
    ]
    where = f"Sheet {page.name}, rows" if page.name else "Rows"
    title = f"{where} {table.first}-{body[-1][0] if body else table.first}"
    return ShownTable(likeness(head), title, columns, rows[: len(head)], rows[len(head) :])


def _shown_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell[:40]
    return f"{100 * cell:.6g} %" if isinstance(cell, Percentage) else f"{cell:.6g}"


def _proposed(path: Path, options: Mapping[str, Any], chosen: Chosen) -> tuple[Layout, Preview]:
    hints = hints_of({}, options.get("depth_unit"), options.get("chloride_unit"))
    hints = replace(hints, roles=chosen.roles, units=chosen.units, has_age="age" in options)
    with by_their_names(path):
        pages = read_pages(path, options.get("sheet"), options.get("encoding"))
    layout, by_name = propose(pages, hints), {page.name: page for page in pages}
    if chosen.accepted:
        tables = tuple(replace(table, repeats=True) for table in layout.tables)
        layout = replace(layout, tables=tables, questions=(), is_stated=True)
    # Tables that are headed alike share their choices, so one stands for all.
    shown: dict[object, ShownTable] = {}
    for table in sorted(layout.tables, key=lambda own: not own.is_used)[:_MOST_LOOKED_AT]:
        if table.columns:
            own = _shown(by_name[table.sheet], table)
            first = shown.setdefault((own.likeness, table.columns[0].index), own)
            first.alike += first is not own
    return layout, Preview(list(shown.values())[:_MOST_TABLES])


def _fit(path: Path, options: Mapping[str, Any], layout: Layout) -> FieldFit:
    with by_their_names(path):
        result = coverlife.fit(path, layout=layout, **options)
    if len(result.profiles) > MOST_CORES:
        raise InputError(
            f"{path.name}: holds {len(result.profiles):,} cores, and the workbench takes "
            f"{MOST_CORES}. Use the command coverlife fit"
        )
    return replace(result, warnings=tuple(without_folders(w, path) for w in result.warnings))


def _part(result: FieldFit, *, as_observations: bool) -> str | CoverlifeError:
    try:
        return result.to_case(as_observations=as_observations)
    except CoverlifeError as error:
        return error


def fit(path: Path, options: Mapping[str, Any], chosen: Chosen, channel: Channel) -> None:
    layout, preview = _proposed(path, options, chosen)
    channel.send(preview)
    result = _fit(path, options, layout)
    view, label = views.view_of(result), in_unit("Chloride", result)
    cores = [
        Core(
            p.name,
            in_a_line(p, result.unit),
            dict(zip(p.depth_mm.tolist(), p.used.tolist(), strict=True)),
            charts.core(p, label),
        )
        for p in result.profiles
    ]
    verdict = render_fragment([*view.verdict, *views.warning_blocks(view.warnings, 3)])
    drawn = Wording().blocks([*carbonation_blocks(result)])
    parts = {observed: _part(result, as_observations=observed) for observed in (False, True)}
    channel.send(
        Fitted(
            verdict,
            [render_fragment([*view.findings(), *drawn, *read_blocks(result.read, brief=True)])],
            cores,
            parts,
            bool(cores or result.carbonation),
        )
    )


def fit_report(
    suffix: str, path: Path, options: Mapping[str, Any], chosen: Chosen, channel: Channel
) -> None:
    send_file(_fit(path, options, _proposed(path, options, chosen)[0]), suffix, channel)


def layout_file(path: Path, options: Mapping[str, Any], chosen: Chosen, channel: Channel) -> None:
    layout = replace(_proposed(path, options, chosen)[0], encoding=options.get("encoding"))
    channel.send(layout_text(layout, ", ".join(ROLES)).replace(str(path), path.name).encode())


def weather(path: Path, channel: Channel) -> None:
    """The part of a case, and what to tell of it."""
    with by_their_names(path):
        result = coverlife.weather(path)
    said = (block.text for block in views.view_of(result).verdict if isinstance(block, Verdict))
    part = part_of_a_case(result, unit_in(shown_system(), TEMPERATURE))
    channel.send((part, [f"{result.title}. {' '.join(said)}", *result.warnings]))
