"""Ingress by the Life-365 model."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

import numpy as np
from pydantic import Field

from coverlife import models
from coverlife.doubt import Doubt
from coverlife.life.chain.table import Preset
from coverlife.life.ingress import measured_presets
from coverlife.life.ingress.ageing import INSTANTANEOUS, as_written, moved_in_age
from coverlife.life.ingress.fick import INCLUDES
from coverlife.life.ingress.numerical.model import Numerical
from coverlife.life.sources import LIFE365
from coverlife.life.structure.choices import ADDITIONS, FUME, STEEL, ZONE, Choices
from coverlife.life.structure.materials import NITRITE, WATER
from coverlife.quantities.inputs import Input
from coverlife.quantities.problem import ValueProblem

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
_RATE = f"ingress.{INSTANTANEOUS}"
_ON_ROADS = ("parking", "urban-bridge", "rural-bridge")
_THRESHOLDS = {"black": 0.05, "epoxy": 0.05, "stainless-316": 0.50}  # % of concrete
_NITRITE_THRESHOLDS = {10: 0.15, 15: 0.24, 20: 0.32, 25: 0.37, 30: 0.40}
COVS = {
    "ingress.instantaneous_diffusivity": 0.25,
    "ingress.ageing_exponent": 0.25,
    "ingress.surface_chloride": 0.30,
    "ingress.threshold": 0.20,
    "member.cover": 0.08,
}


def _amount(given: Input | None) -> float:
    return given.mean if given else 0.0


def _threshold(choices: Choices) -> Preset:
    steel, dose = choices.steel.type or "black", _amount(choices.concrete.calcium_nitrite)
    doses, thresholds = zip(*_NITRITE_THRESHOLDS.items(), strict=True)
    if dose and not 0.99 * doses[0] <= dose <= 1.01 * doses[-1]:
        raise ValueProblem(
            "the model lists only 10 to 30 L/m3. Remove it, and give ingress.threshold", NITRITE
        )
    level = max(_THRESHOLDS[steel], float(np.interp(dose, doses, thresholds)) if dose else 0.0)
    confirmed = steel == "black" and not dose
    chosen_by = (STEEL, NITRITE) if level > _THRESHOLDS[steel] or not dose else (STEEL,)
    score = "threshold-life365" * (level == _THRESHOLDS["black"])
    return Preset(
        "ingress.threshold", f"{level:.6g} %concrete", chosen_by, LIFE365, confirmed, score=score
    )


def _surface(choices: Choices) -> Iterator[Preset]:
    if (zone := choices.exposure.zone) in ZONES:
        # On roads the program goes by the city, and these are only its general values.
        (level, years), known = ZONES[zone], zone not in ("splash", *_ON_ROADS)
        rivals = ("ingress.surface_history", "ingress.initial_profile")
        score = {"splash": "surface-splash-life365", "tidal": "surface-tidal"}.get(zone, "")
        yield Preset(
            "ingress.surface_chloride", f"{level} %concrete", (ZONE,), LIFE365, known, score=score
        )
        yield Preset("ingress.build_up_time", f"{years} yr", (ZONE,), LIFE365, known, rivals)


def _from_the_mix(choices: Choices) -> Iterator[Preset | str]:
    concrete = choices.concrete
    ash, slag, fume = map(_amount, (concrete.fly_ash, concrete.slag, concrete.silica_fume))
    if ash + slag + fume >= 1:
        raise ValueProblem("fly ash, slag and silica fume must leave some cement", "concrete")
    for key, share, most in zip(
        (*ADDITIONS, FUME), (ash, slag, fume), (0.5, 0.7, 0.15), strict=True
    ):
        if share > most:
            text = f"{key} is over {100 * most:g} %, the most that the model provides for."
            yield Doubt(f"{text} Check it.", key)
    if concrete.water_binder_ratio:
        rate = as_written(models.life365_diffusivity(concrete.water_binder_ratio.mean, fume))
        yield Preset(_RATE, rate, (WATER, FUME), LIFE365, fume <= 0.15, score="diffusivity-life365")
        if not choices.places(_RATE):
            yield Preset(INCLUDES, ["binding"], (), LIFE365)
            yield from moved_in_age(choices)
    elif choices.given(_RATE) is None:
        raise ValueProblem(f"missing. Give it, such as 0.42, or give {_RATE}", WATER)
    exponent = round(float(models.life365_ageing_exponent(ash, slag)), 10)
    yield Preset(
        "ingress.ageing_exponent", exponent, ADDITIONS, LIFE365, ash / 0.5 + slag / 0.7 <= 1 + 1e-9
    )


class Life365(Numerical):
    """Follows the published Life-365 model, and is within 1.5 % of two results of its program.

    Those are of a slab in the spray zone, with fly ash and silica fume and fixed values. Slag,
    barriers, inhibitors, columns and scatter have not been compared.

    Presets give the diffusivity and its ageing from the mix, the surface from the zone, and the
    threshold from the steel. Values are fixed unless `scatter` is set.
    """

    name = "life365"
    title = "Chloride ingress by the Life-365 model"
    source = LIFE365
    formula = (
        "dC/dt = D × div(grad C);  D = Di × (t0 / min(age, te))^a × exp(be × (1 / 293 - 1 / T))\n"
        "Di = 10^(2.4 × wb - 12.06) × exp(-0.165 × % silica fume) × 1 m2/s\n"
        "a = min(0.2 + 0.4 × (% fly ash / 50 + % slag / 70), 0.6)"
    )

    starting_case = "The Life-365 model: from the mix and the zone"
    zones = tuple(ZONES)

    presets: Literal["published", "measured"] = measured_presets.presets_key()
    scatter: bool = Field(
        default=False,
        description="`true` gives the model's default CoV to these, where they are fixed: "
        "diffusivity 0.25, ageing exponent 0.25, surface 0.30, threshold 0.20, cover 0.08.",
    )

    @classmethod
    def offer_presets(cls, choices: Choices) -> Iterator[Preset | str]:
        for kind in cls.kinds:
            if kind != INSTANTANEOUS and choices.given(f"ingress.{kind}") is not None:
                raise ValueProblem(
                    f"does not suit this model. Give {INSTANTANEOUS}, at 28 days; and give cores "
                    "with fit --observations",
                    f"ingress.{kind}",
                )
        yield from _from_the_mix(choices)
        yield Preset("ingress.reference_age", "28 days", (), LIFE365)
        yield Preset("ingress.ageing_ends", "25 yr", (), LIFE365)
        own = _threshold(choices)
        if measured_presets.asks_for_measured(choices) and own.score:
            yield from measured_presets.threshold(choices)
        else:
            yield own
        yield from measured_presets.in_place_of(_surface, choices)
        yield from super().offer_presets(choices)

    @classmethod
    def default_covs(cls, written: Mapping[str, Any]) -> Mapping[str, float]:
        return COVS if written.get("scatter") is True else {}

    def _check(self) -> None:
        if not self._temperature_name:
            raise ValueProblem(
                'missing. Give the yearly mean, such as "12 degC", or monthly_temperature',
                "temperature",
            )
