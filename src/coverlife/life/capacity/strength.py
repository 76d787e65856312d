"""What the limits of strength share: a capacity that falls, against a demand."""

from abc import abstractmethod
from collections.abc import Collection, Iterator
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from coverlife import models
from coverlife.arrays import Array, Number, floats
from coverlife.doubt import Doubt
from coverlife.life.chain.draw import Draw, Pick
from coverlife.life.chain.onset import initiation_time, onset_of
from coverlife.life.chain.searched_limits import Marching
from coverlife.life.chain.table import Given, Model
from coverlife.life.chain.worked_steps import Step, Working, scalar, step
from coverlife.life.corrosion.rates import corrosion_of, penetration, years_corroding
from coverlife.life.cracking.crack_width import corrosion_level
from coverlife.life.structure.materials import YIELD, stirrup_strength
from coverlife.life.structure.member import BAR, STIRRUP, circle
from coverlife.numerics import integral_toward
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import with_unit

_NODES = 12
_LEAST_USE = 0.02  # of the capacity; a member's own weight takes more
_LOSS = "steel.strength_loss"


def bar_force(x: Draw) -> Array:
    """What one main bar still carries at the draw's age [N]."""
    return models.residual_steel_force(circle(x[BAR]), x[YIELD], corrosion_level(x), x[_LOSS])


def _force_step(
    x: Draw, label: str, symbol: str, diameter: Array, strength: Array, level: Array
) -> Step:
    force = models.residual_steel_force(circle(diameter), strength, level, x[_LOSS])
    equation = f"{symbol} = pi / 4 × {{d}}^2 × {{fy}} × (1 - {{r}}) × max(1 - {{ks}} × {{r}}, 0)"
    return step(
        f"{label}, with the share r lost",
        equation,
        force,
        "N",
        d=diameter,
        fy=strength,
        r=level,
        ks=x[_LOSS],
    )


class Capacity(Model):
    stands_alone = True

    stirrup_loss: Literal["own", "as-bars"] = Field(
        default="own",
        description='`"own"` (the default): stirrups are pitted as deep as the bars, so being '
        'thinner they lose a greater share. `"as-bars"`: the same share, as in the paper.',
    )

    @abstractmethod
    def capacity(self, x: Draw) -> Array:
        """At the draw's age, in N or N mm."""

    @abstractmethod
    def capacity_steps(self, x: Draw) -> list[Step]: ...

    def _stirrup_level(self, x: Draw) -> Array:
        if self.stirrup_loss == "as-bars":
            return corrosion_level(x)
        return corrosion_of(x).for_capacity.loss(x, x.now(penetration), x[STIRRUP]) / circle(
            x[STIRRUP]
        )

    def leg_force(self, x: Draw) -> Array:
        """What one leg of a stirrup still carries at the draw's age [N]."""
        return models.residual_steel_force(
            circle(x[STIRRUP]), stirrup_strength(x), self._stirrup_level(x), x[_LOSS]
        )

    def leg_step(self, x: Draw) -> Step:
        return _force_step(
            x,
            "Force of a stirrup's leg",
            "Fs",
            x[STIRRUP],
            stirrup_strength(x),
            self._stirrup_level(x),
        )

    def bar_step(self, x: Draw) -> Step:
        return _force_step(x, "Force of a main bar", "Fb", x[BAR], x[YIELD], corrosion_level(x))


class Strength(Marching):
    """The name of the limit is also that of the table that models its capacity."""

    key: ClassVar[str]
    symbols: ClassVar[tuple[str, str, str]]  # of the demand, the capacity and their unit

    demand: Given = None
    demand_is: Literal["sustained", "yearly-maximum"] | None = Field(
        default=None,
        description='Needed for a random demand. `"sustained"`: drawn once, and there for '
        'life. `"yearly-maximum"`: the distribution of each year\'s largest, independent from '
        "year to year.",
    )

    def _check(self) -> None:
        if self.demand and self.demand.family and self.demand_is is None:
            raise ValueProblem(
                'missing. Say what the random demand is: "sustained" (drawn once, and there for '
                'life) or "yearly-maximum" (drawn anew each year)',
                "demand_is",
            )

    @property
    def _demand_key(self) -> str:
        return f"limits.{self.key}.demand"

    @property
    def _yearly(self) -> bool:
        return self.demand_is == "yearly-maximum" and bool(self.demand and self.demand.family)

    def uncorrelated(self) -> tuple[str, ...]:
        return (self._demand_key,) if self._yearly else ()

    def start(self, x: Draw) -> Array:
        return x.once(initiation_time)

    def _capacity(self, x: Draw, time: Number) -> Array:
        return x.table(self.key, Capacity).capacity(x.at(time))

    def _when_new(self, x: Draw) -> Array:
        return self._capacity(x, 0.0)

    def margin(self, x: Draw, time: Number) -> Array:
        demand = x[self._demand_key]
        if not self._yearly:
            capacity = self._capacity(x, time)
            return floats(np.where(capacity == 0, -1.0, (capacity - demand) / (capacity + demand)))

        def hazard(load: Array) -> Array:
            return np.clip(x.hazard(self._demand_key, load), 1e-300, 1e6)

        # A member survives each year with the chance F(capacity). One draw of the demand decides
        # all years at once: it fails when the summed hazard passes that of the draw.
        sound = np.minimum(self.start(x), time)

        def corroding(own: Draw, pick: Pick) -> Array:
            return integral_toward(
                lambda t: hazard(self._capacity(own, t)), pick(sound), pick(time), _NODES, own.shape
            )

        summed = sound * hazard(x.once(self._when_new)) + x.only_where(sound != time, corroding)
        return floats(np.log(hazard(demand) / np.maximum(summed, 1e-305)))

    def working(self, x: Draw, time: float) -> Working | None:
        if self._yearly:
            return None
        then, corrosion = x.at(time), corrosion_of(x)
        steps = onset_of(x).initiation_steps(x) if self.start(x) is not x.assumed else []
        elapsed = years_corroding(then)
        steps.append(
            step(
                "Time of corrosion",
                "tp = max({t} - {ti}, 0)",
                elapsed,
                "yr",
                t=time,
                ti=self.start(x),
            )
        )
        steps += corrosion.penetration_steps(x, elapsed)
        steps.append(
            corrosion.for_capacity.loss_step(
                x, then.now(penetration), x[BAR], "Loss of a main bar's section"
            )
        )
        steps += x.table(self.key, Capacity).capacity_steps(then)
        demand, capacity, unit = self.symbols
        return Working(
            tuple(steps), (demand, scalar(x[self._demand_key])), (capacity, steps[-1].value), unit
        )

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        demand, new = x.fixed(self._demand_key), self._capacity(x, 0.0).item()
        if demand < _LEAST_USE * new:
            amounts = [with_unit(amount, self.symbols[2]) for amount in (demand, new)]
            yield Doubt(
                f"{self._demand_key} is only {amounts[0]}, for a capacity of {amounts[1]} when "
                "new. Check the units of the demand and of the section."
            )

    def idle_options(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if not (self.demand and self.demand.family):
            yield "demand_is"

    def explanation(self) -> str:
        if self._yearly:
            return "the demand is each year's maximum, independent from year to year."
        return "the demand is sustained, and so the same for the member's whole life."
