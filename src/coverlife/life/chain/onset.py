"""The stage that starts corrosion, as every later one sees it."""

from abc import abstractmethod

from coverlife.arrays import Array, Number
from coverlife.life.chain.draw import Draw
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


def initiation_time(x: Draw) -> Array:
    return onset_of(x).initiation_time(x)
