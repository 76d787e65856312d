"""A loss of section that was measured. It starts the chain in place of chloride ingress."""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

import numpy as np

from coverlife.arrays import Array, Number, floats
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.limit import FAR_DEPTH, time_margin
from coverlife.life.chain.onset import MEASURED_LOSS, Onset, initiation_time
from coverlife.life.chain.table import Given
from coverlife.life.chain.worked_steps import Step, step
from coverlife.life.structure.member import BAR, STIRRUP
from coverlife.quantities.kinds import RATIO, TIME
from coverlife.quantities.spec import SOME, Spec

if TYPE_CHECKING:
    from coverlife.life.corrosion.corroding_bar import Corrosion

SURVEYED, _BARS, _STIRRUPS = (f"{MEASURED_LOSS}.{key}" for key in ("age", "bars", "stirrups"))


def _loss_spec(label: str, symbol: str, help: str) -> Spec:
    return Spec(
        RATIO, label, symbol, "action", help=help, physical=(0, 1), usual=(0.005, 0.8), or_zero=True
    )


def _depth_of(loss: Array, diameter: Array) -> Array:
    return floats(diameter / 2 * (1 - np.sqrt(1 - loss)))


def measured_depth(x: Draw) -> Array:
    """The main bars' average loss of radius at the survey [mm]."""
    return _depth_of(x[_BARS], x[BAR])


def deepest_measured(x: Draw) -> Array:
    """Of the bars and the stirrups."""
    if not x.has(_STIRRUPS):
        return measured_depth(x)
    return floats(np.maximum(measured_depth(x), _depth_of(x[_STIRRUPS], x[STIRRUP])))


def _corrosion(x: Draw) -> "Corrosion":
    found: Corrosion = x.table("corrosion", x.layout.tables.__getitem__)
    return found


class MeasuredLoss(Onset):
    """The steel that a standing member has lost. The case then needs no `[ingress]`.

    Corrosion goes on from there at the rate of `[corrosion]`, which also dates its start. If that
    rate could not have taken so much steel since the member was built, it is raised until it does.
    """

    age: Given = Spec(
        TIME,
        "Age at the survey",
        "ts",
        "resistance",
        help="When the loss was measured, from the start of exposure.",
        physical=SOME,
        usual=(1, 150),
        fixed=True,
    ).as_key()
    bars: Given = _loss_spec(
        "Measured loss of the main bars",
        "rb",
        'The share of the section, averaged along the bar, as weighing gives it: `"12 %"`. The '
        "share at the deepest pit is on the safe side.",
    ).as_key()
    stirrups: Given = _loss_spec(
        "Measured loss of the stirrups", "rs", "Without it, they are attacked as deep as the bars."
    ).as_key()

    def initiation_time(self, x: Draw) -> Array:
        return floats(np.maximum(x[SURVEYED] - _corrosion(x).time_to(x, measured_depth(x)), 0))

    def margin(self, x: Draw, time: Number) -> Array:
        return FAR_DEPTH * time_margin(x.once(initiation_time), time)

    def initiation_steps(self, x: Draw) -> list[Step]:
        equation = "P = {d} / 2 × (1 - sqrt(1 - {rb}))"
        depth = step(
            "Loss of radius at the survey", equation, measured_depth(x), "mm", d=x[BAR], rb=x[_BARS]
        )
        *before, taken = _corrosion(x).time_steps(x, depth)
        start = step(
            "Time to initiation",
            "ti = {ts} - {tp}",
            self.initiation_time(x),
            "yr",
            ts=x[SURVEYED],
            tp=taken.value,
        )
        return [depth, *before, taken, start]

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if _BARS in read and not x.fixed(_BARS):
            yield (
                f"{_BARS} is 0, so their corrosion is taken to start at the survey. Remove the "
                "table to let [ingress] say when."
            )

    def of_stirrups(self, x: Draw, of_bars: Array) -> Array:
        """Their loss of radius at the draw's age. After the survey they keep their lead."""
        if not self.stirrups:
            return of_bars
        lead = _depth_of(x[_STIRRUPS], x[STIRRUP]) - measured_depth(x)
        so_far = np.where(lead > 0, np.minimum(x.age / x[SURVEYED], 1), 1)
        return floats(np.maximum(of_bars + lead * so_far, 0))
