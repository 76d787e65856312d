"""Reliability over time by FORM: all years of all like events in one batch."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from coverlife.analysis.methods.checking_sample import Check
from coverlife.analysis.methods.importance import Importance, form_importance
from coverlife.analysis.methods.method_warnings import refutes
from coverlife.analysis.methods.one_limit import QUANTILES, LimitAssessment, Quantile
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.rare_failures import EARLIEST
from coverlife.arrays import Array, Indices, floats, read_only
from coverlife.life.chain.batch import Batch, batches
from coverlife.life.chain.chain import Event
from coverlife.reliability.sampling.intervals import beta_of, pf_of
from coverlife.reliability.search.curvature import to_second_order
from coverlife.reliability.search.design_points import DesignPoints, find_design_points
from coverlife.reliability.search.inverse import solve_for_parameter
from coverlife.reliability.search.surface import Margin

_SEARCH_NOISE = 2e-3  # in beta
_MEETS_WITHIN = 1e-6


@dataclass(frozen=True)
class FormCurve:
    """`times` holds the service life, then the quantiles: infinite past the grid, NaN if lost."""

    grid: Array
    beta: Array
    alpha: Array
    times: Array


def _without_rises(beta: Array) -> Array:
    """A limit once reached stays reached, so a beta that rises has missed a nearer design point."""
    lowest_before = np.fmin.accumulate(np.where(beta < 0, np.nan, beta))
    highest_after = np.fmax.accumulate(np.where(beta > 0, np.nan, beta)[::-1])[::-1]
    wrong = (beta > lowest_before + _SEARCH_NOISE) | (beta < highest_after - _SEARCH_NOISE)
    return np.where(wrong, np.nan, beta)


def crossing_times(
    batch: Batch,
    members: Indices,
    targets: Array,
    horizons: Array,
    start: Array,
    guess: Array | None,
    step: float = 0.05,
) -> Array:
    """When beta falls to each target. It rises with minus the logarithm of time."""

    def margin_at(earliness: Array, rows: Indices) -> Margin:
        return batch.margin(batch.space(members[rows]), np.exp(-earliness))

    roots = solve_for_parameter(
        margin_at,
        batch.dimension,
        targets,
        start=-np.log(start),
        bounds=(-np.log(horizons), -np.log(EARLIEST)),
        step=step,
        tolerance=1e-6,
        guess=guess,
        second_order=batch.second_order,
    ).roots
    return np.where(roots.never, 0.0, np.minimum(np.exp(-roots.x), horizons))


def _solve_batch(
    batch: Batch, grids: list[Array], probabilities: Sequence[float]
) -> list[FormCurve]:
    sizes = [len(grid) for grid in grids]
    members = np.repeat(np.arange(len(grids)), sizes)
    margin = batch.margin(batch.space(members), np.concatenate(grids))
    found = find_design_points(margin, batch.dimension, len(members))
    if batch.second_order:
        found = to_second_order(margin, found)
    spans = [slice(end - size, end) for end, size in zip(np.cumsum(sizes), sizes, strict=True)]
    curves = [
        DesignPoints(found.u[:, span], found.alpha[:, span], _without_rises(found.beta[span]))
        for span in spans
    ]

    targets = floats([[beta, *beta_of(probabilities)] for beta in batch.betas])
    times = np.full(targets.shape, np.inf)
    last_beta = floats([curve.beta[-1] for curve in curves])
    member, column = np.nonzero(~(last_beta[:, None] >= targets))
    if len(member):
        first_missed = [
            int(np.argmax(~(curves[m].beta >= targets[m, c])))
            for m, c in zip(member, column, strict=True)
        ]
        times[member, column] = crossing_times(
            batch,
            member,
            targets[member, column],
            horizons=floats([grids[m][-1] for m in member]),
            start=floats([grids[m][i] for m, i in zip(member, first_missed, strict=True)]),
            guess=floats([curves[m].u[:, i] for m, i in zip(member, first_missed, strict=True)]).T,
        )
    return [
        FormCurve(grid, curve.beta, curve.alpha, row)
        for grid, curve, row in zip(grids, curves, times, strict=True)
    ]


def form_curves(
    wanted: Sequence[tuple[Plan, Event]],
    grids: Sequence[Array],
    probabilities: Sequence[float] = QUANTILES,
) -> list[FormCurve]:
    solved: dict[int, FormCurve] = {}
    for positions, batch in batches([e for _, e in wanted], [p.second_order for p, _ in wanted]):
        curves = _solve_batch(batch, [grids[i] for i in positions], probabilities)
        solved.update(zip(positions, curves, strict=True))
    return [solved[position] for position in range(len(wanted))]


def within_horizon(time: float) -> float | None:
    return float(time) if np.isfinite(time) else None


def is_complete(event: Event, curve: FormCurve) -> bool:
    """Whether everything that the verdict and the quantiles stand on was found."""
    at_life = curve.beta[np.searchsorted(curve.grid, event.life)]
    return not (np.isnan(at_life) or np.isnan(curve.times).any())


def assess_curve(
    plan: Plan, event: Event, curve: FormCurve, check: Check | None
) -> LimitAssessment:
    """FORM's figures. It has none for the share that never fails, which is the check's."""
    at = int(np.searchsorted(curve.grid, event.life))
    beta = np.where(np.isfinite(curve.beta), curve.beta, np.nan)
    meets = bool(curve.beta[at] >= event.limit.target_beta - _MEETS_WITHIN)
    life = max(curve.times[0], event.life) if meets else curve.times[0]
    importance = Importance()
    if np.isfinite(beta).any():
        nearest = np.where(np.isnan(beta), np.inf, np.abs(curve.grid - event.life)).argmin()
        importance = form_importance(event, curve.alpha[:, nearest], float(curve.grid[nearest]))
    sampled = check.interval if check else None
    return LimitAssessment(
        method=plan.settings.method,
        aimed_samples=0,
        target_life_yr=event.life,
        target_beta=event.limit.target_beta,
        target_pf=event.limit.target_pf,
        meets_target=meets and not refutes(sampled, event.limit.target_beta),
        sampled_beta=check.beta if check else None,
        sampled_beta_interval=sampled,
        never_fails=check.never if check else None,
        never_fails_interval=check.never_interval if check else None,
        time_yr=read_only(curve.grid),
        service_life_yr=within_horizon(life),
        service_life_interval_yr=None,
        pf_at_life=float(pf_of(beta[at])),
        pf_at_life_interval=None,
        beta_at_life=float(beta[at]),
        beta_at_life_interval=None,
        quantiles=tuple(
            Quantile(probability=probability, time_yr=within_horizon(time), interval_yr=None)
            for probability, time in zip(QUANTILES, curve.times[1:], strict=True)
        ),
        importance=importance.shares,
        importance_intervals=None,
        importance_time_yr=importance.time,
        pf=read_only(pf_of(beta)),
        pf_low=None,
        pf_high=None,
        beta=read_only(beta),
        beta_low=None,
        beta_high=None,
    )
