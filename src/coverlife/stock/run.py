"""Which members first?"""

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from coverlife.analysis.basis import describe, flags_of
from coverlife.analysis.methods.plan import Plan, make_plans
from coverlife.analysis.progress import Progress, part
from coverlife.arrays import Array
from coverlife.case.case import BASE, Case, files_of, scenario_of
from coverlife.case.overrides import merged
from coverlife.case.scenario import Scenario, build_scenario
from coverlife.errors import InputError
from coverlife.field.layout.layout import Layout
from coverlife.field.layout.layout_file import load_layout
from coverlife.field.layout.layout_file import save_layout as write_layout
from coverlife.field.tables.cells import decimal_mark
from coverlife.field.tables.reader import table_source
from coverlife.field.tables.writer import Row
from coverlife.files import check_writable, real_path
from coverlife.frozen import FrozenDict
from coverlife.stock.arguments import as_address, as_name, as_path, as_roles, as_switch, as_year
from coverlife.stock.batches import Run
from coverlife.stock.output import Table, check_output
from coverlife.stock.programme.planning import Planning
from coverlife.stock.programme.terms import TermsReader, read_budget
from coverlife.stock.progress_folder import locked_folder
from coverlife.stock.reading.columns import AGE, passed_through
from coverlife.stock.reading.first_pass import Survey
from coverlife.stock.reading.proposal import ROLES, Proposer, check_role
from coverlife.stock.reading.source import Source
from coverlife.stock.summary import Portfolio, RankedMember, ranks, risk_ranks

_WORST = 25


def _batch_size(plan: Plan) -> int:
    """Some seconds of work at the most, so that little is lost when a run is stopped."""
    chain = plan.chain
    if (
        not all(plan.by_form(e) or not e.random_keys for e in chain.events.values())
        or chain.is_only_sampled
    ):
        return 16
    return 64 if chain.is_costly else 4096 if chain.space.dimension <= 6 else 512


def portfolio(
    case: Case,
    table: str | os.PathLike[str] | Any,
    out: str | os.PathLike[str],
    *,
    year: int | None = None,
    method: str | None = None,
    variant: str = BASE,
    form_check: bool | None = None,
    scheduler: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    id_column: str | None = None,
    year_column: str | None = None,
    columns: Mapping[str, str] | None = None,
    layout: str | os.PathLike[str] | None = None,
    save_layout: str | os.PathLike[str] | None = None,
    budget: float | str | None = None,
    progress: Progress | None = None,
) -> Portfolio:
    """Solve the template `case` for each row of `table`, rank the rows, and write them to `out`.

    `table` names a file, or is a data frame. `columns` maps its headers to keys of the case.
    With a yearly `budget`, each member also gets the year of its repair.
    `year` is today's unless given. The method is FORM, unless `method` or the case asks otherwise.
    A run that was stopped goes on where it was, when it is called again. If no row can be solved
    and `out` exists, it raises `InputError` and leaves that as it was.
    """
    rows, out, year = table_source(table), as_path("out", out), as_year(year)
    chosen = as_roles(id_column, year_column, columns)
    layouts = [None if own is None else as_path("layout", own) for own in (layout, save_layout)]
    method, sheet, decimal, encoding = map(as_name, (method, sheet, decimal, encoding))
    form_check, scheduler = as_switch("form_check", form_check), as_address(scheduler)
    priced = scenario_of(case, variant := str(variant))
    money = None if budget is None else read_budget(budget)
    template = _without_costs(priced) if money else priced
    files = [own for own in (rows, layouts[0]) if isinstance(own, Path)]
    check_output(out, [*files, *files_of(case)])
    named = template.analysis.method != "auto" or template.chain.is_only_sampled
    (plan,) = make_plans([template], method or (None if named else "form"), form_check=form_check)
    if layouts[0] and chosen:
        raise InputError(f"give either --layout or {next(iter(chosen.values()))[1]}, not both")
    given = load_layout(layouts[0], check_role) if layouts[0] else Layout(())
    given = replace(
        given, decimal=decimal_mark(decimal) or given.decimal, encoding=encoding or given.encoding
    )
    proposer = Proposer(template, chosen, bool(money))
    source = Source(rows, _batch_size(plan), sheet, given, proposer)
    if layouts[1]:
        check_writable(layouts[1], [*files, *files_of(case), out])
        write_layout(layouts[1], source.layout, ROLES)
    source.open()
    terms = TermsReader(money, priced, source) if money else None
    if terms and not (
        template.age or any(c.role == "built" or c.key == AGE for c in source.columns)
    ):
        raise InputError(
            "--budget: needs the members' ages. Name the year built with --year-column"
        )
    survey = Survey(source, terms.take if terms else None)
    with locked_folder(out) as folder:
        run = Run(plan, source, survey, folder, year)
        run.solve(scheduler, part(progress, 0, 10, size=9))
        life, age, surplus, beta = run.gathered()
        if np.isnan(life).all() and out.exists():
            reasons = run.reasons()
            folder.remove()
            raise InputError(f"{rows}: no row could be solved, so {out} stays as it was. {reasons}")
        due, rank = np.floor(year - age + life), ranks(life, age, surplus)
        planning = (
            Planning(terms.terms(), due, np.isnan(age) & ~np.isnan(life), int(year))
            if terms
            else None
        )
        by_risk = risk_ranks(beta, rank)
        warnings = [*run.warnings(age, life), *proposer.doubts, *_of_costs(priced, source, terms)]
        wanted = (rank <= _WORST) | (by_risk <= _WORST)
        if planning:
            wanted[planning.named_rows] = True
            warnings += planning.doubts(int(np.isnan(life).sum()) - survey.without_a_deck)
        output = Table(
            source.columns, list(template.chain.events), year, survey.numeric, by_risk, planning
        )
        kept, errors = run.write(output, out, rank, wanted, part(progress, 9, 10))
        warnings += folder.remove()

    def leading(order: Array) -> tuple[RankedMember, ...]:
        first = sorted((at for at in kept if order[at] <= _WORST), key=order.__getitem__)
        return tuple(_ranked(output.header, kept[at], is_planned=bool(planning)) for at in first)

    years, counts = np.unique(due[np.isfinite(due) & (life > age)].astype(int), return_counts=True)
    flags = {
        "--year": year,
        "--method": method,
        "--sheet": sheet,
        "--decimal": decimal,
        "--encoding": encoding,
        "--budget": money and f"{money[0]:.12g}",
        "--layout": layouts[0] and layouts[0].name,
    }
    flags["--variant"] = None if variant == BASE else variant
    roles = [
        (flag, f"{name}={role}" if flag == "--column" else name)
        for name, (role, flag) in chosen.items()
    ]
    words = flags_of([*flags.items(), *roles])
    return Portfolio(
        case=case,
        table=rows.name,
        out=out.name,
        year=year,
        method=plan.settings.method,
        rows=len(life),
        bad_rows=int(np.isnan(life).sum()),
        resumed_rows=run.resumed,
        overdue=int((life <= age).sum()),
        due_by_year=FrozenDict(zip(years.tolist(), counts.tolist(), strict=True)),
        worst=leading(rank),
        riskiest=leading(by_risk),
        without_a_deck=survey.without_a_deck,
        programme=planning.summary({at: str(row[0]) for at, row in kept.items()})
        if planning
        else None,
        first_errors=tuple(errors),
        passed_through=tuple(passed_through(source.columns)),
        warnings=tuple(dict.fromkeys(warnings)),
        read=source.account(proposed=not given.tables),
        _tables=tuple(map(real_path, files)),
        _written=(real_path(out), tuple(output.kinds)),
        _basis=replace(describe(plan, flags=words), asked=priced.analysis),
    )


def _without_costs(template: Scenario) -> Scenario:
    """A programme reads its prices apart from the lives. Those keep their horizon."""
    tables = {name: table for name, table in template.data.items() if name != "costs"}
    horizon = {"analysis": {"horizon": f"{template.horizon:g} yr"}}
    return (
        build_scenario(merged(tables, horizon), template.place)
        if template.chain.costs
        else template
    )


def _of_costs(template: Scenario, source: Source, terms: TermsReader | None) -> Iterator[str]:
    if terms:
        yield from terms.warnings()
        yield from (note for note in template.notes if "has no unit" in note)
    elif template.chain.costs or any(
        c.key.startswith("costs.") or c.role == "weight" for c in source.columns
    ):
        yield "Costs and weights have no effect on a portfolio without --budget."


def _ranked(header: list[str], row: Row, *, is_planned: bool) -> RankedMember:
    cells: dict[str, Any] = dict(zip(header, row, strict=True))
    limit = cells["governing"]
    return RankedMember(
        rank=cells["rank"],
        id=cells["id"],
        governing=limit or None,
        service_life_yr=cells.get(f"{limit}.service_life_yr"),
        age_yr=cells["age_yr"],
        due_year=cells["due_year"],
        beta_today=cells.get(f"{limit}.beta_today", cells["beta_today"]),
        _planned_year=cells["planned_year"] if is_planned else None,
    )
