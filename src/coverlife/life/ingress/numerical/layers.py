"""The tables within a numerical `[ingress]`: barrier, binding, layers and repair."""

import re
from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import ConfigDict, Field, model_validator

from coverlife.arrays import Array
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Given, Table, specs_of, whole_number
from coverlife.life.ingress.ageing import APPARENT, INSTANTANEOUS, Diffusive
from coverlife.life.sources import YANG
from coverlife.models.ingress.build_up import Barrier
from coverlife.models.solver.column import Isotherm
from coverlife.quantities.kinds import CHLORIDE, LENGTH, RATIO, TIME
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import SOME, Spec

_MOST_LAYERS = 6


class SurfaceBarrier(Table):
    """A membrane or sealer, applied at the start.

    It slows the surface's build-up by its efficiency, which falls linearly to 0 over its life. It
    does not lower the chloride that the surface reaches in the end.
    """

    type: Annotated[
        Literal["membrane", "sealer"] | None,
        Field(description='`"membrane"` or `"sealer"`, a preset for the two inputs.'),
    ] = None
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
        positive=True,
        usual=(1, 50),
    ).as_key()
    renewals: Annotated[
        int,
        whole_number(0, 1000),
        Field(description="How often it is renewed, each time at the end of its life. Default: 0."),
    ] = 0

    def barrier(self, x: Draw) -> Barrier:
        return Barrier(
            x["ingress.barrier.efficiency"], x["ingress.barrier.life"], self.renewals + 1
        )


class Binding(Table):
    """Chloride that the binder holds. Only the free chloride f moves.

    Bound chloride is `ratio` × f (linear), `bound` × f / (f + `reference`) (Langmuir), or
    `bound` × (f / `reference`)^`exponent` (Freundlich). All contents are of the concrete or the
    binder, not of the pore water. The diffusivity must be the `instantaneous_diffusivity` of free
    chloride, since an apparent one includes the binding already.
    """

    isotherm: Annotated[
        Literal["linear", "langmuir", "freundlich"],
        Field(description='`"linear"`, `"langmuir"` or `"freundlich"`.'),
    ]
    ratio: Given = Spec(
        RATIO,
        "Bound over free chloride",
        "kb",
        "resistance",
        help="The same at every chloride content; only the linear isotherm reads it.",
        usual=(0.1, 20),
        or_zero=True,
    ).as_key()
    bound: Given = Spec(
        CHLORIDE,
        "Bound chloride's scale",
        "Cb",
        "resistance",
        help="Langmuir: the most that can be bound. Freundlich: what is bound at the free "
        "chloride's scale.",
        positive=True,
        usual=(0.3, 60),
    ).as_key()
    reference: Given = Spec(
        CHLORIDE,
        "Free chloride's scale",
        "Cf",
        "action",
        help="The free content that binds half the bound chloride's scale (Langmuir), or all "
        "(Freundlich).",
        positive=True,
        usual=(0.05, 30),
    ).as_key()
    exponent: Given = Spec(
        RATIO,
        "Freundlich's exponent",
        "nb",
        "action",
        help="Bound chloride grows as the free chloride to this power; 1 makes binding linear.",
        physical=(0.1, 1),
        usual=(0.15, 1),
    ).as_key()

    def total_over_free(self, x: Draw) -> Array | float:
        """Of a linear isotherm, which only slows the diffusion."""
        return 1 + x["ingress.binding.ratio"] if self.isotherm == "linear" else 1.0

    def curved(self, x: Draw) -> Isotherm | None:
        if self.isotherm == "linear":
            return None
        bound, reference = (
            np.maximum(x[f"ingress.binding.{k}"], 1e-9) for k in ("bound", "reference")
        )
        exponent = x["ingress.binding.exponent"] if self.isotherm == "freundlich" else None
        return Isotherm(bound, reference, exponent)


def _denser(name: str) -> Spec:
    return replace(specs_of(Diffusive)[name], usual=(0.15, 3000))


class _Protective(Diffusive):
    """A material that may be far denser than concrete."""

    diffusivity: Given = _denser("diffusivity").as_key()
    apparent_diffusivity: Given = _denser(APPARENT).as_key()
    instantaneous_diffusivity: Given = _denser(INSTANTANEOUS).as_key()


class SurfaceLayer(_Protective):
    """A layer under a name of your own. The first lies at the face; all count toward the cover."""

    thickness: Given = Spec(
        LENGTH,
        "Layer's thickness",
        "hl",
        "resistance",
        help="It is part of the cover, and is not added to it.",
        usual=(0.1, 150),
        or_zero=True,
    ).as_key()


class Layers(Table):
    """Outer parts of the cover with their own diffusivities, from the face inward."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, SurfaceLayer] = Field(init=False)

    @classmethod
    def knows(cls, key: str, written: object) -> bool:
        if not isinstance(written, dict) or not re.fullmatch(r"[\w-]{1,40}", key):
            raise ValueProblem("head each layer with a short name: [ingress.layers.skin]", key)
        return True

    @model_validator(mode="after")
    def _not_too_many(self) -> Self:
        if len(self.__pydantic_extra__) > _MOST_LAYERS:
            raise ValueProblem(f"at most {_MOST_LAYERS} are allowed. Join some")
        return self


class Overlay(_Protective):
    """A repair removes a depth at its `age`, and places an overlay with its own diffusivity.

    The new surface builds up anew. Corrosion that has started by then goes on, and the later stages
    keep `member.cover`. Load cracks run through the overlay. Depths count from the original face.
    """

    age: Given = Spec(
        TIME,
        "Age at the repair",
        "tr",
        "action",
        help="Counted from the start of exposure, or from the initial profile if one is given.",
        usual=(0.1, 200),
        or_zero=True,
        fixed=True,
    ).as_key()
    removed: Given = Spec(
        LENGTH,
        "Depth removed",
        "hr",
        "resistance",
        help="From the original face; the chloride in that concrete goes with it.",
        usual=(1, 200),
        or_zero=True,
    ).as_key()
    overlay: Given = Spec(
        LENGTH,
        "Overlay's thickness",
        "ho",
        "resistance",
        help="From the cut surface; if it equals the depth removed, the face is back where it was.",
        usual=(1, 200),
        or_zero=True,
    ).as_key()
    initial_chloride: Given = Spec(
        CHLORIDE,
        "Chloride in the overlay",
        "C0",
        "action",
        help="What the new material holds when it is placed.",
        usual=(0.01, 5),
        or_zero=True,
        default="0 kg/m3",
        source=f"{YANG}, Eq. 2",
    ).as_key()
