"""The last stage, in bending."""

from abc import abstractmethod
from collections.abc import Collection, Iterator

import numpy as np

from coverlife.arrays import Array, Mask, Number, floats
from coverlife.doubt import Doubt
from coverlife.life.capacity.strength import Capacity, Strength
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.measure import Measure
from coverlife.life.chain.table import Given, Note
from coverlife.life.sources import MATTHEWS_BEAMS
from coverlife.life.structure.materials import STRENGTH
from coverlife.life.structure.member import HEIGHT, WIDTH, fits_section
from coverlife.models.ingress.load_cracks import mean_modulus
from coverlife.quantities.kinds import MOMENT
from coverlife.quantities.spec import Spec

AXIAL = "member.axial_force"
_SLENDER = 0.1  # of the buckling load, which adds about a tenth to the moment


class Bending(Capacity):
    key, tests = "flexure", MATTHEWS_BEAMS

    @abstractmethod
    def moment_under(self, x: Draw, axial_force: Number) -> Array:
        """Without the model factor."""

    @abstractmethod
    def squash_load(self, x: Draw) -> Array: ...

    def axial_force(self, x: Draw) -> Array:
        return x[AXIAL] if x.has(AXIAL) else floats(0.0)

    def resistance(self, x: Draw) -> Array:
        return self.moment_under(x, self.axial_force(x))

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        yield from super().doubts(x, read)
        if x.has(AXIAL) and x.has("member.span"):
            stiffness = mean_modulus(x[STRENGTH]) * x[WIDTH] * x[HEIGHT] ** 3 / 12
            share = (x[AXIAL] * x["member.span"] ** 2 / (np.pi**2 * stiffness)).item()
            if share > _SLENDER:
                yield Doubt(
                    f"{AXIAL} is {100 * share:.0f} % of the buckling load of an uncracked, pinned "
                    "column of member.span. The capacity is only the section's, so the demand must "
                    "include the second-order moment."
                )

    def notes(self, x: Draw) -> Iterator[Note]:
        yield from super().notes(x)
        if not x.has(AXIAL):
            yield Note("There is no axial force.", "")

    def measures(self, x: Draw) -> Iterator[Measure]:
        yield self.law.measure
        yield Measure(
            "flexure", "Moment capacity", "kNm", lambda x: self.capacity(x) / 1e6, timed=True
        )

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        yield from fits_section(x)


class Flexure(Strength):
    """The moment capacity falls to the demand. Needs `[corrosion]` and `[flexure]`."""

    title = "Flexural failure"
    event = "the member has failed in bending"
    key = "flexure"
    symbols = ("ME", "MR", "N mm")

    demand: Given = Spec(
        MOMENT,
        "Moment demand",
        "ME",
        "action",
        help="From the loads; the member fails when its moment capacity falls to it.",
        positive=True,
        usual=(2e6, 1e11),
        scatter=(0.02, 1),
    ).as_key()
