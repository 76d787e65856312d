"""Warnings about how far a method's answer can be trusted."""

from collections.abc import Iterator

import numpy as np

from coverlife.analysis.methods.one_limit import Interval, LimitAssessment
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.rare_failures import FAINTEST
from coverlife.arrays import Array
from coverlife.doubt import Doubt
from coverlife.life.chain.chain import Event
from coverlife.reliability.sampling.form_check import (
    SAFE_GAP,
    UNSAFE_GAP,
    beta_range,
    disagreement,
    lies_outside,
)

SAMPLING_ERROR = "the sampling error"
TOO_CLOSE = "the verdict is within sampling error"


def shortfall(sampled: Interval | None, target: float) -> float:
    """By how much a sample shows, beyond its own error, that beta is short of its target."""
    return max(target - sampled[1], 0.0) if sampled else 0.0


def refutes(sampled: Interval | None, target: float) -> bool:
    """A smaller shortfall is within what FORM and partial factors are accepted to err by."""
    return shortfall(sampled, target) > UNSAFE_GAP


def unconfirmed(name: str, sampled: Interval | None, target: float) -> Iterator[str]:
    if sampled and sampled[0] < target - 2 * SAFE_GAP and sampled[1] >= target:
        yield Doubt(
            f"limits.{name}: the checking sample cannot confirm beta {target:.3g}; it shows only "
            f"that beta is {beta_range(sampled)}. No search found inputs that fail."
        )


def _spans(lives: tuple[float | None, float | None] | None, life: float) -> bool:
    low, high = lives or (None, None)
    return low is not None and low < life and (high is None or life < high)


def sampling_doubts(plan: Plan, event: Event, limit: LimitAssessment) -> Iterator[str]:
    interval, name = limit.beta_at_life_interval, f"limits.{event.name}"
    if interval is None or limit.pf_at_life_interval is None:
        return
    found = f"Beta at {limit.target_life_yr:g} yr is {beta_range(interval)}"
    if interval[0] < limit.target_beta < interval[1]:
        cause = TOO_CLOSE
        if not limit.pf_at_life and plan.aims_below(event):
            cause = "no search found inputs that reach the limit, but a sample cannot prove it"
        yield Doubt(
            f"{name}: {cause}. {found}, and the target is {limit.target_beta:.3g}. "
            "More analysis.samples, or a finer analysis.precision, would narrow it."
        )
    elif plan.chain.repair_ages and _spans(limit.service_life_interval_yr, event.life):
        yield Doubt(
            f"{name}: {TOO_CLOSE}, since the reliability is near its "
            "target just before a repair. Repair sooner, or raise analysis.samples."
        )
    elif limit.aimed_samples and limit.pf_at_life > FAINTEST:
        low, high = limit.pf_at_life_interval
        # A tenth of slack, since the aimed sample can hand over to the plain one just here.
        if (high - low) / 2 > 1.1 * plan.settings.precision * limit.pf_at_life:
            yield (
                f"{name}: after {limit.aimed_samples:,} aimed draws Pf is less precise than "
                f"analysis.precision asks. {found}."
            )


def form_disagrees(
    plan: Plan, name: str, beta: float, target: float | None, sampled: Interval
) -> Iterator[str]:
    """With a `target`, any gap that changes the verdict counts too."""
    low, high = sampled
    contradicted = target is not None and (high < target <= beta or beta < target <= low)
    if contradicted or lies_outside(beta, sampled):
        text = disagreement(plan.settings.method.upper(), beta, sampled)
        warning = f"limits.{name}: {text}. Prefer the method auto."
        yield Doubt(warning, "the method") if contradicted or target is None else warning


def years_in_words(times: Array) -> str:
    if len(times) > 4:
        return f"{len(times)} times from {times[0]:g} to {times[-1]:g} yr"
    return ", ".join(f"{time:g}" for time in times) + " yr"


def form_gaps(plan: Plan, name: str, grid: Array, beta: Array) -> Iterator[str]:
    for gaps, cause in (
        (
            np.isnan(beta),
            "did not converge" + " to a smooth point" * (plan.settings.method == "sorm"),
        ),
        (beta == np.inf, "found no inputs that reach the limit"),
        (beta == -np.inf, "found no inputs that escape the limit"),
    ):
        if gaps.any():
            yield (
                f"limits.{name}: {plan.settings.method.upper()} {cause} at "
                f"{years_in_words(grid[gaps])}, so the curves are blank there. The method auto "
                "gives a value or a bound."
            )
