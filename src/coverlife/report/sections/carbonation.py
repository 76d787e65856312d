"""Carbonation: what measured depths say, and how often it is what starts corrosion."""

from collections.abc import Iterator

import numpy as np

from coverlife.analysis.cores.carbonation_rate import YEARS_AHEAD, CarbonationFit
from coverlife.life.carbonation.stage import BY_CARBONATION, BY_CHLORIDE
from coverlife.report.document.blocks import Block, Grid, Paragraph, Row, Verdict
from coverlife.report.document.numbers import figure, percent
from coverlife.report.sections.lives import Variants

_MOST_LISTED = 40


def cause_blocks(variants: Variants) -> Iterator[Block]:
    for name, variant in variants.items():
        if BY_CARBONATION in variant.condition:
            first, second = (variant.condition[key] for key in (BY_CARBONATION, BY_CHLORIDE))
            life = next(iter(variant.limits.values())).target_life_yr
            at = int(np.searchsorted(first.time_yr, life))
            yield Paragraph(
                f"{f'{name}: by' if len(variants) > 1 else 'By'} {first.time_yr[at]:g} years, "
                f"carbonation has started the corrosion in {first.mean.value[at]:.1f} % of like "
                f"members, and chloride in {second.mean.value[at]:.1f} %."
            )


def _years_until(share: str, left: float | None) -> str:
    if left is None:
        return f"{share} in over {YEARS_AHEAD} more years"
    return f"{share} in {left:.0f} more years" if left >= 1.5 else f"{share} within about a year"


def rate_verdicts(found: CarbonationFit | None) -> Iterator[Verdict]:
    if not (found and found.rate):
        return
    text = f"Carbonation advances at {found.rate.mean:.2f} mm/√yr on average."
    if not (bars := found.bars):
        yield Verdict(
            f"{text} For the remaining life, assess it with a case that has the cover.", None
        )
        return
    lives = {"10 %": bars.remaining_life_yr, "half": bars.median_remaining_life_yr}
    ahead = [_years_until(share, left) for share, left in lives.items() if left != 0]
    text += (
        f" At {figure(found.age_yr, 3)} years it has reached {percent(bars.share_now)} of the bars"
    )
    ended = " No life remains against the start of corrosion." * (bars.remaining_life_yr == 0)
    yield Verdict(f"{text}{'; it reaches ' * bool(ahead)}{', and '.join(ahead)}.{ended}", None)


def depth_rows(found: CarbonationFit) -> list[Row]:
    header = ("name", "age_yr", "depth_mm", "below_detection")
    return [header, *([getattr(own, key) for key in header] for own in found.readings)]


def depth_grid(found: CarbonationFit) -> Grid:
    rows = [
        [
            own.name,
            figure(own.age_yr, 3),
            "under " * own.below_detection + figure(own.depth_mm, 3),
            "under " * own.below_detection + f"{own.depth_mm / own.age_yr**0.5:.2f}",
            "" if own.cover_mm is None else figure(own.cover_mm, 3),
        ]
        for own in found.readings[:_MOST_LISTED]
    ]
    more = f"These are the first {_MOST_LISTED}." * (len(found.readings) > _MOST_LISTED)
    header = ["Place", "Age [yr]", "Depth [mm]", "Rate [mm/√yr]", "Cover [mm]"]
    grid = Grid(header, rows, "lrrrr", more)
    return grid if any(row[-1] for row in rows) else grid.without(header[-1])
