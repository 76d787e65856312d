"""The third stage: rust cracks the cover."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
from pydantic import Field

from coverlife import models
from coverlife.arrays import Array, Mask, floats
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.limit import AfterInitiation
from coverlife.life.chain.measure import Measure
from coverlife.life.chain.table import Given, Model, Note
from coverlife.life.chain.worked_steps import Step, call, step
from coverlife.life.corrosion.corroding_bar import corrosion_of
from coverlife.life.corrosion.section_loss import PITTING
from coverlife.life.sources import SOBHANI, YANG, ZHANG
from coverlife.life.structure.member import BAR, COVER
from coverlife.models.cracking import RUST_PRODUCTS
from coverlife.quantities.kinds import DENSITY, LENGTH, LENGTH_PER_STRESS, RATIO
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import SOME, Spec

_CRACKS = "Penetration that cracks the cover"


class Cracking(Model):
    @abstractmethod
    def penetration(self, x: Draw) -> Array:
        """The average loss of bar radius at which the cover cracks [mm]."""

    @abstractmethod
    def penetration_steps(self, x: Draw) -> list[Step]: ...


def cracking_of(x: Draw) -> Cracking:
    return x.table("cracking", Cracking)


_TABLE_3 = f"{YANG}, Table 3"


class DuraCrete(Cracking):
    """The cover cracks once corrosion has gone as deep as DuraCrete's regression gives.

    That depth follows from the cover, the bar's diameter and the splitting strength.
    """

    name = "duracrete"
    title = "Cover cracking by DuraCrete's regression"
    source = f"{YANG}, Eqs. 6 and 7"
    formula = "P = max(0, a1 + a2 × c / d - a3 × fsp)"

    intercept: Given = Spec(
        LENGTH,
        "Regression intercept",
        "a1",
        "resistance",
        help="The constant term in the loss of bar radius that cracks the cover.",
        usual=(0.02, 0.2),
        default="74.4 um",
        source=_TABLE_3,
    ).as_key()
    cover_coefficient: Given = Spec(
        LENGTH,
        "Cover coefficient",
        "a2",
        "resistance",
        help="Times cover over bar diameter, it adds to the loss of radius that cracks the cover.",
        usual=(0.002, 0.03),
        or_zero=True,
        default="7.3 um",
        source=_TABLE_3,
    ).as_key()
    strength_coefficient: Given = Spec(
        LENGTH_PER_STRESS,
        "Strength coefficient",
        "a3",
        "action",
        help="Written positive, and subtracted.",
        usual=(0.005, 0.05),
        or_zero=True,
        default="17.4 um/MPa",
        source=_TABLE_3,
    ).as_key()

    def _symbols(self, x: Draw) -> dict[str, Array]:
        return {
            "c": x[COVER],
            "d": x[BAR],
            "fsp": x["concrete.splitting_strength"],
            "a1": x["cracking.intercept"],
            "a2": x["cracking.cover_coefficient"],
            "a3": x["cracking.strength_coefficient"],
        }

    def penetration(self, x: Draw) -> Array:
        cover, bar, strength, a1, a2, a3 = self._symbols(x).values()
        return models.cracking_penetration(
            cover, bar, strength, intercept=a1, cover_coefficient=a2, strength_coefficient=a3
        )

    def penetration_steps(self, x: Draw) -> list[Step]:
        equation = "P = max(0, {a1} + {a2} × {c} / {d} - {a3} × {fsp})"
        return [step(_CRACKS, equation, self.penetration(x), "mm", **self._symbols(x))]

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        yield (
            self.penetration(x) == 0,
            "DuraCrete's regression holds only while concrete.splitting_strength is below "
            "(a1 + a2 × cover / bar diameter) / a3; above it the cover is taken to crack as soon "
            "as corrosion starts",
        )


_SOBHANI_3 = f"{SOBHANI}, Table 3"
RustName = Literal["FeO", "Fe3O4", "Fe2O3", "Fe(OH)2", "Fe(OH)3", "Fe(OH)3.3H2O"]


class LiuWeyersCracking(Cracking):
    """Rust fills the pores around the bar, then bursts the cover as a thick-walled cylinder.

    The square of the rust's mass grows with the charge that has passed, so the current may vary.
    """

    name = "liu-weyers"
    title = "Cover cracking by Liu and Weyers' critical rust"
    source = f"{SOBHANI}, Eqs. 13 to 19"
    formula = (
        "a = d / 2 + d0;  b = a + c;  ds = c × ft / Eef × ((a^2 + b^2) / (b^2 - a^2) + nu)\n"
        "W = rr × pi × d × (ds + d0) / (1 - alpha × rr / rs)\n"
        "W^2 = 2 × pi × kr / alpha × d × the integral of the current over time"
    )

    rust_product: RustName | None = Field(
        default=None,
        description="Sets `iron_share` and, unless it is given, `rust_density`, by "
        f"{SOBHANI}, Table 1: " + ", ".join(f'`"{name}"`' for name in RUST_PRODUCTS) + ".",
    )
    iron_share: Given = Spec(
        RATIO,
        "Iron's share of the rust",
        "alpha",
        "resistance",
        help="By mass.",
        physical=(1e-6, 1),
        usual=(0.3, 0.8),
        default=0.57,
        source=_SOBHANI_3,
    ).as_key()
    rust_density: Given = Spec(
        DENSITY,
        "Rust density",
        "rr",
        "resistance",
        help="Denser rust swells less, so the cover cracks later.",
        positive=True,
        usual=(1500, 7000),
        default="3600 kg/m3",
        source=_SOBHANI_3,
    ).as_key()
    steel_density: Given = Spec(
        DENSITY,
        "Steel density",
        "rs",
        "action",
        help="With the rust's density, it sets how much the rust swells beyond the steel "
        "that it replaces.",
        physical=SOME,
        usual=(7000, 8500),
        scatter=(0.002, 0.2),
        default="7850 kg/m3",
        source=_SOBHANI_3,
    ).as_key()
    porous_zone: Given = Spec(
        LENGTH,
        "Porous zone",
        "d0",
        "resistance",
        help="Its thickness around the bar.",
        usual=(0.001, 0.2),
        or_zero=True,
        default="12.5 um",
        source=_SOBHANI_3,
    ).as_key()
    rust_constant: Given = Spec(
        RATIO,
        "Rust growth constant",
        "kr",
        "action",
        help="For mg, mm, µA/cm2 and years. Some sources use 0.098.",
        positive=True,
        usual=(0.05, 0.2),
        default=0.105,
        source=f"{SOBHANI}, Eq. 17",
    ).as_key()

    def _check(self) -> None:
        if self.rust_product and self.iron_share:
            raise ValueProblem("give either rust_product or iron_share, not both")

    def _rust(self, x: Draw) -> dict[str, Any]:
        steel = x["cracking.steel_density"]
        product = self.rust_product and RUST_PRODUCTS[self.rust_product]
        return {
            "poisson_ratio": x["concrete.poisson_ratio"],
            "porous_zone": x["cracking.porous_zone"],
            "iron_share": product.iron_share if product else x["cracking.iron_share"],
            "rust_density": steel / math.prod(product)
            if product and not self.rust_density
            else x["cracking.rust_density"],
            "steel_density": steel,
        }

    def _symbols(self, x: Draw) -> dict[str, Array]:
        return {
            "c": x[COVER],
            "d": x[BAR],
            "ft": x["concrete.tensile_strength"],
            "Eef": x["concrete.effective_modulus"],
        }

    def critical_rust(self, x: Draw) -> Array:
        return models.critical_rust(*self._symbols(x).values(), **self._rust(x))

    def penetration(self, x: Draw) -> Array:
        iron, constant = self._rust(x)["iron_share"], x["cracking.rust_constant"]
        return models.rust_penetration(self.critical_rust(x), x[BAR], iron, constant)

    def penetration_steps(self, x: Draw) -> list[Step]:
        rust = call(
            "Critical rust", "W", "mg/mm", models.critical_rust, self._rust(x), **self._symbols(x)
        )
        equation = "P = 0.0116 × {W}^2 × {alpha} / (2 × pi × {kr} × {d})"
        symbols = {
            "W": rust.value,
            "alpha": self._rust(x)["iron_share"],
            "kr": x["cracking.rust_constant"],
            "d": x[BAR],
        }
        return [rust, step(_CRACKS, equation, self.penetration(x), "mm", **symbols)]

    def notes(self, x: Draw) -> Iterator[Note]:
        if self.rust_product:
            iron, expansion = RUST_PRODUCTS[self.rust_product]
            density = "" if self.rust_density else f", and rr = rs / ({iron} × {expansion})"
            yield Note(
                f"The rust is {self.rust_product}: alpha = {iron}{density}.", f"{SOBHANI}, Table 1"
            )

    def measures(self, x: Draw) -> Iterator[Measure]:
        yield Measure("critical_rust", "Critical rust", "mg/mm", self.critical_rust)

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        yield (
            np.isinf(self.critical_rust(x)),
            "Rust swells only while cracking.iron_share × cracking.rust_density is below the "
            "steel's density; otherwise the cover is taken never to crack",
        )


def vidal_loss(x: Draw) -> Array:
    return models.vidal_cracking_loss(x[COVER], x[BAR], x[PITTING])


def vidal_loss_step(x: Draw) -> Step:
    equation = "dA0 = pi / 4 × {d}^2 × (1 - (1 - {R} / {d} × (7.53 + 9.32 × {c} / {d}) / 1000)^2)"
    return step(
        "Loss of section that cracks the cover",
        equation,
        vidal_loss(x),
        "mm2",
        d=x[BAR],
        R=x[PITTING],
        c=x[COVER],
    )


def penetration_for_step(x: Draw, loss: float, label: str) -> Step:
    """Found by trial, so a checker confirms it by putting it back."""
    geometry = corrosion_of(x).for_cracks
    found = geometry.penetration_for(x, floats(loss), x[BAR])
    back = geometry.loss_step(x, found, x[BAR], "")
    depth = x[PITTING] * found
    return step(
        f"{label}, as {back.numbers} = {loss:.5g}",
        "P = {pit} / {R}",
        found,
        "mm",
        pit=depth,
        R=x[PITTING],
    )


class VidalCracking(Cracking):
    """The cover cracks once the bar has lost the section that Vidal's regression gives.

    The loss is that of a bar which corrodes all round, to the depth of the pit.
    """

    name = "vidal"
    title = "Cover cracking by Vidal's loss of section"
    source = f"{ZHANG}, Eq. 10"
    formula = "dA0 = pi / 4 × d^2 × (1 - (1 - R / d × (7.53 + 9.32 × c / d) / 1000)^2)"

    def penetration(self, x: Draw) -> Array:
        return corrosion_of(x).for_cracks.penetration_for(x, vidal_loss(x), x[BAR])

    def penetration_steps(self, x: Draw) -> list[Step]:
        loss = vidal_loss_step(x)
        return [loss, penetration_for_step(x, loss.value, _CRACKS)]


class CoverCracking(AfterInitiation):
    """Rust first cracks the cover. Needs `[corrosion]` and `[cracking]`."""

    title = "Cover cracking"
    event = "the cover has cracked"

    def propagation_time(self, x: Draw) -> Array:
        return corrosion_of(x).time_to(x, cracking_of(x).penetration(x))

    def propagation_steps(self, x: Draw) -> list[Step]:
        steps = cracking_of(x).penetration_steps(x)
        return [*steps, *corrosion_of(x).time_steps(x, steps[-1])]
