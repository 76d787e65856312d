"""How much section a bar loses when corrosion has gone so deep."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from coverlife import models
from coverlife.arrays import Array, Number, floats
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.worked_steps import Step, call
from coverlife.numerics import solve_falling

PITTING = "corrosion.pitting_factor"


@dataclass(frozen=True)
class Geometry:
    """`formula` gives the loss [mm2] from the pit's depth and the bar's diameter."""

    formula: Callable[[Number, Number], Array]

    def loss(self, x: Draw, penetration: Array, diameter: Array) -> Array:
        return self.formula(x[PITTING] * penetration, diameter)

    def loss_step(self, x: Draw, penetration: Array, diameter: Array, label: str) -> Step:
        return call(label, "dA", "mm2", self.formula, pit=x[PITTING] * penetration, d=diameter)

    def penetration_for(self, x: Draw, loss: Array, diameter: Array) -> Array:
        """The inverse of `loss`; infinite for more than the whole bar."""
        area = np.pi / 4 * diameter**2

        def short_of(share: Array, wanted: Array) -> Array:
            return floats(wanted - np.sqrt(self.formula(share, 1.0)))

        share = solve_falling(short_of, 0.0, 1.0, np.sqrt(loss) / diameter)
        return np.where(loss > area, np.inf, share * diameter / x[PITTING])


ONE_PIT = Geometry(models.pit_section_loss)
ALL_ROUND = Geometry(models.all_round_section_loss)
