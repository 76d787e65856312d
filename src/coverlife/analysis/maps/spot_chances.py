"""The chance that corrosion has started at each spot, given what was measured near it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from coverlife.analysis.maps.nearby_cores import NearbyCores
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.sample import Chunk
from coverlife.arrays import Array, floats
from coverlife.field.surveys.surveys import Survey
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.onset import bare_initiation_time
from coverlife.life.structure.member import COVER
from coverlife.reliability.distributions.normal_points import Points
from coverlife.threads import map_chunks

_DRAWS = {False: 1024, True: 256}  # at each spot; fewer if each is dear
_IN_A_BLOCK = 2**16
_EXPOSED = 0.1  # mm: the cover of a bar that has none


def any_spot(plan: Plan) -> Array:
    """A normal sample of a random spot, after the case's observations."""
    count, size = plan.chain.space.dimension, _DRAWS[plan.chain.is_costly]
    *rows, choice = Points(range(count + 1), size, plan.settings.seed).chunk(0)
    u, posterior = floats(rows).reshape(count, size), plan.posterior
    return replace(posterior, place=posterior.whole).moved(u, choice) if posterior else u


def covers_at(spots: Array, covers: Survey) -> Array:
    """The nearest reading; NaN where that is further off than the readings lie apart."""
    tree = KDTree(covers.places.T)
    apart = np.median(tree.query(covers.places.T, 2)[0][:, 1]) if len(covers.values) > 1 else 0.0
    distance, nearest = tree.query(spots.T)
    return np.where(distance <= 0.75 * apart + 1e-6, covers.values[nearest], np.nan)


def chances_by(
    ages: Sequence[float],
    plan: Plan,
    u: Array,
    spots: Array,
    covers: Array,
    cores: NearbyCores | None,
) -> Array:
    """By age and spot. Where its cover is NaN, a spot has the case's own."""
    chain, draws = plan.chain, u.shape[1]
    width = _IN_A_BLOCK // draws

    def block(index: int) -> Array:
        own = slice(index * width, (index + 1) * width)
        count = len(covers[own])
        here = cores.moved(u, spots[:, own]) if cores else np.tile(u, count)
        with np.errstate(all="ignore"):
            chunk = Chunk.of(chain, here.reshape(len(u), count * draws))
            measured = np.maximum(np.repeat(covers[own], draws), _EXPOSED)
            cover = np.where(np.isnan(measured), chunk.values[COVER], measured)
            x = Draw(chain.layout, chunk.values | {COVER: cover}, chain.space.random)
            times = chunk.full(bare_initiation_time(x.untreated()), "initiation")
        return floats([(times.reshape(count, draws) <= age).mean(axis=1) for age in ages])

    with plan.placing_errors():
        blocks = map_chunks(block, -(-len(covers) // width), threaded=chain.gains_by_threads)
        return np.hstack(list(blocks))
