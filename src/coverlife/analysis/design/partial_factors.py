"""Partial factors on the means, and the check that they lead to (Yang et al., Eqs. 27 to 30)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from coverlife.arrays import Array
from coverlife.life.chain.chain import Event, space_of
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.worked_steps import Step, scalar

NO_FACTORS = (
    "no set of partial factors can stand for a first passage over many years, or for a "
    "combination of limits"
)
_ROUNDING = 1e-6


@dataclass(frozen=True, kw_only=True)
class DesignValue:
    """A factor multiplies the mean of an action, and divides that of a resistance.

    It is None for a fixed input, and where no factor leads from the mean to the value.
    """

    key: str
    symbol: str
    role: str
    mean: float
    factor: float | None
    value: float
    unit: str


@dataclass(frozen=True, kw_only=True)
class FactorCheck:
    """The verification formula with its numbers. It holds when `effect` <= `resistance`."""

    satisfied: bool
    effect_symbol: str
    effect: float
    resistance_symbol: str
    resistance: float
    unit: str
    design_values: tuple[DesignValue, ...]
    steps: tuple[Step, ...]


def _check(
    event: Event, values: Mapping[str, float], factors: Mapping[str, float | None]
) -> FactorCheck | None:
    specs = event.layout.specs
    bounded = {key: float(np.clip(value, *specs[key].physical)) for key, value in values.items()}
    with np.errstate(all="ignore"):
        working = event.state.working(Draw(event.layout, bounded), event.life)
    if working is None:
        return None
    (effect_symbol, effect), (resistance_symbol, resistance) = working.effect, working.resistance
    return FactorCheck(
        satisfied=effect <= resistance + _ROUNDING * abs(resistance),
        effect_symbol=effect_symbol,
        effect=effect,
        resistance_symbol=resistance_symbol,
        resistance=resistance,
        unit=working.unit,
        design_values=tuple(
            DesignValue(
                key=key,
                symbol=specs[key].symbol,
                role=specs[key].role,
                mean=found.mean,
                factor=factors.get(key),
                value=bounded[key],
                unit=event.layout.unit_of(key, found),
            )
            for key, found in event.inputs.items()
        ),
        steps=working.steps,
    )


def check_at_design_point(event: Event, u: Array) -> FactorCheck | None:
    space = space_of(event.inputs, event.correlation)
    values = {key: scalar(x) for key, x in space.values(space.correlate(u[:, None])).items()}
    factors: dict[str, float | None] = {}
    for key in event.random_keys:
        spec, mean = event.layout.specs[key], event.inputs[key].mean
        value = float(np.clip(values[key], *spec.physical))
        above, below = (value, mean) if spec.role == "action" else (mean, value)
        factors[key] = above / below if mean > 0 and below > 1e-4 * above else None
    return _check(event, values, factors)


def check_with_factors(event: Event, factors: Mapping[str, float]) -> FactorCheck | None:
    values = {key: found.mean for key, found in event.inputs.items()}
    for key, factor in factors.items():
        values[key] *= factor if event.layout.specs[key].role == "action" else 1 / factor
    return _check(event, values, factors)
