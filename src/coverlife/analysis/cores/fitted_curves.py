"""A curve that someone has fitted must not count as a core, whatever its table calls it."""

from collections.abc import Collection, Sequence
from itertools import permutations

import numpy as np

from coverlife.errors import InputError
from coverlife.field.fitting.profiles import ProfileFit
from coverlife.field.layout.amounts import is_series
from coverlife.field.proposal.draft import BY_LAYOUT
from coverlife.field.proposal.evidence import last_digit

_MOST_COMPARED = 200  # cores
_EXACT, _NOISY = 0.002, 0.006  # scatter, over the surface chloride
_FOR_A_CHART = 15  # readings
_FEWEST = 4  # readings, of which an exact fit says something


def _rounding(fit: ProfileFit) -> float:
    return 0.5 * last_digit(fit.chloride.tolist()) + 1e-4 * (fit.surface_chloride or 0)


def _is_drawn(fit: ProfileFit) -> bool:
    """As for a chart: from the very face, in many even steps, and never rising."""
    even = (
        len(fit.depth_mm) >= _FOR_A_CHART
        and fit.depth_mm[0] == 0
        and is_series(fit.depth_mm.tolist())
    )
    return even and bool(np.all(np.diff(fit.chloride) <= 0))


def _is_curve_of(curve: ProfileFit, core: ProfileFit) -> bool:
    if not (curve.surface_chloride and core.surface_chloride) or curve.used.sum() < _FEWEST:
        return False
    most = (_EXACT if curve.used.sum() > _FEWEST else _EXACT / 10) * curve.surface_chloride
    is_exact = (curve.scatter or 0) <= min(_rounding(curve), most)
    if not (is_exact or _is_drawn(curve)) or np.array_equal(curve.chloride, core.chloride):
        return False
    scatter = core.scatter or 0
    is_measured = scatter > min(2 * _rounding(core), _NOISY * core.surface_chloride)
    off = np.abs(curve.curve(core.depth_mm) - core.curve(core.depth_mm))[core.used].max()
    # Its owner may have fitted other layers than we do.
    near = (0.03 if is_measured else 0.005) * core.surface_chloride + 3 * scatter * is_measured
    return bool(off < near)


def refuse_fitted_curves(
    source: object, profiles: Sequence[ProfileFit], named: Collection[str]
) -> None:
    """The `named` are called cores by the table itself."""
    for curve, core in permutations(profiles if len(profiles) <= _MOST_COMPARED else (), 2):
        if curve.name not in named and _is_curve_of(curve, core):
            raise InputError(
                f"{source}: {curve.name} lies exactly on a curve that also fits {core.name}, so it "
                "seems to be computed, and not measured. Choose with --sheet or --chloride-column, "
                f"or say which are cores: {BY_LAYOUT}"
            )
