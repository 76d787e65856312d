"""Writing a file whole or not at all, and never over one that must stay."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from coverlife.errors import InputError


def real_path(path: str | os.PathLike[str]) -> Path:
    """Names the same file after a change of working directory, or of a link."""
    return Path(os.path.realpath(path))  # `resolve` raises on a loop of links


def same_file(first: Path, second: Path) -> bool:
    """Also if it is yet to be written. A device is not used up by writing, so it never counts."""
    try:
        return first.samefile(second) and first.is_file()
    except (OSError, ValueError):
        return "\0" not in f"{first}{second}" and real_path(first) == real_path(second)


def check_writable(path: Path, sources: Iterable[Path] = ()) -> None:
    """Refuse a hopeless or harmful destination before any long work is done.

    `sources` are the files that the output is made from.
    """
    try:
        fault = _fault_of(path, sources)
    except (OSError, ValueError) as error:
        raise _cannot_write(path, error) from None
    if fault:
        raise InputError(f"{path}: {fault}")


def _fault_of(path: Path, sources: Iterable[Path]) -> str:
    if path.is_dir():
        return "is a folder. Give the name of a file"
    if not path.parent.is_dir():
        return f"the folder {path.parent} does not exist. Create it first"
    if path.is_file():
        if any(same_file(path, source) for source in sources):
            what = "a case file" if path.suffix.lower() == ".toml" else "a file that is read"
            return f"that would overwrite {what}. Choose another name"
        # The mode too, since the system lets an administrator write to anything.
        if not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
            return "is read-only. Choose another name, or allow writing to it"
    elif path.exists():
        return ""
    if not os.access(folder := real_path(path).parent, os.W_OK):
        return f"the folder {folder} cannot be written to. Choose another place"
    return ""


def _cannot_write(path: Path, error: Exception) -> InputError:
    cause = getattr(error, "strerror", None) or error
    full = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    fix = "Free some space" if full else "Close it if it is open"
    return InputError(f"{path}: cannot be written ({cause}). {fix}, or choose another place")


@contextmanager
def writing_whole(destination: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A file that takes the destination's place only once it is complete."""
    path = Path(destination)
    check_writable(path)
    try:
        if path.exists() and not path.is_file():
            with path.open("wb") as file:  # a device or pipe must not be replaced
                yield file
            return
        target = real_path(path)
        draft = target.with_name(f".coverlife-{secrets.token_hex(6)}.tmp")
        try:
            with draft.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _cannot_write(path, error) from None


def write_whole(destination: str | os.PathLike[str], text: str | bytes) -> None:
    with writing_whole(destination) as file:
        file.write(text.encode(errors="replace") if isinstance(text, str) else text)
