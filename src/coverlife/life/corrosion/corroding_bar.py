"""The second stage: the bar corrodes."""

from abc import abstractmethod
from collections.abc import Collection, Iterator
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from coverlife.arrays import Array, Mask, floats
from coverlife.doubt import Doubt
from coverlife.life.chain.course import course_of
from coverlife.life.chain.draw import INTERVENTIONS, Draw
from coverlife.life.chain.onset import CARBONATION, INGRESS, has_two_causes, initiation_time
from coverlife.life.chain.table import Given, Model, Note, Preset
from coverlife.life.chain.worked_steps import Step, step
from coverlife.life.corrosion.measured_loss import SURVEYED, MeasuredLoss, deepest_measured
from coverlife.life.corrosion.section_loss import ALL_ROUND, ONE_PIT, PITTING, Geometry
from coverlife.life.measured import BY_NAME, fitted
from coverlife.life.sources import MATTHEWS_BARS, ZHANG
from coverlife.life.structure.choices import Choices
from coverlife.quantities.kinds import RATIO
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import SOME, Spec

FACTOR = "corrosion.model_factor"
_EVEN = 3.0  # a pitting factor below this is nearer to even corrosion than to pits


class Corrosion(Model):
    scattering_presets: ClassVar[tuple[str, ...]] = ("model_factor",)

    model_factor: Given = Spec(
        RATIO,
        "Factor on corrosion",
        "km",
        "action",
        help="Multiplies the rate, if given; it can carry the model's error. For Liu and Weyers' "
        'rate, `"measured"` gives the bias and scatter found on naturally corroded bars.',
        positive=True,
        usual=(0.1, 10),
        scatter=(0.05, 1.5),
    ).as_key()
    pitting_factor: Given = Spec(
        RATIO,
        "Pitting factor",
        "R",
        "action",
        help="The deepest pit over the average loss of radius: 4 to 8 for chloride, and 2 for "
        'even corrosion, with `geometry = "all-round"`.',
        physical=SOME,
        usual=(2, 10),
        instead=". This factor is usually 4 to 8",
    ).as_key()
    geometry: Literal["pit", "all-round", "zhang"] = Field(
        default="pit",
        description='How the capacities lose section: to one `"pit"` (the default; '
        f'{ZHANG}, Appendix A), or `"all-round"`, where the diameter shrinks by the pit\'s '
        "depth, which loses far more. Vidal's crack models take the all-round loss that they "
        'were fitted on. `"zhang"` gives them the pit too, as that paper prints it; it is for '
        "comparison, since the cracks then come far too late.",
    )
    measured_loss: MeasuredLoss | None = None

    @abstractmethod
    def _penetration(self, x: Draw, elapsed: Array) -> Array: ...

    @abstractmethod
    def _time_to(self, x: Draw, penetration: Array) -> Array: ...

    @abstractmethod
    def _time_step(self, x: Draw, penetration: Array) -> Step: ...

    @abstractmethod
    def _penetration_step(self, x: Draw, elapsed: Array) -> Step: ...

    @classmethod
    def offer_presets(cls, choices: Choices) -> Iterator[Preset | str]:
        if choices.given(CARBONATION) is not None and choices.given(INGRESS) is None:
            even = "even corrosion, after carbonation"
            yield Preset(PITTING, 2, (), even)
            yield Preset("corrosion.geometry", "all-round", (), even)
        if choices.name_of(FACTOR) != BY_NAME:
            return
        if cls.name != "liu-weyers":
            raise ValueProblem(
                'was measured only for the model "liu-weyers". Use that, or give a number or a '
                "distribution",
                FACTOR,
            )
        own = fitted("corrosion")
        yield Preset(
            FACTOR, own.written(), (), MATTHEWS_BARS, between=own.share_between, name=BY_NAME
        )
        yield (
            f"The measured {FACTOR} is a lower bound: its bars are taken to have corroded from "
            "their "
            "first day. If you have measured the rate, give that."
        )

    def _least_factor(self, x: Draw) -> Array:
        """With it, corrosion from the first day has just taken the measured loss."""
        return deepest_measured(x) / np.maximum(self._penetration(x, x[SURVEYED]), 1e-100)

    def _factor(self, x: Draw) -> Array | None:
        given = x[FACTOR] if self.model_factor else None
        if not self.measured_loss:
            return given
        return floats(np.maximum(self._least_factor(x), 1.0 if given is None else given))

    def _unfactored(self, x: Draw, penetration: Array) -> Array:
        factor = self._factor(x)
        return penetration if factor is None else penetration / np.maximum(factor, 1e-100)

    def penetration(self, x: Draw, elapsed: Array) -> Array:
        """The average loss of radius [mm], some years after initiation."""
        found, factor = self._penetration(x, elapsed), self._factor(x)
        return found if factor is None else found * factor

    def time_to(self, x: Draw, penetration: Array) -> Array:
        """Years from initiation until the bar has lost that much radius [mm], on average."""
        return self._time_to(x, self._unfactored(x, penetration))

    def time_steps(self, x: Draw, penetration: Step) -> list[Step]:
        own = self._unfactored(x, floats(penetration.value))
        if (factor := self._factor(x)) is None:
            return [self._time_step(x, own)]
        scaled = step(
            "Without the model factor", "P = {P} / {km}", own, "mm", P=penetration.value, km=factor
        )
        return [scaled, self._time_step(x, own)]

    def penetration_steps(self, x: Draw, elapsed: Array) -> list[Step]:
        own = self._penetration_step(x, elapsed)
        if (factor := self._factor(x)) is None:
            return [own]
        found = self.penetration(x, elapsed)
        return [
            own,
            step("With the model factor", "P = {P} × {km}", found, "mm", P=own.value, km=factor),
        ]

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        if not self.measured_loss:
            return
        too_slow = self._least_factor(x) > (x[FACTOR] if self.model_factor else 1)
        if x.holds_for_most(too_slow):
            yield (
                too_slow,
                "corrosion.measured_loss is more than the rate of [corrosion] could have taken "
                "since "
                "the member was built, so the rate is raised to match it. If corrosion began "
                "later, "
                "it is faster still: give that rate",
            )

    @property
    def for_capacity(self) -> Geometry:
        return ALL_ROUND if self.geometry == "all-round" else ONE_PIT

    @property
    def for_cracks(self) -> Geometry:
        return ONE_PIT if self.geometry == "zhang" else ALL_ROUND

    def notes(self, x: Draw) -> Iterator[Note]:
        if self.measured_loss:
            yield Note(
                "Corrosion goes on from the measured loss. Its start is dated back from the "
                "survey at this rate, and not by chloride ingress.",
                "",
            )
        if not self.pitting_factor:
            return
        if self.for_capacity is ALL_ROUND:
            yield Note("Section is lost all round, to a depth of R × P.", f"{ZHANG}, Eq. 10")
            return
        yield Note("Section is lost to one round pit, of depth R × P.", f"{ZHANG}, Appendix A")
        if self.for_cracks is ALL_ROUND:
            yield Note(
                "For Vidal's crack models, the bar is taken to lose that depth all round.",
                f"{ZHANG}, Eq. 10",
            )

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if has_two_causes(x):
            yield "One rate and one form of corrosion serve, whichever cause starts it."
        elif CARBONATION in read and self.name != "constant":
            yield Doubt(
                f'corrosion.model = "{self.name}" was made for chloride. After carbonation, use '
                '"constant", with exposure.eurocode_class.'
            )
        elif CARBONATION in read and PITTING in read and x.fixed(PITTING) > _EVEN:
            yield Doubt(f"{PITTING} stands for pits, but carbonation corrodes evenly. Remove it.")
        if self.geometry == "zhang" and PITTING in read:
            yield Doubt(
                'corrosion.geometry = "zhang" gives the loss of one pit to crack models that were '
                "fitted on an all-round loss. The cracks come far too late; use it for comparison "
                "only."
            )
        weakens = "steel.strength_loss" in read
        if (
            weakens
            and self.for_capacity is ONE_PIT
            and PITTING in read
            and x.fixed(PITTING) < _EVEN
        ):
            yield Doubt(
                f"{PITTING} is {x.fixed(PITTING):.3g}, which stands for even corrosion, but the "
                'capacity loses only one pit. Set corrosion.geometry = "all-round".',
                "corrosion.geometry",
            )

    def idle_options(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if (PITTING if self.geometry == "zhang" else "section_loss") not in read:
            yield "geometry"


def corrosion_of(x: Draw) -> Corrosion:
    return x.table("corrosion", Corrosion)


def years_corroding(x: Draw) -> Array:
    """At the draw's age, in the cover that is there then."""
    if x.has(INTERVENTIONS):
        return x.once(course_of).years_corroding(x.age)
    return floats(np.maximum(x.age - x.once(initiation_time), 0.0))


def penetration_in_this_cover(x: Draw) -> Array:
    """At the draw's age. Only this rust cracks it."""
    return corrosion_of(x).penetration(x, years_corroding(x))


def penetration(x: Draw) -> Array:
    """At the draw's age."""
    found = x.now(penetration_in_this_cover)
    for years in x.once(course_of).earlier_years(x.age) if x.has(INTERVENTIONS) else ():
        found = found + corrosion_of(x).penetration(x, years)
    return found
