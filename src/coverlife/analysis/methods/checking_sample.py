"""The sample that checks FORM, SORM and partial factors. It is no larger than the doubt needs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from coverlife.analysis.methods.event_space import EventSpace
from coverlife.analysis.methods.one_limit import Interval, LimitAssessment
from coverlife.analysis.methods.plan import CHECK_SAMPLES, Plan
from coverlife.analysis.methods.sample import Chunk, Sample
from coverlife.analysis.progress import silent
from coverlife.life.chain.chain import Event
from coverlife.reliability.sampling.form_check import UNSAFE_GAP
from coverlife.reliability.sampling.intervals import beta_of, share_interval

_FIRST_LOOK = 4096
_AIMED_SAMPLES = 16384
_ENOUGH = 100  # draws on the rarer side


@dataclass(frozen=True)
class Check:
    """Beta at the target life. The interval is None where nothing scatters."""

    beta: float
    interval: Interval | None
    never: float | None = None
    never_interval: Interval | None = None

    @classmethod
    def of(cls, limit: LimitAssessment) -> "Check":
        return cls(limit.beta_at_life, limit.beta_at_life_interval)


class _Counts:
    def __init__(self, chunk: Chunk, event: Event, *, never: bool) -> None:
        self.event, self.samples = event, chunk.u.shape[1]
        self.failed = int(np.count_nonzero(chunk.failed(event)))
        self.never = int(np.count_nonzero(chunk.times(event) == np.inf)) if never else None

    def merge(self, other: "_Counts") -> None:
        self.samples, self.failed = self.samples + other.samples, self.failed + other.failed
        self.never = None if self.never is None else self.never + (other.never or 0)

    @property
    def resolved(self) -> bool:
        rarer = min(self.failed, self.samples - self.failed)
        return rarer >= _ENOUGH or not self.event.random_keys

    def check(self) -> Check:
        counts = np.array([self.failed, self.never or 0])
        shares, exact = counts / self.samples, not self.event.random_keys
        low, high = (shares, shares) if exact else share_interval(counts, self.samples)
        beta, least, most = beta_of([shares[0], high[0], low[0]]).tolist()
        never = () if self.never is None else (float(shares[1]), (float(low[1]), float(high[1])))
        return Check(beta, None if exact else (least, most), *never)


def _confirms(counts: _Counts, claimed: float | None) -> bool:
    """Whether a larger sample could hardly lead to a warning."""
    check, target = counts.check(), counts.event.limit.target_beta
    if check.interval is None:
        return True
    if claimed is None:
        return counts.resolved and check.interval[0] > target
    gap, (low, high) = abs(check.beta - claimed), check.interval
    in_doubt = min(low, claimed) < target < max(high, claimed)
    return counts.resolved and gap < (UNSAFE_GAP / 2 if in_doubt else UNSAFE_GAP)


def check_events(
    plan: Plan, events: Mapping[str, Event], claimed: Mapping[str, float], *, never: bool = False
) -> dict[str, Check]:
    """`claimed` holds the betas that are to be checked; other events only have to meet targets."""
    counted: dict[str, _Counts] = {}
    for size in (_FIRST_LOOK, CHECK_SAMPLES):
        open_ones = {
            name: partial(_Counts, event=event, never=never)
            for name, event in events.items()
            if name not in counted or not _confirms(counted[name], claimed.get(name))
        }
        if open_ones:
            counted |= Sample(plan, size).total(open_ones, silent)
    checks = {name: counts.check() for name, counts in counted.items()}
    for name, counts in counted.items():
        if not counts.resolved:
            aimed = EventSpace(plan, events[name]).pf_at_life(1.0, _AIMED_SAMPLES)
            checks[name] = replace(checks[name], beta=aimed.beta, interval=aimed.beta_interval)
    return checks
