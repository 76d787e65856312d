"""Which option costs least over its life?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from coverlife.analysis.listing import listed
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.sample import Chunk, Sample
from coverlife.analysis.progress import silent
from coverlife.arrays import Array, floats, read_only
from coverlife.doubt import Doubt
from coverlife.frozen import lookup
from coverlife.life.costs import Costs
from coverlife.life.ingress.numerical.barrier import SurfaceBarrier
from coverlife.life.interventions.intervention import Intervention
from coverlife.life.structure.choices import ADDITIONS, BINDER, FUME, STEEL
from coverlife.life.structure.materials import NITRITE, WATER
from coverlife.life.structure.member import COVER
from coverlife.reliability.sampling.intervals import NORMAL_95, share_interval

_MOST_SAMPLES, _MOST_NUMBERS = 2**16, 2**24
_OF_BUILDING = ("construction", "cover", "concrete", "additions", "inhibitor", "steel")
# What an option may change, the prices that could follow, and one that follows by itself.
_PRICED_BY = (
    ((STEEL,), ("steel",), ""),
    ((BINDER, WATER, FUME, *ADDITIONS), ("concrete", "additions"), ""),
    ((NITRITE,), ("concrete", "additions"), "inhibitor"),
    (("ingress.barrier",), (), ""),
    ((COVER,), ("concrete",), "cover"),
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Cost:
    """Present costs. `repairs` is the part of the mean that waits for a limit.

    `cash_flow` is the mean paid in each of `year`, counted from now and in the money of then;
    `present_cash_flow` is the same, discounted. Rank 1 has the lowest mean.
    """

    currency: str
    period_yr: float
    repair_at: str
    mean: float
    mean_interval: tuple[float, float]
    std: float
    quantile_05: float
    median: float
    quantile_95: float
    repairs: float
    rank: int
    chance_cheapest: float
    chance_cheapest_interval: tuple[float, float]
    samples: int
    year: Array = field(repr=False)
    cash_flow: Array = field(repr=False)
    present_cash_flow: Array = field(repr=False)


def _terms(plan: Plan) -> tuple[float, float]:
    cover = plan.chain.inputs.get(COVER)
    return plan.scenario.now or 0.0, cover.mean if cover else 0.0


def present_costs(plan: Plan, chunk: Chunk) -> Array:
    """For each draw: the certain payments, and the repairs."""
    assert plan.chain.costs
    return floats(
        [chunk.full(c, "cost") for c in plan.chain.costs.present_costs(chunk.x, *_terms(plan))]
    )


def _flows(plan: Plan, chunk: Chunk) -> Array:
    """Summed over the draws, for each year: in the money of then, and discounted."""
    costs, x, (now, cover) = plan.chain.costs, chunk.x, _terms(plan)
    assert costs

    def payments() -> Iterator[tuple[Array, Array]]:
        yield from costs.certain_payments(x, now, cover)
        for wait, count, price in costs.repairs(x, now):
            for number in range(int(count.max())):
                then = np.minimum(wait + number * x["costs.repair_interval"], costs.period)
                yield then, price * (number < count)

    flows = np.zeros((2, int(costs.period) + 1))
    for wait, price in payments():
        year = chunk.full(wait, "cost").astype(np.intp)
        amounts = price * (1 + x["costs.inflation"]) ** wait, costs.present(x, wait, price)
        for flow, amount in zip(flows, amounts, strict=True):
            flow += np.bincount(year, chunk.full(amount, "cost"), len(flow))
    return flows[:, : int(np.ceil(costs.period))]


def _sampled(plan: Plan, size: int) -> tuple[Array, Array]:
    chunks = Sample(plan, size).map(lambda c: (present_costs(plan, c), _flows(plan, c)), silent)
    parts, flows = zip(*chunks, strict=True)
    return np.hstack(parts), floats(sum(flows)) / size


def compare_costs(plans: Sequence[Plan]) -> list[Cost | None]:
    """The variants share their random numbers, so each draw compares like with like."""
    if not (priced := [plan for plan in plans if plan.chain.costs]):
        return [None] * len(plans)
    size = min(_MOST_SAMPLES, _MOST_NUMBERS // len(priced), *(p.settings.samples for p in priced))
    sampled = [_sampled(plan, size) for plan in priced]
    totals = floats([parts.sum(axis=0) for parts, _ in sampled])
    cheapest, means = totals <= totals.min(axis=0) * (1 + 1e-12), totals.mean(axis=1)
    chances, found = (cheapest / cheapest.sum(axis=0)).mean(axis=1), []
    scatters = np.ptp(totals, axis=1).any()
    for plan, (parts, flows), total, chance in zip(priced, sampled, totals, chances, strict=True):
        assert plan.chain.costs
        worth, mean, std = plan.worth(size), float(total.mean()), float(total.std())
        reach, (low, median, high) = (
            NORMAL_95 * std / worth**0.5,
            np.quantile(total, [0.05, 0.5, 0.95]).tolist(),
        )
        ends = share_interval(chance * worth, worth) if scatters else (chance, chance)
        found.append(
            Cost(
                currency=plan.chain.costs.currency,
                period_yr=plan.chain.costs.period,
                repair_at=plan.chain.costs.trigger(plan.chain.at_means()),
                mean=mean,
                mean_interval=(mean - reach, mean + reach),
                std=std,
                quantile_05=low,
                median=median,
                quantile_95=high,
                repairs=float(parts[1].mean()),
                rank=1 + int((means < mean * (1 - 1e-12)).sum()),
                chance_cheapest=float(chance),
                chance_cheapest_interval=(float(ends[0]), float(ends[1])),
                samples=size,
                year=read_only(np.arange(flows.shape[1])),
                cash_flow=read_only(flows[0]),
                present_cash_flow=read_only(flows[1]),
            )
        )
    own = iter(found)
    return [next(own) if plan.chain.costs else None for plan in plans]


def _unpriced_changes(plan: Plan, base: Plan) -> Iterator[str]:
    def differs(key: str) -> bool:
        return bool(lookup(plan.scenario.data, key) != lookup(base.scenario.data, key))

    ours, theirs = (own.chain.given.get("costs.steel") for own in (plan, base))
    for changes, prices, follows_by_itself in _PRICED_BY:
        is_priced = any(
            differs(f"costs.{name}") for name in (*prices, "protection", "construction")
        )
        is_priced |= bool(follows_by_itself and getattr(plan.chain.costs, follows_by_itself))
        if not is_priced and (key := next(filter(differs, changes), None)):
            price = "costs.steel" if key == STEEL and ours else "costs.protection"
            yield Doubt(
                f"{key} differs from the base case's, but no price does, so it counts as free. "
                f"Give its price, such as {price}.",
                price,
            )
    is_better = differs(STEEL) and lookup(base.scenario.data, STEEL) in (None, "black")
    if is_better and ours and theirs and ours.mean < theirs.mean:
        yield Doubt("costs.steel is less than for the base case's black bars. Check both prices.")


def _ages_of_work(plan: Plan) -> Iterator[float]:
    inputs = plan.chain.inputs
    for table in plan.chain.layout.tables.values():
        if isinstance(table, Intervention):
            yield from table.planned_ages()
        elif isinstance(table, SurfaceBarrier) and (life := inputs.get("ingress.barrier.life")):
            yield from (number * life.mean for number in range(1, table.renewals + 1))
    if repair := inputs.get("ingress.repair.age"):
        yield repair.mean


def _unpaid_work(plan: Plan, costs: Costs) -> Iterator[str]:
    """What is done after the study period is free, but can still help to meet a target."""
    now = plan.scenario.now or 0.0
    ahead = max(event.life for event in plan.chain.events.values()) - now
    if any(costs.period <= age - now < ahead for age in _ages_of_work(plan)):
        yield Doubt(
            f"costs.period ends after {costs.period:g} years, but work is planned after "
            f"that, which is not priced. Make it at least {ahead:.3g} years.",
            "costs.period",
        )


def _paid_long_ago(plan: Plan, costs: Costs) -> Iterator[str]:
    paid = [f"costs.{name}" for name in _OF_BUILDING if getattr(costs, name)]
    if paid and plan.scenario.now:
        yield Doubt(
            f"The member is {plan.scenario.now:.3g} years old, but its cost of building counts as "
            f"paid now. If it was paid then, remove {listed(paid)}.",
            paid[0],
        )


def cost_doubts(plan: Plan, base: Plan) -> Iterator[str]:
    ours, theirs = plan.chain.costs, base.chain.costs
    yield from _unpaid_work(plan, ours) if ours else ()
    yield from _paid_long_ago(base, theirs) if ours and theirs else ()
    yield from _unpriced_changes(plan, base) if ours and theirs else ()
    for name in (
        ("period", "area", "currency", "inflation", "discount_rate") if ours and theirs else ()
    ):
        if getattr(ours, name) != getattr(theirs, name):
            text = (
                f"costs.{name} differs from the base case's, so the ranking is not on equal terms."
            )
            yield Doubt(text, f"costs.{name}")
