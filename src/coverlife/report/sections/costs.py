"""How costs are shown."""

from collections.abc import Iterator, Mapping
from itertools import islice

from coverlife.analysis.basis import Based, basis_of
from coverlife.analysis.cost.comparison import Cost
from coverlife.analysis.design.result import VariantDesign
from coverlife.life.structure.member import COVER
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
from coverlife.report.document.numbers import in_inches, percent, percent_range, rounded_up
from coverlife.report.sections.doubts_in_verdicts import doubts_among, is_in_doubt, with_doubts
from coverlife.report.sections.lives import Variants, verdict_cell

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


def money(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 1000 else f"{amount:.1f}"


def money_unit(variant: Based) -> str:
    basis = basis_of(variant)
    parts = [] if basis.currency is None else [basis.currency, "per m²" * basis.per_area]
    return " ".join(filter(None, parts))


def money_with_unit(amount: float, variant: Based) -> str:
    return f"{money(amount)} {money_unit(variant)}".strip()


def cost_label(variant: Based) -> str:
    return "Present cost" + f" [{money_unit(variant)}]" * bool(money_unit(variant))


def _ranked(variants: Variants) -> dict[str, Cost]:
    costs = {name: variant.cost for name, variant in variants.items() if variant.cost}
    return dict(sorted(costs.items(), key=lambda pair: pair[1].rank))


def cost_verdicts(variants: Variants) -> Iterator[Verdict]:
    if len(costs := _ranked(variants)) > 1:
        cheapest = next(iter(costs))
        meeting = next((name for name in costs if variants[name].meets_targets), None)
        amount = money_with_unit(costs[cheapest].mean, variants[cheapest])
        text = f"The lowest mean present cost is that of {cheapest}: {amount}."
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
            Cell(
                money(cost.mean),
                " to ".join(map(money, cost.mean_interval)) * (cost.std > 1e-9 * cost.mean),
            ),
            f"{money(cost.quantile_05)} to {money(cost.quantile_95)}",
            money(cost.repairs),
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
        f"{cost_label(variants[name])} over {first.period_yr:g} years, with repairs from "
        f"{first.repair_at.replace('_', ' ')} on. The repairs are part of the mean. The range "
        "takes all spots of a member as alike; if they differ, a large surface's is narrower."
    )
    if len(costs) == 1:
        yield Grid(header, rows, "rlrrrrl", note).without("Rank", "Variant", "Cheapest", "Targets")
    else:
        yield Grid(
            header, rows, "rlrrrrl", f'{note} "Cheapest" is the chance of being so, at one spot.'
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
    totals: list[Row] = [(n, *(getattr(c, key) for key in _FIGURES)) for n, c in costs.items()]
    yearly: list[Row] = [
        (name, *row)
        for name, cost in costs.items()
        for row in zip(*(getattr(cost, key).tolist() for key in flows), strict=True)
    ]
    sheets = {
        "Costs": [("variant", *_FIGURES), *totals],
        "Cash flow": [("variant", *flows), *yearly],
    }
    return sheets if costs else {}


def least_cost_verdict(variant: VariantDesign) -> str:
    found, cover = variant.least_cost, variant.cover_mm
    assert found
    assert cover
    inches = in_inches(cover, basis_of(variant).inputs[COVER].given.unit)
    amount = money_with_unit(found.cost, variant)
    text = (
        f"A mean cover of {rounded_up(cover, 0)} mm{inches} meets every target at the least cost, "
        f"{amount}."
    )
    if cover == found.required_cover_mm:
        return f"{text} More cover does not pay."
    return (
        f"{text} The targets alone need {rounded_up(found.required_cover_mm, 0)} mm, which costs "
        f"{money(found.cost_at_required_cover)}."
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
