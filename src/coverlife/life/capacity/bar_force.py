"""What a corroded bar still carries."""

from abc import ABC, abstractmethod

import numpy as np

from coverlife import models
from coverlife.arrays import Array, floats
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.measure import Measure
from coverlife.life.chain.worked_steps import Step, step
from coverlife.life.corrosion.corroding_bar import corrosion_of, penetration
from coverlife.life.cracking.crack_width import LOSS_MEASURE
from coverlife.life.structure.member import BAR, circle

_LOSS, EXPONENT = "steel.strength_loss", "steel.force_exponent"


class ForceLaw(ABC):
    """`template` is its formula, after the force when new. `measure` is the loss that it reads."""

    template: str
    key: str
    symbol: str
    measure: Measure

    @abstractmethod
    def share_lost(self, x: Draw, depth: Array, diameter: Array) -> Array:
        """Of the section, after an average loss of radius of `depth`."""

    @abstractmethod
    def loss_step(self, x: Draw, depth: Array, diameter: Array) -> Step: ...

    @abstractmethod
    def force(self, x: Draw, diameter: Array, strength: Array, lost: Array) -> Array: ...

    def force_step(
        self, x: Draw, label: str, symbol: str, diameter: Array, strength: Array, lost: Array
    ) -> Step:
        equation = f"{symbol} = pi / 4 × {{d}}^2 × {{fy}} × {self.template}"
        values = {"d": diameter, "fy": strength, "r": lost, self.symbol: x[self.key]}
        force = self.force(x, diameter, strength, lost)
        return step(f"{label}, with the share r lost", equation, force, "N", **values)

    def of_main_bars(self, x: Draw) -> Array:
        """The share that they have lost at the draw's age."""
        return self.share_lost(x, x.now(penetration), x[BAR])


class _AtThePit(ForceLaw):
    template, key, symbol = "(1 - {r}) × max(1 - {ks} × {r}, 0)", _LOSS, "ks"
    measure = LOSS_MEASURE

    def share_lost(self, x: Draw, depth: Array, diameter: Array) -> Array:
        return corrosion_of(x).for_capacity.loss(x, depth, diameter) / circle(diameter)

    def loss_step(self, x: Draw, depth: Array, diameter: Array) -> Step:
        label = "Loss of a main bar's section"
        return corrosion_of(x).for_capacity.loss_step(x, depth, diameter, label)

    def force(self, x: Draw, diameter: Array, strength: Array, lost: Array) -> Array:
        return models.residual_steel_force(circle(diameter), strength, lost, x[_LOSS])


class _ByMass(ForceLaw):
    template, key, symbol = "(1 - {r})^{k}", EXPONENT, "k"
    measure = Measure(
        "mean_section_loss",
        "Mean loss of a main bar's section",
        "%",
        lambda x: 100 * x.now(BY_MASS.of_main_bars),
        timed=True,
    )

    def share_lost(self, x: Draw, depth: Array, diameter: Array) -> Array:
        return floats(1 - np.maximum(1 - 2 * depth / diameter, 0) ** 2)

    def loss_step(self, x: Draw, depth: Array, diameter: Array) -> Step:
        equation, lost = "r = 1 - max(1 - 2 × {P} / {d}, 0)^2", self.share_lost(x, depth, diameter)
        return step("Mean loss of a main bar's section", equation, lost, "", P=depth, d=diameter)

    def force(self, x: Draw, diameter: Array, strength: Array, lost: Array) -> Array:
        return models.corroded_bar_force(circle(diameter), strength, lost, x[EXPONENT])


AT_THE_PIT: ForceLaw = _AtThePit()
BY_MASS: ForceLaw = _ByMass()
