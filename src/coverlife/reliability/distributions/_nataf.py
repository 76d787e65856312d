"""The Nataf adjustment: from the Pearson correlation of two inputs to that of their normals."""

from collections.abc import Mapping
from functools import cache
from itertools import combinations

import numpy as np

from coverlife.arrays import Array, floats
from coverlife.errors import InputError
from coverlife.reliability.distributions.derived import Predictive
from coverlife.reliability.distributions.families import Distribution

_NODES = 96
_TERMS = 64


@cache
def _hermite_rule() -> tuple[Array, Array]:
    """Quadrature nodes, and the weights that project onto each orthonormal Hermite polynomial."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(_NODES)
    basis = [np.ones(_NODES), nodes]
    for k in range(1, _TERMS):
        basis.append((nodes * basis[k] - np.sqrt(k) * basis[k - 1]) / np.sqrt(k + 1))
    return floats(nodes), floats(basis[1:]) * weights / weights.sum()


def _hermite_coefficients(distribution: Distribution) -> Array:
    nodes, projection = _hermite_rule()
    if isinstance(distribution, Predictive):  # a correlation is an estimate too
        distribution = distribution.estimate
    standardised = (distribution.from_normal(nodes[:, None]) - distribution.mean) / distribution.std
    return floats(np.einsum("kn,nm->km", projection, standardised))


def _normal_correlation(
    pair: tuple[str, str], pearson: float, inputs: Mapping[str, Distribution]
) -> Array:
    for name in pair:
        if not np.isfinite(inputs[name].std).all():
            raise InputError(
                f"{pair[0]} and {pair[1]} cannot have a correlation: {name} has no finite variance"
            )
    # Mehler's formula makes the Pearson correlation a power series in the normal one.
    series = _hermite_coefficients(inputs[pair[0]]) * _hermite_coefficients(inputs[pair[1]])

    def reached(normal: Array) -> Array:
        return floats((series * normal ** np.arange(1, _TERMS + 1)[:, None]).sum(axis=0))

    low = np.full(series.shape[1], -1.0)
    least, most = reached(low).max(), reached(-low).min()
    if not least < pearson < most:
        raise InputError(
            f"{pair[0]} and {pair[1]} cannot have a correlation of {pearson:g}: with their "
            f"distributions it must lie strictly between {least:.3f} and {most:.3f}"
        )
    for step in 0.5 ** np.arange(50):
        low = np.where(reached(low + step) <= pearson, low + step, low)
    return low


def _is_positive_definite(matrices: Array) -> bool:
    return bool(np.linalg.eigvalsh(matrices).min() > 1e-10)


def _conflict(names: list[str], matrices: Array) -> list[str]:
    """Inputs whose correlations contradict each other, none of which can be left out."""
    kept = list(range(len(names)))
    for index in range(len(names)):
        rest = [i for i in kept if i != index]
        if not _is_positive_definite(matrices[:, rest][:, :, rest]):
            kept = rest
    return [names[i] for i in kept]


def cholesky_factor(
    inputs: Mapping[str, Distribution], correlation: Mapping[tuple[str, str], float]
) -> Array:
    """Lower factor of the normals' correlation, shaped (inputs, inputs, problems or 1)."""
    names = list(inputs)
    adjusted = {pair: _normal_correlation(pair, rho, inputs) for pair, rho in correlation.items()}
    matrices = np.tile(np.eye(len(names)), (max(map(len, adjusted.values())), 1, 1))
    for pair, rho in adjusted.items():
        i, j = map(names.index, pair)
        matrices[:, i, j] = matrices[:, j, i] = rho
    if not _is_positive_definite(matrices):
        clashing = list(combinations(_conflict(names, matrices), 2))
        pairs = ", ".join(f"{a} with {b}" for a, b in clashing)
        fix = "Weaken one of them"
        if any((a, b) not in correlation and (b, a) not in correlation for a, b in clashing):
            fix = "A pair that is not listed counts as 0; list it, or weaken the others"
        raise InputError(f"these correlations cannot hold together: {pairs}. {fix}")
    return floats(np.moveaxis(np.linalg.cholesky(matrices), 0, -1))
