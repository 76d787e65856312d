"""What is done in each variant, and what it buys."""

from collections.abc import Iterator, Mapping

from coverlife.analysis.assess.result import VariantAssessment
from coverlife.analysis.basis import Basis, basis_of
from coverlife.life.interventions.intervention import Intervention
from coverlife.report.document.blocks import Block, Bullets, Cell, Grid, Heading
from coverlife.report.document.numbers import figure, years
from coverlife.report.sections.costs import money
from coverlife.report.sections.doubts_in_verdicts import is_in_doubt
from coverlife.report.sections.lives import Variants, verdict_cell

_NEW_CONCRETE = (
    "Old chloride spreads back into the new concrete. Cutting to behind the bar ends corrosion and "
    "the cracks, but gives no steel back. The later stages keep the member's own cover and "
    "concrete."
)
_AFTER_ITS_LIFE = "When its life ends, a bar that would corrode without it does so."
_HOW = {
    "coating": "A coating keeps out its share of the chloride or CO2 that the bare face would take "
    "in. What is inside goes on spreading, and corrosion that has begun goes on.",
    "cathodic-protection": "Cathodic protection stops its share of the corrosion, and gives no "
    "steel "
    "back. Chloride goes on entering.",
    "chloride-extraction": "An extraction removes its share of the chloride down to its depth. "
    f"Corrosion rests while the bar is below the threshold; cracks stay. {_AFTER_ITS_LIFE}",
    "patch": "A patch replaces only the damaged spots, and those around them go on as before. They "
    f"may corrode faster beside a patch, which is not modelled. {_NEW_CONCRETE} {_AFTER_ITS_LIFE}",
    "overlay": f"An overlay replaces the whole face. {_NEW_CONCRETE} {_AFTER_ITS_LIFE}",
}


def intervention_in_words(own: Intervention) -> str:
    return f"{own.words} at {figure(own.start, 3)} yr" + f", {own.renewals + 1} times" * bool(
        own.renewals
    )


def _left(variant: VariantAssessment, key: str) -> str:
    if not (limit := variant.limits.get(key)):
        return ""
    now = basis_of(variant).now or 0.0
    life = None if limit.service_life_yr is None else max(limit.service_life_yr - now, 0)
    return years(life, variant.settings.horizon_yr - now)


def option_blocks(variants: Variants) -> Iterator[Block]:
    if not any(basis_of(own).interventions for own in variants.values()):
        return
    limits = list(dict.fromkeys(key for own in variants.values() for key in own.limits))
    rows: list[list[str | Cell]] = [
        [
            Cell(
                name,
                "; ".join(map(intervention_in_words, basis_of(own).interventions))
                or "no intervention",
            ),
            *(_left(own, key) for key in limits),
            money(own.cost.mean, own) if own.cost else "",
            verdict_cell(own.meets_targets, in_doubt=is_in_doubt(own)),
        ]
        for name, own in variants.items()
    ]
    header = [
        "Option",
        *(f"To {key.replace('_', ' ')} [yr]" for key in limits),
        "Mean cost",
        "Targets",
    ]
    note = (
        "The years count from today, until the reliability first falls to its target. A repair "
        "can raise it again."
    )
    grid = Grid(header, rows, "l" + "r" * (len(limits) + 1) + "l", note)
    yield grid if any(own.cost for own in variants.values()) else grid.without("Mean cost")


def how_they_act(bases: Mapping[str, Basis]) -> Iterator[Block]:
    if types := dict.fromkeys(own.type for basis in bases.values() for own in basis.interventions):
        yield Heading("Interventions", 3)
        yield Bullets([_HOW[name] for name in types])
