"""The lives of one batch of rows. This is what a worker runs."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from coverlife.analysis.methods.checking_sample import check_events
from coverlife.analysis.methods.life_by_form import crossing_times
from coverlife.analysis.methods.life_by_sampling import sample_limits
from coverlife.analysis.methods.method_warnings import form_disagrees
from coverlife.analysis.methods.plan import BY_DESIGN_POINT, make_plans
from coverlife.analysis.methods.rare_failures import EARLIEST
from coverlife.analysis.progress import silent
from coverlife.analysis.update.bayes import updated
from coverlife.arrays import Array, Indices, floats
from coverlife.case.overrides import lookup
from coverlife.case.scenario import Scenario
from coverlife.case.warnings.inputs import doubts_at_the_means
from coverlife.errors import CoverlifeError, InputError
from coverlife.field.tables.reader import Cells
from coverlife.life.chain.batch import Batch, checked
from coverlife.life.chain.chain import Chain
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Model
from coverlife.reliability.search.curvature import to_second_order
from coverlife.reliability.search.design_points import find_design_points
from coverlife.stock.members import Job, MemberReader, Members
from coverlife.version import __version__

FIGURES = LIFE, BETA, MEETS, SURPLUS = range(4)  # the last only breaks ties in the ranking
_FIRST_GUESS = 30.0  # yr


@dataclass
class Solved:
    """`figures` is (figures, limits, rows). A life is infinite if it lies past the horizon."""

    figures: Array
    age: Array
    errors: dict[int, str] = field(default_factory=dict)
    warnings: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    checked: int = 0
    disagreeing: int = 0

    @property
    def is_ascii(self) -> bool:
        return all(map(str.isascii, (*self.errors.values(), *self.warnings.values())))


def _without_scatter(batch: Batch, rows: Indices) -> Array:
    x = Draw(batch.first.layout, batch.space(rows).values(np.empty((0, len(rows))), rows))
    return checked(batch.first.state.time(x), batch.first.name, x, rows.shape)


def _by_form(batch: Batch, rows: Indices, age: Array, horizon: Array) -> tuple[Array, Array]:
    start = np.minimum(_FIRST_GUESS, horizon)
    life = crossing_times(batch, rows, batch.betas[rows], horizon, start, None, step=0.7)
    life, beta = np.where(life >= horizon * (1 - 1e-9), np.inf, life), np.full(len(rows), np.nan)
    # Without an age, beta at the horizon still tells the members beyond it apart.
    when = np.where(np.isnan(age) & (life == np.inf), horizon, age)
    if len(aged := np.flatnonzero(when > 0)):
        margin = batch.margin(batch.space(rows[aged]), when[aged])
        found = find_design_points(margin, batch.dimension, len(aged))
        beta[aged] = (to_second_order(margin, found) if batch.second_order else found).beta
    return life, beta


class _Work:
    def __init__(self, reader: MemberReader, rows: Sequence[Cells], members: Members) -> None:
        self.reader, self.rows, self.members = reader, rows, members
        self.names, self.method = list(reader.template.chain.events), reader.job.method
        self.figures = np.full((len(FIGURES), len(self.names), len(rows)), np.nan)
        self.horizon = np.nan_to_num(members.age) + reader.template.horizon
        self.to_sample: defaultdict[int, list[str]] = defaultdict(list)

    def warn(self, row: int, text: str) -> None:
        self.members.warnings.setdefault(row, []).append(text)

    def store(
        self, name: str, rows: Indices, life: Array, beta: Array, targets: tuple[Array, Array]
    ) -> None:
        found = np.where(life > self.horizon[rows], np.inf, life)
        meets = np.where(np.isnan(life), np.nan, life >= targets[0] * (1 - 1e-6))
        today = np.where(self.members.age[rows] > 0, beta, np.nan)
        surplus = np.where(np.isnan(beta), life, beta - targets[1])
        self.figures[:, self.names.index(name), rows] = [found, today, meets, surplus]

    def solve_together(self, batch: Batch, own: Indices, rows: Indices) -> None:
        """`own` picks problems of the batch, and `rows` says which rows all of them are."""
        name, age, chosen = batch.first.name, self.members.age[rows[own]], rows[own]
        try:
            if batch.dimension:
                horizon = np.minimum(
                    np.maximum(self.horizon[chosen], 1.001 * batch.lives[own]),
                    1.001 * batch.first.layout.horizon,
                )
                life, beta = _by_form(batch, own, age, horizon)
            else:
                life, beta = _without_scatter(batch, own), np.full(len(own), np.nan)
        except CoverlifeError:
            if len(own) > 1:  # halving finds the rows at fault
                for half in np.array_split(own, 2):
                    self.solve_together(batch, half, rows)
                return
            life = beta = np.full(1, np.nan)
        self.store(name, chosen, life, beta, (batch.lives[own], batch.betas[own]))
        for row in chosen[np.isnan(life)].tolist():
            self.to_sample[row].append(name)
            self.warn(row, f"{name}: {self.method.upper()} found no answer, so it is sampled.")
        for row in chosen[
            np.isnan(beta) & (age > 0) & ~np.isnan(life) & bool(batch.dimension)
        ].tolist():
            self.warn(row, f"{name}: {self.method.upper()} found no beta for today.")

    def solve_limit(self, name: str) -> None:
        scenarios, group = self.members.scenarios, self.members.group
        alike: defaultdict[Hashable, list[int]] = defaultdict(list)
        for number, scenario in enumerate(scenarios):
            event = scenario.chain.events[name]
            one_point = self.method in BY_DESIGN_POINT and event.has_one_design_point
            together = (one_point or not event.random_keys) and not scenario.chain.is_only_sampled
            together &= event.limit.is_at_a_point
            alike[(event.structure, scenario.horizon) if together else None].append(number)
        for structure, numbers in alike.items():
            rows = np.flatnonzero(np.isin(group, numbers))
            if structure is None:
                for row in rows.tolist():
                    self.to_sample[row].append(name)
                continue
            batch = Batch(
                [scenarios[n].chain.events[name] for n in numbers],
                second_order=self.method == "sorm",
            )
            changes = {key: values[rows] for key, values in self.members.changes.items()}
            batch = batch.of_members(np.searchsorted(numbers, group[rows]), changes)
            self.solve_together(batch, np.arange(len(rows)), rows)

    def own_scenario(self, row: int) -> Scenario:
        return self.reader.scenario(self.rows[row], self.members.age[row])

    def sample(self, row: int, names: list[str]) -> None:
        method = "auto" if self.method in BY_DESIGN_POINT else self.method
        plan = updated(make_plans([self.own_scenario(row)], method, [self.reader.template])[0])
        for doubt in plan.doubts:
            self.warn(row, doubt)
        age, events = self.members.age[row], plan.chain.events
        now = max(age, EARLIEST) if age >= 0 else plan.settings.horizon_yr
        grid = np.unique([*plan.time_grid(), now])
        limits = sample_limits(
            plan, {n: events[n] for n in names}, silent, grid=grid, wanted="service_life"
        )
        for name, limit in limits.items():
            life = np.inf if limit.service_life_yr is None else limit.service_life_yr
            beta = limit.beta[np.searchsorted(grid, now)]
            targets = floats([limit.target_life_yr]), floats([limit.target_beta])
            self.store(name, np.array([row]), floats([life]), floats([beta]), targets)

    def check(self, row: int) -> bool:
        """Whether a sample disagrees with FORM at the row's service life."""
        (plan,) = make_plans([self.own_scenario(row)], self.method, [self.reader.template], True)
        doubts = []
        for name, life in zip(self.names, self.figures[LIFE, :, row].tolist(), strict=True):
            event = plan.chain.events[name]
            if (
                plan.by_form(event)
                and 0 < life < np.inf
                and name not in self.to_sample.get(row, ())
            ):
                claimed = event.limit.target_beta
                sampled = check_events(plan, {name: replace(event, life=life)}, {name: claimed})[
                    name
                ]
                doubts += list(
                    form_disagrees(
                        plan, name, claimed, None, sampled.interval or (claimed, claimed)
                    )
                )
        for doubt in doubts:
            self.warn(row, doubt)
        return bool(doubts)

    def notes(self) -> Iterator[str]:
        """What concerns a column or the template, and not one row."""
        template = self.reader.template.chain
        for number, scenario in enumerate(self.members.scenarios):
            yield from scenario.notes
            inputs = scenario.chain.inputs
            read = {*inputs, *scenario.choosing_keys}
            for column in self.reader.keyed:
                key = (
                    column.key
                    if column.key in template.layout.specs
                    else column.key.rpartition(".")[0]
                )
                idle = key in scenario.chain.given and key not in read
                if idle or column.key.startswith(("analysis.method", "analysis.horizon")):
                    yield f"The column {column.header} has no effect on a portfolio."
                elif (
                    key == column.key
                    and key in template.space.names
                    and isinstance(lookup(self.reader.job.template, key), dict | None)
                    and key in inputs
                    and not inputs[key].family
                ):
                    yield (
                        f"The column {column.header} takes the template's scatter away. To keep "
                        f"it, name it {key}.mean."
                    )
            rows = np.flatnonzero(self.members.group == number).tolist()
            in_arrays = {key for key, _ in self.members.changes}
            for doubt in doubts_at_the_means(scenario.chain):
                # The case holds the numbers of its first row, and the others have their own.
                for row in rows[:1] if getattr(doubt, "about", "") in in_arrays else rows:
                    self.warn(row, doubt)
            self._warn_outside_ranges(scenario.chain, np.array(rows, dtype=np.intp))

    def _warn_outside_ranges(self, chain: Chain, rows: Indices) -> None:
        """Of rows whose own means lie where a model does not hold."""
        means = {
            key: np.where(np.isnan(own[rows]), chain.inputs[key].mean, own[rows])
            for (key, part), own in self.members.changes.items()
            if part == "mean" and key in chain.inputs
        }
        x = chain.at_means(means)
        for model in (table for table in chain.tables.values() if isinstance(table, Model)):
            with np.errstate(all="ignore"):
                ranges = list(model.outside_range(x)) if len(rows) else []
            for outside, text in ranges:
                for row in rows[np.broadcast_to(outside, rows.shape)].tolist():
                    self.warn(row, f"{text}.")


def solve_batch(job: Job, rows: Sequence[Cells], errors: dict[int, str], checks: int) -> Solved:
    """`checks` rows, spread over the batch, are checked by a sample."""
    if job.version != __version__:
        raise InputError(
            f"a worker has coverlife {__version__}, and not {job.version}. Install the same"
        )
    reader = MemberReader(job)
    members = reader.read(rows, errors)
    work, solved = _Work(reader, rows, members), Solved(np.empty(0), members.age, members.errors)
    with np.errstate(all="ignore"):
        for name in work.names:
            work.solve_limit(name)
        for row, names in work.to_sample.items():
            try:
                work.sample(row, names)
            except CoverlifeError as error:
                members.errors[row] = str(error)
        good = [row for row in range(len(rows)) if row not in members.errors]
        if job.method in BY_DESIGN_POINT and not reader.template.chain.is_only_sampled:
            for row in good[:: -(-len(good) // checks)] if good and checks else ():
                solved.checked, solved.disagreeing = (
                    solved.checked + 1,
                    solved.disagreeing + work.check(row),
                )
    solved.notes = list(dict.fromkeys(work.notes()))
    work.figures[..., list(members.errors)] = np.nan
    solved.figures = work.figures
    solved.warnings = {
        r: " ".join(dict.fromkeys(w))
        for r, w in members.warnings.items()
        if r not in members.errors
    }
    return solved
