"""The stage that starts corrosion, as every later one sees it."""

from abc import abstractmethod

from coverlife.arrays import Array, Number, floats
from coverlife.life.chain.course import course_of
from coverlife.life.chain.draw import INTERVENTIONS, Draw
from coverlife.life.chain.table import Table
from coverlife.life.chain.worked_steps import Step

MEASURED_LOSS = "corrosion.measured_loss"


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


def onset_of(x: Draw) -> Onset:
    return x.table(MEASURED_LOSS if x.has(MEASURED_LOSS) else "ingress", Onset)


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
