"""The lines of a sweep."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from coverlife.analysis.basis import basis_of
from coverlife.analysis.sweep.axes import RELATIVE, Axis
from coverlife.analysis.sweep.sweep import Sweep, SweepValue
from coverlife.case.labels import label_of_key
from coverlife.report.document.numbers import pretty_unit
from coverlife.report.document.units import prose_in_shown_units
from coverlife.report.figures.scales import COLOURS
from coverlife.report.figures.style import legend, name_panel, panels, say_empty

_MARKERS = "os^Dv<>P"
_MOST_LEGEND_ENTRIES = 12


@dataclass(frozen=True)
class _Panel:
    title: str
    axis: Axis
    x_label: str
    lines: Mapping[str, list[SweepValue]]

    @property
    def varies(self) -> bool:
        values = [found.value for line in self.lines.values() for found in line]
        return len({value and round(value, 3) for value in values}) > 1


def _name(key: str) -> str:
    return label_of_key(key) or key


def _label(key: str, axis: Axis) -> str:
    name = _name(key)
    if axis.unit == RELATIVE:
        return f"{name}, as a multiple of the case's"
    return f"{name} [{pretty_unit(axis.unit)}]" if axis.unit else name


def _panels(result: Sweep) -> Iterator[_Panel]:
    first, *rest = result.axes

    def line(limit: str, key: str, value: float | None = None) -> list[SweepValue]:
        along = [point for point in result.points if key in point.values]
        return [point.limits[limit] for point in along if value in (None, point.values[key])]

    titles = {key: limit.title for key, limit in basis_of(result).limits.items()}
    if not rest:
        lines = {title: line(key, first.key) for key, title in titles.items()}
        yield _Panel("", first, _label(first.key, first), lines)
        return
    for key, title in titles.items():
        if not result.each:
            second, unit = rest[0], pretty_unit(rest[0].unit)
            lines = {f"{v:.8g} {unit}".strip(): line(key, second.key, v) for v in second.values}
            yield _Panel(title, first, _label(first.key, first), lines)
        elif all((axis.unit, axis.values) == (first.unit, first.values) for axis in rest):
            lines = {_name(axis.key): line(key, axis.key) for axis in result.axes}
            yield _Panel(title, first, _label("Value", first), lines)
        else:
            for axis in result.axes:
                yield _Panel(title, axis, _label(axis.key, axis), {"": line(key, axis.key)})


def lines(result: Sweep) -> Figure:
    every = list(_panels(result))
    shown = [panel for panel in every if panel.varies] or every
    figure, axes = panels(len(shown), 3.1 if len(shown) == 1 else 2.6)
    entries: dict[str, Artist] = {}
    for panel, content in zip(axes, shown, strict=True):
        count, x = len(content.lines), content.axis.values
        for index, (name, found) in enumerate(content.lines.items()):
            colour = COLOURS[index] if count <= 8 else mpl.colormaps["viridis"](index / count)
            marker = _MARKERS[index % 8] if len(x) <= 30 else ""
            values = np.array([point.value for point in found], dtype=float)
            low, high = np.array([p.interval or (None, None) for p in found], dtype=float).T
            panel.fill_between(x, low, high, color=colour, alpha=0.2, linewidth=0)
            drawn = panel.plot(x, values, color=colour, marker=marker, markersize=3.5, lw=1.3)[0]
            if name and index % -(-count // _MOST_LEGEND_ENTRIES) == 0:
                entries[name] = drawn
        if all(point.value is None for found in content.lines.values() for point in found):
            say_empty(panel, "No point has a value")
        sought = "Service life [yr]" if result.find == "life" else "Required mean cover [mm]"
        panel.ticklabel_format(useOffset=False)
        name_panel(panel, content.title, content.x_label, sought)
    title = _name(result.axes[1].key) if len(result.axes) > 1 and not result.each else None
    legend(figure, {prose_in_shown_units(name): line for name, line in entries.items()}, title)
    return figure
