"""Standard output and error that cannot stop a command before it has written its files."""

import codecs
import errno
import io
import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

_ASCII = {"×": "*", "µ": "u", "–": "-", "±": "+-"}


def _nearest_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = (_ASCII.get(c, c) for c in error.object[error.start : error.end])
    plain = (unicodedata.normalize("NFKD", c).encode("ascii", "ignore").decode() for c in letters)
    return "".join(c or "?" for c in plain), error.end


class GuardedStream:
    """Drops what cannot be written. `failure` says why, unless the reader merely left early."""

    def __init__(self, name: str, stream: TextIO | None) -> None:
        self.failure = ""
        self._name, self._stream = name, stream or io.StringIO()
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe has a narrow code page, which must not stop a result.
            codecs.register_error("coverlife", _nearest_ascii)
            stream.reconfigure(errors="coverlife")

    def write(self, text: str) -> int:
        with self._guard():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._guard():
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            left = errno.EPIPE, errno.EINVAL if sys.platform == "win32" else errno.ECONNRESET
            if error.errno not in left:
                self.failure = f"{self._name} cannot be written ({error.strerror or error})"
            # Python would try again at its exit, and fail with a status of its own.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def guarded_streams() -> Iterator[tuple[GuardedStream, GuardedStream]]:
    out = GuardedStream("standard output", sys.stdout)
    err = GuardedStream("standard error", sys.stderr)
    with redirect_stdout(cast(TextIO, out)), redirect_stderr(cast(TextIO, err)):
        yield out, err
