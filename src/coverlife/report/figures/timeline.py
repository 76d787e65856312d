"""The stages of life along a time axis."""

from collections.abc import Mapping
from itertools import cycle

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from coverlife.analysis.assess.result import VariantAssessment
from coverlife.report.figures.scales import INK, SOUND, STAGES, limit_titles, median_life
from coverlife.report.figures.style import FONT, legend, literal, name_panel, panels


def _bar(
    panel: Axes, row: float, times: Mapping[str, float | None], end: float, colours: dict[str, str]
) -> None:
    panel.barh(row, end, 0.62, color=SOUND)
    # Later limits are the graver ones, and paint over the earlier; a dot still marks each.
    for key, time in times.items():
        if time is not None:
            panel.barh(row, end - time, 0.62, left=time, color=colours[key])
    for key, time in times.items():
        if time is not None:
            panel.plot(time, row, "o", color=colours[key], mec="white", mew=0.8, markersize=6)


def stages(variants: Mapping[str, VariantAssessment]) -> Figure:
    titles = limit_titles(variants)
    colours = dict(zip(titles, cycle(STAGES)))
    figure, (panel,) = panels(1, 0.35 + 0.62 * len(variants))
    labels: dict[float, str] = {}
    for index, (name, variant) in enumerate(variants.items()):
        row, end = 2.4 * index, variant.settings.horizon_yr
        prefix = f"{literal(name, 24)}: " if len(variants) > 1 else ""
        labels |= {row: f"{prefix}service life", row + 0.8: f"{prefix}median"}
        _bar(panel, row, {k: x.service_life_yr for k, x in variant.limits.items()}, end, colours)
        _bar(panel, row + 0.8, {k: median_life(x) for k, x in variant.limits.items()}, end, colours)
        for key, limit in variant.limits.items():
            panel.plot(
                limit.target_life_yr, row - 0.52, "v", color=colours[key], mec=INK, clip_on=False
            )
    panel.set_yticks(list(labels), list(labels.values()), fontsize=FONT)
    panel.set_xlim(0, max(variant.settings.horizon_yr for variant in variants.values()))
    panel.set_ylim(max(labels) + 0.6, -0.9)
    panel.grid(axis="y", visible=False)
    name_panel(panel, x="Age [yr]")
    entries: dict[str, Artist] = {"No limit reached": Patch(color=SOUND)}
    legend(
        figure, entries | {f"After {t.lower()}": Patch(color=colours[k]) for k, t in titles.items()}
    )
    return figure
