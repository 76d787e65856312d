"""What cores tell of the spots near them, by kriging in the inputs' normal space."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.spatial.distance import cdist

from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.sample import Chunk
from coverlife.arrays import Array, Indices, floats
from coverlife.errors import NoAnswerError
from coverlife.life.ingress.fick import CoreReading, Fick
from coverlife.life.observations import Observation
from coverlife.life.surface import varies_between_spots
from coverlife.reliability.updating.particles import Normals, condition, moments

_ERROR = 0.05  # of a fitted core's highest reading: coverlife's own choice
_PARTICLES = 2048
# The share of the variance that is a core's alone, also coverlife's own choice. Without it, two
# unlike cores side by side would send the field far beyond both.
_OWN_SHARE = 0.1


def cores_of(plan: Plan) -> dict[str, Observation]:
    """By name: those that the case was fitted to, and those that update it."""
    ingress, fitted = plan.chain.tables.get("ingress"), dict[str, list[CoreReading]]()
    for reading in (ingress.fitted_cores or ()) if isinstance(ingress, Fick) else ():
        fitted.setdefault(reading.core, []).append(reading)

    def observed(own: list[CoreReading]) -> Observation:
        pairs = [[f"{r.depth} mm", f"{'<' * r.is_a_limit}{r.content} {r.basis}"] for r in own]
        error = f"{_ERROR * max(r.content for r in own) or 1} {own[0].basis}"
        return Observation.model_validate(
            {"age": f"{own[0].age} yr", "chloride": pairs[:100], "error": error}
        )

    seen = {name: own for name, (own, _) in plan.chain.observations.items() if own.chloride}
    return {name: observed(own) for name, own in fitted.items()} | seen


@dataclass(frozen=True)
class NearbyCores:
    """Each of the `coordinates`, less its `mean` and over its `std`, is a field of unit variance.

    A core's likelihood is taken as normal in them. `gain` and `pull` then hold all the cores.
    """

    coordinates: Indices
    mean: Array
    std: Array
    places: Array
    length: float
    gain: Array
    pull: Array

    @classmethod
    def of(
        cls, plan: Plan, u: Array, cores: Mapping[str, Observation], places: Array, length: float
    ) -> "NearbyCores":
        """`u` is a sample of any spot."""
        coordinates = _told_of(plan, cores)
        mean, std = u[coordinates].mean(axis=1), u[coordinates].std(axis=1)
        precisions, shifts = [], []
        for precision, shift in _likelihoods(plan, cores, coordinates) if len(coordinates) else ():
            precisions.append(precision * np.outer(std, std))
            shifts.append(std * (shift - precision @ mean))
        seen = linalg.block_diag(*precisions) if precisions else np.zeros((0, 0))
        of_cores = _correlation(places, places, length) + _OWN_SHARE * np.eye(len(cores))
        between = np.kron(of_cores, np.eye(len(coordinates)))
        weights = np.linalg.inv(np.eye(len(seen)) + seen @ between)
        return cls(
            coordinates, mean, std, places, length, weights @ seen, weights @ floats(shifts).ravel()
        )

    def moved(self, u: Array, spots: Array) -> Array:
        """From a sample of any spot, to one for each of the `spots`: by input, spot and draw."""
        count, moved = len(self.coordinates), np.repeat(u[:, None], spots.shape[1], axis=1)
        near = _correlation(spots, self.places, self.length)
        toward = np.einsum("sc,ij->sicj", near, np.eye(count)).reshape(len(near), count, -1)
        values, axes = np.linalg.eigh(np.eye(count) - toward @ self.gain @ toward.swapaxes(1, 2))
        root = axes * np.sqrt(np.maximum(values, 0))[:, None] @ axes.swapaxes(1, 2)
        own = root @ ((u[self.coordinates] - self.mean[:, None]) / self.std[:, None])
        own += (toward @ self.pull)[..., None]
        moved[self.coordinates] = (self.mean[:, None] + self.std[:, None] * own).swapaxes(0, 1)
        return moved


def _correlation(first: Array, second: Array, length: float) -> Array:
    return floats((1 - _OWN_SHARE) * np.exp(-((cdist(first.T, second.T) / length) ** 2)))


def _told_of(plan: Plan, cores: Mapping[str, Observation]) -> Indices:
    """The coordinates that move a core's chloride, and that differ between spots."""
    names = plan.chain.space.names
    x = Chunk.of(plan.chain, np.eye(len(names), len(names) + 1)).x
    predicted = np.vstack(
        [
            np.broadcast_to(own := core.predicted(x), (len(own), len(names) + 1))
            for core in cores.values()
        ]
    )
    moves = ~np.isclose(predicted[:, :-1], predicted[:, -1:], rtol=1e-4, atol=0).all(axis=0)
    return np.flatnonzero(
        moves & np.array([varies_between_spots(key) for key in names], dtype=bool)
    )


def _likelihoods(
    plan: Plan, cores: Mapping[str, Observation], coordinates: Indices
) -> Iterator[tuple[Array, Array]]:
    """Each core's precision, and that times its mean: its posterior, over the standard normal."""
    for number, (name, core) in enumerate(cores.items()):

        def likelihood(own: Array, core: Observation = core) -> Array:
            u = np.zeros((plan.chain.space.dimension, own.shape[1]))
            u[coordinates] = own
            return np.nan_to_num(core.log_likelihood(Chunk.of(plan.chain, u).x), nan=-np.inf)

        rng = np.random.default_rng([plan.settings.seed, number])
        found = condition(likelihood, Normals.standard(len(coordinates)), _PARTICLES, rng)
        if found is None:
            raise NoAnswerError(f"core {name}: contradicts the case. Check its readings and units")
        mean, covariance = moments(found.u, np.ones(found.u.shape[1]))
        values, axes = np.linalg.eigh(covariance)
        precision = axes / np.clip(values, 1e-9, 1) @ axes.T
        yield precision - np.eye(len(mean)), precision @ mean
