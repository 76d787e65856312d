"""The inputs by which temperature speeds diffusion."""

import re
from collections.abc import Mapping
from functools import lru_cache
from statistics import fmean
from typing import Any

import numpy as np

from coverlife import models
from coverlife.arrays import Array, floats
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Note, Usual
from coverlife.life.sources import SCENARIOS
from coverlife.life.structure.climate import LAST_WARMING, Climate
from coverlife.life.structure.exposure import climate_of
from coverlife.models.ingress.clock import Weather
from coverlife.quantities.kinds import ACTIVATION, TEMPERATURE, kelvin
from coverlife.quantities.problem import ValueProblem, shown
from coverlife.quantities.spec import Spec
from coverlife.quantities.units import split_quantity

TEMPERATURE_KEY, ACTIVATION_KEY = "ingress.temperature", "ingress.activation_energy"
TEMPERATURE_SPEC = Spec(
    TEMPERATURE,
    "Temperature",
    "T",
    "action",
    help="The yearly mean of the concrete or of the air.",
    physical=(-60, 100),
    usual=(1, 40),
    scatter=(0.2, 12),
)
USUAL_MONTHS = (
    Usual("monthly_temperature", TEMPERATURE_SPEC.usual, "°C", "the mean", fmean),
    Usual("monthly_temperature", (-35, 45), "°C", "the coldest", min),
    Usual("monthly_temperature", (-35, 45), "°C", "the warmest", max),
)
HOW_TO_GIVE_MONTHS = "They can be pasted from a spreadsheet, with one unit after the last."
_YEARS_BY_MONTH = 10  # after these, the season in which a life ends hardly shows


def activation_spec(default: str | Mapping[str, Any], source: str) -> Spec:
    return Spec(
        ACTIVATION,
        "Activation energy",
        "be",
        "action",
        help="The higher it is, the more the diffusivity rises with temperature.",
        physical=(0, 30_000),
        usual=(1000, 10_000),
        scatter=(0.01, 0.5),
        default=default,
        source=source,
    )


def read_temperature(written: object) -> float:
    value, (low, high) = TEMPERATURE.convert(written), TEMPERATURE_SPEC.physical
    if not low <= value <= high:
        raise ValueProblem(f"{shown(written)} is out of range. Give {low} to {high} °C")
    return value


def _pasted(written: object) -> list[tuple[float, str]]:
    """Each number with its unit, if it has one. A unit that stands alone is the last number's."""
    texts = map(str, written) if isinstance(written, list) else [str(written)]
    whole = " ".join(texts).replace("\N{MINUS SIGN}", "-")
    # Commas without a space are decimal marks, unless nothing else parts the values.
    is_a_list = len(re.findall(r"[\s;]+[-+.\d]", whole)) < 2
    whole = whole.replace(",", " ") if is_a_list else re.sub(r"(?<=\d),(?=\d)", ".", whole)
    cells = re.split(r"[\s;,]+(?=[-+.\d])", whole.strip())
    try:
        return [split_quantity(cell.strip(" ,;")) for cell in cells]
    except ValueProblem:
        return []


def read_months(written: object) -> tuple[float, ...]:
    if len(cells := _pasted(written)) != 12:
        count = f", and not {len(cells)}" * bool(cells)
        raise ValueProblem(
            f'must list twelve temperatures{count}. Write them with one unit, as in "-4.7 -2.5 '
            '3.8 ... degC"'
        )
    units = [unit for _, unit in cells]
    if not (all(units) or (units[-1] and not any(units[:-1]))):
        raise ValueProblem("needs a unit, such as degC: once after the last value, or after each")
    return tuple(read_temperature(f"{number!r} {unit or units[-1]}") for number, unit in cells)


def yearly_factor(months: tuple[float, ...], activation: Array) -> Array:
    """The mean of the months' factors, which is more than that of their mean temperature."""
    return floats(
        sum(models.temperature_factor(kelvin(floats(m)), activation) for m in months) / 12
    )


@lru_cache(maxsize=256)
def _warmed_spells(
    climate: Climate, months: tuple[float, ...], activation: float, *, relative: bool
) -> Weather:
    by_month = 0 if relative or len(months) == 1 else _YEARS_BY_MONTH
    years = np.arange(by_month, max(LAST_WARMING - climate.year_built, by_month) + 1.0)
    early, usual = np.arange(12 * by_month) / 12, floats(months)

    def factors(celsius: Array) -> Array:
        return models.temperature_factor(kelvin(celsius), activation)

    seasons = factors(np.resize(usual, len(early)) + climate.warming(early + 1 / 24))
    later = factors(usual + climate.warming(years + 0.5)[:, None]).mean(axis=1)
    found = np.append(seasons, later) / (factors(usual).mean() if relative else 1.0)
    return Weather(tuple(np.append(early, years).tolist()), tuple(found.tolist()))


def warming_of(x: Draw, months: tuple[float, ...], *, relative: bool) -> Weather:
    """The factor on a diffusivity at 20 °C, or if `relative` on one in today's climate.

    `months` may be a single temperature. The factor is the same in every draw: that at the mean
    temperature and activation energy.
    """
    climate, default = climate_of(x), x.layout.specs[ACTIVATION_KEY].default_input
    energy = x.layout.tables["ingress"].activation_energy or default
    assert climate
    assert energy
    x[ACTIVATION_KEY]  # so that the report lists it
    return _warmed_spells(climate, months, energy.mean, relative=relative)


def warming_note(climate: Climate, horizon: float) -> Note:
    return Note(
        f"The temperature is taken as that of 1991-2020. The scenario {climate.pathway} adds "
        f"{climate.warming(0.0):.1f} K in {climate.year_built} and {climate.warming(horizon):.1f} "
        f"K in {climate.year_built + horizon:.0f}, and no more after {LAST_WARMING}. That is the "
        "global mean, and land warms more. It speeds diffusion, and not corrosion.",
        SCENARIOS,
    )
