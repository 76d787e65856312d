"""One draw of a case's inputs, as the models see it."""

import copy
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from inspect import ismethod
from typing import Any, TypeVar

import numpy as np

from coverlife.arrays import Array, Indices, Mask, Number, at_rows, floats
from coverlife.quantities.inputs import Input
from coverlife.quantities.kinds import CHLORIDE
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import Spec
from coverlife.reliability import Distribution

T = TypeVar("T")
Pick = Callable[[Number], Array]

COVER = "member.cover"  # the input that a design moves
INTERVENTIONS = "interventions"
_MIX_KEYS = {"%binder": "concrete.binder_content", "%concrete": "concrete.density"}


class Missing(ValueProblem):
    """A model asked for a key or table that the case does not give."""


@dataclass(frozen=True)
class Layout:
    """What a case's inputs and tables are, apart from their numbers."""

    specs: Mapping[str, Spec]
    tables: Mapping[str, Any]
    chloride_bases: Mapping[str, str]
    chloride_basis: str
    given: Collection[str]
    horizon: float
    last_age: float  # that any result tells apart from later ones: the horizon, or the costs' end
    named: Collection[str] = ()  # inputs whose measured distribution was asked for by name
    now: float = 0.0
    rough: bool = False  # the answers only guide a search, so a model may take a short cut

    def unit_of(self, key: str, found: Input) -> str:
        """The unit in which an input is kept. A chloride content of 0 takes the common basis."""
        unbased = self.specs[key].kind == CHLORIDE and key not in self.chloride_bases
        return self.chloride_basis if unbased else found.unit.inside


class Draw:
    """Arrays that broadcast together, within their physical ranges and on one chloride basis.

    A draw notes what is read from it. That is how a limit's inputs are found: no list of them
    is kept, so none can go stale.
    """

    def __init__(
        self,
        layout: Layout,
        values: Mapping[str, Number],
        random: Mapping[str, Distribution] | None = None,
        rows: Indices | None = None,
    ) -> None:
        self.layout = layout
        self.age: Number = 0.0
        self.assumed: Array | None = None
        self.is_of_means = False  # each entry is then a member's, and no random draw
        self.period: int | None = None  # between two repairs, if only that one is asked about
        self._values, self._random, self._rows = values, random or {}, rows
        self._results_now: dict[Callable[[Draw], Array], Array] = {}
        self._results: dict[Callable[[Draw], Any], Any] = {}
        self.inputs_read: dict[str, Array] = {}
        self.tables_read: dict[str, Any] = {}

    def __getitem__(self, key: str) -> Array:
        if key not in self.inputs_read:
            if key not in self._values:
                raise Missing("", key)
            spec = self.layout.specs[key]
            low, high = spec.physical
            value = np.maximum(self._values[key], low)
            value = floats(value if high == np.inf else np.minimum(value, high))
            if spec.kind == CHLORIDE and key in self.layout.chloride_bases:
                value = self.rebase(value, key, self.layout.chloride_basis)
            self.inputs_read[key] = value
        return self.inputs_read[key]

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*map(np.shape, self._values.values()))

    def has(self, key: str) -> bool:
        """Whether the case holds that input or table."""
        return key in self.layout.given or key in self.layout.tables

    def scatters(self, key: str) -> bool:
        return key in self._random

    def holds_for_most(self, mask: Mask) -> bool:
        """Of a sample's draws; or for any member, at its means."""
        return bool(np.any(mask) if self.is_of_means else np.mean(mask) > 0.5)

    def fixed(self, key: str) -> float:
        """An input that is the same in every draw."""
        return float(self[key].item())

    def hazard(self, key: str, level: Array) -> Array:
        """Minus the logarithm of the chance that a random input stays below a level."""
        return self._random[key]._hazard(level, self._rows)

    def moments(self, key: str) -> tuple[Number, Number]:
        """The mean and standard deviation of a random input."""
        found = self._random[key]
        return at_rows(found.mean, self._rows), at_rows(found.std, self._rows)

    def at(self, age: Number) -> "Draw":
        """The same draw, for what depends on its age."""
        later = copy.copy(self)
        later.age, later._results_now = age, {}
        return later

    def now(self, compute: Callable[["Draw"], Array]) -> Array:
        """Like `once`, for a result that depends on the age."""
        if compute not in self._results_now:
            self._results_now[compute] = compute(self)
        return self._results_now[compute]

    def assuming(self, compute: Callable[["Draw"], Array], result: Array) -> "Draw":
        """The same draw, with one of the results of `once` laid down."""
        changed = self.at(self.age)
        changed.assumed, changed._results = result, {**self._results, compute: result}
        return changed

    def in_period(self, period: int) -> "Draw":
        """What limits have computed, by their methods, is of all periods and so is left behind."""
        own = self.at(self.age)
        own.period, own._results = (
            period,
            {k: v for k, v in self._results.items() if not ismethod(k)},
        )
        return own

    def untreated(self) -> "Draw":
        """The same draw, as if nothing were done to the member."""
        return self.without(INTERVENTIONS)

    def without(self, table: str) -> "Draw":
        if not self.has(table):
            return self
        own, tables = self.at(self.age), dict(self.layout.tables)
        del tables[table]
        own.layout, own._results = replace(self.layout, tables=tables), {}
        return own

    def select(self, positions: Indices | slice) -> "Draw":
        """Some of a sample's draws, with what has been computed for them."""

        def part(values: Mapping[Any, Any]) -> dict[Any, Any]:
            return {k: v[positions] if np.size(v) > 1 else v for k, v in values.items()}

        chosen = self.at(self.age)
        chosen._values, chosen._results = part(self._values), part(self._results)
        chosen.inputs_read = part(self.inputs_read)
        return chosen

    def only_where(self, needed: Mask, compute: Callable[["Draw", Pick], Array]) -> Array:
        """A costly result that is 0 for the other draws. `compute` gets the draws that are needed,
        and a function that picks those from any other array.
        """
        if (
            needed.ndim != 1
            or needed.shape != self.shape
            or self._rows is not None
            or needed.mean() > 0.9
        ):
            return compute(self, floats)
        found, rows = np.zeros(needed.shape), np.flatnonzero(needed)
        if len(rows):
            found[rows] = compute(
                self.select(rows), lambda a: floats(a)[rows] if np.size(a) > 1 else floats(a)
            )
        return found

    def table(self, key: str, kind: type[T] | Callable[..., T]) -> T:
        """The table at that key. `kind` only tells the type checker what it is."""
        if key not in self.layout.tables:
            raise Missing("", key)
        found: T = self.tables_read.setdefault(key, self.layout.tables[key])
        return found

    def knows(self, compute: Callable[["Draw"], Any]) -> bool:
        return compute in self._results

    def remember(self, compute: Callable[["Draw"], T], result: T) -> None:
        """A result of `once` that is known from an earlier look at the same draws."""
        self._results[compute] = result

    def once(self, compute: Callable[["Draw"], T]) -> T:
        """A result that several limits share, such as the time of initiation."""
        if compute not in self._results:
            self._results[compute] = compute(self)
        result: T = self._results[compute]
        return result

    def rebase(self, value: Array, key: str, wanted: str) -> Array:
        """A chloride content, from the basis of `key` to another."""
        return self._rebased(value, self.layout.chloride_bases[key], wanted, key)

    def on_basis(self, written: str, key: str) -> Array:
        """The factor from another chloride basis, in which `key` is written, to the common one."""
        return self._rebased(floats(1.0), written, self.layout.chloride_basis, key)

    def _rebased(self, value: Array, written: str, wanted: str, key: str) -> Array:
        if written == wanted:
            return value
        try:
            return value * self._kg_per_m3(written) / self._kg_per_m3(wanted)
        except Missing as missing:
            raise ValueProblem(
                f"missing. {key} is in {written} and other chloride is in {wanted}; converting "
                f"between them needs it. Add it, or write all chloride on one basis",
                missing.key,
            ) from None

    def _kg_per_m3(self, basis: str) -> Number:
        # The floor keeps a mix drawn at zero from dividing by it.
        return np.maximum(self[_MIX_KEYS[basis]], 1e-9) / 100 if basis in _MIX_KEYS else 1.0
