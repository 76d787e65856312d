"""What a sweep varies: from "40:80:10 mm" to the values that are put into the case."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from coverlife.case.overrides import is_input, lookup
from coverlife.case.scenario import Scenario, located
from coverlife.quantities.inputs import FAMILIES
from coverlife.quantities.problem import ValueProblem, shown, suggestion
from coverlife.quantities.units import split_quantity

MAX_POINTS = 1000
RELATIVE = "x"
_DEFAULT_POINTS = 11
_HOW = 'Write a range "40:80:10 mm" (from, to, step), or a list "40,50,65 mm"'


@dataclass(frozen=True, kw_only=True)
class Axis:
    """A varied key. With the unit "x", the values are multiples of the case's own."""

    key: str
    unit: str
    values: tuple[float, ...]

    def written(self, value: float, scenario: Scenario) -> float | str:
        unit = self.unit
        if unit == RELATIVE:
            number, unit = split_quantity(str(_own_value(scenario, self.key)))
            value *= number
        return f"{value:.12g} {unit}" if unit else value


def _own_value(scenario: Scenario, key: str) -> Any:
    found, owner = lookup(scenario.expanded, key), key.removesuffix(".mean")
    if found is None and owner in scenario.chain.inputs:
        found = lookup(scenario.expanded, owner)
        found = scenario.chain.layout.specs[owner].default if found is None else found
    if found is None or isinstance(found, dict):
        raise ValueProblem(
            "the case gives no value to take multiples of. Give the values themselves"
        )
    return found


def sweepable_keys(scenario: Scenario) -> list[str]:
    keys = [f"limits.{n}.{k}" for n in scenario.chain.events for k in ("life", "beta", "pf")]
    for key, found in scenario.chain.inputs.items():
        if not isinstance(lookup(scenario.expanded, key), dict):
            keys += [key, f"{key}.mean"]
        else:
            keys += [key] * (
                key in scenario.origins and not isinstance(lookup(scenario.data, key), dict | None)
            )
            names = FAMILIES[found.family or "normal"][1]
            keys += [f"{key}.{name}" for name in names if name != "values"]
    choosing = scenario.choosing_keys
    more = [key for key in sorted(choosing) if is_input(key) and key not in scenario.chain.inputs]
    return keys + [name for key in more for name in (key, f"{key}.mean")]


def _check_key(scenario: Scenario, key: str) -> None:
    known = sweepable_keys(scenario)
    if key in known:
        return
    owner = key if is_input(key) else key.rpartition(".")[0]
    if owner not in scenario.chain.inputs:
        if is_input(owner):
            raise ValueProblem(
                "no limit of this case reads it. The report lists those that are read"
            )
        raise ValueProblem(f"unknown key. {suggestion(key, known)}")
    own = [name for name in known if name.startswith(f"{owner}.")]
    if owner in known:
        raise ValueProblem(f"{owner} is fixed. Vary {owner} itself, or make it a distribution")
    raise ValueProblem(f"{owner} is a distribution. Vary one of: {', '.join(own)}")


def _numbers(parts: Iterable[object]) -> tuple[list[float], str]:
    try:
        read = [split_quantity(str(part)) for part in parts]
    except ValueProblem:
        raise ValueProblem(f"the values cannot be read. {_HOW}") from None
    units = {unit for _, unit in read} - {""}
    if len(units) > 1:
        raise ValueProblem("the values mix units. Write them all in one")
    if not read or not np.isfinite([number for number, _ in read]).all():
        raise ValueProblem(f"give at least one value, and finite ones. {_HOW}")
    return [number for number, _ in read], units.pop() if units else ""


def _range(text: str) -> tuple[list[float], str]:
    numbers, unit = _numbers(text.split(":"))
    if len(numbers) > 3 or numbers[0] >= numbers[1] or numbers[-1] <= 0 < len(numbers) - 2:
        raise ValueProblem(f"{shown(text)} is not a rising range. {_HOW}")
    start, end = numbers[:2]
    step = numbers[2] if len(numbers) == 3 else (end - start) / (_DEFAULT_POINTS - 1)
    steps = (end - start) / step + 1e-9
    if steps >= MAX_POINTS:
        raise ValueProblem("the range has over 1,000 points. Take a longer step")
    if steps < 1:
        raise ValueProblem(f"the step is longer than the range. {_HOW}")
    return [float(f"{start + i * step:.12g}") for i in range(math.floor(steps) + 1)], unit


def read_axis(scenario: Scenario, key: str, written: str | Iterable[float | str]) -> Axis:
    try:
        _check_key(scenario, key)
        if isinstance(written, str):
            values, unit = _range(written) if ":" in written else _numbers(written.split(","))
        else:
            values, unit = _numbers(written if isinstance(written, Iterable) else [written])
        if unit == RELATIVE:
            _own_value(scenario, key)
    except ValueProblem as problem:
        raise located(ValueProblem(str(problem), key), scenario.place) from None
    return Axis(key=key, unit=unit, values=tuple(sorted(set(values))))
