"""From phenolphthalein depths to the rate of carbonation, and the life that is left."""

import math
import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from coverlife.analysis.assess.assess import assess
from coverlife.arrays import floats
from coverlife.case.case import Case
from coverlife.doubt import Doubt
from coverlife.field.fitting import case_parts
from coverlife.field.fitting.population import FEWEST, CarbonationDepth, Population
from coverlife.field.reading.cores import Carbonated
from coverlife.life.chain.target import LONGEST_YEARS

ACCEPTED_SHARE = 0.1  # of the bars; fib 34's target for the start of corrosion
YEARS_AHEAD = 200
PAIRS = "the depths beside their covers"  # what a doubt about them names
_RESOLUTION = 0.5  # mm
_ONE_SIDED_5 = -1.645  # Fisher's z of a correlation
_USUAL_RATES = (0.3, 12)  # mm/√yr


@dataclass(frozen=True, kw_only=True)
class BarsReached:
    """Years from now until 10 % and half of the bars lie in carbonated concrete; None past 200."""

    share_now: float
    remaining_life_yr: float | None
    median_remaining_life_yr: float | None


@dataclass(frozen=True, kw_only=True)
class CarbonationFit:
    """The `rate` is in mm/√yr, and needs three readings. `bars` needs a cover survey too."""

    age_yr: float
    readings: tuple[CarbonationDepth, ...]
    rate: Population | None
    bars: BarsReached | None


def _named_apart(found: Sequence[Carbonated]) -> Iterator[CarbonationDepth]:
    counts, seen = Counter(own.name for own in found), Counter[str]()
    for own in found:
        seen[own.name] += 1
        yield CarbonationDepth(
            name=own.name + f" ({seen[own.name]})" * (counts[own.name] > 1),
            age_yr=own.age or 0.0,
            depth_mm=own.depth,
            below_detection=own.is_a_limit,
            cover_mm=own.cover,
        )


def _rate(found: Sequence[Carbonated]) -> Population | None:
    """By its moments: a reading of 0 would throw a fit of logarithms."""
    if len(found) < FEWEST:
        return None
    depths = floats([max(own.depth / (1 + own.is_a_limit), _RESOLUTION / 2) for own in found])
    roots = np.sqrt([own.age or 0.0 for own in found])
    rates = depths / roots
    scatter = max(float(rates.std(ddof=1)), _RESOLUTION / float(roots.mean()))
    # Readings on one core tell of one place.
    places = max(len({own.place for own in found}), FEWEST)
    return Population(mean=float(rates.mean()), cov=scatter / float(rates.mean()), readings=places)


def _bars_reached(rate: Population, cover: Population, age: float) -> BarsReached:
    """By `assess`, so that a case with this fit gives the same."""
    lines = [*case_parts.member_lines(cover, [age]), *case_parts.carbonation_lines(rate, age)]
    horizon = f"{min(math.ceil(age) + YEARS_AHEAD, LONGEST_YEARS)} yr"
    case = Case(
        tomllib.loads("\n".join(lines)),
        limits={"initiation": {"life": f"{age:.6g} yr", "pf": ACCEPTED_SHARE}},
        analysis={"horizon": horizon, "method": "sampling"},
    )
    limit = assess(case).variants["base"].limits["initiation"]
    median = next(own.time_yr for own in limit.quantiles if own.probability == 0.5)
    return BarsReached(
        share_now=limit.pf_at_life,
        remaining_life_yr=limit.remaining_life_yr,
        median_remaining_life_yr=None if median is None else max(median - age, 0.0),
    )


def carbonation_fit(found: Sequence[Carbonated], cover: Population | None) -> CarbonationFit | None:
    if not found:
        return None
    readings, rate = tuple(_named_apart(found)), _rate(found)
    age = max(own.age_yr for own in readings)
    fitted = CarbonationFit(age_yr=age, readings=readings, rate=rate, bars=None)
    return replace(fitted, bars=_bars_reached(rate, cover, age)) if rate and cover else fitted


def _against_their_covers(found: CarbonationFit) -> Iterator[str]:
    """The forecast takes depth and cover as independent, which a row with both can belie."""
    pairs = floats([(x.depth_mm, x.cover_mm) for x in found.readings if x.cover_mm is not None])
    if not (count := len(pairs)):
        return
    depth, cover = pairs.T
    reached, expected = int((depth >= cover).sum()), found.bars.share_now if found.bars else 0.0
    advice = "The forecast takes the two as independent, so fit the thinly covered places apart."
    if reached > expected * count:
        yield Doubt(
            f"{reached} of {count} carbonation depths reach the cover in their own row, which is "
            f"more than the forecast expects: corrosion can have started there. {advice}",
            PAIRS,
        )
    elif count > FEWEST and np.ptp(pairs, axis=0).all():
        fisher = math.atanh(max(min(np.corrcoef(depth, cover)[0, 1], 0), -0.999))
        if fisher * math.sqrt(count - 3) < _ONE_SIDED_5:
            text = "Carbonation is deepest where the cover is thinnest, which shortens the life."
            yield Doubt(f"{text} {advice}", PAIRS)


def carbonation_doubts(found: CarbonationFit | None) -> Iterator[str]:
    rate = found and found.rate
    if found and not rate:
        yield (
            f"Under {FEWEST} carbonation depths cannot show how spots differ, so they give no "
            "distribution. They can still count as observations."
        )
    elif rate:
        if not _USUAL_RATES[0] < rate.mean < _USUAL_RATES[1]:
            text = f"A carbonation rate of {rate.mean:.3g} mm/√yr is unusual."
            yield Doubt(f"{text} Check the age and the depths' unit.", "the carbonation depths")
        if found and (youngest := min(own.age_yr for own in found.readings)) < 0.8 * found.age_yr:
            yield Doubt(
                f"The depths are of ages from {youngest:.3g} to {found.age_yr:.3g} years, and are "
                "taken as of one structure, which is now the oldest of those. If they are of "
                "several, fit each apart.",
                "the carbonation depths",
            )
        if rate.cov > 0.6:
            yield Doubt(
                "The carbonation depths scatter widely. If they mix sheltered and wetted faces, or "
                "cracks and sound concrete, fit each kind apart.",
                "the carbonation depths",
            )
    yield from _against_their_covers(found) if found else ()
