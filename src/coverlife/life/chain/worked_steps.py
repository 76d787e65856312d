"""A calculation written out with its numbers, for a checker to redo by hand."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True, kw_only=True)
class Step:
    """`symbol` = `formula` = `numbers` = `value` `unit`."""

    label: str
    symbol: str
    formula: str
    numbers: str
    value: float
    unit: str


@dataclass(frozen=True)
class Working:
    """The limit is met when `effect` does not exceed `resistance`."""

    steps: tuple[Step, ...]
    effect: tuple[str, float]
    resistance: tuple[str, float]
    unit: str


def scalar(value: ArrayLike) -> float:
    return float(np.asarray(value).item())


def step(label: str, equation: str, result: ArrayLike, unit: str, /, **values: ArrayLike) -> Step:
    """`equation` is "symbol = template", where the template names its values in braces."""
    symbol, template = equation.split(" = ", 1)
    numbers = {name: f"{scalar(value):.5g}" for name, value in values.items()}
    return Step(
        label=label,
        symbol=symbol,
        formula=template.format_map({name: name for name in values}),
        numbers=template.format_map(
            {n: f"({t})" if t[0] == "-" else t for n, t in numbers.items()}
        ),
        value=scalar(result),
        unit=unit,
    )


def call(
    label: str,
    symbol: str,
    unit: str,
    function: Callable[..., ArrayLike],
    options: Mapping[str, Any] | None = None,
    /,
    **values: ArrayLike,
) -> Step:
    """A step that is too long to write out, as a call of its function in `coverlife.models`."""
    named = [f"{name}={scalar(value):.6g}" for name, value in (options or {}).items()]
    arguments = ", ".join([*(f"{{{name}}}" for name in values), *named])
    result = function(*values.values(), **(options or {}))
    return step(label, f"{symbol} = {function.__name__}({arguments})", result, unit, **values)
