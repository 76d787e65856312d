"""Maximum likelihood for the normal, lognormal and Weibull families, on counted values.

All three are a location and a scale, of the value or of its logarithm. In the right coordinates
their likelihood is concave, censored or not. SciPy's fits take no counts, and give no errors.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from coverlife.arrays import Array, floats
from coverlife.errors import NoAnswerError

# A logarithm of a standardised density or survival function, and its first two derivatives.
_Terms = Callable[[Array], tuple[Array, Array, Array]]


def _normal_density(z: Array) -> tuple[Array, Array, Array]:
    return -(z**2 + np.log(2 * np.pi)) / 2, -z, -np.ones_like(z)


def _normal_survival(z: Array) -> tuple[Array, Array, Array]:
    hazard = np.sqrt(2 / np.pi) / special.erfcx(z / np.sqrt(2))
    return special.log_ndtr(-z), -hazard, -hazard * (hazard - z)


def _extreme_density(z: Array) -> tuple[Array, Array, Array]:
    return z - np.exp(z), 1 - np.exp(z), -np.exp(z)


def _extreme_survival(z: Array) -> tuple[Array, Array, Array]:
    return -np.exp(z), -np.exp(z), -np.exp(z)


# Whether the family is one of the logarithm, its density, and its survival function.
_FAMILIES: Mapping[str, tuple[bool, _Terms, _Terms]] = {
    "normal": (False, _normal_density, _normal_survival),
    "lognormal": (True, _normal_density, _normal_survival),
    "weibull": (True, _extreme_density, _extreme_survival),
}
FAMILY_NAMES = tuple(_FAMILIES)


@dataclass(frozen=True)
class Likeliest:
    family: str
    location: float
    scale: float
    location_error: float
    scale_error: float
    log_likelihood: float

    def cdf(self, values: Array) -> Array:
        logarithmic, _, survival = _FAMILIES[self.family]
        z = ((np.log(values) if logarithmic else values) - self.location) / self.scale
        with np.errstate(all="ignore"):
            return floats(-np.expm1(survival(z)[0]))

    def parameters(self) -> dict[str, tuple[float, float]]:
        """The usual parameters, each with its standard error."""
        first, second = (self.location, self.location_error), (self.scale, self.scale_error)
        if self.family == "weibull":
            scale, shape = float(np.exp(self.location)), 1 / self.scale
            return {"scale": (scale, scale * first[1]), "shape": (shape, shape**2 * second[1])}
        prefix = "log_" * (self.family == "lognormal")
        return {f"{prefix}mean": first, f"{prefix}std": second}


def fit_family(
    family: str, values: Array, counts: Array, censored: int, censored_at: float
) -> Likeliest:
    """`censored` more values are known only to lie above `censored_at`."""
    logarithmic, density, survival = _FAMILIES[family]
    y, weights = np.append(values, censored_at), np.append(counts, censored)
    y, seen = np.log(y) if logarithmic else y, counts.sum()
    centre = np.average(y, weights=weights)
    spread = np.sqrt(np.average((y - centre) ** 2, weights=weights))
    slopes = np.array([(y - centre) / spread, -np.ones_like(y)])

    def likelihood(point: Array) -> tuple[float, Array, Array]:
        z = point @ slopes
        last = floats(survival(z[-1:] if censored else np.zeros(1)))
        value, first, second = np.hstack([floats(density(z[:-1])), last]) * weights
        gradient, curvature = slopes @ first, (slopes * second) @ slopes.T
        gradient[0] += seen / point[0]
        curvature[0, 0] -= seen / point[0] ** 2
        return float(value.sum() + seen * np.log(point[0])), gradient, curvature

    point = floats([min(1.0, 5 / np.abs(slopes[0, weights > 0]).max()), 0.0])
    with np.errstate(all="ignore"):
        for _ in range(200):
            height, gradient, curvature = likelihood(point)
            step = np.linalg.solve(-curvature, gradient)
            if gradient @ step < 1e-11 * seen:
                break
            while not likelihood(point + step)[0] >= height and np.abs(step).max() > 1e-14:
                step /= 2
            point = point + step
        else:
            raise NoAnswerError(f"the {family} fit did not converge")
    steepness, offset = point
    jacobian = spread / steepness**2 * floats([[-offset, steepness], [-1, 0]])
    errors = np.sqrt(np.diag(jacobian @ np.linalg.inv(-curvature) @ jacobian.T))
    height -= seen * np.log(spread) + logarithmic * (counts @ y[:-1])
    location, scale = centre + spread * offset / steepness, spread / steepness
    return Likeliest(family, *map(float, (location, scale, *errors, height)))
