"""Concrete and steel, shared by every stage."""

import re
from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator, Field

from coverlife import models
from coverlife.arrays import Array
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Given, Table
from coverlife.life.measured import fitted
from coverlife.life.sources import LU, MATTHEWS_BARS, SOBHANI, ZHANG
from coverlife.quantities.kinds import DENSITY, DOSE, RATIO, STRESS, TIME
from coverlife.quantities.spec import SOME, Spec

Binder = Literal["CEM I", "CEM I + fly ash", "CEM I + silica fume", "CEM III/B"]
STRENGTH = "concrete.compressive_strength"
WATER = "concrete.water_binder_ratio"
NITRITE = "concrete.calcium_nitrite"
YIELD = "steel.yield_strength"


def _share_of_binder(label: str, symbol: str, most: float) -> Spec:
    help = (
        f"A share of the binder, up to {100 * most:g} %; for the presets of the Life-365 model, "
        "and the measured ones."
    )
    return Spec(
        RATIO,
        label,
        symbol,
        "resistance",
        help=help,
        physical=(0, 1),
        usual=(0.01, 0.9),
        or_zero=True,
        fixed=True,
    )


def _as_listed(written: object) -> object:
    """In any case and spacing, and without a strength class such as 42.5 R."""

    def bare(name: str) -> str:
        return re.sub(r"[345]2[.,]5\s*[NRL]?\b|\s", "", name.upper())

    return next((own for own in get_args(Binder) if bare(own) == bare(str(written))), written)


class Concrete(Table):
    """The material, shared by every stage."""

    binder: Annotated[Binder | None, BeforeValidator(_as_listed)] = Field(
        default=None,
        description='For fib 34\'s presets: `"CEM I"`, `"CEM I + fly ash"` (20 % or more), '
        '`"CEM I + silica fume"` or `"CEM III/B"`.',
    )
    fly_ash: Given = _share_of_binder("Fly ash", "FA", 0.5).as_key()
    slag: Given = _share_of_binder("Slag", "SG", 0.7).as_key()
    silica_fume: Given = _share_of_binder("Silica fume", "SF", 0.15).as_key()
    calcium_nitrite: Given = Spec(
        DOSE,
        "Calcium nitrite",
        "CN",
        "resistance",
        help="An inhibitor, from 10 to 30 L/m3; for the Life-365 model's threshold.",
        usual=(5, 40),
        or_zero=True,
        fixed=True,
    ).as_key()
    compressive_strength: Given = Spec(
        STRESS,
        "Compressive strength",
        "fc",
        "resistance",
        help="Of a cylinder: the actual value, not the characteristic.",
        physical=SOME,
        usual=(10, 150),
        scatter=(0.03, 0.4),
    ).as_key()
    splitting_strength: Given = Spec(
        STRESS,
        "Splitting tensile strength",
        "fsp",
        "action",
        help="From a split cylinder; only DuraCrete's cover cracking reads it.",
        positive=True,
        usual=(0.5, 10),
        scatter=(0.03, 0.4),
    ).as_key()
    tensile_strength: Given = Spec(
        STRESS,
        "Tensile strength",
        "ft",
        "resistance",
        help="The stress at which rust bursts the cover; only Liu and Weyers' cracking reads it.",
        positive=True,
        usual=(0.5, 10),
        scatter=(0.03, 0.4),
    ).as_key()
    effective_modulus: Given = Spec(
        STRESS,
        "Effective modulus",
        "Eef",
        "action",
        help="The elastic modulus over (1 + creep coefficient).",
        physical=SOME,
        usual=(2000, 60_000),
        scatter=(0.005, 0.5),
    ).as_key()
    poisson_ratio: Given = Spec(
        RATIO,
        "Poisson's ratio",
        "nu",
        "resistance",
        help="Of the cover; only Liu and Weyers' cracking reads it.",
        physical=(0, 0.5),
        usual=(0.1, 0.3),
        default=0.18,
        source=f"{SOBHANI}, Table 3",
    ).as_key()
    water_binder_ratio: Given = Spec(
        RATIO,
        "Water to binder",
        "wb",
        "action",
        help="By mass. Without it, Bolomey's formula takes it from the compressive strength.",
        physical=(0, 2),
        positive=True,
        usual=(0.2, 0.8),
        scatter=(0.01, 0.25),
    ).as_key()
    binder_content: Given = Spec(
        DENSITY,
        "Binder content",
        "B",
        "resistance",
        help="Converts chloride to and from %binder.",
        positive=True,
        usual=(100, 1200),
        scatter=(0.005, 0.3),
    ).as_key()
    density: Given = Spec(
        DENSITY,
        "Concrete density",
        "rho",
        "resistance",
        help="Converts chloride to and from %concrete and ppm.",
        physical=SOME,
        usual=(800, 5000),
        scatter=(0.002, 0.2),
    ).as_key()
    aggregate_binder_ratio: Given = Spec(
        RATIO, "Aggregate to binder", "ab", "resistance", help="By mass.", usual=(1, 12)
    ).as_key()
    binder_gravity: Given = Spec(
        RATIO,
        "Binder's specific gravity",
        "gb",
        "action",
        help="About 3.15 for Portland cement.",
        physical=(1, 6),
        usual=(2.2, 3.4),
        scatter=(0.002, 0.2),
    ).as_key()
    aggregate_gravity: Given = Spec(
        RATIO,
        "Aggregate's specific gravity",
        "ga",
        "action",
        help="Its particles' density over that of water; only Papadakis' diffusivity formula "
        "reads it.",
        physical=(0.3, 8),
        usual=(0.8, 5),
        scatter=(0.002, 0.2),
    ).as_key()


class Steel(Table):
    """The reinforcement, shared by every stage."""

    type: Literal["black", "epoxy", "stainless-316"] | None = Field(
        default=None,
        description='A preset for the threshold and the propagation time: `"black"` (the '
        'default), `"epoxy"` or `"stainless-316"`.',
    )
    propagation_time: Given = Spec(
        TIME,
        "Propagation time",
        "tp",
        "resistance",
        help="From initiation to the first repair.",
        usual=(0.5, 50),
        or_zero=True,
    ).as_key()
    yield_strength: Given = Spec(
        STRESS,
        "Yield strength",
        "fy",
        "resistance",
        help="Of the main bars: the actual value, not the characteristic.",
        positive=True,
        usual=(200, 1000),
        scatter=(0.01, 0.2),
    ).as_key()
    stirrup_yield_strength: Given = Spec(
        STRESS,
        "Stirrups' yield strength",
        "fyt",
        "resistance",
        help="If it is not that of the main bars.",
        positive=True,
        usual=(200, 1000),
        scatter=(0.01, 0.2),
    ).as_key()
    modulus: Given = Spec(
        STRESS,
        "Steel's modulus",
        "Es",
        "resistance",
        help="Of elasticity; read for Eurocode 2's load cracks, and for bending.",
        physical=SOME,
        usual=(150_000, 250_000),
        scatter=(0.002, 0.2),
        default="210 GPa",
        source=f"{LU}, Eq. 15",
    ).as_key()
    strength_loss: Given = Spec(
        RATIO,
        "Loss of yield strength",
        "ks",
        "action",
        help="The % of strength lost for each 1 % of section lost; from 0.5 to 2.4.",
        usual=(0.5, 2.4),
        default=2.0,
        source=f"{ZHANG}, Eq. 12",
    ).as_key()
    force_exponent: Given = Spec(
        RATIO,
        "Exponent of a bar's force",
        "k",
        "action",
        help='Read with `bar_force = "measured"`; 1 is even corrosion.',
        physical=SOME,
        usual=(1, 3),
        default=fitted("force_exponent").written(),
        source=MATTHEWS_BARS,
    ).as_key()


def water_binder_ratio(x: Draw) -> Array:
    if x.has(WATER) or not x.has(STRENGTH):
        return x[WATER]
    return models.bolomey_water_binder_ratio(x[STRENGTH])


def stirrup_strength(x: Draw) -> Array:
    return x["steel.stirrup_yield_strength" if x.has("steel.stirrup_yield_strength") else YIELD]
