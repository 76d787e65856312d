"""A limit on the damaged share of a surface, from a sample of whole surfaces."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
from scipy import special

from coverlife.analysis.methods.between_repairs import Spliced, periods_of
from coverlife.analysis.methods.event_counts import Tally, allowed_failures
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.sample import Chunk
from coverlife.arrays import Array, floats
from coverlife.life.chain.chain import Event
from coverlife.life.ingress.ageing import APPARENT
from coverlife.life.ingress.fick import Fick
from coverlife.life.ingress.initiation import SURFACE
from coverlife.life.surface import CORRELATION, SHARE, SIDES, DamagedArea, varies_between_spots
from coverlife.reliability.distributions.normal_points import Points
from coverlife.reliability.sampling.histogram import GridLookup
from coverlife.reliability.sampling.random_fields import RandomField
from coverlife.threads import map_chunks

_FROM_CORES = (SURFACE, "ingress.diffusivity", f"ingress.{APPARENT}")
ALIKE, APART = "all spots alike", "all spots independent"
MOST_SPOTS = 2500
# The lives that are solved in all, at the default precision; far fewer where each is dear.
_BUDGETS = {False: 2**23, True: 2**19}
_IN_A_BLOCK, _MOST_SURFACES = 2**16, 2**16
# The normal values at the spots, from an input's place and the number of surfaces.
Spots = Callable[[int, int, np.random.Generator], Array]


@dataclass(frozen=True)
class SurfaceSample:
    """`times` holds when each surface reaches the limit, by the start of each period between
    repairs. `shares` has a row for each of the `ages`, and a column for each surface.
    """

    times: dict[float, Array]
    ages: list[float]
    shares: Array

    def tally(self, plan: Plan, event: Event, grid: Array) -> Tally:
        def counted(times: Array) -> Tally:
            return Tally(
                times, np.empty((0, len(times))), grid, GridLookup(grid), [], compiled=False
            )

        each = {start: counted(times) for start, times in self.times.items()}
        return cast(Tally, Spliced(each, plan.chain.layout.now, event.life))

    def life(self, plan: Plan, event: Event) -> float:
        tally = self.tally(plan, event, plan.time_grid())
        found = tally.event_time(allowed_failures(event.limit.target_pf, tally.samples) + 1)
        return math.inf if found is None else found


def common_share(plan: Plan, key: str) -> float:
    """Of an input's variance, that which is the same all over a surface."""
    if not varies_between_spots(key):
        return 1.0
    given, origin = plan.scenario.updating.member_share, plan.scenario.origins.get(key)
    readings = plan.chain.inputs[key].parameters.get("readings")
    ingress = plan.chain.tables.get("ingress")
    if not readings and key in _FROM_CORES and isinstance(ingress, Fick):
        readings = len({reading.core for reading in ingress.fitted_cores or ()})
    known = origin.between if origin and origin.between else 1 / (readings + 1) if readings else 0.0
    return given.get(key, given.get("", known))


def _sample(plan: Plan, event: Event, spots: Spots, points: int, budget: int) -> SurfaceSample:
    chain, posterior, names = plan.chain, plan.posterior, plan.chain.space.names
    at_a_spot = replace(event, state=cast(DamagedArea, event.limit).at_a_spot(chain.at_means()))
    periods, ages = periods_of(chain, at_a_spot), [0.0, *plan.round_ages()]
    rank = math.ceil(chain.inputs[SHARE].mean * points - 1e-9) - 1
    surfaces = min(2 ** int(math.log2(budget / points)), plan.settings.samples, _MOST_SURFACES)
    streams = [*(plan.streams[key] for key in names), len(plan.streams)]
    *common, choice = Points(
        streams, surfaces, plan.settings.seed, plan.settings.sampler, _MOST_SURFACES
    ).chunk(0)
    width = max(_IN_A_BLOCK // points, 1)

    def block(index: int) -> Array:
        own = slice(index * width, (index + 1) * width)
        count = len(choice[own])
        u = np.zeros((len(names), count, points))
        for at, key in enumerate(names):
            # An update has told the member from its spots already.
            is_updated = posterior is not None and at in posterior.coordinates
            share = 0.0 if is_updated and varies_between_spots(key) else common_share(plan, key)
            u[at] = math.sqrt(share) * common[at][own, None]
            if share < 1 and not key.startswith("costs."):
                rng = np.random.default_rng([plan.settings.seed, streams[at], index])
                u[at] += math.sqrt(1 - share) * spots(at, count, rng)
        if posterior:
            which = posterior.whole.pick(special.ndtr(choice[own]))
            u[posterior.coordinates] *= posterior.whole.std[:, which, None]
            u[posterior.coordinates] += posterior.whole.centre[:, which, None]
        with np.errstate(all="ignore"):
            chunk = Chunk.of(chain, u.reshape(len(names), count * points))
            times = {start: chunk.times(own).reshape(count, points) for start, own in periods}
        reached = [np.partition(own, rank, axis=1)[:, rank] for own in times.values()]
        then = (times[max(start for start in times if start <= age)] for age in ages)
        return floats(
            [*reached, *((own <= age).mean(axis=1) for own, age in zip(then, ages, strict=True))]
        )

    with plan.placing_errors():
        found = np.hstack(
            [*map_chunks(block, -(-surfaces // width), threaded=chain.gains_by_threads)]
        )
    return SurfaceSample(dict(zip(dict(periods), found, strict=False)), ages, found[len(periods) :])


def _samples(plan: Plan, event: Event) -> dict[str, SurfaceSample]:
    chain, inputs = plan.chain, plan.chain.inputs
    # All variants take the same spots and surfaces, so that only what is done tells them apart.
    finer = min(max((0.05 / plan.settings.precision) ** 2, 0.25), 32)
    budget = int(_BUDGETS[plan.beside_a_solved_one or chain.is_solved] * finer)
    if CORRELATION in inputs:
        length, width = (inputs[key].mean for key in SIDES)
        field = RandomField.on((length, width), inputs[CORRELATION].mean, MOST_SPOTS)
        return {
            "": _sample(
                plan, event, lambda _, count, rng: field.draw(count, rng), field.points, budget
            )
        }
    # Countless independent spots damage just their expected share, so all surfaces take the same.
    points = 2 ** int(math.log2(MOST_SPOTS))
    even = Points(range(chain.space.dimension), points, plan.settings.seed).chunk(0)
    return {
        ALIKE: _sample(
            plan, event, lambda _, count, rng: rng.standard_normal((count, 1)), 1, budget // 8
        ),
        APART: _sample(plan, event, lambda at, *_: even[at], points, budget // 2),
    }


_latest: list[Any] = [None, None]


def surface_samples(plan: Plan, event: Event) -> dict[str, SurfaceSample]:
    """One, or without a correlation length the two extremes by name, the worse first."""
    known, found = _latest
    if known is not plan:
        found = dict(
            sorted(_samples(plan, event).items(), key=lambda own: own[1].life(plan, event))
        )
        _latest[:] = plan, found
    return cast(dict[str, SurfaceSample], found)
