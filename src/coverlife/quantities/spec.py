"""What a table declares about each of its inputs."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
from pydantic import Field
from pydantic_core import core_schema

from coverlife.arrays import Array, Mask, Number, floats
from coverlife.quantities.inputs import Input, read_input
from coverlife.quantities.kinds import Kind
from coverlife.quantities.problem import ValueProblem

_TYPICAL_KG_PER_M3 = {"%binder": 3.5, "%concrete": 23.0}
DAY = 1 / 365.25  # yr
ANY = (-math.inf, math.inf)
SOME = (1e-6, math.inf)  # for what a model divides by
_SPOKEN = {
    "N": (1e-3, "kN"),
    "N mm": (1e-6, "kNm"),
    "N/mm2": (1e3, "kN/m2"),
    "N/mm3": (1e6, "kN/m3"),
}


def with_unit(number: float, inside: str) -> str:
    """An amount in the unit used inside, as an engineer would say it."""
    factor, unit = _SPOKEN.get(inside, (1.0, inside))
    if inside == "yr" and 0 < number < 0.1:
        factor, unit = 1 / DAY, "days"
    return f"{float(f'{factor * number:.4g}'):g} {unit}".strip()


def range_in_words(ends: tuple[float, float], inside: str) -> str:
    low, high = (with_unit(end, inside) for end in ends)
    number, _, unit = low.partition(" ")
    return f"{number if high.endswith(unit) else low} to {high}"


def on_basis(ends: tuple[float, float], inside: str) -> tuple[float, float]:
    """A range of chloride is declared in kg/m3, and carried to other bases by a typical mix."""
    if inside not in _TYPICAL_KG_PER_M3:
        return ends
    low, high = (float(f"{end / _TYPICAL_KG_PER_M3[inside]:.2g}") for end in ends)
    return low, high


def is_outside(value: Number, ends: tuple[float, float]) -> Mask:
    """A change of unit may round a value just past an end."""
    low, high = ends
    return (floats(value) < low - 1e-9 * abs(low)) | (floats(value) > high + 1e-9 * abs(high))


@dataclass(frozen=True)
class Spec:
    """Ranges are in the unit used inside.

    A draw outside `physical` is moved to the bound; a mean outside it is refused. A mean outside
    `usual` gets a warning, because it is most often a slip of units; with `or_zero`, exactly 0 does
    not. `scatter` is the usual CoV, or the usual standard deviation if the input can be negative.
    A partial factor multiplies the mean of an "action" and divides that of a "resistance".
    """

    kind: Kind
    label: str
    symbol: str
    role: Literal["action", "resistance"]
    _: KW_ONLY
    help: str = ""
    physical: tuple[float, float] = (0.0, math.inf)
    positive: bool = False
    usual: tuple[float, float]
    or_zero: bool = False
    scatter: tuple[float, float] = (0.01, 1.0)
    default: str | float | Mapping[str, Any] | None = field(default=None, hash=False)
    source: str = ""
    instead: str = ""  # ends the message that it is missing
    fixed: bool = False  # it shapes the computation, and so cannot scatter
    internal: bool = False  # a model's own randomness, which a case cannot set

    @cached_property
    def default_input(self) -> Input | None:
        return None if self.default is None else self.read(self.default)

    def usual_in(self, inside: str) -> tuple[float, float]:
        return on_basis(self.usual, inside)

    @property
    def can_be_negative(self) -> bool:
        return self.physical[0] < 0

    def is_unusual(self, mean: Number, inside: str) -> Mask:
        return np.where(
            self.or_zero and floats(mean) == 0, False, is_outside(mean, self.usual_in(inside))
        )

    def spread(self, mean: Number, std: Number) -> Array:
        """What `scatter` is the range of."""
        with np.errstate(all="ignore"):
            return floats(std) / (1.0 if self.can_be_negative else np.abs(mean))

    def is_unusual_spread(self, spread: Number) -> Mask:
        return is_outside(spread, self.scatter)

    def read(self, written: object) -> Input:
        found = read_input(written, self.kind)
        low, high = self.physical
        subject = "the mean" if found.family else "the value"
        if self.fixed and found.family:
            raise ValueProblem("cannot scatter. Give one value, and compare others as variants")
        if (self.positive or self.physical == SOME) and found.mean <= 0:
            raise ValueProblem(f"{subject} must be above 0")
        if not low <= found.mean <= high:
            side, bound = ("below", low) if found.mean < low else ("above", high)
            raise ValueProblem(
                f"{subject} cannot be {side} {with_unit(bound, found.unit.inside)}, "
                f"but is {with_unit(found.mean, found.unit.inside)}"
            )
        return found

    def as_key(self) -> Any:
        """For the body of a table: `cover: Given = Spec(...).as_key()`."""
        key: Any = Field(default=None)
        key.metadata.append(self)
        return key

    def _read_given(self, written: object) -> Input:
        if self.internal:
            raise ValueProblem("belongs to the model, and cannot be set. Remove it")
        return self.read(written)

    def __get_pydantic_core_schema__(self, _source: Any, _handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self._read_given)
