"""The member's geometry, shared by every stage."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field, PlainValidator

from coverlife.arrays import Array, Mask, floats
from coverlife.life.draw import Draw
from coverlife.life.sources import ZHANG
from coverlife.life.table import Given, Table
from coverlife.life.targets import read_years
from coverlife.quantities.kinds import COUNT, FORCE, LENGTH
from coverlife.quantities.spec import SOME, Spec

COVER = "member.cover"
BAR = "member.bar_diameter"
STIRRUP = "member.stirrup_diameter"
WIDTH = "member.width"
HEIGHT = "member.height"
DIAMETER = "member.diameter"
# Where a limit reads one of these, more cover can also do harm, and only so much fits.
SECTION = (HEIGHT, "member.thickness", DIAMETER)


def _size(label: str, symbol: str, help: str = "") -> Spec:
    return Spec(
        LENGTH,
        label,
        symbol,
        "resistance",
        help=help,
        physical=SOME,
        positive=True,
        usual=(50, 20_000),
    )


class Member(Table):
    """Geometry, shared by every stage."""

    age: Annotated[
        float | None,
        PlainValidator(read_years),
        Field(
            description="Of an existing structure, from the start of exposure. `assess` then gives "
            "the remaining life. Default: that of the latest observation."
        ),
    ] = None
    cover: Annotated[
        Given,
        Spec(
            LENGTH,
            "Cover",
            "c",
            "resistance",
            help="From the exposed face to the outermost steel: the stirrups, if they are given.",
            positive=True,
            usual=(5, 500),
        ),
    ] = None
    bar_diameter: Annotated[
        Given,
        Spec(
            LENGTH,
            "Bar diameter",
            "d",
            "action",
            help="Of one main bar, before any corrosion.",
            physical=SOME,
            positive=True,
            usual=(3, 65),
        ),
    ] = None
    thickness: Annotated[
        Given,
        _size(
            "Thickness", "H", "From the exposed face to the back. Read with `ingress.back_face`."
        ),
    ] = None
    width: Annotated[Given, _size("Width", "b", "Of the section, or of a T section's web.")] = None
    height: Annotated[Given, _size("Height", "h", "Of the whole section.")] = None
    diameter: Annotated[
        Given, _size("Diameter", "Dc", "Of a round column; only ingress reads it.")
    ] = None
    flange_width: Annotated[
        Given, _size("Flange width", "bf", "Of a T section; only load cracks read it.")
    ] = None
    flange_thickness: Annotated[
        Given,
        _size(
            "Flange thickness",
            "hf",
            "Of a T section, on its compressed side; only load cracks read it.",
        ),
    ] = None
    span: Annotated[
        Given,
        Spec(
            LENGTH,
            "Span",
            "l",
            "action",
            help="Between a beam's supports, or a column's length.",
            physical=SOME,
            positive=True,
            usual=(500, 100_000),
        ),
    ] = None
    bar_count: Annotated[
        Given,
        Spec(
            COUNT,
            "Bars in tension",
            "n",
            "resistance",
            help="Main bars at the tension face.",
            physical=SOME,
            positive=True,
        ),
    ] = None
    total_bar_count: Annotated[
        Given,
        Spec(
            COUNT,
            "Bars in all",
            "nt",
            "resistance",
            help="Main bars in the whole section.",
            positive=True,
        ),
    ] = None
    bar_layers: Annotated[
        Given,
        Spec(
            COUNT,
            "Layers of bars",
            "m",
            "action",
            help="Needed only if the tension bars lie in more than one layer.",
            physical=(1, 20),
        ),
    ] = None
    layer_gap: Annotated[
        Given,
        Spec(
            LENGTH,
            "Gap between layers",
            "g",
            "action",
            help="The clear distance between the bars of one layer and those of the next.",
        ),
    ] = None
    stirrup_diameter: Annotated[
        Given,
        Spec(
            LENGTH,
            "Stirrup diameter",
            "ds",
            "resistance",
            help="The main bars lie this much deeper than the cover.",
            physical=SOME,
            positive=True,
            usual=(3, 32),
        ),
    ] = None
    stirrup_spacing: Annotated[
        Given,
        Spec(
            LENGTH,
            "Stirrup spacing",
            "s",
            "action",
            help="Centre to centre, along the member.",
            physical=SOME,
            positive=True,
            usual=(30, 1000),
        ),
    ] = None
    stirrup_legs: Annotated[
        Given,
        Spec(
            COUNT,
            "Legs of a stirrup",
            "ns",
            "resistance",
            help="How many cross a shear crack at each stirrup; only the shear capacity reads it.",
            default=2,
            source=f"one closed hoop, as {ZHANG}, Eq. B.4",
        ),
    ] = None
    axial_force: Annotated[
        Given,
        Spec(
            FORCE,
            "Axial force",
            "N",
            "resistance",
            help="Sustained compression.",
            default="0 kN",
            source=f"a beam, as {ZHANG}, Eq. 13",
        ),
    ] = None


def circle(diameter: Array) -> Array:
    return np.pi / 4 * diameter**2


def bar_cover(x: Draw) -> Array:
    """From the face to the surface of the main bars."""
    return x[COVER] + x[STIRRUP] if x.has(STIRRUP) else x[COVER]


def bar_inset(x: Draw) -> Array:
    """From the face to the centre of the tension steel, which cannot pass the section's middle."""
    inset = bar_cover(x) + x[BAR] / 2
    if x.has("member.bar_layers"):
        inset = inset + (x["member.bar_layers"] - 1) * (x[BAR] + x["member.layer_gap"]) / 2
    return floats(np.minimum(inset, x[HEIGHT] / 2))


def fits_section(x: Draw) -> Iterator[tuple[Mask, str]]:
    yield (
        bar_inset(x) >= x[HEIGHT] / 2,
        "member.cover must leave the bars short of the middle of member.height; deeper ones are "
        "taken to lie there",
    )
