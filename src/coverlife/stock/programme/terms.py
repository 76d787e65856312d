"""The budget, and each member's area, weight and prices."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from numbers import Real

import numpy as np

from coverlife.arrays import Array, floats
from coverlife.case.overrides import lookup
from coverlife.case.scenario import Scenario
from coverlife.errors import InputError
from coverlife.field.tables.cells import Numbers, is_blank
from coverlife.field.tables.reader import Cell
from coverlife.life.costs import Choice
from coverlife.life.prices import is_written_in_us_units, taken_as_metric
from coverlife.quantities.kinds import COUNT, TIME, Kind
from coverlife.quantities.money import AREA, PER_AREA, currency_of, may_be_one
from coverlife.quantities.problem import ValueProblem, shown
from coverlife.quantities.systems import system_named, system_of
from coverlife.stock.reading.columns import AREA_KEY, Column, column_of
from coverlife.stock.reading.source import Rows, Source

PRICE, _CHOICES = "costs.planned_repair", "costs.choices."
_SCALES = {
    "k": 1e3,
    "thousand": 1e3,
    "m": 1e6,
    "mn": 1e6,
    "million": 1e6,
    "bn": 1e9,
    "billion": 1e9,
}
_AMOUNT = re.compile(
    r"(?P<before>[^\d\s-]{1,3})?\s*"
    r"(?P<number>\d{1,3}(?:[, _']\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?(?:e\+?\d+)?)"
    rf"\s*(?P<scale>{'|'.join(_SCALES)})?\b\s*(?P<after>[^\d\s/]{{1,3}})?\s*(?:/\s*(?:yr|year|a))?",
    re.IGNORECASE,
)
_WITH_CHOICES = 30  # years, since a repair that wears off has no end to plan to


def read_budget(written: object) -> tuple[float, str]:
    """With its currency, if it names one."""
    amount, currency = math.nan, ""
    if isinstance(written, Real) and not isinstance(written, bool):
        amount = float(written)
    elif (found := _AMOUNT.fullmatch(str(written).strip())) and not re.fullmatch(
        r"\d{1,3}\.\d{3}", found["number"]
    ):
        amount = float(re.sub(r"[, _']", "", found["number"])) * _SCALES.get(
            (found["scale"] or "").lower(), 1
        )
        currency = found["before"] or found["after"] or ""
    if not 0 < amount < 1e18 or not re.fullmatch(r"|[A-Z]{3}|[A-Z]{0,2}[$€£¥₹]|kr", currency):
        raise InputError(
            f"--budget {written}: give the amount for each year, such as 2500000 or "
            '"2.5 million USD"'
        )
    return amount, currency


@dataclass
class Terms:
    """For every row. `price` and `life` have a row for each of `choices`; NaN is unknown."""

    budget: float
    currency: str
    period: int | None
    choices: dict[str, Choice | None]
    area: Array
    weight: Array
    price: Array
    life: Array
    is_weighted: bool
    faults: dict[int, str] = field(default_factory=dict)


class TermsReader:
    """It refuses what it can before any member is solved."""

    def __init__(self, budget: tuple[float, str], template: Scenario, source: Source) -> None:
        costs, self._numbers = template.chain.costs, Numbers((), decimal=source.decimal)
        self._decimal = source.decimal
        self._budget, self._currency = budget[0], costs.currency if costs else ""
        self._agree("--budget", budget[1])
        self._choices: dict[str, Choice | None] = (
            dict(costs.choices) if costs and costs.choices else {}
        )
        stated = costs and "period" in costs.model_fields_set
        self._period = (
            math.ceil(costs.period)
            if costs and stated
            else _WITH_CHOICES
            if self._choices
            else None
        )
        given = template.chain.given
        self._usual: dict[str, tuple[Kind, float]] = {
            AREA_KEY: (AREA, given[AREA_KEY].mean if AREA_KEY in given else math.nan),
            "weight": (COUNT, math.nan),
        }
        for name, choice in self._choices.items():
            assert choice
            self._usual[f"{_CHOICES}{name}.price"] = PER_AREA, given[f"{_CHOICES}{name}.price"].mean
            self._usual[f"{_CHOICES}{name}.life"] = TIME, choice.life
        if not self._choices:
            self._usual[PRICE] = PER_AREA, given[PRICE].mean if PRICE in given else math.nan
        keyed = {c.key.removesuffix(".mean") or c.role: c for c in source.columns}
        self._columns = {key: column for key, column in keyed.items() if key in self._usual}
        self._is_in_us_units = (
            system_named(lookup(template.data, "project.units")) == "US"
            or is_written_in_us_units(template.chain)
            or any(system_of(column.unit) == "US" for column in source.columns)
        )
        self._unitless: dict[str, Kind] = {}
        self._idle = [
            f"The column {c.header} has no effect on a programme."
            for k, c in keyed.items()
            if k.startswith("costs.") and k not in self._usual
        ]
        if self._choices and PRICE in given:
            self._idle.append(f"{PRICE} has no effect here: each of the choices has its own price.")
        self._require(
            AREA_KEY,
            "each member's area. Add a column area [m2], or name yours with "
            '--column "HEADER=area [m2]"',
        )
        if not self._choices:
            self._require(
                PRICE, f'the price of a repair. Give {PRICE} in the template, such as "400 USD/m2"'
            )
        for key, column in self._columns.items():
            kind = self._usual[key][0]
            if column.unit and not (unit := kind.unit(column.unit)):
                raise InputError(
                    f"{column.header}: {column.unit} is no unit here. {kind.advice('')}"
                )
            if column.unit and unit and kind == PER_AREA:
                self._agree(column.header, currency_of(unit))
        self._parts: dict[str, list[Array]] = {key: [] for key in self._usual}
        self._faults: dict[int, str] = {}
        self._count = 0

    def _agree(self, place: str, currency: str) -> None:
        if currency and self._currency and not may_be_one(currency, self._currency):
            raise InputError(
                f"{place}: is in {currency}, but the costs are in {self._currency}. Use one"
            )
        self._currency = self._currency or currency

    def _require(self, key: str, what: str) -> None:
        if key not in self._columns and math.isnan(self._usual[key][1]):
            raise InputError(f"--budget: needs {what}")

    def _take_without_a_unit(self, key: str, column: Column) -> None:
        """Only under the key itself does a plain number have a meaning: the case's."""
        kind = self._usual[key][0]
        if kind in (AREA, PER_AREA) and column.header not in self._unitless:
            if not column_of(0, column.header).key:
                example = "ft2" if self._is_in_us_units else "m2"
                example = example if kind == AREA else f"{self._currency or 'USD'}/{example}"
                raise InputError(
                    f"{shown(column.header)} needs its unit, such as {example}. Say so with "
                    f'--column "{column.header}={key} [{example}]"'
                )
            self._unitless[column.header] = kind

    def warnings(self) -> Iterator[str]:
        yield from self._idle
        for header, kind in self._unitless.items():
            yield taken_as_metric(f"The column {header}", kind, in_us_units=self._is_in_us_units)

    def _value(self, key: str, column: Column, cell: Cell) -> float:
        kind, usual = self._usual[key]
        if is_blank(cell):
            return usual
        found = self._numbers.read(cell)
        unit = kind.unit(found.unit or column.unit)
        if not unit or found.below or found.end is not None or found.value < 0:
            raise ValueProblem(f"{shown(cell)} is not {kind.name}")
        if not unit.written:
            self._take_without_a_unit(key, column)
        if kind == PER_AREA:
            self._agree(column.header, currency_of(unit))
        return unit.to_inside(found.value * (1 if found.unit else column.scale))

    def _values(self, key: str, column: Column, cells: Sequence[Cell]) -> Array:
        unit = self._usual[key][0].unit(column.unit)
        if unit and self._decimal not in (",", "?"):
            try:
                plain = floats(cells) * unit.factor * column.scale
                if np.isfinite(plain).all() and (plain >= 0).all():
                    if not unit.written:
                        self._take_without_a_unit(key, column)
                    return plain
            except ValueError:
                pass
        values = np.full(len(cells), np.nan)
        for at, cell in enumerate(cells):
            try:
                values[at] = self._value(key, column, cell)
            except ValueProblem as problem:
                self._faults[self._count + at] = f"{column.header}: {str(problem).rstrip('.')}"
        return values

    def take(self, rows: Rows) -> None:
        for key, parts in self._parts.items():
            if column := self._columns.get(key):
                parts.append(self._values(key, column, [row[column.index] for row in rows.cells]))
            else:
                parts.append(np.full(len(rows.cells), self._usual[key][1]))
        self._count += len(rows.cells)

    def terms(self) -> Terms:
        own = {key: np.concatenate(parts) for key, parts in self._parts.items()}
        prices, lives = (
            [own[f"{_CHOICES}{n}.{what}"] for n in self._choices] for what in ("price", "life")
        )
        is_weighted = "weight" in self._columns
        return Terms(
            self._budget,
            self._currency,
            self._period,
            self._choices or {"": None},
            own[AREA_KEY],
            own["weight"] if is_weighted else np.ones(self._count),
            floats(prices or [own[PRICE]]),
            floats(lives or [np.full(self._count, np.inf)]),
            is_weighted,
            self._faults,
        )
