"""The stage that starts corrosion, as every later one sees it."""

from abc import abstractmethod

import numpy as np

from coverlife.arrays import Array, Number, floats
from coverlife.life.chain.course import course_of
from coverlife.life.chain.draw import INTERVENTIONS, Draw
from coverlife.life.chain.table import Table
from coverlife.life.chain.worked_steps import Step, Working, step

MEASURED_LOSS = "corrosion.measured_loss"
INGRESS, CARBONATION = CAUSES = ("ingress", "carbonation")


class Onset(Table):
    @property
    def is_costly(self) -> bool:
        """Whether a draw takes so long that the default sample should be small."""
        return False

    @property
    def threads_itself(self) -> bool:
        return False

    @abstractmethod
    def initiation_time(self, x: Draw) -> Array: ...

    @abstractmethod
    def margin(self, x: Draw, time: Number) -> Array:
        """About the cover left before the threshold's front, in mm; 0 or less once initiated."""

    @abstractmethod
    def initiation_steps(self, x: Draw) -> list[Step]: ...

    def working(self, x: Draw, time: float) -> Working:
        """The check that corrosion has not started by then, written out."""
        steps = self.initiation_steps(x)
        return Working(tuple(steps), ("t", time), ("ti", steps[-1].value), "yr")


class _Earlier(Onset):
    """Chloride or carbonation, whichever reaches the bar first."""

    chloride: Onset
    carbonation: Onset

    @property
    def is_costly(self) -> bool:
        return self.chloride.is_costly

    def initiation_time(self, x: Draw) -> Array:
        return np.minimum(self.chloride.initiation_time(x), self.carbonation.initiation_time(x))

    def margin(self, x: Draw, time: Number) -> Array:
        return np.minimum(self.chloride.margin(x, time), self.carbonation.margin(x, time))

    def initiation_steps(self, x: Draw) -> list[Step]:
        first, second = self.chloride.initiation_steps(x), self.carbonation.initiation_steps(x)
        times = {"t1": first[-1].value, "t2": second[-1].value}
        last = step("The earlier", "ti = min({t1}, {t2})", min(times.values()), "yr", **times)
        return [*first, *second, last]


def has_two_causes(x: Draw) -> bool:
    return all(map(x.has, CAUSES)) and not x.has(MEASURED_LOSS)


def onset_of(x: Draw) -> Onset:
    if has_two_causes(x):
        chloride, carbonation = (x.table(cause, Onset) for cause in CAUSES)
        return _Earlier.model_construct(chloride=chloride, carbonation=carbonation)
    return x.table(next(filter(x.has, (MEASURED_LOSS, CARBONATION)), INGRESS), Onset)


def bare_initiation_time(x: Draw) -> Array:
    """Without any intervention."""
    return onset_of(x).initiation_time(x)


def initiation_time(x: Draw) -> Array:
    """When corrosion first starts."""
    if x.has(INTERVENTIONS):
        return x.once(course_of).first_age_after(floats(0.0), -1.0)
    return bare_initiation_time(x)


def age_after(x: Draw, years: Array) -> Array:
    """When the bar has corroded for so many years. What a repair has made good by today is past."""
    if not x.has(INTERVENTIONS):
        return x.once(initiation_time) + years
    course = x.once(course_of)
    if x.period is None:
        return course.first_age_after(years, x.layout.now)
    return course.periods[x.period].age_after(course.pace, years)
