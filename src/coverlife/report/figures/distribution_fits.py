"""Fitted distributions beside the sample, on lognormal probability paper."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from scipy import special

from coverlife.analysis.assess.distribution_fits import Fit
from coverlife.reliability.distributions.maximum_likelihood import FAMILY_NAMES
from coverlife.report.document.numbers import pretty_unit
from coverlife.report.figures.scales import COLOURS, INK
from coverlife.report.figures.style import DASHES, legend, name_panel, panels

_TICKS = np.array([0.001, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999])


def probability_paper(fits: Sequence[tuple[str, Fit]]) -> Figure:
    figure, axes = panels(len(fits), 2.5 if len(fits) < 7 else 1.9)
    entries: dict[str, Artist] = {}
    for panel, (title, fit) in zip(axes, fits, strict=True):
        (entries["Sample"],) = panel.plot(
            fit.value, special.ndtri(fit.probability), "o", color=INK, markersize=2
        )
        for found in sorted(fit.candidates, key=lambda found: FAMILY_NAMES.index(found.family)):
            index = FAMILY_NAMES.index(found.family)
            (entries[found.family.capitalize()],) = panel.plot(
                fit.value,
                special.ndtri(found.probability),
                color=COLOURS[index],
                ls=DASHES[index],
                lw=1.3,
            )
        panel.set_xscale("log")
        panel.set_xlim(fit.value[0], fit.value[-1])
        decades = np.log10(fit.value[-1] / fit.value[0])
        if decades < 0.7:
            panel.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        else:
            panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 2.5 else (1,)))
        panel.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        panel.xaxis.set_minor_formatter(NullFormatter())
        panel.set_yticks(special.ndtri(_TICKS), [f"{100 * share:g} %" for share in _TICKS])
        panel.set_ylim(-3.4, 3.4)
        name_panel(panel, title, f"[{pretty_unit(fit.unit)}]", "Share at or below")
    legend(figure, entries)
    return figure
