"""Numbers in words. Rounding never hides on which side of its target a figure lies."""

import math
from collections.abc import Callable

from coverlife.analysis.methods.one_limit import Interval, TimeInterval

UNKNOWN = "n/a"
_TINY = 1e-6  # below it, a percentage would need an exponent too


def figure(value: float, digits: int = 4) -> str:
    """Significant digits, with an exponent only where the number would be long without."""
    if not math.isfinite(value):
        return UNKNOWN if math.isnan(value) else "infinite"
    return f"{float(f'{value:.{digits}g}'):.10g}"


def beside_target(value: float, target: float | None, decimals: int) -> str:
    """More decimals where fewer would show a miss as a pass."""
    while target is not None and value < target <= round(value, decimals) and decimals < 8:
        decimals += 1
    return f"{round(value, decimals) + 0.0:.{decimals}f}"


def rounded_up(value: float, decimals: int) -> str:
    return f"{math.ceil(round(value * 10**decimals, 4)) / 10**decimals:.{decimals}f}"


def rounded_down(value: float, decimals: int) -> str:
    return f"{math.floor(round(value * 10**decimals, 4)) / 10**decimals:.{decimals}f}"


def years(time: float | None, horizon: float, target: float | None = None) -> str:
    if time is None:
        return f"over {horizon:g}"
    return beside_target(time, target, 2 if 0 < time < 1 else 1)


def whole_years(time: float | None, horizon: float, target: float | None = None) -> str:
    """No life is known more closely. It is rounded down, unless that would look like a miss."""
    if time is None:
        return f"over {horizon:.0f}"
    whole = math.floor(time + 1e-6)
    if target is not None and whole < target <= time:
        return years(time, horizon)
    return str(whole) if whole else "under 1"


def years_range(interval: TimeInterval | None, horizon: float) -> str:
    if interval is None or interval[0] is None:
        return ""
    return " to ".join(years(end, horizon) for end in interval)


def _span(interval: Interval, show: Callable[[float], str]) -> str:
    return " to ".join(map(show, interval))


def beta_text(beta: float, interval: Interval | None = None, target: float | None = None) -> str:
    """An infinite index from a sample is given as its bound."""
    if math.isfinite(beta):
        return beside_target(beta, None if target is None else target - 1e-6, 2)
    if interval and math.isinf(beta):
        low, high = interval
        return f"over {rounded_down(low, 2)}" if beta > 0 else f"under {rounded_up(high, 2)}"
    return UNKNOWN


def beta_range(interval: Interval | None) -> str:
    usable = interval and all(map(math.isfinite, interval))
    return _span(interval, beta_text) if interval and usable else ""


def _per_cent(share: float) -> str:
    # Near 100 %, the digits that matter are those of what is left.
    extra = int(-math.log10(1 - share)) - 1 if 0.99 < share < 1 else 0
    if 0.01 <= share <= 0.99:
        return f"{100 * share:.{1 if share >= 0.09995 else 2}f}"
    return figure(100 * share, min(3 + extra, 10) if share >= 1e-3 else 2)


def percent(share: float, interval: Interval | None = None) -> str:
    """A share of 0 or 1 from a sample is given as its bound."""
    if math.isnan(share):
        return UNKNOWN
    if interval and interval[0] < interval[1] and share in (0, 1):
        return f"under {percent(interval[1])}" if share == 0 else f"over {percent(interval[0])}"
    return f"{share:.1e}" if 0 < share < _TINY else f"{_per_cent(share)} %"


def percent_range(interval: Interval | None) -> str:
    usable = interval and 0 < interval[0] < interval[1] < 1
    show = percent if interval and interval[0] < _TINY else _per_cent
    return _span(interval, show) if interval and usable else ""


def pretty_unit(unit: str) -> str:
    for plain, pretty in (
        ("yr^0.5", "√yr"),
        ("%concrete", "% of concrete"),
        ("%binder", "% of binder"),
        ("degC", "°C"),
        ("degF", "°F"),
        ("um", "µm"),
        ("uA", "µA"),
        ("^", ""),
        ("2", "²"),
        ("3", "³"),
    ):
        unit = unit.replace(plain, pretty)
    return unit


def with_currency(amount: str, currency: str) -> str:
    """A sign such as $ stands before the amount, and a code such as USD after it."""
    sign, space, rest = currency.partition(" ")
    if sign and sign[-1] in "$£¥₹€":
        return f"{sign}{amount}{space}{rest}"
    return f"{amount} {currency}".strip()
