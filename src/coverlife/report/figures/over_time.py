"""Beta and Pf against time."""

from collections.abc import Mapping

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from coverlife.analysis.assess.result import VariantAssessment
from coverlife.analysis.basis import basis_of
from coverlife.analysis.methods.one_limit import LimitAssessment
from coverlife.arrays import Array
from coverlife.report.figures.scales import COLOURS, INK, beta_span, limit_titles, lowest_pf
from coverlife.report.figures.style import DASHES, legend, name_panel, panels, say_empty


def _curve(panel: Axes, time: Array, values: list[Array | None], index: int) -> Artist:
    middle, low, high = values
    assert middle is not None
    colour = COLOURS[index]
    if low is not None and high is not None:
        panel.fill_between(time, low, high, color=colour, alpha=0.2, linewidth=0)
    return panel.plot(time, middle, color=colour, linestyle=DASHES[index % 4], linewidth=1.5)[0]


def _target(panel: Axes, life: float, level: float) -> Artist:
    panel.axhline(level, color=INK, linewidth=0.7, linestyle=":")
    return panel.plot(life, level, "D", color=INK, markersize=4.5, clip_on=False, zorder=5)[0]


def _finish(beta: Axes, pf: Axes, title: str, limits: list[LimitAssessment]) -> None:
    name_panel(beta, title, "Age [yr]", "Reliability index, beta")
    name_panel(pf, "", "Age [yr]", "Probability, Pf")
    beta.set_xlim(0, max(limit.time_yr[-1] for limit in limits))
    beta.set_ylim(*beta_span(limits))
    if not any(np.isfinite(limit.beta).any() for limit in limits):
        say_empty(beta, "Beta has no finite value")
    _scale_chances(pf, limits)


def _scale_chances(pf: Axes, limits: list[LimitAssessment]) -> None:
    pf.set_xlim(0, max(limit.time_yr[-1] for limit in limits))
    if lowest := lowest_pf(limits):
        pf.set_yscale("log", nonpositive="mask")
        pf.set_ylim(lowest, 1)
    else:
        pf.set_ylim(0, min(pf.get_ylim()[1], 1.02))
    pf.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g} %"))


def chances(variants: Mapping[str, VariantAssessment]) -> Figure:
    """Small enough for the client's page."""
    titles = limit_titles(variants)
    figure, axes = panels(
        len(titles), 1.55 if len(titles) < 4 else 1.3, 2 if len(titles) == 4 else 3
    )
    entries: dict[str, Artist] = {}
    marks: dict[str, Artist] = {}
    for (key, title), panel in zip(titles.items(), axes, strict=True):
        drawn = []
        for index, (name, variant) in enumerate(variants.items()):
            if limit := variant.limits.get(key):
                drawn.append(limit)
                entries[name] = _curve(panel, limit.time_yr, [limit.pf, None, None], index)
                marks["Target "] = _target(panel, limit.target_life_yr, limit.target_pf)
                if now := basis_of(variant).now:
                    marks["Now "] = panel.axvline(now, color=INK, linewidth=0.8)
        name_panel(panel, title, "Age [yr]", "Chance")
        _scale_chances(panel, drawn)
    legend(figure, (entries if len(entries) > 1 else {}) | marks)
    return figure


def reliability(variants: Mapping[str, VariantAssessment]) -> Figure:
    titles = limit_titles(variants)
    figure, axes = panels(2 * len(titles), 2.35 if len(titles) < 4 else 1.7)
    entries: dict[str, Artist] = {}
    for (key, title), beta, pf in zip(titles.items(), axes[::2], axes[1::2], strict=True):
        drawn = []
        for index, (name, variant) in enumerate(variants.items()):
            if limit := variant.limits.get(key):
                drawn.append(limit)
                _curve(beta, limit.time_yr, [limit.beta, limit.beta_low, limit.beta_high], index)
                line = _curve(pf, limit.time_yr, [limit.pf, limit.pf_low, limit.pf_high], index)
                _target(beta, limit.target_life_yr, limit.target_beta)
                marker = _target(pf, limit.target_life_yr, limit.target_pf)
                entries[name] = line
        _finish(beta, pf, title, drawn)
    legend(figure, (entries if len(entries) > 1 else {}) | {"Target ": marker})
    return figure


def before_and_after(variants: Mapping[str, VariantAssessment]) -> Figure:
    titles = limit_titles(variants)
    figure, axes = panels(len(titles), 2.4)
    entries: dict[str, Artist] = {}
    marks: dict[str, Artist] = {}
    for (key, title), panel in zip(titles.items(), axes, strict=True):
        for (name, variant), colour in zip(variants.items(), COLOURS, strict=False):
            if (after := variant.limits.get(key)) and variant.updating:
                before = variant.updating.before[key]
                marks["Before"] = panel.plot(
                    before.time_yr, before.pf, color=colour, ls="--", lw=1
                )[0]
                line = panel.plot(after.time_yr, after.pf, color=colour, linewidth=1.6)[0]
                entries[name if len(variants) > 1 else "After"] = line
                marks["Now"] = panel.axvline(basis_of(variant).now or 0, color=INK, linewidth=0.8)
                marks["Target "] = _target(panel, after.target_life_yr, after.target_pf)
                panel.set_xlim(0, after.time_yr[-1])
        name_panel(panel, title, "Age [yr]", "Probability, Pf")
        panel.set_ylim(bottom=0)
        panel.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g} %"))
    legend(figure, entries | marks)
    return figure
