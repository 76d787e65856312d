"""Remaining life, and what observations have changed."""

from collections.abc import Iterator

from coverlife.analysis.assess.result import VariantAssessment
from coverlife.analysis.basis import basis_of
from coverlife.analysis.listing import listed
from coverlife.analysis.methods.one_limit import LimitAssessment
from coverlife.analysis.update.updated_inputs import Band
from coverlife.life.observations import Observation
from coverlife.report.document.blocks import Block, Cell, Grid, Heading, Paragraph, Picture, Verdict
from coverlife.report.document.numbers import (
    figure,
    percent,
    pretty_unit,
    whole_years,
    years,
    years_range,
)
from coverlife.report.document.units import converted, shown_unit
from coverlife.report.sections.lives import Variants, each_limit, named_if_several

_MOST_LISTED = 30


def _left(variant: VariantAssessment, limit: LimitAssessment) -> Cell:
    ahead = round(variant.settings.horizon_yr - (basis_of(variant).now or 0.0), 1)
    if limit.remaining_life_yr == 0:
        return Cell("none", f"ended at {years(limit.service_life_yr, ahead)} yr")
    return Cell(
        years(limit.remaining_life_yr, ahead), years_range(limit.remaining_life_interval_yr, ahead)
    )


def left_in_whole_years(variant: VariantAssessment, limit: LimitAssessment) -> str:
    ahead = variant.settings.horizon_yr - (basis_of(variant).now or 0.0)
    return "none" if limit.remaining_life_yr == 0 else whole_years(limit.remaining_life_yr, ahead)


def remaining_verdicts(variants: Variants) -> Iterator[Verdict]:
    (variant, *others) = variants.values()
    if variant.age_yr and not others:
        key = min(
            variant.limits,
            key=lambda k: (
                variant.limits[k].service_life_yr is None,
                variant.limits[k].service_life_yr,
            ),
        )
        left, name = left_in_whole_years(variant, variant.limits[key]), key.replace("_", " ")
        start = f"At its age of {variant.age_yr:.3g} years,"
        if left == "none":
            yield Verdict(f"{start} its service life against {name} has ended.", None)
        else:
            span = (
                "year of service life remains"
                if left in ("1", "under 1")
                else "years of service life remain"
            )
            yield Verdict(f"{start} {left} {span} against {name}.", None)


def _chance_now(limit: LimitAssessment, age: float) -> str:
    at = int(abs(limit.time_yr - age).argmin())
    known = limit.pf_low is not None and limit.pf_high is not None
    interval = (limit.pf_low[at], limit.pf_high[at]) if known else None  # type: ignore[index]
    return percent(limit.pf[at], interval)


def remaining_blocks(variants: Variants) -> Iterator[Block]:
    rows: list[list[str | Cell]] = []
    for name, variant, key, limit in each_limit(variants):
        if age := variant.age_yr:
            before = variant.updating.before[key] if variant.updating else limit
            lives = [_left(variant, before), _left(variant, limit)]
            now = basis_of(variant).now or 0.0
            rows.append(
                [
                    name,
                    key.replace("_", " "),
                    figure(age, 3),
                    *lives,
                    _chance_now(before, now),
                    _chance_now(limit, now),
                ]
            )
    if not rows:
        return
    header = [
        "Variant",
        "Limit",
        "Age [yr]",
        "As first assumed [yr]",
        "Remaining life [yr]",
        "Pf now, as first assumed",
        "Pf now",
    ]
    note = "The remaining life runs from the present age to the end of the service life."
    sizes = sorted(v.updating.effective_sample_size for v in variants.values() if v.updating)
    if sizes:
        spots = {v.updating.spot for v in variants.values() if v.updating and v.updating.spot}
        where = (
            f"at the spot {listed(sorted(spots))}" if spots else "at a random place on the member"
        )
        note += (
            f' "As first assumed" leaves out the observations; all else is after them, {where}. '
            "The "
            f"effective sample size is {sizes[0]:,.0f}{' or more' * (len(sizes) > 1)}."
        )
    grid = Grid(header, rows, "llrrrrr", note)
    yield named_if_several(grid if sizes else grid.without(header[3], header[5]), variants)


def _in_words(seen: Observation) -> str:
    if seen.chloride:
        depth = seen.chloride.depth
        return f"chloride at {len(depth)} depths, {min(depth):g} to {max(depth):g} mm"
    if seen.readings:
        unit = pretty_unit(seen.readings.basis)
        what = seen.kind.replace("corrosion_current", "corrosion rate").replace("_", " ")
        return (
            f"{what} {'under ' * seen.readings.below[0]}{figure(seen.readings.values[0], 3)} {unit}"
        )
    limit = (seen.limit or "").replace("_", " ")
    if seen.locations:
        return f"{limit} at {seen.reached} of {seen.locations} locations"
    return f"{'no ' * (not seen.reached)}{limit}" + ", all over the member" * (not seen.spot)


def _band(band: Band | None, unit: str) -> Cell:
    if not band:
        return Cell("")
    low, median, high = (figure(converted(value, unit), 3) for value in band)
    return Cell(median, f"{low} to {high}")


def updating_sections(variants: Variants) -> Iterator[Block]:
    from coverlife.report.figures.over_time import before_and_after

    if not (own := {name: variant for name, variant in variants.items() if variant.updating}):
        return
    first = next(iter(own.values()))
    yield Heading("What the observations change")
    yield Picture(before_and_after(own), "Pf without the observations (dashed) and with them.")
    rows: list[list[str | Cell]] = [
        [
            name,
            basis_of(variant).inputs[key].label,
            shown_unit(x.unit).written,
            *(_band(band, x.unit) for band in (x.before, x.after, x.member_median)),
        ]
        for name, variant in own.items()
        if variant.updating
        for key, x in variant.updating.inputs.items()
    ]
    note = (
        "Medians, over the range from the 5 % to the 95 % quantile. The last column is the doubt "
        "that is left about the member as a whole; the one before it adds how spots differ."
    )
    header = ["Variant", "Input", "Unit", "Before", "After", "The member's median"]
    yield from [named_if_several(Grid(header, rows, "lllrrr", note), own)] if rows else []
    seen = list(basis_of(first).observations.items())
    lines = [
        [name, figure(x.age, 3), x.spot or "", _in_words(x)] for name, x in seen[:_MOST_LISTED]
    ]
    more = "The case below holds them all." * (len(seen) > _MOST_LISTED)
    grid = Grid(["Observation", "Age [yr]", "Spot", "What was seen"], lines, "lrll", more)
    yield grid if any(x.spot for _, x in seen) else grid.without("Spot")
    shares = basis_of(first).member_share
    split = (
        "as the case gives it"
        if "" in shares
        else "learnt, starting from an even chance between 0 and 90 % (coverlife's own choice)"
    )
    unless = ", unless the case or a measured preset gives it"
    yield Paragraph(
        "Each input's scatter is split into doubt about the member as a whole, which observations "
        "lessen, and variation between spots, which stays. The first part's share is "
        f"{split}{unless * bool(shares and '' not in shares)}. For an "
        "input from n readings it is 1 / (n + 1). Spots are "
        "taken to be chosen at random, and far enough apart to be independent."
    )
