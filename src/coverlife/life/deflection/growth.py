"""The growth of deflection, as a random process."""

from abc import abstractmethod
from collections.abc import Collection, Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, PlainValidator

from coverlife import models
from coverlife.arrays import Array, Mask, floats
from coverlife.doubt import Doubt
from coverlife.errors import InputError
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.measure import Measure
from coverlife.life.chain.onset import initiation_time
from coverlife.life.chain.table import Given, Model, Note, Usual
from coverlife.life.sources import LI
from coverlife.life.structure.member import HEIGHT, WIDTH
from coverlife.models.deflection import fit_deterioration
from coverlife.quantities.kinds import LENGTH, MOMENT, PER_TIME, PER_TIME_SQUARED, RATIO, TIME
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import ANY, SOME, Spec

INITIAL = "deflection.initial"
PROCESS = "deflection.process"
_MOST_OF_A_SPAN = 1 / 50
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
        usual=(0.5, 300),
        instead=", or give deflection.service_moment",
    ).as_key()
    service_moment: Given = Spec(
        MOMENT,
        "Service moment",
        "Ms",
        "action",
        help="In place of `initial`, which then follows from `member.span`, `width`, `height` and "
        "`concrete.effective_modulus`.",
        physical=SOME,
        usual=(1e5, 1e11),
    ).as_key()
    span_factor: Given = Spec(
        RATIO,
        "Factor for supports and load",
        "kd",
        "action",
        help="0.104 for an even load on a simple span; 0.25 on a cantilever, or 0.333 for a "
        "load at its tip.",
        physical=SOME,
        usual=(0.02, 0.5),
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
        usual=(0.1, 100),
    ).as_key()
    covariance: Literal["smooth", "constant"] = Field(
        default="smooth",
        description='`"smooth"` (the default): exp(-(lag / tc)^2). `"constant"`: the paper\'s '
        "Eq. 11c, for comparison only, and never taken below the chance at one time.",
    )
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

    def _check(self) -> None:
        if self.initial and self.service_moment:
            raise ValueProblem("give either initial or service_moment, not both")

    def when_new(self, x: Draw) -> Array:
        """Li's Eq. 14 names the width, height and modulus. Elastic theory gives their function."""
        if not self.service_moment:
            return x[INITIAL]
        stiffness = x["concrete.effective_modulus"] * x[WIDTH] * x[HEIGHT] ** 3 / 12
        return floats(
            x["deflection.span_factor"]
            * x["deflection.service_moment"]
            * x["member.span"] ** 2
            / stiffness
        )

    def start(self, x: Draw) -> Array:
        return x["deflection.start_age"] if self.start_age else x.once(initiation_time)

    def _deflection(self, x: Draw) -> Array:
        mean, std, *_ = self.deterioration(x).moments(
            np.clip(x.age - self.start(x), 0, self.last_time(x))
        )
        return floats(self.when_new(x) * np.maximum(mean + std * x[PROCESS], 0))

    def measures(self, x: Draw) -> Iterator[Measure]:
        yield Measure("deflection", "Deflection", "mm", self._deflection, timed=True)

    def notes(self, x: Draw) -> Iterator[Note]:
        start = "the age t0" if self.start_age else "corrosion initiation"
        yield Note(f"Deterioration starts at {start}.", "")
        if self.service_moment:
            yield Note(
                "D0 = kd × Ms × l^2 / (Eef × b × h^3 / 12).", f"{LI}, Eq. 14, by elastic theory"
            )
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
        if self.service_moment and self.when_new(x) > _MOST_OF_A_SPAN * x["member.span"]:
            yield Doubt(
                "deflection.service_moment bends the member by over 1/50 of its span. Check its "
                "units."
            )
        if self.service_moment:
            yield (
                f"The initial deflection, {self.when_new(x).item():.3g} mm, is that of an "
                "uncracked "
                "rectangle. For a cracked member, lower concrete.effective_modulus, or give "
                f"{INITIAL}."
            )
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
