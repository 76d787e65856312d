"""The tables and sentences of an assessment."""

import math
from collections.abc import Iterator, Mapping
from typing import TypeAlias

from coverlife.analysis.assess.result import VariantAssessment
from coverlife.analysis.basis import Based, Basis, basis_of
from coverlife.analysis.methods.one_limit import QUANTILES, LimitAssessment
from coverlife.frozen import lookup
from coverlife.report.document.blocks import Cell, Grid
from coverlife.report.document.numbers import (
    UNKNOWN,
    beta_range,
    beta_text,
    figure,
    percent,
    percent_range,
    whole_years,
    years,
    years_range,
)
from coverlife.report.figures.scales import median_life
from coverlife.report.sections.doubts_in_verdicts import is_in_doubt

Variants: TypeAlias = Mapping[str, VariantAssessment]
_OF_THE_SITE = (
    "exposure",
    *(f"ingress.{name}" for name in ("surface_chloride", "temperature", "monthly_temperature")),
    *(f"carbonation.{name}" for name in ("relative_humidity", "driving_rain", "time_of_wetness")),
)
INTERVALS = "Under each sampled figure is its 95 % interval."


def each_limit(variants: Variants) -> Iterator[tuple[str, VariantAssessment, str, LimitAssessment]]:
    for name, variant in variants.items():
        for key, limit in variant.limits.items():
            yield name, variant, key, limit


def verdict_cell(met: bool, *, in_doubt: bool = False) -> Cell:
    if in_doubt:
        return Cell("met, in doubt") if met else Cell("NOT MET, in doubt", good=False)
    return Cell("met" if met else "NOT MET", good=met)


def target_text(variant: Based, key: str) -> str:
    """The target as the case gives it."""
    limit = basis_of(variant).limits[key]
    level = f"beta {limit.beta:g}" if limit.pf is None else f"Pf {figure(100 * limit.pf)} %"
    return f"{limit.life:g} yr, {level}"


def named_if_several(grid: Grid, variants: Mapping[str, object]) -> Grid:
    return grid if len(variants) > 1 else grid.without("Variant")


def _life(variant: VariantAssessment, limit: LimitAssessment) -> Cell:
    horizon = variant.settings.horizon_yr
    return Cell(
        years(limit.service_life_yr, horizon, limit.target_life_yr),
        years_range(limit.service_life_interval_yr, horizon),
    )


def which_life(variants: Variants) -> str:
    limits = [(key, limit) for _, _, key, limit in each_limit(variants)]
    if all(math.isinf(x.beta_at_life) and not x.pf_at_life_interval for _, x in limits):
        return "No input scatters, so a life is that of a member at the mean values."
    shares = dict.fromkeys(f"{figure(100 * limit.target_pf, 2)} %" for _, limit in limits)
    share, *others = shares
    fractile = f"{' or '.join(shares)} fractile" if len(others) < 3 else "target's fractile"
    return (
        f"The service life is the {fractile}: the age by which {'that share' if others else share} "
        "of like members have reached the limit. By the median life, half of them have."
    )


def summary_grid(variants: Variants) -> Grid:
    rows: list[list[str | Cell]] = [
        [
            name,
            key.replace("_", " "),
            target_text(variant, key),
            _life(variant, limit),
            whole_years(median_life(limit), variant.settings.horizon_yr),
            Cell(
                beta_text(limit.beta_at_life, limit.beta_at_life_interval, limit.target_beta),
                beta_range(limit.beta_at_life_interval),
            ),
            Cell(
                percent(limit.pf_at_life, limit.pf_at_life_interval),
                percent_range(limit.pf_at_life_interval),
            ),
            verdict_cell(limit.meets_target, in_doubt=is_in_doubt(variant, key)),
        ]
        for name, variant, key, limit in each_limit(variants)
    ]
    note = (
        f"{which_life(variants)} The reliability index (beta) or probability (Pf) is that at the "
        "target life."
    )
    if any(limit.pf_at_life_interval for *_, limit in each_limit(variants)):
        note += f" {INTERVALS}"
    header = ["Variant", "Limit", "Target", "Life [yr]", "Median", "Beta", "Pf", "Verdict"]
    return named_if_several(Grid(header, rows, "lllrrrrl", note), variants)


def quantile_grid(variants: Variants) -> Grid:
    rows: list[list[str | Cell]] = []
    for name, variant, key, limit in each_limit(variants):
        horizon = variant.settings.horizon_yr
        times = [
            Cell(
                years(q.time_yr, horizon), years_range(q.interval_yr, horizon).replace(" to ", "–")
            )
            for q in limit.quantiles
        ]
        never = limit.never_fails_interval
        share = Cell(UNKNOWN)
        if limit.never_fails is not None:
            share = Cell(
                percent(limit.never_fails, never), percent_range(never).replace(" to ", "–")
            )
        rows.append([Cell(key.replace("_", " "), name if len(variants) > 1 else ""), *times, share])
    return Grid(
        ["Limit", *(f"{100 * share:g} %" for share in QUANTILES), "Never"],
        rows,
        "l" + "r" * (len(QUANTILES) + 1),
        "The age in years by which that share of like members has reached the limit, and the "
        f"share that never does, which is always sampled. {INTERVALS}",
    )


def targets_of(basis: Basis) -> dict[str, tuple[float, float]]:
    return {key: (limit.life, round(limit.beta, 6)) for key, limit in basis.limits.items()}


def comparable(variants: Variants) -> Variants:
    """Those with the first one's targets and site. Any other variant is another question."""

    def terms(variant: VariantAssessment) -> list[object]:
        basis = basis_of(variant)
        return [targets_of(basis), *(lookup(basis.expanded, key) for key in _OF_THE_SITE)]

    first = terms(next(iter(variants.values())))
    return {name: own for name, own in variants.items() if terms(own) == first}
