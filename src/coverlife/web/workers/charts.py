"""Charts as options for ECharts, in the browser. Matplotlib is too slow to follow typing."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any, TypeAlias

import numpy as np

from coverlife.analysis.assess.result import VariantAssessment
from coverlife.analysis.methods.one_limit import LimitAssessment
from coverlife.arrays import Array
from coverlife.field.fitting.profiles import ProfileFit
from coverlife.report.document.units import unit_in_label
from coverlife.report.figures.scales import (
    COLOURS,
    INK,
    SOUND,
    STAGES,
    beta_span,
    limit_titles,
    lowest_pf,
    median_life,
)

Options: TypeAlias = dict[str, Any]
_DASHES = ("solid", [8, 3], [6, 2, 2, 2], [2, 2])
_DEPTH = "Depth [mm]"
_TEXT = {"color": INK, "fontSize": 12}


@dataclass(frozen=True)
class Chart:
    """`label` says what it shows, for those who cannot see it."""

    label: str
    height: int
    options: Options


def _points(x: Iterable[float], y: Iterable[float]) -> list[list[float | None]]:
    return [
        [float(a), float(f"{b:.4g}") if math.isfinite(b) else None]
        for a, b in zip(x, y, strict=True)
    ]


def _axis(name: str, gap: int, **more: Any) -> Options:
    style = {"nameLocation": "middle", "nameTextStyle": _TEXT, "axisLine": {"onZero": False}}
    return {"type": "value", "name": name, "nameGap": gap, **style, **more}


def _shown(label: str, values: Array) -> tuple[str, Array]:
    """In the unit on show for that in the label."""
    label, unit = unit_in_label(label)
    return label, values / unit.factor if unit else values


def _chart(label: str, height: int, series: list[Options], **more: Any) -> Chart:
    return Chart(label, height, {"animation": False, "series": series, **more})


def _legend(entries: Sequence[Any]) -> Options:
    return {"data": entries, "top": 0, "textStyle": _TEXT, "selectedMode": False, "itemGap": 14}


def _lines(names: Iterable[str]) -> list[Options]:
    return [{"name": name, "itemStyle": {"opacity": 0}} for name in names]


def _legend_height(names: Iterable[str]) -> int:
    return 22 * math.ceil(sum(len(name) + 8 for name in names) / 115) + 8


def reliability(limits: Mapping[str, LimitAssessment], age: float | None) -> Chart:
    """Beta and Pf against age: a curve for each name, with its target."""
    drawn, series = list(limits.values()), list[Options]()
    users = Counter((limit.target_life_yr, limit.target_beta) for limit in drawn)
    lowest = 100 * lowest_pf(drawn)
    for (name, limit), colour, dash in zip(limits.items(), cycle(COLOURS), cycle(_DASHES)):
        pf = np.where((limit.pf > 0) | (not lowest), 100 * limit.pf, np.nan)
        for panel, values, target in (
            (0, limit.beta, limit.target_beta),
            (1, pf, 100 * limit.target_pf),
        ):
            shared = {"xAxisIndex": panel, "yAxisIndex": panel, "color": colour}
            line = {"type": "line", "symbol": "none", "lineStyle": {"type": dash, "width": 2}}
            series.append({"name": name, "data": _points(limit.time_yr, values), **line, **shared})
            mark = {"type": "scatter", "symbol": "diamond", "symbolSize": 12, "z": 5}
            border = {"itemStyle": {"borderColor": INK, "opacity": 1}, "tooltip": {"show": False}}
            alone = users[limit.target_life_yr, limit.target_beta] == 1 < len(drawn)
            own = shared | {"color": colour if alone else "#777"}
            series.append({"data": [[limit.target_life_yr, target]], **mark, **border, **own})
    key = {"name": "Target", "type": "scatter", "symbol": "diamond", "color": "#777", "data": []}
    now = {
        "symbol": "none",
        "silent": True,
        "lineStyle": {"color": INK},
        "label": {"formatter": "Now", "position": "insideEndTop"},
    }
    for curve in series[:4:2] if age else ():
        curve["markLine"] = now | {"data": [{"xAxis": age}]}
    (low, high), end = beta_span(drawn), max(float(limit.time_yr[-1]) for limit in drawn)
    pf_scale = (
        {"type": "log", "min": 10 ** math.floor(math.log10(lowest)), "max": 100} if lowest else {}
    )
    top, step = _legend_height([*limits, "Target"]), 1 if high - low < 6 else 2
    blank = {
        "type": "text",
        "left": "16%",
        "top": top + 8,
        "style": {"text": "Beta has no finite value"},
    }
    return _chart(
        f"Reliability index and probability against age: {', '.join(limits)}",
        205 + top,
        [*series, key],
        graphic=[blank] * (not any(np.isfinite(limit.beta).any() for limit in drawn)),
        legend=_legend([*_lines(limits), {"name": "Target", "icon": "path://M5,0L10,5L5,10L0,5Z"}]),
        tooltip={"trigger": "axis", "confine": True},
        grid=[{"left": left, "width": "39%", "top": top, "bottom": 42} for left in ("7%", "58%")],
        xAxis=[_axis("Age [yr]", 24, min=0, max=end, gridIndex=panel) for panel in (0, 1)],
        yAxis=[
            _axis(
                "Reliability index, beta",
                32,
                min=step * math.floor(low / step),
                max=step * math.ceil(high / step),
                interval=step,
            ),
            _axis("Probability, Pf [%]", 44, gridIndex=1, **pf_scale),
        ],
    )


def timeline(variants: Mapping[str, VariantAssessment]) -> Chart:
    """When each limit is reached. One variant also gets a bar for its median member."""
    titles = limit_titles(variants)
    colours = dict(zip(titles, cycle(STAGES)))
    bars = [
        (
            name if len(variants) > 1 else "Service life",
            v,
            {k: x.service_life_yr for k, x in v.limits.items()},
        )
        for name, v in variants.items()
    ]
    if len(bars) == 1:
        bars.append(
            ("Median", only := bars[0][1], {k: median_life(x) for k, x in only.limits.items()})
        )
    names = {"": "No limit reached"} | {
        key: f"After {title.lower()}" for key, title in titles.items()
    }
    series: list[Options] = []
    for row, (_, variant, times) in enumerate(bars):
        # Later limits are the graver ones, and paint over the earlier; a dot still marks each.
        for key, time in {"": 0.0, **times}.items():
            ends = (
                [] if time is None else [[round(time, 2), row], [variant.settings.horizon_yr, row]]
            )
            style: Options = {"name": names[key], "color": colours.get(key, SOUND)}
            series.append(
                {
                    "type": "line",
                    "symbol": "none",
                    "lineStyle": {"width": 16},
                    "data": ends,
                    "silent": True,
                    **style,
                }
            )
            dot = {
                "type": "scatter",
                "symbolSize": 9,
                "z": 5,
                "itemStyle": {"borderColor": "#fff", "opacity": 1},
            }
            series.append(
                {
                    "data": ends[: bool(key)],
                    "encode": {"x": 0, "y": 1, "tooltip": 0},
                    **dot,
                    **style,
                }
            )
        for key, limit in variant.limits.items() if row < len(variants) else ():
            mark = {
                "type": "scatter",
                "symbol": "triangle",
                "symbolRotate": 180,
                "symbolSize": 9,
                "symbolOffset": [0, -13],
            }
            style = {
                "color": colours[key],
                "itemStyle": {"borderColor": INK, "opacity": 1},
                "silent": True,
            }
            series.append({"data": [[limit.target_life_yr, row]], **mark, **style})
    key_of_targets = {"name": "Target life", "type": "scatter", "color": "#777", "data": []}
    entries = [
        {"name": name, "icon": "rect", "itemStyle": {"color": colours.get(key, SOUND)}}
        for key, name in names.items()
    ]
    top = _legend_height([*names.values(), "Target life"]) + 4
    labels = {"width": 110, "overflow": "truncate", **_TEXT}
    return _chart(
        "Stages of life: when each limit is reached",
        top + 42 + 30 * len(bars),
        [*series, key_of_targets],
        legend=_legend([*entries, {"name": "Target life", "icon": "path://M0,0L10,0L5,9Z"}]),
        tooltip={"confine": True},
        grid={"left": 125 if len(variants) > 1 else 85, "right": "3%", "top": top, "bottom": 42},
        xAxis=_axis(
            "Age [yr]", 24, min=0, max=max(v.settings.horizon_yr for v in variants.values())
        ),
        yAxis={
            "type": "category",
            "inverse": True,
            "data": [bar[0] for bar in bars],
            "axisLabel": labels,
        },
    )


def costs(variants: Mapping[str, VariantAssessment], label: str) -> Chart:
    series = [
        {
            "type": "line",
            "name": name,
            "symbol": "none",
            "color": colour,
            "lineStyle": {"type": dash, "width": 2},
            "data": _points(
                variant.cost.year, _shown(label, np.cumsum(variant.cost.present_cash_flow))[1]
            ),
        }
        for (name, variant), colour, dash in zip(variants.items(), cycle(COLOURS), cycle(_DASHES))
        if variant.cost
    ]
    top = _legend_height(variants)
    return _chart(
        "Mean present cost paid so far, against time",
        215 + top,
        series,
        legend=_legend(_lines(variants)),
        tooltip={"trigger": "axis", "confine": True},
        grid={"left": 75, "right": "3%", "top": top, "bottom": 42},
        xAxis=_axis(
            "Years from now",
            24,
            min=0,
            max=max(v.cost.period_yr for v in variants.values() if v.cost),
        ),
        yAxis=_axis(unit_in_label(label)[0], 55),
    )


def core(profile: ProfileFit, label: str) -> Chart:
    depth, smooth = profile.depth_mm, np.linspace(0, 1.05 * profile.depth_mm.max() + 0.01, 60)

    def points(depths: Array, contents: Array) -> list[list[float | None]]:
        return _points(_shown(_DEPTH, depths)[1], _shown(label, contents)[1])

    series: list[Options] = [
        {
            "type": "line",
            "symbol": "none",
            "color": COLOURS[0],
            "silent": True,
            "data": points(smooth, profile.curve(smooth)),
        }
    ]
    unseen = profile.below_detection
    for name, rows, symbol, face in (
        ("Reading", profile.used & ~unseen, "circle", INK),
        ("Below detection", profile.used & unseen, "triangle", INK),
        ("Left out", ~profile.used, "circle", "#fff"),
    ):
        style = {
            "symbol": symbol,
            "symbolRotate": 180,
            "symbolSize": 7,
            "itemStyle": {"color": face, "borderColor": INK, "opacity": 1},
        }
        series.append(
            {
                "type": "scatter",
                "name": name,
                "data": points(depth[rows], profile.chloride[rows]),
                **style,
            }
        )
    return _chart(
        f"Chloride against depth in {profile.name}, with its fit",
        175,
        series,
        tooltip={"confine": True},
        grid={"left": 52, "right": 12, "top": 10, "bottom": 40},
        xAxis=_axis(unit_in_label(_DEPTH)[0], 23, min=0, splitNumber=4),
        yAxis=_axis(unit_in_label(label)[0], 38, min=0, splitNumber=4),
    )
