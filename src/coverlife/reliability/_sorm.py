"""SORM on a user's limit state."""

from dataclasses import dataclass, replace

import numpy as np

from coverlife.errors import NoAnswerError, caution
from coverlife.reliability._form import FormResult, first_order, solved
from coverlife.reliability._systems import LimitState
from coverlife.reliability.distributions.joint import Inputs
from coverlife.reliability.sampling.intervals import pf_of
from coverlife.reliability.search.curvature import curvatures, second_order_beta
from coverlife.reliability.search.surface import repeated


@dataclass(frozen=True, kw_only=True)
class SormResult(FormResult):
    """`beta` and `pf` are of the second order. A positive curvature makes failure less likely."""

    form_beta: float
    curvatures: tuple[float, ...]


def sorm(limit_state: LimitState, inputs: Inputs, *, check: bool = True) -> SormResult:
    """The exact probability beyond the paraboloid that fits the nearest design point.

    Raises `NoAnswerError` where `form` does, and where that point lies on a corner.
    """
    bound, surveyed = solved(limit_state, inputs)
    found = surveyed.points
    beta, bends = float(found.beta[0]), np.empty(0)
    if np.isfinite(beta):
        first = np.zeros(1, dtype=np.intp)
        bends = curvatures(repeated(bound.field()), found.u[:, :1], found.alpha[:, :1], first)[0][0]
        if np.isnan(beta := second_order_beta(beta, bends)):
            raise NoAnswerError(
                "the design point lies on a corner, which has no curvature; use failure_probability"
            )
    result = first_order(bound, bound.field(), surveyed, check=check, index=("SORM", beta))
    caution(result.warnings)
    return SormResult(
        **vars(replace(result, beta=beta, pf=float(pf_of(beta)))),
        form_beta=result.beta,
        curvatures=tuple(bends.tolist()),
    )
