"""The limit of deflection: its first passage through what is allowed."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from coverlife import models
from coverlife.arrays import Array, Number, floats
from coverlife.doubt import Doubt
from coverlife.life.chain.draw import Draw, Pick
from coverlife.life.chain.searched_limits import Bracket, Marching
from coverlife.life.chain.table import Given
from coverlife.life.chain.worked_steps import Working
from coverlife.life.deflection.growth import INITIAL, PROCESS, DeflectionGrowth
from coverlife.numerics import integral_toward
from coverlife.quantities.kinds import LENGTH, SPEED
from coverlife.quantities.spec import ANY, Spec
from coverlife.reliability.upcrossing import return_hazard

_ALLOWED = "limits.deflection.deflection"
_CHANGE = "limits.deflection.change"
_CORRELATION = {
    "smooth": "deflection.correlation_time",
    "constant": "deflection.constant_correlation",
}
_NODES, _TABULATED = 16, 2**13
_MOST_ROOM = 30  # the allowed deflection over the initial


@dataclass(frozen=True)
class _Path:
    """The deflection over the initial one, up to `time`. It grows for `last` years from `start`.

    `shift` and `stretch` are 0 and 1, except where a sensitivity moves the whole process.
    """

    growth: models.Deterioration
    last: Array
    start: Array
    time: Number
    allowed: Array
    change: Array
    shift: Number
    stretch: Number
    correlation: Array  # its time, or its constant value

    @property
    def shape(self) -> tuple[int, ...]:
        parts = (*vars(self.growth).values(), *list(vars(self).values())[1:])
        return np.broadcast_shapes(*map(np.shape, parts))

    @property
    def end(self) -> Array:
        return floats(np.minimum(self.start + self.last, self.time))

    def limit(self, age: Number) -> Array:
        return self.allowed + self.change * age

    def barrier(self, age: Number, *, growing: bool = False) -> tuple[Array, Array]:
        """The limit in standard deviations above the mean, and its rate of change."""
        mean, std, rate, std_rate = self.growth.moments(np.clip(age - self.start, 0, self.last))
        level = (self.limit(age) - mean) / std
        closing = self.change - (rate + level * std_rate) if growing else self.change
        return (level - self.shift) / self.stretch, closing / std / self.stretch

    def returns(self, *, growing: bool, nodes: int) -> Array:
        """The summed hazard of paths that have been over and come back: during growth, or after."""
        ends = (self.start, self.end) if growing else (self.end, self.time)
        return integral_toward(
            lambda age: return_hazard(*self.barrier(age, growing=growing), self.correlation),
            *ends,
            nodes,
            self.shape,
        )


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

    def _path(self, x: Draw, time: Number) -> _Path:
        model = x.table("deflection", DeflectionGrowth)
        return _Path(
            model.deterioration(x),
            model.last_time(x),
            np.minimum(self.start(x), time),
            time,
            x[_ALLOWED] / _when_new(x),
            x[_CHANGE] / _when_new(x) if self.change else floats(0.0),
            *x.moments(PROCESS),
            x[_CORRELATION[model.covariance]],
        )

    def _level(self, x: Draw, time: Number) -> Array:
        """The value of the process above which the limit has been passed by then."""
        model, path = x.table("deflection", DeflectionGrowth), self._path(x, time)
        at_first, at_last = (-special.log_ndtr(path.barrier(age)[0]) for age in (0.0, time))

        def returned(own: Draw, pick: Pick) -> Array:
            return self._path(own, pick(time)).returns(growing=True, nodes=_NODES)

        if model.covariance == "constant":
            rho = path.correlation
            crossed = integral_toward(
                lambda t: models.li_upcrossing_rate(
                    t - path.start, path.limit(t), rho, path.growth
                ),
                path.start,
                path.end,
                _NODES,
                path.shape,
            )
            hazard = np.maximum(at_first - np.log1p(-np.minimum(crossed, 1 - 1e-15)), at_last)
        else:
            # Before the start the path is rigid, so a limit that has risen forgives nothing.
            forgiven = (
                at_first + special.log_ndtr(path.barrier(path.start)[0]) if self.change else 0
            )
            hazard = at_last + np.maximum(forgiven, 0) + x.only_where(path.start != time, returned)
            hazard = hazard + path.returns(growing=False, nodes=_NODES if self.change else 1)
        # The level that one standard normal value passes with the same chance. Where the hazard
        # underflows, that is the barrier itself.
        level = special.ndtri_exp(-np.clip(hazard, 1e-300, 1e300))
        if not (hazard > 1e-300).all():
            level = np.where(hazard > 1e-300, level, path.barrier(time)[0])
        return floats(level)

    def _process(self, x: Draw) -> Array:
        shift, stretch = x.moments(PROCESS)
        return floats((x[PROCESS] - shift) / stretch)

    def margin(self, x: Draw, time: Number) -> Array:
        return self._level(x, time) - self._process(x)

    def bracket(self, x: Draw, at_horizon: Array) -> Bracket:
        """Where only the process scatters, the draws share one curve, which is tabulated."""
        if len(at_horizon) < _TABULATED / 4 or self._path(x, 0.0).shape:
            return super().bracket(x, at_horizon)
        ages, process = np.linspace(0, x.layout.horizon, _TABULATED), self._process(x)
        levels = self._level(x, ages)
        after = np.maximum(np.searchsorted(-np.minimum.accumulate(levels), -process), 1)
        ends = [np.minimum(after, _TABULATED - 1) - back for back in (1, 0)]
        return Bracket(*(ages[end] for end in ends), *(levels[end] - process for end in ends))

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if (ratio := x.fixed(_ALLOWED) / _when_new(x).item()) > _MOST_ROOM:
            text = f"{_ALLOWED} is {ratio:.0f} times {INITIAL}. Check their units."
            yield Doubt(text, _ALLOWED)

    def uncorrelated(self) -> tuple[str, ...]:
        return (PROCESS,)

    def working(self, x: Draw, time: float) -> Working | None:
        return None


def _when_new(x: Draw) -> Array:
    return x.table("deflection", DeflectionGrowth).when_new(x)
