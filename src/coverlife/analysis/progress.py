"""Reporting how much of a long job is done."""

from collections.abc import Callable
from typing import TypeAlias, TypeVar

from coverlife.threads import map_chunks

Progress: TypeAlias = Callable[[float], None]
T = TypeVar("T")


def silent(_share: float) -> None:
    """The progress of a job that nobody watches."""


def part(progress: Progress | None, index: float, count: float, size: float = 1) -> Progress:
    """Progress within one of `count` equal parts of a job."""
    if progress is None:
        return silent
    return lambda share: progress((index + size * share) / count)


def each_variant(
    work: Callable[[int, Progress], T], count: int, progress: Progress | None
) -> list[T]:
    """In threads. Only the caller's own thread tells the progress, so a lone variant tells more."""
    found, told = [], progress or silent
    for result in map_chunks(lambda index: work(index, told if count == 1 else silent), count):
        found.append(result)
        told(len(found) / count)
    return found
