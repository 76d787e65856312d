"""What the limits of strength share: a capacity that falls, against a demand."""

from abc import abstractmethod
from collections.abc import Collection, Iterator
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from coverlife.arrays import Array, Number, floats
from coverlife.doubt import Doubt
from coverlife.life.capacity.bar_force import AT_THE_PIT, BY_MASS, ForceLaw
from coverlife.life.chain.course import repair_ages
from coverlife.life.chain.draw import Draw, Pick
from coverlife.life.chain.onset import MEASURED_LOSS, initiation_time, onset_of
from coverlife.life.chain.searched_limits import Marching
from coverlife.life.chain.table import Given, Model, Note, Preset
from coverlife.life.chain.worked_steps import Step, Working, scalar, step
from coverlife.life.corrosion.corroding_bar import corrosion_of, penetration, years_corroding
from coverlife.life.measured import BY_NAME, fitted
from coverlife.life.sources import MATTHEWS_BARS
from coverlife.life.structure.choices import Choices
from coverlife.life.structure.materials import YIELD, stirrup_strength
from coverlife.life.structure.member import BAR, STIRRUP
from coverlife.numerics import integral_toward
from coverlife.quantities.kinds import RATIO
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import Spec, is_outside, range_in_words, with_unit

_NODES = 12
_LEAST_USE = 0.02  # of the capacity; a member's own weight takes more


class Capacity(Model):
    """`key` is its table's name. `usual_law` is the law of a bar's force, unless one is named."""

    key: ClassVar[str]
    usual_law: ClassVar[str] = "zhang"
    tests: ClassVar[str]  # the source of its measured factor
    stands_alone = is_scored = True
    scattering_presets = ("model_factor",)

    model_factor: Given = Spec(
        RATIO,
        "Factor on the capacity",
        "kR",
        "resistance",
        help='Multiplies the capacity, if given. `"measured"` gives the bias and scatter found in '
        "tests on corroded beams: see [How accurate is it?](../methods/accuracy.md)",
        positive=True,
        usual=(0.5, 2.5),
        scatter=(0.02, 0.5),
    ).as_key()
    bar_force: Literal["zhang", "measured"] | None = Field(
        default=None,
        description='`"measured"`: a bar keeps (1 - mean loss)^k of its force, as in tests. '
        '`"zhang"`: '
        "it loses section and strength at the pit, and carries nothing once half is gone there. "
        "The "
        'default is `"measured"` with strain compatibility, the measured factor or a measured '
        "loss.",
    )
    stirrup_loss: Literal["own", "as-bars"] = Field(
        default="own",
        description='`"own"` (the default): stirrups are pitted as deep as the bars, so being '
        'thinner they lose a greater share. `"as-bars"`: the same share, as in the paper.',
    )

    @classmethod
    def without_a_measured_factor(cls, choices: Choices) -> str:
        """Why no tests stand behind the model as the case has it, and what to do."""
        return ""

    @classmethod
    def offer_presets(cls, choices: Choices) -> Iterator[Preset | str]:
        factor, law = f"{cls.key}.model_factor", f"{cls.key}.bar_force"
        if choices.given(MEASURED_LOSS):
            yield Preset(law, BY_NAME, (), MATTHEWS_BARS)
        if choices.name_of(factor) != BY_NAME:
            return
        if cause := cls.without_a_measured_factor(choices):
            raise ValueProblem(cause, factor)
        if choices.given(law) == "zhang":
            raise ValueProblem(f'was measured with {law} = "measured". Remove that key', factor)
        yield Preset(factor, fitted(cls.key).written(), (), cls.tests, name=BY_NAME)
        yield Preset(law, BY_NAME, (), cls.tests)

    @property
    def law(self) -> ForceLaw:
        return BY_MASS if (self.bar_force or self.usual_law) == BY_NAME else AT_THE_PIT

    def has_the_measured_factor(self, x: Draw) -> bool:
        return f"{self.key}.model_factor" in x.layout.named

    def factored(self, x: Draw, resistance: Array) -> Array:
        return resistance * x[f"{self.key}.model_factor"] if self.model_factor else resistance

    @abstractmethod
    def resistance(self, x: Draw) -> Array:
        """The capacity without the model factor."""

    @abstractmethod
    def resistance_steps(self, x: Draw) -> list[Step]: ...

    def capacity(self, x: Draw) -> Array:
        """At the draw's age, in N or N mm."""
        return self.factored(x, self.resistance(x))

    def capacity_steps(self, x: Draw) -> list[Step]:
        steps = [self.law.loss_step(x, x.now(penetration), x[BAR]), *self.resistance_steps(x)]
        if not self.model_factor:
            return steps
        symbol, value, unit = steps[-1].symbol, steps[-1].value, steps[-1].unit
        values = {symbol: floats(value), "kR": x[f"{self.key}.model_factor"]}
        equation = f"{symbol} = {{{symbol}}} × {{kR}}"
        return [*steps, step("With the model factor", equation, self.capacity(x), unit, **values)]

    def _main_bar(self, x: Draw) -> tuple[Array, Array, Array]:
        return x[BAR], x[YIELD], x.now(self.law.of_main_bars)

    def _leg(self, x: Draw) -> tuple[Array, Array, Array]:
        survey, depth = corrosion_of(x).measured_loss, x.now(penetration)
        if self.stirrup_loss == "as-bars":
            return x[STIRRUP], stirrup_strength(x), x.now(self.law.of_main_bars)
        depth = survey.of_stirrups(x, depth) if survey else depth
        return x[STIRRUP], stirrup_strength(x), self.law.share_lost(x, depth, x[STIRRUP])

    def force_of_a_bar(self, x: Draw) -> Array:
        """What one main bar still carries at the draw's age [N]."""
        return self.law.force(x, *self._main_bar(x))

    def leg_force(self, x: Draw) -> Array:
        """What one leg of a stirrup still carries at the draw's age [N]."""
        return self.law.force(x, *self._leg(x))

    def leg_step(self, x: Draw) -> Step:
        return self.law.force_step(x, "Force of a stirrup's leg", "Fs", *self._leg(x))

    def bar_step(self, x: Draw) -> Step:
        return self.law.force_step(x, "Force of a main bar", "Fb", *self._main_bar(x))

    def notes(self, x: Draw) -> Iterator[Note]:
        if self.law is BY_MASS:
            text = (
                "A bar that has lost the mean share r of its section keeps (1 - r)^k of its force."
            )
            yield Note(text, MATTHEWS_BARS)

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if x.has(MEASURED_LOSS) and self.law is AT_THE_PIT:
            yield Doubt(
                f'{self.key}.bar_force = "zhang" takes the steel of one pit, which can be less '
                "than "
                "the loss that was measured. Remove it."
            )

    def scores(self, x: Draw) -> Iterator[str]:
        yield "bar-measured" if self.law is BY_MASS else "bar-zhang"

    def beyond_the_tests(
        self, x: Draw, what: str, name: str, value: float, unit: str = ""
    ) -> Iterator[str]:
        low, high = fitted(self.key).covers[name]
        if self.has_the_measured_factor(x) and is_outside(value, (low, high)):
            yield Doubt(
                f"{self.key}.model_factor was measured on beams with {what} of "
                f"{range_in_words((low, high), unit)}, and not "
                f"{with_unit(float(f'{value:.3g}'), unit)}. "
                "It may not hold here."
            )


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
        """The least until then: new cover can add some, but cannot undo a failure."""
        model = x.table(self.key, Capacity)
        least = model.capacity(x.at(time))
        for age in repair_ages(x.layout):
            if np.any(floats(time) >= age):
                before = np.minimum(time, np.nextafter(age, 0))
                least = np.minimum(least, model.capacity(x.at(before)))
        return least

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
