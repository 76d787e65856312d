"""One variant of a case, checked and ready to compute."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from pydantic import ValidationError

from coverlife.case.expansion import Origin, choosing_keys, expand
from coverlife.case.messages import problems_in
from coverlife.case.overrides import Data
from coverlife.case.schema import Analysis, Tables
from coverlife.errors import InputError
from coverlife.life.chain import Chain
from coverlife.life.exposure import Exposure
from coverlife.life.ingress import SURFACE
from coverlife.life.materials import WATER
from coverlife.life.member import DIAMETER
from coverlife.life.observations import UpdatingOptions
from coverlife.life.table import Model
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
    a preset's place, each with those that would have chosen it.
    """

    place: str
    data: Data
    chain: Chain
    analysis: Analysis
    exposure: Exposure
    age: float | None
    updating: UpdatingOptions
    expanded: Data
    origins: Mapping[str, Origin]
    replaced: Mapping[str, tuple[str, ...]]
    notes: tuple[str, ...]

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
        yield (
            f"Not confirmed from a source: {'; '.join(doubts)}. Check these, or give your own "
            "values."
        )


def _mismatches(chain: Chain) -> Iterator[str]:
    if chain.costs and chain.costs.currency not in ("", "$", "USD") and not chain.costs.repair:
        yield (
            "costs.repair is the default of 400 US dollars, but the currency is "
            f"{chain.costs.currency}."
        )
    from_cores = SURFACE in chain.inputs and "readings" in chain.inputs[SURFACE].parameters
    if from_cores and any(seen.chloride for seen, _ in chain.observations.values()):
        yield (
            f"{SURFACE} was fitted to cores. If those are among the observations, they count twice."
        )


def _idle(chain: Chain, origins: Mapping[str, Origin]) -> Iterator[str]:
    """Inputs that are given for the sake of ingress or costs, but that these do not read."""
    if chain.ingress is None:
        return
    used = {*chain.inputs, *origins, *choosing_keys(origins)}
    meant = (
        "ingress.",
        "costs.",
        DIAMETER,
        *[WATER] * (chain.ingress.name in ("fib34", "life365")),
    )
    for key in chain.given:
        if key.startswith(meant) and key not in used and key != "ingress.build_up_time":
            hint = ' A column needs ingress.shape = "round".' * (key == DIAMETER)
            yield f"{key} has no effect here: with the other keys given, no model reads it.{hint}"


def _check_updating(options: UpdatingOptions, chain: Chain) -> None:
    if options.model_fields_set and not chain.observations:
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


def build_scenario(data: Data, place: str) -> Scenario:
    try:
        expansion = expand(data)
        tables = Tables.model_validate(expansion.data)
        chain = Chain(
            tables,
            {pair.between: pair.pearson for pair in tables.correlation},
            tables.horizon,
            tables.age or 0.0,
        )
        _check_updating(tables.updating, chain)
    except ValidationError as error:
        raise CaseError.of(problems_in(error), place) from None
    except ValueProblem as problem:
        raise located(problem, place) from None
    origins = expansion.origins
    notes = (
        *expansion.notes,
        *_idle(chain, origins),
        *_mismatches(chain),
        *_unconfirmed(chain, origins),
    )
    return Scenario(
        place,
        data,
        chain,
        tables.analysis,
        tables.exposure,
        tables.age,
        tables.updating,
        expansion.data,
        origins,
        expansion.replaced,
        notes,
    )
