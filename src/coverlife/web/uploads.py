"""Files that the browser sent. A page knows one only by a token, and so can name no other file."""

import re
import secrets
import shutil
from collections.abc import AsyncIterator
from pathlib import Path

from coverlife.errors import InputError
from coverlife.web.limits import MOST_UPLOAD_BYTES, MOST_UPLOADS

TABLES = ".xlsx,.xls,.ods,.csv,.tsv,.txt"


def safe_name(name: str) -> str:
    """Without folders, and with only characters that every system takes."""
    last = re.split(r"[/\\]", name)[-1]
    return re.sub(r"[^\w .()+-]", "_", last)[-60:].strip(" .") or "file"


class Uploads:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: dict[str, Path] = {}

    async def receive(self, name: str, chunks: AsyncIterator[bytes]) -> str:
        name, content = safe_name(name), bytearray()
        async for chunk in chunks:
            content += chunk
            if len(content) > MOST_UPLOAD_BYTES:
                raise InputError(
                    f"{name}: larger than {MOST_UPLOAD_BYTES // 10**6} MB, the workbench's limit. "
                    "Use the command line"
                )
        return self.store(name, bytes(content))

    def store(self, name: str, content: bytes) -> str:
        token = secrets.token_hex(16)
        path = self._folder / token / name
        try:
            path.parent.mkdir(parents=True)
            path.write_bytes(content)
        except OSError as error:
            shutil.rmtree(path.parent, ignore_errors=True)
            raise InputError(
                f"{name}: cannot be stored ({error.strerror}). Free some space in the folder "
                "for temporary files"
            ) from None
        self._files[token] = path
        while len(self._files) > MOST_UPLOADS:
            self.discard(next(iter(self._files)))
        return token

    def find(self, token: str) -> Path | None:
        """The one that was used longest ago is the first to go."""
        if path := self._files.pop(token, None):
            self._files[token] = path
        return path

    def discard(self, token: str) -> None:
        if path := self._files.pop(token, None):
            shutil.rmtree(path.parent, ignore_errors=True)
