"""A table of cubics in place of a slow quantile function, for large samples."""

from collections.abc import Callable

import numpy as np

from coverlife.arrays import Array, floats

WORTH_A_TABLE = 2**12
_REACH, _CELLS_A_UNIT = 6, 48
_NODES = np.array([0.0, 0.25, 0.75, 1.0])
_TOLERANCE = 1e-9


class Tabulated:
    """Each cell is checked at its middle, where it errs most. `exact` answers for the bad ones."""

    def __init__(self, exact: Callable[[Array], Array]) -> None:
        self._exact = exact
        cells = np.arange(-_REACH * _CELLS_A_UNIT - 1, _REACH * _CELLS_A_UNIT + 1)
        values = exact((cells + np.append(_NODES, 0.5)[:, None]) / _CELLS_A_UNIT)
        cubics = np.einsum("kn,nc->kc", np.linalg.inv(np.vander(_NODES)), values[:-1] - values[0])
        cubics[-1] = values[0]
        good = np.abs(np.polyval(cubics, 0.5) - values[-1]) <= _TOLERANCE * np.abs(values[-1])
        good[[0, -1]] = False
        self._cubics = np.where(good, cubics, np.nan)

    def __call__(self, z: Array) -> Array:
        flat = z.ravel()
        place = np.fmin(np.fmax(flat * _CELLS_A_UNIT + (_REACH * _CELLS_A_UNIT + 1), 0.0), 1e6)
        cells = place.astype(np.intp)
        place -= cells
        found = self._cubics[0].take(cells, mode="clip")
        for coefficients in self._cubics[1:]:
            found *= place
            found += coefficients.take(cells, mode="clip")
        others = np.flatnonzero(np.isnan(found))
        found[others] = self._exact(flat[others])
        return floats(found).reshape(z.shape)
