"""A Dask cluster, watched because Dask itself waits for ever for a worker that can do the job."""

import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from importlib import import_module
from pkgutil import resolve_name
from typing import Any

from coverlife.errors import InputError, NoAnswerError
from coverlife.version import __version__

_CONNECT_SECONDS, _ANSWER_SECONDS = 10, 30
_PATIENCE_SECONDS = 30  # with no worker, in which one may start or restart
_VERSION = "coverlife.version:__version__"
_AGAIN = "and run it again to go on from here"


class Cluster:
    def __init__(self, address: str, client: Any) -> None:
        self._place, self._client = f"--scheduler {address}", client
        self._fit: set[str] = set()
        self._empty_since: float | None = None
        try:
            client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
        except TimeoutError:
            raise InputError(f"{self._place}: it has no workers. Start some") from None
        except Exception as error:
            raise self._lost() from error
        self._check_scheduler()
        self.executor: Executor = client.get_executor(pure=False)
        self.width = max(sum(self._threads().values()), 1)

    def _lost(self) -> NoAnswerError:
        return NoAnswerError(f"{self._place}: it no longer answers. Start it anew, {_AGAIN}")

    def _require_this_version(self, who: str, found: object) -> None:
        if found != __version__:
            has = f"coverlife {found}" if isinstance(found, str) else "no coverlife"
            raise InputError(
                f"{self._place}: {who} has {has}. Install coverlife {__version__} there, and "
                "start it anew"
            )

    def _check_scheduler(self) -> None:
        """It unpacks each batch on the way to a worker."""
        try:
            # A function of the standard library, since one of ours might not load there.
            found = self._client.run_on_scheduler(resolve_name, _VERSION)
        except (ImportError, AttributeError):
            found = None
        except Exception as error:
            raise self._lost() from error
        self._require_this_version("the scheduler", found)

    def _threads(self) -> dict[str, int]:
        """Those of each worker. One that has joined must have this version."""
        try:
            threads: dict[str, int] = self._client.nthreads(callback_timeout=_ANSWER_SECONDS)
            versions = self._versions([name for name in threads if name not in self._fit])
        except Exception as error:  # Dask has many ways to say so
            raise self._lost() from error
        for name, found in versions.items():
            if isinstance(found, str | ImportError | AttributeError):  # else it has just left
                self._require_this_version(f"the worker {name}", found)
                self._fit.add(name)
        return threads

    def _versions(self, names: list[str]) -> dict[str, object]:
        options = {"workers": names, "on_error": "return", "callback_timeout": _ANSWER_SECONDS}
        try:
            return dict(self._client.run(resolve_name, _VERSION, **options)) if names else {}
        except TimeoutError:  # the scheduler drops a worker that hangs, in its own time
            return {}

    def check(self) -> None:
        """Raises if there is no point in waiting."""
        if self._threads():
            self._empty_since = None
        elif self._empty_since is None:
            self._empty_since = time.monotonic()
        elif time.monotonic() - self._empty_since > _PATIENCE_SECONDS:
            raise NoAnswerError(
                f"{self._place}: no worker is left. Start some that have coverlife "
                f"{__version__}, {_AGAIN}"
            )


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        dask = import_module("distributed")
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install the extra: pip install ".[cluster]"'
        ) from None
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: no scheduler answers there ({error})") from None
    with client:
        yield Cluster(address, client)
