"""How costs are shown."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from coverlife.analysis.basis import Based, basis_of
from coverlife.analysis.cost.comparison import Cost
from coverlife.analysis.design.result import VariantDesign
from coverlife.life.structure.member import COVER
from coverlife.quantities.kinds import Unit
from coverlife.report.document.blocks import (
    Block,
    Cell,
    Grid,
    Heading,
    Paragraph,
    Picture,
    Row,
    Verdict,
)
from coverlife.report.document.numbers import percent, percent_range, with_currency
from coverlife.report.document.units import cover_text, shown_unit
from coverlife.report.sections.doubts_in_verdicts import doubts_among, is_in_doubt, with_doubts
from coverlife.report.sections.lives import Variants, comparable, verdict_cell

_FIGURES = (
    "rank",
    "mean",
    "std",
    "quantile_05",
    "median",
    "quantile_95",
    "repairs",
    "chance_cheapest",
)
_NO_MONEY = ("rank", "chance_cheapest", "year")


def _money_unit(variant: Based) -> str:
    basis = basis_of(variant)
    parts = [] if basis.currency is None else [basis.currency, "per m²" * basis.per_area]
    return " ".join(filter(None, parts))


def _shown_money(variant: Based) -> Unit:
    unit = shown_unit(si := _money_unit(variant))
    return unit if unit.factor != 1 else Unit(si, si)  # a currency is no unit to respell


def money(amount: float, variant: Based) -> str:
    shown = _shown_money(variant).as_written(amount)
    if shown >= 1000:
        return f"{float(f'{shown:.4g}'):,.0f}"
    return f"{shown:.{1 if shown >= 10 else 2}f}"


def money_range(ends: Iterable[float], variant: Based) -> str:
    """Nothing, if the ends look alike."""
    shown = dict.fromkeys(money(end, variant) for end in ends)
    return " to ".join(shown) * (len(shown) > 1)


def money_with_unit(amount: float, variant: Based) -> str:
    return with_currency(money(amount, variant), _shown_money(variant).written)


def cost_label(variant: Based, *, shown: bool = False) -> str:
    """In SI, which is what a figure's data are in, unless it is to be `shown` as it is."""
    unit = _shown_money(variant).written if shown else _money_unit(variant)
    return "Present cost" + f" [{unit}]" * bool(unit)


def _ranked(variants: Variants) -> dict[str, Cost]:
    costs = {name: variant.cost for name, variant in variants.items() if variant.cost}
    return dict(sorted(costs.items(), key=lambda pair: pair[1].rank))


def cost_verdicts(variants: Variants) -> Iterator[Verdict]:
    if len(costs := _ranked(alike := comparable(variants))) > 1:
        cheapest = next(iter(costs))
        meeting = next((name for name in costs if variants[name].meets_targets), None)
        amount = money_with_unit(costs[cheapest].mean, variants[cheapest])
        among = " of those with the same targets and exposure" * (len(alike) < len(variants))
        text = f"The lowest mean present cost{among} is that of {cheapest}: {amount}."
        if meeting != cheapest:
            text += " It misses a target" + (
                f"; the cheapest that meets all is {meeting}." if meeting else "."
            )
        prices = {
            n: [
                d for d in doubts_among(v.warnings, costs=True) if d not in doubts_among(v.warnings)
            ]
            for n, v in variants.items()
        }
        yield with_doubts(Verdict(text, None), prices, costs=True)


def cost_blocks(variants: Variants) -> Iterator[Block]:
    if not (costs := _ranked(variants)):
        return
    name, first = next(iter(costs.items()))
    rows: list[list[str | Cell]] = [
        [
            str(cost.rank),
            name,
            Cell(money(cost.mean, variants[name]), money_range(cost.mean_interval, variants[name])),
            money_range((cost.quantile_05, cost.quantile_95), variants[name])
            or money(cost.quantile_95, variants[name]),
            money(cost.repairs, variants[name]),
            Cell(
                percent(cost.chance_cheapest, cost.chance_cheapest_interval),
                percent_range(cost.chance_cheapest_interval),
            ),
            verdict_cell(variants[name].meets_targets, in_doubt=is_in_doubt(variants[name])),
        ]
        for name, cost in costs.items()
    ]
    header = ["Rank", "Variant", "Mean cost", "5 % to 95 %", "Repairs", "Cheapest", "Targets"]
    note = (
        f"{cost_label(variants[name], shown=True)} over {first.period_yr:g} years, with repairs "
        f"from {first.repair_at.replace('_', ' ')} on. The repairs are part of the mean. The range "
        "takes all spots of a member as alike; if they differ, a large surface's is narrower."
    )
    if len(costs) == 1:
        yield Grid(header, rows, "rlrrrrl", note).without("Rank", "Variant", "Cheapest", "Targets")
    else:
        yield Grid(
            header,
            rows,
            "rlrrrrl",
            f'{note} "Cheapest" is the chance of being so, at one spot; a tie is shared.',
        )


def cost_sections(drawn: Variants) -> Iterator[Block]:
    from coverlife.report.figures.costs import over_time

    if costs := {name: variant.cost for name, variant in drawn.items() if variant.cost}:
        yield Heading("Whole-life cost")
        yield Picture(
            over_time(costs, cost_label(drawn[next(iter(costs))])),
            "Mean present costs. The lines on the bars run from the 5 % to the 95 % quantile.",
        )
        yield Paragraph(
            "As in the Life-365 model, a payment t years from now counts with the factor ((1 + ri) "
            "/ (1 + rd))^t, and repairs recur from the first until the study period ends. "
            "The first falls where each sampled life puts it. Nothing is credited for what is left "
            "at the end."
        )


def cost_sheets(variants: Variants) -> dict[str, list[Row]]:
    costs, flows = _ranked(variants), ("year", "cash_flow", "present_cash_flow")

    def shown(name: str, key: str) -> Any:
        value = getattr(costs[name], key)
        return value if key in _NO_MONEY else _shown_money(variants[name]).as_written(value)

    units = {name: _shown_money(variants[name]).written for name in costs}
    totals: list[Row] = [(n, *(shown(n, key) for key in _FIGURES), units[n]) for n in costs]
    yearly: list[Row] = [
        (name, *row, units[name])
        for name in costs
        for row in zip(*(shown(name, key).tolist() for key in flows), strict=True)
    ]
    sheets = {
        "Costs": [("variant", *_FIGURES, "unit"), *totals],
        "Cash flow": [("variant", *flows, "unit"), *yearly],
    }
    return sheets if costs else {}


def least_cost_verdict(variant: VariantDesign) -> str:
    found, cover = variant.least_cost, variant.cover_mm
    assert found
    assert cover
    text = cover_text(cover, basis_of(variant).inputs[COVER].given.unit)
    amount = money_with_unit(found.cost, variant)
    text = f"A mean cover of {text} meets every target at the least cost, {amount}."
    if cover == found.required_cover_mm:
        return f"{text} More cover does not pay."
    return (
        f"{text} The targets alone need {cover_text(found.required_cover_mm)}, which costs "
        f"{money(found.cost_at_required_cover, variant)}."
        + " The search ended at its bound."
        * found.at_the_bound
    )


def least_cost_sections(designs: Mapping[str, VariantDesign], most: int) -> Iterator[Block]:
    from coverlife.report.figures.costs import against_cover

    if found := {n: v.least_cost for n, v in islice(designs.items(), most) if v.least_cost}:
        yield Heading("Cost against cover")
        yield Picture(
            against_cover(found, cost_label(designs[next(iter(found))])),
            "The mean present cost, from the least cover that meets the targets. The dot is "
            "its lowest.",
        )
