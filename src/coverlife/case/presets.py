"""From what the concrete is and where it stands, to the inputs of a model."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from coverlife import models
from coverlife.doubt import Doubt
from coverlife.errors import InputError
from coverlife.life.chain.table import Table
from coverlife.life.ingress.numerical.histories import ACTIVATION_KEY, FIB34_ACTIVATION
from coverlife.life.sources import FIB, LIFE365
from coverlife.life.structure.exposure import Exposure
from coverlife.life.structure.materials import NITRITE, WATER, Concrete, Steel
from coverlife.models.ingress.mix_formulas import M2_PER_S
from coverlife.quantities.inputs import Input
from coverlife.quantities.problem import ValueProblem


class Preset(NamedTuple):
    """`written` is the value as a case would give it. `chosen_by` holds the keys that led to it."""

    key: str
    written: Any
    chosen_by: tuple[str, ...]
    source: str
    confirmed: bool = True


class Choices(Table):
    concrete: Concrete = Field(default_factory=Concrete.model_construct)
    steel: Steel = Field(default_factory=Steel.model_construct)
    exposure: Exposure = Field(default_factory=Exposure.model_construct)


_BINDER, _ZONE, _STEEL = "concrete.binder", "exposure.zone", "steel.type"
_ROAD = ("exposure.road_distance", "exposure.road_height")
_FUME = "concrete.silica_fume"
_ADDITIONS = ("concrete.fly_ash", "concrete.slag")
CHOICES = (_BINDER, _ZONE, _STEEL, *_ROAD, NITRITE, _FUME, *_ADDITIONS)
MIGRATION, MIGRATION_CHOSEN_BY = "ingress.migration_coefficient", (_BINDER, WATER)

_FIB_AGEING = {"CEM I": (0.30, 0.12), "CEM I + fly ash": (0.60, 0.15), "CEM III/B": (0.45, 0.20)}
_WITHOUT_CONVECTION = ("submerged", "spray", "leakage", "coast-800m", "coast-1500m")
# Surface chloride in % of concrete, and the years in which it builds up.
ZONES = {
    "tidal": (0.8, 0),
    "splash": (0.8, 0),
    "spray": (1.0, 10),
    "coast-800m": (0.6, 15),
    "coast-1500m": (0.6, 30),
    "parking": (0.8, 8),
    "urban-bridge": (0.7, 7),
    "rural-bridge": (0.6, 6),
}
_ON_ROADS = ("parking", "urban-bridge", "rural-bridge")
# The threshold in % of concrete, and the years from initiation to the first repair.
_STEELS = {"black": (0.05, 6), "epoxy": (0.05, 20), "stainless-316": (0.50, 6)}
_NITRITE_THRESHOLDS = {10: 0.15, 15: 0.24, 20: 0.32, 25: 0.37, 30: 0.40}
_BARRIERS = {"membrane": (1.0, 20), "sealer": (0.9, 5)}
LIFE365_COVS = {
    "ingress.instantaneous_diffusivity": 0.25,
    "ingress.ageing_exponent": 0.25,
    "ingress.surface_chloride": 0.30,
    "ingress.threshold": 0.20,
    "member.cover": 0.08,
}


def _beta(mean: float, std: float, low: float, high: float, unit: str = "") -> dict[str, Any]:
    numbers = {"mean": mean, "std": std, "low": low, "high": high}
    return {"dist": "beta"} | {k: f"{v} {unit}" if unit else v for k, v in numbers.items()}


def _lognormal(mean: str, cov: float) -> dict[str, Any]:
    return {"dist": "lognormal", "mean": mean, "cov": cov}


def _diffusivity(mm2_per_year: object) -> str:
    return f"{np.asarray(mm2_per_year).item() / M2_PER_S:.10g} m2/s"


def _amount(given: Input | None) -> float:
    return given.mean if given else 0.0


def _fib34_surface(exposure: Exposure) -> Iterator[Preset]:
    key, zone = "ingress.surface_chloride", exposure.zone
    if exposure.road_distance and exposure.road_height:
        mean = models.fib34_roadside_chloride(
            exposure.road_distance.mean, exposure.road_height.mean
        )
        if not mean > 0:
            raise ValueProblem(
                "so far from the road, fib 34's formula gives no chloride. Give "
                "ingress.surface_chloride instead",
                _ROAD[0],
            )
        yield Preset(key, _lognormal(f"{mean:.6g} %concrete", 0.75), _ROAD, FIB)
    elif zone == "splash":
        source = "a teaching example, since fib 34 lists none"
        yield Preset(key, _lognormal("3.0 %binder", 0.5), (_ZONE,), source, False)
    elif zone in ZONES:
        written = _lognormal(f"{ZONES[zone][0]} %concrete", LIFE365_COVS[key])
        yield Preset(key, written, (_ZONE,), f"{LIFE365}, since fib 34 lists none", False)


def fib34_presets(choices: Choices, *, tested: bool) -> Iterator[Preset]:
    """`tested` says that the case gives the migration coefficient's mean itself."""
    concrete, zone = choices.concrete, choices.exposure.zone
    if binder := concrete.binder:
        mean, std = _FIB_AGEING.get(binder, _FIB_AGEING["CEM I"])
        source = FIB if binder in _FIB_AGEING else f"{FIB}, for CEM I"
        yield Preset(
            "ingress.ageing_exponent", _beta(mean, std, 0, 1), (_BINDER,), source, source == FIB
        )
    written: dict[str, Any] = {"dist": "normal", "cov": 0.2}
    if tested:
        yield Preset(MIGRATION, written, (), FIB)
    elif binder:
        if not concrete.water_binder_ratio:
            raise ValueProblem("missing. The binder's preset needs it, such as 0.45", WATER)
        try:
            listed = models.fib34_migration_coefficient(binder, concrete.water_binder_ratio.mean)
        except InputError as error:
            raise ValueProblem(f"{error}. Give ingress.migration_coefficient", WATER) from None
        written["mean"] = _diffusivity(listed)
        yield Preset(MIGRATION, written, MIGRATION_CHOSEN_BY, FIB)
    if choices.steel.type in (None, "black"):
        yield Preset("ingress.threshold", _beta(0.6, 0.15, 0.2, 2.0, "%binder"), (_STEEL,), FIB)
    if zone in _WITHOUT_CONVECTION:
        yield Preset("ingress.convection_depth", "0 mm", (_ZONE,), FIB)
    elif zone:
        source = FIB if zone == "splash" else f"{FIB}, for the splash zone"
        yield Preset(
            "ingress.convection_depth",
            _beta(8.9, 5.6, 0, 50, "mm"),
            (_ZONE,),
            source,
            zone == "splash",
        )
    yield from _fib34_surface(choices.exposure)
    yield Preset(ACTIVATION_KEY, dict(FIB34_ACTIVATION), (), FIB)


def _life365_threshold(choices: Choices) -> Preset:
    steel, dose = choices.steel.type or "black", _amount(choices.concrete.calcium_nitrite)
    doses, thresholds = zip(*_NITRITE_THRESHOLDS.items(), strict=True)
    if dose and not 0.99 * doses[0] <= dose <= 1.01 * doses[-1]:
        raise ValueProblem(
            "the model lists only 10 to 30 L/m3. Remove it, and give ingress.threshold", NITRITE
        )
    level = max(_STEELS[steel][0], float(np.interp(dose, doses, thresholds)) if dose else 0.0)
    confirmed = steel == "black" and not dose
    chosen_by = (_STEEL, NITRITE) if level > _STEELS[steel][0] or not dose else (_STEEL,)
    return Preset("ingress.threshold", f"{level:.6g} %concrete", chosen_by, LIFE365, confirmed)


def life365_presets(choices: Choices) -> Iterator[Preset]:
    concrete, zone = choices.concrete, choices.exposure.zone
    ash, slag, fume = map(_amount, (concrete.fly_ash, concrete.slag, concrete.silica_fume))
    if ash + slag + fume >= 1:
        raise ValueProblem("fly ash, slag and silica fume must leave some cement", "concrete")
    if concrete.water_binder_ratio:
        rate = _diffusivity(models.life365_diffusivity(concrete.water_binder_ratio.mean, fume))
        yield Preset(
            "ingress.instantaneous_diffusivity", rate, (WATER, _FUME), LIFE365, fume <= 0.15
        )
    exponent = round(float(models.life365_ageing_exponent(ash, slag)), 10)
    yield Preset("ingress.ageing_exponent", exponent, _ADDITIONS, LIFE365, not slag and ash <= 0.5)
    yield Preset("ingress.reference_age", "28 days", (), LIFE365)
    yield Preset("ingress.ageing_ends", "25 yr", (), LIFE365)
    yield _life365_threshold(choices)
    if zone in ZONES:
        # On roads the program goes by the city, and these are only its general values.
        (level, years), confirmed = ZONES[zone], zone not in ("splash", *_ON_ROADS)
        yield Preset("ingress.surface_chloride", f"{level} %concrete", (_ZONE,), LIFE365, confirmed)
        yield Preset("ingress.build_up_time", f"{years} yr", (_ZONE,), LIFE365, confirmed)


def steel_presets(choices: Choices) -> Iterator[Preset]:
    steel = choices.steel.type or "black"
    years = f"{_STEELS[steel][1]} yr"
    yield Preset("steel.propagation_time", years, (_STEEL,), LIFE365, steel == "black")


def barrier_presets(kind: object) -> Iterator[Preset]:
    if isinstance(kind, str) and kind in _BARRIERS:
        (efficiency, years), chosen_by = _BARRIERS[kind], ("ingress.barrier.type",)
        yield Preset("ingress.barrier.efficiency", efficiency, chosen_by, LIFE365, False)
        yield Preset("ingress.barrier.life", f"{years} yr", chosen_by, LIFE365, False)


def range_notes(choices: Choices) -> Iterator[str]:
    concrete = choices.concrete
    for name, most in (("fly_ash", 0.5), ("slag", 0.7), ("silica_fume", 0.15)):
        if _amount(getattr(concrete, name)) > most:
            text = (
                f"concrete.{name} is over {100 * most:g} %, the most that the model provides for."
            )
            yield Doubt(f"{text} Check it.", f"concrete.{name}")


def fib34_notes(choices: Choices) -> Iterator[str]:
    concrete = choices.concrete
    if concrete.binder == "CEM I + fly ash" and concrete.fly_ash and concrete.fly_ash.mean < 0.2:
        text = 'concrete.fly_ash is under the 20 % that the presets of "CEM I + fly ash" need.'
        yield Doubt(text, "concrete.fly_ash")
