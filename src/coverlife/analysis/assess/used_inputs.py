"""Every input that an assessment used, for a program that reads the result."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from coverlife.analysis.basis import stated_input
from coverlife.analysis.methods.plan import Plan
from coverlife.frozen import FrozenDict
from coverlife.life.chain.draw import Draw
from coverlife.reliability import Distribution
from coverlife.reliability.distributions.normal_points import Points

_BAND, _SAMPLES = (0.05, 0.5, 0.95), 2**14


@dataclass(frozen=True, kw_only=True)
class UsedInput:
    """Before any observations. `source` is "case", or a preset or default with its publication."""

    unit: str
    quantile_05: float
    median: float
    quantile_95: float
    source: str


def _used(plan: Plan, key: str) -> UsedInput:
    stated, layout, space = stated_input(plan, key), plan.chain.layout, plan.chain.space
    given, unit = stated.given.value, stated.unit
    own = given.from_normal(special.ndtri(_BAND)) if isinstance(given, Distribution) else given
    x = Draw(layout, {**{k: v.mean for k, v in plan.chain.inputs.items()}, key: own})
    band = np.broadcast_to(x[key], 3)
    if key in layout.chloride_bases:
        unit = layout.chloride_basis
        if x.inputs_read.keys() & space.random.keys() - {key}:  # the mix that converts it scatters
            u = Points(range(space.dimension), _SAMPLES, seed=0).chunk(0)
            band = np.quantile(Draw(layout, space.values(space.correlate(u)))[key], _BAND)
    low, median, high = band.tolist()
    source = ": ".join(filter(None, [stated.origin, stated.source]))
    return UsedInput(unit=unit, quantile_05=low, median=median, quantile_95=high, source=source)


def used_inputs(plan: Plan) -> FrozenDict[str, UsedInput]:
    """Those that the models read, and those by which presets were chosen."""
    chain, chosen = plan.chain, plan.scenario.choosing_keys
    keys = [*chain.inputs, *(key for key in chain.given if key in chosen)]
    return FrozenDict((k, _used(plan, k)) for k in keys if not chain.layout.specs[k].internal)
