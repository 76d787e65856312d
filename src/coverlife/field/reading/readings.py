"""From a file to its chloride profiles and cover readings: cells, then a layout, then numbers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from coverlife.decoding import looks_garbled
from coverlife.errors import InputError
from coverlife.field.layout.account import LeftOut, rows_in_words
from coverlife.field.layout.amounts import is_number
from coverlife.field.layout.given import Hints, Page
from coverlife.field.layout.layout import CONTENT_ROLES, SURVEY_ROLES, Layout, Table
from coverlife.field.proposal.draft import BY_LAYOUT
from coverlife.field.reading.cores import Core, FieldData, Point, name_apart
from coverlife.field.reading.profile_reader import ProfileReader
from coverlife.field.reading.survey_reader import read_survey
from coverlife.field.reading.table_reader import TableReader
from coverlife.field.tables.reader import Frame, read_sheets
from coverlife.quantities.problem import shown, suggestion

_WORTH_A_WARNING = 3  # rows of numbers that are not read


def read_pages(source: Path | Frame, sheet: str | None, encoding: str | None) -> list[Page]:
    return [Page(own, list(own.rows)) for own in read_sheets(source, encoding=encoding, only=sheet)]


def _tables_by_page(source: object, pages: Sequence[Page], layout: Layout) -> list[list[Table]]:
    """A table that names no sheet is on each. If a file has one sheet, its name is no matter."""
    places = {page.name.casefold(): at for at, page in enumerate(pages)}
    named = {table.sheet.casefold() for table in layout.tables if table.is_used}
    found: list[list[Table]] = [[] for _ in pages]
    for table in layout.tables:
        if table.sheet.casefold() in places and table.sheet:
            found[places[table.sheet.casefold()]].append(table)
        elif table.is_used and (not table.sheet or len(pages) == len(named) == 1):
            for own in found:
                own.append(table)
        elif table.is_used:
            hint = suggestion(table.sheet, [page.name for page in pages])
            raise InputError(
                f"{source}: has no sheet {table.sheet!r}, which the layout names. {hint}"
            )
        elif not table.sheet:
            found[0].append(table)
    return found


def _unread(page: Page, tables: Sequence[Table], read: set[int]) -> Iterator[tuple[list[int], str]]:
    """Rows of numbers that no table has taken, and why."""
    rest = {
        number for number, cells in page.rows if number not in read and any(map(is_number, cells))
    }
    for table in tables:
        if why := not table.is_used and table.columns and table.columns[0].why:
            own = rest.intersection(range(table.first, (table.last or page.rows[-1][0]) + 1))
            rest -= own
            yield sorted(own), why
    yield sorted(rest), ""


def _read_page(
    page: Page, tables: Sequence[Table], hints: Hints, decimal: str | None, data: FieldData
) -> None:
    used = [table for table in tables if table.is_used]
    facts = {row for table in used for row in table.facts.values() if isinstance(row, int)}
    read = facts | {row for t in used if t.header for row in range(t.header[0], t.header[1] + 1)}
    for table in used:
        reader = TableReader(page, table, hints, decimal, data)
        read.update(number for number, _ in reader.body)
        if table.having(*CONTENT_ROLES) and not table.having(*SURVEY_ROLES):
            data.cores += ProfileReader(reader, facts).read()
        elif table.having(*SURVEY_ROLES) and not table.having(*CONTENT_ROLES):
            read_survey(reader)
        else:
            raise InputError(
                f"{page.sheet.place}: a table needs a column of chloride, or else one of covers or "
                "carbonation depths. Correct the layout"
            )
    for numbers, why in _unread(page, tables, read):
        if numbers or not (used or why or any(own.sheet == page.name for own in data.left_out)):
            place = rows_in_words(numbers) if used or why else "all of it"
            otherwise = (
                "the layout does not take them"
                if hints.is_stated
                else "no profile or survey was found there"
            )
            data.left_out.append(LeftOut(sheet=page.name, place=place, why=why or otherwise))
            if why or (
                used
                and len(numbers) >= (1 if hints.is_stated else _WORTH_A_WARNING)
                and numbers[-1] > used[0].first
            ):
                data.notes.append(
                    f"{page.sheet.place}: the numbers in {place} are not read: {why or otherwise}."
                )


def _is_a_copy(core: Core, twin: Core) -> bool:
    ages = {own.age or own.stated_age or own.titled_age for own in (core, twin)} - {None}
    return core.sheet != twin.sheet and len(ages) < 2


def _leave_summaries_out(data: FieldData) -> None:
    """A sheet that repeats several cores of other sheets is a summary. Other twins are told of."""
    first_with: dict[tuple[Point, ...], Core] = {}
    twins = [(core, first_with.setdefault(tuple(core.points), core)) for core in data.cores]
    copies = Counter(core.sheet for core, twin in twins if _is_a_copy(core, twin))
    data.cores, twice = [], []
    for core, twin in twins:
        if _is_a_copy(core, twin) and copies[core.sheet] > 1:
            why = f"it has the very readings of {twin.name}, on sheet {twin.sheet}"
            data.left_out.append(LeftOut(sheet=core.sheet, place=core.name, why=why))
            continue
        data.cores.append(core)
        twice += [(core, twin)] * (twin is not core)
    data.notes += [
        f"Sheet {sheet} repeats cores of other sheets. Each counts once."
        for sheet, count in copies.items()
        if count > 1
    ]
    name_apart(data.cores)
    data.notes += [
        f"{core.name} has the very readings of {twin.name}. Is it listed twice?"
        for core, twin in twice[:1]
    ]


def read_field_data(
    source: object, pages: Sequence[Page], layout: Layout, hints: Hints
) -> FieldData:
    for question in layout.questions:
        raise InputError(question)
    data, by_page = FieldData(unit=hints.chloride_unit), _tables_by_page(source, pages, layout)
    for page, tables in zip(pages, by_page, strict=True):
        _read_page(page, tables, hints, layout.decimal, data)
    if not (data.cores or data.covers or data.carbonation):
        fix = (
            "Check the columns that are named"
            if hints.columns
            else (
                "Name other headers with --depth-column and --chloride-column, or give each "
                f"column its role: {BY_LAYOUT}"
            )
        )
        raise InputError(
            f"{source}: no profile, cover or carbonation depth was found. "
            + (
                "Check the layout's rows and roles"
                if hints.is_stated
                else (
                    "A table needs a header such as Depth [mm] and Chloride [%], or Cover [mm], "
                    f"or Carbonation depth [mm], with numbers below. {fix}"
                )
            )
        )
    if idle := [
        page.name
        for page, own in zip(pages, by_page, strict=True)
        if not any(t.is_used or (t.columns[:1] and t.columns[0].why) for t in own)
    ]:
        data.notes.append(f"These sheets hold no profile or survey: {', '.join(idle)}.")
    for code_page in {page.sheet.code_page for page in pages} - {"", "cp1252"}:
        data.tables[0] = replace(
            data.tables[0], facts=(*data.tables[0].facts, f"the text as {code_page}")
        )
    if garbled := next(filter(looks_garbled, (core.name for core in data.cores)), None):
        data.notes.append(
            f"{shown(garbled)} looks garbled. If it is, give --encoding, such as cp1251."
        )
    data.notes, data.left_out = list(dict.fromkeys(data.notes)), list(dict.fromkeys(data.left_out))
    _leave_summaries_out(data)
    return data
