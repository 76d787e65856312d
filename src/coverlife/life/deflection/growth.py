"""Deflection as a random process, and its first passage through a limit."""

from abc import abstractmethod
from collections.abc import Collection, Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, PlainValidator
from scipy import special

from coverlife import models
from coverlife.arrays import Array, Mask, Number, floats
from coverlife.doubt import Doubt
from coverlife.errors import InputError
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.measure import Measure
from coverlife.life.chain.searched_limits import Marching
from coverlife.life.chain.table import Given, Model, Note, Usual
from coverlife.life.chain.worked_steps import Working
from coverlife.life.ingress.initiation import initiation_time
from coverlife.life.sources import LI
from coverlife.models.deflection import fit_deterioration
from coverlife.numerics import integral_toward
from coverlife.quantities.kinds import LENGTH, PER_TIME, PER_TIME_SQUARED, RATIO, SPEED, TIME
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import ANY, SOME, Spec
from coverlife.reliability.upcrossing import return_hazard

_INITIAL = "deflection.initial"
_PROCESS = "deflection.process"
_ALLOWED = "limits.deflection.deflection"
_CHANGE = "limits.deflection.change"
_NODES = 16
_MOST_ROOM = 30  # the allowed deflection over the initial
_FORMULA = (
    "Deflection = D0 × phi(u), u years after the start\nmean of phi = 1 + a × u - b × u^2;  CoV "
    "of phi = V0 × exp(k × u)"
)


class DeflectionGrowth(Model):
    stands_alone = True

    initial: Given = Spec(
        LENGTH,
        "Initial deflection",
        "D0",
        "action",
        help="Before any corrosion.",
        physical=SOME,
        positive=True,
        usual=(0.5, 300),
    ).as_key()
    start_age: Given = Spec(
        TIME,
        "Start of deterioration",
        "t0",
        "resistance",
        help="The age from which deflection grows. Without it, that of corrosion initiation.",
        usual=(0.1, 150),
        or_zero=True,
    ).as_key()
    correlation_time: Given = Spec(
        TIME,
        "Correlation time",
        "tc",
        "resistance",
        help="Deflections this far apart have the correlation 0.37. A shorter time is on the "
        "safe side.",
        physical=SOME,
        positive=True,
        usual=(0.1, 100),
    ).as_key()
    covariance: Annotated[
        Literal["smooth", "constant"],
        Field(
            description='`"smooth"` (the default): exp(-(lag / tc)^2). `"constant"`: the paper\'s '
            "Eq. 11c, for comparison only, and never taken below the chance at one time."
        ),
    ] = "smooth"
    constant_correlation: Given = Spec(
        RATIO,
        "Constant correlation",
        "rho",
        "action",
        help='Read with `covariance = "constant"`.',
        physical=(0, 1),
        usual=(0.05, 1),
        or_zero=True,
    ).as_key()
    process: Given = Spec(
        RATIO,
        "Scatter of the deterioration",
        "z",
        "action",
        physical=ANY,
        usual=ANY,
        scatter=(1, 1),
        default={"dist": "normal", "mean": 0, "std": 1},
        source=f"{LI}, Eq. 11, standardised",
        internal=True,
    ).as_key()

    @abstractmethod
    def deterioration(self, x: Draw) -> models.Deterioration: ...

    @abstractmethod
    def last_time(self, x: Draw) -> Array:
        """The years of deterioration for which it holds; it is held level after that."""

    def start(self, x: Draw) -> Array:
        return x["deflection.start_age"] if self.start_age else x.once(initiation_time)

    def _deflection(self, x: Draw) -> Array:
        mean, std, *_ = self.deterioration(x).moments(
            np.clip(x.age - self.start(x), 0, self.last_time(x))
        )
        return floats(x[_INITIAL] * np.maximum(mean + std * x[_PROCESS], 0))

    def measures(self, x: Draw) -> Iterator[Measure]:
        yield Measure("deflection", "Deflection", "mm", self._deflection, timed=True)

    def notes(self, x: Draw) -> Iterator[Note]:
        start = "the age t0" if self.start_age else "corrosion initiation"
        yield Note(f"Deterioration starts at {start}.", "")
        if self.covariance == "smooth":
            yield Note(
                "First passage is by Rice's formula, with the correlation exp(-(lag / tc)^2).",
                f"{LI}, Eqs. 5 and 6",
            )

    def _levels_off(self, x: Draw) -> str:
        return (
            f"The growth of deflection holds for {float(np.median(self.last_time(x))):.3g} years "
            "from its start, and is held level after that, which is on the unsafe side"
        )

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        limit = x.layout.tables.get("limits.deflection")
        if (limit.life if limit else 0) <= self.start(x) + self.last_time(x) < x.layout.horizon:
            yield f"{self._levels_off(x)}. That is before the horizon."

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        if limit := x.layout.tables.get("limits.deflection"):
            text = f"{self._levels_off(x)}. That is before limits.deflection.life"
            yield self.start(x) + self.last_time(x) < limit.life, text
        if self.covariance == "constant":
            yield (
                np.array(True),
                'deflection.covariance = "constant" is that of no real process. It is for '
                "comparison, and is raised to the chance at one time wherever it is below it",
            )


class LiDeflection(DeflectionGrowth):
    """Deflection grows as Li measured on 30 beams under load and accelerated corrosion.

    His mean peaks after 11 years, and he advises data from the structure itself.
    """

    name = "li"
    title = "Growth of deflection, by Li's function"
    source = f"{LI}, Eqs. 10 and 11"
    formula = _FORMULA

    growth: Given = Spec(
        PER_TIME,
        "Growth of deflection",
        "a",
        "action",
        help="The rate at which the mean grows at first, as a share of the initial deflection.",
        usual=(0.002, 1),
        or_zero=True,
        default="0.22 1/yr",
        source=f"{LI}, Eq. 11a",
    ).as_key()
    slowing: Given = Spec(
        PER_TIME_SQUARED,
        "Slowing of the growth",
        "b",
        "resistance",
        help="Times the years of deterioration squared, it is taken off the mean ratio to "
        "initial deflection.",
        usual=(1e-5, 0.1),
        or_zero=True,
        default="0.01 1/yr2",
        source=f"{LI}, Eq. 11a",
    ).as_key()
    initial_cov: Given = Spec(
        RATIO,
        "First CoV of the growth",
        "V0",
        "action",
        help="Standard deviation over mean of the ratio to initial deflection, as "
        "deterioration starts.",
        physical=SOME,
        positive=True,
        usual=(0.01, 0.5),
        default=0.1,
        source=f"{LI}, Eq. 11b",
    ).as_key()
    cov_growth: Given = Spec(
        PER_TIME,
        "Growth of that CoV",
        "k",
        "action",
        help="The rate at which the deflection's scatter, over its mean, grows exponentially "
        "with time.",
        physical=(0, 1),
        usual=(0.001, 0.5),
        or_zero=True,
        default="0.1 1/yr",
        source=f"{LI}, Eq. 11b",
    ).as_key()

    def deterioration(self, x: Draw) -> models.Deterioration:
        keys = ("growth", "slowing", "initial_cov", "cov_growth")
        return models.Deterioration(*(x[f"deflection.{key}"] for key in keys))

    def last_time(self, x: Draw) -> Array:
        return floats(np.minimum(self.deterioration(x).peak_time, 200))


def _read_measurements(written: object) -> tuple[models.Deterioration, float]:
    times, ratios = [], []
    for entry in written if isinstance(written, list) else [None]:
        if (
            not isinstance(entry, dict)
            or entry.keys() != {"time", "ratios"}
            or not isinstance(entry["ratios"], list)
        ):
            raise ValueProblem(
                'must be a list of tables such as { time = "2 yr", ratios = [1.3, 1.5] }'
            )
        times.append(TIME.convert(entry["time"]))
        ratios.append([RATIO.convert(ratio) for ratio in entry["ratios"]])
    try:
        fitted = fit_deterioration(times, ratios)
    except InputError as error:
        raise ValueProblem(str(error)) from None
    return fitted, min(max(times), float(fitted.peak_time))


class FittedDeflection(DeflectionGrowth):
    """Deflection grows by Li's two regressions, fitted to your own measurements.

    The fit holds up to the last measurement, and its own uncertainty is not added.
    """

    name = "fitted"
    title = "Growth of deflection, fitted to measurements"
    source = f"{LI}, Section 3.2"
    formula = _FORMULA

    measurements: Annotated[
        tuple[models.Deterioration, float],
        PlainValidator(_read_measurements),
        Field(
            description="Deflections of like members over their first values, at three or more "
            'times after the start: `[{ time = "2 yr", ratios = [1.3, 1.5] }, ...]`.'
        ),
    ]

    usual = (
        Usual("measurements", (0.2, 100), "yr", "the time that they cover", lambda fit: fit[1]),
        Usual(
            "measurements",
            (0.002, 1),
            "1/yr",
            "the growth that they give",
            lambda fit: fit[0].growth,
        ),
    )

    def deterioration(self, x: Draw) -> models.Deterioration:
        return self.measurements[0]

    def last_time(self, x: Draw) -> Array:
        return floats(self.measurements[1])

    def notes(self, x: Draw) -> Iterator[Note]:
        a, b, first, k = vars(self.measurements[0]).values()
        yield Note(
            f"The fit gives a = {a:.4g} /yr, b = {b:.4g} /yr2, V0 = {first:.4g} and k = {k:.4g} "
            "/yr.",
            "",
        )
        yield from super().notes(x)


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
        allowed = x[_ALLOWED] / x[_INITIAL]
        change = x[_CHANGE] / x[_INITIAL] if self.change else floats(0.0)
        end = np.minimum(start + last, time)
        # These are 0 and 1, except where a sensitivity shifts or scales the whole process.
        shift, stretch = x.moments(_PROCESS)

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
        return floats(level - (x[_PROCESS] - shift) / stretch)

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if (ratio := x.fixed(_ALLOWED) / x.fixed(_INITIAL)) > _MOST_ROOM:
            text = f"{_ALLOWED} is {ratio:.0f} times {_INITIAL}. Check their units."
            yield Doubt(text, _ALLOWED)

    def uncorrelated(self) -> tuple[str, ...]:
        return (_PROCESS,)

    def working(self, x: Draw, time: float) -> Working | None:
        return None
