"""The last stage, in bending."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from coverlife import models
from coverlife.arrays import Array, Mask, Number
from coverlife.life.capacity import Capacity, Strength, bar_force
from coverlife.life.corrosion import penetration
from coverlife.life.crack_width import LOSS_MEASURE, corrosion_level
from coverlife.life.draw import Draw
from coverlife.life.materials import STRENGTH, YIELD
from coverlife.life.measures import Measure
from coverlife.life.member import BAR, COVER, HEIGHT, WIDTH, bar_cover, bar_inset, fits_section
from coverlife.life.sources import ZHANG
from coverlife.life.table import Given, Note
from coverlife.life.working import Step, call, step
from coverlife.quantities.kinds import MOMENT
from coverlife.quantities.spec import Spec

_AXIAL = "member.axial_force"
_COUNT = "member.bar_count"


class ZhangFlexure(Capacity):
    """Moment capacity of a rectangular section with equal steel in both faces.

    With `member.axial_force` it follows an M-N curve through pure bending, balance and the squash
    load. These are expected capacities, without a code's safety factors, loss of bond or buckling.
    """

    name = "zhang"
    title = "Residual flexural capacity"
    source = f"{ZHANG}, Appendix B, without the steel that Eq. B.7 adds to the balanced force"
    formula = (
        "Fb = pi / 4 × d^2 × fy × (1 - r) × max(1 - ks × r, 0), for a bar that has lost the share "
        "r\n"
        "M0 = n × Fb × (h - 2 × a), with the steel's centre at a from the face\n"
        "M = M0 + N × (h - N / (fc × b)) / 2 up to balance, then straight down to the squash load"
    )

    confinement: Annotated[
        bool,
        Field(
            description="`true` raises the concrete's strength for its stirrups, as the paper "
            "does, even in the cover. Default: `false`."
        ),
    ] = False

    def _bending(self, x: Draw) -> Array:
        return x[_COUNT] * x.now(bar_force) * (x[HEIGHT] - 2 * x.once(bar_inset))

    def _curve(self, x: Draw) -> dict[str, Array]:
        """The arguments of the M-N curve, after the axial force."""
        width, height, inset, strength = x[WIDTH], x[HEIGHT], bar_cover(x) + x[BAR], x[STRENGTH]
        if self.confinement:
            core = np.maximum(width - 2 * inset, 0) * np.maximum(height - 2 * inset, 0)
            hoop = 2 * np.maximum(width + height - 4 * x[COVER], 0)
            strength = models.confined_strength(
                strength, self.leg_force(x), hoop, x["member.stirrup_spacing"], core
            )
        steel, summed = (
            x["member.total_bar_count"] * x.now(bar_force),
            x[_COUNT] * x.now(penetration),
        )
        squash = models.axial_capacity(
            width, height, x[COVER], inset, x[STRENGTH], strength, steel, summed
        )
        ratio = models.balanced_depth_ratio(
            x[YIELD], corrosion_level(x), x["steel.strength_loss"], x["steel.modulus"]
        )
        balanced = ratio * (height - x.once(bar_inset)) * strength * width
        return {
            "M0": self._bending(x),
            "Nb": balanced,
            "Nmax": squash,
            "b": width,
            "h": height,
            "fc": strength,
        }

    def squash_load(self, x: Draw) -> Array:
        return self._curve(x)["Nmax"]

    def capacity_under(self, x: Draw, axial_force: Number) -> Array:
        return models.moment_capacity(axial_force, *self._curve(x).values())

    def capacity(self, x: Draw) -> Array:
        return self.capacity_under(x, x[_AXIAL]) if x.has(_AXIAL) else self._bending(x)

    def capacity_steps(self, x: Draw) -> list[Step]:
        bar, equation = self.bar_step(x), "MR = {n} × {Fb} × ({h} - 2 × {a})"
        bending = step(
            "Capacity in pure bending",
            equation,
            self._bending(x),
            "N mm",
            n=x[_COUNT],
            Fb=bar.value,
            h=x[HEIGHT],
            a=bar_inset(x),
        )
        if not x.has(_AXIAL):
            return [bar, bending]
        label = "With the axial force; Nb is that at balance, and Nmax the squash load"
        return [
            bar,
            bending,
            call(label, "MR", "N mm", models.moment_capacity, None, N=x[_AXIAL], **self._curve(x)),
        ]

    def notes(self, x: Draw) -> Iterator[Note]:
        if not x.has(_AXIAL):
            yield Note("There is no axial force.", "")
        elif self.confinement:
            yield Note("All compressed concrete is taken as confined.", f"{ZHANG}, Eq. B.4")

    def measures(self, x: Draw) -> Iterator[Measure]:
        yield LOSS_MEASURE
        yield Measure(
            "flexure", "Moment capacity", "kNm", lambda x: self.capacity(x) / 1e6, timed=True
        )

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        yield from fits_section(x)


class Flexure(Strength):
    """The moment capacity falls to the demand. Needs `[ingress]`, `[corrosion]` and `[flexure]`."""

    title = "Flexural failure"
    event = "the member has failed in bending"
    key = "flexure"
    symbols = ("ME", "MR", "N mm")

    demand: Annotated[
        Given,
        Spec(
            MOMENT,
            "Moment demand",
            "ME",
            "action",
            help="From the loads; the member fails when its moment capacity falls to it.",
            positive=True,
        ),
    ] = None
