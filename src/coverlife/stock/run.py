"""Which members first?"""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from coverlife.analysis.assess.measured_lives import pointing_to_measured_presets
from coverlife.analysis.basis import describe
from coverlife.analysis.listing import listed
from coverlife.analysis.methods.plan import Plan, make_plans
from coverlife.analysis.progress import Progress, part
from coverlife.arrays import Array
from coverlife.case.case import BASE, Case, files_of, scenario_of
from coverlife.case.warnings.inputs import input_warnings
from coverlife.doubt import Doubt
from coverlife.errors import InputError, NoAnswerError
from coverlife.field.layout.layout import Layout
from coverlife.field.layout.layout_file import load_layout
from coverlife.field.layout.layout_file import save_layout as write_layout
from coverlife.field.tables.cells import decimal_mark
from coverlife.field.tables.reader import table_source
from coverlife.field.tables.writer import Row
from coverlife.files import check_writable, real_path
from coverlife.frozen import FrozenDict
from coverlife.stock.arguments import as_address, as_name, as_path, as_roles, as_switch, as_year
from coverlife.stock.columns import likely_key, passed_through
from coverlife.stock.first_pass import Survey
from coverlife.stock.members import Job
from coverlife.stock.output import Table, check_output, ids_of
from coverlife.stock.progress_folder import ProgressFolder, locked_folder
from coverlife.stock.proposal import ROLES, Proposer, check_role
from coverlife.stock.solve import LIFE, SURPLUS, Solved, solve_batch
from coverlife.stock.source import Source
from coverlife.stock.summary import Portfolio, RankedMember, ranks
from coverlife.stock.workers import workers
from coverlife.version import __version__

_WORST, _ERRORS_SHOWN, _REASONS_SHOWN, _FIRST_CHECKS = 25, 5, 3, 8


def _batch_size(plan: Plan) -> int:
    """Some seconds of work at the most, so that little is lost when a run is stopped."""
    chain = plan.chain
    if (
        not all(plan.by_form(e) or not e.random_keys for e in chain.events.values())
        or chain.is_only_sampled
    ):
        return 16
    return 64 if chain.is_costly else 4096 if chain.space.dimension <= 6 else 512


class _Run:
    def __init__(
        self, plan: Plan, source: Source, survey: Survey, folder: ProgressFolder, year: int
    ) -> None:
        self.plan, self.source, self.survey, self.folder = plan, source, survey, folder
        self.job = Job(
            __version__,
            plan.scenario.data,
            source.columns,
            source.decimal,
            year,
            plan.settings.method,
        )
        job = hashlib.sha256(json.dumps(self.job, default=vars).encode()).hexdigest()
        # All that solve_batch is given, so that no other work can pass for a batch.
        self.fingerprints = [
            f"{job} {rows} {self.checks(index)}" for index, rows in enumerate(source.digests)
        ]
        self.batches = len(self.fingerprints)
        self.done = {i: len(s.age) for i in range(self.batches) if (s := self.kept(i))}
        self.resumed, self.unfit = sum(self.done.values()), folder.batches_found - len(self.done)

    def checks(self, index: int) -> int:
        return self.plan.settings.form_check * (1 if index else _FIRST_CHECKS)

    def kept(self, index: int) -> Solved | None:
        return self.folder.load(index, self.fingerprints[index])

    def solve(self, scheduler: str | None, progress: Progress) -> None:
        tasks = (
            (index, (self.job, rows.cells, rows.errors, self.checks(index)))
            for index, rows in enumerate(self.source.batches())
            if index not in self.done
        )
        with workers(scheduler, self.batches - len(self.done)) as pool:
            for index, solved in pool.results(solve_batch, tasks):
                self.folder.save(index, self.fingerprints[index], solved)
                self.done[index] = len(solved.age)
                progress(len(self.done) / self.batches)

    def solved(self) -> Iterator[Solved]:
        for index in range(self.batches):
            if (found := self.kept(index)) is None:
                raise NoAnswerError(f"{self.folder.path}: a part is gone or damaged. Run it again")
            yield found

    def gathered(self) -> tuple[Array, Array, Array]:
        """Each row's shortest life, its age, and its least surplus of beta."""
        parts = [
            (s.figures[LIFE].min(axis=0), s.age, np.fmin.reduce(s.figures[SURPLUS]))
            for s in self.solved()
        ]
        life, age, surplus = map(np.concatenate, zip(*parts, strict=True))
        return life, age, surplus

    def reasons(self) -> str:
        """Why rows fail: the commonest reasons, each with its first row."""
        counts, first = Counter[str](), dict[str, str]()
        for given, solved in zip(self.source.batches(), self.solved(), strict=True):
            ids = ids_of(given, self.source.columns)
            for i, text in sorted(solved.errors.items()):
                counts[text] += 1
                first.setdefault(text, f"Row {given.numbers[i]} ({ids[i]})")
        shown = counts.most_common(_REASONS_SHOWN)
        said = [
            f"{first[text]}{f' and {count - 1:,} more' * (count > 1)}: {text.rstrip('.')}."
            for text, count in shown
        ]
        if others := counts.total() - sum(count for _, count in shown):
            said.append(f"Further rows that fail: {others:,}.")
        return " ".join(said)

    def write(
        self, output: Table, out: Path, rank: Array, progress: Progress
    ) -> tuple[list[Row], list[str]]:
        """Returns the worst rows, and the first errors."""
        worst, errors, size = list[Row](), list[str](), self.source.size

        def lines() -> Iterator[Row]:
            parts = zip(self.source.batches(), self.solved(), strict=True)
            for index, (given, solved) in enumerate(parts):
                own = rank[index * size : (index + 1) * size]
                rows = list(output.rows(given, solved, own))
                worst.extend(rows[i] for i in np.flatnonzero(own <= _WORST))
                bad = sorted(solved.errors.items())[: _ERRORS_SHOWN - len(errors)]
                errors.extend(f"Row {given.numbers[i]} ({rows[i][0]}): {text}" for i, text in bad)
                progress(index / self.batches)
                yield from rows

        is_ascii = self.survey.is_ascii and all(solved.is_ascii for solved in self.solved())
        output.write(out, lines(), is_ascii=is_ascii)
        return worst, errors

    def warnings(self, age: Array, life: Array) -> Iterator[str]:
        source, counts, notes = self.source, Counter[str](), dict[str, None]()
        for solved in self.solved():
            notes |= dict.fromkeys(solved.notes)
            counts.update(
                warned=len(solved.warnings), checked=solved.checked, off=solved.disagreeing
            )
        if names := passed_through(source.columns):
            told = listed(names, most=12)
            yield f"These columns are not keys of a case, and only pass through: {told}."
            yield from (f"{name}: {likely_key(name)}" for name in names if likely_key(name))
        if source.others:
            yield (
                f"Only the first table is read, and not those in {listed(source.others)}. See "
                "--sheet."
            )
        if self.unfit and self.resumed:
            yield "Parts of a stopped run were damaged or had other rows, and were not taken over."
        elif self.unfit:
            yield "A stopped run had another case, table or options, so this one started anew."
        yield from self.survey.doubts()
        if not np.isfinite(age).any():
            yield "No column year_built gives the age, so members are ranked by service life alone."
        elif undated := int((np.isnan(age) & ~np.isnan(life)).sum()):
            yield f"{undated:,} rows have no age, and so no rank."
        template = self.plan.scenario
        yield from notes
        yield from (
            x.warning for x in template.unread if x.excusable and x.warning in template.notes
        )
        yield from input_warnings(self.plan.chain)
        yield from pointing_to_measured_presets(self.plan.scenario)
        if counts["off"]:
            yield Doubt(
                f"{self.job.method.upper()} disagrees with a sample on {counts['off']:,} of the "
                f"{counts['checked']:,} rows that were checked. Use --method auto on those "
                "that matter.",
                "the method",
            )
        if counts["warned"]:
            text = f"{counts['warned']:,} rows have a warning of their own, in the column warning."
            yield Doubt(text, "single rows")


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
    progress: Progress | None = None,
) -> Portfolio:
    """Solve the template `case` for each row of `table`, rank the rows, and write them to `out`.

    `table` names a file, or is a data frame. `columns` maps its headers to keys of the case.
    `year` is today's unless given. The method is FORM, unless `method` or the case asks otherwise.
    A run that was stopped goes on where it was, when it is called again. If no row can be solved
    and `out` exists, it raises `InputError` and leaves that as it was.
    """
    rows, out, year = table_source(table), as_path("out", out), as_year(year)
    chosen = as_roles(id_column, year_column, columns)
    layouts = [None if own is None else as_path("layout", own) for own in (layout, save_layout)]
    method, sheet, decimal, encoding = map(as_name, (method, sheet, decimal, encoding))
    form_check, scheduler = as_switch("form_check", form_check), as_address(scheduler)
    template = scenario_of(case, variant := str(variant))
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
    source = Source(rows, _batch_size(plan), sheet, given, Proposer(template, chosen))
    if layouts[1]:
        check_writable(layouts[1], [*files, *files_of(case), out])
        write_layout(layouts[1], source.layout, ROLES)
    source.open()
    survey = Survey(source)
    output = Table(source.columns, list(template.chain.events), year, survey.numeric)
    with locked_folder(out) as folder:
        run = _Run(plan, source, survey, folder, year)
        run.solve(scheduler, part(progress, 0, 10, size=9))
        life, age, surplus = run.gathered()
        if np.isnan(life).all() and out.exists():
            reasons = run.reasons()
            folder.remove()
            raise InputError(f"{rows}: no row could be solved, so {out} stays as it was. {reasons}")
        warnings = list(run.warnings(age, life))
        worst, errors = run.write(output, out, ranks(life, age, surplus), part(progress, 9, 10))
        warnings += folder.remove()

    due = np.floor(year - age + life)
    years, counts = np.unique(due[np.isfinite(due) & (life > age)].astype(int), return_counts=True)
    flags = {
        "--year": year,
        "--method": method,
        "--sheet": sheet,
        "--decimal": decimal,
        "--encoding": encoding,
        "--layout": layouts[0] and layouts[0].name,
    }
    flags["--variant"] = None if variant == BASE else variant
    roles = [
        (flag, f"{name}={role}" if flag == "--column" else name)
        for name, (role, flag) in chosen.items()
    ]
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
        worst=tuple(sorted((_ranked(output.header, row) for row in worst), key=lambda m: m.rank)),
        first_errors=tuple(errors),
        passed_through=tuple(passed_through(source.columns)),
        warnings=tuple(dict.fromkeys(warnings)),
        read=source.account(proposed=not given.tables),
        _tables=tuple(map(real_path, files)),
        _written=(real_path(out), tuple(output.kinds)),
        _basis=describe(
            plan, flags=[str(w) for pair in (*flags.items(), *roles) if pair[1] for w in pair]
        ),
    )


def _ranked(header: list[str], row: Row) -> RankedMember:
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
    )
