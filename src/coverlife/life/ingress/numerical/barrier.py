"""A membrane or sealer on the face."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Given, Preset, Table, whole_number
from coverlife.life.sources import LIFE365
from coverlife.life.structure.choices import Choices
from coverlife.models.ingress.build_up import Barrier
from coverlife.quantities.kinds import RATIO, TIME
from coverlife.quantities.spec import SOME, Spec

_BARRIERS = {"membrane": (1.0, 20), "sealer": (0.9, 5)}  # efficiency, and years


class SurfaceBarrier(Table):
    """A membrane or sealer, applied at the start.

    It slows the surface's build-up by its efficiency, which falls linearly to 0 over its life. It
    does not lower the chloride that the surface reaches in the end.
    """

    type: Literal["membrane", "sealer"] | None = Field(
        default=None, description='`"membrane"` or `"sealer"`, a preset for the two inputs.'
    )
    efficiency: Given = Spec(
        RATIO,
        "Barrier's first efficiency",
        "e",
        "resistance",
        help="The share by which it slows the build-up of surface chloride when new.",
        physical=(0, 1),
        usual=(0.1, 1),
        or_zero=True,
    ).as_key()
    life: Given = Spec(
        TIME,
        "Barrier's life",
        "tl",
        "resistance",
        help="The time in which the efficiency of one application falls linearly to 0.",
        physical=SOME,
        usual=(1, 50),
    ).as_key()
    renewals: Annotated[int, whole_number(0, 1000)] = Field(
        default=0,
        description="How often it is renewed, each time at the end of its life. Default: 0.",
    )

    @classmethod
    def offer_presets(cls, choices: Choices) -> Iterator[Preset]:
        if found := _BARRIERS.get(str(choices.given(key := "ingress.barrier.type"))):
            yield Preset("ingress.barrier.efficiency", found[0], (key,), LIFE365, False)
            yield Preset("ingress.barrier.life", f"{found[1]} yr", (key,), LIFE365, False)

    def barrier(self, x: Draw) -> Barrier:
        return Barrier(
            x["ingress.barrier.efficiency"], x["ingress.barrier.life"], self.renewals + 1
        )
