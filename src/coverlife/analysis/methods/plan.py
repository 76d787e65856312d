"""How a variant is to be computed: the case's settings, with defaults filled in."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from types import SimpleNamespace
from typing import Any, get_args

import numpy as np

from coverlife.analysis.methods.posterior import Posterior
from coverlife.arrays import Array
from coverlife.case.scenario import Scenario, build_scenario, located
from coverlife.case.schema import Method
from coverlife.errors import InputError, NoAnswerError
from coverlife.frozen import FrozenDict
from coverlife.life.chain.chain import Chain, Event
from coverlife.life.chain.draw import INTERVENTIONS
from coverlife.life.chain.onset import MEASURED_LOSS
from coverlife.life.structure.member import COVER
from coverlife.quantities.problem import ValueProblem, suggestion
from coverlife.reliability.distributions.normal_points import Sampler
from coverlife.reliability.sampling.estimate import failures_needed

DEFAULT_SAMPLES = 2**18
CHECK_SAMPLES = _COSTLY_SAMPLES = 2**15
BY_DESIGN_POINT = ("form", "sorm")
ALWAYS_AIMED = ("importance-sampling", "subset")
_NEVER_AIMED = ("sampling", "path-probability")
_MOST_DEFAULT_SAMPLES = 2**24
_WORTH_PLAIN = 2**20
_FEWEST = 1000  # plain draws that can tell where the aimed ones should take over
_FEWEST_FAILURES = 10
_ENOUGH_IN_A_FIXED_SAMPLE = 100


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`samples` is the size of the plain sample; under FORM, the most that its check draws."""

    method: Method
    precision: float
    sampler: Sampler
    samples: int
    seed: int
    form_check: bool
    horizon_yr: float


@dataclass(frozen=True)
class Plan:
    scenario: Scenario
    chain: Chain
    settings: Settings
    streams: Mapping[str, int]
    posterior: Posterior | None = None
    beside_a_solved_one: bool = False  # whether any variant solves its chloride numerically

    def __getstate__(self) -> dict[str, Any]:
        """A chain holds functions, so only what rebuilds it is pickled."""
        scenario = SimpleNamespace(data=self.scenario.data, place=self.scenario.place)
        inputs = {key: found for key, found in self.chain.inputs.items() if key == COVER}
        return vars(self) | {"scenario": scenario, "chain": SimpleNamespace(inputs=inputs)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        scenario = build_scenario(state["scenario"].data, state["scenario"].place)
        cover, chain = state["chain"].inputs.get(COVER), scenario.chain
        moved = cover and cover.mean != chain.inputs[COVER].mean
        vars(self).update(
            state, scenario=scenario, chain=chain.with_cover(cover.mean) if moved else chain
        )

    def after(self, posterior: Posterior) -> "Plan":
        """A posterior has no smooth map for a search to follow, so it is sampled plainly."""
        analysis = self.scenario.analysis
        samples = analysis.samples or _default_samples(self.chain, "sampling", analysis.precision)
        plan = replace(self, settings=replace(self.settings, method="sampling", samples=samples))
        plan.require_enough_samples()
        return replace(plan, posterior=posterior)

    @property
    def doubts(self) -> tuple[str, ...]:
        """What the update with observations leaves in doubt."""
        return self.posterior.doubts if self.posterior else ()

    def worth(self, samples: int) -> int:
        """How many independent draws a sample of that size is worth, at the least."""
        return round(1 / (1 / samples + 1 / self.posterior.worth)) if self.posterior else samples

    def with_cover(self, mean: float) -> "Plan":
        return replace(self, chain=self.chain.with_cover(mean))

    def events(self, *, two_step: bool) -> Mapping[str, Event]:
        if two_step and self.chain.is_treated:
            raise located(
                ValueProblem("rule out the two-step method", INTERVENTIONS), self.scenario.place
            )
        try:
            return self.chain.two_step_events() if two_step else self.chain.events
        except ValueProblem as problem:
            raise located(problem, self.scenario.place) from None

    def by_form(self, event: Event) -> bool:
        """FORM or SORM. With nothing random there is nothing to search, and any draw is exact.

        What one design point cannot stand for is always sampled.
        """
        single = event.has_one_design_point
        return self.settings.method in BY_DESIGN_POINT and bool(event.random_keys) and single

    @property
    def second_order(self) -> bool:
        return self.settings.method == "sorm"

    def form_failed(self, name: str) -> NoAnswerError:
        cause = "FORM did not converge"
        if self.second_order:
            cause = "SORM found no smooth design point (a bound or a cap makes a corner)"
        return self.no_answer(
            f"limits.{name}", f"{cause}, so it gives no answer. Use the method auto"
        )

    def aims_below(self, event: Event) -> float:
        """The probability under which the plain sample gives way to one aimed at the failures."""
        settings = self.settings
        if settings.method in _NEVER_AIMED or not event.random_keys or settings.samples < _FEWEST:
            return 0.0
        if not event.limit.is_at_a_point:
            return 0.0
        if settings.method in ALWAYS_AIMED:
            return 0.5
        if self.scenario.analysis.samples and settings.method == "auto":
            short = settings.samples * event.limit.target_pf < _ENOUGH_IN_A_FIXED_SAMPLE
            if not short and "precision" not in self.scenario.analysis.model_fields_set:
                return 0.0
        return min(failures_needed(settings.precision) / settings.samples, 0.5)

    def is_rare(self, event: Event) -> bool:
        return event.limit.target_pf < self.aims_below(event)

    def no_answer(self, key: str, cause: str) -> NoAnswerError:
        return NoAnswerError(": ".join(filter(None, [self.scenario.place, key, cause])))

    @contextmanager
    def placing_errors(self) -> Iterator[None]:
        try:
            yield
        except NoAnswerError as error:
            raise self.no_answer("", str(error)) from None

    def time_grid(self) -> Array:
        """Every whole year and target life, and finer steps where the horizon is short."""
        horizon = self.settings.horizon_yr
        steps = 1 if horizon >= 50 else 4 if horizon >= 15 else 10
        regular = np.arange(1, math.floor(horizon * steps) + 1) / steps
        lives = [event.life for event in self.chain.events.values()]
        return np.unique([*regular, horizon, *lives, self.scenario.now or horizon])

    def round_ages(self) -> list[float]:
        """Up to ten even steps to the horizon, for what is too costly to give for every year."""
        horizon = self.settings.horizon_yr
        steps = (digit * 10.0**power for power in range(-3, 3) for digit in (1, 2, 5))
        step = next(step for step in steps if 10 * step >= horizon)
        return [round(step * i, 3) for i in range(1, math.ceil(horizon / step - 1e-9))] + [horizon]

    def require_cover(self) -> None:
        if self.chain.observations or MEASURED_LOSS in self.chain.tables:
            problem = ValueProblem(
                "this is of a member that stands, whose cover cannot be designed. Use assess, or "
                "design --repair-year",
                "observations" if self.chain.observations else MEASURED_LOSS,
            )
            raise located(problem, self.scenario.place)
        if self.chain.repair_ages:
            cause = (
                "replace concrete or chloride, so the cover cannot be designed. Sweep it instead"
            )
            raise located(ValueProblem(cause, INTERVENTIONS), self.scenario.place)
        if not any(COVER in event.inputs for event in self.chain.events.values()):
            problem = ValueProblem(
                "none depends on the cover. Add one that does, or use assess", "limits"
            )
            raise located(problem, self.scenario.place)

    def require_enough_samples(self) -> None:
        for name, event in self.chain.events.items():
            rarer = _rarer_side(event)
            short = self.settings.samples * rarer < _FEWEST_FAILURES
            if short and event.random_keys and not (self.by_form(event) or self.is_rare(event)):
                wanted = 10 ** math.ceil(math.log10(10 * _FEWEST_FAILURES / rarer))
                fixes = [f"set analysis.samples = {wanted}"] * (wanted <= 10**9)
                if self.settings.method != "auto" or not fixes:
                    fixes.append(
                        f"use the method {'auto' if rarer == event.limit.target_pf else 'form'}"
                    )
                raise self.no_answer(
                    f"limits.{name}",
                    f"{self.settings.samples:,} samples are too few to resolve a probability of "
                    f"{event.limit.target_pf:.6g}. {', or '.join(fixes).capitalize()}",
                )


def _rarer_side(event: Event) -> float:
    return min(event.limit.target_pf, 1 - event.limit.target_pf)


def _default_samples(chain: Chain, method: Method, precision: float) -> int:
    """Enough for every target that is not better left to an aimed sample."""
    failures = failures_needed(precision)
    costly = chain.is_costly
    sizes = [_COSTLY_SAMPLES if costly else DEFAULT_SAMPLES, 4 * failures]
    for event in chain.events.values():
        size = failures / _rarer_side(event)
        plain = method in _NEVER_AIMED or event.limit.target_pf > 0.5
        if plain or (method == "auto" and size <= (DEFAULT_SAMPLES if costly else _WORTH_PLAIN)):
            sizes.append(size)
    return min(1 << math.ceil(math.log2(max(sizes))), _MOST_DEFAULT_SAMPLES)


def make_plans(
    scenarios: Iterable[Scenario],
    method: str | None,
    related: Iterable[Scenario] = (),
    form_check: bool | None = None,
) -> list[Plan]:
    """Plans that share their random numbers: each input has one stream, in all of them."""
    if method not in (None, *get_args(Method)):
        raise InputError(f"{method!r} is not a method. {suggestion(str(method), get_args(Method))}")
    listed, related = list(scenarios), list(related)
    keys = dict.fromkeys(
        key for scenario in (*related, *listed) for key in scenario.chain.space.names
    )
    streams = FrozenDict((key, number) for number, key in enumerate(keys))
    plans, is_solved = [], any(own.chain.is_solved for own in (*related, *listed))
    for scenario in listed:
        for key, cause in scenario.contradictions:
            raise NoAnswerError(": ".join(filter(None, [scenario.place, key, cause])))
        analysis = scenario.analysis
        chosen: Method = method or analysis.method  # type: ignore[assignment]
        if scenario.chain.observations and chosen not in ("auto", "sampling"):
            problem = ValueProblem(
                f"the method {chosen} cannot update a case. Use auto", "observations"
            )
            raise located(problem, scenario.place)
        if scenario.chain.is_treated:
            if chosen not in ("auto", "sampling"):
                problem = ValueProblem(
                    f"the method {chosen} cannot follow them. Use auto", INTERVENTIONS
                )
                raise located(problem, scenario.place)
            chosen = "sampling"
        samples = analysis.samples or _default_samples(scenario.chain, chosen, analysis.precision)
        settings = Settings(
            method=chosen,
            sampler=analysis.sampler,
            precision=analysis.precision,
            samples=CHECK_SAMPLES if chosen in BY_DESIGN_POINT else samples,
            seed=analysis.seed,
            form_check=analysis.form_check if form_check is None else form_check,
            horizon_yr=scenario.horizon,
        )
        plans.append(Plan(scenario, scenario.chain, settings, streams, None, is_solved))
        plans[-1].require_enough_samples()
    return plans
