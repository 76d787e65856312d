"""Figures of a design and of a verification."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from coverlife.analysis.design.result import VariantDesign, cover_curves_of
from coverlife.analysis.design.verify import VariantVerification
from coverlife.quantities.kinds import Unit
from coverlife.report.document.numbers import pretty_unit
from coverlife.report.figures.scales import COLOURS, INK, SOUND, limit_titles
from coverlife.report.figures.style import (
    DASHES,
    FONT,
    legend,
    literal,
    name_panel,
    panels,
    say_empty,
)


def beta_against_cover(designs: Mapping[str, VariantDesign]) -> Figure:
    titles = limit_titles(designs)
    figure, axes = panels(len(titles), 2.0, 3 if len(titles) in (3, 5, 6) else 2)
    entries: dict[str, Artist] = {}
    for panel, (key, title) in zip(axes, titles.items(), strict=True):
        finite = False
        for index, (name, design) in enumerate(designs.items()):
            if limit := design.limits.get(key):
                colour, covers, beta = (
                    COLOURS[index],
                    cover_curves_of(design).cover_mm,
                    cover_curves_of(design).beta[key],
                )
                finite |= bool(np.isfinite(beta).any())
                entries[name] = panel.plot(covers, beta, color=colour, ls=DASHES[index % 4])[0]
                panel.update_datalim([(cover, limit.target_beta) for cover in covers])
                panel.axhline(limit.target_beta, color=INK, linewidth=0.8, linestyle="--")
                if limit.status == "designed" and limit.cover_mm is not None:
                    panel.plot(limit.cover_mm, limit.target_beta, "o", color=colour, markersize=5)
        if not finite:
            say_empty(panel, "Beta has no finite value")
        name_panel(panel, title, "Mean cover [mm]", "Beta at the target life")
    legend(figure, entries if len(entries) > 1 else {})
    return figure


def against_quality(
    lines: Mapping[str, Sequence[tuple[float, float]]],
    designed: Mapping[str, tuple[float, float]] | None,
    label: str,
    unit: Unit,
) -> Figure:
    """The cover that each value of an input needs; without `designed`, the surplus of beta."""
    figure, (panel,) = panels(1, 2.1)
    entries: dict[str, Artist] = {}
    marks: dict[str, Artist] = {}
    for index, (name, points) in enumerate(lines.items()):
        x, y = np.array(points, dtype=float).reshape(-1, 2).T
        x = (x - unit.offset) / unit.factor
        (entries[name],) = panel.plot(x, y, color=COLOURS[index], ls=DASHES[index % 4], lw=1.5)
        if designed and name in designed:
            value, cover = designed[name]
            (marks["Specified"],) = panel.plot(unit.as_written(value), cover, "o", color=INK, ms=5)
    if designed is None:
        marks["Target "] = panel.axhline(0, color=INK, linewidth=0.8, linestyle="--")
    elif len(lines) == 1:
        low, high = panel.get_ylim()
        marks["Meets every target"] = panel.fill_between(x, y, high, color=SOUND, linewidth=0)
        panel.set_ylim(low, high)
    panel.margins(x=0)
    panel.xaxis.set_major_formatter(lambda value, _: f"{value:.4g}")
    across = literal(label, 60) + f" [{pretty_unit(unit.written)}]" * bool(unit.written)
    name_panel(
        panel, "", across, "Beta above its target" if designed is None else "Mean cover [mm]"
    )
    legend(figure, (entries if len(entries) > 1 else {}) | marks)
    return figure


def utilisation(variants: Mapping[str, VariantVerification]) -> Figure:
    checks = [
        (f"{literal(name, 24)}: {key}" if len(variants) > 1 else key, limit.verification)
        for name, variant in variants.items()
        for key, limit in variant.limits.items()
    ]
    figure, (panel,) = panels(1, 0.6 + 0.3 * len(checks))
    ratios = [min(c.effect / c.resistance, 3.0) if c.resistance > 0 else 3.0 for _, c in checks]
    colours = [COLOURS[2 if check.satisfied else 1] for _, check in checks]
    panel.barh(range(len(checks)), ratios, 0.6, color=colours)
    panel.set_yticks(range(len(checks)), [label for label, _ in checks], fontsize=FONT)
    panel.axvline(1, color=INK, linewidth=1)
    panel.invert_yaxis()
    name_panel(panel, x="Effect over resistance (up to 1 passes; cut off at 3)")
    return figure
