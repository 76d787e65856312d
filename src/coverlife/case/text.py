"""Case files as text: reading what editors save, and writing a case back out."""

import re
import tomllib
from pathlib import Path
from typing import Any

from coverlife.case.nesting import require_shallow, require_shallow_text
from coverlife.case.overrides import Data
from coverlife.decoding import likely_encodings, looks_garbled
from coverlife.errors import InputError

MAX_BYTES = 1_000_000


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(
            f"{path}: no such file. Check the name, or start from `coverlife example`"
        ) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read ({cause}). Give a readable case file") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"{path}: larger than 1 MB, the limit for a case file. Split it up")
    for encoding in likely_encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text and not content.startswith(b"PK\3\4"):
            return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff")).rstrip("\x1a")
    raise InputError(f"{path}: not a text file. Save the case as plain text, in UTF-8")


def _hint(line: str, cause: str) -> str:
    code = line.split("#")[0]
    if looks_garbled(code):
        return "The text looks garbled. Save the case file as UTF-8"
    if re.search("[“”„‘’]", code):
        return 'Replace the curly quotes with straight ones (")'
    if re.search("[\xa0\u200b\u202f]", code):
        return "Replace the non-breaking or invisible space with an ordinary one"
    if re.search(r"=\s*[-+]?\d+,\d", code):
        return "Write decimals with a point"
    if re.search(r"overwrite|twice|Duplicate|mutate", cause):
        return "A key or table is given twice; keep one"
    if re.search(r"=\s*([-+]?[\d.]+(e-?\d+)?\s*[^\d\s,.}\]e_]|(?!true|false)[A-Za-z])", code):
        return 'Put words, and values with a unit, in quotes: "55 mm"'
    if code.count("{") > code.count("}"):
        return "Close the { on the same line"
    return "Correct the line to valid TOML: key = value"


def parse(text: str, source: str) -> Data:
    require_shallow_text(text, source)
    try:
        data = tomllib.loads(text)
    except ValueError as error:
        lines = text.rstrip("\n").split("\n")
        place = re.search(r"at line (\d+)", str(error))
        number = min(int(place[1]) if place else len(lines), len(lines))
        line, cause = lines[number - 1], str(error).split(" (at ")[0]
        raise InputError(
            f"{source}: line {number}: {cause[:100]}, in `{line.strip()[:100]}`. "
            f"{_hint(line[:2000], cause)}"
        ) from None
    require_shallow(data, source)
    return data


def _styled(value: Any) -> Any:
    import tomlkit

    if not isinstance(value, dict):
        return value
    table = tomlkit.inline_table() if "dist" in value else {}
    table.update({key: _styled(inner) for key, inner in value.items()})
    return table


def to_toml(data: Data) -> str:
    import tomlkit

    return tomlkit.dumps(_styled(data))
