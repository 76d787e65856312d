"""Colours and ranges that the report's figures and the workbench's charts share."""

from collections.abc import Mapping, Sequence

import numpy as np

from coverlife.analysis.basis import Based, basis_of
from coverlife.analysis.methods.one_limit import LimitAssessment

INK = "#1c2429"
# Okabe and Ito's colours, which most colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444", "#8a6d00")
SOUND = "#d3e7d9"
STAGES = ("#f3d27a", "#e08a4a", "#b9503a", "#8a6aa8", "#5d4778", "#2f3a45", "#3f8fb5", "#7a8f3a")
_SMALL_PF = 0.01


def limit_titles(variants: Mapping[str, Based]) -> dict[str, str]:
    return {key: x.title for own in variants.values() for key, x in basis_of(own).limits.items()}


def median_life(limit: LimitAssessment) -> float | None:
    return next(q.time_yr for q in limit.quantiles if q.probability == 0.5)


def beta_span(limits: Sequence[LimitAssessment]) -> tuple[float, float]:
    finite = np.concatenate([limit.beta[np.isfinite(limit.beta)] for limit in limits])
    targets = [limit.target_beta for limit in limits]
    # Early ages can have a huge index, which would flatten the part that matters.
    top = min(finite.max(initial=max(targets)), max(max(targets), finite.min(initial=8)) + 3.5)
    bottom = max(finite.min(initial=min(targets)), min(min(targets), top) - 5)
    return float(bottom - 0.3), float(max(top, max(targets)) + 0.3)


def lowest_pf(limits: Sequence[LimitAssessment]) -> float:
    """Where the axis of Pf starts. Above 0, it is logarithmic."""
    rarest = min(limit.target_pf for limit in limits)
    return rarest / 30 if rarest < _SMALL_PF else 0.0
