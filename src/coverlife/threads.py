"""Work on the chunks of a sample in threads, with results in a fixed order."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from coverlife.errors import InputError

Result = TypeVar("Result")
Other = TypeVar("Other")


def thread_count(most: int = 8) -> int:
    setting = os.environ.get("COVERLIFE_THREADS", "").strip()
    if not setting:
        usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None
        return min(usable or os.cpu_count() or 1, most)
    if not setting.isdecimal() or not 1 <= int(setting) <= 256:
        raise InputError(
            f"COVERLIFE_THREADS is {setting!r}. Set it to a whole number from 1 to 256, or unset it"
        )
    return int(setting)


def map_chunks(
    work: Callable[[int], Result], chunks: int, *, threaded: bool = True
) -> Iterator[Result]:
    """Results in chunk order, so that sums round alike on any count of threads."""
    threads = min(thread_count(), chunks) if threaded else 1
    if threads <= 1:
        yield from map(work, range(chunks))
        return
    pool = ThreadPoolExecutor(threads)
    try:
        # Only a few chunks wait at a time, which keeps memory flat.
        waiting: deque[Future[Result]] = deque()
        for index in range(chunks):
            waiting.append(pool.submit(work, index))
            if len(waiting) > 2 * threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def both(here: Callable[[], Result], beside: Callable[[], Other]) -> tuple[Result, Other]:
    if thread_count() == 1:
        return here(), beside()
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(beside)
        return here(), other.result()
