"""Checks that a case's prices can be added up: one currency, and no unit left to guess."""

from collections.abc import Iterator

from coverlife.doubt import Doubt
from coverlife.life.chain.chain import Chain
from coverlife.life.chain.draw import COVER
from coverlife.life.chain.table import Table, specs_of
from coverlife.life.costs import Costs
from coverlife.quantities.money import AREA, PER_AREA, PER_COVER, Price, currency_of, may_be_one
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.systems import system_of

_PLAIN = {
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


def unitless_prices(chain: Chain, *, in_us_units: bool) -> Iterator[str]:
    """A plain number is metric, which someone who works in feet will not expect."""
    kinds = {key: chain.layout.specs[key].kind for key in chain.given if key in chain.inputs}
    telling = (
        k for k, kind in kinds.items() if isinstance(kind, Price) or kind == AREA or k == COVER
    )
    if in_us_units or any(system_of(chain.given[key].unit.written) == "US" for key in telling):
        for key, kind in kinds.items():
            if kind in _PLAIN and chain.given[key].mean and not chain.given[key].unit.written:
                meaning, unit = _PLAIN[kind]
                yield Doubt(
                    f"{key} has no unit, so it is taken as {meaning}, though the case is in US "
                    f"units. Write its unit, such as {unit}.",
                    key,
                )
