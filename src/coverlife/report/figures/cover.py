"""Figures of a design and of a verification."""

from collections.abc import Mapping

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from coverlife.analysis.design.result import VariantDesign, cover_curves_of
from coverlife.analysis.design.verify import VariantVerification
from coverlife.report.figures.scales import COLOURS, INK, limit_titles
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
    figure, axes = panels(len(titles), 2.5)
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
