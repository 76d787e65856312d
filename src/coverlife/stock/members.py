"""From a batch of rows to their cases.

Building a case takes far longer than solving it. So rows that differ only in plain numbers of their
inputs share one case, and those numbers stay in arrays. Any other row gets a case of its own, which
also gives it the right message if it is bad.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np

from coverlife.arrays import Array, Mask, floats
from coverlife.case.overrides import Data, clash, lookup, merged, nested
from coverlife.case.scenario import Scenario, build_scenario
from coverlife.case.warnings.unusual_values import unusual_mean, unusual_scatter
from coverlife.errors import InputError, NoAnswerError
from coverlife.field.layout.facts import years_of
from coverlife.field.tables.cells import (
    UNSAVED,
    Numbers,
    is_blank,
    is_date,
    is_failed_formula,
    looks_numeric,
)
from coverlife.field.tables.reader import Cell, Cells
from coverlife.life.carbonation.fib34 import RESISTANCE
from coverlife.life.chain.chain import WARMED
from coverlife.life.chain.onset import MEASURED_LOSS
from coverlife.life.chain.target import LONGEST_YEARS
from coverlife.life.structure.choices import CHOICES
from coverlife.life.structure.exposure import CLIMATE
from coverlife.life.structure.materials import WATER
from coverlife.life.structure.member import ALL_BARS, BAR_COUNT
from coverlife.quantities.inputs import CUTS, LARGEST_COV
from coverlife.quantities.kinds import RATIO, TIME, Unit
from coverlife.quantities.problem import ValueProblem, shown
from coverlife.quantities.spec import Spec
from coverlife.stock.mixes import Mixes
from coverlife.stock.reading.columns import AGE, Column

_FIRST_YEAR, _ERA = 1800, 50
_BUILT = "exposure.year_built"
_IN_ARRAYS = ("mean", "cov", "std")
_SHAPE_THE_CASE = (*CHOICES, BAR_COUNT, ALL_BARS, RESISTANCE)


@dataclass(frozen=True)
class Job:
    """All that a worker needs beside the rows. `template` holds a variant's tables."""

    version: str
    template: Data
    columns: tuple[Column, ...]
    decimal: str
    year: int
    method: str


@dataclass(frozen=True)
class _ArrayColumn:
    column: Column
    key: str
    parameter: str
    spec: Spec
    unit: Unit

    def inside(self, written: Array) -> Array:
        return written * self.column.scale * self.unit.factor + self.unit.offset * (
            self.parameter == "mean"
        )

    def is_plain(self, values: Array) -> Mask:
        """Sure to be valid, and of the same structure as any other such number."""
        low, high = self.spec.physical if self.parameter == "mean" else (0, math.inf)
        high = LARGEST_COV if self.parameter == "cov" else min(high, 1e15)
        return (values > max(low, 1e-15)) & (values < high)


@dataclass
class Members:
    """`group` is each row's place in `scenarios`, or -1 if it has an error."""

    scenarios: list[Scenario]
    group: np.ndarray
    changes: dict[tuple[str, str], Array]
    age: Array
    errors: dict[int, str] = field(default_factory=dict)
    warnings: dict[int, list[str]] = field(default_factory=dict)


class MemberReader:
    def __init__(self, job: Job) -> None:
        self.job, self.numbers = job, Numbers((), decimal=job.decimal)
        self.template = build_scenario(job.template, "")
        self.keyed = [
            c
            for c in job.columns
            if c.role == "key" and c.key != AGE and not c.key.startswith("costs.")
        ]
        self.dated = next((c for c in job.columns if c.role == "built" or c.key == AGE), None)
        self.arrays = list(self._array_columns())
        if lookup(job.template, "ingress.initial_profile") and (self.dated or self.template.age):
            raise NoAnswerError(
                "ingress.initial_profile: time counts from that measurement, so the members' ages "
                "cannot be taken off their lives. Remove the profile, or the ages"
            )

    def _array_columns(self) -> Iterator[_ArrayColumn]:
        specs = self.template.chain.layout.specs
        keys = {column.key for column in self.keyed}
        if "ingress.shape" in keys or lookup(self.job.template, "ingress.shape"):
            return  # a column's size and cover are checked against each other
        for column in self.keyed:
            key, _, parameter = (
                (column.key, "", "mean") if column.key in specs else column.key.rpartition(".")
            )
            in_arrays = ("mean",) if key == WATER else _IN_ARRAYS
            shapes = key in _SHAPE_THE_CASE or (key in WARMED and self._has_a_climate)
            if parameter in in_arrays and key in specs and not shapes:
                unit = (RATIO if parameter == "cov" else specs[key].kind).unit(column.unit)
                given = self.template.chain.given.get(key)
                cut = any(
                    f"{key}.{end}" in keys or (given and end in given.parameters) for end in CUTS
                )
                if unit and not (cut or specs[key].fixed):
                    yield _ArrayColumn(column, key, parameter, specs[key], unit)

    def _number(self, cell: Cell) -> float:
        """NaN unless it is one plain number."""
        try:
            found = self.numbers.read(cell)
        except ValueProblem:
            return math.nan
        return math.nan if found.unit or found.below or found.end is not None else found.value

    def _numbers(self, cells: Sequence[Cell]) -> Array:
        if self.job.decimal not in (",", "?"):
            try:
                return floats(cells)
            except ValueError:
                pass
        return floats(list(map(self._number, cells)))

    def _written(self, column: Column, cell: Cell) -> Any:
        """The cell as a case file would have it."""
        if is_failed_formula(cell) and cell != UNSAVED:
            raise InputError(f"{column.key}: {shown(cell)} is a formula that failed. Correct it")
        if isinstance(cell, str) and not looks_numeric(cell):
            return {"true": True, "false": False}.get(cell.lower(), cell)
        try:
            found = self.numbers.read(cell)
            if found.below or found.end is not None:
                raise ValueProblem(f"{shown(cell)} must be one number")
        except ValueProblem as problem:
            raise InputError(f"{column.key or column.header}: {problem}") from None
        own = "in" if found.unit.rstrip(".") in ('"', "in") else found.unit
        own = column.unit if own == "%" and column.unit.startswith("%") else own
        unit, value = own or column.unit, found.value * (1 if own else column.scale)
        return f"{value!r} {unit}" if unit else value

    @property
    def _needs_its_age(self) -> bool:
        """Whether the case holds ages of its own, which must be set against the member's."""
        chain = self.template.chain
        holds_ages = chain.is_treated or MEASURED_LOSS in chain.layout.tables or self._has_a_climate
        return self.dated is not None and holds_ages

    @property
    def _has_a_climate(self) -> bool:
        return bool(self.template.exposure.climate) or any(c.key == CLIMATE for c in self.keyed)

    def scenario(self, row: Cells, age: float) -> Scenario:
        """The horizon runs on from about the member's age."""
        changes = {
            c.key: self._written(c, row[c.index]) for c in self.keyed if not is_blank(row[c.index])
        }
        if pair := clash(changes):
            raise InputError(f"{' and '.join(pair)} set the same thing. Leave one empty")
        data, horizon = reduce(merged, nested(changes), self.job.template), self.template.horizon
        if self.dated and age >= 0 and lookup(data, CLIMATE) and _BUILT not in changes:
            data = merged(data, nested({_BUILT: round(self.job.year - age)})[0])
        if any(key.startswith("limits.") for key in changes):
            own = build_scenario(data, "")
            for name in own.chain.events.keys() - self.template.chain.events.keys():
                raise InputError(f"limits.{name}: is not a limit of the template. Add it there")
            horizon = own.horizon
        if age > 0:
            horizon = min(horizon + _ERA * math.ceil(age / _ERA), LONGEST_YEARS)
            data = merged(data, {"analysis": {"horizon": f"{horizon} yr"}})
        if age > 0 and self._needs_its_age:
            data = merged(data, {"member": {"age": f"{age} yr"}})
        scenario = build_scenario(data, "")
        for key, cause in scenario.contradictions:
            raise InputError(f"{key}: {cause}")
        return scenario

    def _ages(self, rows: Sequence[Cells], errors: dict[int, str]) -> Array:
        usual = self.template.age or math.nan
        if self.dated is None:
            return np.full(len(rows), usual)
        ages = self._ages_in(self.dated, rows, usual, errors)
        for column in (own for own in self.job.columns if own.role == "rebuilt"):
            since = self._ages_in(column, rows, math.nan, errors)
            for row in np.flatnonzero(since > ages).tolist():
                errors[row] = f"{column.header}: lies before the member was built"
            ages = np.fmin(ages, since)
        return ages

    def _ages_in(
        self, column: Column, rows: Sequence[Cells], usual: float, errors: dict[int, str]
    ) -> Array:
        year = self.job.year
        known: dict[Cell, float | str] = {}
        for cell in {row[column.index] for row in rows}:
            try:
                if is_blank(cell) or (column.role == "rebuilt" and self._number(cell) == 0):
                    known[cell] = usual
                elif column.role == "key":
                    known[cell] = age = TIME.convert(self._written(column, cell))
                    if not 0 <= age <= year - _FIRST_YEAR:
                        raise ValueProblem(f"{shown(cell)} is out of range")
                else:
                    dated = years_of(cell) if isinstance(cell, str) and is_date(cell) else None
                    known[cell] = age = year - (
                        int(min(dated) + 1e-3) if dated else self._number(cell)
                    )
                    if not 0 <= age <= year - _FIRST_YEAR:
                        raise ValueProblem(
                            f"{shown(cell).removesuffix('.0')} is not a year from {_FIRST_YEAR} to "
                            f"{year}"
                        )
            except (ValueProblem, InputError) as problem:
                known[cell] = f"{column.header}: {problem}"
        ages = [known[row[column.index]] for row in rows]
        errors |= {i: age for i, age in enumerate(ages) if isinstance(age, str)}
        return floats([math.nan if isinstance(age, str) else age for age in ages])

    def read(self, rows: Sequence[Cells], errors: Mapping[int, str]) -> Members:
        """`errors` holds the rows that are known to be bad."""
        found = Members([], np.full(len(rows), -1), {}, np.empty(0), dict(errors))
        found.age, table = self._ages(rows, found.errors), list(zip(*rows, strict=True))
        marks: dict[int, Sequence[Any]] = {c.index: table[c.index] for c in self.keyed}
        for own in self.arrays:
            with np.errstate(all="ignore"):
                values = own.inside(self._numbers(cells := table[own.column.index]))
            plain = own.is_plain(values)
            found.changes[own.key, own.parameter] = np.where(plain, values, np.nan)
            marks[own.column.index] = [
                None if p else c for p, c in zip(plain.tolist(), cells, strict=True)
            ]
        eras, groups = (
            np.ceil(np.nan_to_num(found.age) / (1e-3 if self._needs_its_age else _ERA)).tolist(),
            dict[tuple[Any, ...], int](),
        )

        def place(index: int, likeness: tuple[Any, ...]) -> None:
            if likeness not in groups:
                try:
                    found.scenarios.append(self.scenario(rows[index], found.age[index]))
                except InputError as error:
                    found.errors[index], found.group[index] = str(error), -1
                    return
                groups[likeness] = len(found.scenarios) - 1
            found.group[index] = groups[likeness]

        likenesses = list(zip(eras, *marks.values(), strict=True))
        for index, likeness in enumerate(likenesses):
            if index not in found.errors:
                place(index, likeness)
        for own in (own for own in self.arrays if own.key == WATER):
            for index in _follow_the_mix(found, own.column.key):
                place(index, (*likenesses[index], rows[index][own.column.index]))
        for own in {own.key: own for own in self.arrays}.values():
            _warn_of_slips(found, own)
        return found


def _follow_the_mix(found: Members, key: str) -> list[int]:
    """Give each row the presets of its own w/c. Return those that need a case of their own."""
    ratios, apart = found.changes[WATER, "mean"], []
    for number, scenario in enumerate(found.scenarios):
        # The case is that of the first row.
        rows = np.flatnonzero((found.group == number) & ~np.isnan(ratios))[1:]
        if not len(rows) or not (mixes := Mixes(scenario, key)).moved:
            continue
        known = {ratio: mixes.means_at(ratio) for ratio in set(ratios[rows].tolist())}
        apart += [row for row in rows.tolist() if known[ratios[row]] is None]
        for name in mixes.moved:
            means = found.changes.setdefault((name, "mean"), np.full(len(ratios), np.nan))
            means[rows] = [(known[ratio] or {}).get(name, np.nan) for ratio in ratios[rows]]
    return apart


def _warn_of_slips(found: Members, own: _ArrayColumn) -> None:
    """In the numbers that stay in arrays; a row's case tells of its other ones."""
    key, spec, unit, none = own.key, own.spec, own.unit.inside, np.full(len(found.group), np.nan)
    inputs = [scenario.chain.inputs.get(key) for scenario in found.scenarios]

    def of_rows(parameter: str, of_cases: list[float]) -> Array:
        changed = found.changes.get((key, parameter), none)
        return np.where(np.isnan(changed), floats([*of_cases, np.nan])[found.group], changed)

    mean = of_rows("mean", [given.mean if given else np.nan for given in inputs])
    cov, std = (
        of_rows(name, [given.parameters.get(name, np.nan) if given else np.nan for given in inputs])
        for name in ("cov", "std")
    )
    spread = spec.spread(mean, np.where(np.isnan(cov), std, cov * mean))
    odd_mean = spec.is_unusual(mean, unit)
    for row in np.flatnonzero(odd_mean | spec.is_unusual_spread(spread)).tolist():
        text = (
            unusual_mean(key, mean[row], spec, unit)
            if odd_mean[row]
            else unusual_scatter(key, spread[row], spec, unit)
        )
        found.warnings.setdefault(row, []).append(text)
