"""What many spots say about the whole that they belong to.

Each standard normal coordinate is sqrt(r) m + sqrt(1 - r) s: m is common to all spots, and s is a
spot's own. Whatever the share r, a single spot is standard normal before anything is seen. So draws
from one spot's own posterior, reweighted, give its likelihood under any m and r, with no further
call of the model.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, special

from coverlife.arrays import Array, Indices, Mask, floats
from coverlife.reliability.sampling.weighted import effective_count
from coverlife.reliability.search.surface import dot
from coverlife.reliability.updating.particles import Normals, Particles, moments, tempered

LARGEST_LEARNT_SHARE = 0.9
_ROUND, _MOST_ROUNDS = 2048, 30
_GROUP = 64  # draws of the whole that share their draws of a spot
_SCALES, _SCALE_SHARES = (1.05, 1.5), (0.65, 0.25, 0.1)  # the last share is the prior's
_AT_ONCE = 2**16


@dataclass(frozen=True)
class Spot:
    """`rows` are the coordinates that its particles have."""

    rows: Indices
    particles: Particles

    @property
    def covariance(self) -> Array:
        return moments(self.particles.u, np.ones(self.particles.u.shape[1]))[1]

    def log_likelihood(self, whole: Normals, used: int, rng: np.random.Generator) -> Array:
        """Over that of the spot alone."""
        centre, variance = whole.centre[self.rows], whole.std[self.rows] ** 2
        factors = np.vstack([(1 - 1 / variance) / 2, centre / variance])
        factors = factors.reshape(len(factors), -1, _GROUP)
        u = self.particles.u[
            :, rng.integers(self.particles.u.shape[1], size=(factors.shape[1], used))
        ]
        logs = np.einsum("igk,ign->gnk", np.vstack([u * u, u]), factors)
        logs -= ((centre**2 / variance + np.log(variance)).sum(axis=0) / 2).reshape(-1, _GROUP, 1)
        return floats(np.log(np.exp(logs, out=logs).mean(axis=2) + 1e-300).ravel())


@dataclass(frozen=True)
class Count:
    """Something was so at `hits` of `spots` spots."""

    holds: Callable[[Array], Mask]
    hits: int
    spots: int

    def log_likelihood(self, whole: Normals, rng: np.random.Generator) -> Array:
        """The chance of that count in a choice among simulated spots, which has no bias."""
        simulated, found = max(2 * self.spots, 16), []
        for part in np.array_split(
            np.arange(len(whole.weight)), 1 + len(whole.weight) * simulated // _AT_ONCE
        ):
            normal = rng.standard_normal((len(whole.centre), len(part), simulated))
            u = whole.centre[:, part, None] + whole.std[:, part, None] * normal
            found.append(
                self.holds(u.reshape(len(u), -1)).reshape(len(part), simulated).sum(axis=1)
            )
        hits = np.concatenate(found)
        ways = _log_ways(hits, self.hits) + _log_ways(simulated - hits, self.spots - self.hits)
        return ways - _log_ways(floats(simulated), self.spots)


def _log_ways(among: Array, chosen: int) -> Array:
    rest = special.gammaln(np.maximum(among - chosen + 1, 0))
    return floats(special.gammaln(among + 1) - special.gammaln(chosen + 1) - rest)


@dataclass(frozen=True)
class Whole:
    """`agreement` is the logarithm of the chance of all that was seen, over that of each alone."""

    normals: Normals
    worth: float
    agreement: float
    count_chances: list[float]


class _Proposal:
    def __init__(self, mean: Array, covariance: Array) -> None:
        self.mean, self.covariance = mean, covariance
        self._root = np.linalg.cholesky(covariance)
        self._inverse = linalg.solve_triangular(self._root, np.eye(len(mean)), lower=True)

    def draw(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """Points, and the logarithm of the prior's density over the proposal's."""
        normal = rng.standard_normal((len(self.mean), _ROUND))
        kind = rng.choice(len(_SCALE_SHARES), _ROUND, p=_SCALE_SHARES)
        fitted = np.einsum("ij,jn->in", self._root, normal) * floats([*_SCALES, 1.0])[kind]
        v = np.where(kind < len(_SCALES), self.mean[:, None] + fitted, normal)
        white = np.einsum("ij,jn->in", self._inverse, v - self.mean[:, None])
        volume, prior = np.log(np.diag(self._root)).sum(), -dot(v, v) / 2
        logs = [-dot(white, white) / (2 * s * s) - volume - len(v) * np.log(s) for s in _SCALES]
        return v, prior - special.logsumexp(
            [*logs, prior], axis=0, b=floats(_SCALE_SHARES)[:, None]
        )

    def refitted(self, v: Array, weight: Array) -> "_Proposal":
        mean, covariance = moments(v, weight)
        trust = (count := effective_count(weight)) / (count + len(v))
        return _Proposal(mean, trust * covariance + (1 - trust) * self.covariance)


def _worth_of_spots(whole: Normals, spots: Sequence[Spot]) -> float:
    """The effective count that the spots' own finite draws leave, to the first order."""
    unsure = moments(whole.centre, whole.weight)[1]
    own = np.average(whole.std**2, axis=1, weights=whole.weight)
    noise = np.zeros_like(unsure)
    for spot in spots:
        noise[np.ix_(spot.rows, spot.rows)] += spot.covariance / spot.particles.worth
    shift = unsure @ (noise / np.outer(own, own)) @ unsure
    return 1 / max(linalg.eigh(shift, unsure + np.diag(own), eigvals_only=True).max(), 1e-12)


def learn(
    shares: Array,
    spots: Sequence[Spot],
    counts: Sequence[Count],
    wanted: float,
    rng: np.random.Generator,
) -> Whole:
    """By adaptive importance sampling, until `wanted` draws count. A share of NaN is learnt too."""
    dimension, free = len(shares), np.isnan(shares)
    vague = sum(np.linalg.eigvalsh(spot.covariance).max() for spot in spots)
    used = int(np.clip(48 * vague, 48, 768))

    def weighed(v: Array) -> tuple[Normals, list[Array]]:
        share = np.repeat(shares[:, None], v.shape[1], axis=1)
        share[free] = LARGEST_LEARNT_SHARE * special.ndtr(v[dimension:])
        whole = Normals(np.sqrt(share) * v[:dimension], np.sqrt(1 - share), np.ones(v.shape[1]))
        logs = [count.log_likelihood(whole, rng) for count in counts]
        return whole, logs + [spot.log_likelihood(whole, used, rng) for spot in spots]

    size = dimension + int(free.sum())
    proposal, chances = _Proposal(np.zeros(size), np.eye(size)), []
    enough, good_rounds = max(150, 8 * size), 0
    for round_ in range(_MOST_ROUNDS):
        v, log_weight = proposal.draw(rng)
        whole, logs = weighed(v)
        if not round_:
            chances = [float(np.exp(log + log_weight).mean()) for log in logs[: len(counts)]]
        log_weight = log_weight + sum(logs)
        if (possible := np.count_nonzero(log_weight > -np.inf)) < 3:
            return Whole(whole, 0.0, -np.inf, chances)
        power, weight = tempered(log_weight, min(enough, possible / 2))
        proposal, good_rounds = proposal.refitted(v, weight), good_rounds + (power == 1)
        if good_rounds == 2 or (power == 1 and effective_count(weight) > _ROUND / 4):
            break
    drawn: list[tuple[Array, Array, Array]] = []
    while len(drawn) * _ROUND < 20 * wanted:
        v, log_weight = proposal.draw(rng)
        whole, logs = weighed(v)
        drawn.append((whole.centre, whole.std, log_weight + sum(logs)))
        log_weight = np.concatenate([part[2] for part in drawn])
        if effective_count(weight := np.exp(log_weight - log_weight.max())) >= wanted:
            break
    found = Normals(np.hstack([p[0] for p in drawn]), np.hstack([p[1] for p in drawn]), weight)
    worth = 1 / (1 / effective_count(weight) + 1 / _worth_of_spots(found, spots))
    evidence = np.log(weight.mean()) + log_weight.max()
    return Whole(found, worth, float(evidence - np.log(chances).sum()), chances)
