"""A thumbnail of a distribution's density, as SVG."""

from html import escape

import numpy as np

from coverlife.quantities.inputs import Input
from coverlife.quantities.kinds import Unit
from coverlife.reliability import Distribution
from coverlife.report.document.numbers import figure, pretty_unit

_WIDTH, _HEIGHT, _LABELS = 112, 26, 12
_SCORES = np.linspace(-2.6, 2.6, 81)
_FIVE_PER_CENT = 1.6448536
_BELOW = f'y="{_HEIGHT + _LABELS - 1}" text-anchor="middle"'


def sketch(found: Input, unit: Unit, physical: tuple[float, float]) -> str:
    """The 5 % and 95 % quantiles are marked, and what lies outside the physical range is red."""
    if not isinstance(found.value, Distribution):
        return ""
    with np.errstate(all="ignore"):
        values = found.value.from_normal(_SCORES)
        start, span = values[0], values[-1] - values[0]
        if not 0 < span < np.inf:
            return ""
        # Bins of equal width show a bound or a pile-up that a smooth density would hide.
        edges = np.linspace(start, values[-1], 15 if found.values else 57)
        density = np.diff(found.value.cdf(edges))

    def place(value: float) -> float:
        return round(float(np.clip((value - start) / span, 0, 1)) * _WIDTH, 1)

    heights = np.nan_to_num(_HEIGHT * (1 - 0.95 * density / max(density.max(), 1e-300)))
    middles = (edges[1:] + edges[:-1]) / 2
    outline = " ".join(f"{place(x)},{y:.1f}" for x, y in zip(middles, heights, strict=True))
    low, high = found.value.from_normal([-_FIVE_PER_CENT, _FIVE_PER_CENT]).tolist()
    shown = [figure(unit.as_written(quantile), 3) for quantile in (low, high)]
    words = escape(
        f"90 % lie between {shown[0]} and {shown[1]} {pretty_unit(unit.written)}".strip()
    )
    impossible = ((0.0, place(physical[0])), (place(physical[1]), _WIDTH))
    return (
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT + _LABELS}" role="img" aria-label="{words}">'
        f"<title>{words}</title>"
        f'<polygon points="{place(middles[0])},{_HEIGHT} {outline} '
        f'{place(middles[-1])},{_HEIGHT}"/>'
        + "".join(
            f'<rect x="{a}" width="{b - a}" y="{_HEIGHT - 3}" height="3"/>' for a, b in impossible
        )
        + "".join(f'<path d="M{place(x)} {_HEIGHT - 9}v11"/>' for x in (low, high))
        + f'<text x="{min(place(low), 34)}" {_BELOW}>{shown[0]}</text>'
        f'<text x="{max(place(high), _WIDTH - 34)}" {_BELOW}>{shown[1]}</text></svg>'
    )
