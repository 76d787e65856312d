"""Chloride against depth."""

from collections.abc import Mapping, Sequence

from matplotlib.artist import Artist
from matplotlib.figure import Figure

from coverlife.analysis.assess.chloride_profile import ChlorideProfile
from coverlife.analysis.assess.predicted_cores import PredictedCores
from coverlife.report.document.numbers import pretty_unit
from coverlife.report.figures.scales import COLOURS, INK
from coverlife.report.figures.style import legend, literal, name_panel, panels


def profiles(by_variant: Mapping[str, ChlorideProfile]) -> Figure:
    figure, axes = panels(len(by_variant), 1.9)
    entries: dict[str, Artist] = {}
    for panel, (name, profile) in zip(axes, by_variant.items(), strict=True):
        depth, (low, median, high) = profile.depth_mm, profile.chloride
        panel.fill_between(depth, low, high, color=COLOURS[0], alpha=0.22, linewidth=0)
        panel.axhspan(*profile.threshold[::2], color=COLOURS[1], alpha=0.14, linewidth=0)
        panel.axvspan(*profile.cover_mm[::2], color=INK, alpha=0.08, linewidth=0)
        entries = {
            "Chloride": panel.plot(depth, median, color=COLOURS[0], linewidth=1.5)[0],
            "Threshold": panel.axhline(profile.threshold[1], color=COLOURS[1], ls="--", lw=1.2),
            "Cover": panel.axvline(profile.cover_mm[1], color=INK, ls="-.", lw=1),
        }
        age = f"t {profile.time_yr:g} years"
        title = f"{literal(name)}, a{age}" if len(by_variant) > 1 else f"A{age}"
        name_panel(panel, title, "Depth [mm]", f"Chloride [{pretty_unit(profile.unit)}]")
        panel.set_xlim(depth[0], depth[-1])
        alike = [other for other in by_variant.values() if other.unit == profile.unit]
        panel.set_ylim(0, 1.05 * max(max(p.chloride.max(), p.threshold[-1]) for p in alike) or 1)
    legend(figure, entries)
    return figure


def against_cores(by_age: Sequence[PredictedCores]) -> Figure:
    figure, axes = panels(len(by_age), 2.6 if len(by_age) < 3 else 2.0)
    entries: dict[str, Artist] = {}
    for panel, found in zip(axes, by_age, strict=True):
        depth, (low, median, high) = found.depth_mm, found.chloride
        panel.fill_between(depth, low, high, color=COLOURS[0], alpha=0.22, linewidth=0)
        entries["Predicted"] = panel.plot(depth, median, color=COLOURS[0], linewidth=1.5)[0]
        for name, marker, is_a_limit in (("Measured", "o", False), ("Below detection", "v", True)):
            if own := [(r.depth, r.content) for r in found.readings if r.is_a_limit == is_a_limit]:
                (entries[name],) = panel.plot(
                    *zip(*own, strict=True), marker, color=INK, markersize=3, clip_on=False
                )
        label = f"Chloride [{pretty_unit(found.unit)}]"
        name_panel(panel, f"At {found.age_yr:g} years", "Depth [mm]", label)
        panel.set_xlim(0, depth[-1])
        # Two or three cores give a band so wide that it would flatten the readings.
        highest = max(median.max(), *(r.content for r in found.readings))
        panel.set_ylim(0, 1.05 * max(min(high.max(), 2 * highest), highest) or 1)
    legend(figure, entries)
    return figure
