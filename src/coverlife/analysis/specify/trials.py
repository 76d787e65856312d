"""One variant with one input at other values, and which values it can take."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from coverlife.analysis.methods.plan import Plan, make_plans
from coverlife.case.labels import keys_called
from coverlife.case.overrides import merged, nested
from coverlife.case.scenario import Scenario, build_scenario, located
from coverlife.errors import InputError
from coverlife.life.structure.choices import ADDITIONS, FUME
from coverlife.quantities.inputs import Input, moved_parameters
from coverlife.quantities.kinds import Unit
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import Spec

_WIDE = 20  # a range that spans more is searched by its logarithm
_IN_A_DECADE, _IN_A_RANGE = 12, 40


def read_key(scenario: Scenario, written: str) -> str:
    key, specs = written.strip().removesuffix(".mean"), scenario.chain.layout.specs
    known = [
        name for name, spec in specs.items() if not (spec.internal or name.startswith("costs"))
    ]
    if key in known:
        return key
    in_use = {*scenario.chain.inputs, *scenario.choosing_keys}
    hint = keys_called(key, sorted(known, key=lambda name: name not in in_use))
    raise located(ValueProblem(f"is no input that a design can find. {hint}", key), scenario.place)


@dataclass(frozen=True)
class Trials:
    """`related` holds the case's variants, whose random numbers every trial shares."""

    scenario: Scenario
    key: str
    related: tuple[Scenario, ...]
    method: str | None
    form_check: bool | None

    @property
    def spec(self) -> Spec:
        return self.scenario.chain.layout.specs[self.key]

    @property
    def own(self) -> Input | None:
        """As the case has it, if it does."""
        return (self.scenario.chain.given | self.scenario.chain.inputs).get(self.key)

    @property
    def unit(self) -> str:
        if self.own:
            return self.scenario.chain.layout.unit_of(self.key, self.own)
        return self.spec.kind.inside

    def _written(self, value: float) -> float | str:
        """In the unit that the case uses, so that the result is shown in it too."""
        unit = Unit("%", "", 0.01) if self.key in (FUME, *ADDITIONS) else Unit(self.unit, self.unit)
        if self.own and self.own.unit.written and self.own.unit.inside == self.unit:
            unit = self.own.unit
        return f"{unit.as_written(value):.12g} {unit.written}" if unit.written else value

    def scenario_at(self, value: float) -> Scenario:
        moved = {"mean": value}
        if self.own and self.own.family == "uniform":
            moved = moved_parameters(self.own.parameters, value)
        parts: dict[str, object] = {name: self._written(own) for name, own in moved.items()}
        is_default = self.key not in self.scenario.chain.given and isinstance(
            self.spec.default, dict
        )
        change = {**self.spec.default, **parts} if is_default else parts  # type: ignore[dict-item]
        data = merged(self.scenario.data, nested({self.key: change})[0])
        return build_scenario(data, self.scenario.place)

    def plan_at(self, value: float) -> Plan:
        return make_plans([self.scenario_at(value)], self.method, self.related, self.form_check)[0]

    def _fault_at(self, value: float) -> InputError | None:
        try:
            faults = self.scenario_at(value).contradictions
        except InputError as error:
            return error
        return located(ValueProblem(*faults[0][::-1]), self.scenario.place) if faults else None

    @property
    def is_logarithmic(self) -> bool:
        low, high = self.spec.usual_in(self.unit)
        return low > 0 and high > _WIDE * low

    def _round_values(self) -> list[float]:
        low, high = self.spec.usual_in(self.unit)
        if self.is_logarithmic:
            count = math.ceil(_IN_A_DECADE * math.log10(high / low))
            return [low, *(float(f"{v:.2g}") for v in np.geomspace(low, high, count)[1:-1]), high]
        step = 10.0 ** round(math.log10((high - low) / _IN_A_RANGE))
        counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        return [float(f"{count * step:.6g}") for count in counts]

    @cached_property
    def span(self) -> tuple[float, float]:
        """The part of the input's usual range that the case's models and presets take."""
        own = [self.own.mean] if self.own and self.own.mean else []
        values = sorted({*self._round_values(), *own})
        starts = [*map(values.index, own), len(values) // 2, *range(0, len(values), 4)]
        start = next((at for at in starts if not self._fault_at(values[at])), None)
        if start is None:
            raise self._fault_at(values[starts[0]]) or InputError(self.key)

        def last_valid(valid: int, end: int) -> float:
            if not self._fault_at(values[end]):
                return values[end]
            while abs(end - valid) > 1:
                middle = (valid + end) // 2
                valid, end = (valid, middle) if self._fault_at(values[middle]) else (middle, end)
            return values[valid]

        return last_valid(start, 0), last_valid(start, len(values) - 1)

    @property
    def can_be_left_out(self) -> bool:
        return self.spec.or_zero and not self._fault_at(0.0)


def with_fewer_draws(plan: Plan) -> Plan:
    """Enough to tell the way to go, or to draw a line."""
    samples = min(plan.settings.samples, 2048 if plan.chain.is_solved else 16384)
    return replace(plan, settings=replace(plan.settings, samples=samples, precision=0.2))
