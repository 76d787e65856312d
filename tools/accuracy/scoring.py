"""Regressions on logarithms, and predictions set beside measurements."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

import coverlife
from coverlife.arrays import Array, Mask
from coverlife.case.case import scenarios_of
from coverlife.life.chain.draw import Draw
from coverlife.life.measured import Fitted, Score
from coverlife.reliability import Distribution
from coverlife.reliability.distributions.normal_points import Points

BAND = (0.05, 0.5, 0.95)
DRAWS = 2**12


@dataclass(frozen=True)
class Comparison:
    """`band` has a row for each measurement: the 5 %, 50 % and 95 % of its prediction."""

    title: str
    measured: Array
    band: Array
    studies: Any
    data: str
    source: str
    remark: str = ""

    def only(self, rows: Mask, **changes: str) -> "Comparison":
        rows = np.asarray(rows)
        own = {
            name: np.asarray(getattr(self, name))[rows] for name in ("measured", "band", "studies")
        }
        return replace(self, **own, **changes)

    def score(self) -> Score:
        """A prediction of 0 has no ratio, and lies outside any band."""
        measured, (low, median, high) = np.asarray(self.measured), self.band.T
        inside = float(np.mean((low <= measured) & (measured <= high)))
        return Score(
            title=self.title,
            count=len(measured),
            studies=len(set(self.studies)),
            ratio=round(float(np.exp(np.log(measured[median > 0] / median[median > 0]).mean())), 2),
            inside=round(inside, 2) if np.any(high > 1.001 * low) else None,
            data=self.data,
            source=self.source,
            remark=self.remark,
        )


def regression(logs: Array, studies: Array, terms: Mapping[str, Array] | None = None) -> Fitted:
    """Least squares. What is left about each study's own mean is the scatter within."""
    design = np.column_stack([np.ones(len(logs)), *(terms or {}).values()])
    found = np.linalg.lstsq(design, logs)[0]
    rest = pd.Series(logs - design @ found)
    total = (rest**2).sum() / (len(rest) - design.shape[1])
    own = rest - rest.groupby(studies).transform("mean")
    within = min((own**2).sum() / (len(rest) - len(set(studies))), total)
    return Fitted(
        median=float(np.exp(found[0])),
        between=float(np.sqrt(total - within)),
        within=float(np.sqrt(within)),
        slopes=dict(zip(terms or {}, found[1:].tolist(), strict=True)),
    )


def deviation(own: Fitted) -> float:
    return float(np.hypot(own.between, own.within))


def each_left_out(studies: Array, predict: Callable[[Mask, Mask], Array]) -> Array:
    """`predict` is given the rows to fit to, and those of one study to give the bands of."""
    band = np.empty((len(studies), len(BAND)))
    for study in set(studies):
        band[studies == study] = predict(studies != study, studies == study)
    return band


def cross_validated(
    values: Any, studies: Any, terms: Mapping[str, Any] | None = None
) -> tuple[Fitted, Array]:
    """The regression on all studies, and each row's band from a regression without its own."""
    logs, studies = np.log(np.asarray(values, float)), np.asarray(studies)
    columns = {name: np.asarray(own, float) for name, own in (terms or {}).items()}

    def predict(known: Mask, new: Mask) -> Array:
        own = regression(logs[known], studies[known], {n: c[known] for n, c in columns.items()})
        moved = sum((own.slopes[n] * c[new] for n, c in columns.items()), np.zeros(new.sum()))
        return own.median * np.exp(moved[:, None] + deviation(own) * special.ndtri(BAND))

    return regression(logs, studies, columns), each_left_out(studies, predict)


def ends(values: Any) -> tuple[float, float]:
    return float(np.min(values)), float(np.max(values))


def draws_of(tables: Mapping[str, Any]) -> Draw:
    """A sample of a case's inputs, so that what is scored is what coverlife computes."""
    case = coverlife.Case({"limits": {"initiation": {"life": "50 yr", "beta": 1.3}}, **tables})
    chain = scenarios_of(case)["base"].chain
    space, random = (
        chain.space,
        any(isinstance(v.value, Distribution) for v in chain.inputs.values()),
    )
    if not random:
        return chain.at_means()
    u = Points(range(space.dimension), DRAWS, seed=0).chunk(0)
    return Draw(chain.layout, space.values(space.correlate(u)), space.random)


def bands(samples: Iterator[Array]) -> Array:
    return np.array([np.quantile(sample, BAND) for sample in samples])
