"""Crack width, capacity and the like: their mean, scatter and quantiles over time."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.sample import Chunk, Sample
from coverlife.analysis.progress import Progress
from coverlife.arrays import Array, floats, read_only
from coverlife.life.chain.measure import Measure
from coverlife.reliability.sampling.histogram import LogHistogram
from coverlife.reliability.sampling.intervals import NORMAL_95, share_interval, widened_ranks

_FEW = 4096


@dataclass(frozen=True, kw_only=True, eq=False)
class Series:
    """A figure at each time, with its 95 % interval."""

    value: Array
    low: Array
    high: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class Condition:
    """A quantity that does not change with age has the one time 0. A share has only a mean."""

    label: str
    unit: str
    time_yr: Array
    mean: Series = field(repr=False)
    std: Series | None = field(repr=False)
    quantile_05: Series | None = field(repr=False)
    median: Series | None = field(repr=False)
    quantile_95: Series | None = field(repr=False)


def _series(rows: list[tuple[float, float, float]]) -> Series:
    value, low, high = map(read_only, zip(*rows, strict=True))
    return Series(value=value, low=low, high=high)


class _Spread:
    """Powers are summed about `centre`, so that a small scatter keeps its digits."""

    def __init__(self, values: Array, centre: float) -> None:
        self.centre, self.histogram = centre, LogHistogram(values)
        off = values - centre
        square = off * off
        self.sums = floats(
            [len(off), off.sum(), square.sum(), (square * off).sum(), (square * square).sum()]
        )

    def merge(self, other: "_Spread") -> None:
        self.histogram.merge(other.histogram)
        self.sums += other.sums

    def moments(self, worth: int) -> tuple[tuple[float, float, float], tuple[float, float, float]]:
        m1, m2, m3, m4 = self.sums[1:] / self.sums[0]
        mean, variance = self.centre + m1, max(m2 - m1**2, 0.0)
        fourth = m4 - 4 * m3 * m1 + 6 * m2 * m1**2 - 3 * m1**4
        reach, wobble = NORMAL_95 * np.sqrt(np.maximum([variance, fourth - variance**2], 0) / worth)
        std, low, high = np.sqrt(np.maximum([variance, variance - wobble, variance + wobble], 0))
        return (mean, max(mean - reach, 0.0), mean + reach), (std, low, high)

    def share(self, worth: int) -> tuple[float, float, float]:
        count = int(self.sums[0])
        hits = round(self.moments(worth)[0][0] / 100 * count)
        low, high = share_interval(hits * (worth / count), worth)
        return 100 * hits / count, 100 * float(low), 100 * float(high)

    def quantile(self, probability: float, worth: int) -> tuple[float, float, float]:
        count = int(self.sums[0])
        ranks = np.clip(
            [int(probability * count) + 1, *widened_ranks(probability, count, worth)], 1, count
        )
        value, low, high = map(self.histogram.order_statistic, ranks.tolist())
        return value, low, high


class _Survey:
    def __init__(self, spreads: Mapping[tuple[str, float], _Spread]) -> None:
        self.spreads = spreads

    def merge(self, other: "_Survey") -> None:
        for key, spread in self.spreads.items():
            spread.merge(other.spreads[key])


def _condition(
    measure: Measure, times: list[float], spreads: list[_Spread], worth: int
) -> Condition:
    def quantiles(probability: float) -> Series | None:
        return None if measure.share else _series([s.quantile(probability, worth) for s in spreads])

    return Condition(
        label=measure.label,
        unit=measure.unit,
        time_yr=read_only(times),
        mean=_series([s.share(worth) if measure.share else s.moments(worth)[0] for s in spreads]),
        std=None if measure.share else _series([s.moments(worth)[1] for s in spreads]),
        quantile_05=quantiles(0.05),
        median=quantiles(0.5),
        quantile_95=quantiles(0.95),
    )


def condition_of(label: str, unit: str, times: list[float], values: Array, worth: int) -> Condition:
    """From a whole sample, with a row for each time."""
    spreads = [_Spread(own, float(own.mean())) for own in values]
    return _condition(Measure("", label, unit, lambda _: values), times, spreads, worth)


def condition_over_time(plan: Plan, progress: Progress) -> dict[str, Condition]:
    measures, ages = plan.chain.measures, [0.0, *plan.round_ages()]
    if not measures:
        return {}
    samples = plan.settings.samples
    samples = min(samples, _FEW) if all(own.rough for own in measures.values()) else samples
    times = {name: ages if measure.timed else ages[:1] for name, measure in measures.items()}
    typical = plan.chain.at_means()
    with np.errstate(all="ignore"):
        centres = {
            (name, age): float(np.nan_to_num(measure.value(typical.at(age)), posinf=0.0).item())
            for name, measure in measures.items()
            for age in times[name]
        }

    def survey(chunk: Chunk) -> _Survey:
        spreads = {}
        for age in ages:
            x = chunk.x.at(age)
            for name, measure in measures.items():
                if (name, age) in centres:
                    spreads[name, age] = _Spread(
                        chunk.full(measure.value(x), name), centres[name, age]
                    )
        return _Survey(spreads)

    with np.errstate(invalid="ignore"):  # a quantity may be infinite, and then has no scatter
        spreads = Sample(plan, samples).total({"": survey}, progress)[""].spreads
        return {
            name: _condition(
                measure,
                times[name],
                [spreads[name, age] for age in times[name]],
                plan.worth(samples),
            )
            for name, measure in measures.items()
        }
