"""Lists of names and of warnings, in words."""

from collections.abc import Iterable, Mapping, Sequence

from coverlife.doubt import Doubt, reworded


def listed(names: Iterable[str], most: int = 4) -> str:
    *first, last = every = list(names)
    if len(every) > most + 1:
        return f"{', '.join(every[:most])} and {len(every) - most} more"
    return f"{', '.join(first)} and {last}" if first else last


def merged_warnings(by_variant: Mapping[str, Sequence[str]]) -> list[str]:
    """Each warning once, with the variants that it concerns unless that is all of them."""
    concerned: dict[str, list[str]] = {}
    for name, warnings in by_variant.items():
        for warning in dict.fromkeys(warnings):
            concerned.setdefault(warning, []).append(name)
    # The same words may be a doubt in one variant only.
    every = (text for own in by_variant.values() for text in own)
    doubts: dict[str, str] = {text: text for text in every if isinstance(text, Doubt)}
    concerned = {doubts.get(text, text): names for text, names in concerned.items()}
    return [
        text if len(names) == len(by_variant) else reworded(text, f"In {listed(names)}: {text}")
        for text, names in concerned.items()
    ]
