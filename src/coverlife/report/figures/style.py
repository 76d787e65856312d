"""What all figures share. None touches pyplot or Matplotlib's global settings for long."""

import io
import math
import re
import textwrap
import threading
import warnings
from collections.abc import Mapping, Sequence

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import Locator, MaxNLocator

from coverlife.errors import printable
from coverlife.quantities.kinds import Unit
from coverlife.report.document.units import unit_in_label

WIDTH = 7.2  # inches: the text width of an A4 page
FONT = 8.5
DASHES = ("-", (0, (6, 1.5)), (0, (4, 1, 1, 1)), (0, (1.5, 1)))
_SAVING = threading.Lock()


class Chart(Figure):
    """A figure that shows itself in a notebook."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=120)
        return buffer.getvalue()


def literal(text: str, longest: int = 40) -> str:
    """A user's text, kept from being read as mathematics or as a hidden label."""
    text = printable(text)
    text = text if len(text) <= longest else text[: longest - 3] + "..."
    return re.sub("^_", " _", text).replace("$", r"\$")


def panels(count: int, height: float, columns: int = 2) -> tuple[Figure, list[Axes]]:
    columns = min(count, columns)
    rows = math.ceil(count / columns)
    figure = Chart(figsize=(WIDTH, rows * height + 0.3), layout="constrained")
    axes = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(color="#e2e6e9", linewidth=0.6)
        panel.set_axisbelow(True)
        panel.tick_params(labelsize=FONT - 0.5)
    return figure, axes


class _RoundIn(Locator):
    """Ticks at the round numbers of another unit than the data's."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit

    def __call__(self) -> Sequence[float]:
        assert self.axis
        ends = sorted(map(self._unit.as_written, self.axis.get_view_interval()))
        ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(*ends)
        return [self._unit.to_inside(tick) for tick in ticks]


def in_shown_units(axis: Axis, label: str) -> str:
    """Marks the axis in the unit on show for that in its label, and returns the new label."""
    label, unit = unit_in_label(label)
    if unit:
        axis.set_major_locator(_RoundIn(unit))
        axis.set_major_formatter(
            lambda at, _: f"{round(unit.as_written(at), 9 if unit.offset else 20) + 0.0:,.10g}"
        )
    return label


def name_panel(panel: Axes, title: str = "", x: str = "", y: str = "") -> None:
    panel.set_title(textwrap.fill(title, 48), fontsize=FONT + 0.5, fontweight="bold", loc="left")
    panel.set_xlabel(in_shown_units(panel.xaxis, x), fontsize=FONT)
    panel.set_ylabel(in_shown_units(panel.yaxis, y), fontsize=FONT)


def say_empty(panel: Axes, text: str) -> None:
    panel.text(0.5, 0.8, text, transform=panel.transAxes, ha="center", fontsize=FONT)


def legend(figure: Figure, entries: Mapping[str, Artist], title: str | None = None) -> None:
    if not entries:
        return
    labels = [literal(label, 60) for label in entries]
    columns = max(1, min(len(labels), 105 // (max(map(len, labels)) + 8)))
    figure.set_figheight(figure.get_figheight() + 0.18 * math.ceil(len(labels) / columns))
    figure.legend(
        list(entries.values()),
        labels,
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        fontsize=FONT,
        title=title,
        title_fontsize=FONT,
    )


def svg_of(figure: Figure) -> str:
    """The same each time, and with its words as text."""
    buffer = io.StringIO()
    settings = mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "coverlife"})
    with _SAVING, settings, warnings.catch_warnings():
        # Whoever shows it draws the text, with its own fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        blank = dict.fromkeys(["Date", "Creator", "Format", "Type"])
        figure.savefig(buffer, format="svg", dpi=200, metadata=blank)
    svg = buffer.getvalue()
    return svg[svg.index("<svg") :]


def inline_svg(figure: Figure, prefix: str) -> str:
    """For use inside a page. Its ids start with `prefix`."""

    def tidy(tag: re.Match[str]) -> str:
        text = re.sub(r' xmlns(:\w+)?="[^"]*"', "", tag[0])
        text = re.sub(r"font-family: [^;\"]*", "font-family: inherit", text)
        return re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", text)

    return re.sub("<[^>]*>", tidy, svg_of(figure))
