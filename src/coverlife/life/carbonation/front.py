"""How the front of carbonation moves: in the open, in a changing climate, and under a coating."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from coverlife.arrays import Array, Number, floats
from coverlife.life.chain.course import Pace
from coverlife.life.structure.climate import Climate
from coverlife.models.ingress.clock import NEVER, first_time

Coatings = Sequence[tuple[float, Array, Array]]  # start, end and efficiency


@dataclass(frozen=True)
class Air:
    """`co2` is its content when exposure starts."""

    co2: Array
    climate: Climate

    def enrichment(self, time: Number) -> Array:
        """The mean content so far, over that at the start."""
        return 1 + self.climate.added_co2(time) / np.maximum(self.co2, 1e-12)

    def dose(self, time: Number) -> Array:
        """In years of the air as it was at the start."""
        return time * self.enrichment(time)

    def time_for(self, dose: Array) -> Array:
        return first_time(
            (self, dose),
            lambda own, time: np.log(np.clip(own[1], 1e-300, 1e300) / own[0].dose(time)),
            dose / self.enrichment(NEVER),
            dose,
        )


@dataclass(frozen=True)
class Front:
    """In a steady climate, the depth is `first_year` × time^`power`."""

    first_year: Array
    power: Array
    air: Air | None = None

    def _bare_depth(self, time: Number) -> Array:
        depth = self.first_year * floats(time) ** self.power * (floats(time) > 0)
        return floats(depth * np.sqrt(self.air.enrichment(time)) if self.air else depth)

    def _steady_time(self, depth: Array) -> Array:
        return floats((depth / np.maximum(self.first_year, 1e-300)) ** (1 / self.power))

    def _bare_time(self, depth: Array) -> Array:
        if not self.air:
            return self._steady_time(depth)
        return first_time(
            (self, depth),
            lambda own, time: np.log(
                np.maximum(own[1], 1e-300) / np.maximum(own[0]._bare_depth(time), 1e-300)
            ),
            self._steady_time(depth / np.sqrt(self.air.enrichment(NEVER))),
            self._steady_time(depth),
        )

    def _dose(self, time: Number) -> Array:
        return self.air.dose(time) if self.air else floats(time)

    def _time_for(self, dose: Array) -> Array:
        return self.air.time_for(dose) if self.air else dose

    def _pace(self, coatings: Coatings) -> Pace:
        """A coating keeps out its share of the dose. The concrete is then as if it were younger."""
        return Pace.under([(self._dose(on), self._dose(off), share) for on, off, share in coatings])

    def depth(self, time: Number, coatings: Coatings = ()) -> Array:
        if coatings:
            time = self._time_for(np.maximum(self._pace(coatings).worked(self._dose(time)), 0.0))
        return self._bare_depth(time)

    def time_to(self, depth: Array, coatings: Coatings = ()) -> Array:
        bare = self._bare_time(depth)
        return self._time_for(self._pace(coatings).age_at(self._dose(bare))) if coatings else bare
