"""How the required value of one input is shown."""

import math
from collections.abc import Iterator
from itertools import islice

from coverlife.analysis.basis import StatedInput, basis_of, every_input
from coverlife.analysis.listing import listed
from coverlife.analysis.specify.result import (
    Specification,
    VariantSpecification,
    as_specified,
    cover_against_value,
    surplus_against_value,
)
from coverlife.case.labels import within_a_sentence
from coverlife.life.structure.member import COVER
from coverlife.quantities.kinds import Unit
from coverlife.report.document.blocks import (
    Block,
    Figure,
    Heading,
    Paragraph,
    Picture,
    Row,
    Verdict,
    View,
)
from coverlife.report.document.units import converted, plain_unit, shown_system
from coverlife.report.pages.assessment import MOST_DRAWN
from coverlife.report.sections.amounts import amount, mean_in_words, scatter_in_words, unit_for
from coverlife.report.sections.checker.accuracy import measured_verdicts, misses_by_measured_presets
from coverlife.report.sections.checker.basis import basis_sections, method_flags, method_in_words
from coverlife.report.sections.checker.hand_check import design_point_method, doubted
from coverlife.report.sections.client.code_cover import HOW_NOMINAL_IS_MEAN, drawing_verdict
from coverlife.report.sections.client.structure import conditions_of, what_differs
from coverlife.report.sections.doubts_in_verdicts import with_doubts
from coverlife.report.sections.lives import summary_grid

CAPTION = "Whatever lies on or above a line meets every target. The lines are from a small sample."
_CAN_BE_ORDERED = ("concrete.", "steel.")
_MIGRATION = "ingress.migration_coefficient"
_AT_THE_REFERENCE_AGE = (_MIGRATION, "ingress.instantaneous_diffusivity")


def _stated(variant: VariantSpecification) -> StatedInput:
    return every_input(basis_of(variant))[variant.required.key]


def _unit(variant: VariantSpecification) -> Unit:
    stated = _stated(variant)
    if variant.required.key == _MIGRATION and stated.kind and shown_system() == "SI":
        return stated.kind.unit("m2/s") or unit_for(stated)  # as a laboratory reports it
    return unit_for(stated)


def _on_the_safe_side(variant: VariantSpecification, value: float) -> str:
    """`value` is in the unit of `required`, which for chloride may be another basis."""
    unit, required = _unit(variant), variant.required
    shown = unit.as_written(
        value * _stated(variant).given.mean / required.mean if required.mean else value
    )
    if not shown:
        return amount(0.0, unit)
    step = 10.0 ** (
        math.floor(math.log10(abs(shown))) - (1 if _stated(variant).given.family is None else 2)
    )
    rounding = math.ceil if required.bound == "at least" else math.floor
    return amount(unit.to_inside(step * rounding(round(shown / step, 6))), unit)


def _order(variant: VariantSpecification) -> str:
    required, basis = variant.required, basis_of(variant)
    assert required.mean is not None
    assert required.acceptance is not None
    label, mean = (
        within_a_sentence(_stated(variant).label),
        _on_the_safe_side(variant, required.mean),
    )
    if not (
        required.test_method
        or required.key.startswith(_CAN_BE_ORDERED)
        or "diffusivity" in required.key
    ):
        return f"The {'mean ' * bool(required.fractile)}{label} must be {required.bound} {mean}."
    test = required.test_method and f"by {required.test_method}"
    if (
        test
        and required.key in _AT_THE_REFERENCE_AGE
        and (age := basis.inputs.get("ingress.reference_age"))
    ):
        test += f", at an age of {round(365.25 * age.given.mean)} days"
    checked = f" Check it {test}." if test else " No standard test of the concrete measures it."
    if required.fractile is None:
        return f"Specify {label} of {required.bound} {mean}.{checked}"
    return (
        f"Specify a mean {label} of {required.bound} {mean}. The acceptance value is "
        f"{required.bound} {_on_the_safe_side(variant, required.acceptance)}, as the "
        f"{100 * required.fractile:.0f} % fractile of the results.{checked}"
    )


def _verdict(variant: VariantSpecification) -> Verdict:
    stated, limit = _stated(variant), variant.governing.replace("_", " ")
    label, cover = within_a_sentence(stated.label), basis_of(variant).inputs.get(COVER)
    at = f" at a mean cover of {mean_in_words(cover)}" if cover else ""
    span = " to ".join(amount(end, _unit(variant)) for end in variant.searched)
    if variant.status == "unreachable":
        return Verdict(
            f"No value of {label} from {span} meets the target for {limit}{at}. Change something "
            "else too.",
            False,
        )
    if not variant.meets_targets:
        cause = "a sample shows that it is not enough. Use the method auto"
        return Verdict(f"{variant.settings.method.upper()} finds a {label}, but {cause}.", False)
    if variant.required.mean == 0:
        return Verdict(f"Every target is met{at} with no {label}.", True)
    why = f"That meets every target{at}; {limit} governs."
    if variant.status == "any_value":
        why = f"Every target is met{at} over the whole range that the model takes, {span}."
    if conditions := conditions_of(basis_of(variant), variant.required.key):
        why += f" It holds only with: {'; '.join(conditions)}."
    why += " A code's own limits on the mix are not checked." * variant.required.key.startswith(
        "concrete."
    )
    return Verdict(f"{_order(variant)} {why}", True)


def _verdicts(result: Specification) -> Iterator[Block]:
    for name, variant in result.variants.items():
        verdict = _verdict(variant)
        text = f"{name}: " * (len(result.variants) > 1) + verdict.text
        is_unsure = doubted({name: variant}, "") or misses_by_measured_presets(variant)
        good = None if verdict.good and is_unsure else verdict.good
        yield with_doubts(Verdict(text, good, leads=True), {name: variant.warnings})
    meeting = {name: own for name, own in result.variants.items() if own.meets_targets}
    yield from doubted(meeting, design_point_method(result.variants))
    yield from measured_verdicts(result.variants)


def _for_the_drawing(result: Specification) -> list[Block]:
    """Variants with one sentence share it."""
    users: dict[Verdict, list[str]] = {}
    for name, own in result.variants.items():
        if own.drawing:
            users.setdefault(drawing_verdict(own), []).append(name)
    count = len(result.variants)
    return [
        drawing_verdict(result.variants[names[0]], listed(names) * (len(names) < count))
        for names in users.values()
    ]


def _tables(result: Specification) -> Iterator[Block]:
    first = next(iter(result.variants.values()))
    yield summary_grid({n: as_specified(v) for n, v in result.variants.items()}).without("Verdict")
    scatter = scatter_in_words(_stated(first))
    held = f" Its scatter is held: {scatter}." * bool(first.required.fractile)
    yield Paragraph(
        f"These are the lives where the search for {within_a_sentence(_stated(first).label)} "
        f"ended, before rounding, by {method_in_words(first.settings)}.{held}"
    )


def _figure(result: Specification) -> Figure:
    from coverlife.report.figures import cover

    drawn = dict(islice(result.variants.items(), MOST_DRAWN))
    first = next(iter(drawn.values()))
    points = {
        name: (_stated(own).given.mean, basis_of(own).inputs[COVER].given.mean)
        for name, own in drawn.items()
        if own.status == "designed" and COVER in basis_of(own).inputs
    }
    lines = {name: cover_against_value(own) for name, own in drawn.items()}
    if first.required.key != COVER and any(lines.values()):
        return cover.against_quality(lines, points, _stated(first).label, _unit(first))
    scans = {name: surplus_against_value(own) for name, own in drawn.items()}
    return cover.against_quality(scans, None, _stated(first).label, _unit(first))


def _summary(result: Specification) -> Iterator[Block]:
    yield from (drawing := _for_the_drawing(result))
    yield from [HOW_NOMINAL_IS_MEAN] * bool(drawing)
    yield from what_differs(result.variants, next(iter(result.variants.values())).required.key)
    yield Picture(_figure(result), CAPTION)


def _details(result: Specification, key: str) -> list[Block]:
    command = ["design", "--for", key, *method_flags(result.variants.values())]
    results = [Heading("Results"), *_tables(result)]
    return basis_sections(result.case, result.variants, command, results, sought=key)


def _rows(result: Specification) -> list[Row]:
    rows: list[Row] = [
        ("variant", "key", "bound", "mean", "acceptance", "unit", "fractile", "test_method")
    ]
    for name, variant in result.variants.items():
        own = variant.required
        values = (None if v is None else converted(v, own.unit) for v in (own.mean, own.acceptance))
        rows.append(
            (name, own.key, own.bound, *values, plain_unit(own.unit), own.fractile, own.test_method)
        )
    return rows


def view(result: Specification) -> View:
    key = next(iter(result.variants.values())).required.key
    return View(
        kind="Specification",
        verdict=list(_verdicts(result)),
        brief=[*_tables(result), *_for_the_drawing(result)],
        warnings=result.warnings,
        findings=lambda: [*_for_the_drawing(result), *_tables(result)],
        summary=lambda: list(_summary(result)),
        sought=key,
        details=lambda: _details(result, key),
        figure=lambda: _figure(result),
        rows=lambda: _rows(result),
    )
