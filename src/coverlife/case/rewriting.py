"""Changing a case file so that its comments and layout stay.

Only the statements whose values change are written anew. tomlkit would drop the comments of a
table that is removed.
"""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from coverlife.case.overrides import Data, is_input

KeyPath: TypeAlias = tuple[str | int, ...]

_TOKEN = re.compile(
    r"""
    "{3}(?:\\.|[^\\])*?"{3,5} | '{3}.*?'{3,5} | "(?:\\.|[^"\\])*" | '[^']*'
    | \#[^\n]* | [\[\]{}=\n]
    """,
    re.DOTALL | re.VERBOSE,
)
_LONG_LINE = 80


def at(data: Any, path: KeyPath) -> Any:
    """The value at a path of keys and list positions; None if there is none."""
    for step in path:
        if isinstance(step, int):
            data = data[step] if isinstance(data, list) and 0 <= step < len(data) else None
        else:
            data = data.get(step) if isinstance(data, dict) else None
    return data


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def _keys(path: KeyPath) -> str:
    names = (step for step in path if isinstance(step, str))
    return ".".join(
        name if re.fullmatch(r"[\w-]+", name, re.ASCII) else _quoted(name) for name in names
    )


def inline(value: Any) -> str:
    """A value as TOML, on one line."""
    if isinstance(value, dict):
        pairs = ", ".join(f"{_keys((key,))} = {inline(inner)}" for key, inner in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(inline, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return _quoted(value) if isinstance(value, str) else str(value)


def _written(value: Any) -> str:
    if isinstance(value, list) and len(inline(value)) > _LONG_LINE:
        return "[\n" + "".join(f"    {inline(item)},\n" for item in value) + "]"
    return inline(value)


@dataclass
class _Statement:
    """A header, a key with its value, or a line without either. `added` lines follow it."""

    text: str
    comments: list[str]
    equals: int | None
    path: KeyPath = ()
    added: list[str] = field(default_factory=list)

    @property
    def is_header(self) -> bool:
        return self.text.lstrip().startswith("[")

    @property
    def is_code(self) -> bool:
        return self.is_header or self.equals is not None

    def remove(self) -> None:
        self.text, self.equals = "".join(f"{comment}\n" for comment in self.comments), None

    def assign(self, value: Any) -> None:
        assert self.equals is not None
        above, beside = self.comments, ""
        if above and self.text.endswith(f"{above[-1]}\n"):
            code = self.text[: -len(above[-1]) - 1]
            above, beside = above[:-1], code[len(code.rstrip()) :] + above[-1]
        start = "".join(f"{comment}\n" for comment in above) + self.text[: self.equals]
        self.text = f"{start}= {_written(value)}{beside}\n"


def _path_of(code: str) -> KeyPath:
    tree, path = tomllib.loads(code), list[str]()
    while isinstance(tree, dict) and tree:
        ((name, tree),) = tree.items()
        path.append(name)
    return tuple(path)


def _split(text: str) -> Iterator[_Statement]:
    start, depth, equals, comments = 0, 0, None, list[str]()
    for token in _TOKEN.finditer(text):
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        if token[0].startswith("#"):
            comments.append(token[0])
        elif token[0] == "=" and equals is None:
            equals = token.start() - start
        elif token[0] == "\n" and not depth:
            yield _Statement(text[start : token.end()], comments, equals)
            start, equals, comments = token.end(), None, []


def _statements(text: str) -> list[_Statement]:
    """Each with its full path. The first is empty, and stands for the file's own table."""
    found = [
        _Statement("", [], None),
        *_split(text if text.endswith("\n") or not text else f"{text}\n"),
    ]
    table: KeyPath = ()
    counts = Counter[KeyPath]()
    for statement in found:
        if statement.is_header:
            *outer, last = _path_of(statement.text)
            table = ()
            for name in outer:
                table += (name,)
                table += (counts[table] - 1,) if counts[table] else ()
            table += (last,)
            if statement.text.lstrip().startswith("[["):
                counts[table] += 1
                table += (counts[table] - 1,)
            statement.path = table
        elif statement.equals is not None:
            statement.path = table + _path_of(f"{statement.text[: statement.equals]}=0")
    return found


def _is_table(path: KeyPath, value: Any) -> bool:
    """Whether it reads best under a header. A variant lists its changes as dotted keys."""
    if not isinstance(value, dict) or (path[0] == "variants" and len(path) > 2):
        return False
    return not ("dist" in value or is_input(".".join(map(str, path))))


def _pairs(path: KeyPath, value: Any) -> Iterator[str]:
    if isinstance(value, dict) and value and "dist" not in value:
        for key, inner in value.items():
            yield from _pairs((*path, key), inner)
    else:
        yield f"{_keys(path)} = {_written(value)}\n"


def _is_table_list(path: KeyPath, value: Any) -> bool:
    listed = len(path) == 1 and isinstance(value, list) and bool(value)
    return listed and all(isinstance(item, dict) for item in value)


def _tables(path: KeyPath, value: Any) -> Iterator[str]:
    if isinstance(value, list):
        for index, item in enumerate(value):
            yield from _tables((*path, index), item)
        return
    below = {k: v for k, v in value.items() if _is_table((*path, k), v)}
    if len(below) < len(value) or not value or isinstance(path[-1], int):
        yield f"\n[[{_keys(path)}]]\n" if isinstance(path[-1], int) else f"\n[{_keys(path)}]\n"
    for key, inner in value.items():
        yield from () if key in below else _pairs((key,), inner)
    for key, inner in below.items():
        yield from _tables((*path, key), inner)


class _Document:
    def __init__(self, text: str, data: Data) -> None:
        self.statements, old = _statements(text), tomllib.loads(text)
        self.last_pair: dict[KeyPath, _Statement] = {(): self.statements[0]}
        self.pairs: set[KeyPath] = set()
        table: KeyPath = ()
        for statement in self.statements:
            value = at(data, statement.path)
            if statement.is_header and isinstance(value, dict):
                table = statement.path
            elif statement.equals is not None and value is not None:
                self.pairs.add(statement.path)
                if inline(value) != inline(at(old, statement.path)):
                    statement.assign(value)
            elif statement.is_code:
                statement.remove()
            if statement.is_code:
                self.last_pair[table] = statement
        self.begun = {p[:n] for p in (*self.pairs, *self.last_pair) for n in range(len(p) + 1)}
        self.new_tables: list[tuple[KeyPath, Any]] = []
        self._add_missing((), data)
        for path, value in self.new_tables:
            self._place_for(path).added += _tables(path, value)

    def _add_missing(self, path: KeyPath, value: Any) -> None:
        if path in self.pairs:
            return
        if path in self.begun:
            for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
                self._add_missing((*path, key), inner)
        elif _is_table(path, value) or _is_table_list(path, value):
            self.new_tables.append((path, value))
        else:
            table = next(path[:n] for n in reversed(range(len(path))) if path[:n] in self.last_pair)
            self.last_pair[table].added += _pairs(path[len(table) :], value)

    def _place_for(self, path: KeyPath) -> _Statement:
        """After its kin, or else before the variants; and after the comments that end a table."""
        tables = list(self.last_pair)
        kin = [table for table in tables if table[:1] == path[:1]]
        plain = [table for table in tables if path[0] == "variants" or table[:1] != ("variants",)]
        last = self.last_pair[(kin or plain)[-1]]
        rest = self.statements[next(i for i, s in enumerate(self.statements) if s is last) + 1 :]
        for following in rest:
            if following.is_code or following.text.isspace():
                break
            last = following
        return last

    def __str__(self) -> str:
        return "".join(statement.text + "".join(statement.added) for statement in self.statements)


def _holds(text: str, data: Data) -> bool:
    try:
        read = tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return False
    return len({json.dumps(tree, sort_keys=True, default=str) for tree in (read, data)}) == 1


def rewritten(text: str, data: Data) -> str:
    """The text, which must be TOML, changed to hold the data. Every comment stays."""
    if _holds(changed := str(_Document(text, data)), data):
        return changed
    # TOML forbids some mixtures of dotted keys and headers. Then only the comments can stay.
    comments = "".join(f"{c}\n" for statement in _statements(text) for c in statement.comments)
    return comments + str(_Document("", data))
