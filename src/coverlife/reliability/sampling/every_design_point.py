"""One problem's design points, by every search there is."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coverlife.reliability.sampling.aiming import Findings, explore
from coverlife.reliability.sampling.estimate import flipped
from coverlife.reliability.search.design_points import DesignPoints, find_design_points
from coverlife.reliability.search.multistart import FARTHER, candidate_points, without_saddles
from coverlife.reliability.search.surface import Field, length, repeated


class Survey(NamedTuple):
    """`points` holds the nearest, then other smooth ones. Only the first may be infinite or NaN.

    `findings` lie across the surface from the origin.
    """

    points: DesignPoints
    findings: Findings
    origin_fails: bool


def survey(field: Field, dimension: int, guides: Sequence[Field] = ()) -> Survey:
    margin = repeated(field)
    others = without_saddles(field, candidate_points(field, dimension, guides))
    nearest = find_design_points(margin, dimension, 1, others.u[:, :1] if others.u.size else None)
    # Rays can miss a small region, or the corner of a parallel system, that a sample finds.
    with np.errstate(all="ignore"):
        origin_fails = bool(field(np.zeros((dimension, 1)))[0] <= 0)
        findings = explore(flipped(field) if origin_fails else field, dimension, 0, guides)
    lead = findings.nearest
    if lead is not None and (guides or not abs(nearest.beta[0]) < length(lead) + 1e-3):
        nearest = find_design_points(margin, dimension, 1, nearest.u, lead[:, None])
    more = length(others.u - nearest.u) > 0.05
    more &= np.abs(others.beta) < abs(nearest.beta[0]) + FARTHER
    points = DesignPoints(
        np.hstack([nearest.u, others.u[:, more]]),
        np.hstack([nearest.alpha, others.alpha[:, more]]),
        np.append(nearest.beta, others.beta[more]),
    )
    return Survey(points, findings, origin_fails)
