"""Ingress by fib Bulletin 34."""

import numpy as np

from coverlife import models
from coverlife.arrays import Array, Number, floats
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Given
from coverlife.life.chain.worked_steps import Step, step
from coverlife.life.ingress.ageing import diffusivity_spec, exponent_spec
from coverlife.life.ingress.diffusion import TO_INITIATION, Diffusion
from coverlife.life.ingress.initiation import INITIAL, SURFACE, front_position
from coverlife.life.ingress.numerical.histories import (
    ACTIVATION_KEY,
    FIB34_ACTIVATION,
    TEMPERATURE_KEY,
    TEMPERATURE_SPEC,
    activation_spec,
)
from coverlife.life.sources import FIB
from coverlife.life.structure.member import COVER
from coverlife.models.ingress.clock import Clock
from coverlife.models.standards import FIB34_REFERENCE_AGE
from coverlife.quantities.kinds import LENGTH, TIME, kelvin
from coverlife.quantities.spec import DAY, SOME, Spec

_CONVECTION = "ingress.convection_depth"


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

    migration_coefficient: Given = diffusivity_spec(
        "Migration coefficient", "Drcm", "By NT Build 492."
    ).as_key()
    ageing_exponent: Given = exponent_spec("Of the apparent diffusivity.").as_key()
    reference_age: Given = Spec(
        TIME,
        "Reference age",
        "t0",
        "action",
        help="Of the concrete, at the migration test.",
        physical=SOME,
        positive=True,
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
        or_zero=True,
    ).as_key()
    temperature: Given = TEMPERATURE_SPEC.as_key()
    activation_energy: Given = activation_spec(FIB34_ACTIVATION, FIB).as_key()

    def _symbols(self, x: Draw) -> dict[str, Array]:
        return {
            "Drcm": x["ingress.migration_coefficient"],
            "a": x["ingress.ageing_exponent"],
            "t0": x["ingress.reference_age"],
            "T": kelvin(x[TEMPERATURE_KEY]),
            "be": x[ACTIVATION_KEY],
        }

    def sound_clock(self, x: Draw) -> Clock:
        tested, exponent, age, temperature, activation = self._symbols(x).values()
        warm = tested * models.temperature_factor(temperature, activation)
        return Clock(warm * age**exponent, exponent)

    def _depth(self, x: Draw, depth: Number) -> Array:
        return super()._depth(x, np.maximum(depth - x[_CONVECTION], 0.0))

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
        if x.has("load_cracks"):
            return super()._average_steps(x, time)
        equation = "D = exp({be} × (1 / 293 - 1 / {T})) × {Drcm} × ({t0} / {t})^{a}"
        found = self.clock(x).exposure(time) / time
        return [step("Apparent diffusivity", equation, found, "mm2/yr", t=time, **self._symbols(x))]

    def initiation_steps(self, x: Draw) -> list[Step]:
        *before, last = super().initiation_steps(x)
        if x.has("load_cracks") or not self._is_error_function(x):
            return [*before, last]
        equation = (
            "ti = (({c} / (2 × erfcinv(({Cth} - {C0}) / ({Cs} - {C0}))))^2 / {D})^(1 / (1 - {a}))"
        )
        symbols = {"c": self._depth(x, x[COVER]), "Cth": self.critical(x), "Cs": x[SURFACE]}
        symbols |= {"C0": x[INITIAL], "D": self.clock(x).rate, "a": x["ingress.ageing_exponent"]}
        found = step(TO_INITIATION, equation, last.value, "yr", **symbols)
        return [*before, *self._average_steps(x, 1.0), found]
