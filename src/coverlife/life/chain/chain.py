"""One member's chain of events, as built from the tables of a case."""

import copy
from collections.abc import Collection, Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from coverlife.arrays import Array
from coverlife.errors import InputError
from coverlife.life.chain.combined_limits import Combined
from coverlife.life.chain.course import repair_ages
from coverlife.life.chain.draw import COVER, INTERVENTIONS, Draw, Layout, Missing
from coverlife.life.chain.limit import Limit, LimitState, limits_of
from coverlife.life.chain.measure import Measure
from coverlife.life.chain.onset import CARBONATION, CAUSES, INGRESS, Onset, initiation_time
from coverlife.life.chain.table import Model, Table, specs_of
from coverlife.quantities.inputs import Input
from coverlife.quantities.kinds import CHLORIDE
from coverlife.quantities.problem import ValueProblem, suggestion
from coverlife.reliability import Distribution, Inputs
from coverlife.reliability.distributions.joint import Space

if TYPE_CHECKING:
    from coverlife.life.costs import Costs
    from coverlife.life.observations import Observation

WARMED = ("ingress.temperature", "ingress.activation_energy")
Correlation = Mapping[tuple[str, str], float]


def space_of(inputs: Mapping[str, Input], correlation: Correlation) -> Space:
    return Space(Inputs({key: found.value for key, found in inputs.items()}, correlation))


@dataclass(frozen=True)
class Event:
    """A limit state with its target and just the inputs that it reads."""

    name: str
    limit: Limit
    state: LimitState
    life: float
    layout: Layout
    inputs: Mapping[str, Input]
    tables: Mapping[str, Table]
    correlation: Correlation

    @property
    def random_keys(self) -> tuple[str, ...]:
        return tuple(key for key, found in self.inputs.items() if found.family)

    @property
    def has_one_design_point(self) -> bool:
        """Not if it joins several limits, two causes of corrosion, or the spots of a surface."""
        joins = isinstance(self.limit, Combined) or all(cause in self.tables for cause in CAUSES)
        return self.limit.is_at_a_point and not joins

    @property
    def structure(self) -> Hashable:
        """Events that differ only in their numbers have the same, and can be solved together."""
        tables = [(type(table), repr(table.options())) for table in self.tables.values()]
        inputs = [
            (k, v.family, *v.parameters, v.values, v.unit.inside) for k, v in self.inputs.items()
        ]
        limit = (self.name, type(self.state), self.state.identity(), repr(self.limit.options()))
        # A scenario's warming is worked out once for all draws, from these means.
        warmed = [
            v.mean for k, v in self.inputs.items() if k in WARMED and "exposure" in self.tables
        ]
        return (
            limit,
            *warmed,
            self.layout.chloride_basis,
            *tables,
            *inputs,
            *self.correlation.items(),
        )

    def with_cover(self, mean: float) -> "Event":
        if COVER not in self.inputs:
            return self
        return replace(self, inputs={**self.inputs, COVER: self.inputs[COVER].moved_to(mean)})


class Chain:
    """`inputs` holds what the limits and measures read, defaults included."""

    def __init__(
        self,
        root: Table,
        correlation: Correlation,
        horizon: float,
        age: float = 0.0,
        named: Collection[str] = (),
    ) -> None:
        tables = dict(root.walk())
        specs, self.given = {}, {}
        for path, table in tables.items():
            for name, spec in specs_of(type(table)).items():
                specs[f"{path}.{name}"] = spec
                if getattr(table, name) is not None:
                    self.given[f"{path}.{name}"] = getattr(table, name)
        defaults = {key: s.default_input for key, s in specs.items() if s.default_input}
        self._available: dict[str, Input] = defaults | self.given
        # No chloride is no chloride on any basis.
        bases = {
            key: found.unit.inside
            for key, found in self._available.items()
            if specs[key].kind == CHLORIDE and found.value != 0
        }
        # That of the first in the schema, which is the surface's.
        basis = next((bases[key] for key in specs if key in bases), CHLORIDE.inside)
        last_age = max(horizon, age + getattr(tables.get("costs"), "period", 0.0))
        self.layout = Layout(specs, tables, bases, basis, self.given, horizon, last_age, named, age)
        self._all_pairs = self._checked(correlation)

        limits = limits_of(self.layout)
        self.events = {n: self._event(n, limit, limit, limit.life) for n, limit in limits.items()}
        self.inputs = {k: v for event in self.events.values() for k, v in event.inputs.items()}
        self.tables = {k: v for event in self.events.values() for k, v in event.tables.items()}
        self.measures: dict[str, Measure] = {}
        self._add_measures(
            {k: t for k, t in tables.items() if isinstance(t, Model) and t.stands_alone}
        )
        self._add_measures({**self.tables, **{f"limits.{n}": t for n, t in limits.items()}})
        self.observations = {
            path.partition(".")[2]: self._observed(path, table)
            for path, table in self.layout.tables.items()
            if path.startswith("observations.")
        }
        self.costs: Costs | None = self.layout.tables.get("costs")
        if costs := self.costs:
            with self._tracing("[costs] table") as x:
                costs.present_costs(x, age, x[COVER].item() if costs.cover else 0.0)
            self.inputs |= self._read_by(x)[0]
        self._refuse_correlated_processes()
        self.correlation = self._pairs_among(self.inputs)
        try:
            self.space = space_of(self.inputs, self.correlation)
        except InputError as error:
            raise ValueProblem(str(error), "correlation") from None

    @property
    def ingress(self) -> Onset | None:
        found = self.tables.get(INGRESS)
        return found if isinstance(found, Onset) else None

    @property
    def waits_for_initiation(self) -> bool:
        return any(cause in self.tables for cause in CAUSES)

    @property
    def is_treated(self) -> bool:
        return INTERVENTIONS in self.layout.tables

    @property
    def is_solved(self) -> bool:
        """Whether each draw's chloride is followed on a grid, from the start or from some age."""
        return self.is_costly or (
            self.is_treated
            and INGRESS in self.tables
            and self.layout.tables[INTERVENTIONS].moves_chloride
        )

    @property
    def repair_ages(self) -> list[float]:
        return repair_ages(self.layout)

    @property
    def is_only_sampled(self) -> bool:
        """Observations and interventions leave no smooth margin for a search to follow."""
        return bool(self.observations) or self.is_treated

    @property
    def gains_by_threads(self) -> bool:
        """Not if its costly part runs in threads of its own."""
        return not (self.ingress and (self.ingress.threads_itself or self.is_treated))

    @property
    def read(self) -> set[str]:
        """The inputs, tables and measures that are in use."""
        return {*self.inputs, *self.tables, *self.measures}

    def tables_in_use(self) -> dict[str, Table]:
        """All but the models that nothing reads, with what is inside those."""
        idle = [
            k
            for k, t in self.layout.tables.items()
            if isinstance(t, Model) and k not in self.tables
        ]
        return {k: t for k, t in self.layout.tables.items() if k.partition(".")[0] not in idle}

    @property
    def is_costly(self) -> bool:
        return self.ingress is not None and self.ingress.is_costly

    def with_cover(self, mean: float) -> "Chain":
        """The same chain at another mean cover, with the cover's scatter as written."""
        moved = copy.copy(self)
        moved.events = {name: event.with_cover(mean) for name, event in self.events.items()}
        moved.inputs = {k: v.moved_to(mean) if k == COVER else v for k, v in self.inputs.items()}
        moved._available = self._available | moved.inputs
        moved.space = space_of(moved.inputs, self.correlation)
        return moved

    def two_step_events(self) -> dict[str, Event]:
        """Yang's method: corrosion is taken to start, for certain, at the first limit's life."""
        start = self.events["initiation"].life if "initiation" in self.events else 0.0
        x = self.at_means()
        later = {n: step for n, e in self.events.items() if (step := e.limit.second_step(x, start))}
        if not start or not later:
            raise ValueProblem(
                "the two-step method needs [limits.initiation] and a later limit, such as "
                "[limits.cracking]. Add the missing one, or design on the whole chain",
                "limits",
            )
        events = dict(self.events)
        for name, (state, life) in later.items():
            if events[name].life <= start:
                raise ValueProblem(
                    f"the two-step method starts corrosion at limits.initiation.life ({start:g} "
                    "yr), so this life must be longer. Lengthen it, or design on the whole chain",
                    f"limits.{name}.life",
                )
            events[name] = self._event(name, events[name].limit, state, life)
        return events

    def at_means(self, others: Mapping[str, Array] | None = None) -> Draw:
        values = {key: np.array([found.mean]) for key, found in self._available.items()}
        random = {
            k: v.value for k, v in self._available.items() if isinstance(v.value, Distribution)
        }
        x = Draw(self.layout, {**values, **(others or {})}, random)
        x.is_of_means = True
        return x

    def shared_across_initiation(self) -> list[str]:
        """Random inputs of the later stages that initiation reads too, or is correlated with."""
        if not self.waits_for_initiation:
            return []
        first, later = self.at_means(), self.at_means().assuming(initiation_time, np.zeros(1))
        with np.errstate(all="ignore"):
            initiation_time(first)
            for event in self.events.values():
                event.state.reached(later, event.life)
        tied = {key for pair in self.correlation if first.inputs_read.keys() & pair for key in pair}
        early = tied | first.inputs_read.keys()
        return [key for key in self.space.names if key in early and key in later.inputs_read]

    def _add_measures(self, tables: Mapping[str, Table]) -> None:
        for path, table in tables.items():
            with self._tracing(f"[{path}] table") as x:
                for measure in x.table(path, type(table)).measures(x):
                    measure.value(x.at(self.layout.horizon))
                    self.measures[measure.name] = measure
            inputs, read = self._read_by(x)
            self.inputs |= inputs
            self.tables |= read

    def _observed(self, path: str, seen: "Observation") -> tuple["Observation", tuple[str, ...]]:
        """With the random inputs that it tells of."""
        with self._tracing(f"table [{path}]") as x:
            seen.log_likelihood(x)
        inputs, read = self._read_by(x)
        self.inputs |= inputs
        self.tables |= read
        return seen, tuple(key for key, found in inputs.items() if found.family)

    def _refuse_correlated_processes(self) -> None:
        paired = {key for pair in self._all_pairs for key in pair}
        for event in self.events.values():
            for key in paired.intersection(event.limit.uncorrelated()):
                raise ValueProblem(
                    f"{key} varies over a member's life, so it cannot be correlated with an "
                    "input that does not. Remove that pair",
                    "correlation",
                )

    def _checked(self, correlation: Correlation) -> Correlation:
        for key in (key for pair in correlation for key in pair):
            if key not in self._available:
                raise ValueProblem(
                    f"{key} is not an input of this case. {suggestion(key, self.given)}",
                    "correlation",
                )
        return correlation

    def _pairs_among(self, inputs: Mapping[str, Input]) -> Correlation:
        random = {key for key, found in inputs.items() if found.family}
        return {pair: rho for pair, rho in self._all_pairs.items() if random.issuperset(pair)}

    def idle_pairs(self) -> list[tuple[str, str]]:
        return [pair for pair in self._all_pairs if pair not in self.correlation]

    @contextmanager
    def _tracing(self, reader: str) -> Iterator[Draw]:
        try:
            with np.errstate(all="ignore"):
                yield self.at_means()
        except Missing as missing:
            key, spec = missing.key, self.layout.specs.get(missing.key)
            need = (
                f"it. {spec.kind.advice('')}{spec.instead}" if spec else f"a [{key}] table; add one"
            )
            need += ", or [carbonation]" * (
                key == INGRESS and CARBONATION not in self.layout.tables
            )
            raise ValueProblem(f"missing. The {reader} needs {need}", key) from None

    def _read_by(self, x: Draw) -> tuple[dict[str, Input], dict[str, Table]]:
        inputs = {key: self._available[key] for key in self.layout.specs if key in x.inputs_read}
        return inputs, {k: table for k, table in self.layout.tables.items() if k in x.tables_read}

    def _event(self, name: str, limit: Limit, state: LimitState, life: float) -> Event:
        with self._tracing(f"{name} limit") as x:
            state.reached(x, life)
        inputs, tables = self._read_by(x)
        return Event(
            name, limit, state, life, self.layout, inputs, tables, self._pairs_among(inputs)
        )
