"""Chloride against depth, with its scatter."""

from dataclasses import dataclass

import numpy as np

from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.sample import Chunk, Sample
from coverlife.analysis.progress import silent
from coverlife.arrays import Array, read_only
from coverlife.life.ingress.initiation import ingress_of
from coverlife.life.structure.member import COVER

_SAMPLES = 8192
_BAND = (0.05, 0.5, 0.95)


@dataclass(frozen=True, kw_only=True, eq=False)
class ChlorideProfile:
    """`chloride`, `threshold` and `cover_mm` each hold the 5 %, 50 % and 95 % quantiles."""

    time_yr: float
    unit: str
    samples: int
    depth_mm: Array
    chloride: Array
    threshold: Array
    cover_mm: Array


def chloride_profile(plan: Plan) -> ChlorideProfile | None:
    if "ingress" not in plan.chain.tables or plan.chain.is_treated:
        return None
    time = next(iter(plan.chain.events.values())).life

    def survey(chunk: Chunk) -> ChlorideProfile:
        def band(values: Array) -> Array:
            shape = (*np.shape(values)[:-1], _SAMPLES)
            return read_only(np.quantile(np.broadcast_to(values, shape), _BAND, axis=-1))

        cover = band(chunk.x[COVER])
        depth = np.linspace(band(ingress_of(chunk.x).face(chunk.x, time))[1], 1.25 * cover[-1], 81)
        return ChlorideProfile(
            time_yr=time,
            unit=plan.chain.layout.chloride_basis,
            samples=_SAMPLES,
            depth_mm=read_only(depth),
            chloride=band(ingress_of(chunk.x).concentration(chunk.x, depth[:, None], time)),
            threshold=band(ingress_of(chunk.x).critical(chunk.x)),
            cover_mm=cover,
        )

    (profile,) = Sample(plan, _SAMPLES).map(survey, silent)
    return profile
