"""Refusing what is nested far deeper than any case, before it costs time or memory."""

import re
from typing import Any

from coverlife.errors import InputError

_DEEPEST = 16  # the deepest real key, a layer's mean in a variant, has 7 parts
_LONGEST_KEY = 1000  # characters, with those of its tables

# Strings and comments are passed over. An open string matches too, so nothing is scanned twice.
_TOKEN = re.compile(
    r"""
    "{3}(?:[^"\\]+|\\.|"(?!""))*"{0,5} | '{3}(?:[^']+|'(?!''))*'{0,5}
    | "(?:[^"\\\n]+|\\[^\n])*"? | '[^'\n]*'? | \#[^\n]*
    | (?P<dot>\.+) | (?P<opens>[\[{]) | (?P<closes>[\]}]) | (?P<parts>[=,\n])
    """,
    re.DOTALL | re.VERBOSE,
)


def _refusal(cause: str, *place: str) -> InputError:
    return InputError(": ".join([*filter(None, place), cause]))


def require_shallow_text(text: str, source: str) -> None:
    """tomllib's time and memory grow with the square of a dotted key's length."""
    dots = depth = 0
    for token in _TOKEN.finditer(text):
        if kind := token.lastgroup:
            dots = dots + 1 if kind == "dot" else 0
            depth = max(depth + (kind == "opens") - (kind == "closes"), 0)
            if max(dots, depth) > _DEEPEST:
                line = text.count("\n", 0, token.start()) + 1
                cause = (
                    "a key has too many dots for a case. Correct it, or put text in quotes"
                    if dots
                    else "its brackets nest too deeply to be a case. Close those that are open"
                )
                raise _refusal(cause, source, f"line {line}")


def require_shallow(data: Any, source: str, above: tuple[str, ...] = (), length: int = 0) -> None:
    """Headers, dotted keys and brackets add up, and every value is later named by its whole key."""
    if len(above) > _DEEPEST or length > _LONGEST_KEY:
        cause = "nests too deeply" if len(above) > _DEEPEST else "is too long a key"
        key = ".".join(above)[:60]
        raise _refusal(f"{cause} to be part of a case. Correct it", source, f"{key}...")
    if isinstance(data, dict):
        for name, inner in data.items():
            require_shallow(inner, source, (*above, name), length + len(name))
    elif isinstance(data, list):
        for number, inner in enumerate(data, start=1):
            if isinstance(inner, dict | list):
                require_shallow(inner, source, (*above, str(number)), length)
