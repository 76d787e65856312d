"""How a sweep is shown."""

from collections.abc import Iterator

from coverlife.analysis.sweep.axes import Axis
from coverlife.analysis.sweep.sweep import Sweep, SweepValue
from coverlife.case.case import BASE
from coverlife.life.structure.member import COVER
from coverlife.report.document.blocks import (
    Block,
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
from coverlife.report.document.numbers import figure, pretty_unit, years
from coverlife.report.document.units import converted, cover_number, shown_unit
from coverlife.report.sections.checker.basis import basis_sections, method_flags, method_in_words
from coverlife.report.sections.checker.hand_check import TWO_STEP
from coverlife.report.sections.doubts_in_verdicts import with_doubts
from coverlife.report.sections.lives import INTERVALS

_WITHOUT_VALUE = {
    "unreachable": "none suffices",
    "no_answer": "no answer",
    "any_cover": "none needed",
    "conflict": "none suits all",
}


def _sought(result: Sweep) -> str:
    return "service life" if result.find == "life" else "required mean cover"


def _number(result: Sweep, value: float) -> str:
    return years(value, 0) if result.find == "life" else cover_number(value, exact=True)


def _cell(result: Sweep, found: SweepValue) -> Cell:
    if found.status == "beyond_horizon":
        return Cell(years(None, found.horizon_yr or 0))
    if found.value is None or found.status != "found":
        return Cell(_WITHOUT_VALUE[found.status], good=None if found.value else False)
    ends = ["more" if end is None else _number(result, end) for end in found.interval or ()]
    return Cell(_number(result, found.value), " to ".join(ends))


def _verdict(result: Sweep) -> Verdict:
    parts = []
    for name in result.points[0].limits:
        found = [point.limits[name] for point in result.points]
        values = [x.value for x in found if x.value is not None]
        ends = dict.fromkeys(_number(result, pick(values)) for pick in (min, max) if values)
        spans = [f"{' to '.join(ends)} {shown_unit(result.unit).written}"] if values else []
        others = dict.fromkeys(
            "beyond the horizon" if x.status == "beyond_horizon" else _WITHOUT_VALUE[x.status]
            for x in found
            if x.value is None
        )
        spans += [f"{text} at some points" if values else text for text in others]
        parts.append(f"for {name.replace('_', ' ')}, {' and '.join(spans)}")
    return Verdict(f"The {_sought(result)} over this sweep: {'; '.join(parts)}.", None)


def _with_unit(axis: Axis, value: float) -> str:
    return f"{figure(value, 8)} {pretty_unit(axis.unit)}".strip()


def _grid(result: Sweep) -> Grid:
    limits, axes = list(result.points[0].limits), {axis.key: axis for axis in result.axes}
    rows: list[list[str | Cell]] = []
    for point in result.points:
        values = [_with_unit(axes[key], value) for key, value in point.values.items()]
        cells = [_cell(result, point.limits[name]) for name in limits]
        rows.append([*list(point.values) * result.each, *values, *cells, point.governing or ""])
    varied = ["Varied", "Value"] if result.each else list(axes)
    header = [
        *varied,
        *(f"{name.replace('_', ' ')} [{shown_unit(result.unit).written}]" for name in limits),
        "Governs",
    ]
    align = ("lr" if result.each else "r" * len(axes)) + "r" * len(limits) + "l"
    sampled = any(x.interval for point in result.points for x in point.limits.values())
    grid = Grid(header, rows, align, INTERVALS if sampled else "")
    return grid if result.find == "cover" and len(limits) > 1 else grid.without("Governs")


def _method(result: Sweep) -> Paragraph:
    steps = ", in Yang's two steps" if result.two_step else ""
    variant = "" if result.variant == BASE else f" for the variant {result.variant}"
    return Paragraph(f"Computed{variant} by {method_in_words(result.settings)}{steps}.")


def _figure(result: Sweep) -> Figure:
    from coverlife.report.figures import sweep

    return sweep.lines(result)


def _findings(result: Sweep) -> Iterator[Block]:
    yield Picture(
        _figure(result),
        f"The {_sought(result)} as the keys vary. A point without a value, and a limit that does "
        "not change, are left to the table.",
    )
    yield _method(result)
    if result.two_step:
        yield Paragraph(TWO_STEP)


def _details(result: Sweep) -> list[Block]:
    command = ["sweep"]
    for axis in result.axes:
        values = ",".join(f"{value:.12g}" for value in axis.values)
        command += ["--vary", f"{axis.key}={values} {axis.unit}".strip()]
    command += ["--find", result.find, *["--each"] * result.each]
    command += ["--variant", result.variant] * (result.variant != BASE)
    command += method_flags([result], two_step=result.two_step)
    sought = COVER * (result.find == "cover")
    results: list[Block] = [Heading("Results"), _grid(result)]
    variants = {result.variant: result}
    return basis_sections(result.case, variants, command, results, sought=sought)


def _rows(result: Sweep) -> list[Row]:
    varied = [f"{axis.key} [{axis.unit}]" if axis.unit else axis.key for axis in result.axes]
    sought = "service_life_yr" if result.find == "life" else "cover_mm"
    rows: list[Row] = [(*varied, "limit", sought, "low", "high", "status")]
    for point in result.points:
        values = [point.values.get(axis.key) for axis in result.axes]
        for name, found in point.limits.items():
            ends = (end and converted(end, result.unit) for end in found.interval or (None, None))
            rows.append((*values, name, found.value, *ends, found.status))
    return rows


def view(result: Sweep) -> View:
    return View(
        kind=f"Sweep of the {_sought(result)}",
        verdict=[with_doubts(_verdict(result), {result.variant: result.warnings})],
        brief=[_grid(result), _method(result)],
        warnings=result.warnings,
        findings=lambda: list(_findings(result)),
        sought=COVER * (result.find == "cover"),
        summary=lambda: list(_findings(result)),
        details=lambda: _details(result),
        figure=lambda: _figure(result),
        rows=lambda: _rows(result),
    )
