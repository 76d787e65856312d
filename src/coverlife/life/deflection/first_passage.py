"""The limit of deflection: its first passage through what is allowed."""

from collections.abc import Collection, Iterator

import numpy as np
from scipy import special

from coverlife import models
from coverlife.arrays import Array, Number, floats
from coverlife.doubt import Doubt
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.searched_limits import Marching
from coverlife.life.chain.table import Given
from coverlife.life.chain.worked_steps import Working
from coverlife.life.deflection.growth import INITIAL, PROCESS, DeflectionGrowth
from coverlife.numerics import integral_toward
from coverlife.quantities.kinds import LENGTH, SPEED
from coverlife.quantities.spec import ANY, Spec
from coverlife.reliability.upcrossing import return_hazard

_ALLOWED = "limits.deflection.deflection"
_CHANGE = "limits.deflection.change"
_NODES = 16
_MOST_ROOM = 30  # the allowed deflection over the initial


class Deflection(Marching):
    """The deflection first passes a limit. Needs `[deflection]`."""

    title = "Excessive deflection"
    event = "the deflection has passed its limit"

    deflection: Given = Spec(
        LENGTH,
        "Allowed deflection",
        "Da",
        "resistance",
        help="At age 0.",
        positive=True,
        usual=(1, 600),
    ).as_key()
    change: Given = Spec(
        SPEED,
        "Change of the allowed deflection",
        "dDa",
        "resistance",
        help="If the limit moves with age; negative if it tightens.",
        physical=ANY,
        usual=(-5, 5),
        scatter=(0.001, 5),
    ).as_key()

    def follows_initiation(self, x: Draw) -> bool:
        return not x.table("deflection", DeflectionGrowth).start_age

    def start(self, x: Draw) -> Array:
        return x.table("deflection", DeflectionGrowth).start(x)

    def margin(self, x: Draw, time: Number) -> Array:
        model = x.table("deflection", DeflectionGrowth)
        growth, last, start = (
            model.deterioration(x),
            model.last_time(x),
            np.minimum(self.start(x), time),
        )
        allowed = x[_ALLOWED] / x[INITIAL]
        change = x[_CHANGE] / x[INITIAL] if self.change else floats(0.0)
        end = np.minimum(start + last, time)
        # These are 0 and 1, except where a sensitivity shifts or scales the whole process.
        shift, stretch = x.moments(PROCESS)

        def barrier(age: Number, *, growing: bool = False) -> tuple[Array, Array]:
            mean, std, rate, std_rate = growth.moments(np.clip(age - start, 0, last))
            level = (allowed + change * age - mean) / std
            return (level - shift) / stretch, (
                change - growing * (rate + level * std_rate)
            ) / std / stretch

        def returns(first: Array, final: Number, *, growing: bool, nodes: int) -> Array:
            scale = x["deflection.correlation_time"]
            return integral_toward(
                lambda t: return_hazard(*barrier(t, growing=growing), scale), first, final, nodes
            )

        at_first, at_last = (-special.log_ndtr(barrier(age)[0]) for age in (0.0, time))
        if model.covariance == "constant":
            rho = x["deflection.constant_correlation"]
            crossed = integral_toward(
                lambda t: models.li_upcrossing_rate(t - start, allowed + change * t, rho, growth),
                start,
                end,
                _NODES,
            )
            hazard = np.maximum(at_first - np.log1p(-np.minimum(crossed, 1 - 1e-15)), at_last)
        else:
            # Before the start the path is rigid, so a limit that has risen forgives nothing.
            hazard = at_last + np.maximum(at_first + special.log_ndtr(barrier(start)[0]), 0)
            hazard = hazard + returns(start, end, growing=True, nodes=_NODES)
            hazard = hazard + returns(end, time, growing=False, nodes=_NODES if self.change else 1)
        # The level that one standard normal value passes with the same chance. Where the hazard
        # underflows, that is the barrier itself.
        level = np.where(
            hazard > 1e-300, special.ndtri_exp(-np.clip(hazard, 1e-300, 1e300)), barrier(time)[0]
        )
        return floats(level - (x[PROCESS] - shift) / stretch)

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if (ratio := x.fixed(_ALLOWED) / x.fixed(INITIAL)) > _MOST_ROOM:
            text = f"{_ALLOWED} is {ratio:.0f} times {INITIAL}. Check their units."
            yield Doubt(text, _ALLOWED)

    def uncorrelated(self) -> tuple[str, ...]:
        return (PROCESS,)

    def working(self, x: Draw, time: float) -> Working | None:
        return None
