"""Ingress by fib Bulletin 34."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PlainValidator

from coverlife import models
from coverlife.arrays import Array, Number, floats
from coverlife.doubt import Doubt
from coverlife.errors import InputError
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Given, Note, Preset
from coverlife.life.chain.worked_steps import Step, step
from coverlife.life.ingress import measured_presets
from coverlife.life.ingress.ageing import as_written, diffusivity_spec, exponent_spec, moved_in_age
from coverlife.life.ingress.diffusion import TO_INITIATION, Diffusion
from coverlife.life.ingress.initiation import INITIAL, SURFACE, THRESHOLD, front_position
from coverlife.life.ingress.life365 import COVS, ZONES
from coverlife.life.ingress.measured_presets import LEAST_ASH, LEAST_SLAG, MIGRATION, PRESETS
from coverlife.life.ingress.temperature import (
    ACTIVATION_KEY,
    HOW_TO_GIVE_MONTHS,
    TEMPERATURE_KEY,
    TEMPERATURE_SPEC,
    USUAL_MONTHS,
    activation_spec,
    read_months,
    warming_note,
    warming_of,
    yearly_factor,
)
from coverlife.life.sources import FIB, LIFE365
from coverlife.life.structure.choices import ADDITIONS, BINDER, ROAD, STEEL, ZONE, Choices
from coverlife.life.structure.exposure import climate_of
from coverlife.life.structure.materials import WATER
from coverlife.life.structure.member import COVER
from coverlife.models.ingress.clock import Clock
from coverlife.models.standards import FIB34_REFERENCE_AGE
from coverlife.quantities.kinds import LENGTH, TIME, kelvin
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import DAY, SOME, Spec

_CONVECTION = "ingress.convection_depth"
_EXPONENT, _WITH_FUME = "ingress.ageing_exponent", "CEM I + silica fume"
_ACTIVATION = {"dist": "normal", "mean": "4800 K", "std": "700 K"}
_AGEING = {"CEM I": (0.30, 0.12), "CEM I + fly ash": (0.60, 0.15), "CEM III/B": (0.45, 0.20)}
_WITHOUT_CONVECTION = ("submerged", "spray", "leakage", "coast-800m", "coast-1500m")


def _beta(mean: float, std: float, low: float, high: float, unit: str = "") -> dict[str, Any]:
    numbers = {"mean": mean, "std": std, "low": low, "high": high}
    return {"dist": "beta"} | {k: f"{v} {unit}" if unit else v for k, v in numbers.items()}


def _lognormal(mean: str, cov: float) -> dict[str, Any]:
    return {"dist": "lognormal", "mean": mean, "cov": cov}


def _surface(choices: Choices) -> Iterator[Preset | str]:
    exposure, zone = choices.exposure, choices.exposure.zone
    if exposure.road_distance and exposure.road_height:
        mean = models.fib34_roadside_chloride(
            exposure.road_distance.mean, exposure.road_height.mean
        )
        if not mean > 0:
            raise ValueProblem(
                "so far from the road, fib 34's formula gives no chloride. Give "
                "ingress.surface_chloride instead",
                ROAD[0],
            )
        yield Preset(SURFACE, _lognormal(f"{mean:.6g} %concrete", 0.75), ROAD, FIB)
        return
    if zone == "splash":
        written, source = _lognormal("3.0 %binder", 0.5), "a teaching example"
    elif zone in ZONES:
        written, source = _lognormal(f"{ZONES[zone][0]} %concrete", COVS[SURFACE]), LIFE365
    else:
        return
    score = {"splash": "surface-splash-fib34", "tidal": "surface-tidal"}.get(zone, "")
    yield Preset(
        SURFACE, written, (ZONE,), f"{source}, since fib 34 lists none", False, score=score
    )
    if not choices.places(SURFACE):
        yield (
            f"fib 34 lists no surface chloride, so this zone's is borrowed from {source}. Do not "
            "rank zones by these values: the splash zone gets less chloride, and so less cover, "
            "than a rural bridge."
        )


def _ageing(binder: str, chosen_by: tuple[str, ...]) -> Preset:
    mean, std = _AGEING.get(binder, _AGEING["CEM I"])
    source = FIB if binder in _AGEING else f"{FIB}, for CEM I"
    return Preset(_EXPONENT, _beta(mean, std, 0, 1), chosen_by, source, source == FIB)


def _from_the_binder(choices: Choices) -> Iterator[Preset | str]:
    concrete = choices.concrete
    if binder := concrete.binder:
        yield _ageing(binder, (BINDER,))
    written: dict[str, Any] = {"dist": "normal", "cov": 0.2}
    if choices.places(MIGRATION):
        yield Preset(MIGRATION, written, (), FIB, follows=(BINDER, WATER))
    elif binder:
        if not concrete.water_binder_ratio:
            raise ValueProblem("missing. The binder's preset needs it, such as 0.45", WATER)
        try:
            listed = models.fib34_migration_coefficient(binder, concrete.water_binder_ratio.mean)
        except InputError as error:
            other = f', or set {PRESETS} = "measured"' * (binder != _WITH_FUME)
            raise ValueProblem(f"{error}. Give {MIGRATION}{other}", WATER) from None
        written["mean"] = as_written(listed)
        yield Preset(
            MIGRATION,
            written,
            (BINDER, WATER),
            FIB,
            score=f"migration-{binder}" * (binder != _WITH_FUME),
        )
        yield from moved_in_age(choices)
    if (
        concrete.binder == "CEM I + fly ash"
        and concrete.fly_ash
        and concrete.fly_ash.mean < LEAST_ASH
    ):
        text = 'concrete.fly_ash is under the 20 % that the presets of "CEM I + fly ash" need.'
        yield Doubt(text, "concrete.fly_ash")


def _from_the_shares(choices: Choices) -> Iterator[Preset | str]:
    """No ageing was measured, so it is fib 34's, of the binder whose share the mix reaches."""
    if choices.concrete.binder == _WITH_FUME:
        yield from _from_the_binder(choices)
        yield f"No measured mix holds silica fume, so fib 34's {MIGRATION} stays."
        return
    yield from measured_presets.migration(choices)
    if not choices.places(MIGRATION):
        yield from moved_in_age(choices)
    ash, slag = measured_presets.shares_of(choices)
    binder = (
        "CEM III/B" if slag >= LEAST_SLAG else "CEM I + fly ash" if ash >= LEAST_ASH else "CEM I"
    )
    yield _ageing(binder, (BINDER, *ADDITIONS))
    if (named := choices.concrete.binder) not in (None, "CEM I", binder):
        yield Doubt(
            f'{BINDER} is "{named}", but the shares that are given do not make one. They count.'
        )
    elif binder == "CEM I" and (ash or slag) and not choices.places(_EXPONENT):
        yield (
            f"fib 34 lists a faster ageing only from 20 % of fly ash or 66 % of slag. {_EXPONENT} "
            "is "
            "that of Portland cement, which is on the safe side."
        )


class Fib34(Diffusion):
    """Diffusion from the migration test's coefficient, corrected for age and temperature.

    Within the convection depth the chloride is that of the surface. The diffusivity is an apparent
    one, and falls for ever.
    """

    name = "fib34"
    title = "Chloride ingress by fib Bulletin 34"
    source = FIB
    formula = (
        "C = C0 + (Cs - C0) × erfc((c - dx) / (2 × sqrt(D × t)))\n"
        "D = exp(be × (1 / 293 - 1 / T)) × Drcm × (t0 / t)^a"
    )

    starting_case = "fib Bulletin 34: from the binder and the zone"
    zones = tuple(ZONES)
    scattering_presets = (
        *("surface_chloride", "threshold", "migration_coefficient"),
        *("ageing_exponent", "convection_depth", "activation_energy"),
    )
    own_keys = ("ageing_exponent", "reference_age")  # its ageing is fitted to this model alone

    presets: Literal["published", "measured"] = measured_presets.presets_key()
    migration_coefficient: Given = replace(
        diffusivity_spec("Migration coefficient", "Drcm", "By NT Build 492."),
        instead=', or give concrete.binder and its water_binder_ratio, or presets = "measured"',
    ).as_key()
    ageing_exponent: Given = exponent_spec("Of the apparent diffusivity.").as_key()
    reference_age: Given = Spec(
        TIME,
        "Reference age",
        "t0",
        "action",
        help="Of the concrete, at the migration test.",
        physical=SOME,
        usual=(3 * DAY, 2),
        default=f"{FIB34_REFERENCE_AGE} yr",
        source=FIB,
    ).as_key()
    convection_depth: Given = Spec(
        LENGTH,
        "Convection depth",
        "dx",
        "action",
        help="0 where the concrete is not wetted and dried in turn.",
        usual=(1, 50),
        instead=", or give exposure.zone",
        or_zero=True,
    ).as_key()
    temperature: Given = replace(TEMPERATURE_SPEC, instead=", or give monthly_temperature").as_key()
    monthly_temperature: Annotated[tuple[float, ...] | None, PlainValidator(read_months)] = Field(
        default=None,
        description=f"In place of `temperature`: twelve means. {HOW_TO_GIVE_MONTHS}",
    )
    activation_energy: Given = activation_spec(_ACTIVATION, FIB).as_key()

    usual = USUAL_MONTHS

    def _check(self) -> None:
        if self.temperature and self.monthly_temperature:
            raise ValueProblem("give either temperature or monthly_temperature, not both")

    @classmethod
    def offer_presets(cls, choices: Choices) -> Iterator[Preset | str]:
        zone, measured = choices.exposure.zone, measured_presets.asks_for_measured(choices)
        yield from (_from_the_shares if measured else _from_the_binder)(choices)
        if choices.steel.type in (None, "black") and measured:
            yield from measured_presets.threshold(choices)
        elif choices.steel.type in (None, "black"):
            written = _beta(0.6, 0.15, 0.2, 2.0, "%binder")
            yield Preset(THRESHOLD, written, (STEEL,), FIB, score="threshold-fib34")
        if zone in _WITHOUT_CONVECTION:
            yield Preset("ingress.convection_depth", "0 mm", (ZONE,), FIB)
        elif zone:
            source = FIB if zone == "splash" else f"{FIB}, for the splash zone"
            yield Preset(
                "ingress.convection_depth",
                _beta(8.9, 5.6, 0, 50, "mm"),
                (ZONE,),
                source,
                zone == "splash",
            )
        yield from measured_presets.in_place_of(_surface, choices)
        yield Preset(ACTIVATION_KEY, dict(_ACTIVATION), (), FIB)
        yield from super().offer_presets(choices)

    def _symbols(self, x: Draw) -> dict[str, Array]:
        return {
            "Drcm": x["ingress.migration_coefficient"],
            "a": x["ingress.ageing_exponent"],
            "t0": x["ingress.reference_age"],
            "be": x[ACTIVATION_KEY],
        }

    def sound_clock(self, x: Draw) -> Clock:
        tested, exponent, age, activation = self._symbols(x).values()
        clock = Clock(tested * self._warmth(x, activation) * age**exponent, exponent)
        if not climate_of(x):
            return clock
        usual = (self.temperature.mean,) if self.temperature else self.monthly_temperature or ()
        return replace(clock, weather=warming_of(x, usual, relative=True))

    def _warmth(self, x: Draw, activation: Array) -> Array:
        if self.monthly_temperature:
            return yearly_factor(self.monthly_temperature, activation)
        return models.temperature_factor(kelvin(x[TEMPERATURE_KEY]), activation)

    def notes(self, x: Draw) -> Iterator[Note]:
        yield from super().notes(x)
        if self.monthly_temperature:
            months = ", ".join(f"{value:.1f}" for value in self.monthly_temperature)
            yield Note(f"The temperature's factor is the mean of those at {months} °C.", "")
        if climate := climate_of(x):
            yield warming_note(climate, x.layout.horizon)

    def _depth(self, x: Draw, depth: Number) -> Array:
        return super()._depth(x, np.maximum(depth - x[_CONVECTION], 0.0))

    def convection_depth_of(self, x: Draw) -> Array | None:
        return x[_CONVECTION]

    def _sealed(self, x: Draw) -> Array | None:
        whole = super()._sealed(x)
        return None if whole is None else np.maximum(whole - x[_CONVECTION], 1e-6)

    def margin(self, x: Draw, time: Number) -> Array:
        margin = super().margin(x, time)
        # A bar within the convection depth is lost, and the margin goes on falling to show it.
        within = np.minimum(x[COVER] - x[_CONVECTION], 0.0)
        return floats(margin + within * ((margin <= 0) & (x.once(front_position) > 0)))

    def _diffusivity_steps(self, x: Draw) -> list[Step]:
        return []

    def _depth_steps(self, x: Draw) -> list[Step]:
        depth = self._depth(x, x[COVER])
        label = "Cover beyond the convection depth"
        return [step(label, "c = max({c} - {dx}, 0)", depth, "mm", c=x[COVER], dx=x[_CONVECTION])]

    def _average_steps(self, x: Draw, time: float) -> list[Step]:
        if x.has("load_cracks") or self.monthly_temperature or climate_of(x):
            return super()._average_steps(x, time)
        equation = "D = exp({be} × (1 / 293 - 1 / {T})) × {Drcm} × ({t0} / {t})^{a}"
        found = self.clock(x).exposure(time) / time
        symbols = self._symbols(x) | {"T": kelvin(x[TEMPERATURE_KEY])}
        return [step("Apparent diffusivity", equation, found, "mm2/yr", t=time, **symbols)]

    def initiation_steps(self, x: Draw) -> list[Step]:
        *before, last = super().initiation_steps(x)
        if x.has("load_cracks") or climate_of(x) or not self._is_error_function(x):
            return [*before, last]
        equation = (
            "ti = (({c} / (2 × erfcinv(({Cth} - {C0}) / ({Cs} - {C0}))))^2 / {D})^(1 / (1 - {a}))"
        )
        symbols = {"c": self._depth(x, x[COVER]), "Cth": self.critical(x), "Cs": x[SURFACE]}
        symbols |= {"C0": x[INITIAL], "D": self.clock(x).rate, "a": x["ingress.ageing_exponent"]}
        found = step(TO_INITIATION, equation, last.value, "yr", **symbols)
        return [*before, *self._average_steps(x, 1.0), found]
