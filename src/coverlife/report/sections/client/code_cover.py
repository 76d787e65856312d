"""The cover for the drawing, and the prescriptive one beside the designed one."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from coverlife.analysis.basis import basis_of
from coverlife.analysis.design.code_cover import LONGEST_LIFE
from coverlife.analysis.design.drawing_cover import DrawingCover, in_quarter_inches
from coverlife.analysis.design.result import VariantDesign
from coverlife.analysis.listing import listed
from coverlife.analysis.specify.result import VariantSpecification
from coverlife.frozen import lookup
from coverlife.life.structure.exposure import CLASS
from coverlife.quantities.systems import INCH
from coverlife.report.document.blocks import Block, Cell, Grid, Paragraph, Verdict
from coverlife.report.document.numbers import beta_text, figure
from coverlife.report.document.units import cover_number, cover_text, shown_system, shown_unit
from coverlife.report.sections.checker.accuracy import misses_by_measured_presets
from coverlife.report.sections.checker.hand_check import doubted
from coverlife.report.sections.doubts_in_verdicts import with_doubts
from coverlife.report.sections.lives import named_if_several

_NOTE = (
    "For durability, by EN 1992-1-1:2004, Table 4.4N, without the reductions for strength, slabs "
    "or quality control; national annexes differ. This nominal cover adds the code's 10 mm, and "
    "its beta is that of the governing limit with the nominal cover as the mean."
)
_RULES = {
    "service_life": "the service life",
    "least_cost": "the least cost",
    "case": "the case's own cover",
    "EN 1992": "EN 1992",
    "minimum_cover": "the given minimum",
    "bond": "bond of the bars",
}
HOW_NOMINAL_IS_MEAN = Paragraph(
    "The nominal cover is taken as the mean cover as built. It is at least the designed mean, and "
    "at least the designed 5 % fractile plus the allowance: so a site that keeps 95 % of the steel "
    "above the minimum, with its mean at the nominal cover, builds what was designed. Fire and the "
    "size of the aggregate are not checked, and bond only if the case gives a bar and a code "
    "minimum."
)


def on_a_drawing(millimetres: float) -> str:
    if shown_system() == "SI":
        return f"{figure(millimetres, 4)} mm"
    eighths = 8 * millimetres / INCH
    if abs(eighths - round(eighths)) > 1e-6:
        return f"{eighths / 8:.2f} in"
    whole, rest = divmod(Fraction(round(eighths), 8), 1)
    return f"{' '.join(str(part) for part in (whole, rest) if part) or 0} in"


def shown_drawing(found: DrawingCover) -> DrawingCover:
    return in_quarter_inches(found) if shown_system() == "US" else found


def is_refused(found: DrawingCover) -> bool:
    return bool(found.missed) or not found.fits


def _reasons(own: DrawingCover, is_of_a_concrete: bool) -> Iterator[str]:
    by_design = own.governing == own.mean_by
    if own.by_code_mm is None:
        yield "no code minimum was checked, since the case has no exposure class or minimum cover"
    elif by_design:
        yield f"the required minimum needs a nominal {on_a_drawing(own.by_code_mm)}"
    else:
        verb = "needs" if own.mean_by == "service_life" else "gives"
        yield f"{_RULES[own.mean_by]} {verb} a nominal {cover_text(own.by_design_mm)}"
    if not by_design and own.nominal_mm > (own.by_code_mm or own.nominal_mm) + 0.1:
        yield "The minimum is rounded up with the nominal cover"
    if own.mean_by == "case":
        yield "The service life may need less: design the cover to see"
    if by_design and own.by_design_mm > own.mean_mm:
        yield (
            f"The nominal cover is more than the mean of {cover_text(own.mean_mm)}, since the "
            "allowance permits more scatter than the case has"
        )
    if own.spread_mm > 1.5 * own.allowance_mm:
        yield (
            "The life allows for the cover's scatter, but with that scatter over 5 % of the steel "
            "lies below this minimum: raise the allowance, or hold the site to less scatter"
        )
    is_tuned = is_of_a_concrete and own.mean_by == "service_life"
    if is_tuned and not by_design and own.nominal_mm >= own.by_design_mm + 5:
        yield "A less strict value may do at that cover: put it into the case, and run this again"


def drawing_verdict(variant: VariantDesign | VariantSpecification, name: str = "") -> Verdict:
    assert variant.drawing
    own = shown_drawing(variant.drawing)
    start = f"For the drawing{f' of {name}' * bool(name)}: "
    nominal, rule = on_a_drawing(own.nominal_mm), _RULES[own.governing]
    if is_refused(own):
        missed = listed(own.missed or [""]).replace("_", " ")
        harm = (
            f"makes the member miss its target for {missed}"
            if own.fits
            else "passes the middle of the member"
        )
        return Verdict(
            f"{start}no cover can be given. The nominal {nominal} that {rule} asks for {harm}. "
            "Deepen the section, or choose a denser concrete.",
            False,
        )
    text = (
        f"{start}nominal cover {nominal} = minimum cover {on_a_drawing(own.minimum_mm)} + "
        f"allowance {on_a_drawing(own.allowance_mm)}. {rule[0].upper()}{rule[1:]} governs; "
        f"{'. '.join(_reasons(own, isinstance(variant, VariantSpecification)))}."
    )
    case = basis_of(variant).expanded
    if lookup(case, "member.minimum_cover") is not None and lookup(case, CLASS):
        text += " The given minimum is used in place of EN 1992's."
    if is_unsure := bool(doubted({name: variant}, "")):
        text += " A sample shows that this misses a target."
    elif is_unsure := misses_by_measured_presets(variant):
        text += " Confirm it by the tests that are named above."
    verdict = Verdict(text, None if is_unsure else True, in_doubt=is_unsure)
    return replace(with_doubts(verdict, {name: variant.warnings}), leads=True)


def prescribed_blocks(designs: Mapping[str, VariantDesign]) -> Iterator[Block]:
    rows: list[list[str | Cell]] = []
    note = _NOTE
    for name, variant in designs.items():
        if code := variant.prescribed:
            target = variant.limits[variant.governing].target_beta
            rows.append(
                [
                    name,
                    f"{code.exposure_class}, S{code.structural_class}",
                    Cell(f"{code.minimum_mm:g}", "" if code.confirmed else "unconfirmed"),
                    f"{code.nominal_mm:g}",
                    beta_text(code.beta[variant.governing], target=target),
                    "none" if variant.cover_mm is None else cover_number(variant.cover_mm),
                ]
            )
            if any(limit.target_life_yr > LONGEST_LIFE for limit in variant.limits.values()):
                note = f"{_NOTE} The table stops at a life of {LONGEST_LIFE} years."
    if rows:
        header = [
            "Variant",
            "EN 1992",
            "Minimum [mm]",
            "Its nominal [mm]",
            "Its beta",
            f"Designed mean [{shown_unit('mm').written}]",
        ]
        yield named_if_several(Grid(header, rows, "llrrrr", note), designs)
