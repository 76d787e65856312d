"""Compiling kernels, and keeping them. No fault of the cache may stop a run, or change it.

Numba's own store raises on a full disk, and runs damaged machine code without checking it.
"""

import pickle
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, serialize
from numba.core.runtime import rtsys

from coverlife.files import write_whole

F = TypeVar("F", bound=Callable[..., Any])
_SEAL_BYTES = sha256().digest_size


class _SealedFiles:
    """A file for each signature. Its seal covers the code, and all that the code was made from."""

    def __init__(self, stem: Path, source_stamp: object) -> None:
        self._stem, self._source_stamp = stem, source_stamp

    def _path(self, key: object) -> Path:
        return Path(f"{self._stem}.{sha256(repr(key).encode()).hexdigest()[:16]}.nbc")

    def _seal(self, key: object, code: bytes) -> bytes:
        return sha256(repr((numba.__version__, self._source_stamp, key)).encode() + code).digest()

    def load(self, key: object) -> Any:
        content = self._path(key).read_bytes()
        seal, code = content[:_SEAL_BYTES], content[_SEAL_BYTES:]
        return pickle.loads(code) if seal == self._seal(key, code) else None

    def save(self, key: object, compiled: Any) -> None:
        code = serialize.dumps(compiled)
        write_whole(self._path(key), self._seal(key, code) + code)


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        stem = Path(self.cache_path, f"{self._impl.filename_base}.sealed")
        self._cache_file = _SealedFiles(stem, self._impl.locator.get_source_stamp())

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba's own would first load all of its compiler, which finished code does not need."""
        with suppress(Exception):
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def with_cache(dispatcher: Any) -> Any:
    """It stays without one if no folder can be written to."""
    with suppress(Exception):
        dispatcher._cache = _Cache(dispatcher.py_func)
    return dispatcher


def compiled(function: F) -> F:
    return cast(F, with_cache(numba.njit(nogil=True, error_model="numpy")(function)))


def inlined(function: F) -> F:
    return cast(F, numba.njit(error_model="numpy", inline="always")(function))


def uncounted(function: F) -> F:
    """For one that makes no array. Counting references to those that threads share is slow."""
    return cast(F, with_cache(numba.njit(nogil=True, error_model="numpy", _nrt=False)(function)))
