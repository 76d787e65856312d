"""Which inputs matter most, by FORM or from a sample."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from coverlife.analysis.methods.event_counts import Tally
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.sample import Sample
from coverlife.analysis.progress import silent
from coverlife.arrays import Array
from coverlife.frozen import FrozenDict
from coverlife.life.chain.chain import Event, space_of
from coverlife.reliability.sampling.intervals import NORMAL_95

_FEWEST_ON_A_SIDE = 100


@dataclass(frozen=True)
class Importance:
    shares: Mapping[str, float] | None = None
    intervals: Mapping[str, tuple[float, float]] | None = None
    time: float | None = None


def _ranked(event: Event, shares: Array) -> Mapping[str, float]:
    pairs = zip(event.random_keys, shares.tolist(), strict=True)
    return FrozenDict(sorted(pairs, key=lambda pair: -pair[1]))


def form_importance(event: Event, alpha: Array, time: float) -> Importance:
    influence = space_of(event.inputs, event.correlation).influence(alpha[:, None])[:, 0]
    return Importance(_ranked(event, influence**2), None, time)


def _posterior_covariance(plan: Plan, event: Event) -> Array:
    """Of the event's correlated normals."""
    rows = [plan.chain.space.names.index(key) for key in event.random_keys]
    (found,) = Sample(plan, 8192).map(lambda chunk: np.cov(chunk.z[rows]), silent)
    return np.atleast_2d(found)


def sampled_importance(plan: Plan, event: Event, tally: Tally) -> Importance:
    """The direction from the survivors' centre to the failures' is FORM's alpha, if it is planar.

    It is taken at the target life, or at the nearest time with enough draws on both sides.
    """
    failed = tally.failures
    usable = np.flatnonzero(np.minimum(failed, tally.samples - failed) >= _FEWEST_ON_A_SIDE)
    if not len(tally.z_sums) or not len(usable):
        return Importance()
    at = usable[np.abs(tally.grid[usable] - event.life).argmin()]
    sizes = failed[at], tally.samples - failed[at]
    shift = (
        tally.z_sums[:, : at + 1].sum(1) / sizes[0] - tally.z_sums[:, at + 1 :].sum(1) / sizes[1]
    )
    noise = (1 / sizes[0] + 1 / sizes[1]) * tally.samples / plan.worth(tally.samples)
    covariance = _posterior_covariance(plan, event) if plan.posterior else None
    return shift_importance(event, shift, noise, float(tally.grid[at]), covariance)


def shift_importance(
    event: Event, shift: Array, noise: float, time: float, covariance: Array | None = None
) -> Importance:
    """`noise` is the variance of each coordinate of the shift, over that of the normals."""
    if covariance is None:
        covariance = space_of(event.inputs, event.correlation).normal_correlation()
    std = np.sqrt(np.diag(covariance))
    precision = np.linalg.inv(covariance / np.outer(std, std))
    slope = precision @ (shift / std)
    alpha = slope / np.linalg.norm(slope)
    # Delta method, taking each side to scatter as much as the whole sample.
    across = (np.eye(len(alpha)) - np.outer(alpha, alpha)) / np.linalg.norm(slope)
    variance = np.diag(across @ precision @ across) * noise
    reach = NORMAL_95 * np.sqrt(np.maximum(variance, 0))
    low, high = (np.clip(np.abs(alpha) + side * reach, 0, 1) ** 2 for side in (-1, 1))
    intervals = {
        k: (float(a), float(b)) for k, a, b in zip(event.random_keys, low, high, strict=True)
    }
    return Importance(_ranked(event, alpha**2), FrozenDict(intervals), time)
