"""A variant's inputs after its observations, as a map on standard normal points."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from coverlife.arrays import Array, Indices
from coverlife.reliability.updating.particles import Normals


@dataclass(frozen=True)
class Posterior:
    """`place` is the law at the place that is assessed, and `whole` that of a random spot.

    Both cover the `coordinates` that the observations tell of. `worth` is the effective count.
    """

    coordinates: Indices
    place: Normals
    whole: Normals
    worth: float
    doubts: tuple[str, ...]

    def moved(self, u: Array, choice: Array) -> Array:
        """`choice` is one more standard normal number for each point."""
        which, moved = self.place.pick(special.ndtr(choice)), np.array(u)
        moved[self.coordinates] *= self.place.std[:, which]
        moved[self.coordinates] += self.place.centre[:, which]
        return moved
