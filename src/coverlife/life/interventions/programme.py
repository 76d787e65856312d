"""All of a case's interventions."""

from collections.abc import Collection, Iterator
from functools import cached_property

import numpy as np
from pydantic import Field

from coverlife.arrays import Array, floats
from coverlife.doubt import Doubt
from coverlife.life.carbonation.stage import carbonation_time
from coverlife.life.chain.course import Course, Pace, Period, course_of
from coverlife.life.chain.draw import INTERVENTIONS, Draw
from coverlife.life.chain.onset import (
    CARBONATION,
    INGRESS,
    MEASURED_LOSS,
    bare_initiation_time,
    has_two_causes,
)
from coverlife.life.chain.table import NamedTables
from coverlife.life.ingress.diffusion import Diffusion
from coverlife.life.interventions.intervention import REPAIRS, Intervention
from coverlife.life.interventions.treatment import Planned, course_under
from coverlife.life.structure.member import BAR, COVER
from coverlife.quantities.problem import ValueProblem
from coverlife.threads import map_chunks

_MOST, _BLOCK = 8, 1024  # interventions; draws whose profiles are held at once
_THICKNESS = "member.thickness"
_MOST_KINDS = 4  # of repair: the member is solved under each choice among them


class Programme(NamedTables):
    """What is done to the member, each under a name of your own."""

    __pydantic_extra__: dict[str, Intervention] = Field(init=False)

    how_to_name = "head each with a short name: [interventions.coat]"

    def _check(self) -> None:
        if not 0 < len(self.__pydantic_extra__) <= _MOST:
            raise ValueProblem(f"give 1 to {_MOST}, each as in [interventions.coat]; or remove it")
        if len(self._of_type(*REPAIRS)) > _MOST_KINDS:
            raise ValueProblem(
                f"at most {_MOST_KINDS} can be patches, overlays or extractions. To repeat one, "
                "give it renewals"
            )

    def _of_type(self, *types: str) -> list[Planned]:
        return [
            Planned(own.start, f"{INTERVENTIONS}.{name}", own)
            for name, own in self
            if own.type in types
        ]

    @cached_property
    def _repairs(self) -> list[Planned]:
        each = (
            own._replace(age=age)
            for own in self._of_type(*REPAIRS)
            for age in own.what.planned_ages()
        )
        return sorted(each, key=lambda own: (own.age, REPAIRS.index(own.what.type)))

    @property
    def repair_ages(self) -> list[float]:
        return [own.age for own in self._repairs]

    @property
    def first_age(self) -> float:
        return min(own.start for own in self.__pydantic_extra__.values())

    @property
    def moves_chloride(self) -> bool:
        return bool(self._of_type("coating", *REPAIRS))

    def course(self, x: Draw) -> Course:
        for name, _ in self:
            x[f"{INTERVENTIONS}.{name}.age"], x.table(f"{INTERVENTIONS}.{name}", Intervention)
        if x.has(CARBONATION) and not x.has(MEASURED_LOSS):
            return self._course_with_carbonation(x)
        if self.moves_chloride and not isinstance(x.layout.tables.get("ingress"), Diffusion):
            raise ValueProblem(
                "all but cathodic protection need a model of diffusion in [ingress]", INTERVENTIONS
            )
        plans = (self._of_type("coating"), self._of_type("cathodic-protection"), self._repairs)
        size = int(np.prod(x.shape))
        if size <= _BLOCK or not self.moves_chloride:
            return course_under(x, *plans)
        x.once(bare_initiation_time)

        def block(index: int) -> Course:
            with np.errstate(all="ignore"):
                return course_under(x.select(slice(index * _BLOCK, (index + 1) * _BLOCK)), *plans)

        return Course.joined(list(map_chunks(block, -(-size // _BLOCK))))

    def coatings(self, x: Draw) -> list[tuple[float, Array, Array]]:
        return [own.span(x) for own in self._of_type("coating")]

    def _course_with_carbonation(self, x: Draw) -> Course:
        for own in self._repairs:
            raise ValueProblem(
                f"the {own.what.words} is modelled for chloride only. With [carbonation], a "
                "coating and cathodic protection can be assessed",
                f"{own.path}.type",
            )
        onset, none = np.broadcast_to(carbonation_time(x), x.shape), floats(0.0)
        if x.has(INGRESS):
            onset = np.minimum(onset, self.course(x.without(CARBONATION)).periods[0].onset)
        pace = Pace.under([own.span(x) for own in self._of_type("cathodic-protection")])
        return Course(pace, (Period(0.0, onset, none, none),), ())

    def _removes(self, own: Planned, repair: Planned) -> bool:
        is_new = repair.what.type != "chloride-extraction"
        return is_new and own.what.type == "coating" and own.age < repair.age

    def _still_there(self, x: Draw, own: Planned, age: Array) -> Array:
        """New concrete removes a coating, and ends its renewals."""
        share = floats(1.0)
        for repair, made in zip(self._repairs, x.once(course_of).treated, strict=True):
            if self._removes(own, repair):
                share = share * (1 - made * (age >= repair.age))
        return share

    def payments(self, x: Draw, now: float) -> Iterator[tuple[Array, Array]]:
        """The age and the price for a square metre of the member, each time that one is done."""
        for own in self._of_type("coating", "cathodic-protection"):
            for number in range(own.what.renewals + 1):
                if own.age >= now or own.what.renewals:
                    age = own.age + number * own.read(x, "life")
                    yield age, own.read(x, "price") * self._still_there(x, own, age)
        for own, made in zip(self._repairs, x.once(course_of).treated, strict=True):
            if own.age >= now:
                yield floats(own.age), made * own.read(x, "price")

    def contradictions(self, x: Draw, read: Collection[str]) -> Iterator[ValueProblem]:
        if self.moves_chloride and x.has("ingress.repair"):
            yield ValueProblem(
                'cannot go with [ingress.repair]. Describe that as one of the type "overlay"',
                INTERVENTIONS,
            )
        for own in self._of_type("overlay", "patch") if x.has(_THICKNESS) else ():
            name = "removed" if own.what.type == "overlay" else "behind_bar"
            above = x[COVER] + (x[BAR] if x.has(BAR) else 0.0)
            if own.read(x, name) + above * (name == "behind_bar") >= x[_THICKNESS]:
                yield ValueProblem(f"cuts through all of {_THICKNESS}", f"{own.path}.{name}")
        for own in self._of_type("overlay"):
            if own.read(x, "removed") - own.read(x, "thickness") >= x[COVER]:
                yield ValueProblem("must be enough to cover the bar again", f"{own.path}.thickness")

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        now, horizon = x.layout.now, x.layout.horizon
        for name, own in self:
            key = f"{INTERVENTIONS}.{name}.age"
            if own.start > horizon:
                yield Doubt(f"{key} lies past the horizon, so it has no effect.")
            elif own.start < now:  # exactly as for its payment
                text = (
                    f"{key} counts from the start of exposure, so it is taken as done "
                    f"{now - own.start:.3g} yr ago."
                )
                yield Doubt(text) if own.start < now / 3 else text
        for own in self._of_type("coating"):
            if own.what.renewals and any(self._removes(own, one) for one in self._repairs):
                yield (
                    f"New concrete removes {own.path}, and ends its renewals there. To coat that "
                    "too, add another coating at the repair's age."
                )
        if self._of_type("cathodic-protection") and not x.has("corrosion"):
            yield (
                "Cathodic protection keeps no chloride out, so it does not change initiation. To "
                "see what it buys, add [corrosion] and a later limit, such as cracking."
            )
        if "deflection" in read and (self._repairs or self._of_type("cathodic-protection")):
            text = (
                "Deflection goes on growing once it has started: no repair or protection stops it."
            )
            yield Doubt(text, "limits.deflection")
        if self._of_type("patch", "overlay") and not x.has(BAR):
            yield f"Without {BAR}, a repair that reaches the bar is taken to reach behind it."
        if self.moves_chloride and has_two_causes(x):
            yield "A coating's efficiency is taken to hold for both chloride and CO2."
        if self.moves_chloride and x.has(INGRESS):
            yield from x.table("ingress", Diffusion).doubts_about_a_column(x)
