"""The prescriptive cover beside the designed one."""

from collections.abc import Iterator, Mapping

from coverlife.analysis.design.code_cover import LONGEST_LIFE
from coverlife.analysis.design.result import VariantDesign
from coverlife.report.document.blocks import Block, Cell, Grid
from coverlife.report.document.numbers import beta_text, rounded_up
from coverlife.report.sections.lives import named_if_several

_NOTE = (
    "By EN 1992-1-1:2004, Table 4.4N, without the reductions for strength, slabs or quality "
    "control; national annexes differ. The nominal cover adds 10 mm, and its beta is that of the "
    "governing limit with the nominal cover as the mean."
)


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
                    "none" if variant.cover_mm is None else rounded_up(variant.cover_mm, 0),
                ]
            )
            if any(limit.target_life_yr > LONGEST_LIFE for limit in variant.limits.values()):
                note = f"{_NOTE} The table stops at a life of {LONGEST_LIFE} years."
    if rows:
        header = ["Variant", "EN 1992", "Minimum [mm]", "Nominal [mm]", "Its beta", "Designed [mm]"]
        yield named_if_several(Grid(header, rows, "llrrrr", note), designs)
