"""The limit of the first repair, a fixed time after corrosion starts."""

from collections.abc import Iterator

import numpy as np

from coverlife.arrays import Array, Number
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.limit import FAR_DEPTH, AfterInitiation, LimitState
from coverlife.life.chain.onset import onset_of
from coverlife.life.chain.table import Preset
from coverlife.life.chain.worked_steps import Step, step
from coverlife.life.sources import LIFE365
from coverlife.life.structure.choices import STEEL, Choices

_YEARS = {"black": 6, "epoxy": 20, "stainless-316": 6}


class FirstRepair(AfterInitiation):
    """A fixed time has passed since initiation. Needs `steel.propagation_time`."""

    title = "First repair"
    event = "the first repair is due"

    @classmethod
    def offer_presets(cls, choices: Choices) -> Iterator[Preset]:
        steel = choices.steel.type or "black"
        yield Preset(
            "steel.propagation_time", f"{_YEARS[steel]} yr", (STEEL,), LIFE365, steel == "black"
        )

    def propagation_time(self, x: Draw) -> Array:
        return x["steel.propagation_time"]

    def margin(self, x: Draw, time: Number) -> Array:
        if x.assumed is not None:
            return super().margin(x, time)
        left = time - self.propagation_time(x)
        margin = onset_of(x).margin(x, np.maximum(left, 1e-9)) / FAR_DEPTH
        return np.where(left >= 0, margin, np.maximum(margin, 0.0) - left)

    def propagation_steps(self, x: Draw) -> list[Step]:
        time = self.propagation_time(x)
        return [step("Time of corrosion", "tp = {tp}", time, "yr", tp=time)]

    def second_step(self, x: Draw, start: float) -> tuple[LimitState, float] | None:
        return None  # the cover has no say in it
