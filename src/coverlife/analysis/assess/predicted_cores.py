"""The chloride that cores showed, beside what the case predicts for their age."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.sample import Chunk, Sample
from coverlife.analysis.progress import silent
from coverlife.arrays import Array, floats
from coverlife.life.ingress.fick import CoreReading, Fick
from coverlife.life.ingress.initiation import ingress_of

_SAMPLES, _BAND, _MOST_AGES = 2048, (0.05, 0.5, 0.95), 6


@dataclass(frozen=True, kw_only=True, eq=False)
class PredictedCores:
    """Of one age. `chloride` holds the 5 %, 50 % and 95 % quantiles at each of `depth_mm`."""

    age_yr: float
    unit: str
    readings: tuple[CoreReading, ...]
    depth_mm: Array
    chloride: Array

    @property
    def inside(self) -> int:
        """How many readings lie in the band. A detection limit need only not be under it."""
        depth, content = (floats([own[at] for own in self.readings]) for at in (2, 3))
        low, _, high = (np.interp(depth, self.depth_mm, curve) for curve in self.chloride)
        below = np.array([own.is_a_limit for own in self.readings])
        return int(((low <= content) & ((content <= high) | below)).sum())


def _readings(plan: Plan) -> Iterator[CoreReading]:
    if isinstance(ingress := plan.chain.tables.get("ingress"), Fick):
        yield from ingress.fitted_cores or ()
    for name, (seen, _) in plan.chain.observations.items():
        if core := seen.chloride:
            for depth, content, below in zip(core.depth, core.values, core.below, strict=True):
                yield CoreReading(name, seen.age, depth, content, core.basis, below)


def predicted_cores(plan: Plan) -> list[PredictedCores]:
    """For the latest few ages at which cores were taken."""
    groups: dict[tuple[float, str], list[CoreReading]] = {}
    for reading in _readings(plan):
        groups.setdefault((float(f"{reading.age:.3g}"), reading.basis), []).append(reading)

    def predict(chunk: Chunk) -> Iterator[PredictedCores]:
        x = chunk.x.untreated()
        for (age, unit), readings in sorted(groups.items())[-_MOST_AGES:]:
            depth = np.linspace(0, 1.1 * max(own.depth for own in readings) + 1, 61)
            content = ingress_of(x).in_a_core(x, depth[:, None], age) / x.on_basis(unit, "a core")
            band = np.quantile(np.broadcast_to(content, (len(depth), _SAMPLES)), _BAND, axis=1)
            yield PredictedCores(
                age_yr=age, unit=unit, readings=tuple(readings), depth_mm=depth, chloride=band
            )

    if not groups:
        return []
    with plan.placing_errors():
        (found,) = Sample(plan, _SAMPLES).map(lambda chunk: list(predict(chunk)), silent)
    return found
