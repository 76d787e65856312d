"""The failure probability of a user's limit state, by sampling."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from coverlife.errors import InputError, NoAnswerError, caution
from coverlife.reliability._limit_state import BoundLimitState
from coverlife.reliability._systems import LimitState
from coverlife.reliability.distributions.joint import Inputs
from coverlife.reliability.distributions.normal_points import Sampler, check_sampling
from coverlife.reliability.sampling.estimate import Outcome, Request, Way, estimate

_DEFAULT_PRECISION = 0.02
_NEGLIGIBLE = 1e-3  # of Pf
_FEW = 30


@dataclass(frozen=True, kw_only=True)
class ProbabilityResult:
    """An estimate with its 95 % interval.

    When no failure is found, `pf` is 0 and `beta` is infinite; the intervals then hold the bound.
    `precision` is half the interval over the smaller of Pf and 1 - Pf. `samples` counts the draws
    of the estimate, and `evaluations` every point at which the limit state was computed.
    """

    pf: float
    beta: float
    pf_interval: tuple[float, float]
    beta_interval: tuple[float, float]
    precision: float
    method: Way
    samples: int
    evaluations: int
    seed: int
    sampler: Sampler
    warnings: tuple[str, ...]


def _doubts(bound: BoundLimitState, found: Outcome, request: Request) -> list[str]:
    doubts, rare = [], found.rare
    if found.unknown_at is not None:
        where = f"the limit state is NaN at {bound.in_words(found.unknown_at)}"
        if found.way == "sampling" or found.unknown > _NEGLIGIBLE * rare.probability:
            raise NoAnswerError(f"{where}. Bound the inputs, or define the limit state there")
        doubts.append(
            f"{where}. Such inputs have a chance of {found.unknown:.1g}, too small to count"
        )
    if not rare.count:
        side = ("survives", "above") if found.flipped else ("fails", "below")
        limit = f"1 - {rare.high:.2g}" if found.flipped else f"{rare.high:.2g}"
        doubts.append(f"no draw {side[0]}, which shows only that Pf is {side[1]} {limit}")
    elif found.way != "sampling" and rare.count < _FEW:
        doubts.append("a few draws carry the whole estimate, so even its interval is in doubt")
    elif not request.samples and rare.precision > request.precision:
        doubts.append(
            f"after {found.samples:,} draws the precision is {rare.precision:.2g}, and not the "
            f"{request.precision:g} that was asked for"
        )
    return doubts


def failure_probability(
    limit_state: LimitState,
    inputs: Inputs,
    *,
    method: Literal["auto"] | Way = "auto",
    precision: float | None = None,
    samples: int | None = None,
    seed: int = 0,
    sampler: Sampler = "sobol",
) -> ProbabilityResult:
    """Probability that a vectorised function is at or below 0.

    It samples until half the 95 % interval is within `precision` (by default 0.02) of the
    estimate, unless `samples` fixes the size. `method` is "auto", "sampling",
    "importance-sampling" or "subset".
    """
    check_sampling(1 if samples is None else samples, seed, sampler)
    if method not in ("auto", *get_args(Way)):
        raise InputError(f"method must be one of auto, {', '.join(get_args(Way))}; not {method!r}")
    if precision is not None and samples is not None:
        raise InputError("give either precision or samples, not both")
    if precision is not None and not (isinstance(precision, float) and 0 < precision < 1):
        raise InputError(f"precision must lie between 0 and 1, such as 0.02, not {precision!r}")
    bound = BoundLimitState(limit_state, inputs)
    bound.require_size(1)
    streams = range(bound.space.dimension)
    request = Request(streams, seed, sampler, precision or _DEFAULT_PRECISION, samples)
    with np.errstate(all="ignore"):
        found = estimate(
            bound.field(), request, None if method == "auto" else method, bound.guides()
        )
    share, low, high = map(float, (found.rare.probability, found.rare.low, found.rare.high))
    return ProbabilityResult(
        pf=1 - share if found.flipped else share,
        beta=found.beta,
        pf_interval=(1 - high, 1 - low) if found.flipped else (low, high),
        beta_interval=found.beta_interval,
        precision=float(found.rare.precision),
        method=found.way,
        samples=found.samples,
        evaluations=bound.evaluations,
        seed=seed,
        sampler=sampler,
        warnings=caution(_doubts(bound, found, request)),
    )
