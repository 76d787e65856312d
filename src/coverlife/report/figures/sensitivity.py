"""Omission factors and the slopes of beta, against age."""

from collections.abc import Mapping

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from coverlife.analysis.methods.sensitivity import Sensitivity
from coverlife.report.figures.scales import COLOURS
from coverlife.report.figures.style import DASHES, legend, name_panel, panels

_MOST_INPUTS = 6
_PANELS = (
    ("Omission factor", "Factor on beta"),
    ("Sensitivity to the mean", "std × slope of beta"),
    ("Sensitivity to the std", "std × slope of beta"),
)


def over_time(found: Sensitivity, labels: Mapping[str, str]) -> Figure:
    figure, axes = panels(3, 2.1, columns=3)
    peaks = {k: np.nan_to_num(np.abs(x.to_mean)).max() * x.std for k, x in found.inputs.items()}
    entries: dict[str, Artist] = {}
    for index, key in enumerate(sorted(peaks, key=lambda key: -peaks[key])[:_MOST_INPUTS]):
        own = found.inputs[key]
        curves = own.omission_factor, own.to_mean * own.std, own.to_std * own.std
        for panel, curve in zip(axes, curves, strict=True):
            (entries[labels[key]],) = panel.plot(
                found.time_yr,
                curve,
                color=COLOURS[index],
                ls=DASHES[index % 4],
                lw=1.3,
                marker="o",
                markersize=2,
            )
    for panel, (title, label) in zip(axes, _PANELS, strict=True):
        name_panel(panel, title, "Age [yr]", label)
        panel.set_xlim(0, found.time_yr[-1])
        panel.ticklabel_format(useOffset=False)
        low, high = panel.get_ylim()
        panel.set_ylim(min(low, high - 0.1), max(high, low + 0.1))
    legend(figure, entries)
    return figure
