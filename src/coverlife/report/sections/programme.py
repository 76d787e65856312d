"""How a programme of work is shown."""

from collections.abc import Iterator, Sequence

from coverlife.analysis.listing import listed
from coverlife.report.document.blocks import Block, Cell, Grid, Heading, Paragraph, Row, Verdict
from coverlife.report.document.numbers import figure, rounded_up, with_currency
from coverlife.report.document.units import converted, shown_unit
from coverlife.stock.programme.result import Work, WorkProgramme


def _amount(value: float, digits: int = 3) -> str:
    return f"{float(figure(value, digits)):,.0f}"


def _money(value: float, own: WorkProgramme) -> str:
    return with_currency(_amount(value, 12 if value == own.budget else 3), own.currency)


def _area(square_metres: float) -> str:
    return _amount(converted(square_metres, "m2"))


def _in(own: WorkProgramme) -> str:
    return f" [{own.currency}]" * bool(own.currency)


def _members(count: int) -> str:
    return f"{count:,} member{'s' * (count != 1)}"


def programme_verdicts(own: WorkProgramme) -> Iterator[Verdict]:
    (given,), last = (b for b in own.budgets if b.budget == own.budget), own.years[-1]
    outcome = (
        f"{_members(last.backlog_members)}, with {_area(last.backlog_area_m2)} "
        f"{shown_unit('m2').written}, {'is' if last.backlog_members == 1 else 'are'} still past "
        f"the target in {last.year}"
        if given.clear_from is None
        else f"no member is past its target from {given.clear_from} to {last.year}"
    )
    text = f"With {_money(own.budget, own)} a year, {outcome}."
    if own.run_out:
        text += (
            f" For {own.run_out:,} of those the cause is a repair that has run out, since only one "
            "is planned for each member."
        )
    yield Verdict(text, given.clear_from is not None, leads=True)
    cheapest = ", by the cheapest repair," * (len(own.repairs) > 1)
    due = f"What is overdue, or falls due in {own.years[0].year}, costs{cheapest}"
    parts = [f"{due} {_money(own.backlog_cost, own)}."] * bool(own.backlog_cost)
    by_one = " by one repair each" * any(repair.name for repair in own.repairs)
    if own.least_budget:
        parts.append(
            f"The least budget found to clear the backlog within {own.least_budget_within_yr} "
            f"years, and keep it clear to {last.year}{by_one}, is {_money(own.least_budget, own)} "
            "a year."
        )
        if own.least_budget_for_the_rest:
            rest = _money(own.least_budget_for_the_rest, own)
            budget = _money(own.budget, own)
            parts.append(f"Without the members that cost more than {budget}, it is {rest}.")
        elif own.least_budget < 1.01 * own.dearest_cost:
            parts.append(
                "That is the cost of the most costly member, which must be paid in one year."
            )
        clear_by = own.years[0].year + own.least_budget_within_yr - 1
        enough = (found for found in own.budgets if found.budget >= own.least_budget)
        if any((found.clear_from or last.year + 1) > clear_by for found in enough):
            parts.append(
                "Clearing it so takes another programme than those shown, which aim at the least "
                "area and years past the target in all"
                + f", and may choose a repair that runs out before {last.year}" * bool(by_one)
                + "."
            )
    elif given.area_years_m2:
        parts.append(
            f"No budget keeps the backlog clear to {last.year}, since no repair lasts long enough."
        )
    yield from [Verdict(" ".join(parts), None)] * bool(parts)
    if own.too_dear:
        names = [work.id[:40] for work in own.too_dear[:5]]
        names += [f"{own.too_dear_count - 5:,} more"] * (own.too_dear_count > 5)
        yield Verdict(
            f"Not planned, since each costs more than a year's budget: {listed(names, most=6)}. "
            "Fund them apart, or split them into parts.",
            False,
        )


def budgets_grid(own: WorkProgramme) -> Grid:
    area, last = shown_unit("m2").written, own.years[-1].year
    rows: list[list[str | Cell]] = [
        [
            Cell(_amount(found.budget, 12), "this programme" * (found.budget == own.budget)),
            _amount(found.spending),
            _area(found.area_years_m2 / len(own.years)),
            _area(found.last_backlog_m2),
            str(found.clear_from or "not cleared"),
        ]
        for found in own.budgets
    ]
    header = [f"Yearly budget{_in(own)}", f"Spent by {last}{_in(own)}", f"Mean backlog [{area}]"]
    header += [f"Backlog in {last} [{area}]", "Clear from"]
    note = "The backlog is the area of the members that are past their target. Prices are today's."
    return Grid(header, rows, "rrrrr", note)


def years_grid(own: WorkProgramme, most: int | None = None) -> Grid:
    rows = [
        [
            str(x.year),
            f"{x.members:,}",
            _amount(x.spending),
            f"{x.backlog_members:,}",
            _area(x.backlog_area_m2),
        ]
        for x in own.years[:most]
    ]
    header = ["Year", "Repairs", f"Spending{_in(own)}", "Members past the target"]
    return Grid([*header, f"Their area [{shown_unit('m2').written}]"], rows, "lrrrr")


def _work_grid(own: WorkProgramme, listed_work: Sequence[Work], count: int) -> Grid:
    rows = [
        [str(x.year), x.id[:40], x.repair, str(x.due_year), _area(x.area_m2), _amount(x.cost)]
        for x in listed_work
    ]
    header = [
        "Year",
        "Member",
        "Repair",
        "Due",
        f"Area [{shown_unit('m2').written}]",
        f"Cost{_in(own)}",
    ]
    note = f"The first {len(rows)} of {count:,}; the table of members holds all." * (
        count > len(rows)
    )
    idle = [
        name
        for name, at in (("Year", 0), ("Repair", 2))
        if {row[at] for row in rows} <= {"", "None"}
    ]
    return Grid(header, rows, "lllrrr", note).without(*idle)


def how_it_is_planned(own: WorkProgramme) -> Paragraph:
    per = shown_unit(f"{own.currency} per m²".strip())
    repairs = [
        f"{x.name or 'A repair'} costs "
        + (
            "what each row says"
            if x.price_per_m2 is None
            else f"{figure(per.as_written(x.price_per_m2), 4)} {per.written}"
        )
        + (
            f" and lasts {x.life_yr:g} years"
            if x.life_yr
            else ""
            if x.name
            else " and lasts for good"
        )
        + ", but only if it is made before the member is past its target" * x.preventive
        for x in own.repairs
    ]
    best = (
        f"No programme does better by more than {rounded_up(100 * own.gap, 1)} %."
        if own.gap
        else "No programme does better."
    )
    return Paragraph(
        "Each member gets one repair, in the year that makes the area times the years past the "
        f"target least{', each times its weight' * own.is_weighted}. So the first due, or the "
        "most at risk, need not go first. Money that a year "
        f"does not spend is not carried over. {best} {'; '.join(repairs)}."
        + (
            " A member whose repair runs out is past its target again. Of the repairs that do as "
            "well within the period, the cheapest is taken; the years after it do not count."
        )
        * any(x.name for x in own.repairs)
        + f" The money does not reach {_members(own.not_reached)}." * bool(own.not_reached)
    )


def programme_sections(own: WorkProgramme) -> Iterator[Block]:
    yield Heading("The programme")
    yield years_grid(own)
    if own.first_work:
        yield Heading("The first work", 3)
        yield _work_grid(own, own.first_work, own.planned)
    if own.too_dear:
        yield Heading("More costly than a year's budget", 3)
        yield _work_grid(own, own.too_dear, own.too_dear_count)


def programme_sheets(own: WorkProgramme) -> dict[str, list[Row]]:
    return {
        name: [list(vars(found[0])), *(list(vars(x).values()) for x in found)]
        for name, found in (("Programme", own.years), ("Budgets", own.budgets))
    }
