"""When should a given repair be made?"""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from coverlife.analysis.assess.measured_lives import pointing_to_measured_presets
from coverlife.analysis.basis import Based, describe
from coverlife.analysis.cost.comparison import present_costs
from coverlife.analysis.design.closing_in import close_in
from coverlife.analysis.methods.between_repairs import hardest_moments
from coverlife.analysis.methods.event_counts import allowed_failures
from coverlife.analysis.methods.method_warnings import SAMPLING_ERROR
from coverlife.analysis.methods.plan import Plan, Settings, make_plans
from coverlife.analysis.methods.sample import Chunk, Sample
from coverlife.analysis.progress import Progress, each_variant, silent
from coverlife.analysis.result import ResultByVariant
from coverlife.analysis.update.bayes import updated
from coverlife.arrays import Array, floats
from coverlife.case.case import Case, scenarios_of
from coverlife.case.overrides import merged, nested
from coverlife.case.scenario import Scenario, build_scenario, located
from coverlife.case.warnings.inputs import input_warnings
from coverlife.case.warnings.rewritten_past import REPAIR_AGE
from coverlife.doubt import Doubt
from coverlife.frozen import FrozenDict
from coverlife.quantities.problem import ValueProblem
from coverlife.reliability.sampling.intervals import NORMAL_95, beta_of, share_interval

_SCAN, _FAILURES = 7, 700


@dataclass(frozen=True, kw_only=True)
class RepairTrial:
    """Beta is each limit's at its target life. `age_yr` is None for no repair at all."""

    age_yr: int | None
    meets_targets: bool
    beta: Mapping[str, float]
    beta_interval: Mapping[str, tuple[float, float]]
    cost: float | None
    cost_interval: tuple[float, float] | None


@dataclass(frozen=True, kw_only=True, eq=False)
class VariantRepairYear(Based):
    """Ages are whole years from the start of exposure.

    `latest_age_yr` is None if no age keeps the targets, or if the repair is not `needed` for them.
    `best_age_yr` has the least mean present cost among those that keep them. It is None without
    costs, or if no repair is cheaper still.
    """

    meets_targets: bool
    needed: bool
    age_yr: float
    latest_age_yr: int | None
    best_age_yr: int | None
    without_repair: RepairTrial
    trials: tuple[RepairTrial, ...]
    warnings: tuple[str, ...]
    settings: Settings


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RepairYear(ResultByVariant):
    """For each variant that has a repair."""

    variants: Mapping[str, VariantRepairYear]


def _timed(scenario: Scenario) -> dict[str, float]:
    """The ages that are sought: of the repair, or of all interventions that are still to come."""
    given, now = scenario.chain.given, scenario.now or 0.0
    ages = {k: v.mean for k, v in given.items() if re.fullmatch(r"interventions\.[^.]+\.age", k)}
    ahead = {key: age for key, age in ages.items() if age >= now - 0.01}
    return ahead or (
        {REPAIR_AGE: 0.0} if "ingress.repair" in scenario.chain.layout.tables else ages
    )


def _repaired_at(plan: Plan, age: float) -> Plan:
    """Interventions keep their distances from the first."""
    ages = _timed(plan.scenario)
    moved = {key: f"{age + own - min(ages.values())} yr" for key, own in ages.items()}
    scenario = build_scenario(
        reduce(merged, nested(moved), plan.scenario.data), plan.scenario.place
    )
    return replace(plan, scenario=scenario, chain=scenario.chain)


def _with_fewer_draws(plan: Plan) -> Plan:
    """A whole year moves beta by more than these leave open."""
    if plan.scenario.analysis.model_fields_set & {"samples", "precision"}:
        return plan
    rarest = min(event.limit.target_pf for event in plan.chain.events.values())
    size = min(2 ** math.ceil(math.log2(_FAILURES / rarest)), plan.settings.samples)
    return replace(plan, settings=replace(plan.settings, samples=size))


def _trial(plan: Plan, age: int | None) -> RepairTrial:
    events, size, worth = (
        plan.chain.events,
        plan.settings.samples,
        plan.worth(plan.settings.samples),
    )

    moments = [list(hardest_moments(plan.chain, event)) for event in events.values()]

    def sums(chunk: Chunk) -> Array:
        cost = present_costs(plan, chunk).sum(axis=0) if plan.chain.costs else np.zeros(1)
        failed = [np.count_nonzero(chunk.failed(own)) for each in moments for own in each]
        return floats([*failed, cost.sum(), (cost * cost).sum()])

    total = floats(sum(Sample(plan).map(sums, silent)))
    starts = np.cumsum([0, *map(len, moments[:-1])])
    failed, (mean, square) = np.maximum.reduceat(total[:-2], starts), (total[-2:] / size).tolist()
    low, high = share_interval(failed * (worth / size), worth)
    ends = zip(beta_of(high).tolist(), beta_of(low).tolist(), strict=True)
    allowed = [allowed_failures(event.limit.target_pf, size) for event in events.values()]
    reach = NORMAL_95 * math.sqrt(max(square - mean**2, 0) / worth)
    return RepairTrial(
        age_yr=age,
        meets_targets=bool((failed <= allowed).all()),
        beta=FrozenDict(zip(events, beta_of(failed / size).tolist(), strict=True)),
        beta_interval=FrozenDict(zip(events, ends, strict=True)),
        cost=mean if plan.chain.costs else None,
        cost_interval=(mean - reach, mean + reach) if plan.chain.costs else None,
    )


class _Search:
    """Too early can fail as well as too late, so a scan comes before any bisection."""

    def __init__(self, plan: Plan, progress: Progress) -> None:
        self.plan, self.progress, self.trials = plan, progress, dict[int, RepairTrial]()

    def attempt(self, ages: Iterable[float]) -> None:
        for age in map(math.floor, ages):
            if age not in self.trials:
                self.trials[age] = _trial(_repaired_at(self.plan, age), age)
                self.progress(1 - 0.9 ** len(self.trials))

    def least(self, badness: Callable[[RepairTrial], float]) -> RepairTrial:
        return self.trials[
            close_in(self.trials, lambda age: badness(self.trials[age]), self.attempt, 1)
        ]

    def shortfall(self, trial: RepairTrial) -> float:
        return max(e.limit.target_beta - trial.beta[n] for n, e in self.plan.chain.events.items())

    def any_met(self) -> bool:
        return any(trial.meets_targets for trial in self.trials.values())


def _time_variant(given: Plan, progress: Progress) -> VariantRepairYear:
    # A repair after the horizon is none, and cannot touch what was observed.
    plan = _with_fewer_draws(updated(_repaired_at(given, 4 * given.settings.horizon_yr)))
    now, costs, events = plan.scenario.now or 0.0, plan.chain.costs, plan.chain.events
    never, search, first = _trial(plan, None), _Search(plan, progress), math.ceil(now)
    last = max(event.life for event in events.values())
    if costs and not never.meets_targets and now + costs.period < last:
        cause = "ends before the target life, so a late repair would seem free. Lengthen it"
        raise located(ValueProblem(cause, "costs.period"), plan.scenario.place)
    last = now + costs.period if costs and never.meets_targets else last
    if costs or not never.meets_targets:
        ages = first + max(last - 1 - first, 0) * np.linspace(0, 1, _SCAN) ** 1.5
        search.attempt([round(age) for age in ages])
    if not never.meets_targets and not search.any_met():
        search.least(search.shortfall)
    latest = best = None
    if search.any_met() and not never.meets_targets:
        latest = search.least(lambda t: -(t.age_yr or 0) if t.meets_targets else math.inf)
    if search.any_met() and costs:
        best = search.least(lambda t: (t.cost or 0) if t.meets_targets else math.inf)
        best = None if never.meets_targets and (never.cost or 0) <= (best.cost or 0) else best
    warnings = [note for note in given.scenario.notes if not note.startswith(REPAIR_AGE)]
    warnings += pointing_to_measured_presets(given.scenario)
    warnings += input_warnings(_repaired_at(plan, first).chain)
    warnings += plan.doubts
    unsure = [
        trial.age_yr or 0
        for trial in search.trials.values()
        if any(
            e.random_keys
            and trial.beta_interval[n][0] < e.limit.target_beta < trial.beta_interval[n][1]
            for n, e in events.items()
        )
    ]
    if latest and latest.age_yr in unsure:
        text = f"At an age of {latest.age_yr} yr the verdict is within sampling error."
        warnings.append(Doubt(text, SAMPLING_ERROR))
    return VariantRepairYear(
        meets_targets=never.meets_targets or search.any_met(),
        needed=not never.meets_targets,
        age_yr=now,
        latest_age_yr=latest.age_yr if latest else None,
        best_age_yr=best.age_yr if best else None,
        without_repair=never,
        trials=tuple(search.trials[age] for age in sorted(search.trials)),
        warnings=tuple(warnings),
        settings=plan.settings,
        _basis=describe(given),
    )


def repair_year(case: Case, *, progress: Progress | None = None) -> RepairYear:
    """The latest age at which a repair keeps the targets, and with costs the cheapest.

    The `age` of `[ingress.repair]`, or of the first intervention, is what is sought.
    Every age is tried on the same plain sample.
    """
    scenarios = scenarios_of(case)
    repaired = {n: s for n, s in scenarios.items() if _timed(s)}
    if not repaired:
        cause = "missing. Describe what is to be timed, there or in [interventions]"
        raise located(ValueProblem(cause, "ingress.repair"), scenarios["base"].place)
    plans = make_plans(repaired.values(), "sampling", scenarios.values())
    found = each_variant(
        lambda index, shown: _time_variant(plans[index], shown), len(plans), progress
    )
    return RepairYear(
        case=case,
        meets_targets=all(variant.meets_targets for variant in found),
        variants=FrozenDict(zip(repaired, found, strict=True)),
    )
