"""How a portfolio is shown."""

from collections.abc import Iterator
from dataclasses import replace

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
from coverlife.report.sections.programme import (
    budgets_grid,
    how_it_is_planned,
    programme_sections,
    programme_sheets,
    programme_verdicts,
    years_grid,
)
from coverlife.report.sections.what_was_read import read_blocks
from coverlife.stock.summary import Portfolio, planned_year_of

_SOON, _IN_BRIEF = 10, 10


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
    yield from programme_verdicts(result.programme) if result.programme else ()
    if result.without_a_deck:
        text = (
            f"Bridges whose deck is not recorded as concrete: {result.without_a_deck:,}. They are "
            "listed, but not assessed."
        )
        yield Verdict(text, None)
    if faulty := result.bad_rows - result.without_a_deck:
        yield Verdict(
            f"Rows that could not be solved: {faulty:,}. The table of members says why.", False
        )


def _members(
    result: Portfolio, most: int | None = None, *, by_risk: bool = False
) -> Iterator[Block]:
    def text(value: float | None, form: str) -> str:
        return "" if value is None else format(value, form)

    rows = [
        [
            str(place),
            str(member.rank),
            member.id[:40],
            (member.governing or "").replace("_", " "),
            text(member.service_life_yr, ".1f") or "past the horizon",
            text(member.age_yr, ".3g"),
            text(member.due_year, "d"),
            text(member.beta_today, ".2f"),
            text(planned_year_of(member), "d") or "none",
        ]
        for place, member in enumerate((result.riskiest if by_risk else result.worst)[:most], 1)
    ]
    header = ["Risk rank", "Rank", "Member", "Limit", "Life [yr]", "Age [yr]", "Due", "Beta today"]
    note = (
        f"The members that {'are most at risk today' if by_risk else 'fell or fall due first'}. "
        "Action is due when the first service life ends, and the earliest has rank 1. The lowest "
        f"reliability index (beta) today has risk rank 1. All rows are in {result.out}."
    )
    idle = ["Risk rank"] * (not by_risk) + ["Repair in"] * (not result.programme)
    if rows:
        yield Grid([*header, "Repair in"], rows, "rrllrrrrr", note).without(*idle)


def _errors(result: Portfolio) -> list[Block]:
    return [Bullets(result.first_errors)] * bool(result.first_errors)


def _brief(result: Portfolio) -> list[Block]:
    if own := result.programme:
        return [years_grid(own, _IN_BRIEF), budgets_grid(own), *_errors(result)]
    return [*_members(result, _IN_BRIEF), *_errors(result)]


def _figure(result: Portfolio) -> Figure:
    from coverlife.report.figures import due

    if result.programme:
        return due.spending_and_backlog(result.programme)
    return due.by_year(result.due_by_year, result.year)


def _summary(result: Portfolio) -> Iterator[Block]:
    if own := result.programme:
        caption = "What is spent in each year, and the area that is then still past its target."
        yield from (Picture(_figure(result), caption), budgets_grid(own), how_it_is_planned(own))
        return
    yield from _members(result, _IN_BRIEF)
    if result.due_by_year:
        caption = f"When members fall due. The {result.overdue:,} that are overdue are not drawn."
        yield Picture(_figure(result), caption)


def _details(result: Portfolio) -> Iterator[Block]:
    yield from programme_sections(result.programme) if result.programme else ()
    yield Heading("The members")
    yield from _members(result, _IN_BRIEF if result.programme else None)
    if [member.rank for member in result.riskiest] != [member.rank for member in result.worst]:
        yield from _members(result, _IN_BRIEF, by_risk=True)
    yield from _errors(result)
    yield from read_blocks(result.read)
    yield Paragraph(f"What follows is the template, which each row of {result.table} changes.")
    command = ["portfolio", result.table, "--out", result.out]
    yield from basis_sections(result.case, {"template": result}, command)


def view(result: Portfolio) -> View:
    first, *others = _verdicts(result)
    verdict = with_doubts(first, {"": result.warnings}, costs=bool(result.programme))
    if verdict.in_doubt:
        others = [replace(own, good=None) if own.good else own for own in others]
    return View(
        kind="Programme of work" if result.programme else "Ranking of a portfolio",
        verdict=[verdict, *others],
        brief=[*_brief(result), *read_blocks(result.read, brief=True)],
        warnings=result.warnings,
        findings=lambda: _brief(result),
        summary=lambda: list(_summary(result)),
        details=lambda: list(_details(result)),
        figure=lambda: _figure(result),
        rows=lambda: [("due_year", "members"), *result.due_by_year.items()],
        sheets=lambda: programme_sheets(result.programme) if result.programme else {},
    )
