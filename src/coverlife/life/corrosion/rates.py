"""The published models of how fast a bar corrodes."""

from collections.abc import Collection, Iterator

from coverlife import models
from coverlife.arrays import Array, Mask
from coverlife.doubt import Doubt
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Given, Preset
from coverlife.life.chain.worked_steps import Step, call, step
from coverlife.life.corrosion.corroding_bar import FACTOR, Corrosion
from coverlife.life.sources import JCSS, VU, YANG, ZHANG
from coverlife.life.structure.choices import Choices
from coverlife.life.structure.exposure import CLASS
from coverlife.life.structure.materials import WATER, water_binder_ratio
from coverlife.life.structure.member import COVER
from coverlife.quantities.kinds import (
    CORROSION_RATE,
    DENSITY,
    RATIO,
    RESISTANCE,
    TEMPERATURE,
    kelvin,
)
from coverlife.quantities.spec import Spec

_RATE = "corrosion.rate"
# The mean in µm/yr, and the CoV.
_BY_CLASS: dict[str | None, tuple[int, float]] = {
    "XC1": (1, 0.65),
    "XC2": (4, 0.65),
    "XC3": (2, 0.65),
    "XC4": (5, 0.9),
    "XD1": (4, 0.6),
    "XD2": (30, 0.9),
    "XD3": (30, 0.6),
    "XS1": (30, 0.6),
    "XS2": (10, 0.6),
    "XS3": (70, 0.9),
}


class ConstantCorrosion(Corrosion):
    """The bar loses radius at a steady rate while the concrete is wet."""

    name = "constant"
    title = "Corrosion at a constant rate"
    source = f"{YANG}, Eq. 5; a current is converted as in {ZHANG}, Eq. 7"
    formula = "P = V × wt × (t - ti)"

    scattering_presets = (*Corrosion.scattering_presets, "rate")

    rate: Given = Spec(
        CORROSION_RATE,
        "Corrosion rate",
        "V",
        "action",
        help="Loss of radius while wet, or the current density: 1 µA/cm2 is 11.6 µm/yr.",
        usual=(5e-4, 0.5),
        instead=", or give exposure.eurocode_class, from XC1 to XS3",
        scatter=(0.05, 1.5),
    ).as_key()
    time_of_wetness: Given = Spec(
        RATIO,
        "Time of wetness",
        "wt",
        "action",
        help="The share of the year in which the bar corrodes.",
        physical=(0, 1),
        usual=(0.05, 1),
        default=1.0,
        source=f"{YANG}, Table 3",
    ).as_key()

    @classmethod
    def offer_presets(cls, choices: Choices) -> Iterator[Preset | str]:
        yield from super().offer_presets(choices)
        if (exposed := choices.exposure.eurocode_class) not in _BY_CLASS:
            return
        mean, cov = _BY_CLASS[exposed]
        yield Preset(
            _RATE, {"dist": "lognormal", "mean": f"{mean} um/yr", "cov": cov}, (CLASS,), JCSS
        )
        if not choices.places(_RATE) and choices.given("corrosion.time_of_wetness") is not None:
            yield Doubt(
                "corrosion.time_of_wetness lowers the class's rate, which is taken as a mean over "
                "the whole year. Remove it, or give your own rate."
            )

    def _symbols(self, x: Draw) -> dict[str, Array]:
        return {"V": x["corrosion.rate"], "wt": x["corrosion.time_of_wetness"]}

    def _penetration(self, x: Draw, elapsed: Array) -> Array:
        return x["corrosion.rate"] * x["corrosion.time_of_wetness"] * elapsed

    def _time_to(self, x: Draw, penetration: Array) -> Array:
        return models.constant_rate_time(penetration, *self._symbols(x).values())

    def _time_step(self, x: Draw, penetration: Array) -> Step:
        time = self._time_to(x, penetration)
        return step(
            "Time of corrosion",
            "tp = {P} / ({V} × {wt})",
            time,
            "yr",
            P=penetration,
            **self._symbols(x),
        )

    def _penetration_step(self, x: Draw, elapsed: Array) -> Step:
        found = self._penetration(x, elapsed)
        return step(
            "Loss of radius", "P = {V} × {wt} × {tp}", found, "mm", tp=elapsed, **self._symbols(x)
        )


class LiuWeyersCorrosion(Corrosion):
    """The current starts high and settles, by Liu and Weyers' regression.

    It is held at its one-year value during the first year, where its integral would diverge.
    """

    name = "liu-weyers"
    is_scored = True
    title = "Corrosion at Liu and Weyers' varying rate"
    source = f"{ZHANG}, Eqs. 7 and 8"
    formula = (
        "ln(1.08 × i) = 7.89 + 0.7771 × ln(1.69 × Cl) - 3006 / T - 0.000116 × Rc + 2.24 × (t - "
        "ti)^-0.215\n"
        "P = 0.0116 × the integral of i over time"
    )

    temperature: Given = Spec(
        TEMPERATURE,
        "Temperature at the bar",
        "T",
        "action",
        help="The yearly mean.",
        physical=(-60, 100),
        usual=(1, 45),
        scatter=(0.2, 12),
    ).as_key()
    chloride: Given = Spec(
        DENSITY,
        "Chloride during corrosion",
        "Cl",
        "action",
        help="Total, at the bar, and taken as constant.",
        usual=(0.3, 20),
        default="3 kg/m3",
        source=f"{ZHANG}, Eq. 8",
    ).as_key()
    resistance: Given = Spec(
        RESISTANCE,
        "Resistance of the cover",
        "Rc",
        "resistance",
        help="Electrical, and not the resistivity; a higher one slows corrosion.",
        usual=(100, 8000),
        default="1500 ohm",
        source=f"{ZHANG}, Eq. 8",
    ).as_key()

    def scores(self, x: Draw) -> Iterator[str]:
        yield "rate-measured" if FACTOR in x.layout.named else "rate"

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        yield from super().doubts(x, read)
        keys = ("corrosion.temperature", "ingress.temperature")
        if all(map(x.has, keys)) and (gap := abs(x.fixed(keys[0]) - x.fixed(keys[1]))) > 8:
            yield Doubt(f"{' and '.join(keys)} differ by {gap:.0f} °C. Check both.", keys[0])

    def _symbols(self, x: Draw) -> dict[str, Array]:
        return {
            "T": kelvin(x["corrosion.temperature"]),
            "Cl": x["corrosion.chloride"],
            "Rc": x["corrosion.resistance"],
        }

    def _penetration(self, x: Draw, elapsed: Array) -> Array:
        return models.liu_weyers_penetration(elapsed, *self._symbols(x).values())

    def _time_to(self, x: Draw, penetration: Array) -> Array:
        return models.liu_weyers_time(penetration, *self._symbols(x).values())

    def _time_step(self, x: Draw, penetration: Array) -> Step:
        return call(
            "Time of corrosion",
            "tp",
            "yr",
            models.liu_weyers_time,
            None,
            P=penetration,
            **self._symbols(x),
        )

    def _penetration_step(self, x: Draw, elapsed: Array) -> Step:
        return call(
            "Loss of radius",
            "P",
            "mm",
            models.liu_weyers_penetration,
            None,
            tp=elapsed,
            **self._symbols(x),
        )


class VuStewartCorrosion(Corrosion):
    """The current follows from w/b and the cover, and falls as rust builds up.

    Unconfirmed: those who quote the paper differ on the cover's unit. It is taken in mm.
    """

    name = "vu-stewart"
    title = "Corrosion at Vu and Stewart's falling rate"
    source = VU
    formula = (
        "i = 0.85 × (t - ti)^-0.29 × 37.8 × (1 - wb)^-1.64 / c\n"
        "P = 0.0116 × the integral of i over time"
    )

    def _symbols(self, x: Draw) -> dict[str, Array]:
        return {"wb": water_binder_ratio(x), "c": x[COVER]}

    def _penetration(self, x: Draw, elapsed: Array) -> Array:
        return models.vu_stewart_penetration(elapsed, *self._symbols(x).values())

    def _time_to(self, x: Draw, penetration: Array) -> Array:
        return models.vu_stewart_time(penetration, *self._symbols(x).values())

    def _time_step(self, x: Draw, penetration: Array) -> Step:
        function, symbols = models.vu_stewart_time, self._symbols(x)
        return call("Time of corrosion", "tp", "yr", function, None, P=penetration, **symbols)

    def _penetration_step(self, x: Draw, elapsed: Array) -> Step:
        function, symbols = models.vu_stewart_penetration, self._symbols(x)
        return call("Loss of radius", "P", "mm", function, None, tp=elapsed, **symbols)

    def unconfirmed(self) -> Iterator[str]:
        yield "Vu and Stewart's corrosion rate"

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        yield from super().outside_range(x)
        yield water_binder_ratio(x) >= 1, f"Vu and Stewart's rate needs a {WATER} below 1"
