"""How a result's presets and models have fared against measurements."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeAlias

from coverlife.analysis.assess.measured_lives import ByMeasuredPresets
from coverlife.analysis.assess.result import VariantAssessment
from coverlife.analysis.basis import Basis, basis_of
from coverlife.analysis.design.result import VariantDesign
from coverlife.analysis.listing import listed
from coverlife.analysis.specify.result import VariantSpecification
from coverlife.life.measured import Score, scores
from coverlife.report.document.blocks import Block, Cell, Grid, Heading, Paragraph, Verdict
from coverlife.report.document.units import cover_text

Forecast: TypeAlias = VariantAssessment | VariantDesign | VariantSpecification
TITLE = "How accurate is it?"
HOW_TO_READ = (
    "The ratio is measured over predicted, as a geometric mean; 1 is no bias. The band is the "
    "prediction's 5 % to 95 %, so it should hold 90 %. What is fitted to these data is scored with "
    "each study left out in turn."
)
NO_STRUCTURE = (
    "No life has been tested as a whole: no data were found on when corrosion starts in real "
    "structures, or on ageing over decades. An interval beside a result is only that of the "
    "sampling."
)


def score_grid(listed_scores: Iterable[Score], note: str = "") -> Grid:
    rows: list[list[str | Cell]] = [
        [
            Cell(own.title, f"{own.data}."),
            Cell(f"{own.count}", f"{own.studies} studies"),
            f"{own.ratio:.2f}",
            "no band" if own.inside is None else f"{100 * own.inside:.0f} %",
            own.source[0].upper() + own.source[1:],
        ]
        for own in listed_scores
    ]
    return Grid(["Prediction", "Tests", "Ratio", "In the band", "Data"], rows, "lrrrl", note)


def scores_of(bases: Iterable[Basis]) -> list[Score]:
    names = {name for basis in bases for name in basis.scores}
    return [own for name, own in scores().items() if name in names]


def accuracy_blocks(bases: Mapping[str, Basis]) -> Iterator[Block]:
    yield Heading(TITLE)
    if found := scores_of(bases.values()):
        yield score_grid(found, HOW_TO_READ)
    untested = dict.fromkeys(title for basis in bases.values() for title in basis.untested)
    rest = f" Not tested against measurements: {'; '.join(untested)}." * bool(untested)
    yield Paragraph(NO_STRUCTURE + rest)


def _about(life: float | None, horizon: float) -> str:
    if life is None:
        return f"over {horizon:g}"
    return "under 2" if life < 1.5 else f"about {life:.0f}"


def _shown_limit(found: ByMeasuredPresets, basis: Basis, *, alone: bool) -> str:
    """Among variants the first, so that they compare. Else the one that fares worst."""

    def surplus(key: str) -> float:
        life = found.limits[key].service_life_yr
        return math.inf if life is None else life / basis.limits[key].life

    return min(found.limits, key=surplus) if alone else next(iter(found.limits))


def misses_by_measured_presets(variant: Forecast) -> bool:
    found = variant.by_measured_presets
    return bool(found and not all(limit.meets_target for limit in found.limits.values()))


def _is_drawn_thicker(variant: Forecast) -> bool:
    drawing = getattr(variant, "drawing", None)
    return bool(drawing and drawing.nominal_mm > drawing.mean_mm + 5)


def measured_verdicts(variants: Mapping[str, Forecast]) -> Iterator[Verdict]:
    found = {n: own for n, variant in variants.items() if (own := variant.by_measured_presets)}
    if not found:
        return
    lives, limits, alone = [], set[str](), len(variants) == 1
    for name, own in found.items():
        basis = basis_of(variants[name])
        limits.add(key := _shown_limit(own, basis, alone=alone))
        life = _about(own.limits[key].service_life_yr, basis.settings.horizon_yr)
        cover = getattr(variants[name], "cover_mm", None)
        at = f" at a mean cover of {cover_text(cover)}" if cover else ""
        lives.append(f"{life} years{f' for {name}' * (not alone)}{at}")
    missing = [name for name in found if misses_by_measured_presets(variants[name])]
    outcome = (
        "No target is then missed."
        if not missing
        else "That misses the target."
        if alone
        else f"A target is then missed by {listed(missing)}."
    )
    tests = dict.fromkeys(test for own in found.values() for test in own.tests.values())
    event = " or ".join(sorted(limits)).replace("_", " ")
    stands = any(basis_of(variants[name]).now for name in found)
    parts = [
        f"With presets fitted to real concrete, in place of the published ones, the life to {event}"
        + ", counted from the start of exposure," * stands
        + f" is {listed(lives, most=8)}.",
        outcome,
    ]
    if thicker := [name for name in missing if _is_drawn_thicker(variants[name])]:
        whose = f" of {listed(thicker)}" * (not alone)
        parts.append(f"The drawing{whose} has more cover than that: assess it for its own life.")
    solved = (n for n, v in variants.items() if isinstance(v, VariantAssessment) or v.meets_targets)
    if rest := [name for name in solved if name not in found]:
        parts.append(f"There are no such presets for {listed(rest)}.")
    if beyond := dict.fromkeys(
        getattr(text, "about", "") for own in found.values() for text in own.doubts
    ):
        parts.append(
            "That is itself in doubt, since their data do not cover this case: see "
            f"{listed(beyond)}."
        )
    # No test of chloride settles what carbonation may miss by itself.
    settles = missing and not any("carbonation" in basis_of(variants[n]).expanded for n in missing)
    purpose = "To settle it" if settles else "For this concrete's own values"
    yield Verdict(" ".join([*parts, f"{purpose}, get {listed(tests)}."]), None)
