"""A surface from above, coloured by one quantity."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, Colormap, ListedColormap, Normalize
from matplotlib.figure import Figure

from coverlife.analysis.maps.corrosion_map import CorrosionMap, SurfaceMap
from coverlife.arrays import Array, Mask
from coverlife.field.surveys.half_cell import Thresholds
from coverlife.report.figures.scales import INK
from coverlife.report.figures.style import FONT, WIDTH, in_shown_units, literal, name_panel, panels

_CLASSES = ListedColormap(["#b2182b", "#f6d58e", "#4393c3"])
_CHANCES = (0, 5, 10, 25, 50, 75, 90, 100)
_BACKING = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.8}


class Layer(NamedTuple):
    title: str
    label: str
    values: Array
    norm: Normalize
    colours: Colormap


def _is_at_most(chance: Array, found: SurfaceMap, limits: Thresholds | None) -> Mask:
    """A chance that a potential holds down to a band's edge belongs to the band below."""
    if not limits or (seen := found.potential_mv) is None:
        return np.zeros(len(chance), bool)
    return limits.passive(seen) | (~limits.corroding(seen) & (chance > 0.5))


def layers_of(found: SurfaceMap, result: CorrosionMap) -> list[Layer]:
    layers = []
    if (limits := result.thresholds) and (seen := found.potential_mv) is not None:
        low, high = limits.corroding_below_mv, limits.passive_above_mv
        edges = [min(seen.min(), low - 50), low, high + 1e-6, max(seen.max(), high + 50)]
        norm = BoundaryNorm(edges, 3, clip=True)
        layers.append(Layer("Half-cell potential", "mV", seen, norm, _CLASSES))
    if found.cover_mm is not None and np.isfinite(found.cover_mm).any():
        span = Normalize(np.nanmin(found.cover_mm) - 1, np.nanmax(found.cover_mm) + 1)
        layers.append(Layer("Cover", "mm", found.cover_mm, span, colormaps["viridis"]))
    if (ages := result.forecast) and found.pf_now is not None and found.pf_later is not None:
        for when, chance in (
            (f"now, at {ages.age_yr:g} years", found.pf_now),
            (f"at {ages.later_age_yr:g} years", found.pf_later),
        ):
            scale = BoundaryNorm(_CHANCES, 256, clip=True), colormaps["YlOrRd"]
            shown = 100 * chance - 1e-6 * _is_at_most(chance, found, limits)
            layers.append(Layer(f"Chance of corrosion {when}", "%", shown, *scale))
    return layers


def _paint(panel: Axes, across: Array, down: Array, layer: Layer) -> None:
    (xs, column), (ys, row) = (np.unique(own, return_inverse=True) for own in (across, down))
    norm, colours = layer.norm, layer.colours
    if min(len(xs), len(ys)) < 2 or len(xs) * len(ys) > 4 * len(across):
        panel.scatter(across, down, 22, layer.values, cmap=colours, norm=norm, rasterized=True)
        return
    cells = np.full((len(ys), len(xs)), np.nan)
    cells[row, column] = layer.values
    panel.pcolormesh(xs, ys, cells, shading="nearest", cmap=colours, norm=norm, rasterized=True)


def surface(
    found: SurfaceMap, layers: Sequence[Layer], cores: Mapping[str, tuple[float, float]]
) -> Figure:
    """The longer side lies across the page. The sheet's first reading is at the top left."""
    order = slice(None, None, -1 if np.ptp(found.y) > np.ptp(found.x) else 1)
    names = ("x [m]", "y [m]") if found.is_to_scale else ("Column", "Row")
    first = 0 if found.is_to_scale else 1
    across, down = (found.x + first, found.y + first)[order]
    shape = np.ptp(down) / (np.ptp(across) or 1)
    is_tall = len(layers) > 2 or shape > 0.25  # as one stack, for the report's first page
    columns = 2 if is_tall and len(layers) > 1 else 1
    height = np.clip(shape * (WIDTH / columns - 1.3), 0.9, 2.6) + 0.75
    figure, axes = panels(len(layers), height, columns)
    for panel, layer in zip(axes, layers, strict=True):
        _paint(panel, across, down, layer)
        for name, at in cores.items():
            x, y = list(at)[order]
            panel.plot(x, y, "o", color=INK, markerfacecolor="white", markersize=4)
            panel.annotate(
                literal(name, 12),
                (x, y),
                (5, 3),
                textcoords="offset points",
                bbox=_BACKING,
                fontsize=FONT - 1.5,
            )
        name_panel(panel, layer.title, *names[order])
        panel.grid(False)
        panel.invert_yaxis()
        bar = figure.colorbar(
            ScalarMappable(layer.norm, layer.colours), ax=panel, pad=0.02, aspect=12, format="%.0f"
        )
        bar.set_label(in_shown_units(bar.ax.yaxis, f"[{layer.label}]")[1:-1], fontsize=FONT)
        bar.ax.tick_params(labelsize=FONT - 1)
    return figure
