"""FORM and inverse FORM on a user's limit state."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, Indices, Mask, floats, read_only
from coverlife.errors import InputError, NoAnswerError, caution
from coverlife.frozen import FrozenDict
from coverlife.reliability._limit_state import BoundLimitState
from coverlife.reliability._systems import LimitState
from coverlife.reliability.distributions.joint import Inputs, Space
from coverlife.reliability.sampling.every_design_point import Survey, survey
from coverlife.reliability.sampling.form_check import (
    beta_range,
    checking_sample,
    disagreement,
    is_inconclusive,
    lies_outside,
)
from coverlife.reliability.sampling.intervals import pf_of
from coverlife.reliability.search.design_points import DesignPoints, find_design_points
from coverlife.reliability.search.inverse import solve_for_parameter
from coverlife.reliability.search.surface import Field, Margin, field_of

_CHECKED_IN_A_BATCH = 5
_NOTABLE = 0.1  # of the nearest point's probability
_ADVICE = "Use failure_probability"


@dataclass(frozen=True, kw_only=True)
class DesignPoint:
    """A verified design point. `importance` sums to 1."""

    beta: float
    pf: float
    design_point: Mapping[str, float]
    importance: Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class FormResult(DesignPoint):
    """The nearest design point, and in `other_points` the rest that were found, nearest first.

    If failure is impossible or certain wherever the search went, `beta` is infinite, there is no
    design point, and a warning says so. The `sampled_` fields are None without the check.
    """

    other_points: tuple[DesignPoint, ...]
    sampled_beta: float | None
    sampled_beta_interval: tuple[float, float] | None
    warnings: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class InverseFormResult(FormResult):
    """The parameter's `value` at the target, and FORM's solution there."""

    value: float


@dataclass(frozen=True, kw_only=True, eq=False)
class FormBatchResult:
    """One entry per problem. Where `converged` is false, every figure is NaN."""

    converged: Mask
    beta: Array
    pf: Array
    design_point: Mapping[str, Array]
    importance: Mapping[str, Array]
    warnings: tuple[str, ...] = ()


def _described(space: Space, found: DesignPoints) -> FormBatchResult:
    converged = np.isfinite(found.beta)
    converged.setflags(write=False)
    beta = np.where(converged, found.beta, np.nan)
    values = space.values(space.correlate(found.u))
    shares = space.influence(found.alpha) ** 2
    return FormBatchResult(
        converged=converged,
        beta=read_only(beta),
        pf=read_only(pf_of(beta)),
        design_point=FrozenDict({name: read_only(values[name]) for name in space.names}),
        importance=FrozenDict(dict(zip(space.names, read_only(shares), strict=True))),
    )


def _each(space: Space, found: DesignPoints) -> list[DesignPoint]:
    batch = _described(space, found)
    return [
        DesignPoint(
            beta=float(beta),
            pf=float(pf_of(beta)),
            design_point=FrozenDict((n, float(x[i])) for n, x in batch.design_point.items() if ok),
            importance=FrozenDict((n, float(x[i])) for n, x in batch.importance.items() if ok),
        )
        for i, (beta, ok) in enumerate(zip(found.beta, batch.converged, strict=True))
    ]


def solved(limit_state: LimitState, inputs: Inputs) -> tuple[BoundLimitState, Survey]:
    bound = BoundLimitState(limit_state, inputs)
    bound.require_size(1)
    found = survey(bound.field(), bound.space.dimension, bound.guides())
    if np.isnan(found.points.beta[0]):
        raise NoAnswerError(f"FORM did not converge. {_ADVICE}")
    return bound, found


def first_order(
    bound: BoundLimitState,
    field: Field,
    surveyed: Survey,
    *,
    check: bool,
    index: tuple[str, float] | None = None,
) -> FormResult:
    """`index` names a method and its beta, if that is to be checked in place of FORM's."""
    found = surveyed.points
    nearest, *others = _each(bound.space, found)
    method, beta = index or ("FORM", nearest.beta)
    doubts, sample = [], checking_sample(field, found.u, surveyed) if check else None
    if np.isinf(beta):
        outcome = "fail" if beta > 0 else "survive"
        doubts.append(f"no search found inputs that {outcome}, so there is no design point")
    tails = pf_of(np.abs(found.beta))
    if tails[1:].sum() > _NOTABLE * tails[0]:
        doubts.append(
            f"{method} counts one design point, but there are {len(others)} more, the next at "
            f"beta {others[0].beta:.2f}. {_ADVICE}"
        )
    if sample and lies_outside(beta, sample.beta_interval):
        doubts.append(f"{disagreement(method, beta, sample.beta_interval)}. {_ADVICE}")
    elif sample and is_inconclusive(beta, sample.beta_interval):
        doubts.append(
            f"the checking sample cannot confirm {method}; it shows only that beta is "
            f"{beta_range(sample.beta_interval)}. {_ADVICE}"
        )
    if sample and sample.unknown_at is not None and sample.way == "sampling":
        doubts.append(f"the limit state is NaN at {bound.in_words(sample.unknown_at)}")
    return FormResult(
        **vars(nearest),
        other_points=tuple(others),
        sampled_beta=sample.beta if sample else None,
        sampled_beta_interval=sample.beta_interval if sample else None,
        warnings=tuple(doubts),
    )


def form(limit_state: LimitState, inputs: Inputs, *, check: bool = True) -> FormResult:
    """First-order reliability of a vectorised function that is at or below 0 on failure.

    With `check`, a cheap sample tests the index, and a `CoverlifeWarning` follows if they disagree.
    Raises `NoAnswerError` when no design point can be verified.
    """
    bound, found = solved(limit_state, inputs)
    result = first_order(bound, bound.field(), found, check=check)
    caution(result.warnings)
    return result


def form_batch(
    limit_state: LimitState,
    inputs: Inputs,
    parameters: Mapping[str, ArrayLike],
    *,
    check: bool = True,
) -> FormBatchResult:
    """FORM for many problems at once: one for each entry of the arrays in `parameters`.

    With `check`, a sample tests five of them, spread over the batch.
    """
    columns = {name: floats(values) for name, values in parameters.items()}
    shapes = {column.shape for column in columns.values()}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1 or not shape[0]:
        raise InputError("give each parameter as a list of numbers, all lists of one length")
    bound = BoundLimitState(limit_state, inputs, {n: column[0] for n, column in columns.items()})
    bound.require_size(shape[0])
    margin = bound.margin(columns)
    found = find_design_points(margin, bound.space.dimension, shape[0])
    result, doubts = _described(bound.space, found), []
    if lost := int((~result.converged).sum()):
        doubts.append(f"FORM found no design point for {lost} of the problems. They are NaN")
    for row in np.unique(np.linspace(0, shape[0] - 1, _CHECKED_IN_A_BATCH * check).astype(int)):
        sampled = checking_sample(field_of(margin, row), found.u[:, [row]]).beta_interval
        if lies_outside(beta := float(result.beta[row]), sampled):
            doubts.append(f"problem {row}: {disagreement('FORM', beta, sampled)}")
    return replace(result, warnings=caution(doubts))


def inverse_form(
    limit_state: LimitState,
    inputs: Inputs,
    *,
    beta: float,
    parameter: str,
    bounds: tuple[float, float],
    check: bool = True,
) -> InverseFormResult:
    """The value of one argument of the limit state, within `bounds`, that gives the index `beta`.

    Beta may rise or fall with the parameter, but must pass the target between the bounds.
    """
    low, high = bounds
    if not (np.isfinite([low, high, beta]).all() and low < high):
        raise InputError("beta and the bounds must be finite, with the lower bound first")
    bound = BoundLimitState(limit_state, inputs, {parameter: (low + high) / 2})
    bound.require_size(1)
    dimension = bound.space.dimension
    ends = [
        float(find_design_points(bound.margin({parameter: floats([end])}), dimension, 1).beta[0])
        for end in bounds
    ]
    if np.isnan(ends).any():
        raise NoAnswerError(f"FORM did not converge at a bound of {parameter}; narrow the bounds")
    if not min(ends) <= beta <= max(ends):
        raise NoAnswerError(
            f"beta is {ends[0]:.4g} at {parameter} = {low:g} and {ends[1]:.4g} at {high:g}, "
            f"so the bounds do not bracket the target {beta:g}"
        )
    worst, best = bounds if ends[0] < ends[1] else (high, low)

    def margin_at(share: Array, _: Indices) -> Margin:
        return bound.margin({parameter: worst + share * (best - worst)})

    solution = solve_for_parameter(
        margin_at, dimension, floats([beta]), start=0.5, bounds=(0, 1), step=0.5, tolerance=1e-13
    )
    if solution.roots.failed[0] or solution.roots.value[0] > 1e-3:
        raise NoAnswerError(f"inverse FORM found no {parameter} at which beta is {beta:g}")
    value = worst + float(solution.roots.x[0]) * (best - worst)
    field = field_of(bound.margin({parameter: floats([value])}))
    found = survey(field, dimension)
    if not abs(found.points.beta[0] - beta) < 2e-3:
        raise NoAnswerError(
            f"at {parameter} = {value:.6g} another design point is nearer than the one that has "
            f"beta {beta:g}; search on {parameter} with form"
        )
    result = first_order(bound, field, found, check=check)
    caution(result.warnings)
    return InverseFormResult(value=value, **vars(result))
