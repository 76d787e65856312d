"""Costs over time, against cover, and against the age of a repair."""

from collections.abc import Mapping

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from coverlife.analysis.basis import basis_of
from coverlife.analysis.cost.comparison import Cost
from coverlife.analysis.design.cheapest_cover import LeastCost
from coverlife.analysis.design.repair_year import VariantRepairYear
from coverlife.report.figures.scales import COLOURS, INK
from coverlife.report.figures.style import DASHES, FONT, legend, literal, name_panel, panels


def over_time(costs: Mapping[str, Cost], label: str) -> Figure:
    figure, (spread, flow) = panels(2, max(2.5, 0.9 + 0.3 * len(costs)))
    entries: dict[str, Artist] = {}
    order = sorted(costs, key=lambda name: costs[name].mean)
    for index, (name, cost) in enumerate(costs.items()):
        colour, paid = COLOURS[index], np.cumsum(cost.present_cash_flow)
        spread.barh(order.index(name), cost.mean, 0.6, color=colour)
        spread.hlines(order.index(name), cost.quantile_05, cost.quantile_95, INK, lw=1)
        entries[name] = flow.plot(cost.year, paid, color=colour, ls=DASHES[index % 4], lw=1.5)[0]
    spread.set_yticks(range(len(order)), [literal(name, 20) for name in order], fontsize=FONT)
    spread.invert_yaxis()
    spread.locator_params(axis="x", nbins=4)
    for axis in (spread.xaxis, flow.yaxis):
        axis.set_major_formatter(lambda amount, _: f"{amount:,.10g}")
    spread.grid(axis="y", visible=False)
    name_panel(spread, "Over the study period", literal(label))
    name_panel(flow, "Paid so far", "Years from now", literal(label))
    flow.set_xlim(0, max(cost.period_yr for cost in costs.values()))
    flow.set_ylim(bottom=0)
    legend(figure, entries if len(entries) > 1 else {})
    return figure


def against_cover(found: Mapping[str, LeastCost], label: str) -> Figure:
    figure, (panel,) = panels(1, 2.5)
    entries: dict[str, Artist] = {}
    for (name, own), colour in zip(found.items(), COLOURS, strict=False):
        cover, cost = own.tried_cover_mm, own.tried_cost
        near = cover <= 2 * cover[cost.argmin()]
        entries[name] = panel.plot(cover[near], cost[near], color=colour, lw=1.5)[0]
        panel.plot(cover[cost.argmin()], own.cost, "o", color=colour, markersize=5)
    name_panel(panel, "", "Mean cover [mm]", literal(label))
    legend(figure, entries if len(entries) > 1 else {})
    return figure


def against_repair_age(variants: Mapping[str, VariantRepairYear], label: str) -> Figure:
    events = {n: e for variant in variants.values() for n, e in basis_of(variant).limits.items()}
    priced = any(variant.without_repair.cost is not None for variant in variants.values())
    figure, axes = panels(len(events) + priced, 2.5)
    entries: dict[str, Artist] = {}
    for (name, variant), colour in zip(variants.items(), COLOURS, strict=False):
        ages, style = [trial.age_yr or 0 for trial in variant.trials], {"color": colour, "lw": 1.4}
        for key, panel in zip(events, axes, strict=False):
            betas = [trial.beta.get(key, np.nan) for trial in variant.trials]
            entries[name] = panel.plot(ages, betas, marker="o", markersize=2.5, **style)[0]  # type: ignore[arg-type]
        if priced:
            costs = np.array([trial.cost for trial in variant.trials], dtype=float)
            axes[-1].plot(ages, costs, marker="o", markersize=2.5, **style)  # type: ignore[arg-type]
            name_panel(axes[-1], "Cost", "Age at the repair [yr]", literal(label))
    for event, panel in zip(events.values(), axes, strict=False):
        entries["Target "] = panel.axhline(event.beta, color=INK, ls=":", lw=0.9)
        name_panel(panel, event.title, "Age at the repair [yr]", "Beta at the target life")
    legend(figure, entries)
    return figure
