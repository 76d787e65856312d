"""Sobol indices of whether a limit is reached within its target life."""

import numpy as np

from coverlife.analysis.methods.event_space import EventSpace
from coverlife.analysis.methods.plan import Plan
from coverlife.arrays import Array
from coverlife.life.chain.batch import checked
from coverlife.life.chain.chain import Event
from coverlife.reliability.distributions.normal_points import Points
from coverlife.reliability.variance_shares import SobolResult, VarianceSums
from coverlife.threads import map_chunks

_WANTED, _FEWEST = 4000, 100  # draws on the rarer side
_FEWEST_PAIRS, _MOST_PAIRS = 2**16, 2**20


def sobol_indices_of(plan: Plan, event: Event, pf: float) -> SobolResult | None:
    """None if one outcome is too rare for a plain sample. `pf` sets the size of the sample."""
    rarer = min(pf, 1 - pf)
    if not rarer * _MOST_PAIRS >= _FEWEST:
        return None
    pairs = int(np.clip(2 ** np.ceil(np.log2(_WANTED / rarer)), _FEWEST_PAIRS, _MOST_PAIRS))
    view, settings = EventSpace(plan, event), plan.settings
    streams = [*view.streams, *(stream + len(plan.streams) for stream in view.streams)]
    points = Points(streams, pairs, settings.seed, settings.sampler)

    def reached(z: Array) -> Array:
        x = view.draw(z)
        return checked(event.state.reached(x, event.life), event.name, x, z.shape[1:])

    def sums(index: int) -> VarianceSums:
        first, second = map(view.space.correlate, np.split(points.chunk(index), 2))
        with np.errstate(all="ignore"):
            return VarianceSums(reached, view.space, first, second, pf)

    with plan.placing_errors():
        chunks = map_chunks(sums, points.chunks)
        total = next(chunks)
        for more in chunks:
            total.merge(more)
    return total.result(view.space.names)
