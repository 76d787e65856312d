"""A curve that someone has fitted must not count as a core, whatever its table calls it."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from coverlife.errors import InputError
from coverlife.field.fitting.profiles import ProfileFit
from coverlife.field.proposal.profile_roles import BY_LAYOUT

_MOST_COMPARED = 200  # cores
_EXACT, _NOISY = 0.002, 0.006  # scatter, over the surface chloride
_FEWEST = 5  # readings, of which an exact fit says something


def _is_curve_of(curve: ProfileFit, core: ProfileFit) -> bool:
    if not (curve.surface_chloride and core.surface_chloride) or curve.used.sum() < _FEWEST:
        return False
    own, other = ((found.scatter or 0) / (found.surface_chloride or 1) for found in (curve, core))
    if own > _EXACT or np.array_equal(curve.chloride, core.chloride):
        return False
    # Its owner may have fitted other layers than we do.
    off = (
        np.abs(curve.curve(core.depth_mm) - core.curve(core.depth_mm))[core.used].max()
        / core.surface_chloride
    )
    return bool(off < (0.005 if other < _NOISY else 0.03 + 3 * other))


def refuse_fitted_curves(source: object, profiles: Sequence[ProfileFit]) -> None:
    for curve, core in permutations(profiles if len(profiles) <= _MOST_COMPARED else (), 2):
        if _is_curve_of(curve, core):
            raise InputError(
                f"{source}: {curve.name} lies exactly on a curve that also fits {core.name}, so it "
                "seems to be computed, and not measured. Choose with --sheet or --chloride-column, "
                f"or say which are cores: {BY_LAYOUT}"
            )
