"""A first look at cells, before the layout is known. Nothing here is refused."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from coverlife.field.layout.headers import unit_of
from coverlife.field.tables.cells import Numbers, Reading, is_failed_formula, looks_numeric
from coverlife.field.tables.reader import Cell
from coverlife.quantities.kinds import CHLORIDE, LENGTH, TIME
from coverlife.quantities.problem import ValueProblem

_ANY_MARK = Numbers((), decimal=".")


@lru_cache(maxsize=2**16, typed=True)
def amount_in(cell: Cell) -> Reading | None:
    """A number or a layer, with at most a unit after it."""
    try:
        found = _ANY_MARK.read(cell) if looks_numeric(cell) else None
    except ValueProblem:
        return None
    if not found or not (unit := found.unit):
        return found
    if unit[0] in "([":  # a header, such as "1 [%]"
        return None
    known = unit_of(LENGTH, unit) or (len(unit) > 1 and unit_of(TIME, unit)) or unit == "d"
    return found if known or (unit_of(CHLORIDE, unit) and len(unit.split()) < 2) else None


def is_number(cell: Cell) -> bool:
    return amount_in(cell) is not None or is_failed_formula(cell)


def rises(values: Sequence[float]) -> bool:
    return all(a < b for a, b in pairwise(values))


def is_series(values: Sequence[float]) -> bool:
    """In even steps, as a count or a position is."""
    steps = [b - a for a, b in pairwise(values)]
    return (
        bool(steps)
        and steps[0] != 0
        and all(abs(s - steps[0]) < 1e-6 * abs(steps[0]) for s in steps)
    )
