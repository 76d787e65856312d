"""Where to sample, so that a rare failure is hit often and no way of failing is left out.

Three searches look for failures, each strong where the others are weak: design points from many
starts, a subset simulation, and a widened sample that ignores the margin's size. Clouds are put on
all that they find, and then fitted to the failures that they hit (the cross-entropy method).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from coverlife.arrays import Array, floats
from coverlife.errors import NoAnswerError
from coverlife.reliability.sampling._walks import drawn_in, pockets, strays
from coverlife.reliability.sampling.mixture import Cloud, Mixture, sharing
from coverlife.reliability.sampling.subset import Ladder, climb
from coverlife.reliability.sampling.weighted import effective_count
from coverlife.reliability.search.multistart import candidate_points
from coverlife.reliability.search.surface import Field, dot, length

FARTHEST = 25.0  # beyond it the squares of the weights underflow
_ROUND = 8192
_MOST_ROUNDS = 6
_WIDE_SCALES = (1.5, 2.2, 3.2, 4.5)
_MOST_CLUSTERS = 12
_MOST_POINTS = 256
_SETTLED = 600  # effective failures in a round


@dataclass(frozen=True)
class Findings:
    """Failures from each search. `wide_weight` is the true weight of those in `wide`."""

    points: Array
    ladder: Ladder
    wide: Array
    wide_weight: Array

    @property
    def nearest(self) -> Array | None:
        every = np.hstack([self.points, self.ladder.failures, self.wide])
        return every[:, length(every).argmin()] if every.size else None


def _failures(field: Field, mixture: Mixture, normal: Array) -> tuple[Array, Array]:
    """NaN counts as failure here, so that the sample finds out how much of it there is."""
    drawn = mixture.sample(normal)
    failed = ~(field(drawn.u) > 0) & (drawn.weight > 1e-150)
    return drawn.u[:, failed], drawn.weight[failed]


def explore(field: Field, dimension: int, seed: int, guides: Sequence[Field] = ()) -> Findings:
    try:
        found = candidate_points(field, dimension, guides)
        points = found.u[:, (found.beta > 0) & (found.beta < FARTHEST)][:, :_MOST_POINTS]
    except NoAnswerError:  # NaN at the medians; a sample tells whether that matters
        points = np.empty((dimension, 0))
    wide = Mixture([Cloud(1.0, np.zeros(dimension), scale) for scale in _WIDE_SCALES])
    normal = np.random.default_rng([seed, 2]).standard_normal((dimension, 2 * _ROUND))
    failures, weight = _failures(field, wide, normal)
    if (lost := strays(field, failures, points, seed)).size:
        groups = [cloud for count in (1, 4) for cloud in _seeds(lost, np.ones(len(lost.T)), count)]
        points = np.hstack([points, drawn_in(field, floats([c.centre for c in groups]).T)])
    return Findings(points, climb(field, dimension, seed), failures, weight)


def around(points: Array) -> list[Cloud]:
    """A cloud on each design point. The farther ones get more than their due, to be safe."""
    radius = length(points)
    shares = np.maximum(np.exp((radius.min(initial=np.inf) ** 2 - radius**2) / 4), 0.01)
    return [Cloud(share, centre) for share, centre in zip(shares, points.T, strict=True)]


def widened(u: Array, weight: Array) -> Cloud:
    """A cloud on the origin that reaches as far as the failures lie."""
    reach = np.average(dot(u, u), weights=weight) / len(u)
    return Cloud(1.0, np.zeros(len(u)), float(np.sqrt(max(reach, 1.0))))


def _tempered(weight: Array, wanted: float) -> Array:
    """Weights evened out until enough of them count."""
    weight = weight / weight.max()
    while effective_count(weight) < min(wanted, len(weight) / 4):
        weight = weight**0.7
    return floats(weight)


def _seeds(u: Array, weight: Array, count: int) -> list[Cloud]:
    """Clouds on the centres of well separated groups of failures."""
    nearest, group = np.full(len(weight), 1e6), np.zeros(len(weight), dtype=np.intp)
    for number in range(count):
        apart = length(u - u[:, [(weight * nearest**2).argmax()]])
        group[apart < nearest] = number
        nearest = np.minimum(nearest, apart)
    members = [weight * (group == number) for number in np.unique(group)]
    return [Cloud(float(np.sqrt(w.sum())), (u * w).sum(axis=1) / w.sum()) for w in members]


def _shaped(cloud: Cloud, u: Array, weight: Array) -> list[Cloud]:
    """Beside a round cloud, a twin of the failures' own shape, if that is far from round."""
    if cloud.scale != 1 or effective_count(weight) < 12 * len(u):
        return [cloud]
    off = u - (u * weight).sum(axis=1, keepdims=True) / weight.sum()
    variances, axes = np.linalg.eigh(np.einsum("in,jn->ij", off * weight, off) / weight.sum())
    odd = (variances < 0.25) | (variances > 2.5)
    if not odd.any():
        return [cloud]
    centre = (u * weight).sum(axis=1) / weight.sum()
    stretches = np.sqrt(np.maximum(variances[odd], 1e-16) * np.where(variances[odd] < 1, 2.5, 1))
    return [
        replace(cloud, share=cloud.share / 2),
        Cloud(cloud.share / 2, centre, 1, axes[:, odd], stretches),
    ]


def _fitted(clouds: list[Cloud], u: Array, weight: Array) -> tuple[list[Cloud], list[Cloud]]:
    """Round clouds moved to the failures by expectation-maximisation; and with their twins."""
    squares = dot(u, u)
    for _ in range(4):
        logs = floats([np.log(c.share) + c.log_ratio(u, squares) for c in clouds])
        claims = np.exp(logs - logs.max(axis=0))
        claims *= weight / claims.sum(axis=0)
        claims = claims[(kept := claims.sum(axis=1) > 3e-4 * weight.sum())]
        moved = []
        for cloud, claim in zip(np.array(clouds)[kept], claims, strict=True):
            # Few failures in many dimensions give a noisy centre, so they move it only part way.
            trust = (count := effective_count(claim)) / (count + len(u) / 2)
            pull = np.einsum("in,n->i", u, claim) / claim.sum() - cloud.centre
            centre = cloud.centre + trust * pull * (cloud.scale == 1)
            moved.append(replace(cloud, share=claim.sum() / weight.sum() + 1e-3, centre=centre))
        clouds = moved
    pairs = zip(clouds, claims, strict=True)
    return clouds, [twin for cloud, claim in pairs for twin in _shaped(cloud, u, claim)]


def aim(field: Field, findings: Findings, seed: int) -> list[Cloud]:
    """Clouds that cover the failures; none if no search found any."""
    dimension, anchors = len(findings.points), sharing(0.15, around(findings.points))
    clouds, proposal = sharing(1.0, anchors), sharing(1.0, anchors)
    if narrow := sharing(0.15, pockets(field, findings.points, seed)):
        anchors, proposal = anchors + narrow, proposal + narrow
    climbed = findings.ladder.failures
    for u, weight in ((climbed, np.ones(climbed.shape[1])), (findings.wide, findings.wide_weight)):
        if len(weight):
            weight = _tempered(weight, 10 * dimension)
            count = int(np.clip(effective_count(weight) / (4 * dimension), 1, _MOST_CLUSTERS))
            plain, shaped = _fitted(_seeds(u, weight, count), u, weight)
            clouds += [*sharing(1.0, plain), widened(u, weight)]
            proposal += [*sharing(1.0, shaped), replace(clouds[-1], share=0.3)]
    generator = np.random.default_rng([seed, 3])
    for number in range(_MOST_ROUNDS if proposal else 0):
        normal = generator.standard_normal((dimension, _ROUND))
        u, weight = _failures(field, Mixture(proposal), normal)
        if not len(weight):
            break
        even, wide = _tempered(weight, 10 * dimension), widened(u, weight)
        # A failure that outweighs hundreds lies where no cloud is yet.
        heavy = np.argsort(weight)[-3:]
        lonely = [Cloud(0.02, u[:, i]) for i in heavy if weight[i] > 0.02 * weight.sum()]
        round_ones = [cloud for cloud in clouds if cloud.scale == 1]
        clouds, shaped = _fitted([*sharing(1.0, round_ones), *lonely, wide], u, even)
        proposal = [*sharing(0.8, shaped), *anchors, replace(wide, share=0.05)]
        if number and effective_count(weight) > _SETTLED:
            break
    return sharing(1.0, proposal)
