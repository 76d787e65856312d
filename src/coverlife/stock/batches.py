"""One run over a table: its batches solved, kept, gathered and written."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from coverlife.analysis.assess.measured_lives import pointing_to_measured_presets
from coverlife.analysis.listing import listed
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.progress import Progress
from coverlife.arrays import Array, Mask
from coverlife.case.warnings.inputs import input_warnings
from coverlife.doubt import Doubt
from coverlife.errors import NoAnswerError
from coverlife.field.tables.writer import Row
from coverlife.life.structure.choices import STEEL
from coverlife.stock.members import Job
from coverlife.stock.output import Table, ids_of
from coverlife.stock.progress_folder import ProgressFolder
from coverlife.stock.reading.columns import likely_key, passed_through
from coverlife.stock.reading.first_pass import Survey
from coverlife.stock.reading.inventory import NO_DECK, screening
from coverlife.stock.reading.source import Source
from coverlife.stock.solve import BETA, LIFE, SURPLUS, Solved, solve_batch
from coverlife.stock.workers import workers
from coverlife.version import __version__

_ERRORS_SHOWN, _REASONS_SHOWN, _FIRST_CHECKS = 5, 3, 8


class Run:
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

    def gathered(self) -> tuple[Array, Array, Array, Array]:
        """Each row's shortest life, its age, its least surplus of beta, and its least beta."""
        parts = [
            (
                s.figures[LIFE].min(axis=0),
                s.age,
                *np.fmin.reduce(s.figures[[SURPLUS, BETA]], axis=1),
            )
            for s in self.solved()
        ]
        life, age, surplus, beta = map(np.concatenate, zip(*parts, strict=True))
        return life, age, surplus, beta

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
        self, output: Table, out: Path, rank: Array, wanted: Mask, progress: Progress
    ) -> tuple[dict[int, Row], list[str]]:
        """Returns the `wanted` rows by their places, and the first errors."""
        kept, errors, size = dict[int, Row](), list[str](), self.source.size

        def lines() -> Iterator[Row]:
            parts = zip(self.source.batches(), self.solved(), strict=True)
            for index, (given, solved) in enumerate(parts):
                own = slice(start := index * size, start + size)
                rows = list(output.rows(given, solved, rank[own], start))
                kept.update((start + i, rows[i]) for i in np.flatnonzero(wanted[own]).tolist())
                faults = (pair for pair in solved.errors.items() if not pair[1].startswith(NO_DECK))
                bad = sorted(faults)[: _ERRORS_SHOWN - len(errors)]
                errors.extend(f"Row {given.numbers[i]} ({rows[i][0]}): {text}" for i, text in bad)
                progress(index / self.batches)
                yield from rows

        is_ascii = self.survey.is_ascii and all(solved.is_ascii for solved in self.solved())
        output.write(out, lines(), is_ascii=is_ascii)
        return kept, errors

    def warnings(self, age: Array, life: Array) -> Iterator[str]:
        source, counts, notes = self.source, Counter[str](), dict[str, None]()
        for solved in self.solved():
            notes |= dict.fromkeys(solved.notes)
            counts.update(
                warned=len(solved.warnings), checked=solved.checked, off=solved.disagreeing
            )
        if source.inventory:
            yield screening(with_epoxy=any(column.key == STEEL for column in source.columns))
        elif names := passed_through(source.columns):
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
            yield f"Rows that have no age, and so no rank: {undated:,}."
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
        if warned := max(counts["warned"], self.survey.cautions):
            text = (
                f"Members whose life is in doubt by a warning of their own: {warned:,}. The table "
                "of members gives each warning."
            )
            yield Doubt(text, "single rows")
