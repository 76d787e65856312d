"""One variant of a case, checked and ready to compute."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from pydantic import ValidationError

from coverlife.case.expansion import Origin, choosing_keys, expand
from coverlife.case.messages import problems_in
from coverlife.case.overrides import Data
from coverlife.case.project import Project
from coverlife.case.schema import Analysis, Tables
from coverlife.case.warnings.unread_keys import Unread, unread_keys
from coverlife.doubt import Doubt, Unconfirmed
from coverlife.errors import InputError
from coverlife.life.carbonation.square_root import RATE
from coverlife.life.chain.chain import Chain
from coverlife.life.chain.table import Model
from coverlife.life.ingress.fick import Fick
from coverlife.life.ingress.initiation import SURFACE
from coverlife.life.observations import UpdatingOptions
from coverlife.life.prices import unitless_prices, with_its_currency
from coverlife.life.structure.exposure import Exposure
from coverlife.quantities.problem import ValueProblem, suggestion


class CaseError(InputError):
    """The message tells the first fault. A form shows all of `faults`, each at its key."""

    place: str
    faults: dict[str, str]

    @classmethod
    def of(cls, problems: Sequence[ValueProblem], place: str) -> "CaseError":
        first = problems[0]
        error = cls(": ".join(filter(None, [place, first.key[:200], str(first)])))
        error.place, error.faults = place, {problem.key: str(problem) for problem in problems}
        return error


def located(problem: ValueProblem, place: str) -> InputError:
    return CaseError.of([problem], place)


@dataclass(frozen=True)
class Scenario:
    """`place` is how a message names it: the file, and the variant unless it is the base.

    `expanded` is `data` with its presets written out. `replaced` holds the keys that stand in
    a preset's place, each with those that would have chosen it. `now` is the present on the
    results' scale of time: the `age`, unless time counts from a measured profile. A case with
    `contradictions`, each a key and its cause, opens but gets no verdict.
    """

    place: str
    data: Data
    chain: Chain
    analysis: Analysis
    exposure: Exposure
    project: Project
    age: float | None
    now: float | None
    updating: UpdatingOptions
    expanded: Data
    origins: Mapping[str, Origin]
    replaced: Mapping[str, tuple[str, ...]]
    notes: tuple[str, ...]
    unread: tuple[Unread, ...]
    contradictions: tuple[tuple[str, str], ...]

    @property
    def horizon(self) -> float:
        return self.chain.layout.horizon

    @property
    def choosing_keys(self) -> set[str]:
        """The keys that pick a preset."""
        return choosing_keys(self.origins)


def _unconfirmed(chain: Chain, origins: Mapping[str, Origin]) -> Iterator[str]:
    doubts = [
        key for key, origin in origins.items() if key in chain.inputs and not origin.confirmed
    ]
    doubts += [
        d
        for table in chain.tables.values()
        if isinstance(table, Model)
        for d in table.unconfirmed()
    ]
    if doubts:
        yield Unconfirmed(
            f"Not confirmed from a source: {'; '.join(doubts)}. Check these, or give your own "
            "values."
        )


def _mismatches(chain: Chain) -> Iterator[str]:
    if chain.costs and chain.costs.currency not in ("", "$", "USD") and not chain.costs.repair:
        yield Doubt(
            "costs.repair is the default of 400 US dollars, but the currency is "
            f"{chain.costs.currency}."
        )
    from_cores = isinstance(chain.ingress, Fick) and chain.ingress.is_from_cores
    from_cores |= SURFACE in chain.inputs and "readings" in chain.inputs[SURFACE].parameters
    if from_cores and any(seen.chloride for seen, _ in chain.observations.values()):
        yield Doubt(
            f"{SURFACE} was fitted to cores. If those are among the observations, they count "
            "twice.",
            "the cores",
        )
    is_measured = RATE in chain.inputs and "readings" in chain.inputs[RATE].parameters
    if is_measured and any(seen.carbonation_depth for seen, _ in chain.observations.values()):
        text = (
            f"{RATE} was fitted to depths. If those are among the observations, they count twice."
        )
        yield Doubt(text, "the carbonation depths")


def _from_the_profile(tables: Tables) -> Iterator[str]:
    if not tables.starts_at_a_profile:
        return
    start = "With ingress.initial_profile, time counts from that measurement"
    if age := tables.member.age:
        yield Doubt(
            f"{start}, which is taken as today. So do the target lives and a repair's age: the "
            f"{age:g} years of member.age are not taken off them. If that is meant, remove "
            "member.age.",
            "member.age",
        )
    elif tables.observations:
        yield Doubt(f"{start}, and so do the observations' ages.", "the observations")


def _past_targets(chain: Chain, now: float | None) -> Iterator[str]:
    for name, event in chain.events.items():
        if now and event.life < now:
            yield Doubt(
                f"limits.{name}.life counts from the start of exposure, so its {event.life:g} "
                f"years are over already. For as many more, give {now + event.life:g} yr.",
                f"limits.{name}",
            )


def _contradictions(tables: Tables, chain: Chain) -> Iterator[ValueProblem]:
    x, read = chain.at_means(), chain.read
    for table in chain.tables_in_use().values():
        yield from table.contradictions(x, read)
    if tables.starts_at_a_profile and tables.member.age and chain.observations:
        yield ValueProblem(
            "counts from the start of exposure, but with ingress.initial_profile time counts from "
            "that measurement. Remove it, and count the observations' ages from the profile",
            "member.age",
        )


def _check_updating(options: UpdatingOptions, chain: Chain) -> None:
    if options.model_fields_set and not (chain.observations or "damaged_area" in chain.events):
        raise ValueProblem("needs observations. Add some, or remove it", "updating")
    spots = [
        seen.spot or name for name, (seen, _) in chain.observations.items() if not seen.locations
    ]
    if options.spot is not None and options.spot not in spots:
        hint = suggestion(options.spot, dict.fromkeys(spots))
        raise ValueProblem(f"nothing was observed there. {hint}", "updating.spot")
    for key in options.member_share.keys() - {"", *chain.space.names}:
        hint = suggestion(key, chain.space.names)
        raise ValueProblem(f"{key} is not a random input. {hint}", "updating.member_share")


def _with_measured_shares(
    options: UpdatingOptions, chain: Chain, origins: Mapping[str, Origin]
) -> UpdatingOptions:
    """Observations narrow only the scatter between structures, which measured presets know."""
    shares = {
        key: round(origin.between, 2)
        for key, origin in origins.items()
        if origin.between is not None and key in chain.space.names
    }
    if not (shares and chain.observations) or "" in options.member_share:
        return options
    return options.model_copy(update={"member_share": shares | options.member_share})


def build_scenario(data: Data, place: str) -> Scenario:
    try:
        expansion = expand(data)
        tables = Tables.model_validate(expansion.data)
        if tables.costs:
            tables = tables.model_copy(update={"costs": with_its_currency(tables.costs, tables)})
        chain = Chain(
            tables,
            {pair.between: pair.pearson for pair in tables.correlation},
            tables.horizon,
            tables.now or 0.0,
            expansion.named,
        )
        _check_updating(tables.updating, chain)
    except ValidationError as error:
        raise CaseError.of(problems_in(error), place) from None
    except ValueProblem as problem:
        raise located(problem, place) from None
    origins = expansion.origins
    with np.errstate(all="ignore"):
        unread = unread_keys(data, chain, origins)
        contradictions = tuple((p.key, str(p)) for p in _contradictions(tables, chain))
    notes = (
        *tables.project.carried_doubts(),
        *expansion.notes,
        *dict.fromkeys(entry.warning for entry in unread if not entry.excusable),
        *_from_the_profile(tables),
        *_past_targets(chain, tables.now),
        *_mismatches(chain),
        *unitless_prices(chain, in_us_units=tables.project.units == "us"),
        *_unconfirmed(chain, origins),
    )
    return Scenario(
        place,
        data,
        chain,
        tables.analysis,
        tables.exposure,
        tables.project,
        tables.age,
        tables.now,
        _with_measured_shares(tables.updating, chain, origins),
        expansion.data,
        origins,
        expansion.replaced,
        notes,
        tuple(unread),
        contradictions,
    )
