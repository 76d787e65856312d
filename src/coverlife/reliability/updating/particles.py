"""Draws from a posterior in standard normal space, by tempering (sequential Monte Carlo)."""

from dataclasses import dataclass

import numpy as np

from coverlife.arrays import Array, Indices, floats
from coverlife.reliability.sampling.weighted import effective_count
from coverlife.reliability.search.surface import Field, dot

_FIRST_DRAWS, _ON_THE_WAY = 4096, 768
_FEWEST_POSSIBLE = 4  # of the first draws
_MOST_STAGES = 60


@dataclass(frozen=True)
class Normals:
    """A mixture of normal distributions with independent coordinates: a column for each."""

    centre: Array
    std: Array
    weight: Array

    @classmethod
    def standard(cls, dimension: int) -> "Normals":
        return cls(np.zeros((dimension, 1)), np.ones((dimension, 1)), np.ones(1))

    def pick(self, shares: Array) -> Indices:
        sums = np.cumsum(self.weight)
        return np.asarray(np.searchsorted(sums[:-1], shares * sums[-1], "right"))

    def log_density(self, u: Array, which: Indices) -> Array:
        std = self.std[:, which]
        return floats(-(((u - self.centre[:, which]) / std) ** 2 / 2 + np.log(std)).sum(axis=0))


@dataclass(frozen=True)
class Particles:
    """`which` is the prior's column that each belongs to. `worth` is their effective count."""

    u: Array
    which: Indices
    log_likelihood: Array
    worth: float


def tempered(log_weight: Array, wanted: float, most: float = 1.0) -> tuple[float, Array]:
    """The highest power up to `most` at which that many weights still count, and those weights."""
    below = log_weight - log_weight.max()
    if effective_count(weight := np.exp(most * below)) >= wanted:
        return most, weight
    low, high = -40.0, 0.0
    for _ in range(14):
        middle = (low + high) / 2
        enough = effective_count(np.exp(most * np.exp(middle) * below)) >= wanted
        low, high = (middle, high) if enough else (low, middle)
    return most * float(np.exp(low)), np.exp(most * np.exp(low) * below)


def moments(u: Array, weight: Array) -> tuple[Array, Array]:
    mean = np.einsum("in,n->i", u, weight) / weight.sum()
    off = u - mean[:, None]
    return mean, np.einsum("in,jn->ij", off * weight, off) / weight.sum()


class _Chains:
    def __init__(
        self, likelihood: Field, prior: Normals, count: int, rng: np.random.Generator
    ) -> None:
        self.likelihood, self.prior, self.rng, self.step = likelihood, prior, rng, 0.8
        self.which = prior.pick(rng.random(count))
        normal = rng.standard_normal((len(prior.centre), count))
        self.u = prior.centre[:, self.which] + prior.std[:, self.which] * normal
        self.log = likelihood(self.u)

    def resample(self, weight: Array, count: int) -> None:
        shares = (np.arange(count) + self.rng.random()) / count
        kept = self.rng.permutation(Normals(self.u, self.u, weight).pick(shares))
        self.u, self.which, self.log = self.u[:, kept], self.which[kept], self.log[kept]

    def _accepts(self, log_ratio: Array) -> np.ndarray:
        return np.asarray(-self.rng.exponential(size=len(log_ratio)) < log_ratio)

    def move(self, power: float, ancestors: float, *, until: float, most: int) -> float:
        """Steps that keep a fitted normal law. Returns the correlation with where they began."""
        prior, dimension, count = self.prior, len(self.u), len(self.log)
        mean, spread = moments(self.u, np.ones(count))
        spread += np.eye(dimension) * (0.1 if ancestors < 5 * dimension else 1e-14)
        root = np.linalg.cholesky(spread)
        inverse = np.linalg.inv(root)
        start = white = np.einsum("ij,jn->in", inverse, self.u - mean[:, None])
        for _ in range(most):
            step = np.minimum(self.step * np.exp(0.5 * self.rng.standard_normal(count)), 1.0)
            tried = np.sqrt(1 - step**2) * white + step * self.rng.standard_normal(white.shape)
            u = mean[:, None] + np.einsum("ij,jn->in", root, tried)
            log = self.likelihood(u)
            gain = prior.log_density(u, self.which) - prior.log_density(self.u, self.which)
            taken = self._accepts(
                power * (log - self.log) + gain + (dot(tried, tried) - dot(white, white)) / 2
            )
            self.u, white = np.where(taken, u, self.u), np.where(taken, tried, white)
            self.log = np.where(taken, log, self.log)
            self.step = min(self.step * float(np.exp(2 * (taken.mean() - 0.3))), 4.0)
            for _ in range(2 if len(prior.weight) > 1 else 0):
                other = prior.pick(self.rng.random(count))
                gain = prior.log_density(self.u, other) - prior.log_density(self.u, self.which)
                self.which = np.where(self._accepts(gain), other, self.which)
            sizes = np.sqrt((start**2).sum(axis=1) * (white**2).sum(axis=1)) + 1e-300
            if (memory := float(((start * white).sum(axis=1) / sizes).max())) < until:
                break
        return memory


def condition(
    likelihood: Field, prior: Normals, size: int, rng: np.random.Generator
) -> Particles | None:
    """`likelihood` gives logarithms. None if hardly any draw of the prior is possible."""
    chains, power = _Chains(likelihood, prior, max(_FIRST_DRAWS, size), rng), 0.0
    for _ in range(_MOST_STAGES):
        possible = int(np.count_nonzero(chains.log > -np.inf))
        if possible < _FEWEST_POSSIBLE * len(chains.log) / _FIRST_DRAWS:
            return None
        rise, weight = tempered(chains.log, min(possible, _ON_THE_WAY) * 0.4, 1 - power)
        last, ancestors = rise == 1 - power, effective_count(weight)
        power += rise
        chains.resample(weight, size if last else _ON_THE_WAY)
        memory = chains.move(power, ancestors, until=0.1 if last else 0.4, most=30 if last else 10)
        if last:
            worth = 1 / (1 / size + memory**2 / ancestors)
            return Particles(chains.u, chains.which, chains.log, worth)
    return None
