"""How a portfolio is shown."""

from collections.abc import Iterator

from coverlife.report.document.blocks import (
    Block,
    Bullets,
    Figure,
    Grid,
    Heading,
    Paragraph,
    Picture,
    Verdict,
    View,
)
from coverlife.report.sections.checker.basis import basis_sections
from coverlife.report.sections.doubts_in_verdicts import with_doubts
from coverlife.report.sections.what_was_read import read_blocks
from coverlife.stock.summary import Portfolio

_SOON, _IN_A_TERMINAL = 10, 10


def _verdicts(result: Portfolio) -> Iterator[Verdict]:
    solved = result.rows - result.bad_rows
    if any(member.age_yr is not None for member in result.worst):
        soon = sum(n for year, n in result.due_by_year.items() if year <= result.year + _SOON)
        yield Verdict(
            f"Of {solved:,} members, {result.overdue:,} {'is' if result.overdue == 1 else 'are'} "
            f"overdue in {result.year}, and "
            f"{soon:,} more fall due by {result.year + _SOON}.",
            None,
        )
    elif solved:
        yield Verdict(f"{solved:,} members are ranked by their service life.", None)
    if result.bad_rows:
        yield Verdict(
            f"Rows that could not be solved: {result.bad_rows:,}. The column error says why.", False
        )


def _tables(result: Portfolio, most: int | None = None) -> Iterator[Block]:
    def text(value: float | None, form: str) -> str:
        return "" if value is None else format(value, form)

    rows = [
        [
            str(member.rank),
            member.id[:40],
            member.governing or "",
            text(member.service_life_yr, ".1f") or "past the horizon",
            text(member.age_yr, ".3g"),
            text(member.due_year, "d"),
            text(member.beta_today, ".2f"),
        ]
        for member in result.worst[:most]
    ]
    header = ["Rank", "Member", "Limit", "Life [yr]", "Age [yr]", "Due", "Beta today"]
    note = (
        "The worst members. Action is due when the first service life ends, and the earliest has "
        f"rank 1. The method is {result.method}. All rows are in {result.out}."
    )
    yield from [Grid(header, rows, "rllrrrr", note)] if rows else []
    yield from [Bullets(result.first_errors)] if result.first_errors else []


def _figure(result: Portfolio) -> Figure:
    from coverlife.report.figures.due import by_year

    return by_year(result.due_by_year, result.year)


def _details(result: Portfolio) -> Iterator[Block]:
    if result.due_by_year:
        yield Heading("When members fall due")
        yield Picture(_figure(result), f"The {result.overdue:,} that are overdue are not drawn.")
    yield from read_blocks(result.read)
    yield Paragraph(f"What follows is the template, which each row of {result.table} changes.")
    command = ["portfolio", result.table, "--out", result.out]
    yield from basis_sections(result.case, {"template": result}, command)


def view(result: Portfolio) -> View:
    first, *others = _verdicts(result)
    return View(
        kind="Ranking of a portfolio",
        verdict=[with_doubts(first, {"": result.warnings}), *others],
        brief=[*_tables(result, _IN_A_TERMINAL), *read_blocks(result.read, brief=True)],
        warnings=result.warnings,
        findings=lambda: list(_tables(result)),
        details=lambda: list(_details(result)),
        figure=lambda: _figure(result),
        rows=lambda: [("due_year", "members"), *result.due_by_year.items()],
    )
