"""One published number beside ours, and what is expected of the two."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal

from coverlife.case.case import Case, load_example

TOLERANCE = 0.02
NONE = "-"


@dataclass(frozen=True, kw_only=True)
class Row:
    """`separate` is what a separate script of the paper's equations gave.

    Ours must match it, and must agree with `published` or differ from it as `expected` says.
    `reading` is what had to be assumed beyond the paper's words. `figure` is the same in all rows
    that try one published number.
    """

    quantity: str
    published: float | None
    ours: float
    separate: float | None
    difference: float | None
    expected: Literal["agrees", "differs", "unpublished"]
    reason: str
    holds: bool
    reading: str = ""
    figure: str = ""


def _matches(ours: float, printed: str, whole: float = 0.0) -> bool:
    """Within the rounding of what was printed, or the tolerance of its distance from `whole`."""
    rounding = 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)
    return abs(ours - float(printed)) <= max(TOLERANCE * abs(float(printed) - whole), rounding)


def row(
    quantity: str,
    ours: float | None,
    published: str,
    separate: str = NONE,
    why: str = "",
    whole: float = 0.0,
) -> Row:
    """With `why`, the published number is expected not to reproduce.

    A share that is left has a `whole` of 1, so that it is judged by what is lost.
    """
    value = float("nan") if ours is None else float(ours)
    paper = None if published == NONE else float(published)
    as_stated = paper is None or _matches(value, published, whole) != bool(why)
    return Row(
        quantity=quantity,
        figure=quantity,
        published=paper,
        ours=value,
        separate=None if separate == NONE else float(separate),
        difference=None if paper is None else value / paper - 1,
        expected="unpublished" if paper is None else "differs" if why else "agrees",
        reason=why,
        holds=as_stated
        and (_matches(value, separate) if separate != NONE else not why and bool(paper)),
    )


def rows(
    template: str,
    labels: Iterable[object],
    ours: Iterable[Any],
    published: str,
    separate: str = "",
    why: str = "",
    whole: float = 0.0,
) -> Iterator[Row]:
    """Numbers stand apart by spaces. A published one that ends in "!" is expected to differ."""
    names = [template.format(label) for label in labels]
    columns = (text.split() or [NONE] * len(names) for text in (published, separate))
    for name, value, paper, other in zip(names, ours, *columns, strict=True):
        yield row(name, value, paper.rstrip("!"), other, why * paper.endswith("!"), whole)


def under(reading: str, found: Iterable[Row], name: str = "") -> Iterator[Row]:
    """Rows that rest on a reading. Its `name` tells them from other tries at the same numbers."""
    for own in found:
        yield replace(own, reading=reading, quantity=own.quantity + f"; {name}" * bool(name))


def unsteady_row(
    quantity: str, ours: float, published: str, span: tuple[float, float], why: str
) -> Row:
    """A figure that no sample pins down. Ours and the paper's must both lie within `span`."""
    inside = all(span[0] <= value <= span[1] for value in (ours, float(published)))
    reason = f"{why} Forty separate samples of that size gave {span[0]:g} to {span[1]:g}."
    return replace(row(quantity, ours, published, why=why), reason=reason, holds=inside)


def example(name: str, changes: dict[str, Any] | None = None, *, variants: bool = True) -> Case:
    data = load_example(name).to_dict()
    data["variants"] = data.get("variants", {}) if variants else {}
    return Case(data).replace(changes or {})
