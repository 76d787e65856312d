"""How a design is shown."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import TypeAlias

from coverlife.analysis.basis import basis_of
from coverlife.analysis.design.cover_search import THICKEST
from coverlife.analysis.design.result import (
    Design,
    LimitDesign,
    VariantDesign,
    as_designed,
    cover_curves_of,
)
from coverlife.analysis.listing import listed
from coverlife.analysis.methods.plan import BY_DESIGN_POINT
from coverlife.analysis.result import strict
from coverlife.life.structure.member import COVER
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
from coverlife.report.document.numbers import beta_range, beta_text, figure, rounded_down
from coverlife.report.document.units import converted, cover_number, cover_text, shown_unit
from coverlife.report.pages.assessment import MOST_DRAWN
from coverlife.report.sections.checker.accuracy import measured_verdicts
from coverlife.report.sections.checker.basis import basis_sections, method_flags, method_in_words
from coverlife.report.sections.checker.hand_check import (
    TWO_STEP,
    check_blocks,
    design_point_method,
    doubted,
)
from coverlife.report.sections.client.code_cover import (
    HOW_NOMINAL_IS_MEAN,
    drawing_verdict,
    prescribed_blocks,
)
from coverlife.report.sections.client.structure import what_differs
from coverlife.report.sections.costs import least_cost_sections, least_cost_verdict
from coverlife.report.sections.doubts_in_verdicts import doubts_among, with_doubts
from coverlife.report.sections.lives import INTERVALS, named_if_several, summary_grid, target_text

Designs: TypeAlias = Mapping[str, VariantDesign]


def _distinct(result: Design) -> Designs:
    """Variants that differ only in their mean cover have one design, which is shown once."""
    alike: dict[str, list[str]] = {}
    for name, variant in result.variants.items():
        inputs = {key: stated.given for key, stated in basis_of(variant).inputs.items()}
        others = {key: found.value for key, found in inputs.items() if key != COVER}
        identity = (
            strict(variant),
            others,
            inputs[COVER].family,
            inputs[COVER].values,
            basis_of(variant).correlation,
            doubts_among(variant.warnings),
        )
        alike.setdefault(repr(identity), []).append(name)
    return {listed(names): result.variants[names[0]] for names in alike.values()}


def _verdict(variant: VariantDesign) -> tuple[str, bool]:
    limit, name = variant.limits[variant.governing], variant.governing.replace("_", " ")
    if limit.status == "conflict":
        thickest, other = max((x.cover_mm or 0, key) for key, x in variant.limits.items())
        return (
            f"No cover meets every target: {other.replace('_', ' ')} needs "
            f"{cover_text(thickest, exact=True)}, and with that much or more the section cannot "
            f"meet the target for {name}.",
            False,
        )
    if variant.cover_mm is None and COVER not in basis_of(variant).limits[variant.governing].reads:
        return f"No cover meets the target for {name}, which does not depend on it.", False
    if variant.cover_mm is None:
        beta = beta_text(limit.beta, target=limit.target_beta)
        reached = f"beta is only {beta}" if abs(limit.beta) < float("inf") else "it is missed"
        own = basis_of(variant).inputs[COVER].given
        bound = "high" if own.family == "beta" else "truncate_above"
        capped = limit.searched_to_mm > 0.999 * own.mean_range()[1]
        best = f"at best, with a mean cover of {limit.searched_to_mm:,.0f} mm, {reached}"
        if not capped and THICKEST > limit.searched_to_mm > 0.999 * variant.searched_mm[1]:
            best += ". More would pass the middle of the member"
        if abs(limit.beta) == float("inf") and not capped:
            best = "it is missed at every cover that was searched"
        return (
            f"No cover meets the target for {name}: {best}."
            + f" The search was stopped there by member.cover.{bound}." * capped,
            False,
        )
    if not variant.meets_targets:
        return (
            f"{variant.settings.method.upper()} asks for a mean cover of "
            f"{cover_text(variant.cover_mm, exact=True)}, but a sample shows that it is too "
            "little. Use the method auto.",
            False,
        )
    if variant.least_cost:
        return least_cost_verdict(variant), True
    if limit.status == "any_cover":
        return (
            f"Every target is met even by a mean cover of {figure(variant.cover_mm, 3)} mm.",
            True,
        )
    cover = cover_text(variant.cover_mm, basis_of(variant).inputs[COVER].given.unit)
    return f"A mean cover of {cover} meets every target. {name.capitalize()} governs.", True


def _verdicts(designs: Designs) -> Iterator[Block]:
    for name, variant in designs.items():
        text, good = _verdict(variant)
        verdict = Verdict(
            f"{name}: {text}" if len(designs) > 1 else text,
            None if good and (variant.drawing or doubted({name: variant}, "")) else good,
        )
        yield with_doubts(verdict, {name: variant.warnings}, costs=bool(variant.least_cost))
    yield from doubted(
        {name: v for name, v in designs.items() if v.meets_targets}, design_point_method(designs)
    )


def _scatter(designs: Designs) -> Iterator[Block]:
    users: dict[str, list[str]] = {}
    for name, variant in designs.items():
        held, value = variant.cover_scatter.held, figure(variant.cover_scatter.value or 0)
        text = {
            "cov": f"The cover's coefficient of variation (cov) is held at {value}",
            "std": f"The cover's standard deviation (std) is held at {value} mm",
            "width": f"The width of the cover's uniform range is held at {value} mm",
            "none": "The cover is fixed, with no allowance for scatter",
        }[held]
        users.setdefault(text, []).append(name)
    for text, names in users.items():
        yield Paragraph(f"{text} in {listed(names)}." if len(users) > 1 else f"{text}.")


def _cover_cell(limit: LimitDesign) -> Cell:
    if limit.cover_mm is None:
        return Cell("none suffices", good=False)
    if limit.status == "any_cover":
        return Cell("none needed")
    low, high = limit.cover_interval_mm or (None, None)
    interval = (
        ""
        if low is None
        else f"{converted(low, 'mm'):.2f} to {cover_number(high, exact=True) if high else 'any'}"
    )
    return Cell(cover_number(limit.cover_mm, exact=True), interval)


def _sampled_cell(limit: LimitDesign) -> Cell:
    if limit.sampled_beta is None:
        return Cell("")
    interval = limit.sampled_beta_interval
    return Cell(beta_text(limit.sampled_beta, interval, limit.target_beta), beta_range(interval))


def _grid(designs: Designs) -> Grid:
    rows: list[list[str | Cell]] = [
        [
            name,
            key.replace("_", " "),
            target_text(variant, key),
            _cover_cell(limit),
            "governs" if key == variant.governing else "",
            _sampled_cell(limit),
        ]
        for name, variant in designs.items()
        for key, limit in variant.limits.items()
    ]
    header = [
        "Variant",
        "Limit",
        "Target",
        f"Mean cover [{shown_unit('mm').written}]",
        "",
        "Sampled beta",
    ]
    by_cost = any(variant.least_cost for variant in designs.values())
    at = "cover of least cost, which may be more than these" if by_cost else "designed cover"
    note = f"The sampled beta is that of the whole chain, at the {at}. {INTERVALS}"
    return named_if_several(Grid(header, rows, "lllrlr", note), designs)


def _factors_as_case(variant: VariantDesign) -> Iterator[Block]:
    tables = []
    for name, limit in variant.limits.items():
        factors = limit.partial_factors or {}
        if not factors or not all(factors.values()):
            return
        lines = [f"{key} = {rounded_down(factor or 0, 4)}" for key, factor in factors.items()]
        tables.append("\n".join([f"[limits.{name}.partial_factors]", *lines]))
    yield Paragraph(
        "To check another cover with these factors (--verify), add this to the case. They are "
        "rounded down, so that the designed cover passes."
    )
    yield Code("\n\n".join(tables), verbatim=True)


def _checks(designs: Designs, *, in_full: bool) -> Iterator[Block]:
    for name, variant in islice(designs.items(), MOST_DRAWN):
        for key, limit in variant.limits.items():
            wanted = in_full or len(variant.limits) < 3 or key == variant.governing
            if limit.verification and limit.cover_mm and wanted:
                title = basis_of(variant).limits[key].title
                where = f" ({name})" if len(designs) > 1 else ""
                yield Heading(f"{title} at {cover_text(limit.cover_mm, exact=True)}{where}", 3)
                yield from check_blocks(basis_of(variant), limit.verification, limit.importance)
        if in_full:
            yield from _factors_as_case(variant)


def _method(result: Design) -> Paragraph:
    methods = dict.fromkeys(method_in_words(v.settings) for v in result.variants.values())
    if any(
        v.settings.method == "auto" and limit.is_rare
        for v in result.variants.values()
        for limit in basis_of(v).limits.values()
    ):
        methods["aimed draws for the rare targets"] = None
    if sampled := dict.fromkeys(
        key.replace("_", " ")
        for v in result.variants.values()
        for key, limit in basis_of(v).limits.items()
        if v.settings.method in BY_DESIGN_POINT and limit.is_sampled and not result.two_step
    ):
        methods[f"sampling in its place for {listed(sampled)}"] = None
    chain = "in Yang's two steps" if result.two_step else "on the whole chain of events"
    return Paragraph(f"Designed {chain}, by {listed(methods)}.")


def _figure(designs: Designs) -> Figure:
    from coverlife.report.figures import cover

    return cover.beta_against_cover(dict(islice(designs.items(), MOST_DRAWN)))


def _for_the_drawing(designs: Designs) -> Iterator[Block]:
    for name, own in designs.items():
        if own.drawing:
            yield drawing_verdict(own, name * (len(designs) > 1))


def _summary(result: Design, designs: Designs) -> Iterator[Block]:
    yield from _for_the_drawing(designs)
    yield from [HOW_NOMINAL_IS_MEAN] * any(own.drawing for own in designs.values())
    yield from what_differs(result.variants, COVER)
    if by_cost := [*least_cost_sections(designs, MOST_DRAWN)]:
        yield from by_cost
        return
    yield Picture(
        _figure(designs),
        "The reliability index (beta) at each limit's target life. The dashed line is the target, "
        "and the dot the mean cover that meets it.",
    )


def _results(designs: Designs, findings: Sequence[Block]) -> Iterator[Block]:
    yield Heading("Results")
    yield from findings
    drawn = islice(designs.items(), MOST_DRAWN)
    if built := {name: found for name, variant in drawn if (found := as_designed(variant))}:
        yield Heading("The member at the designed mean cover", 3)
        yield summary_grid(built).without("Verdict")
    if checks := list(_checks(designs, in_full=True)):
        yield Heading("Partial factors and verification")
        yield Paragraph(
            "FORM's design point is the likeliest set of inputs that just reaches the limit. Each "
            "factor leads from an input's mean to that point, so at the designed cover the check "
            "holds with nothing to spare. The factors suit only these scatters and targets."
        )
        yield from checks


def _details(result: Design, designs: Designs, findings: Sequence[Block]) -> list[Block]:
    command = ["design", *method_flags(result.variants.values(), two_step=result.two_step)]
    command += ["--least-cost"] * any(variant.least_cost for variant in designs.values())
    results = _results(designs, findings)
    return basis_sections(result.case, result.variants, command, results, sought=COVER)


def _rows(result: Design) -> list[Row]:
    rows: list[Row] = [("variant", "limit", "required_cover_mm", "cover_mm", "beta")]
    for name, variant in result.variants.items():
        for key, betas in cover_curves_of(variant).beta.items():
            pairs = zip(cover_curves_of(variant).cover_mm.tolist(), betas.tolist(), strict=True)
            rows += [(name, key, variant.limits[key].cover_mm, *pair) for pair in pairs]
    return rows


def view(result: Design) -> View:
    designs = _distinct(result)
    common = [_grid(designs), *_scatter(designs), _method(result), *prescribed_blocks(designs)]
    if len(designs) == 1 < len(result.variants):
        common.append(Paragraph(f"The design is the same for {listed(result.variants)}."))
    findings = [*common, *[Paragraph(TWO_STEP)] * result.two_step]
    drawing = [*_for_the_drawing(designs)]
    return View(
        kind="Design of cover",
        verdict=[*_verdicts(designs), *measured_verdicts(designs)],
        brief=[*common, *_checks(designs, in_full=False), *drawing],
        warnings=result.warnings,
        findings=lambda: [*drawing, *[HOW_NOMINAL_IS_MEAN] * bool(drawing), *findings],
        summary=lambda: list(_summary(result, designs)),
        sought=COVER,
        details=lambda: _details(result, designs, findings),
        figure=lambda: _figure(designs),
        rows=lambda: _rows(result),
    )
