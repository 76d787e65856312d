"""How the condition over time is shown."""

from collections.abc import Iterator

import numpy as np

from coverlife.analysis.assess.condition import Condition, Series
from coverlife.report.document.blocks import Block, Cell, Grid, Heading, Picture, Row
from coverlife.report.document.numbers import figure
from coverlife.report.document.units import converted, plain_unit, shown_unit
from coverlife.report.sections.lives import Variants, named_if_several

_SERIES = ("mean", "std", "quantile_05", "median", "quantile_95")
COLUMNS = ("quantity", "unit", *_SERIES)


def _measures(variants: Variants, *, timed: bool) -> dict[str, dict[str, Condition]]:
    measures: dict[str, dict[str, Condition]] = {}
    for name, variant in variants.items():
        for key, found in variant.condition.items():
            if (len(found.time_yr) > 1) == timed:
                measures.setdefault(key, {})[name] = found
    return measures


def _amount(value: float, found: Condition) -> str:
    """To the digits that matter beside the largest mean."""
    value, scale = (converted(own, found.unit) for own in (value, float(found.mean.value.max())))
    if not np.isfinite(value) or not 0 < scale < np.inf:
        return figure(value)
    return f"{value:.{max(0, 3 - int(np.floor(np.log10(scale))) - (scale < 100))}f}"


def _title(found: Condition) -> str:
    return f"{found.label} [{shown_unit(found.unit).written}]"


def _precision(measures: dict[str, dict[str, Condition]]) -> str:
    every = [x for by_variant in measures.values() for x in by_variant.values() if x.std]
    with np.errstate(all="ignore"):
        errors = [(x.mean.high - x.mean.value).max() / x.mean.value.max() for x in every]
    worst = 100 * np.nan_to_num(errors, posinf=0).max(initial=0)
    return f"At 95 %, sampling moves no mean by over {figure(worst, 1)} % of its row's largest."


def _cell(found: Condition, age: float, *, brief: bool) -> Cell:
    if age not in found.time_yr:
        return Cell("")
    at = int(np.searchsorted(found.time_yr, age))
    if found.std is None:
        return Cell(f"{found.mean.value[at]:.1f}")
    mean, std = (_amount(series.value[at], found) for series in (found.mean, found.std))
    return Cell(mean, "" if brief else std)


def timed_grid(variants: Variants, *, brief: bool = False) -> Iterator[Grid]:
    if not (measures := _measures(variants, timed=True)):
        return
    ages = next(iter(next(iter(measures.values())).values())).time_yr
    ages = np.unique([0.0, *ages[:: -int(np.ceil((len(ages) - 1) / (2 if brief else 5)))]])
    rows: list[list[str | Cell]] = [
        [_title(found) * (index == 0), name, *(_cell(found, age, brief=brief) for age in ages)]
        for by_variant in measures.values()
        for index, (name, found) in enumerate(by_variant.items())
    ]
    header = ["Mean", "Variant", *(f"{age:g} yr" for age in ages)]
    note = "Under each mean is the standard deviation. " * (not brief) + _precision(measures)
    yield named_if_several(Grid(header, rows, "ll" + "r" * len(ages), note), variants)


def _series_of(found: Condition) -> list[Series | None]:
    return [getattr(found, name) for name in _SERIES]


def _constant_grid(variants: Variants) -> Iterator[Grid]:
    if not (measures := _measures(variants, timed=False)):
        return
    rows: list[list[str | Cell]] = [
        [
            _title(found) * (index == 0),
            name,
            *(_amount(x.value[0], found) if x else "" for x in _series_of(found)),
        ]
        for by_variant in measures.values()
        for index, (name, found) in enumerate(by_variant.items())
    ]
    header = ["Quantity", "Variant", "Mean", "Std", "5 %", "Median", "95 %"]
    yield named_if_several(Grid(header, rows, "llrrrrr", _precision(measures)), variants)


def condition_sections(variants: Variants, drawn: Variants) -> Iterator[Block]:
    from coverlife.report.figures import condition

    if measures := _measures(drawn, timed=True):
        yield Heading("Condition over time")
        yield Picture(
            condition.over_time(measures, list(drawn)),
            "Means over all like members, corroding or not, with bands from the 5 % to the 95 % "
            "quantile.",
        )
    yield from timed_grid(variants)
    if curves := {name: v.interaction for name, v in drawn.items() if v.interaction}:
        yield Picture(condition.interaction(curves), "The M-N curve as the steel corrodes.")
    for grid in _constant_grid(variants):
        yield Heading("Quantities that follow from the inputs")
        yield grid


def condition_rows(variants: Variants) -> Iterator[tuple[str, float, Row]]:
    for name, variant in variants.items():
        for key, found in variant.condition.items():
            for at, age in enumerate(found.time_yr.tolist()):
                figures = [
                    converted(float(x.value[at]), found.unit) if x else None
                    for x in _series_of(found)
                ]
                yield name, age, [key, plain_unit(found.unit), *figures]
