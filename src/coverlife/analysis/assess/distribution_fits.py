"""Normal, lognormal and Weibull distributions, fitted to a sampled time or quantity."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.sample import Chunk, Sample
from coverlife.analysis.progress import Progress
from coverlife.arrays import Array, floats, read_only
from coverlife.case.scenario import located
from coverlife.frozen import FrozenDict
from coverlife.life.chain.chain import Chain
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.limit import AfterInitiation
from coverlife.life.chain.searched_limits import Marching
from coverlife.quantities.problem import ValueProblem, shown, suggestion
from coverlife.reliability.distributions.maximum_likelihood import FAMILY_NAMES, fit_family
from coverlife.reliability.sampling.histogram import LARGEST, LogHistogram
from coverlife.reliability.sampling.intervals import share_interval

_FEWEST_VALUES, _FEWEST_BINS = 30, 10
_POOR_GAP = 0.05
_PLOTTED = np.concatenate([[0.001, 0.005], np.linspace(0.01, 0.99, 99), [0.995, 0.999]])


@dataclass(frozen=True, kw_only=True, eq=False)
class Candidate:
    """`largest_gap` is that between its distribution function and the sample's."""

    family: str
    parameters: Mapping[str, float]
    standard_errors: Mapping[str, float]
    log_likelihood: float
    largest_gap: float
    probability: Array = field(repr=False)


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit:
    """P(X <= x) = `at_once` + (1 - `at_once` - `never`) F(x), for each candidate F, best first.

    The share `censored` is known only to lie above `censored_at`, and is fitted as such.
    `probability`, here and in the candidates, is P(X <= `value`).
    """

    label: str
    unit: str
    samples: int
    never: float
    never_interval: tuple[float, float]
    at_once: float
    at_once_interval: tuple[float, float]
    censored: float
    censored_at: float | None
    candidates: tuple[Candidate, ...]
    value: Array = field(repr=False)
    probability: Array = field(repr=False)


@dataclass(frozen=True)
class _Subject:
    label: str
    unit: str
    value: Callable[[Draw], Array]
    known_up_to: float = LARGEST


def _subjects(chain: Chain) -> dict[str, _Subject]:
    found = {}
    for name, event in chain.events.items():
        limit, title = event.limit, event.limit.title.lower()
        known = chain.layout.horizon if isinstance(limit, Marching) else LARGEST
        found[name] = _Subject(f"Age at {title}", "yr", limit.time, known)
        if isinstance(limit, AfterInitiation):
            label = f"Time from initiation to {title}"
            found[f"{name}.propagation"] = _Subject(label, "yr", limit.propagation_time)
    constant = (measure for measure in chain.measures.values() if not measure.timed)
    return found | {m.name: _Subject(m.label, m.unit, m.value) for m in constant}


def names_to_fit(plans: list[Plan], wanted: tuple[str, ...] | None) -> list[list[str]]:
    """For each plan. A name need not exist in every variant."""
    known = [_subjects(plan.chain) for plan in plans]
    every = dict.fromkeys(name for subjects in known for name in subjects)
    asked = [plan.scenario.analysis.fit if wanted is None else wanted for plan in plans]
    for plan, names in zip(plans, asked, strict=True):
        for name in names:
            if name not in every:
                cause = (
                    f"{shown(name)} is nothing that this case can fit. {suggestion(name, every)}"
                )
                raise located(
                    ValueProblem(cause, "analysis.fit" if wanted is None else "fit"),
                    plan.scenario.place,
                )
    return [[n for n in names if n in own] for names, own in zip(asked, known, strict=True)]


class _Counted:
    def __init__(self, chunk: Chunk, name: str, subject: _Subject) -> None:
        values = chunk.full(subject.value(chunk.x), name)
        self.histogram, self.never = LogHistogram(values), int(np.isinf(values).sum())

    def merge(self, other: "_Counted") -> None:
        self.histogram.merge(other.histogram)
        self.never += other.never


def _fit(subject: _Subject, counted: _Counted, samples: int) -> Fit:
    zeros, values, counts, above = counted.histogram.bins()
    censored, up_to = above - counted.never, np.cumsum(counts)
    fitted = samples - zeros - counted.never
    plotted = np.unique(np.searchsorted(up_to, _PLOTTED * counts.sum()))[: len(values)]
    candidates = []
    if counts.sum() >= _FEWEST_VALUES and len(values) >= _FEWEST_BINS:
        for family in FAMILY_NAMES:
            best = fit_family(family, values, counts, censored, subject.known_up_to)
            curve, parameters = best.cdf(values), best.parameters()
            candidates.append(
                Candidate(
                    family=family,
                    parameters=FrozenDict((n, value) for n, (value, _) in parameters.items()),
                    standard_errors=FrozenDict((n, error) for n, (_, error) in parameters.items()),
                    log_likelihood=best.log_likelihood,
                    largest_gap=float(np.abs(curve - (up_to - counts / 2) / fitted).max()),
                    probability=read_only((zeros + fitted * curve[plotted]) / samples),
                )
            )
    low, high = floats(share_interval([counted.never, zeros], samples)).tolist()
    return Fit(
        label=subject.label,
        unit=subject.unit,
        samples=samples,
        never=counted.never / samples,
        never_interval=(low[0], high[0]),
        at_once=zeros / samples,
        at_once_interval=(low[1], high[1]),
        censored=censored / samples,
        censored_at=subject.known_up_to if censored else None,
        candidates=tuple(sorted(candidates, key=lambda candidate: -candidate.log_likelihood)),
        value=read_only(values[plotted]),
        probability=read_only((zeros + (up_to - counts / 2)[plotted]) / samples),
    )


def fit_distributions(plan: Plan, names: list[str], progress: Progress) -> dict[str, Fit]:
    subjects, sample = _subjects(plan.chain), Sample(plan)
    counters = {name: partial(_Counted, name=name, subject=subjects[name]) for name in names}
    counted = sample.total(counters, progress)
    return {name: _fit(subjects[name], counted[name], sample.size) for name in names}


def fit_doubts(fits: Mapping[str, Fit]) -> Iterator[str]:
    for name, fit in fits.items():
        if not fit.candidates:
            yield f"Nothing is fitted to {name}: too few draws give it different, finite values."
        elif (gap := fit.candidates[0].largest_gap) > _POOR_GAP:
            yield (
                f"No family fits {name} well: the best, {fit.candidates[0].family}, is off by up "
                f"to {gap:.2f} in probability. Use the sampled curve instead."
            )
