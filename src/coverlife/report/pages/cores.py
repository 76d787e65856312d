"""How the fit of cores and a cover survey is shown."""

from collections.abc import Iterator
from dataclasses import replace

from coverlife.analysis.cores.fit import FieldFit
from coverlife.field.fitting.population import Population
from coverlife.field.fitting.profiles import ProfileFit
from coverlife.quantities.spec import DAY
from coverlife.report.document.blocks import (
    Block,
    Cell,
    Code,
    Figure,
    Grid,
    Heading,
    Paragraph,
    Picture,
    Row,
    Verdict,
    View,
)
from coverlife.report.document.numbers import figure, pretty_unit
from coverlife.report.document.units import prose_in_shown_units, unit_in_label
from coverlife.report.sections.carbonation import depth_grid, depth_rows, rate_verdicts
from coverlife.report.sections.doubts_in_verdicts import with_doubts
from coverlife.report.sections.what_was_read import read_blocks, read_rows

_IN_A_FIGURE, _MOST_DRAWN, _MOST_LISTED = 12, 120, 40
_LAYERS = {
    "drop-first": "The first layer is left out.",
    "all": "All layers are fitted.",
    "from-peak": "Each profile is fitted from its peak inward.",
}
_FIGURES = (
    *("name", "age_yr", "initial_chloride", "surface_chloride", "surface_chloride_se"),
    *("diffusivity_m2_s", "diffusivity_se_m2_s", "diffusivity_mm2_yr", "correlation", "scatter"),
)


def in_unit(label: str, result: FieldFit) -> str:
    return f"{label} [{pretty_unit(result.unit)}]" if result.unit else label


def in_a_line(found: ProfileFit, unit: str | None) -> str:
    if found.surface_chloride is None or found.diffusivity_mm2_yr is None:
        return "No fit"
    surface = f"{figure(found.surface_chloride, 3)} {pretty_unit(unit or '')}".strip()
    return prose_in_shown_units(f"Cs {surface}; D {figure(found.diffusivity_mm2_yr, 3)} mm²/yr")


def _profile_row(found: ProfileFit) -> list[str | Cell]:
    start: list[str | Cell] = [
        found.name,
        Cell(figure(found.age_yr, 3), f"{found.age_yr / DAY:.0f} days" * (found.age_yr < 1)),
        f"{found.used.sum()}",
    ]
    if found.surface_chloride is None:
        return [*start, "no fit", "", "", ""]
    return [
        *start,
        Cell(figure(found.surface_chloride), f"± {figure(found.surface_chloride_se or 0, 2)}"),
        Cell(f"{found.diffusivity_m2_s:.3e}", f"± {found.diffusivity_se_m2_s:.1e}"),
        f"{found.correlation:.2f}",
        figure(found.scatter or 0, 2),
    ]


def _profile_grid(result: FieldFit, most: int | None = None) -> Iterator[Block]:
    header = ["Core", "Age [yr]", "Points", in_unit("Cs", result), "D [m²/s]", "Corr.", "Scatter"]
    note = (
        f"{_LAYERS[result.layers]} Under the surface chloride Cs and the apparent diffusivity D "
        "stand their standard errors; Corr. is their correlation. Scatter is that of the residuals."
    )
    if initial := sorted({found.initial_chloride for found in result.profiles}):
        ends = " to ".join(dict.fromkeys(map(figure, (initial[0], initial[-1]))))
        note += f" The initial chloride is {ends} {pretty_unit(result.unit or '')}".rstrip() + "."
    if most and len(result.profiles) > most:
        note += f" These are the first {most}; the other outputs hold all."
    if result.profiles:
        yield Grid(header, list(map(_profile_row, result.profiles[:most])), "lrrrrrr", note)


def _populations(result: FieldFit) -> dict[str, Population]:
    found = {"Cover [mm]": result.cover_mm} if result.cover_mm else {}
    if result.carbonation and result.carbonation.rate:
        found["Carbonation rate [mm/√yr]"] = result.carbonation.rate
    if member := result.member:
        at = f", at {figure(member.ageing.reference_age_yr, 3)} yr" if member.ageing else ""
        found[in_unit("Surface chloride", result)] = member.surface_chloride
        found[f"Diffusivity [mm²/yr]{at}"] = member.diffusivity_mm2_yr
    return {
        label: replace(own, mean=unit.as_written(own.mean)) if unit else own
        for (label, unit), own in zip(map(unit_in_label, found), found.values(), strict=True)
    }


def _member(result: FieldFit) -> Iterator[Block]:
    populations = _populations(result)
    rows = [
        [label, figure(found.mean, 3), figure(found.cov, 2), f"{found.readings or 'too few'}"]
        for label, found in populations.items()
    ]
    note = "Lognormal. A case widens each that has a count of readings, for their fewness."
    if not all(found.readings for found in populations.values()):
        note += (
            " Under three cores cannot show how spots differ, so the CoV starts from what other "
            "bridges' cores show: 0.30 for the surface, and 0.65 for the diffusivity. It is "
            "shown widened."
        )
    if rows:
        yield Grid(["The member", "Mean", "CoV", "Readings"], rows, "lrrr", note)
    if result.member and (ageing := result.member.ageing):
        error = "" if ageing.standard_error is None else f" ± {ageing.standard_error:.2g}"
        yield Paragraph(
            f"The apparent diffusivity's ageing exponent is {ageing.exponent:.3g}{error}."
        )


def _verdict(result: FieldFit) -> Verdict:
    fitted = sum(profile.surface_chloride is not None for profile in result.profiles)
    parts = [f"Profiles fitted: {fitted:,} of {len(result.profiles):,}."] * bool(result.profiles)
    parts += [f"Cover readings: {len(result.cover_readings_mm):,}."] * bool(result.cover_mm)
    if result.carbonation:
        parts.append(f"Carbonation depths: {len(result.carbonation.readings):,}.")
    return Verdict(" ".join(parts), None)


def _figure(result: FieldFit, start: int = 0) -> Figure:
    from coverlife.report.figures.site import cores

    if result.carbonation and not result.profiles:
        return cores.carbonation(result.carbonation, result.cover_mm)
    if result.cover_mm and not result.profiles:
        return cores.survey(result.cover_readings_mm, result.cover_mm)
    return cores.fitted(result.profiles[start : start + _IN_A_FIGURE], in_unit("Chloride", result))


def carbonation_blocks(result: FieldFit) -> Iterator[Block]:
    if found := result.carbonation:
        from coverlife.report.figures.site import cores

        yield Heading("Carbonation")
        yield Paragraph(
            "Each depth over the root of its age gives a rate, and the depth is taken to go on "
            "growing with that root. Covers and depths are taken as independent, and as measured "
            "at places that were chosen at random."
        )
        yield Picture(
            cores.carbonation(found, result.cover_mm),
            "The depths and their forecast. Bands run from the 10 % to the 90 % fractile.",
        )
        yield depth_grid(found)


def _details(result: FieldFit) -> Iterator[Block]:
    from coverlife.report.figures.site import cores

    yield from read_blocks(result.read)
    if result.profiles:
        yield Heading("Profiles")
        if len(result.profiles) > _MOST_DRAWN:
            yield Paragraph(f"The figures show the first {_MOST_DRAWN} cores.")
        for start in range(0, min(len(result.profiles), _MOST_DRAWN), _IN_A_FIGURE):
            yield Picture(
                _figure(result, start), "Each core and its fit. Upright lines are the residuals."
            )
    yield from carbonation_blocks(result)
    if result.cover_mm:
        yield Heading("Cover")
        yield Picture(cores.survey(result.cover_readings_mm, result.cover_mm), "The cover survey.")
    if result.profiles:
        yield Heading("Method")
        yield Paragraph(
            "Least squares on Cs and D, with the initial chloride Ci fixed, as in ASTM C1556. "
            "A layer stands at its middle. A reading below detection counts only where "
            "the curve passes above its limit."
        )
        yield Code("C = Cs - (Cs - Ci) × erf(x / sqrt(4 × D × t))")


def _readings(result: FieldFit) -> list[Row]:
    if result.carbonation and not (result.profiles or result.cover_mm):
        return depth_rows(result.carbonation)
    if not result.profiles:
        return [("cover_mm",), *((cover,) for cover in result.cover_readings_mm)]
    columns = ("depth_mm", "chloride", "below_detection", "used", "residuals")
    rows: list[Row] = [("name", *columns)]
    for profile in result.profiles:
        lists = (getattr(profile, column).tolist() for column in columns)
        rows += [(profile.name, *row) for row in zip(*lists, strict=True)]
    return rows


def _fits(result: FieldFit) -> list[Row]:
    rows = [
        (*(getattr(p, key) for key in _FIGURES), result.unit, "; ".join(p.warnings))
        for p in result.profiles
    ]
    return [(*_FIGURES, "unit", "warnings"), *rows]


def _sheets(result: FieldFit) -> dict[str, list[Row]]:
    member = [(label, *vars(found).values()) for label, found in _populations(result).items()]
    sheets: dict[str, list[Row]] = {"Member": [("input", "mean", "cov", "readings"), *member]}
    return (
        sheets
        | ({"Readings": _readings(result)} if result.profiles else {})
        | ({"Carbonation": depth_rows(result.carbonation)} if result.carbonation else {})
        | {"Read": read_rows(result.read)}
    )


def view(result: FieldFit) -> View:
    return View(
        kind="Fit of field data",
        verdict=[
            _verdict(result),
            *(with_doubts(own, {"": result.warnings}) for own in rate_verdicts(result.carbonation)),
        ],
        brief=[
            *_profile_grid(result, _MOST_LISTED),
            *_member(result),
            *read_blocks(result.read, brief=True),
        ],
        warnings=result.warnings,
        findings=lambda: [*_profile_grid(result), *_member(result)],
        details=lambda: list(_details(result)),
        figure=lambda: _figure(result),
        rows=lambda: _fits(result) if result.profiles else _readings(result),
        sheets=lambda: _sheets(result),
    )
