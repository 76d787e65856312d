"""The least mean cover that meets a limit's target, by inverse FORM or by sampling."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Literal, TypeAlias

import numpy as np

from coverlife.analysis.design.failure_counts import FailureCounts, Trial
from coverlife.analysis.methods.event_counts import allowed_failures
from coverlife.analysis.methods.event_space import EventSpace
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.progress import Progress, part
from coverlife.arrays import Array, Indices, floats
from coverlife.life.chain.batch import Batch, batches
from coverlife.life.chain.chain import Event
from coverlife.life.structure.member import COVER, SECTION, WIDTH
from coverlife.reliability.sampling.estimate import Outcome
from coverlife.reliability.sampling.intervals import beta_of, rank_interval
from coverlife.reliability.search.curvature import to_second_order
from coverlife.reliability.search.design_points import find_design_points
from coverlife.reliability.search.inverse import solve_for_parameter
from coverlife.reliability.search.roots import Roots, find_roots
from coverlife.reliability.search.surface import Margin

Status: TypeAlias = Literal["designed", "any_cover", "unreachable", "conflict", "no_answer"]
Bounds: TypeAlias = tuple[float, float]

THINNEST, THICKEST = 1.0, 2000.0  # mm
_START = 50.0  # not the case's cover, so that the answer does not depend on it
_STEP = 0.5  # in the logarithm of cover
_CLOSE_ENOUGH = 2e-4  # in sampled beta
_AIMED_PRECISION = 0.02
_ROUGH_SAMPLES = 8192


@dataclass(frozen=True)
class RequiredCover:
    """`cover` is where the search ended: at a bound, unless the status is "designed"."""

    status: Status
    cover: float
    beta: float
    interval: tuple[float, float | None] | None = None
    u: Array | None = None
    alpha: Array | None = None

    @property
    def found(self) -> float | None:
        return self.cover if self.status in ("designed", "any_cover") else None


def cover_range(event: Event) -> tuple[float, float]:
    low, high = event.inputs[COVER].mean_range() if COVER in event.inputs else (0.0, np.inf)
    high = min([high, *(event.inputs[key].mean / 2 for key in SECTION if key in event.inputs)])
    if getattr(event.tables.get("ingress"), "shape", None) == "square":
        high = min(high, event.inputs[WIDTH].mean / 2)
    low = max(low, min(THINNEST, high / 2))
    return low, min(high, max(THICKEST, 2 * low))


def _status(roots: Roots, row: int) -> Status:
    if roots.failed[row]:
        return "no_answer"
    return "unreachable" if roots.never[row] else "any_cover" if roots.always[row] else "designed"


def _form_batch(batch: Batch, bounds: Sequence[Bounds]) -> list[RequiredCover]:
    def margin_at(log_cover: Array, rows: Indices) -> Margin:
        return batch.margin(batch.space(rows, np.exp(log_cover)), batch.lives[rows])

    low, high = np.log(bounds).T
    solution = solve_for_parameter(
        margin_at,
        batch.dimension,
        batch.betas,
        start=np.log(_START),
        bounds=(low, high),
        step=_STEP,
        tolerance=1e-7,
        second_order=batch.second_order,
    )
    points, covers = solution.points, np.exp(solution.roots.x)
    return [
        RequiredCover(
            _status(solution.roots, i),
            float(covers[i]),
            float(points.beta[i]),
            u=points.u[:, i],
            alpha=points.alpha[:, i],
        )
        for i in range(len(covers))
    ]


def covers_by_form(
    wanted: Sequence[tuple[Plan, Event]], bounds: Sequence[Bounds]
) -> list[RequiredCover]:
    solved: dict[int, RequiredCover] = {}
    for positions, batch in batches([e for _, e in wanted], [p.second_order for p, _ in wanted]):
        solved.update(
            zip(positions, _form_batch(batch, [bounds[i] for i in positions]), strict=True)
        )
    return [solved[position] for position in range(len(wanted))]


def covers_by_sampling(
    counts: FailureCounts, events: Sequence[Event], bounds: Sequence[Bounds], progress: Progress
) -> list[RequiredCover]:
    """Every trial cover sees the same draws, so the count of failures is a step function of it."""
    size, passes = counts.size, count()
    # Three searches for each event: the estimate, and the two ends of its interval.
    searches = [event for event in events for _ in range(3)]
    allowed: list[int] = []
    for event in events:
        fewest, most = rank_interval(event.limit.target_pf, size)
        allowed += [allowed_failures(event.limit.target_pf, size), most - 1, fewest - 1]
    middle = np.clip(allowed, 0, size - 1) + 0.5
    targets = beta_of(middle / size)
    one_draw = beta_of(np.maximum(middle - 1, 0.25) / size) - targets

    def trials(log_cover: Array, rows: Iterable[int]) -> list[Trial]:
        return [
            (searches[i].name, c) for i, c in zip(rows, np.exp(log_cover).tolist(), strict=True)
        ]

    def surplus(log_cover: Array, rows: Indices) -> Array:
        left = 0.8 ** next(passes)  # the number of passes is not known ahead
        shown = part(progress, 1 - left, 1, size=0.2 * left)
        failed = counts.narrowed(trials(log_cover, rows), shown)
        return floats(beta_of(failed / size) - targets[rows])

    low, high = np.repeat(np.log(bounds), 3, axis=0).T
    while True:
        roots = find_roots(
            surplus,
            np.full(len(searches), np.log(_START)),
            (low, high),
            _STEP,
            x_tolerance=1e-7,
            value_tolerance=np.maximum(one_draw, _CLOSE_ENOUGH),
        )
        ends = trials(roots.x, range(len(searches)))
        if counts.confirm(ends[::3], ends):
            break
    covers, found = np.exp(roots.x).tolist(), []
    for i in range(0, len(searches), 3):
        required = RequiredCover(_status(roots, i), covers[i], float(roots.value[i] + targets[i]))
        if required.status == "designed" and searches[i].random_keys:
            upper = None if roots.never[i + 2] else max(covers[i + 2], covers[i])
            required = replace(required, interval=(min(covers[i + 1], covers[i]), upper))
        found.append(required)
    progress(1.0)
    return found


def _aimed_at(plan: Plan, event: Event, cover: float, samples: int | None = None) -> Outcome:
    view = EventSpace(plan, event.with_cover(cover))
    return view.pf_at_life(min(plan.settings.precision, _AIMED_PRECISION), samples)


def cover_by_aimed_sampling(plan: Plan, event: Event, bounds: Bounds) -> RequiredCover:
    """For a rare target. Each trial has its own draws, so the safe end of the interval is given."""
    target, (low, high) = event.limit.target_beta, np.log(bounds)

    def search(start: float, step: float, tolerance: float, samples: int | None) -> Roots:
        def surplus(log_cover: Array, _: Indices) -> Array:
            found = _aimed_at(plan, event, float(np.exp(log_cover[0])), samples)
            tried[float(log_cover[0])] = found
            return floats([found.beta_interval[0] if found.rare.count else found.beta]) - target

        return find_roots(
            surplus, [start], (low, high), step, x_tolerance=tolerance, value_tolerance=tolerance
        )

    tried: dict[float, Outcome] = {}
    rough = search(np.log(_START), _STEP, 0.03, _ROUGH_SAMPLES)
    roots = search(rough.x[0], 0.02, 0.001, None)
    cover, found = float(np.exp(roots.x[0])), tried[float(roots.x[0])]
    required = RequiredCover(_status(roots, 0), cover, found.beta)
    if required.status != "designed":
        return required
    # The other end is where the interval's top would meet the target, at the slope nearby.
    thinner = max(0.97 * cover, bounds[0])
    with np.errstate(invalid="ignore", divide="ignore"):
        drop = floats(found.beta - _aimed_at(plan, event, thinner).beta)
        share = (found.beta_interval[1] - target) / drop
    least = cover - float(share) * (cover - thinner) if share > 0 else bounds[0]
    return replace(required, interval=(max(least, bounds[0]), cover))


def beta_against_cover(
    plan: Plan, event: Event, covers: Array, scan: FailureCounts | None = None
) -> Array:
    """Beta at the target life, by the plan's method. A `scan` is precise only near the target."""
    if plan.is_rare(event) and not plan.by_form(event):
        return floats([_aimed_at(plan, event, c, _ROUGH_SAMPLES).beta for c in covers.tolist()])
    if scan and not plan.by_form(event):
        return beta_of(scan.scan(event.name, covers))
    if not plan.by_form(event):
        counts = FailureCounts(plan, [event])
        return beta_of(counts.exact([(event.name, c) for c in covers.tolist()]) / counts.size)
    batch, members = Batch([event]), np.zeros(len(covers), dtype=np.intp)
    margin = batch.margin(batch.space(members, covers), batch.lives[members])
    found = find_design_points(margin, batch.dimension, len(covers))
    return (to_second_order(margin, found) if plan.second_order else found).beta
