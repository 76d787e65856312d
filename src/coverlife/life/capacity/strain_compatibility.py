"""Bending of any rectangular or T section, by strain compatibility."""

from collections.abc import Collection, Iterator

import numpy as np

from coverlife import models
from coverlife.arrays import Array, Mask, Number, floats
from coverlife.doubt import Doubt
from coverlife.life.capacity.flexure import AXIAL, Bending
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Given, Note
from coverlife.life.chain.worked_steps import Step, call
from coverlife.life.structure.materials import STRENGTH
from coverlife.life.structure.member import (
    ALL_BARS,
    BAR,
    BAR_COUNT,
    HEIGHT,
    WIDTH,
    bar_cover,
    bar_inset,
    circle,
    flange_of,
)
from coverlife.models.flexure import squash_load
from coverlife.quantities.kinds import COUNT, LENGTH
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import SOME, Spec

_COUNT, _DIAMETER = "flexure.compression_bar_count", "flexure.compression_bar_diameter"
_STRONGEST = 98.0  # MPa, the mean strength of C90/105


class StrainCompatibility(Bending):
    """Moment capacity of a rectangular or T section, with any steel in tension and in compression.

    Plane sections stay plane. The concrete has Eurocode 2's rectangular stress block, and the steel
    yields without hardening. A flange lies on the compressed side. All bars lose the same share of
    their section. With `member.axial_force`, the moment is about the centroid of the concrete.
    These are expected capacities, without a code's safety factors, loss of bond or buckling.
    """

    name = "strain-compatibility"
    title = "Moment capacity by strain compatibility"
    source = "the stress block of EN 1992-1-1:2004, 3.1.7"
    formula = (
        "N = fc × (concrete within 0.8 × x) + the bars' forces, which fixes the neutral axis x\n"
        "Strain = 0.0035 × (1 - depth / x); a bar's force is elastic up to Fb\n"
        "Above 50 MPa the block is weaker and shallower, and the strain smaller"
    )
    usual_law = "measured"

    compression_bar_count: Given = Spec(
        COUNT,
        "Bars in compression",
        "nc",
        "resistance",
        help="At the compressed face. Without it none count, and bars along the sides never do.",
        usual=(1, 100),
        or_zero=True,
    ).as_key()
    compression_bar_diameter: Given = Spec(
        LENGTH,
        "Diameter of those bars",
        "dc",
        "resistance",
        help="If it is not that of the bars in tension.",
        physical=SOME,
        usual=(3, 65),
        scatter=(0.002, 0.2),
    ).as_key()

    def _section(self, x: Draw) -> dict[str, Array]:
        """The arguments of the model function, before the axial force."""
        left = 1 - x.now(self.law.of_main_bars)
        area, near, near_depth = circle(x[BAR]) * left, floats(0.0), floats(0.0)
        if self.compression_bar_count:
            diameter = x[_DIAMETER] if self.compression_bar_diameter else x[BAR]
            near = x[_COUNT] * circle(diameter) * left
            near_depth = np.minimum(bar_cover(x) + diameter / 2, x[HEIGHT] / 2)
        flange, slab = flange_of(x)
        return {
            "b": x[WIDTH],
            "h": x[HEIGHT],
            "h0": x[HEIGHT] - x.once(bar_inset),
            "As": x[BAR_COUNT] * area,
            "fs": self.force_of_a_bar(x) / np.maximum(area, 1e-12),
            "fc": x[STRENGTH],
            "Asc": near,
            "ac": near_depth,
            "bf": flange,
            "hf": slab,
            "Es": x["steel.modulus"],
        }

    def moment_under(self, x: Draw, axial_force: Number) -> Array:
        return models.strain_compatible_moment(*self._section(x).values(), axial_force)  # type: ignore[call-arg]

    def squash_load(self, x: Draw) -> Array:
        own = self._section(x)
        concrete = own["b"] * own["h"] + np.maximum(own["bf"] - own["b"], 0) * own["hf"]
        return squash_load(concrete, own["As"] + own["Asc"], own["fs"], own["fc"])

    def resistance_steps(self, x: Draw) -> list[Step]:
        label = "By strain compatibility, with the steel that is left, which yields at fs"
        values = self._section(x) | {"N": self.axial_force(x)}
        function = models.strain_compatible_moment
        return [self.bar_step(x), call(label, "MR", "N mm", function, None, **values)]

    def contradictions(self, x: Draw, read: Collection[str]) -> Iterator[ValueProblem]:
        counted = self.compression_bar_count and x.has(ALL_BARS)
        if counted and x[_COUNT] + x[BAR_COUNT] > x[ALL_BARS]:
            yield ValueProblem(
                f"and {BAR_COUNT} add up to more than {ALL_BARS}. Correct one of them", _COUNT
            )

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        yield from super().doubts(x, read)
        if self.has_the_measured_factor(x) and self.axial_force(x):
            yield Doubt(f"flexure.model_factor was measured on beams, and none had a {AXIAL}.")
        yield from self.beyond_the_tests(x, "a height", "height", x.fixed(HEIGHT), "mm")

    def scores(self, x: Draw) -> Iterator[str]:
        yield from super().scores(x)
        yield "moment-measured" if self.has_the_measured_factor(x) else "moment"

    def idle_options(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        yield "stirrup_loss"

    def notes(self, x: Draw) -> Iterator[Note]:
        yield from super().notes(x)
        if x.has("member.flange_width"):
            yield Note("The whole flange is taken as effective, and as compressed.", "")
        if not self.compression_bar_count:
            yield Note("No bars are counted in compression.", "")

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        yield from super().outside_range(x)
        yield (
            x[STRENGTH] > _STRONGEST,
            f"The stress block holds for a {STRENGTH} of up to {_STRONGEST:g} MPa",
        )
