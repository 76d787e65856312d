"""What updating has changed."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from coverlife.analysis.methods.plan import Plan
from coverlife.arrays import Array
from coverlife.frozen import FrozenDict
from coverlife.reliability.distributions.normal_points import Points

_BAND, _SAMPLES = (0.05, 0.5, 0.95), 2**15
Band = tuple[float, float, float]


@dataclass(frozen=True, kw_only=True)
class UpdatedInput:
    """The 5 %, 50 % and 95 % quantiles at the place that is assessed.

    `member_median` holds those of the median over all spots, if other spots have told of it.
    """

    unit: str
    before: Band
    after: Band
    member_median: Band | None


def updated_inputs(plan: Plan) -> Mapping[str, UpdatedInput]:
    posterior, chain, space = plan.posterior, plan.chain, plan.chain.space
    assert posterior
    *rows, choice = Points(range(space.dimension + 1), _SAMPLES, seed=0).chunk(0)
    u, whole = np.array(rows).reshape(space.dimension, _SAMPLES), posterior.whole
    centres = np.zeros_like(u)
    centres[posterior.coordinates] = whole.centre[
        :, whole.pick((np.arange(_SAMPLES) + 0.5) / _SAMPLES)
    ]

    def bands(points: Array) -> dict[str, Band]:
        values = space.values(space.correlate(points))
        return {key: tuple(np.quantile(values[key], _BAND).tolist()) for key in space.names}

    before, after, medians = map(bands, (u, posterior.moved(u, choice), centres))
    told = {key for _, keys in chain.observations.values() for key in keys}
    return FrozenDict(
        (
            key,
            UpdatedInput(
                unit=chain.layout.unit_of(key, chain.inputs[key]),
                before=before[key],
                after=after[key],
                member_median=medians[key] if medians[key][0] < medians[key][2] else None,
            ),
        )
        for key in space.names
        if key in told
    )
