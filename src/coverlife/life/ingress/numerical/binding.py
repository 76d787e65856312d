"""Chloride that the binder holds."""

from typing import Literal

import numpy as np
from pydantic import Field

from coverlife.arrays import Array
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Given, Table
from coverlife.models.solver.column import Isotherm
from coverlife.quantities.kinds import CHLORIDE, RATIO
from coverlife.quantities.spec import Spec


class Binding(Table):
    """Chloride that the binder holds. Only the free chloride f moves.

    Bound chloride is `ratio` × f (linear), `bound` × f / (f + `reference`) (Langmuir), or
    `bound` × (f / `reference`)^`exponent` (Freundlich). All contents are of the concrete or the
    binder, not of the pore water. The diffusivity must be the `instantaneous_diffusivity` of free
    chloride, since an apparent one includes the binding already.
    """

    isotherm: Literal["linear", "langmuir", "freundlich"] = Field(
        description='`"linear"`, `"langmuir"` or `"freundlich"`.'
    )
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
