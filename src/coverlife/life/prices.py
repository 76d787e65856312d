"""Checks that a case's prices can be added up: one currency, and no unit left to guess."""

from collections.abc import Iterator

from coverlife.doubt import Doubt
from coverlife.life.chain.chain import Chain
from coverlife.life.chain.draw import COVER
from coverlife.life.chain.table import Table, specs_of
from coverlife.life.costs import Costs
from coverlife.quantities.kinds import Kind
from coverlife.quantities.money import AREA, PER_AREA, PER_COVER, Price, currency_of, may_be_one
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.systems import system_of

_PLAIN: dict[Kind, tuple[str, str]] = {
    PER_AREA: ("per square metre", "USD/ft2"),
    PER_COVER: ("per square metre and millimetre", "USD/yd3"),
    AREA: ("in square metres", "ft2"),
}


def with_its_currency(costs: Costs, root: Table) -> Costs:
    """With the currency that the prices name, if it has none. Nothing is exchanged."""
    currency = costs.currency
    for path, table in root.walk():
        for name, spec in specs_of(type(table)).items():
            if isinstance(spec.kind, Price) and (price := getattr(table, name)):
                named = currency_of(price.unit)
                if named and currency and not may_be_one(named, currency):
                    raise ValueProblem(
                        f"is in {named}, but the other costs are in {currency}. Give all in one "
                        "currency",
                        f"{path}.{name}",
                    )
                currency = currency or named
    return costs.model_copy(update={"currency": currency}) if currency != costs.currency else costs


def _kinds(chain: Chain) -> dict[str, Kind]:
    return {key: chain.layout.specs[key].kind for key in chain.given}


def is_written_in_us_units(chain: Chain) -> bool:
    return any(
        system_of(chain.given[key].unit.written) == "US"
        for key, kind in _kinds(chain).items()
        if isinstance(kind, Price) or kind == AREA or key == COVER
    )


def taken_as_metric(name: str, kind: Kind, *, in_us_units: bool) -> str:
    """A plain number is metric, which someone who works in feet will not expect."""
    meaning, unit = _PLAIN[kind]
    text = f"{name} has no unit, so it is taken as {meaning}"
    if in_us_units:
        return Doubt(f"{text}, though the case is in US units. Write its unit, such as {unit}.")
    return f"{text}."


def unitless_prices(chain: Chain, *, in_us_units: bool) -> Iterator[str]:
    if in_us_units or is_written_in_us_units(chain):
        for key, kind in _kinds(chain).items():
            given = chain.given[key]
            if kind in _PLAIN and key in chain.inputs and given.mean and not given.unit.written:
                yield Doubt(taken_as_metric(key, kind, in_us_units=True), key)
