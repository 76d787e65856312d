"""Each input's share of the uncertainty."""

from collections.abc import Mapping

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from coverlife.analysis.assess.result import VariantAssessment
from coverlife.analysis.basis import basis_of
from coverlife.report.figures.scales import COLOURS, INK, limit_titles
from coverlife.report.figures.style import FONT, legend, literal, name_panel, panels

_MOST_INPUTS = 7


def of_assessment(variants: Mapping[str, VariantAssessment]) -> Figure:
    ranked: dict[str, dict[str, str]] = {}
    for variant in variants.values():
        for key, assessed in variant.limits.items():
            for name in list(assessed.importance or ())[:_MOST_INPUTS]:
                ranked.setdefault(key, {})[name] = basis_of(variant).inputs[name].label
    most, thickness = max(map(len, ranked.values())), 0.8 / len(variants)
    figure, axes = panels(len(ranked), 0.55 + most * max(0.17, 0.075 * len(variants)))
    titles = limit_titles(variants)
    entries: dict[str, Artist] = {}
    for panel, (key, labels) in zip(axes, ranked.items(), strict=True):
        ages = set()
        for index, (name, variant) in enumerate(variants.items()):
            limit = variant.limits.get(key)
            if limit is None or not limit.importance:
                continue
            ages.add(limit.importance_time_yr or 0.0)
            shown = [k for k in limit.importance if k in labels]
            rows = np.array([list(labels).index(k) for k in shown])
            rows = rows + (index + 0.5) * thickness - 0.4
            shares = [limit.importance[k] for k in shown]
            entries[name] = panel.barh(rows, shares, thickness, color=COLOURS[index])[0]
            if intervals := limit.importance_intervals:
                ends = np.array([intervals[k] for k in shown]).T
                panel.hlines(rows, *ends, color=INK, linewidth=0.8)
        panel.set_yticks(range(len(labels)), list(map(literal, labels.values())), fontsize=FONT)
        panel.set_ylim(most - 0.4, -0.6)
        panel.set_xlim(left=0)
        panel.grid(axis="y", visible=False)
        panel.xaxis.set_major_formatter(PercentFormatter(1, decimals=0, symbol=" %"))
        panel.locator_params(axis="x", nbins=5, steps=[1, 2, 5, 10])
        span = " to ".join(dict.fromkeys(f"{pick(ages):g}" for pick in (min, max)))
        name_panel(panel, titles[key], f"Importance at {span} yr")
    legend(figure, entries if len(variants) > 1 else {})
    return figure
