"""What all figures share. None touches pyplot or Matplotlib's global settings for long."""

import io
import math
import re
import textwrap
import threading
import warnings
from collections.abc import Mapping

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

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


def name_panel(panel: Axes, title: str = "", x: str = "", y: str = "") -> None:
    panel.set_title(textwrap.fill(title, 48), fontsize=FONT + 0.5, fontweight="bold", loc="left")
    panel.set_xlabel(x, fontsize=FONT)
    panel.set_ylabel(y, fontsize=FONT)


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


def inline_svg(figure: Figure, prefix: str) -> str:
    """SVG for use inside a page. Its ids start with `prefix`, and are the same each time."""
    buffer = io.StringIO()
    settings = mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "coverlife"})
    with _SAVING, settings, warnings.catch_warnings():
        # The browser draws the text, with its own fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        blank = dict.fromkeys(["Date", "Creator", "Format", "Type"])
        figure.savefig(buffer, format="svg", dpi=200, metadata=blank)
    svg = buffer.getvalue()

    def tidy(tag: re.Match[str]) -> str:
        text = re.sub(r' xmlns(:\w+)?="[^"]*"', "", tag[0])
        text = re.sub(r"font-family: [^;\"]*", "font-family: inherit", text)
        return re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", text)

    return re.sub("<[^>]*>", tidy, svg[svg.index("<svg") :])
