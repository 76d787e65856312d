"""Omission factors, and the slopes of beta to each mean and scatter (Li, Eqs. 13 and 15)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from coverlife.arrays import Array, floats, read_only
from coverlife.frozen import FrozenDict
from coverlife.life.chain.batch import Batch
from coverlife.life.chain.chain import Event, space_of
from coverlife.reliability.search.design_points import find_design_points

_STEP = 0.005  # standard deviations


@dataclass(frozen=True, kw_only=True, eq=False)
class InputSensitivity:
    """`to_mean` and `to_std` are slopes of beta per `unit`; times `std`, they can be compared.

    `omission_factor` is what beta would be multiplied by if the input were fixed at its median.
    """

    unit: str
    std: float
    omission_factor: Array
    to_mean: Array
    to_std: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class Sensitivity:
    """By FORM, whatever the method of the assessment. NaN where it found no design point."""

    time_yr: Array
    beta: Array
    inputs: Mapping[str, InputSensitivity]


def _omission_factors(event: Event, alpha: Array) -> Array:
    space = space_of(event.inputs, event.correlation)
    correlation, slopes = space.normal_correlation(), space.influence(alpha)
    tied = correlation @ slopes
    whole = (slopes * tied).sum(axis=0)
    left = np.maximum(1 - (2 * slopes * tied - slopes**2) / whole, 0)
    with np.errstate(divide="ignore"):
        return floats(1 / np.sqrt(np.where(left < 1e-12, 0.0, left)))


def _nudged(event: Event) -> tuple[list[Event], Array]:
    """Four events for each input, with its mean up and down and then its std; and the steps."""
    random = {key: event.inputs[key] for key in event.random_keys}
    alike = {**event.inputs, **{k: v.with_moments(v.mean, v.std) for k, v in random.items()}}
    events, steps = [], []
    for key, found in random.items():
        steps.append(_STEP * min(found.std, found.room()))
        for up, wider in steps[-1] * floats([(1, 0), (-1, 0), (0, 1), (0, -1)]):
            moved = found.with_moments(found.mean + up, found.std + wider)
            events.append(replace(event, inputs={**alike, key: moved}))
    return events, floats(steps)


def sensitivity_of(event: Event, times: Array) -> Sensitivity:
    """Each slope comes from solving again, which stays right where the surface has a corner."""

    def solve(events: list[Event], start: Array | None = None) -> tuple[Array, Array, Array]:
        batch, members = Batch(events), np.repeat(np.arange(len(events)), len(times))
        margin = batch.margin(batch.space(members), np.tile(times, len(events)))
        found = find_design_points(margin, batch.dimension, len(members), start)
        return np.where(np.isfinite(found.beta), found.beta, np.nan), found.u, found.alpha

    beta, u, alpha = solve([event])
    events, steps = _nudged(event)
    nudged = solve(events, np.tile(u, len(events)))[0].reshape(len(steps), 2, 2, len(times))
    # A nudge that lands on another design point gives no slope of this one.
    nudged[~(np.abs(nudged - beta) < 10 * _STEP * (1 + beta**2))] = np.nan
    slopes = (nudged[:, :, 0] - nudged[:, :, 1]) / (2 * steps[:, None, None])
    omission = _omission_factors(event, alpha)
    return Sensitivity(
        time_yr=read_only(times),
        beta=read_only(beta),
        inputs=FrozenDict(
            (
                key,
                InputSensitivity(
                    unit=event.layout.unit_of(key, event.inputs[key]),
                    std=event.inputs[key].std,
                    omission_factor=read_only(omission[i]),
                    to_mean=read_only(slopes[i, 0]),
                    to_std=read_only(slopes[i, 1]),
                ),
            )
            for i, key in enumerate(event.random_keys)
        ),
    )
