"""Quantities that a result reports beside its limits, such as a capacity over time."""

from collections.abc import Callable
from dataclasses import dataclass

from coverlife.arrays import Array
from coverlife.life.chain.draw import Draw


@dataclass(frozen=True)
class Measure:
    """`value` is in `unit`, and never negative. If `timed`, it reads the draw's `age`.

    A `share` is 100 where something holds and else 0, so only its mean says anything. One that is
    `rough` takes only a small sample.
    """

    name: str
    label: str
    unit: str
    value: Callable[[Draw], Array]
    timed: bool = False
    share: bool = False
    rough: bool = False
