"""Ingress under a temperature or a surface that changes, or from a measured profile."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from statistics import fmean
from typing import Annotated

from pydantic import Field, PlainValidator

from coverlife import models
from coverlife.arrays import floats
from coverlife.doubt import Doubt
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Given, Note, Usual
from coverlife.life.ingress.ageing import INSTANTANEOUS
from coverlife.life.ingress.fick import INCLUDES, Fick
from coverlife.life.ingress.initiation import SURFACE
from coverlife.life.ingress.numerical.curves import (
    SURFACE_HISTORY,
    TEMPERATURE_HISTORY,
    Profile,
    read_profile,
    seasons,
    spells,
)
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
)
from coverlife.life.sources import LIFE365
from coverlife.life.structure.climate import Climate
from coverlife.life.structure.exposure import climate_of
from coverlife.models.ingress.clock import Clock
from coverlife.models.solver.column import Curve
from coverlife.quantities.kinds import kelvin
from coverlife.quantities.problem import ValueProblem

TEMPERATURES = ("temperature", "monthly_temperature", "temperature_history")
TO_APPLY_IT = f"To apply it all the same, set {INCLUDES} = []."
_USUAL = (
    *USUAL_MONTHS,
    Usual("temperature_history", (1, 45), "°C", "the mean", lambda curve: fmean(curve.values)),
    Usual("temperature_history", (-35, 45), "°C", "the coldest", lambda curve: min(curve.values)),
    Usual("temperature_history", (-35, 45), "°C", "the warmest", lambda curve: max(curve.values)),
    Usual("temperature_history", (0.5, 300), "yr", "the last time", lambda curve: curve.at[-1]),
    Usual("surface_history", (0.2, 10), "", "the highest", lambda curve: max(curve.values)),
    Usual("surface_history", (0.5, 300), "yr", "the last time", lambda curve: curve.at[-1]),
    Usual("initial_profile", (10, 500), "mm", "the deepest", lambda found: found.curve.at[-1]),
    Usual(
        "initial_profile", (0.1, 60), "kg/m3", "the highest", lambda found: max(found.curve.values)
    ),
)


class WithHistories(Fick):
    temperature: Given = TEMPERATURE_SPEC.as_key()
    monthly_temperature: Annotated[tuple[float, ...] | None, PlainValidator(read_months)] = Field(
        default=None,
        description="In place of `temperature`: twelve means, from the month in which "
        f"exposure starts. {HOW_TO_GIVE_MONTHS}",
    )
    temperature_history: Annotated[Curve | None, TEMPERATURE_HISTORY] = Field(
        default=None,
        description="In place of `temperature`: pairs like "
        '`[["0 yr", "10 degC"], ["99 yr", "13 degC"]]`. '
        "With any temperature, diffusivities are those at 20 °C.",
    )
    activation_energy: Given = activation_spec("35 kJ/mol", LIFE365).as_key()
    surface_history: Annotated[Curve | None, SURFACE_HISTORY] = Field(
        default=None,
        description="Multiples of `surface_chloride` over time, such as "
        '`[["0 yr", 0], ["10 yr", 1]]`. Points are joined by straight lines, the last value '
        "stays, and a time given twice is a jump.",
    )
    initial_profile: Annotated[Profile | None, PlainValidator(read_profile)] = Field(
        default=None,
        description='Measured chloride, such as `[["5 mm", "2.1 %binder"], ["15 mm", '
        '"0.9 %binder"]]`, level beyond its ends. Time then counts from that measurement.',
    )

    usual = _USUAL

    def _check(self) -> None:
        for rivals in (
            TEMPERATURES,
            ("build_up_time", "surface_history"),
            ("initial_chloride", "initial_profile"),
        ):
            if len(given := [name for name in rivals if getattr(self, name)]) > 1:
                raise ValueProblem(f"give either {given[0]} or {given[1]}, not both")
        if self.initial_profile and self._rises:
            raise ValueProblem(
                "would start the measured surface from nothing again. Remove it, or give a "
                "surface_history",
                "build_up_time",
            )
        if self._varying and self.activation_energy and self.activation_energy.family:
            raise ValueProblem("cannot scatter where the temperature varies", "activation_energy")
        if self.initial_profile and self.ageing_exponent and not self.exposure_age:
            raise ValueProblem(
                f"with ageing, give the {INSTANTANEOUS}, and as exposure_age the concrete's age "
                "when this was measured",
                "initial_profile",
            )

    @property
    def _temperature_name(self) -> str | None:
        return next((name for name in TEMPERATURES if getattr(self, name)), None)

    @property
    def _varying(self) -> bool:
        return bool(self.monthly_temperature or self.temperature_history)

    def _climate(self, x: Draw) -> Climate | None:
        return climate_of(x) if self.temperature or self.monthly_temperature else None

    def _warmed(self, x: Draw, clock: Clock, start: float = 0.0) -> Clock:
        """A material's clock, from 20 °C to this member's temperature."""
        if self.temperature:
            warmer = models.temperature_factor(kelvin(x[TEMPERATURE_KEY]), x[ACTIVATION_KEY])
            clock = replace(clock, rate=clock.rate * warmer)
        return self._with_weather(x, clock, start)

    def _with_weather(self, x: Draw, clock: Clock, start: float = 0.0) -> Clock:
        if self._climate(x) and self.temperature:
            weather = warming_of(x, (self.temperature.mean,), relative=True)
        elif self._climate(x) and self.monthly_temperature:
            weather = warming_of(x, self.monthly_temperature, relative=False)
        elif self.monthly_temperature:
            weather = seasons(self.monthly_temperature, x.fixed(ACTIVATION_KEY))
        elif self.temperature_history:
            weather = spells(self.temperature_history, x.fixed(ACTIVATION_KEY))
        else:
            return clock
        return replace(clock, weather=weather.seen_from(start))

    def _as_found(self, x: Draw, clock: Clock) -> Clock:
        """A diffusivity from cores holds the temperature so far, so only its changes act."""
        if not (self._varying or self._climate(x)):
            return clock
        age = 1.0 if self.initial_profile else x.layout.tables["member"].age or 1.0
        level = replace(clock, rate=floats(1.0))
        varying = self._with_weather(x, level)
        return replace(varying, rate=clock.rate * level.exposure(age) / varying.exposure(age))

    def sound_clock(self, x: Draw) -> Clock:
        own = super().sound_clock(x)
        return self._as_found(x, own) if self.is_from_cores else self._warmed(x, own)

    def notes(self, x: Draw) -> Iterator[Note]:
        yield from super().notes(x)
        if self._temperature_name:
            monthly = ", ".join(f"{value:.3g}" for value in self.monthly_temperature or ())
            when = f", month by month at {monthly} °C" if monthly else ""
            since = " That of the cores holds it already, so only its changes act on that one."
            law = f"The diffusivity is multiplied by exp(be × (1 / 293 - 1 / T)){when}."
            yield Note(law + since * self.is_from_cores, "")
        if climate := self._climate(x):
            yield warming_note(climate, x.layout.horizon)
        for name in ("temperature_history", "surface_history", "initial_profile"):
            if getattr(self, name):
                yield Note(f"The {name.replace('_', ' ')} stands in the case below.", "")

    def set_aside(self, x: Draw) -> Iterator[tuple[str, str]]:
        yield from super().set_aside(x)
        if (name := self._temperature_name) and self.is_from_cores:
            acts = (
                "acts only by its changes" if self._varying or self._climate(x) else "does not act"
            )
            text = (
                f"ingress.{name} {acts} on the diffusivity, which is from the member's cores and "
                f"so includes its temperature. {TO_APPLY_IT}"
            )
            yield from ((key, text) for key in (f"ingress.{name}", ACTIVATION_KEY))

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        yield from super().doubts(x, read)
        if self.initial_profile and self._climate(x):
            yield Doubt(
                "exposure.year_built must be the year of ingress.initial_profile, since time "
                "counts from that measurement. Check it."
            )
        stands = x.layout.tables["member"].age or self.initial_profile
        unsaid = self.diffusivity_includes is None and not x.has("observations")
        if (
            stands
            and unsaid
            and self._temperature_name
            and (self.diffusivity or self.apparent_diffusivity)
        ):
            yield Doubt(
                f"The diffusivity is taken as that at 20 °C, and ingress.{self._temperature_name} "
                "acts on it. One that was fitted to this member's cores includes its temperature "
                f'already. Say which it is: {INCLUDES} = ["temperature"], or [].',
                INCLUDES,
            )
        history, age = self.surface_history, x.layout.tables["member"].age
        if (
            self.is_from_cores
            and history
            and age
            and not self.initial_profile
            and not history.agrees(Curve((0.0,), (1.0,)), age)
        ):
            yield self._unlike_the_cores("surface_history")
        if (profile := self.initial_profile) and not history:
            peak = max(profile.curve.values) * x.on_basis(profile.basis, "ingress.initial_profile")
            ratio = (peak / x[SURFACE]).item()
            if ratio > 1.5 or (ratio < 0.25 and profile.curve.at[0] <= 15):
                yield Doubt(
                    f"ingress.initial_profile peaks at {ratio:.2g} times {SURFACE}. Check both, "
                    "and their bases; a surface that changes needs a surface_history."
                )
