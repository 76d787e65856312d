"""Carbonation by fib Bulletin 34."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from coverlife.arrays import Array, floats
from coverlife.doubt import Doubt
from coverlife.errors import InputError
from coverlife.life.carbonation.front import Air, Front
from coverlife.life.carbonation.stage import Carbonation
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Given, Preset, specs_of
from coverlife.life.chain.worked_steps import Step, step
from coverlife.life.sources import FIB, JCSS, SCENARIOS
from coverlife.life.structure.choices import BINDER, Choices
from coverlife.life.structure.exposure import CLIMATE, climate_of
from coverlife.life.structure.materials import WATER
from coverlife.models import carbonation as equations
from coverlife.quantities.inputs import Input
from coverlife.quantities.kinds import CO2, CO2_PER_PPM, INVERSE_RESISTANCE, LENGTH, RATIO, TIME
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import DAY, SOME, Spec

RESISTANCE, TEST_DEPTH = "carbonation.inverse_resistance", "carbonation.test_depth"
_HUMIDITY, _CURING = "carbonation.relative_humidity", "carbonation.curing_time"
_RAIN, _WETNESS = "carbonation.driving_rain", "carbonation.time_of_wetness"
_CO2, _UNIT = "carbonation.co2", INVERSE_RESISTANCE.inside
_REFERENCE = f"the reference conditions of {FIB}"
_EQUIVALENTS = {"CEM I + fly ash": "0.5 × fly ash", "CEM I + silica fume": "2 × silica fume"}
# The mean and the standard deviation of each of the model's own normal variables.
_CONSTANTS: dict[str, tuple[Any, Any]] = {
    "co2": ("0.00082 kg/m3", "0.0001 kg/m3"),
    "test_factor": (1.25, 0.35),
    "test_error": (f"315.5 {_UNIT}", f"48 {_UNIT}"),
    "curing_exponent": (0.567, 0.024),
    "rain_exponent": (0.446, 0.163),
}


def _constant(name: str) -> dict[str, Any]:
    mean, std = _CONSTANTS[name]
    # Below 0, the rain's exponent would let the front move back.
    cut = {"truncate_below": 0} if name == "rain_exponent" else {}
    return {"dist": "normal", "mean": mean, "std": std, **cut}


def _scattered(mean: float) -> dict[str, Any]:
    """Lognormal, with fib 34's mean and scatter: its normal law is often negative."""
    cov = float(f"{equations.resistance_cov(mean):.4g}")
    return {"dist": "lognormal", "mean": f"{mean:.7g} {_UNIT}", "cov": cov}


def _mean_given(choices: Choices, key: str) -> float | None:
    spec, given = specs_of(Fib34Carbonation)[key.partition(".")[2]], choices.given(key)
    with suppress(ValueProblem):  # the schema will say what is wrong with it
        return spec.read(given.get("mean") if isinstance(given, dict) else given).mean
    return None


def _resistance(choices: Choices) -> Iterator[Preset | str]:
    binder, ratio = choices.concrete.binder, choices.concrete.water_binder_ratio
    if choices.places(RESISTANCE):
        written = _scattered(_mean_given(choices, RESISTANCE) or equations.TABLE_UNIT)
        yield Preset(RESISTANCE, written, (), FIB, follows=(BINDER, WATER))
        if not isinstance(given := choices.given(RESISTANCE), dict):
            yield (
                f"{RESISTANCE} is fixed, so fib 34's scatter of it (a CoV of "
                f'{written["cov"]:.2f}) is left out. To have it, write {{ mean = "{given}" }}.'
            )
    elif choices.given(TEST_DEPTH) is not None:
        tested = equations.tested_resistance(_mean_given(choices, TEST_DEPTH) or 1.0)
        yield Preset(RESISTANCE, _scattered(tested), (TEST_DEPTH,), FIB)
    elif binder:
        if not ratio:
            raise ValueProblem("missing. The binder's preset needs it, such as 0.50", WATER)
        try:
            listed = equations.listed_resistance(binder, ratio.mean)
        except InputError as error:
            raise ValueProblem(f"{error}. Give {TEST_DEPTH} or {RESISTANCE}", WATER) from None
        yield Preset(RESISTANCE, _scattered(listed), (BINDER, WATER), FIB)
        if binder in _EQUIVALENTS:
            yield (
                f"For carbonation, {WATER} is taken as the equivalent w/c: water over (cement + "
                f"{_EQUIVALENTS[binder]})."
            )
        if binder == "CEM I + fly ash":
            yield Doubt(
                f'fib 34 lists a slower carbonation for {BINDER} = "{binder}" than for plain '
                "cement, but in accelerated tests at one w/b fly ash has been the faster. Give "
                f"{TEST_DEPTH} from a test of your own."
            )


def _is_some(given: Input | None) -> bool:
    return bool(given and (given.family or given.mean))


class Fib34Carbonation(Carbonation):
    """The front moves with the root of time, and more slowly on a face that rain wets.

    Corrosion starts when it reaches the bar. The concrete is taken as uncracked.
    """

    name = "fib34"
    title = "Carbonation by fib Bulletin 34"
    source = f"{FIB}, as in {JCSS}"
    formula = (
        "xc = sqrt(2 × ke × kc × (kt × Racc + et) × CO2 × t) × (0.0767 / t)^w\n"
        "ke = ((1 - RH^5) / (1 - 0.65^5))^2.5;  kc = (7 days / tc)^bc;  w = (pSR × ToW)^bw / 2"
    )

    starting_case = "Carbonation, by fib Bulletin 34: from the binder and the exposure class"
    zones = ("XC1", "XC2", "XC3", "XC4")
    scattering_presets = ("inverse_resistance", *_CONSTANTS)

    inverse_resistance: Given = Spec(
        INVERSE_RESISTANCE,
        "Inverse carbonation resistance",
        "Racc",
        "action",
        help="Of the accelerated test. With only a `mean`, it gets fib 34's scatter.",
        positive=True,
        usual=(30, 60_000),
        scatter=(0.05, 1.5),
        instead=f", or give {TEST_DEPTH}, or concrete.binder and its water_binder_ratio",
    ).as_key()
    test_depth: Given = Spec(
        LENGTH,
        "Depth in the accelerated test",
        "xacc",
        "action",
        help="After 28 days at 2 % CO2, 20 °C and 65 % humidity. It gives the inverse resistance.",
        positive=True,
        usual=(0.5, 20),
        fixed=True,
    ).as_key()
    relative_humidity: Given = Spec(
        RATIO,
        "Relative humidity",
        "RH",
        "resistance",
        help="The yearly mean of the air.",
        physical=(0, 1),
        usual=(0.3, 0.98),
        default="65 %",
        source=_REFERENCE,
    ).as_key()
    curing_time: Given = Spec(
        TIME,
        "Curing time",
        "tc",
        "resistance",
        help="How long the face is kept moist, or in its formwork.",
        physical=SOME,
        usual=(0.5 * DAY, 28 * DAY),
        default="7 days",
        source=_REFERENCE,
    ).as_key()
    driving_rain: Given = Spec(
        RATIO,
        "Chance of driving rain",
        "pSR",
        "resistance",
        help="The share of rainy days on which the face gets wet: 0 under shelter or indoors, "
        "which carbonates fastest, and 1 for a face that looks up. Without it, 0.",
        physical=(0, 1),
        usual=(0.005, 1),
        or_zero=True,
    ).as_key()
    time_of_wetness: Given = Spec(
        RATIO,
        "Share of rainy days",
        "ToW",
        "resistance",
        help="Of the year's days, those with 2.5 mm of rain or more.",
        physical=(0, 1),
        usual=(0.005, 0.65),
        or_zero=True,
    ).as_key()
    co2: Given = Spec(
        CO2,
        "CO2 in the air",
        "CO2",
        "action",
        help="It is higher in tunnels and car parks. With `exposure.climate`, that of the year "
        "built.",
        positive=True,
        usual=(250 * CO2_PER_PPM, 3000 * CO2_PER_PPM),
        default=_constant("co2"),
        source=FIB,
    ).as_key()
    test_factor: Given = Spec(
        RATIO,
        "Factor from test to nature",
        "kt",
        "action",
        help="On the inverse resistance.",
        usual=(0.5, 3),
        default=_constant("test_factor"),
        source=FIB,
    ).as_key()
    test_error: Given = Spec(
        INVERSE_RESISTANCE,
        "Error of the test",
        "et",
        "action",
        help="Added to the inverse resistance.",
        usual=(30, 3000),
        or_zero=True,
        default=_constant("test_error"),
        source=FIB,
    ).as_key()
    curing_exponent: Given = Spec(
        RATIO,
        "Curing exponent",
        "bc",
        "action",
        help="fib 34's, without its minus sign.",
        physical=(0, 2),
        usual=(0.2, 1),
        default=_constant("curing_exponent"),
        source=FIB,
    ).as_key()
    rain_exponent: Given = Spec(
        RATIO,
        "Rain exponent",
        "bw",
        "action",
        help="The higher it is, the less rain slows carbonation.",
        physical=(0, 5),
        usual=(0.1, 1),
        default=_constant("rain_exponent"),
        source=FIB,
    ).as_key()

    @classmethod
    def offer_presets(cls, choices: Choices) -> Iterator[Preset | str]:
        yield from _resistance(choices)
        climate = choices.exposure.changing_climate
        for name in _CONSTANTS:
            key, written = f"carbonation.{name}", _constant(name)
            if key == _CO2 and climate:
                written |= {"mean": f"{climate.ppm(0.0):.4g} ppm", "std": "54.66 ppm"}
                yield Preset(key, written, (CLIMATE, "exposure.year_built"), SCENARIOS)
            elif isinstance(choices.given(key), dict):
                yield Preset(key, written, (), FIB)

    def options(self) -> dict[str, Any]:
        return super().options() | {"rains": _is_some(self.driving_rain)}

    def _weather(self, x: Draw) -> Array:
        if not _is_some(self.driving_rain):
            return 0 * x[_RAIN] if self.driving_rain else floats(0.0)
        return equations.weather_exponent(x[_RAIN] * x[_WETNESS], x["carbonation.rain_exponent"])

    def _symbols(self, x: Draw) -> dict[str, Array]:
        return {
            "ke": equations.humidity_factor(x[_HUMIDITY]),
            "kc": equations.curing_factor(x[_CURING], x["carbonation.curing_exponent"]),
            "kt": x["carbonation.test_factor"],
            "Racc": x[RESISTANCE],
            "et": x["carbonation.test_error"],
            "CO2": x[_CO2],
            "w": self._weather(x),
        }

    def front(self, x: Draw) -> Front:
        humid, cured, factor, tested, error, gas, rain = self._symbols(x).values()
        rate = np.sqrt(2 * humid * cured * (factor * tested + error) * gas)
        air = Air(gas, climate) if (climate := climate_of(x)) else None
        return Front(rate * equations.REFERENCE_TIME**rain, np.maximum(0.5 - rain, 1e-9), air)

    def _front_steps(self, x: Draw) -> list[Step]:
        own, front = self._symbols(x), self.front(x)
        humid = "ke = ((1 - {RH}^5) / (1 - 0.65^5))^2.5"
        curing = {"tc": x[_CURING] / DAY, "bc": x["carbonation.curing_exponent"]}
        steps = [
            step("Humidity factor", humid, own["ke"], "", RH=x[_HUMIDITY]),
            step("Curing factor, by days", "kc = (7 / {tc})^{bc}", own["kc"], "", **curing),
        ]
        if _is_some(self.driving_rain):
            rain = {"pSR": x[_RAIN], "ToW": x[_WETNESS], "bw": x["carbonation.rain_exponent"]}
            steps += [
                step("Weather exponent", "w = ({pSR} × {ToW})^{bw} / 2", own["w"], "", **rain)
            ]
        depth = "K = sqrt(2 × {ke} × {kc} × ({kt} × {Racc} + {et}) × {CO2}) × 0.0767^{w}"
        return [
            *steps,
            step("Depth after a year", depth, front.first_year, "mm", **own),
            step("Power of time", "n = 0.5 - {w}", front.power, "", w=own["w"]),
        ]

    def set_aside(self, x: Draw) -> Iterator[tuple[str, str]]:
        if self.time_of_wetness and not _is_some(self.driving_rain):
            hint = f" If rain reaches it, give {_RAIN}." * (not self.driving_rain)
            yield _WETNESS, f"{_WETNESS} has no effect, since the face is taken as sheltered.{hint}"

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        yield from super().doubts(x, read)
        if not self.curing_time:
            yield Doubt(
                f"{_CURING} is not given, so 7 days are taken. With 3 days, carbonation goes 27 % "
                "deeper."
            )
        if not self.relative_humidity:
            yield (
                f"{_HUMIDITY} is not given, so 65 % is taken. Damper air slows carbonation; "
                "coverlife weather gives the site's."
            )
        exposed = x.layout.tables["exposure"].eurocode_class
        if exposed in ("X0", "XC1", "XC3") and _is_some(self.driving_rain):
            yield Doubt(
                f"{_RAIN} slows carbonation, but no rain reaches a face of class {exposed}."
            )
