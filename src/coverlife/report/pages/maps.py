"""How a map of corrosion is shown."""

from collections.abc import Iterator

import numpy as np

from coverlife.analysis.maps.corrosion_map import CorrosionMap, SurfaceMap
from coverlife.field.surveys.surveys import POTENTIALS
from coverlife.report.document.blocks import (
    Block,
    Bullets,
    Cell,
    Figure,
    Grid,
    Heading,
    Paragraph,
    Picture,
    Row,
    Verdict,
    View,
)
from coverlife.report.document.units import converted, shown_system, shown_unit
from coverlife.report.sections.checker.basis import basis_sections
from coverlife.report.sections.doubts_in_verdicts import doubts_among, with_doubts

_MOST_DRAWN = 20
_COLUMNS = ("x", "y", "potential_mv", "cover_mm", "pf_now", "pf_later")
_METHOD = (
    "The chance is that chloride at the bar has reached the threshold. A spot takes the nearest "
    "cover reading as exact, or else the case's cover. A core moves the inputs within about a "
    "correlation length of it. A potential then holds today's chance to at least 90 % where it "
    "shows corrosion, at most 10 % where it shows none, and between those where it is uncertain. "
    "Spots that are still passive go on as the case predicts."
)


def _share(value: float) -> str:
    return f"{100 * value:.0f} %"


def _verdicts(result: CorrosionMap) -> Iterator[Verdict]:
    spots = sum(len(own.x) for own in result.maps)
    if limits := result.thresholds:
        count = sum(own.corroding or 0 for own in result.maps)
        text = (
            f"{count:,} of {spots:,} potentials ({_share(count / spots)}) lie below "
            f"{limits.corroding_below_mv:g} mV, where corrosion is likely."
        )
        own = [doubt for doubt in doubts_among(result.warnings) if doubt.about == POTENTIALS]
        yield with_doubts(Verdict(text, None), {"": own})
    if ages := result.forecast:
        now, later = (
            _share(np.concatenate([getattr(own, name) for own in result.maps]).mean())
            for name in ("pf_now", "pf_later")
        )
        text = (
            f"Corrosion is expected on {now} of the spots now, and on {later} at an age of "
            f"{ages.later_age_yr:g} years."
        )
        yield with_doubts(Verdict(text, None), {"": result.warnings})
    elif not limits:
        text = f"Cover readings: {spots:,}. With a case, the map shows corrosion too."
        yield with_doubts(Verdict(text, None), {"": result.warnings})


def _figures_of(found: SurfaceMap, result: CorrosionMap) -> dict[str, str | Cell]:
    spots, cells = len(found.x), dict[str, str | Cell]()
    if found.corroding is not None and found.passive is not None:
        unsure = spots - found.corroding - found.passive
        counts = {"Corroding": found.corroding, "Uncertain": unsure, "Passive": found.passive}
        cells |= {name: f"{count:,}" for name, count in counts.items()}
    if found.cover_mm is not None and np.isfinite(found.cover_mm).any():
        covers, unit = found.cover_mm / shown_unit("mm").factor, shown_unit("mm").written
        mean, least = (f"{own(covers):.{2 * (unit != 'mm')}f}" for own in (np.nanmean, np.nanmin))
        cells[f"Cover [{unit}]"] = Cell(mean, f"least {least}")
    if (ages := result.forecast) and found.pf_now is not None and found.pf_later is not None:
        cells["Now"] = _share(found.pf_now.mean())
        cells[f"At {ages.later_age_yr:g} yr"] = _share(found.pf_later.mean())
    return {"Map": found.name, "Spots": f"{spots:,}", **cells}


def _summary(result: CorrosionMap) -> list[Block]:
    rows, notes = [_figures_of(own, result) for own in result.maps], [f"From {result.source}."]
    if limits := result.thresholds:
        notes.append(
            f"Against {limits.electrode}, steel is taken as corroding below "
            f"{limits.corroding_below_mv:g} mV, and as passive above {limits.passive_above_mv:g} mV"
            + ", as ASTM C876 is commonly quoted (unconfirmed)"
            * (not limits.stated)
            + ". Such limits can fail for saturated, carbonated or coated concrete, and for "
            "galvanised or epoxy-coated bars."
        )
    if result.forecast:
        notes.append("The shares are those of the spots on which corrosion is expected.")
    align = "l" + "r" * (len(rows[0]) - 1)
    grid = Grid(list(rows[0]), [list(row.values()) for row in rows], align, " ".join(notes))
    return [grid, Heading("What was read", 3), Bullets(result.read)] if result.read else [grid]


def _figure(result: CorrosionMap, found: SurfaceMap) -> Figure:
    from coverlife.report.figures.site import maps

    cores = result.forecast.cores if result.forecast else {}
    return maps.surface(found, maps.layers_of(found, result), cores)


def _picture(result: CorrosionMap, found: SurfaceMap) -> Picture:
    classes = " Red potentials show corrosion, and blue ones none." * bool(result.thresholds)
    return Picture(_figure(result, found), f"{found.name}.{classes} White has no reading.")


def _details(result: CorrosionMap) -> Iterator[Block]:
    yield from _summary(result)[1:]
    yield from [Heading("Further maps")] * (len(result.maps) > 1)
    if len(result.maps) > _MOST_DRAWN:
        yield Paragraph(f"The figures show the first {_MOST_DRAWN}; the tables hold all.")
    yield from (_picture(result, found) for found in result.maps[1:_MOST_DRAWN])
    if result.forecast and result.case:
        yield Paragraph(_METHOD)
        yield from basis_sections(result.case, {"base": result.forecast}, ["map"])


def _rows(result: CorrosionMap) -> list[Row]:
    place = [name + "_ft" * (shown_system() == "US") for name in _COLUMNS[:2]]
    rows: list[Row] = [("map", "is_to_scale", *place, *_COLUMNS[2:])]
    for found in result.maps:
        own = (getattr(found, name) for name in _COLUMNS)
        columns = ([None] * len(found.x) if values is None else values.tolist() for values in own)
        for x, y, *rest in zip(*columns, strict=True):
            at = (converted(own, "m") if own and found.is_to_scale else own for own in (x, y))
            rows.append((found.name, found.is_to_scale, *at, *rest))
    return rows


def view(result: CorrosionMap) -> View:
    return View(
        kind="Map of corrosion",
        verdict=list(_verdicts(result)),
        brief=_summary(result),
        warnings=result.warnings,
        findings=lambda: _summary(result),
        summary=lambda: [_summary(result)[0], _picture(result, result.maps[0])],
        details=lambda: list(_details(result)),
        figure=lambda: _figure(result, result.maps[0]),
        rows=lambda: _rows(result),
    )
