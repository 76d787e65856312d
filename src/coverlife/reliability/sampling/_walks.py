"""Random walks among the failures, for those that a cloud on a design point would not hit."""

import numpy as np

from coverlife.arrays import Array
from coverlife.reliability.sampling.mixture import Cloud
from coverlife.reliability.search.surface import Field, dot, length

_WALKERS, _STEPS = 192, 64
_MOST_POCKETS, _TRIALS = 4, 256


def _walk(field: Field, u: Array, generator: np.random.Generator) -> Array:
    """It tends to the normal law within the failures. Each walker finds its own step."""
    step = np.full(u.shape[1], 0.6)
    for _ in range(_STEPS if u.size else 0):
        trial = np.sqrt(1 - step**2) * u + step * generator.standard_normal(u.shape)
        failed = field(trial) <= 0
        u, step = np.where(failed, trial, u), np.minimum(step * np.where(failed, 1.25, 0.9), 0.9)
    return u


def strays(field: Field, failures: Array, points: Array, seed: int) -> Array:
    """Far failures that no design point accounts for, walked to the likelier ones near them."""
    generator = np.random.default_rng([seed, 4])
    beyond = np.einsum("ip,in->pn", points, failures) > 0.9 * dot(points, points)[:, None]
    chosen = generator.permutation(np.flatnonzero(~beyond.any(axis=0)))[:_WALKERS]
    return _walk(field, failures[:, chosen], generator)


def drawn_in(field: Field, centres: Array) -> Array:
    """The first failure on the way from the origin to each centre that has one."""
    trials = centres[:, None] * np.linspace(0.3, 1.1, 33)[:, None]
    failed = (field(trials.reshape(len(centres), -1)) <= 0).reshape(trials.shape[1:])
    return trials[:, failed.argmax(axis=0), np.arange(centres.shape[1])][:, failed.any(axis=0)]


def pockets(field: Field, points: Array, seed: int) -> list[Cloud]:
    """A narrow cloud behind each of the nearest design points where little else fails."""
    generator, found = np.random.default_rng([seed, 5]), []
    for point in points.T[:_MOST_POCKETS, :, None]:
        inside = 1.002 * point
        failed = (
            field(np.hstack([inside, point + generator.normal(size=(len(point), _TRIALS))])) <= 0
        )
        if failed[0] and failed.sum() < 4:
            u = _walk(field, np.repeat(inside, _WALKERS, axis=1), generator)
            spread = float(length(u.std(axis=1))) / len(u) ** 0.5
            found.append(Cloud(1.0, u.mean(axis=1), 1.2 * spread + 1e-9))
    return found
