"""Processes that do the computing, so that the pages stay alive and any job can be stopped."""

import asyncio
import multiprocessing
import queue
import threading
import time
from collections.abc import AsyncGenerator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from coverlife.errors import NoAnswerError
from coverlife.web.limits import MOST_SECONDS, MOST_WORKERS
from coverlife.web.workers.process import DONE, STOP, Job, work

_GRACE = 2.0  # seconds in which a job may stop by itself, which keeps its process warm
_PATIENCE = 0.5  # seconds to wait for a free process before another is started
_TICK = 0.01


class _Process:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=work, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()

    def end(self) -> None:
        self._process.kill()
        self._process.join()


class Workers:
    def __init__(self, most_seconds: float = MOST_SECONDS) -> None:
        self.most_seconds = most_seconds
        # The last to finish goes first: it may still hold the result that is wanted.
        self._idle: queue.LifoQueue[_Process] = queue.LifoQueue()
        self._all: set[_Process] = set()
        self._starting = 0
        self._closed, self._lock = threading.Event(), threading.Lock()
        self._drivers = ThreadPoolExecutor(MOST_WORKERS)

    def grow(self, to: int = MOST_WORKERS) -> None:
        with self._lock:
            if len(self._all) < to and not self._closed.is_set():
                self._all.add(process := _Process())
                self._starting += 1
                threading.Thread(target=self._admit, args=(process,), daemon=True).start()

    def _admit(self, process: _Process) -> None:
        with suppress(EOFError, OSError):  # the first job to get it will say that it is gone
            process.pipe.recv()
        with self._lock:
            self._starting -= 1
        self._idle.put(process)

    def _discard(self, process: _Process) -> None:
        process.end()
        with self._lock:
            self._all.discard(process)

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            processes = list(self._all)
        for process in processes:
            process.end()
        self._drivers.shutdown(cancel_futures=True)

    def _take(self, stop: threading.Event) -> _Process | None:
        since = time.monotonic()
        while not (stop.is_set() or self._closed.is_set()):
            with suppress(queue.Empty):
                return self._idle.get(timeout=_TICK)
            if not self._starting and (not self._all or time.monotonic() - since > _PATIENCE):
                self.grow()
        return None

    def _follow(
        self, process: _Process, post: Callable[[Any], None], stop: threading.Event
    ) -> bool:
        """Whether the job came to an end by itself."""
        deadline, asked = time.monotonic() + self.most_seconds, False
        while time.monotonic() < deadline:
            if stop.is_set() and not asked:
                process.pipe.send(STOP)
                deadline, asked = time.monotonic() + _GRACE, True
            if process.pipe.poll(_TICK):
                if (message := process.pipe.recv()) is DONE:
                    return True
                post(message)
        return False

    def _drive(self, job: Job, post: Callable[[Any], None], stop: threading.Event) -> None:
        if (process := self._take(stop)) is None:
            return None
        cause = (
            f"stopped after {self.most_seconds:g} seconds, the workbench's limit for one job. "
            "Save the case, and run it with the command line"
        )
        try:
            process.pipe.send(job)
            if self._follow(process, post, stop):
                self._idle.put(process)
                return post(DONE)
        except (EOFError, OSError):
            cause = "the process that computed it ended unexpectedly. Try again"
        self._discard(process)
        self.grow(to=2)
        return post(NoAnswerError(cause))

    async def run(self, job: Job) -> AsyncGenerator[Any, None]:
        """What the job sends, with its progress as floats. Cancelling the reader stops the job."""
        loop, stop = asyncio.get_running_loop(), threading.Event()
        messages: asyncio.Queue[Any] = asyncio.Queue()

        def post(message: Any) -> None:
            if not stop.is_set():
                loop.call_soon_threadsafe(messages.put_nowait, message)

        self._drivers.submit(self._drive, job, post, stop)
        try:
            while (message := await messages.get()) is not DONE:
                if isinstance(message, Exception):
                    raise message
                yield message
        finally:
            stop.set()
