"""What measurements on real concrete have shown. `python dev.py accuracy` writes both files."""

import math
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any

BY_NAME = "measured"


@dataclass(frozen=True, kw_only=True)
class Fitted:
    """A lognormal quantity. `between` and `within` studies are deviations of its logarithm.

    `slopes` move that logarithm. `covers` holds ranges of the data, and `typical` their medians.
    """

    median: float
    between: float
    within: float
    slopes: Mapping[str, float] = field(default_factory=dict)
    covers: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    typical: Mapping[str, float] = field(default_factory=dict)

    @property
    def share_between(self) -> float:
        return self.between**2 / (self.between**2 + self.within**2)

    def written(self, unit: str = "", **terms: float) -> dict[str, Any]:
        """For a structure of which nothing else is known, as a case would give it."""
        variance = self.between**2 + self.within**2
        moved = sum(self.slopes[name] * value for name, value in terms.items())
        mean = float(f"{self.median * math.exp(moved + variance / 2):.4g}")
        cov = round(math.sqrt(math.expm1(variance)), 3)
        return {"dist": "lognormal", "mean": f"{mean} {unit}" if unit else mean, "cov": cov}

    def around_a_known_mean(self) -> dict[str, Any]:
        return {"dist": "lognormal", "cov": round(math.sqrt(math.expm1(self.within**2)), 3)}


@dataclass(frozen=True, kw_only=True)
class Score:
    """`ratio` is measured over predicted, as a geometric mean. `inside` is the share in the 90 %
    band, or None where the prediction has no band.
    """

    title: str
    count: int
    studies: int
    ratio: float
    inside: float | None = None
    data: str
    source: str
    remark: str = ""


@cache
def stored(name: str) -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath(name).read_text("utf-8"))


def fitted(name: str) -> Fitted:
    return Fitted(**stored("measured.toml")[name])


def scores() -> dict[str, Score]:
    return {name: Score(**own) for name, own in stored("scores.toml").items()}
