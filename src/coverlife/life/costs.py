"""What a member costs over a study period, for each draw of its life."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import Field, PlainValidator

from coverlife.arrays import Array, floats
from coverlife.life.chain.course import course_of, repair_ages
from coverlife.life.chain.draw import INTERVENTIONS, Draw
from coverlife.life.chain.limit import Limit, limits_of
from coverlife.life.chain.table import Given, NamedTables, Table, Usual
from coverlife.life.chain.target import read_years
from coverlife.life.ingress.numerical.barrier import SurfaceBarrier
from coverlife.life.interventions.programme import Programme
from coverlife.life.sources import LIFE365
from coverlife.life.structure.materials import NITRITE
from coverlife.life.structure.member import THICKNESS
from coverlife.quantities.kinds import RATIO, TIME, Kind
from coverlife.quantities.money import AREA, PER_AREA, PER_COVER, PER_LITRE, PER_MASS, PER_VOLUME
from coverlife.quantities.problem import ValueProblem, shown, suggestion
from coverlife.quantities.spec import Spec

DEFAULT_PERIOD = 150.0
_MOST_CHOICES = 6
_STEEL_DENSITY = 7850.0  # kg/m3


def _price(label: str, symbol: str, help: str, kind: Kind = PER_AREA, least: float = 1.0) -> Spec:
    """The range is wide, since prices may be in any currency."""
    return Spec(kind, label, symbol, "action", help=help, usual=(least, 1e8 * least), or_zero=True)


def _rate(label: str, symbol: str, default: str, help: str) -> Spec:
    return Spec(
        RATIO,
        label,
        symbol,
        "action",
        help=help,
        physical=(-0.2, 0.5),
        usual=(0.002, 0.15),
        or_zero=True,
        scatter=(0.0005, 0.05),
        default=default,
        source=LIFE365,
    )


class Choice(Table):
    """A repair that a portfolio's programme may choose, under a name of your own."""

    price: Given = replace(
        _price("Price", "Kq", "For the area of the member."), fixed=True
    ).as_key()
    life: Annotated[float, PlainValidator(read_years)] = Field(
        description="How long it keeps the member within its target."
    )
    preventive: bool = Field(
        default=False, description="`true` if it is of use only until the member falls due."
    )

    usual = (Usual("life", (1, 150), "yr"),)

    def _check(self) -> None:
        if not self.price:
            raise ValueProblem('missing. Give it, such as "400 USD/m2"', "price")


class RepairChoices(NamedTables):
    """The repairs among which `portfolio --budget` chooses, in place of `planned_repair`."""

    __pydantic_extra__: dict[str, Choice] = Field(init=False)

    how_to_name = "head each with a short name: [costs.choices.overlay]"

    def _check(self) -> None:
        if len(self.__pydantic_extra__) > _MOST_CHOICES:
            raise ValueProblem(f"at most {_MOST_CHOICES} are allowed. Leave some out")


class Costs(Table):
    """Prices of today, for an area of the surface; see [Costs](costs.md)."""

    construction: Given = _price(
        "Cost of construction",
        "Kc",
        "Paid at the start, beside any materials that are priced below.",
    ).as_key()
    protection: Given = _price(
        "Cost of protection", "Kp", "Paid at the start, and at each renewal of a barrier."
    ).as_key()
    cover: Given = _price(
        "Cost of cover",
        "Kx",
        "Of the concrete in the mean cover, paid at the start.",
        PER_COVER,
        0.001,
    ).as_key()
    concrete: Given = _price(
        "Price of concrete", "Kv", "For the volume that `member.thickness` gives.", PER_VOLUME, 10
    ).as_key()
    additions: Given = _price(
        "Price of additions",
        "Ka",
        "What silica fume, say, adds to the price of that volume.",
        PER_VOLUME,
    ).as_key()
    inhibitor: Given = _price(
        "Price of inhibitor", "Kn", "For the dose in `concrete.calcium_nitrite`.", PER_LITRE, 0.05
    ).as_key()
    steel: Given = _price("Price of steel", "Ks", "Of the bars.", PER_MASS, 0.1).as_key()
    steel_ratio: Given = Spec(
        RATIO,
        "Share of steel",
        "rs",
        "action",
        help="Of the member's volume, for the price of steel.",
        physical=(0, 1),
        usual=(0.001, 0.08),
    ).as_key()
    planned_repair: Given = _price(
        "Cost of the planned repair", "Ko", "Of `[ingress.repair]`, or of a member in a programme."
    ).as_key()
    repair: Given = Spec(
        PER_AREA,
        "Cost of a repair",
        "Kr",
        "action",
        help="For the area that is repaired, each time.",
        usual=(1, 1e8),
        or_zero=True,
        default=400,
        source=f"{LIFE365}, in US dollars",
    ).as_key()
    repair_share: Given = Spec(
        RATIO,
        "Share of the area repaired",
        "sr",
        "action",
        help="Of the whole surface, at each repair.",
        physical=(0, 1),
        usual=(0.005, 1),
        or_zero=True,
        default="10 %",
        source=LIFE365,
    ).as_key()
    repair_interval: Given = Spec(
        TIME,
        "Time between repairs",
        "tn",
        "resistance",
        help="After the first, repairs recur at this interval until the study period ends.",
        physical=(1, np.inf),
        usual=(2, 100),
        default="10 yr",
        source=LIFE365,
    ).as_key()
    inflation: Given = _rate("Inflation", "ri", "1.8 %", "The yearly rise of all prices.").as_key()
    discount_rate: Given = _rate(
        "Discount rate, with inflation in it",
        "rd",
        "2 %",
        "The yearly rate at which later payments are brought back to their present value.",
    ).as_key()
    area: Given = Spec(
        AREA,
        "Area",
        "A",
        "action",
        help="Of the surface. Without it, results are for a unit of area.",
        usual=(0.5, 500_000),
    ).as_key()
    period: Annotated[float, PlainValidator(read_years)] = Field(
        default=DEFAULT_PERIOD,
        description=f"The study period, from the present age. Default: 150 yr, as {LIFE365}.",
    )
    repair_at: str | None = Field(
        default=None,
        description=(
            'The limit at which repairs start. Default: `"first_repair"`, or the only one.'
        ),
    )
    currency: str = Field(
        default="",
        description="Only a label. Default: the one that the prices name.",
        max_length=12,
    )

    choices: RepairChoices | None = None

    usual = (Usual("period", (5, 300), "yr"),)

    def trigger(self, x: Draw) -> str:
        names = [
            name for name in limits_of(x.layout) if name != "damaged_area" or name == self.repair_at
        ]
        names = names or ["damaged_area"]  # which then says why it cannot
        name = self.repair_at or (names[0] if len(names) == 1 else "first_repair")
        if name not in names:
            cause = f"{shown(name)} is not a limit of this case" if self.repair_at else "missing"
            raise ValueProblem(
                f"{cause}. {suggestion(self.repair_at or '', names)}", "costs.repair_at"
            )
        return name

    def _growth(self, x: Draw) -> Array:
        """The logarithm of what a year's delay does to a present cost."""
        return floats(np.log1p(x["costs.inflation"]) - np.log1p(x["costs.discount_rate"]))

    def _area(self, x: Draw) -> Array:
        return x["costs.area"] if self.area else floats(1.0)

    def _materials(self, x: Draw) -> Array:
        """For a square metre, as the Life-365 model builds up the cost of construction."""
        prices = [x[f"costs.{name}"] for name in ("concrete", "additions") if getattr(self, name)]
        if self.steel:
            prices.append(x["costs.steel"] * x["costs.steel_ratio"] * _STEEL_DENSITY)
        if self.inhibitor:
            prices.append(x["costs.inhibitor"] * (x[NITRITE] if x.has(NITRITE) else 0.0))
        return floats(sum(prices) * x[THICKNESS] / 1000 if prices else 0.0)

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if self.concrete and self.cover:
            yield (
                f"costs.cover is paid on top of costs.concrete. If {THICKNESS} includes the cover, "
                "its concrete counts twice."
            )

    def certain_payments(
        self, x: Draw, now: float, mean_cover: float
    ) -> Iterator[tuple[Array, Array]]:
        """Years from now, and the price of today, of all that does not wait for a limit."""
        start, area = floats(0.0), self._area(x)
        yield start, area * (x["costs.construction"] if self.construction else 0.0)
        yield start, area * self._materials(x)
        if self.cover:
            yield start, area * x["costs.cover"] * mean_cover
        if self.protection:
            barrier = x.layout.tables.get("ingress.barrier")
            renewals = barrier.renewals if isinstance(barrier, SurfaceBarrier) else 0
            yield start, area * x["costs.protection"]
            for number in range(1, renewals + 1):
                yield self._if_ahead(
                    number * x["ingress.barrier.life"] - now, area * x["costs.protection"]
                )
        if x.has(INTERVENTIONS):
            for age, price in x.table(INTERVENTIONS, Programme).payments(x, now):
                yield self._if_ahead(age - now, area * price)
        if x.has("ingress.repair") and (
            self.planned_repair or x.fixed("ingress.repair.age") >= now
        ):
            yield self._if_ahead(x["ingress.repair.age"] - now, area * x["costs.planned_repair"])

    def _if_ahead(self, wait: Array, price: Array) -> tuple[Array, Array]:
        return np.clip(wait, 0, self.period), price * ((wait >= 0) & (wait < self.period))

    def repairs(self, x: Draw, now: float) -> Iterator[tuple[Array, Array, Array]]:
        """The years to the first of a run, how many it has, and the price of each.

        A planned repair that makes the damage good ends a run.
        """
        limit, interval = x.table(f"limits.{self.trigger(x)}", Limit), x["costs.repair_interval"]
        price = self._area(x) * x["costs.repair"] * x["costs.repair_share"]
        if ages := repair_ages(x.layout):
            x.once(course_of)  # once for all periods
        edges = np.clip([0.0, *(age - now for age in ages), self.period], 0, self.period)
        due = floats(0.0)  # one that is overdue is made at once
        for period, (start, end) in enumerate(pairwise(edges.tolist())):
            if start < end:
                reached = (limit.time(x.in_period(period)) if ages else x.once(limit.time)) - now
                wait = np.minimum(
                    np.where(reached <= start, np.maximum(due, start), reached), self.period
                )
                count = np.maximum(np.ceil((end - wait) / interval), 0)
                due = np.where(reached < end, wait + count * interval, 0.0)
                yield wait, count, price

    def present(self, x: Draw, wait: Array, price: Array) -> Array:
        return floats(price * np.exp(self._growth(x) * wait))

    def present_costs(self, x: Draw, now: float, mean_cover: float) -> tuple[Array, Array]:
        """Of the certain payments, and of the repairs."""
        certain = sum(
            self.present(x, *payment) for payment in self.certain_payments(x, now, mean_cover)
        )
        step = self._growth(x) * x["costs.repair_interval"]
        step = np.where(step == 0, 1e-100, step)
        repairs = sum(
            self.present(x, wait, price) * np.expm1(step * count) / np.expm1(step)
            for wait, count, price in self.repairs(x, now)
        )
        return floats(certain), floats(repairs)
