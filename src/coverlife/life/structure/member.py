"""The member's geometry, shared by every stage."""

from collections.abc import Collection, Iterator
from typing import Annotated

import numpy as np
from pydantic import Field, PlainValidator

from coverlife.arrays import Array, Mask, floats
from coverlife.doubt import Doubt
from coverlife.life.chain.draw import COVER as COVER
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Given, Table, Usual
from coverlife.life.chain.target import read_years
from coverlife.life.sources import ZHANG
from coverlife.quantities.kinds import COUNT, FORCE, LENGTH
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import SOME, Spec

BAR = "member.bar_diameter"
STIRRUP = "member.stirrup_diameter"
WIDTH = "member.width"
HEIGHT = "member.height"
DIAMETER = "member.diameter"
THICKNESS = "member.thickness"
BAR_COUNT = "member.bar_count"
ALL_BARS = "member.total_bar_count"
_LAYERS = "member.bar_layers"
# Where a limit reads one of these, more cover can also do harm, and only so much fits.
SECTION = (HEIGHT, THICKNESS, DIAMETER)


def read_length(written: object) -> float:
    if (length := LENGTH.convert(written)) < 0:
        raise ValueProblem("cannot be negative")
    return length


def _size(label: str, symbol: str, help: str = "") -> Spec:
    return Spec(
        LENGTH,
        label,
        symbol,
        "resistance",
        help=help,
        physical=SOME,
        usual=(50, 20_000),
        scatter=(0.002, 0.2),
    )


class Member(Table):
    """Geometry, shared by every stage."""

    age: Annotated[float | None, PlainValidator(read_years)] = Field(
        default=None,
        description="Of an existing structure, from the start of exposure. `assess` then gives "
        "the remaining life. Default: that of the latest observation. With "
        "`ingress.initial_profile`, time counts from today instead.",
    )
    cover: Given = Spec(
        LENGTH,
        "Cover",
        "c",
        "resistance",
        help="From the exposed face to the outermost steel: the stirrups, if they are given.",
        positive=True,
        usual=(5, 200),
        scatter=(0.03, 0.6),
    ).as_key()
    minimum_cover: Annotated[float | None, PlainValidator(read_length)] = Field(
        default=None,
        description="A national or an owner's minimum, for the drawing. It takes the place of "
        "EN 1992's.",
    )
    cover_allowance: Annotated[float | None, PlainValidator(read_length)] = Field(
        default=None,
        description="The nominal cover less the minimum, for the drawing. Default: 10 mm, or "
        "3/8 in with US units.",
    )
    bar_diameter: Given = Spec(
        LENGTH,
        "Bar diameter",
        "d",
        "action",
        help="Of one main bar, before any corrosion.",
        physical=SOME,
        usual=(3, 65),
        scatter=(0.002, 0.2),
    ).as_key()
    thickness: Given = _size(
        "Thickness", "H", "From the exposed face to the back. Read with `ingress.back_face`."
    ).as_key()
    width: Given = _size("Width", "b", "Of the section, or of a T section's web.").as_key()
    height: Given = _size("Height", "h", "Of the whole section.").as_key()
    diameter: Given = _size("Diameter", "Dc", "Of a round column; only ingress reads it.").as_key()
    flange_width: Given = _size(
        "Flange width",
        "bf",
        "Its effective width, on the compressed side. For a hogging moment, leave it out.",
    ).as_key()
    flange_thickness: Given = _size(
        "Flange thickness",
        "hf",
        "Of a T section, on its compressed side.",
    ).as_key()
    span: Given = Spec(
        LENGTH,
        "Span",
        "l",
        "action",
        help="Between a beam's supports, or a column's length.",
        physical=SOME,
        usual=(500, 100_000),
        scatter=(0.002, 0.2),
    ).as_key()
    bar_count: Given = Spec(
        COUNT,
        "Bars in tension",
        "n",
        "resistance",
        help="Main bars at the tension face.",
        physical=SOME,
        usual=(1, 100),
    ).as_key()
    total_bar_count: Given = Spec(
        COUNT,
        "Bars in all",
        "nt",
        "resistance",
        help="Main bars in the whole section.",
        positive=True,
        usual=(1, 200),
    ).as_key()
    bar_layers: Given = Spec(
        COUNT,
        "Layers of bars",
        "m",
        "action",
        help="Needed only if the tension bars lie in more than one layer.",
        physical=(1, 20),
        usual=(1, 5),
    ).as_key()
    layer_gap: Given = Spec(
        LENGTH,
        "Gap between layers",
        "g",
        "action",
        help="The clear distance between the bars of one layer and those of the next.",
        usual=(10, 300),
        or_zero=True,
    ).as_key()
    stirrup_diameter: Given = Spec(
        LENGTH,
        "Stirrup diameter",
        "ds",
        "resistance",
        help="The main bars lie this much deeper than the cover.",
        physical=SOME,
        usual=(3, 32),
        scatter=(0.002, 0.2),
    ).as_key()
    stirrup_spacing: Given = Spec(
        LENGTH,
        "Stirrup spacing",
        "s",
        "action",
        help="Centre to centre, along the member.",
        physical=SOME,
        usual=(30, 1000),
        scatter=(0.005, 0.3),
    ).as_key()
    stirrup_legs: Given = Spec(
        COUNT,
        "Legs of a stirrup",
        "ns",
        "resistance",
        help="How many cross a shear crack at each stirrup; only the shear capacity reads it.",
        usual=(1, 12),
        default=2,
        source=f"one closed hoop, as {ZHANG}, Eq. B.4",
    ).as_key()
    axial_force: Given = Spec(
        FORCE,
        "Axial force",
        "N",
        "resistance",
        help="Sustained compression.",
        usual=(1e4, 1e8),
        or_zero=True,
        default="0 kN",
        source=f"a beam, as {ZHANG}, Eq. 13",
    ).as_key()

    usual = (
        Usual("age", (0.1, 150), "yr"),
        Usual("minimum_cover", (10, 150), "mm"),
        Usual("cover_allowance", (3, 30), "mm"),
    )

    def contradictions(self, x: Draw, read: Collection[str]) -> Iterator[ValueProblem]:
        counted = x.has(BAR_COUNT) and x.has(ALL_BARS) and (BAR_COUNT in read or ALL_BARS in read)
        if counted and x.fixed(BAR_COUNT) > x.fixed(ALL_BARS):
            yield ValueProblem(
                f"gives {x.fixed(BAR_COUNT):g} bars in tension, but {ALL_BARS} gives only "
                f"{x.fixed(ALL_BARS):g} in all. Correct one of them",
                BAR_COUNT,
            )

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if BAR_COUNT in read and x.has(WIDTH):
            in_a_layer = x.fixed(BAR_COUNT) / (x.fixed(_LAYERS) if x.has(_LAYERS) else 1)
            if in_a_layer * x[BAR] > x[WIDTH] - 2 * bar_cover(x):
                yield Doubt(
                    f"{BAR_COUNT}: {in_a_layer:.3g} bars side by side do not fit within {WIDTH} "
                    f"and the cover. Check these, or give {_LAYERS}."
                )
        for lesser, greater in (
            (WIDTH, "member.flange_width"),
            ("member.flange_thickness", HEIGHT),
        ):
            if lesser in read and greater in read and x[lesser] > x[greater]:
                yield Doubt(f"{lesser} is more than {greater}. Check them.")
        if DIAMETER in read and HEIGHT in read:
            yield Doubt(
                f"Chloride enters a round column, but capacities and load cracks are those of a "
                f"rectangle, by {WIDTH} and {HEIGHT}.",
                DIAMETER,
            )


def circle(diameter: Array) -> Array:
    return np.pi / 4 * diameter**2


def bar_cover(x: Draw) -> Array:
    """From the face to the surface of the main bars."""
    return x[COVER] + x[STIRRUP] if x.has(STIRRUP) else x[COVER]


def bar_inset(x: Draw) -> Array:
    """From the face to the centre of the tension steel, which cannot pass the section's middle."""
    inset = bar_cover(x) + x[BAR] / 2
    if x.has(_LAYERS):
        inset = inset + (x[_LAYERS] - 1) * (x[BAR] + x["member.layer_gap"]) / 2
    return floats(np.minimum(inset, x[HEIGHT] / 2))


def flange_of(x: Draw) -> tuple[Array, Array]:
    """Its width and thickness. A rectangle has its own width, and no thickness."""
    if x.has("member.flange_width") or x.has("member.flange_thickness"):
        return x["member.flange_width"], np.minimum(x["member.flange_thickness"], x[HEIGHT])
    return x[WIDTH], floats(0.0)


def fits_section(x: Draw) -> Iterator[tuple[Mask, str]]:
    yield (
        bar_inset(x) >= x[HEIGHT] / 2,
        "member.cover must leave the bars short of the middle of member.height; deeper ones are "
        "taken to lie there",
    )
