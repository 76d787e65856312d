"""Subset simulation: a rare failure as a ladder of levels, each about a tenth of the one before.

A pilot run fixes the levels and the step sizes. The estimate comes from new runs on that ladder,
so it has no bias, and the descendants of different first draws are independent, which gives an
honest interval.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coverlife.arrays import Array, floats
from coverlife.reliability.distributions.normal_points import Points
from coverlife.reliability.sampling.weighted import Weighted
from coverlife.reliability.search.surface import Field

_PILOT = 4000
_MOST_LEVELS = 16
_LONGEST_CHAIN = 100
_WANTED_ACCEPTANCE = 0.4


class Level(NamedTuple):
    threshold: float
    splits: int
    step: float


def _margins(field: Field, u: Array) -> Array:
    """NaN counts as the worst, so that the sample finds out how much of it there is."""
    g = field(u)
    return np.where(np.isnan(g), -np.inf, g)


def _move(
    field: Field, u: Array, g: Array, level: Level, generator: np.random.Generator
) -> tuple[Array, Array, float]:
    """One step of conditional sampling, which keeps the normal law within the level."""
    trial = np.sqrt(1 - level.step**2) * u + level.step * generator.standard_normal(u.shape)
    found = _margins(field, trial)
    inside = found < level.threshold
    return np.where(inside, trial, u), np.where(inside, found, g), float(inside.mean())


def _joined(states: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    return np.hstack([u for u, _ in states]), np.concatenate([g for _, g in states])


@dataclass(frozen=True)
class Ladder:
    """`failures` are those that the pilot run reached; there may be none."""

    field: Field
    levels: tuple[Level, ...]
    failures: Array
    seed: int

    def draw(self, points: Points, index: int) -> Weighted:
        """A point leaves the ladder at the first level that it lies outside, with its weight."""
        generator = np.random.default_rng([self.seed, 1, index])
        u = points.chunk(index)
        g, family, weight = _margins(self.field, u), np.arange(u.shape[1]), 1.0
        roots, left = len(g), []
        for level in self.levels:
            inside = g < level.threshold
            if not inside.any():
                break
            left.append((u[:, ~inside], g[~inside], family[~inside], weight))
            states = [(u[:, inside], g[inside])]
            for _ in range(level.splits - 1):
                states.append(_move(self.field, *states[-1], level, generator)[:2])
            u, g = _joined(states)
            family, weight = np.tile(family[inside], level.splits), weight / level.splits
        every_u, margins, families, weights = zip(*left, (u, g, family, weight), strict=True)
        margin = np.concatenate(margins)
        return Weighted(
            np.hstack(every_u),
            np.repeat(floats(weights), [len(part) for part in margins]),
            roots,
            np.concatenate(families),
            None if np.isneginf(margin).any() else margin,
        )


def climb(field: Field, dimension: int, seed: int) -> Ladder:
    generator = np.random.default_rng([seed, 0])
    u = generator.standard_normal((dimension, _PILOT))
    g, step, levels = _margins(field, u), 0.6, list[Level]()
    for _ in range(_MOST_LEVELS):
        threshold = float(np.partition(g, len(g) // 10)[len(g) // 10])
        inside = g < threshold
        if threshold <= 0 or not inside.any():
            break
        splits = int(np.clip(round(_PILOT / inside.sum()), 2, _LONGEST_CHAIN))
        states = [(u[:, inside], g[inside])]
        for _ in range(splits - 1):
            *state, accepted = _move(field, *states[-1], Level(threshold, splits, step), generator)
            states.append((state[0], state[1]))
            step = float(np.clip(step * np.exp(accepted - _WANTED_ACCEPTANCE), 1e-6, 1.0))
        levels.append(Level(threshold, splits, step))
        u, g = _joined(states)
    return Ladder(field, tuple(levels), u[:, g <= 0], seed)
