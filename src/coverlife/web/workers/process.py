"""Inside a computing process: take a job, send what it finds, and stop when told to."""

import signal
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeAlias

from coverlife.errors import CoverlifeError, NoAnswerError

DONE = STOP = None
_SECONDS_BETWEEN_NEWS = 0.1


class _Stopped(BaseException):
    pass


class Channel:
    def __init__(self, pipe: Connection) -> None:
        self._pipe, self._told = pipe, time.monotonic()

    def send(self, result: Any) -> None:
        self._pipe.send(result)

    def pause(self, seconds: float) -> None:
        if self._pipe.poll(seconds):
            raise _Stopped

    def progress(self, share: float) -> None:
        self.pause(0)
        if time.monotonic() - self._told > _SECONDS_BETWEEN_NEWS:
            self._told = time.monotonic()
            self.send(float(share))


Job: TypeAlias = Callable[[Channel], None]


def _do(job: Job, channel: Channel) -> None:
    try:
        with suppress(_Stopped):
            job(channel)
    except CoverlifeError as error:
        channel.send(error)
    except (EOFError, ConnectionError):
        raise
    except Exception as error:
        traceback.print_exc()
        channel.send(
            NoAnswerError(
                f"coverlife itself failed ({type(error).__name__}). Please report it, with the "
                "case and what the terminal shows"
            )
        )


def work(pipe: Connection) -> None:
    """Until the server goes away."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server ends its processes itself
    from coverlife.web.workers.jobs import warm_up

    with suppress(EOFError, ConnectionError):
        warm_up()
        pipe.send(DONE)
        while True:
            if (job := pipe.recv()) is not STOP:
                _do(job, Channel(pipe))
                pipe.send(DONE)
