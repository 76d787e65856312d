"""Crack width, capacity and the like against age, and the M-N curve."""

from collections.abc import Mapping

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from coverlife.analysis.assess.condition import Condition
from coverlife.analysis.assess.m_n_curve import Interaction
from coverlife.report.document.numbers import pretty_unit
from coverlife.report.figures.scales import COLOURS
from coverlife.report.figures.style import DASHES, legend, literal, name_panel, panels


def over_time(measures: Mapping[str, Mapping[str, Condition]], variants: list[str]) -> Figure:
    figure, axes = panels(len(measures), 2.2 if len(measures) < 7 else 1.8)
    entries: dict[str, Artist] = {}
    for panel, by_variant in zip(axes, measures.values(), strict=True):
        for name, found in by_variant.items():
            index, time = variants.index(name), found.time_yr
            if found.quantile_05 and found.quantile_95:
                band = found.quantile_05.value, found.quantile_95.value
                panel.fill_between(time, *band, color=COLOURS[index], alpha=0.13, linewidth=0)
            (entries[name],) = panel.plot(
                time, found.mean.value, color=COLOURS[index], ls=DASHES[index % 4], lw=1.5
            )
        name_panel(panel, found.label, "Age [yr]", f"Mean [{pretty_unit(found.unit)}]")
        panel.set_xlim(0, max(found.time_yr[-1] for found in by_variant.values()))
        panel.set_ylim(*((-2, 102) if found.std is None else (0, None)))
    legend(figure, {n: entries[n] for n in variants if n in entries and len(variants) > 1})
    return figure


def interaction(by_variant: Mapping[str, Interaction]) -> Figure:
    figure, axes = panels(len(by_variant), 2.8 if len(by_variant) < 5 else 1.9)
    oldest = max(curves.time_yr[-1] for curves in by_variant.values())
    entries: dict[float, Artist] = {}
    for panel, (name, curves) in zip(axes, by_variant.items(), strict=True):
        for age, moment in zip(curves.time_yr, curves.moment_knm, strict=True):
            colour = mpl.colormaps["viridis"](0.85 * age / oldest)
            (entries[age],) = panel.plot(moment, curves.axial_force_kn, color=colour, lw=1.4)
        name_panel(
            panel,
            literal(name) * (len(by_variant) > 1),
            "Mean moment capacity [kNm]",
            "Axial force [kN]",
        )
        panel.set_xlim(left=0)
        panel.set_ylim(bottom=0)
    legend(figure, {f"{age:g} yr": entries[age] for age in sorted(entries)})
    return figure
