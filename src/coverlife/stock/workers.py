"""Where batches are solved: in this process, on every local core, or on a Dask cluster."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager, suppress
from typing import Any

import psutil

from coverlife.errors import CoverlifeError, NoAnswerError
from coverlife.stock.cluster import connected
from coverlife.threads import thread_count

_SECONDS_BETWEEN_LOOKS = 0.5


class _Here(Executor):
    def submit(self, work: Callable[..., Any], /, *arguments: Any, **named: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(work(*arguments, **named))
        return future


class Workers:
    """They solve `width` batches at once. `check` raises if they never will."""

    def __init__(
        self, executor: Executor, width: int, check: Callable[[], None] = lambda: None
    ) -> None:
        self._executor, self._width, self._check = executor, width, check
        self._running: dict[Future[Any], int] = {}

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except CoverlifeError:
            raise
        except Exception as error:
            self._check()
            cause = f"{type(error).__name__}: {' '.join(str(error).split())[:200]}"
            raise NoAnswerError(
                f"a worker failed ({cause}). Run it again to go on from here"
            ) from error

    def _finished(self, leaving: int) -> Iterator[tuple[int, Any]]:
        while len(self._running) > leaving:
            done = wait(self._running, _SECONDS_BETWEEN_LOOKS, FIRST_COMPLETED).done
            if not done:
                self._check()
            for future in done:
                with self._explaining():
                    result = future.result()
                yield self._running.pop(future), result

    def results(
        self, work: Callable[..., Any], tasks: Iterator[tuple[int, tuple[Any, ...]]]
    ) -> Iterator[tuple[int, Any]]:
        """Each task's number and result, as they finish. Only a few tasks wait at a time."""
        for number, arguments in tasks:
            with self._explaining():
                self._running[self._executor.submit(work, *arguments)] = number
            yield from self._finished(leaving=2 * self._width)
        yield from self._finished(leaving=0)


def _end_with(run_id: int) -> None:
    """In a worker, which would otherwise wait for ever on the pipes of a run that was killed."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            run = psutil.Process(run_id)
            while run.is_running() and run.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_SECONDS_BETWEEN_LOOKS)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C the run ends its workers itself
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _local(count: int) -> Iterator[Executor]:
    # Unlike the standard pool, loky needs no guard in the caller's script.
    import loky

    try:
        pool = loky.ProcessPoolExecutor(
            count,
            initializer=_end_with,
            initargs=(os.getpid(),),
            env={"COVERLIFE_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        )
    except (OSError, NotImplementedError) as error:
        raise NoAnswerError(
            f"no workers can be started ({error}). Set COVERLIFE_THREADS=1 to do without them"
        ) from None
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


@contextmanager
def workers(scheduler: str | None, batches: int) -> Iterator[Workers]:
    count = min(thread_count(most=256), batches)
    if scheduler:
        with connected(scheduler) as cluster:
            yield Workers(cluster.executor, cluster.width, cluster.check)
    elif count < 2:
        yield Workers(_Here(), 0)
    else:
        with _local(count) as pool:
            yield Workers(pool, count)
