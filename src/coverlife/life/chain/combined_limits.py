"""Limits that are made of other limits: series and parallel systems."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from difflib import get_close_matches
from functools import reduce
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, PlainValidator

from coverlife.arrays import Array, Number, floats
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.limit import Limit, LimitState
from coverlife.quantities.problem import ValueProblem, suggestion


def _read_members(written: object) -> tuple[str, ...]:
    names = written if isinstance(written, list) else []
    if not all(isinstance(name, str) for name in names) or not 2 <= len(set(names)) == len(names):
        raise ValueProblem('must name two or more different limits: ["shear", "flexure"]')
    return tuple(names)


class Combined(Limit):
    """Several of the case's limits as one, under a name of your own and with its own target."""

    first_of: Annotated[tuple[str, ...] | None, PlainValidator(_read_members)] = Field(
        default=None,
        description='Reached with the first of these (in series): `["shear", "flexure"]`.',
    )
    all_of: Annotated[tuple[str, ...] | None, PlainValidator(_read_members)] = Field(
        default=None, description="Reached once all of these are (in parallel)."
    )

    def _check(self) -> None:
        if self.first_of and self.all_of:
            raise ValueProblem("give either first_of or all_of, not both")

    @property
    def members(self) -> tuple[str, ...]:
        return self.first_of or self.all_of or ()

    def _in_words(self, joint: str) -> str:
        *others, last = (name.replace("_", " ") for name in self.members)
        return f"{', '.join(others)} {joint} {last}"

    @property
    def title(self) -> str:  # type: ignore[override]
        return f"{'First' if self.first_of else 'Last'} of {self._in_words('and')}"

    @property
    def event(self) -> str:  # type: ignore[override]
        if self.first_of:
            return f"the limit for {self._in_words('or')} is reached"
        return f"the limits for {self._in_words('and')} are all reached"

    def _limits(self, x: Draw) -> list[Limit]:
        return [x.table(f"limits.{name}", Limit) for name in self.members]

    def _deciding(self, values: Iterable[ArrayLike]) -> Array:
        return floats(reduce(np.minimum if self.first_of else np.maximum, map(floats, values)))

    def time(self, x: Draw) -> Array:
        return self._deciding(x.once(limit.time) for limit in self._limits(x))

    def margin(self, x: Draw, time: Number) -> Array:
        return self._deciding(m.margin(x, time) / m.margin_scale for m in self._limits(x))

    def reached(self, x: Draw, time: float) -> Array:
        return 1 - self._deciding(1 - floats(m.reached(x, time)) for m in self._limits(x))

    def parts(self, x: Draw) -> Iterator[LimitState]:
        for limit in self._limits(x):
            yield from limit.parts(x)

    def working(self, x: Draw, time: float) -> None:
        return None


def is_combination(name: str, written: object, taken: Collection[str]) -> bool:
    """Whether a table under `limits` is meant as one, if with a slip in its key."""
    keys = list(written) if isinstance(written, dict) else []
    if not any(get_close_matches(kind, keys, cutoff=0.8) for kind in ("first_of", "all_of")):
        return False
    if name in taken:
        raise ValueProblem("is a limit of its own. Give the combination another name", name)
    if not re.fullmatch(r"[^\W\d_][\w-]{0,39}", name):
        raise ValueProblem("choose a short name of letters, digits and _, such as collapse", name)
    return True


def check_members(limits: Mapping[str, Limit]) -> None:
    """A combination may hold one that stands before it, so none can hold itself."""
    known = [name for name, limit in limits.items() if not isinstance(limit, Combined)]
    for name, limit in limits.items():
        if isinstance(limit, Combined):
            for member in limit.members:
                if member not in known:
                    raise ValueProblem(
                        f"{member} is not a limit that the case gives before this one. "
                        f"{suggestion(member, known) if known else 'Add its table'}",
                        f"{name}.{'first_of' if limit.first_of else 'all_of'}",
                    )
            known.append(name)
