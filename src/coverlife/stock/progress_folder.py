"""The batches that are done, kept beside the output so that a killed run can go on."""

import hashlib
import io
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from filelock import FileLock, Timeout

from coverlife.doubt import Doubt
from coverlife.errors import InputError
from coverlife.files import real_path, write_whole
from coverlife.stock.solve import Solved

_MARK = "coverlife-job.txt"
_SEAL_BYTES = 32
_LOCK_SECONDS = 0.2  # enough for a run that is just letting go


def _seal(fingerprint: str, content: bytes) -> bytes:
    return hashlib.sha256(fingerprint.encode() + content).digest()


class ProgressFolder:
    """A batch is given back only whole, and only for the fingerprint that it was saved with."""

    def __init__(self, path: Path) -> None:
        self.path, mark = path, path / _MARK
        try:
            path.mkdir(exist_ok=True)
            names = {file.name for file in path.iterdir()}
        except OSError as error:
            raise InputError(
                f"{path}: cannot be made ({error.strerror}). Choose another output"
            ) from None
        if _MARK not in names and any(not name.startswith(".coverlife-") for name in names):
            raise InputError(f"{path}: is in the way. Move it, or choose another output")
        self.batches_found = sum(name.endswith(".npz") for name in names)
        write_whole(
            mark, "The finished batches of a portfolio, from which a stopped run goes on.\n"
        )

    def save(self, index: int, fingerprint: str, solved: Solved) -> None:
        rest = {k: v for k, v in vars(solved).items() if not isinstance(v, np.ndarray)}
        rest["notes"] = [(note, getattr(note, "about", "")) for note in solved.notes]
        words = np.frombuffer(json.dumps(rest).encode(), dtype=np.uint8)
        np.savez(buffer := io.BytesIO(), figures=solved.figures, age=solved.age, words=words)
        content = buffer.getvalue()
        write_whole(self.path / f"{index}.npz", content + _seal(fingerprint, content))

    def load(self, index: int, fingerprint: str) -> Solved | None:
        try:
            stored = (self.path / f"{index}.npz").read_bytes()
        except OSError:
            return None
        content, seal = stored[:-_SEAL_BYTES], stored[-_SEAL_BYTES:]
        if seal != _seal(fingerprint, content):
            return None
        with np.load(io.BytesIO(content)) as kept:
            rest = json.loads(kept["words"].tobytes())
            for name in ("errors", "warnings"):
                rest[name] = {int(row): text for row, text in rest[name].items()}
            rest["notes"] = [Doubt(text, about) if about else text for text, about in rest["notes"]]
            return Solved(kept["figures"], kept["age"], **rest)

    def remove(self) -> list[str]:
        """Returns a warning if it stays, since that must not cost a finished ranking."""
        try:
            # The mark goes last, so that a half-removed folder is still known as ours.
            for file in self.path.iterdir():
                if file.is_file() and file.name != _MARK:
                    file.unlink()
            shutil.rmtree(self.path)
        except OSError as error:
            if os.path.lexists(self.path):
                cause = error.strerror or error
                return [f"{self.path} is no longer needed, but stays ({cause}). Delete it."]
        return []


def progress_path(out: Path) -> Path:
    """The same for every spelling of `out`, and for a link to it."""
    is_device = out.exists() and not out.is_file()
    return Path(f"{out.absolute() if is_device else real_path(out)}.progress")


@contextmanager
def locked_folder(out: Path) -> Iterator[ProgressFolder]:
    """For one run at a time. The system frees the lock of a run that is killed."""
    path = progress_path(out)
    lock = FileLock(lock_file := Path(f"{path}.lock"), timeout=_LOCK_SECONDS)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"{out}: another run is writing it. Wait for that one, or choose another output"
        ) from None
    except OSError as error:
        raise InputError(
            f"{lock_file}: cannot be made ({error.strerror}). Choose another output"
        ) from None
    try:
        yield ProgressFolder(path)
    finally:
        # Deleted while it is held: afterwards it may be the next run's. filelock turns down a
        # file that was deleted while it waited, and on Windows deletes the file itself.
        with suppress(OSError):
            lock_file.unlink()
        lock.release()
