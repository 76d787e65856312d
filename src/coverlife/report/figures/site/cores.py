"""Measured chloride with its fitted curve, and a cover survey."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from scipy import special

from coverlife.analysis.cores.carbonation_rate import CarbonationFit
from coverlife.arrays import Array, floats
from coverlife.field.fitting.population import Population
from coverlife.field.fitting.profiles import ProfileFit
from coverlife.report.figures.scales import COLOURS, INK
from coverlife.report.figures.style import legend, literal, name_panel, panels, say_empty


def fitted(profiles: Sequence[ProfileFit], label: str) -> Figure:
    figure, axes = panels(
        len(profiles), 2.8 if len(profiles) < 3 else 2.0, 2 if len(profiles) < 5 else 3
    )
    entries: dict[str, Artist] = {}
    for panel, profile in zip(axes, profiles, strict=True):
        depth, content, unseen = profile.depth_mm, profile.chloride, profile.below_detection
        smooth, used = np.linspace(0, 1.05 * depth.max() + 0.01, 120), profile.used
        entries["Fit"] = panel.plot(smooth, profile.curve(smooth), color=COLOURS[0], lw=1.4)[0]
        entries["Initial chloride"] = panel.axhline(
            profile.initial_chloride, color=INK, ls=":", lw=0.8
        )
        misses = used & ~unseen & np.isfinite(profile.residuals)
        panel.vlines(
            depth[misses], content[misses], profile.curve(depth[misses]), COLOURS[1], lw=0.8
        )
        for name, rows, marker, face in (
            ("Reading", used & ~unseen, "o", INK),
            ("Below detection", used & unseen, "v", INK),
            ("Left out", ~used, "o", "white"),
        ):
            if rows.any():
                style = {"color": INK, "markerfacecolor": face, "markersize": 3.5, "clip_on": False}
                entries[name] = panel.plot(depth[rows], content[rows], marker, **style)[0]  # type: ignore[arg-type]
        if profile.surface_chloride is None:
            say_empty(panel, "No fit")
        name_panel(panel, literal(profile.name, 28), "Depth [mm]", label)
        panel.set_xlim(0, smooth[-1])
        panel.set_ylim(bottom=0)
    legend(figure, entries)
    return figure


def survey(readings: Sequence[float], found: Population) -> Figure:
    figure, (panel,) = panels(1, 2.3)
    count, spread = len(readings), np.sqrt(np.log1p(found.cov**2))
    cover = np.linspace(0.6 * min(readings), 1.25 * max(readings), 200)
    score = (np.log(cover / found.mean) + spread**2 / 2) / (spread * np.sqrt(1 + 1 / count))
    shares = 100 * (np.arange(count) + 0.5) / count
    entries: dict[str, Artist] = {
        "Readings": panel.plot(sorted(readings), shares, "o", color=INK, markersize=3)[0],
        "Fitted, with the sample's uncertainty": panel.plot(
            cover, 100 * special.stdtr(count - 1, score), color=COLOURS[0]
        )[0],
    }
    name_panel(panel, "", "Cover [mm]", "Share below [%]")
    legend(figure, entries)
    return figure


def _fractiles(found: Population) -> Array:
    """At 10, 50 and 90 %, with the sample's uncertainty."""
    count, spread = found.readings or 1, np.sqrt(np.log1p(found.cov**2))
    scores = special.stdtrit(count - 1, [0.1, 0.5, 0.9]) * np.sqrt(1 + 1 / count)
    return floats(found.mean * np.exp(spread * scores - spread**2 / 2))


def carbonation(found: CarbonationFit, cover: Population | None) -> Figure:
    figure, (panel,) = panels(1, 2.6)
    ages, entries = np.linspace(0, found.age_yr + 50, 200), dict[str, Artist]()
    points = [(own.age_yr, own.depth_mm) for own in found.readings]
    (entries["Measured"],) = panel.plot(*zip(*points, strict=True), "o", color=INK, markersize=3)
    if found.rate:
        low, median, high = np.outer(_fractiles(found.rate), np.sqrt(ages))
        panel.fill_between(ages, low, high, color=COLOURS[0], alpha=0.22, linewidth=0)
        (entries["Carbonation"],) = panel.plot(ages, median, color=COLOURS[0], lw=1.5)
    if cover:
        low, median, high = _fractiles(cover)
        panel.axhspan(low, high, color=INK, alpha=0.08, linewidth=0)
        entries["Cover"] = panel.axhline(median, color=INK, ls="-.", lw=1)
    name_panel(panel, "", "Age [yr]", "Depth [mm]")
    panel.set_xlim(0, ages[-1])
    panel.set_ylim(bottom=0)
    legend(figure, entries)
    return figure
