"""A cheap sample that checks an index from FORM or SORM."""

import numpy as np

from coverlife.arrays import Array
from coverlife.reliability.sampling.aiming import FARTHEST, aim, around, explore
from coverlife.reliability.sampling.estimate import Outcome, Request, flipped, run, with_origin
from coverlife.reliability.sampling.every_design_point import Survey
from coverlife.reliability.sampling.mixture import sharing
from coverlife.reliability.sampling.weighted import Plain
from coverlife.reliability.search.surface import Field, length

UNSAFE_GAP, SAFE_GAP = 0.05, 0.1  # in beta, from the edge of the sample's interval
_SAMPLES = 8192
_ENOUGH = 200


def checking_sample(field: Field, points: Array, surveyed: Survey | None = None) -> Outcome:
    """Plain if that resolves the probability, and else aimed at all the failures that are known."""
    request = Request(range(len(points)), 0, "sobol", 1.0, _SAMPLES)
    with np.errstate(all="ignore"):
        plain = run("sampling", Plain(), field, request)
        points = points[:, length(points) < FARTHEST]
        if plain.rare.count >= _ENOUGH or not points.size:
            return plain
        rare = flipped(field) if plain.flipped else field
        usable = surveyed is not None and surveyed.origin_fails == plain.flipped
        findings = surveyed.findings if surveyed and usable else explore(rare, len(points), 0)
        clouds = [*sharing(0.25, around(points)), *sharing(0.75, aim(rare, findings, 0))]
        aimed = run("importance-sampling", with_origin(clouds), rare, request, flip=plain.flipped)
    return aimed if aimed.rare.count > plain.rare.count else plain


def is_inconclusive(beta: float, sampled: tuple[float, float]) -> bool:
    return abs(beta) < FARTHEST and sampled[0] < beta - 2 * SAFE_GAP


def beta_range(interval: tuple[float, float]) -> str:
    low, high = interval
    if np.isinf(high):
        return f"above {low:.2f}"
    return f"below {high:.2f}" if np.isinf(low) else f"{low:.2f} to {high:.2f}"


def lies_outside(beta: float, sampled: tuple[float, float]) -> bool:
    return beta < sampled[0] - SAFE_GAP or beta > sampled[1] + UNSAFE_GAP


def disagreement(method: str, beta: float, sampled: tuple[float, float]) -> str:
    side = "unsafe" if beta > sampled[1] else "safe"
    found = f"{beta:.2f}" if np.isfinite(beta) else "no finite value"
    return (
        f"{method} errs on the {side} side here. Where it gives beta {found}, a sample gives "
        f"{beta_range(sampled)}"
    )
