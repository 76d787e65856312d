"""A material's diffusivity, and how it falls with age."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import ClassVar

import numpy as np

from coverlife.arrays import Array
from coverlife.doubt import Doubt
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Given, Table
from coverlife.life.structure.choices import Choices
from coverlife.models.ingress.clock import NEVER, Ageing, Clock
from coverlife.models.ingress.mix_formulas import M2_PER_S
from coverlife.quantities.inputs import read_input
from coverlife.quantities.kinds import DIFFUSIVITY, RATIO, TIME
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import DAY, SOME, Spec

APPARENT, INSTANTANEOUS = "apparent_diffusivity", "instantaneous_diffusivity"
_LATE_EXPOSURE = 3.0  # yr


def diffusivity_spec(label: str, symbol: str, help: str) -> Spec:
    return Spec(
        DIFFUSIVITY,
        label,
        symbol,
        "action",
        help=help,
        positive=True,
        usual=(0.7, 3000),
        scatter=(0.05, 1.5),
    )


def exponent_spec(help: str) -> Spec:
    return Spec(
        RATIO,
        "Ageing exponent",
        "a",
        "resistance",
        help=help,
        physical=(0, 1),
        usual=(0.02, 0.85),
        or_zero=True,
        scatter=(0.05, 1.5),
    )


def as_written(mm2_per_year: Array) -> str:
    return f"{mm2_per_year.item() / M2_PER_S:.10g} m2/s"


def moved_in_age(choices: Choices) -> Iterator[str]:
    """For a model whose preset gives the diffusivity at 28 days."""
    key = "ingress.reference_age"
    with suppress(ValueProblem):  # the schema will say what is wrong with it
        if not 27 < read_input(choices.given(key), TIME).mean / DAY < 32:
            yield Doubt(
                f"{key} is not 28 days, but the preset diffusivity holds at that age. Remove it, "
                "or give the diffusivity of your own test."
            )


class Diffusive(Table):
    kinds: ClassVar[tuple[str, ...]] = ("diffusivity", APPARENT, INSTANTANEOUS)

    diffusivity: Given = diffusivity_spec(
        "Diffusivity", "D", "The apparent value, if it does not age."
    ).as_key()
    apparent_diffusivity: Given = diffusivity_spec(
        "Apparent diffusivity",
        "Da",
        "With ageing: the average over an exposure of `reference_age`, as a fitted profile "
        "gives it.",
    ).as_key()
    instantaneous_diffusivity: Given = diffusivity_spec(
        "Instantaneous diffusivity",
        "Di",
        "With ageing: the value at the moment when the concrete is `reference_age` old.",
    ).as_key()
    ageing_exponent: Given = exponent_spec(
        "The named diffusivity falls as (reference_age / age)^a."
    ).as_key()
    reference_age: Given = Spec(
        TIME,
        "Reference age",
        "t0",
        "action",
        help="When the given diffusivity holds: time exposed if apparent, concrete's age if "
        "instantaneous.",
        physical=SOME,
        usual=(3 * DAY, 100),
    ).as_key()
    ageing_ends: Given = Spec(
        TIME,
        "End of ageing",
        "te",
        "resistance",
        help="From this age on, the named diffusivity stays. Without it, it falls for ever.",
        positive=True,
        usual=(1, 200),
        fixed=True,
    ).as_key()
    exposure_age: Given = Spec(
        TIME,
        "Age at first exposure",
        "ts",
        "resistance",
        help="Of the concrete; read with an instantaneous diffusivity.",
        usual=(0.5 * DAY, 100),
        or_zero=True,
        default="28 days",
        source="as the Life-365 model",
        fixed=True,
    ).as_key()

    def _check(self) -> None:
        named = [name for name in self.kinds if getattr(self, name)]
        if len(named) > 1:
            raise ValueProblem(f"give either {named[0]} or {named[1]}, not both")
        ages = bool(self.apparent_diffusivity or self.instantaneous_diffusivity)
        if named and self.ageing_exponent and not ages:
            raise ValueProblem(
                f"with ageing, say which diffusivity this is: {APPARENT} (the average since "
                f"exposure began, as from a fitted profile) or {INSTANTANEOUS} (the value at one "
                "age). They give different lives",
                named[0],
            )
        if self.exposure_age and self.apparent_diffusivity:
            raise ValueProblem(
                "an apparent diffusivity ages with the time of exposure alone. Remove it",
                "exposure_age",
            )

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        yield from super().doubts(x, read)
        tables, end, reference = x.layout.tables, self.ageing_ends, self.reference_age
        path = next(path for path, table in tables.items() if table is self)
        if end and reference and end.mean < reference.mean:
            yield Doubt(
                f"{path}.reference_age lies after the end of ageing, at {end.mean:g} years, so the "
                "diffusivity never has the value that is given. Check it."
            )
        key, measured = f"{path}.exposure_age", getattr(tables["ingress"], "initial_profile", None)
        if key in read and x.fixed(key) > _LATE_EXPOSURE and not measured:
            yield Doubt(
                f"{key} keeps the concrete free of chloride, and ageing, for its first "
                f"{x.fixed(key):.3g} years. Check its unit."
            )

    def _constant_diffusivity(self, x: Draw, path: str) -> Array:
        return x[f"{path}.diffusivity"]

    def own_clock(self, x: Draw, path: str) -> Clock:
        """Of the sound material, at the reference temperature. `path` is this table's key."""
        if not (self.apparent_diffusivity or self.instantaneous_diffusivity):
            return Clock(self._constant_diffusivity(x, path))
        rate = x[f"{path}.{APPARENT if self.apparent_diffusivity else INSTANTANEOUS}"]
        if not self.ageing_exponent and not self.reference_age:
            return Clock(rate)
        exponent, apparent = x[f"{path}.ageing_exponent"], bool(self.apparent_diffusivity)
        ageing = Ageing(
            apparent,
            start=0.0 if apparent else x.fixed(f"{path}.exposure_age"),
            end=x.fixed(f"{path}.ageing_ends") if self.ageing_ends else NEVER,
        )
        return Clock(rate * np.power(x[f"{path}.reference_age"], exponent), exponent, ageing)
