"""The second stage: the bar corrodes."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from coverlife import models
from coverlife.arrays import Array, Mask, floats
from coverlife.life.draw import Draw
from coverlife.life.ingress import initiation_time
from coverlife.life.materials import WATER, water_binder_ratio
from coverlife.life.member import COVER
from coverlife.life.sources import VU, YANG, ZHANG
from coverlife.life.table import Given, Model, Note
from coverlife.life.working import Step, call, step
from coverlife.numerics import solve_falling
from coverlife.quantities.kinds import (
    CORROSION_RATE,
    DENSITY,
    RATIO,
    RESISTANCE,
    TEMPERATURE,
    kelvin,
)
from coverlife.quantities.spec import SOME, Spec

PITTING = "corrosion.pitting_factor"
_FACTOR = "corrosion.model_factor"
_LOSSES = {"pit": models.pit_section_loss, "all-round": models.all_round_section_loss}


class Corrosion(Model):
    model_factor: Annotated[
        Given,
        Spec(
            RATIO,
            "Factor on corrosion",
            "km",
            "action",
            help="Multiplies the rate, if given; it can carry the model's error.",
            positive=True,
        ),
    ] = None
    pitting_factor: Annotated[
        Given,
        Spec(
            RATIO,
            "Pitting factor",
            "R",
            "action",
            help="The deepest pit over the average loss of radius: 4 to 8 for chloride, and 2 for "
            'even corrosion, with `geometry = "all-round"`.',
            physical=SOME,
            positive=True,
            usual=(2, 10),
        ),
    ] = None
    geometry: Annotated[
        Literal["pit", "all-round"],
        Field(
            description=f'How section is lost: `"pit"` (the default; {ZHANG}, Appendix A), or '
            '`"all-round"`, where the diameter shrinks by the pit\'s depth, which loses far more.'
        ),
    ] = "pit"

    @abstractmethod
    def _penetration(self, x: Draw, elapsed: Array) -> Array: ...

    @abstractmethod
    def _time_to(self, x: Draw, penetration: Array) -> Array: ...

    @abstractmethod
    def _time_step(self, x: Draw, penetration: Array) -> Step: ...

    @abstractmethod
    def _penetration_step(self, x: Draw, elapsed: Array) -> Step: ...

    def _unfactored(self, x: Draw, penetration: Array) -> Array:
        return penetration / np.maximum(x[_FACTOR], 1e-100) if self.model_factor else penetration

    def penetration(self, x: Draw, elapsed: Array) -> Array:
        """The average loss of radius [mm], some years after initiation."""
        found = self._penetration(x, elapsed)
        return found * x[_FACTOR] if self.model_factor else found

    def time_to(self, x: Draw, penetration: Array) -> Array:
        """Years from initiation until the bar has lost that much radius [mm], on average."""
        return self._time_to(x, self._unfactored(x, penetration))

    def time_steps(self, x: Draw, penetration: Step) -> list[Step]:
        own = self._unfactored(x, floats(penetration.value))
        if not self.model_factor:
            return [self._time_step(x, own)]
        scaled = step(
            "Without the model factor",
            "P = {P} / {km}",
            own,
            "mm",
            P=penetration.value,
            km=x[_FACTOR],
        )
        return [scaled, self._time_step(x, own)]

    def penetration_steps(self, x: Draw, elapsed: Array) -> list[Step]:
        own = self._penetration_step(x, elapsed)
        if not self.model_factor:
            return [own]
        found = self.penetration(x, elapsed)
        return [
            own,
            step(
                "With the model factor", "P = {P} × {km}", found, "mm", P=own.value, km=x[_FACTOR]
            ),
        ]

    def section_loss(self, x: Draw, penetration: Array, diameter: Array) -> Array:
        return _LOSSES[self.geometry](x[PITTING] * penetration, diameter)

    def section_loss_step(self, x: Draw, penetration: Array, diameter: Array, label: str) -> Step:
        depth = x[PITTING] * penetration
        return call(label, "dA", "mm2", _LOSSES[self.geometry], pit=depth, d=diameter)

    def penetration_for(self, x: Draw, loss: Array, diameter: Array) -> Array:
        """The inverse of `section_loss`; infinite for more than the whole bar."""
        area = np.pi / 4 * diameter**2

        def short_of(share: Array, wanted: Array) -> Array:
            return floats(wanted - np.sqrt(_LOSSES[self.geometry](share, 1.0)))

        share = solve_falling(short_of, 0.0, 1.0, np.sqrt(loss) / diameter)
        return np.where(loss > area, np.inf, share * diameter / x[PITTING])

    def notes(self, x: Draw) -> Iterator[Note]:
        if self.pitting_factor:
            how = (
                "to one round pit"
                if self.geometry == "pit"
                else "all round, the diameter shrinking"
            )
            where = "Appendix A" if self.geometry == "pit" else "Eq. 10"
            yield Note(f"Section is lost {how}, to a depth of R × P.", f"{ZHANG}, {where}")


def corrosion_of(x: Draw) -> Corrosion:
    return x.table("corrosion", Corrosion)


def years_corroding(x: Draw) -> Array:
    """At the draw's age."""
    return floats(np.maximum(x.age - x.once(initiation_time), 0.0))


def penetration(x: Draw) -> Array:
    """At the draw's age."""
    return corrosion_of(x).penetration(x, years_corroding(x))


class ConstantCorrosion(Corrosion):
    """The bar loses radius at a steady rate while the concrete is wet."""

    name = "constant"
    title = "Corrosion at a constant rate"
    source = f"{YANG}, Eq. 5; a current is converted as in {ZHANG}, Eq. 7"
    formula = "P = V × wt × (t - ti)"

    rate: Annotated[
        Given,
        Spec(
            CORROSION_RATE,
            "Corrosion rate",
            "V",
            "action",
            help="Loss of radius while wet, or the current density: 1 µA/cm2 is 11.6 µm/yr.",
            usual=(1e-4, 1.5),
        ),
    ] = None
    time_of_wetness: Annotated[
        Given,
        Spec(
            RATIO,
            "Time of wetness",
            "wt",
            "action",
            help="The share of the year in which the bar corrodes.",
            physical=(0, 1),
            usual=(0.05, 1),
            default=1.0,
            source=f"{YANG}, Table 3",
        ),
    ] = None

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
    title = "Corrosion at Liu and Weyers' varying rate"
    source = f"{ZHANG}, Eqs. 7 and 8"
    formula = (
        "ln(1.08 × i) = 7.89 + 0.7771 × ln(1.69 × Cl) - 3006 / T - 0.000116 × Rc + 2.24 × (t - "
        "ti)^-0.215\n"
        "P = 0.0116 × the integral of i over time"
    )

    temperature: Annotated[
        Given,
        Spec(
            TEMPERATURE,
            "Temperature at the bar",
            "T",
            "action",
            help="The yearly mean.",
            physical=(-60, 100),
            usual=(-5, 45),
        ),
    ] = None
    chloride: Annotated[
        Given,
        Spec(
            DENSITY,
            "Chloride during corrosion",
            "Cl",
            "action",
            help="Total, at the bar, and taken as constant.",
            usual=(0.3, 20),
            default="3 kg/m3",
            source=f"{ZHANG}, Eq. 8",
        ),
    ] = None
    resistance: Annotated[
        Given,
        Spec(
            RESISTANCE,
            "Resistance of the cover",
            "Rc",
            "resistance",
            help="Electrical, and not the resistivity; a higher one slows corrosion.",
            default="1500 ohm",
            source=f"{ZHANG}, Eq. 8",
        ),
    ] = None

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
        yield water_binder_ratio(x) >= 1, f"Vu and Stewart's rate needs a {WATER} below 1"
