"""A material's diffusivity, and how it falls with age."""

from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import model_validator

from coverlife.arrays import Array
from coverlife.life.draw import Draw
from coverlife.life.table import Given, Table
from coverlife.models._clock import NEVER, Ageing, Clock
from coverlife.quantities.kinds import DIFFUSIVITY, RATIO, TIME
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import SOME, Spec

APPARENT, INSTANTANEOUS = "apparent_diffusivity", "instantaneous_diffusivity"


def diffusivity_spec(label: str, symbol: str, help: str) -> Spec:
    return Spec(DIFFUSIVITY, label, symbol, "action", help=help, positive=True, usual=(0.1, 10_000))


def exponent_spec(help: str) -> Spec:
    return Spec(RATIO, "Ageing exponent", "a", "resistance", help=help, physical=(0, 1))


class Diffusive(Table):
    kinds: ClassVar[tuple[str, ...]] = ("diffusivity", APPARENT, INSTANTANEOUS)

    diffusivity: Annotated[
        Given, diffusivity_spec("Diffusivity", "D", "The apparent value, if it does not age.")
    ] = None
    apparent_diffusivity: Annotated[
        Given,
        diffusivity_spec(
            "Apparent diffusivity",
            "Da",
            "With ageing: the average over an exposure of `reference_age`, as a fitted profile "
            "gives it.",
        ),
    ] = None
    instantaneous_diffusivity: Annotated[
        Given,
        diffusivity_spec(
            "Instantaneous diffusivity",
            "Di",
            "With ageing: the value at the moment when the concrete is `reference_age` old.",
        ),
    ] = None
    ageing_exponent: Annotated[
        Given, exponent_spec("The named diffusivity falls as (reference_age / age)^a.")
    ] = None
    reference_age: Annotated[
        Given,
        Spec(
            TIME,
            "Reference age",
            "t0",
            "action",
            help="When the given diffusivity holds: time exposed if apparent, concrete's age if "
            "instantaneous.",
            physical=SOME,
            positive=True,
        ),
    ] = None
    ageing_ends: Annotated[
        Given,
        Spec(
            TIME,
            "End of ageing",
            "te",
            "resistance",
            help="From this age on, the named diffusivity stays. Without it, it falls for ever.",
            positive=True,
            fixed=True,
        ),
    ] = None
    exposure_age: Annotated[
        Given,
        Spec(
            TIME,
            "Age at first exposure",
            "ts",
            "resistance",
            help="Of the concrete; read with an instantaneous diffusivity.",
            default="28 days",
            source="as the Life-365 model",
            fixed=True,
        ),
    ] = None

    @model_validator(mode="after")
    def _clear_about_ageing(self) -> Self:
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
        return self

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
