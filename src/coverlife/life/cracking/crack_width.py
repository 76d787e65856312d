"""The fourth stage: the crack widens."""

from collections.abc import Iterator

import numpy as np

from coverlife import models
from coverlife.arrays import Array, floats
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.limit import AfterInitiation
from coverlife.life.chain.measure import Measure
from coverlife.life.chain.table import Given, Model
from coverlife.life.chain.worked_steps import Step, step
from coverlife.life.corrosion.corroding_bar import (
    corrosion_of,
    penetration,
    penetration_in_this_cover,
)
from coverlife.life.cracking.cover_cracking import (
    VidalCracking,
    cracking_of,
    penetration_for_step,
    vidal_loss,
    vidal_loss_step,
)
from coverlife.life.sources import ZHANG
from coverlife.life.structure.member import BAR, circle
from coverlife.quantities.kinds import LENGTH, PER_LENGTH
from coverlife.quantities.spec import SOME, Spec

_SLOPE = "crack_width.slope"
_ALLOWED = "limits.crack_width.width"
_HAIRLINE = 0.05  # mm


class VidalWidth(Model):
    """The crack widens in step with the bar's loss of section. The table is optional.

    The loss is that of a bar which corrodes all round, to the depth of the pit. If the case has
    another `[cracking]` model, there is no crack before that one cracks the cover, and from then
    on at least a hairline, which is taken as 0.05 mm wide.
    """

    name = "vidal"
    title = "Crack width by Vidal's regression"
    source = f"{ZHANG}, Eqs. 9 and 10"
    formula = f"w = K × (dA - dA0)\n{VidalCracking.formula}"

    model: str = "vidal"
    slope: Given = Spec(
        PER_LENGTH,
        "Width for each loss of section",
        "K",
        "action",
        help="The mm that a crack widens for each further mm2 that a main bar loses.",
        physical=SOME,
        usual=(0.01, 0.5),
        default="0.0575 1/mm",
        source=f"{ZHANG}, Eq. 9",
    ).as_key()


def _has_own_cracking(x: Draw) -> bool:
    return x.has("cracking") and not isinstance(x.layout.tables["cracking"], VidalCracking)


def _first_crack(x: Draw) -> Array:
    """The penetration before which there is no crack, whatever Vidal's formula says."""
    return cracking_of(x).penetration(x)


def _hairline(x: Draw) -> float:
    """The least width of a crack [mm]. The paper's own reading has none."""
    return 0.0 if corrosion_of(x).geometry == "zhang" else _HAIRLINE


def section_loss(x: Draw) -> Array:
    """Of a main bar, at the draw's age [mm2]."""
    return corrosion_of(x).for_capacity.loss(x, x.now(penetration), x[BAR])


def corrosion_level(x: Draw) -> Array:
    return x.now(section_loss) / circle(x[BAR])


def crack_width(x: Draw) -> Array:
    """At the draw's age [mm]."""
    x.table("crack_width", VidalWidth)
    depth = x.now(penetration_in_this_cover)
    loss = corrosion_of(x).for_cracks.loss(x, depth, x[BAR])
    width = models.vidal_crack_width(loss, x.once(vidal_loss), x[_SLOPE])
    if not _has_own_cracking(x):
        return width
    return floats(np.maximum(width, _hairline(x)) * ((depth > 0) & (depth >= x.once(_first_crack))))


LOSS_MEASURE = Measure(
    "section_loss",
    "Loss of a main bar's section",
    "%",
    lambda x: 100 * corrosion_level(x),
    timed=True,
)


class CrackWidth(AfterInitiation):
    """A corrosion crack passes a width. Needs `[corrosion]` with its pitting."""

    title = "Excessive crack width"
    event = "a crack is too wide"

    width: Given = Spec(
        LENGTH,
        "Allowed crack width",
        "wa",
        "resistance",
        help="Commonly 0.2 or 0.3 mm.",
        positive=True,
        usual=(0.04, 2),
    ).as_key()

    def _loss(self, x: Draw) -> Array:
        x.table("crack_width", VidalWidth)
        return x.once(vidal_loss) + x[_ALLOWED] / x[_SLOPE]

    def _penetration(self, x: Draw) -> Array:
        # A bar that is gone before its crack is that wide has reached the limit too.
        loss = np.minimum(self._loss(x), circle(x[BAR]))
        widened = corrosion_of(x).for_cracks.penetration_for(x, loss, x[BAR])
        if not _has_own_cracking(x):
            return widened
        return floats(
            np.maximum(np.where(x[_ALLOWED] > _hairline(x), widened, 0.0), x.once(_first_crack))
        )

    def propagation_time(self, x: Draw) -> Array:
        return corrosion_of(x).time_to(x, self._penetration(x))

    def propagation_steps(self, x: Draw) -> list[Step]:
        first = vidal_loss_step(x)
        loss = np.minimum(self._loss(x), circle(x[BAR]))
        equation = "dA = min({dA0} + {wa} / {K}, pi / 4 × {d}^2)"
        total = step(
            "Loss of section at that width",
            equation,
            loss,
            "mm2",
            dA0=first.value,
            wa=x[_ALLOWED],
            K=x[_SLOPE],
            d=x[BAR],
        )
        steps = [first, total, penetration_for_step(x, total.value, "Penetration at that width")]
        if _has_own_cracking(x):
            wide = steps[-1].value * (x.fixed(_ALLOWED) > _hairline(x))
            cracked = cracking_of(x).penetration_steps(x)
            later = step(
                "The later of the two",
                "P = max({Pw}, {Pc})",
                self._penetration(x),
                "mm",
                Pw=wide,
                Pc=cracked[-1].value,
            )
            steps += [*cracked, later]
        return [*steps, *corrosion_of(x).time_steps(x, steps[-1])]

    def measures(self, x: Draw) -> Iterator[Measure]:
        yield LOSS_MEASURE
        yield Measure("crack_width", "Crack width", "mm", lambda x: x.now(crack_width), timed=True)
