"""A probability by sampling: choose the way, and go on until it is precise enough."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from coverlife.arrays import Array, floats
from coverlife.errors import NoAnswerError
from coverlife.reliability.distributions.normal_points import CHUNK, Points, Sampler
from coverlife.reliability.sampling.aiming import aim, explore
from coverlife.reliability.sampling.intervals import NORMAL_95, beta_of, share_interval
from coverlife.reliability.sampling.mixture import Cloud, Mixture
from coverlife.reliability.sampling.weighted import Estimate, Plain, Source, estimate_from
from coverlife.reliability.search.surface import Field

Way: TypeAlias = Literal["sampling", "importance-sampling", "subset"]

MOST_DRAWS: dict[Way, int] = {"sampling": 2**25, "importance-sampling": 2**23, "subset": 2**22}
_WORTH_AIMED = 2**20  # clouds that need more draws fit badly, and subset simulation gets a turn
_FOR_A_BOUND = 2**20
_FOR_A_SECOND_OPINION = 2**15
_ENOUGH_IN_A_FIXED_SAMPLE = 100


def failures_needed(precision: float) -> float:
    """How many a plain sample needs for an interval of that relative half-width."""
    return (NORMAL_95 / precision) ** 2 + 1 / precision


@dataclass(frozen=True)
class Request:
    """With `samples` that many are drawn; else as many as `precision` takes."""

    streams: Sequence[int]
    seed: int
    sampler: Sampler
    precision: float
    samples: int | None = None
    most: int | None = None  # draws before giving up, if not the way's own limit
    most_plain: int = 2**21  # plain sampling assumes nothing, so it is used up to this size

    def points(self, size: int) -> Points:
        return Points(self.streams, size, self.seed, self.sampler)


@dataclass(frozen=True)
class Outcome:
    """`rare` is the chance of failure, or of survival if `flipped`, so that it keeps its digits.

    `unknown` is the chance of a NaN, and `unknown_at` the likeliest point that gave one.
    """

    way: Way
    rare: Estimate
    flipped: bool
    samples: int
    unknown: float = 0.0
    unknown_at: Array | None = None

    @property
    def beta(self) -> float:
        return float(beta_of(self.rare.probability)) * (-1 if self.flipped else 1)

    @property
    def beta_interval(self) -> tuple[float, float]:
        low, high = beta_of([self.rare.high, self.rare.low]).tolist()
        return (-high, -low) if self.flipped else (low, high)


def flipped(field: Field) -> Field:
    """A margin that fails where this one survives."""

    def opposite(u: Array) -> Array:
        g = field(u)
        return np.where(g == 0, 1e-300, -g)

    return opposite


def run(way: Way, source: Source, field: Field, request: Request, *, flip: bool = False) -> Outcome:
    """`field` fails on the side that is counted. Plain sampling finds the rare side itself."""
    points = request.points(request.samples or request.most or MOST_DRAWS[way])
    sums, roots, unknown, likeliest, unknown_at = np.zeros(2), 0, 0.0, 0.0, None
    # One thread: the user's function need not be thread-safe.
    for index in range(points.chunks):
        drawn = source.draw(points, index)
        margin = field(drawn.u) if drawn.margin is None else drawn.margin
        sums, roots = sums + drawn.sums(margin <= 0), roots + drawn.roots
        if (broken := np.isnan(margin) * drawn.weight).any():
            unknown += broken.sum()
            if broken.max() > likeliest:
                likeliest, unknown_at = broken.max(), drawn.u[:, broken.argmax()]
        if way == "sampling":
            flip = sums[0] > roots / 2
            hits = floats(roots - sums[0] if flip else sums[0])
            rare = Estimate(hits / roots, *share_interval(hits, roots), hits)
        else:
            rare = estimate_from(sums[0], sums[1], roots)
        # Sobol points are most even in powers of two.
        may_stop = not request.samples and (way == "subset" or not index & (index + 1))
        hopeless = way != "sampling" and not sums[0] and index >= 3
        if (may_stop and (rare.precision <= request.precision or hopeless)) or likeliest >= 1:
            break
    return Outcome(way, rare, bool(flip), roots, unknown / roots, unknown_at)


def with_origin(clouds: list[Cloud]) -> Mixture:
    """Some plain draws keep every weight below 10."""
    return Mixture([*clouds, Cloud(1 / 9, np.zeros_like(clouds[0].centre))])


def subset_misses(found: float, aimed: float) -> NoAnswerError:
    """Its levels follow the margin's size, which can lead away from a likelier failure."""
    return NoAnswerError(
        f"subset simulation misses a way of failing here: it gives {found:.3g} where importance "
        f"sampling gives {aimed:.3g}. Use the method auto"
    )


def _more_precise(*outcomes: Outcome) -> Outcome:
    return min(outcomes, key=lambda outcome: float(outcome.rare.precision))


def estimate(
    field: Field, request: Request, way: Way | None = None, guides: Sequence[Field] = ()
) -> Outcome:
    """By that way, or by the best. Where nothing is found, a plain sample gives the bound."""

    def plain(samples: int | None) -> Outcome:
        return run("sampling", Plain(), field, replace(request, samples=samples))

    if way == "sampling":
        return plain(request.samples)
    pilot, dimension = plain(CHUNK), len(request.streams)
    hits = float(pilot.rare.count)
    wanted = _ENOUGH_IN_A_FIXED_SAMPLE if request.samples else failures_needed(request.precision)
    if pilot.unknown:
        return pilot
    if way is None and hits * (request.samples or request.most_plain) / CHUNK >= wanted:
        return plain(request.samples)

    flip = pilot.flipped
    rare = flipped(field) if flip else field
    findings = explore(rare, dimension, request.seed, guides)
    if not (clouds := aim(rare, findings, request.seed)):
        return plain(request.samples or _FOR_A_BOUND)

    def aimed(asked: Request) -> Outcome:
        return run("importance-sampling", with_origin(clouds), rare, asked, flip=flip)

    def climbed() -> Outcome:
        return run("subset", findings.ladder, rare, request, flip=flip)

    if way == "subset":
        found, second = climbed(), aimed(replace(request, samples=_FOR_A_SECOND_OPINION))
        if found.rare.falls_short_of(second.rare):
            raise subset_misses(float(found.rare.probability), float(second.rare.probability))
    elif way or request.samples or not findings.ladder.failures.size:
        found = aimed(request)
    else:
        found = aimed(replace(request, most=_WORTH_AIMED))
        if found.rare.precision > request.precision:
            other = climbed()
            found = found if other.rare.falls_short_of(found.rare) else _more_precise(found, other)
        if found.rare.precision > request.precision:
            found = _more_precise(found, aimed(request))
    return found if found.rare.count or found.unknown else plain(request.samples or _FOR_A_BOUND)
