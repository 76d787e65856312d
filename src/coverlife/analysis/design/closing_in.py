"""The least of a costly function, from a scan that has been made."""

from collections.abc import Callable, Collection
from typing import TypeVar

Place = TypeVar("Place", int, float)


def close_in(
    tried: Collection[Place],
    badness: Callable[[Place], float],
    attempt: Callable[[list[float]], None],
    step: float,
) -> Place:
    """Halves the gaps beside the best place until they are within `step`.

    `attempt` must add the places that it is given to those `tried`.
    """
    while True:
        places = sorted(tried)
        at = places.index(best := min(places, key=badness))
        beside = places[max(at - 1, 0) : at + 2]
        if not (gaps := [(place + best) / 2 for place in beside if abs(place - best) > step]):
            return best
        attempt(gaps)
