"""What a result stands on, as plain data: what a report says of a variant beside its figures."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from coverlife.analysis.methods.plan import Plan, Settings
from coverlife.case.overrides import Data, lookup
from coverlife.case.scenario import Scenario
from coverlife.case.schema import Analysis
from coverlife.life.chain.table import Model, Note
from coverlife.life.ingress.ageing import Diffusive
from coverlife.life.ingress.initiation import Ingress
from coverlife.life.interventions.intervention import Intervention
from coverlife.life.observations import Observation
from coverlife.quantities.inputs import Input
from coverlife.quantities.kinds import Kind

_OF_A_MATERIAL = tuple(f".{name}" for name in Diffusive.model_fields)


class StatedInput(NamedTuple):
    """`unit` is that in which it is kept. `origin` is "case", "default" or a kind of preset, and
    `chosen_by` holds the choices that led to a preset: each a name, or a labelled amount.
    """

    label: str
    symbol: str
    given: Input
    unit: str
    origin: str
    source: str
    chosen_by: tuple[str | tuple[str, Input], ...] = ()
    kind: Kind | None = None


class StatedLimit(NamedTuple):
    """`pf` is None if the target is given as a beta. `reads` holds its inputs and tables."""

    title: str
    event: str
    explanation: str
    life: float
    beta: float
    pf: float | None
    reads: frozenset[str]
    is_rare: bool
    is_sampled: bool = False


class StatedModel(NamedTuple):
    title: str
    summary: str
    source: str
    formula: str


@dataclass(frozen=True, kw_only=True)
class Basis:
    """`chosen` holds the keys that only presets read, `unused` those that nothing does, and
    `expanded` the case with its presets written out. `currency` is None without costs. `flags` are
    the command's, where the settings do not tell them. `scores` names the tests against
    measurements that bear on it, and `untested` the models that have had none.
    """

    settings: Settings
    asked: Analysis
    inputs: Mapping[str, StatedInput]
    chosen: frozenset[str]
    unused: tuple[str, ...]
    correlation: Mapping[tuple[str, str], float]
    chloride_keys: frozenset[str]
    chloride_basis: str
    limits: Mapping[str, StatedLimit]
    models: Mapping[StatedModel, tuple[Note, ...]]
    observations: Mapping[str, Observation]
    member_share: Mapping[str, float]
    is_updated: bool
    now: float | None
    currency: str | None
    per_area: bool
    expanded: Data
    flags: tuple[str, ...]
    interventions: tuple[Intervention, ...]
    scores: frozenset[str]
    untested: tuple[str, ...]
    choosing: tuple[tuple[str, StatedInput], ...] = ()  # the inputs that only presets read
    by_preset: frozenset[str] = frozenset()
    varied: frozenset[str] = frozenset()  # the inputs whose mean a sweep moves, presets too
    draws_at_a_spot: int | None = None  # of a map, which takes only the seed from the settings


def _choice(scenario: Scenario, key: str) -> str | tuple[str, Input]:
    if found := scenario.chain.given.get(key):
        return scenario.chain.layout.specs[key].label.lower(), found
    return str(lookup(scenario.data, key) or "black steel" * (key == "steel.type"))


def stated_input(plan: Plan, key: str) -> StatedInput:
    chain, table = plan.chain, key.rpartition(".")[0]
    spec, given = chain.layout.specs[key], chain.inputs.get(key) or chain.given[key]
    label = spec.label
    if table.startswith(("ingress.layers.", "interventions.")) or (
        table == "ingress.repair" and key.endswith(_OF_A_MATERIAL)
    ):
        label += f" ({table.rpartition('.')[2]})"
    unit = chain.layout.unit_of(key, given)
    stated = StatedInput(label, spec.symbol, given, unit, "case", "", kind=spec.kind)
    if origin := plan.scenario.origins.get(key):
        return stated._replace(
            origin=origin.label,
            source=origin.source + "; unconfirmed" * (not origin.confirmed),
            chosen_by=tuple(filter(None, (_choice(plan.scenario, k) for k in origin.chosen_by))),
        )
    return stated if key in chain.given else stated._replace(origin="default", source=spec.source)


def flags_of(options: Iterable[tuple[str, object]]) -> list[str]:
    """The words of a command, for those of its options that have a value."""
    return [word for flag, value in options if value for word in (flag, str(value))]


def describe(
    plan: Plan, *, two_step: bool = False, flags: Sequence[str] = (), also: Iterable[str] = ()
) -> Basis:
    """`also` holds keys that the analysis reads, though no model may."""
    scenario, chain, x = plan.scenario, plan.chain, plan.chain.at_means()
    choosing = scenario.choosing_keys | {key for key in also if key not in chain.inputs}
    chosen = frozenset([*scenario.origins, *choosing])
    models = [model for model in chain.tables.values() if isinstance(model, Model)]
    of_presets = (origin.score for key, origin in scenario.origins.items() if key in chain.inputs)
    return Basis(
        settings=plan.settings,
        asked=scenario.analysis,
        inputs={key: stated_input(plan, key) for key in chain.inputs},
        chosen=chosen,
        by_preset=frozenset(scenario.origins),
        choosing=tuple(
            (key, stated_input(plan, key))
            for key in chain.given
            if key in choosing and key not in chain.inputs
        ),
        unused=tuple(key for key in chain.given if key not in chain.inputs and key not in chosen),
        correlation=chain.correlation,
        chloride_keys=frozenset(chain.layout.chloride_bases),
        chloride_basis=chain.layout.chloride_basis,
        limits={
            name: StatedLimit(
                *(e.limit.title, e.limit.event, e.limit.explanation(), e.limit.life),
                *(e.limit.target_beta, e.limit.pf, frozenset([*e.inputs, *e.tables])),
                plan.is_rare(e),
                bool(e.random_keys) and not plan.by_form(e),
            )
            for name, e in plan.events(two_step=two_step).items()
        },
        models={
            StatedModel(model.title, model.summary(), model.source, model.formula): (
                *model.notes(x),
            )
            for model in models
        },
        observations={name: seen for name, (seen, _) in chain.observations.items()},
        member_share=scenario.updating.member_share,
        is_updated=plan.posterior is not None,
        now=scenario.now,
        currency=chain.costs.currency if chain.costs else None,
        per_area=not (chain.costs and chain.costs.area),
        expanded=scenario.expanded,
        flags=tuple(flags),
        interventions=tuple(
            own for own in chain.layout.tables.values() if isinstance(own, Intervention)
        ),
        scores=frozenset(
            [*filter(None, of_presets), *(name for own in models for name in own.scores(x))]
        ),
        untested=tuple(
            own.title for own in models if not (own.is_scored or isinstance(own, Ingress))
        )
        + ("Interventions",) * chain.is_treated,
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Based:
    """A result of one variant."""

    _basis: Basis = field(repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_basis" not in state:  # pickled by release 0.1
            state["_basis"] = describe(state["_plan"], flags=state.get("_flags", ()))
        vars(self).update(state)


def basis_of(result: Based) -> Basis:
    return result._basis


def every_input(basis: Basis) -> dict[str, StatedInput]:
    return dict(basis.choosing) | dict(basis.inputs)
