"""The cover of least whole-life cost, among those that meet the targets."""

from dataclasses import dataclass, field

import numpy as np

from coverlife.analysis.cost.comparison import present_costs
from coverlife.analysis.design.closing_in import close_in
from coverlife.analysis.design.cover_search import beta_against_cover, cover_range
from coverlife.analysis.design.failure_counts import FailureCounts
from coverlife.analysis.design.governing_cover import can_lose_by_cover
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.sample import Sample
from coverlife.analysis.progress import silent
from coverlife.arrays import Array, floats, read_only
from coverlife.case.scenario import located
from coverlife.quantities.problem import ValueProblem

_SAMPLES, _SCAN, _FINE = 2**14, 16, 0.25  # the last in mm


@dataclass(frozen=True, kw_only=True, eq=False)
class LeastCost:
    """Mean present costs. `required_cover_mm` is the least cover that meets the targets."""

    currency: str
    cost: float
    required_cover_mm: float
    cost_at_required_cover: float
    at_the_bound: bool
    tried_cover_mm: Array = field(repr=False)
    tried_cost: Array = field(repr=False)


def require_a_price_on_cover(plan: Plan) -> None:
    costs = plan.chain.costs
    if not (costs and costs.cover and costs.cover.mean > 0):
        cause = (
            "missing, or 0. The least cost needs the price of a further mm of cover, such as 0.15"
        )
        raise located(ValueProblem(cause, "costs.cover"), plan.scenario.place)


def cheapest_cover(plan: Plan, required: float) -> tuple[float, LeastCost]:
    chain, tried = plan.chain, dict[float, float]()
    counts = FailureCounts(plan, chain.events.values())
    assert chain.costs

    def mean_costs(cover: float) -> Array:
        moved, size = plan.with_cover(cover), min(_SAMPLES, plan.settings.samples)
        sums = Sample(moved, size).map(lambda c: present_costs(moved, c).sum(axis=1), silent)
        return floats(sum(sums)) / size

    def attempt(covers: Array) -> None:
        met = np.ones(len(covers), dtype=bool)
        for event in filter(can_lose_by_cover, chain.events.values()):
            met &= beta_against_cover(plan, event, covers, counts) >= event.limit.target_beta
        for cover, good in zip(covers.tolist(), met, strict=True):
            tried.setdefault(cover, float(mean_costs(cover).sum()) if good else np.inf)

    certain, repairs = mean_costs(required)
    tried[required] = float(certain + repairs)
    # No cover pays that costs more than all the repairs which it could save.
    price = chain.inputs["costs.cover"].mean * (chain.costs.area.mean if chain.costs.area else 1.0)
    thickest = min(cover_range(event)[1] for event in chain.events.values())
    top = max(min(required + float(repairs) / price, thickest), required)
    attempt(required + (top - required) * np.linspace(0, 1, _SCAN)[1:] ** 2)
    best = close_in(tried, tried.__getitem__, lambda gaps: attempt(floats(gaps)), _FINE)
    covers = sorted(tried)
    return best, LeastCost(
        currency=chain.costs.currency,
        cost=tried[best],
        required_cover_mm=required,
        cost_at_required_cover=tried[required],
        at_the_bound=best > max(required, thickest - _FINE),
        tried_cover_mm=read_only(covers),
        tried_cost=read_only([tried[cover] for cover in covers]),
    )
