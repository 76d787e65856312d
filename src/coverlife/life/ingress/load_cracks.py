"""Cracks from loading, which let chloride in faster."""

from abc import abstractmethod
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from coverlife import models
from coverlife.arrays import Array, Mask, floats
from coverlife.doubt import Doubt
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.measure import Measure
from coverlife.life.chain.table import Given, Model
from coverlife.life.chain.worked_steps import Step, call, step
from coverlife.life.sources import LU
from coverlife.life.structure.materials import STRENGTH, YIELD
from coverlife.life.structure.member import (
    BAR,
    HEIGHT,
    WIDTH,
    bar_cover,
    bar_inset,
    circle,
    flange_of,
)
from coverlife.models.ingress.load_cracks import (
    cracked_section,
    mean_modulus,
    mean_tensile_strength,
)
from coverlife.quantities.kinds import AREA_LOAD, FORCE, LENGTH, MOMENT, RATIO, UNIT_WEIGHT
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import Spec

_DIFFUSION = (
    "Dcc = D + w / sr × (Dcr - D);  Dcr = min(160 × w - 3, 13) × 1e-10 m2/s, if w >= 0.03 mm"
)


class LoadCracks(Model):
    @abstractmethod
    def width_and_spacing(self, x: Draw) -> tuple[Array, Array]: ...

    def crack_steps(self, x: Draw) -> list[Step]:
        return []

    def diffusivity(self, x: Draw, sound: Array) -> Array:
        return models.cracked_diffusivity(sound, *self.width_and_spacing(x))

    def diffusivity_steps(self, x: Draw, sound: Array) -> list[Step]:
        width, spacing = self.width_and_spacing(x)
        cracked = call(
            "Diffusivity with cracks",
            "D",
            "mm2/yr",
            models.cracked_diffusivity,
            D=sound,
            w=width,
            sr=spacing,
        )
        return [*self.crack_steps(x), cracked]


class MeasuredCracks(LoadCracks):
    """Cracks of a given width and spacing, smeared into the diffusivity.

    A bar right under a crack corrodes sooner than this average says.
    """

    name = "measured"
    title = "Diffusion through measured cracks"
    source = f"{LU}, Eqs. 12 and 13"
    formula = _DIFFUSION

    width: Given = Spec(
        LENGTH,
        "Load crack width",
        "w",
        "action",
        help="As measured on the member; a crack under 0.03 mm has no effect.",
        usual=(0.01, 2),
        or_zero=True,
    ).as_key()
    spacing: Given = Spec(
        LENGTH,
        "Load crack spacing",
        "sr",
        "resistance",
        help="From one crack to the next; closer cracks let more chloride in.",
        positive=True,
        usual=(20, 5000),
    ).as_key()

    def width_and_spacing(self, x: Draw) -> tuple[Array, Array]:
        return x["load_cracks.width"], x["load_cracks.spacing"]


class _Cracked(NamedTuple):
    moment: Array
    axis: Array
    stress: Array
    ratio: Array
    tensile: Array
    modular: Array
    spacing: Array
    width: Array


class Eurocode2Cracks(LoadCracks):
    """Cracks of a beam or of a tie by Eurocode 2, smeared into the diffusivity.

    The moment is given, or is that at the middle of a simple span under its own weight and a live
    load. The section is taken as cracked under any moment. A bar right under a crack corrodes
    sooner than this average says.
    """

    name = "eurocode2"
    title = "Diffusion through load cracks, by Eurocode 2"
    source = f"{LU}, Eqs. 12 to 15"
    formula = (
        "sr = 3.4 × c + 0.425 × k1 × k2 × d / peff;  k2 = 0.5 in bending, and 1 in pure tension\n"
        "w = sr × max(ss - kt × fctm / peff × (1 + Es / Ecm × peff), 0.6 × ss) / Es\n"
        "fctm = 0.3 × (fc - 8)^(2/3) up to C50/60, and 2.12 × ln(1 + fc / 10) above\n"
        f"Ecm = 22000 × (fc / 10)^0.3\n{_DIFFUSION}"
    )

    moment: Given = Spec(
        MOMENT,
        "Service moment",
        "Ms",
        "action",
        help="In place of the loads; it includes the member's weight.",
        usual=(1e6, 1e11),
        or_zero=True,
    ).as_key()
    tension: Given = Spec(
        FORCE,
        "Service tension",
        "Ns",
        "action",
        help="In place of the loads, for a tie or a tank's wall in pure tension. It has "
        "`member.bar_count` bars in each of two faces.",
        usual=(1e4, 1e8),
        or_zero=True,
    ).as_key()
    live_load: Given = Spec(
        AREA_LOAD,
        "Live load",
        "q",
        "action",
        help="With any dead load beyond the member's own.",
        usual=(2e-4, 0.2),
        or_zero=True,
    ).as_key()
    loaded_width: Given = Spec(
        LENGTH,
        "Loaded width",
        "bq",
        "action",
        help="Of the strip of deck or floor whose live load this member carries.",
        usual=(100, 30_000),
    ).as_key()
    unit_weight: Given = Spec(
        UNIT_WEIGHT,
        "Unit weight",
        "gc",
        "action",
        help="About 25 kN/m3.",
        usual=(1e-5, 5e-5),
        or_zero=True,
        scatter=(0.002, 0.2),
    ).as_key()
    bond_factor: Given = Spec(
        RATIO,
        "Bond factor",
        "k1",
        "action",
        help="1.6 for plain bars.",
        usual=(0.8, 1.6),
        default=0.8,
        source=f"{LU}, Eq. 14",
    ).as_key()
    duration_factor: Given = Spec(
        RATIO,
        "Load duration factor",
        "kt",
        "resistance",
        help="0.6 for a short-term load.",
        physical=(0, 1),
        usual=(0.2, 0.7),
        or_zero=True,
        default=0.4,
        source=f"{LU}, Eq. 15",
    ).as_key()

    def _check(self) -> None:
        if sum(map(bool, (self.moment, self.live_load, self.tension))) > 1:
            raise ValueProblem("give either moment or live_load, not both; or tension alone")

    @property
    def _strain_factor(self) -> float:
        return 1.0 if self.tension else 0.5

    def _moment(self, x: Draw) -> Array:
        if self.moment:
            return x["load_cracks.moment"]
        flange, slab = flange_of(x)
        area = x[WIDTH] * x[HEIGHT] + np.maximum(flange - x[WIDTH], 0) * slab
        live = x["load_cracks.live_load"] * x["load_cracks.loaded_width"]
        return floats((area * x["load_cracks.unit_weight"] + live) * x["member.span"] ** 2 / 8)

    def _cracked(self, x: Draw) -> _Cracked:
        width, height, inset, steel = x[WIDTH], x[HEIGHT], bar_inset(x), x["steel.modulus"]
        area, modular = x["member.bar_count"] * circle(x[BAR]), steel / mean_modulus(x[STRENGTH])
        if self.tension:
            moment = axis = floats(0.0)
            stress, stretched = x["load_cracks.tension"] / (2 * area), height / 2
        else:
            moment, (flange, slab) = self._moment(x), flange_of(x)
            axis, stress = cracked_section(
                moment,
                area,
                height - inset,
                width,
                modular,
                flange_width=flange,
                flange_thickness=slab,
            )
            stretched = (height - axis) / 3
        ratio = area / (width * np.minimum(2.5 * inset, stretched))
        tensile = mean_tensile_strength(x[STRENGTH])
        spacing = models.eurocode2_crack_spacing(
            bar_cover(x), x[BAR], ratio, x["load_cracks.bond_factor"], self._strain_factor
        )
        opening = models.eurocode2_crack_width(
            spacing, stress, ratio, tensile, modular, steel, x["load_cracks.duration_factor"]
        )
        return _Cracked(moment, axis, stress, ratio, tensile, modular, spacing, opening)

    def width_and_spacing(self, x: Draw) -> tuple[Array, Array]:
        cracked = self._cracked(x)
        return cracked.width, cracked.spacing

    def crack_steps(self, x: Draw) -> list[Step]:
        found = self._cracked(x)
        spacing = "sr = 3.4 × {c} + 0.425 × {k1} × {k2} × {d} / {peff}"
        width = (
            "w = {sr} × max({ss} - {kt} × {fctm} / {peff} × (1 + {ae} × {peff}), 0.6 × {ss}) / {Es}"
        )
        section = f"{found.moment.item() / 1e6:.5g} kNm, neutral axis at {found.axis.item():.4g} mm"
        return [
            step(
                "Crack spacing",
                spacing,
                found.spacing,
                "mm",
                c=bar_cover(x),
                k1=x["load_cracks.bond_factor"],
                k2=self._strain_factor,
                d=x[BAR],
                peff=found.ratio,
            ),
            step(
                f"Crack width, under {'pure tension' if self.tension else section}",
                width,
                found.width,
                "mm",
                sr=found.spacing,
                ss=found.stress,
                kt=x["load_cracks.duration_factor"],
                fctm=found.tensile,
                peff=found.ratio,
                ae=found.modular,
                Es=x["steel.modulus"],
            ),
        ]

    def measures(self, x: Draw) -> Iterator[Measure]:
        yield Measure(
            "load_crack_width", "Width of load cracks", "mm", lambda x: self._cracked(x).width
        )
        yield Measure(
            "load_crack_spacing", "Spacing of load cracks", "mm", lambda x: self._cracked(x).spacing
        )

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        load = "tension" if self.tension else "moment" if self.moment else "live_load"
        yield (
            self._cracked(x).stress > 500,
            "The width of load cracks holds for elastic steel, but "
            f"load_cracks.{load} stresses it above 500 MPa",
        )

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        stress = self._cracked(x).stress.item()
        if x.has(YIELD) and stress > x.fixed(YIELD):
            yield Doubt(
                f"The load in [load_cracks] stresses the steel to {stress:.0f} MPa, above {YIELD}. "
                "The width of load cracks holds only for elastic steel.",
                "load_cracks",
            )
