"""The early tail of a limit's event time, from a sample that is aimed at the failures."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from coverlife.analysis.methods.event_space import EventSpace
from coverlife.arrays import Array
from coverlife.life.chain.batch import checked
from coverlife.reliability.distributions.normal_points import Points
from coverlife.reliability.sampling.aiming import aim, explore
from coverlife.reliability.sampling.estimate import Way, failures_needed, subset_misses, with_origin
from coverlife.reliability.sampling.mixture import Cloud, sharing
from coverlife.reliability.sampling.subset import Ladder
from coverlife.reliability.sampling.weighted import Estimate, Source, Weighted, estimate_from

FAINTEST = 1e-10  # no precision is sought for a smaller probability
EARLIEST = 1e-4  # yr; a life below it is reported as 0
_STEPS = 2000
_MOST_AIMS = 6
_MOST_DRAWS = 2**20
_WELL_AIMED = 300  # effective failures in one chunk
_TRUSTED = 30
_CLOSE_CALL_PRECISION = 0.01
_WEIGHTLESS = 1e-15


@dataclass(frozen=True)
class Tail:
    """Pf at many times. `centre` is the mean of the failures by the target life, in normals."""

    way: Way
    times: Array
    pf: Estimate
    centre: Array
    centre_count: float
    samples: int

    def index(self, time: float) -> int:
        return min(int(np.searchsorted(self.times, time)), len(self.times) - 1)

    def time_of(self, curve: Array, level: float) -> float | None:
        """When a rising curve passes the level; None if not by the horizon."""
        after = int(np.searchsorted(curve, level, side="right"))
        if after in (0, len(curve)):
            return None if after else 0.0
        share = (level - curve[after - 1]) / (curve[after] - curve[after - 1])
        return float(self.times[after - 1] + share * (self.times[after] - self.times[after - 1]))

    def bounds(self) -> tuple[Array, Array]:
        """Pf only rises, so a later bound stands in where too few draws give one of their own."""
        trusted = self.pf.count >= _TRUSTED
        high = np.minimum.accumulate(np.where(trusted, self.pf.high, 1.0)[::-1])[::-1]
        return np.maximum.accumulate(np.where(trusted, self.pf.low, 0.0)), high


def _event_times(view: EventSpace, drawn: Weighted, z: Array) -> Array:
    x = view.draw(z)
    times = np.broadcast_to(view.event.state.time(x), drawn.weight.shape)
    # A wide cloud strays to where floats overflow. Such draws count as failed, with no weight.
    times = np.where(np.isnan(times) & (drawn.weight < _WEIGHTLESS), 0.0, times)
    return checked(times, view.event.name, x, times.shape)


def _growing(view: EventSpace, way: Way, source: Source, times: Array) -> Iterator[Tail]:
    """The estimate after each doubling of the sample."""
    settings = view.plan.settings
    most = max(_MOST_DRAWS, round(30 * failures_needed(settings.precision)))
    points = Points(view.streams, most, settings.seed, settings.sampler)
    sums, centre, roots = np.zeros((2, len(times))), np.zeros(len(view.streams)), 0
    at = np.searchsorted(times, view.event.life)
    for index in range(points.chunks):
        drawn = source.draw(points, index)
        z = view.space.correlate(drawn.u)
        bins = np.searchsorted(times, _event_times(view, drawn, z))
        failed = np.flatnonzero(bins < len(times))
        sums += np.cumsum(drawn.binned_sums(failed, bins[failed], len(times)), axis=1)
        centre += (z * (drawn.weight * (bins <= at))).sum(axis=1)
        roots += drawn.roots
        if not index & (index + 1) or index + 1 == points.chunks:
            total, squares = sums[:, at]
            pf = estimate_from(sums[0], sums[1], roots)
            yield Tail(way, times, pf, centre / total, total**2 / squares, roots)


class _Aims:
    """What has been aimed at so far, as sources of draws."""

    def __init__(self, view: EventSpace) -> None:
        self.view, self.seed = view, view.plan.settings.seed
        self.clouds: list[Cloud] = []
        self.ladders: dict[float, Ladder] = {}
        self.tried: list[float] = []

    def add(self, time: float) -> None:
        view = self.view.roughly()
        field, dimension = view.field(time), len(view.streams)
        self.tried.append(time)
        findings = explore(field, dimension, self.seed, view.guides(time))
        self.clouds += aim(field, findings, self.seed)
        if findings.ladder.failures.size:
            self.ladders[time] = findings.ladder

    def sources(self) -> Iterator[tuple[Way, Source]]:
        if self.clouds:
            # Clouds on the way to the origin serve the later years, up to the plain sample's.
            round_ones = [c for c in self.clouds if c.scale == 1 and c.axes is None]
            bridges = [
                replace(c, centre=part * c.centre) for c in round_ones for part in (0.5, 0.75)
            ]
            mixed = [*sharing(0.75, self.clouds), *sharing(0.25, bridges)]
            yield "importance-sampling", with_origin(mixed)
        if self.ladders and self.view.plan.settings.method != "importance-sampling":
            yield "subset", self.ladders[min(self.ladders)]


def _deciding(tail: Tail, view: EventSpace, *, at_life: bool) -> list[int]:
    """The times that must be precise: the service life and the target life, if they are rare."""
    limit, pf, wanted = view.event.limit, tail.pf.probability, []
    if view.plan.is_rare(view.event):
        crossing = min(int(np.searchsorted(pf, limit.target_pf, side="right")), len(pf) - 1)
        wanted += [crossing] * bool(pf[crossing] > min(FAINTEST, limit.target_pf / 100))
    life = tail.index(view.event.life)
    return wanted + [life] * bool(
        at_life and FAINTEST < pf[life] < view.plan.aims_below(view.event)
    )


def _shortfall(tail: Tail, view: EventSpace, *, at_life: bool) -> float:
    """Over 1 while the sample is not precise enough. A verdict in doubt asks for more."""
    life, precision = tail.index(view.event.life), view.plan.settings.precision
    if at_life and tail.pf.low[life] < view.event.limit.target_pf < tail.pf.high[life]:
        precision = min(precision, _CLOSE_CALL_PRECISION)
    reached = tail.pf.precision[_deciding(tail, view, at_life=at_life)]
    return float(reached.max(initial=0.0)) / precision


def sample_tail(view: EventSpace, grid: Array, first_aim: float, *, at_life: bool) -> Tail | None:
    """None if no search finds inputs that reach the limit by the end of the grid."""
    times = np.union1d(grid, np.geomspace(EARLIEST, grid[-1], _STEPS)[:-1])
    aims, time, best = _Aims(view), max(first_aim, EARLIEST), list[Tail]()
    with np.errstate(all="ignore"), view.plan.placing_errors():
        # The service life is not known ahead: each pilot sample shows where to aim next.
        while time not in aims.tried and len(aims.tried) < _MOST_AIMS:
            aims.add(time)
            if not (first := next(aims.sources(), None)):
                time = float(grid[-1])
                continue
            running = _growing(view, *first, times)
            pilot = next(running)
            deciding = _deciding(pilot, view, at_life=at_life)
            for index in deciding:
                if pilot.pf.count[index] < _WELL_AIMED:
                    time = float(times[index])
        if not aims.clouds:
            return None
        only_subset = view.plan.settings.method == "subset"
        for way, source in aims.sources():
            if only_subset and way != "subset" and aims.ladders:
                continue
            growing = _growing(view, way, source, times)
            for tail in growing if way == "subset" else chain([pilot], running):
                if _shortfall(tail, view, at_life=at_life) <= 1:
                    break
            missed = [i for i in deciding if tail.pf.falls_short_of(pilot.pf)[i]]
            if way == "subset" and missed:
                if only_subset:
                    raise subset_misses(*(t.pf.probability[missed[0]] for t in (tail, pilot)))
            elif _shortfall(tail, view, at_life=at_life) <= 1:
                return tail
            else:
                best.append(tail)
        return min(best, key=lambda tail: _shortfall(tail, view, at_life=at_life))
