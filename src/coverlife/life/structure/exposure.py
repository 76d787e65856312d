"""Where the member stands."""

from collections.abc import Collection, Iterator
from typing import Annotated, Literal

from pydantic import Field

from coverlife.doubt import Doubt
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Given, Table, whole_number
from coverlife.quantities.kinds import LENGTH
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import Spec

Zone = Literal[
    "submerged",
    "tidal",
    "splash",
    "spray",
    "coast-800m",
    "coast-1500m",
    "leakage",
    "parking",
    "urban-bridge",
    "rural-bridge",
]

# The classes of EN 1992 that a zone can have. Roads splash and spray as the sea does.
_CLASSES: dict[Zone, tuple[str, ...]] = {
    "submerged": ("XS2", "XD2"),
    "tidal": ("XS3",),
    "splash": ("XS3", "XD3"),
    "spray": ("XS3", "XD3"),
    "coast-800m": ("XS1",),
    "coast-1500m": ("XS1",),
    "leakage": ("XD3", "XS3"),
    "parking": ("XD3",),
    "urban-bridge": ("XD3",),
    "rural-bridge": ("XD3",),
}


class Exposure(Table):
    """Where the member stands. The table is optional."""

    zone: Zone | None = Field(
        default=None,
        description="A [preset](practice.md#zones) for the surface, in models that have them.",
    )
    road_distance: Given = Spec(
        LENGTH,
        "Distance from the road",
        "xa",
        "resistance",
        help="With the height, it gives fib 34's surface chloride beside a salted road.",
        usual=(200, 100_000),
        or_zero=True,
        fixed=True,
    ).as_key()
    road_height: Given = Spec(
        LENGTH,
        "Height above the road",
        "xh",
        "resistance",
        help="Of the concrete face; give it together with the distance from the road.",
        usual=(100, 20_000),
        or_zero=True,
        fixed=True,
    ).as_key()
    eurocode_class: Literal["XD1", "XD2", "XD3", "XS1", "XS2", "XS3"] | None = Field(
        default=None,
        description='`"XD1"` to `"XS3"`. `design` then shows the cover that EN 1992 asks for.',
    )
    structural_class: Annotated[int | None, whole_number(1, 6)] = Field(
        default=None, description="Of EN 1992. Default: 4 for a life of up to 50 years, and else 6."
    )

    def _check(self) -> None:
        if bool(self.road_distance) != bool(self.road_height):
            raise ValueProblem("give both road_distance and road_height, or neither")

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        given = self.eurocode_class
        if given and self.zone and given not in _CLASSES[self.zone]:
            cause = f'exposure.zone = "{self.zone}", which is {" or ".join(_CLASSES[self.zone])}'
        elif given and self.road_distance and given.startswith("XS"):
            cause = "exposure.road_distance, since salt from a road is XD"
        else:
            return
        text = f"exposure.eurocode_class is {given}, at odds with {cause}. Check both."
        yield Doubt(text, "exposure.eurocode_class")

    def idle_options(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if not self.eurocode_class:
            yield "structural_class"
