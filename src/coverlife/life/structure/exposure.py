"""Where the member stands."""

import datetime
from collections.abc import Collection, Iterator
from typing import Annotated, Literal

from pydantic import Field

from coverlife.doubt import Doubt
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.onset import CARBONATION, INGRESS
from coverlife.life.chain.table import Given, Table, whole_number
from coverlife.life.structure.climate import Climate, Pathway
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

ExposureClass = Literal["X0", "XC1", "XC2", "XC3", "XC4", "XD1", "XD2", "XD3", "XS1", "XS2", "XS3"]
CLASS, CLIMATE = "exposure.eurocode_class", "exposure.climate"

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
    eurocode_class: ExposureClass | None = Field(
        default=None,
        description='`"X0"`, or `"XC1"` to `"XS3"`; of several, the most severe. It gives a '
        "constant corrosion rate, and `design` shows the cover that EN 1992 asks for.",
    )
    structural_class: Annotated[int | None, whole_number(1, 6)] = Field(
        default=None, description="Of EN 1992. Default: 4 for a life of up to 50 years, and else 6."
    )
    climate: Pathway | None = Field(
        default=None,
        description='An IPCC [scenario](carbonation.md#a-changing-climate), such as `"SSP2-4.5"`, '
        "in which CO2 and temperature rise. Default: today's climate stays.",
    )
    year_built: Annotated[int | None, whole_number(1850, 2100)] = Field(
        default=None, description="The calendar year in which exposure starts, for the climate."
    )

    def _check(self) -> None:
        if self.climate and not self.year_built:
            raise ValueProblem("missing. The climate needs it, such as 2027", "year_built")
        if bool(self.road_distance) != bool(self.road_height):
            raise ValueProblem("give both road_distance and road_height, or neither")

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if self.climate and "exposure" not in read:
            yield Doubt(
                f"{CLIMATE} has no effect here. It acts on [carbonation], and on a model of "
                "ingress that is given a temperature or its months."
            )
        today = (self.year_built or 0) + x.layout.now
        if self.climate and x.layout.now and today > datetime.date.today().year + 1:
            yield Doubt(
                f"exposure.year_built is {self.year_built}, so at its age of {x.layout.now:g} "
                f"years the member would stand in {today:.0f}. Check both."
            )
        yield from self._class_doubts(x, read)

    def _class_doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        given, salted = self.eurocode_class, (self.eurocode_class or "")[1:2] in ("D", "S")
        if given and salted and CARBONATION in read and not x.has(INGRESS):
            cause = "a case without chloride, which has no [ingress]"
        elif given and not salted and INGRESS in read:
            cause = "[ingress], since chloride makes it XD or XS"
        elif given and self.zone and given not in _CLASSES[self.zone]:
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
        if not self.climate:
            yield "year_built"

    @property
    def changing_climate(self) -> Climate | None:
        return Climate(self.climate, self.year_built) if self.climate and self.year_built else None


def climate_of(x: Draw) -> Climate | None:
    if not x.layout.tables["exposure"].climate:
        return None
    return x.table("exposure", Exposure).changing_climate
