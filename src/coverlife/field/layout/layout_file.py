"""A layout as a small TOML file, which the user can edit and use again."""

import re
import tomllib
from collections.abc import Callable, Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

import tomlkit

from coverlife.decoding import likely_encodings
from coverlife.errors import InputError
from coverlife.field.layout.layout import FACTS, Column, Fact, Layout, Table
from coverlife.field.tables.cells import decimal_mark
from coverlife.field.tables.workbook_archive import column_letters
from coverlife.files import write_whole
from coverlife.quantities.problem import ValueProblem, shown, suggestion

_START = "# How a table is read. Edit it, and name it with --layout."
_OF_A_COLUMN = ("role", "unit", "depth", "age", "core", "header")
_OF_A_TABLE = ("sheet", "header", "rows", "columns", "only", "repeats", *FACTS)
_MOST_BYTES = 20 * 10**6


def _inline(values: Mapping[str, object]) -> str:
    table = tomlkit.inline_table()
    table.update(values)
    return f"{{ {table.as_string()[1:-1]} }}"


def _comment(text: str) -> str:
    return "# " + "".join(c if c.isprintable() else " " for c in text)


def _table_lines(table: Table) -> Iterator[str]:
    yield "\n[[table]]"
    if table.sheet:
        yield f"sheet = {tomlkit.string(table.sheet).as_string()}"
    if table.header:
        yield f'header = "{"-".join(map(str, dict.fromkeys(table.header)))}"'
    yield f'rows = "{table.first}-{table.last or ""}"'
    for name, fact in table.facts.items():
        is_a_row = isinstance(fact, int)
        yield f"{name} = {_inline({'row': fact}) if is_a_row else tomlkit.item(fact).as_string()}"
    if table.only:
        yield f"only = {_inline({column_letters(i + 1): text for i, text in table.only.items()})}"
    if table.repeats:
        yield "repeats = true"
    for column in table.columns:
        given = {key: getattr(column, key) for key in _OF_A_COLUMN if getattr(column, key)}
        why = f"    {_comment(column.why)}" * bool(column.why)
        yield f"columns.{column.letter} = {_inline(given)}{why}"


def layout_text(layout: Layout, roles: str) -> str:
    """`roles` lists those that a column may have, for the user."""
    lines = [_START, f"# Roles: {roles}.", *(_comment(f"To settle: {q}") for q in layout.questions)]
    lines.append("format = 1")
    if layout.decimal in (",", "."):
        lines.append(f'decimal = "{"comma" if layout.decimal == "," else "point"}"')
    if layout.encoding:
        lines.append(f"encoding = {tomlkit.string(layout.encoding).as_string()}")
    lines += [line for table in layout.tables for line in _table_lines(table)]
    return "\n".join(lines) + "\n"


def save_layout(path: Path, layout: Layout, roles: str) -> None:
    """An edited layout is the user's work, so no file is ever replaced by another text."""
    text = layout_text(layout, roles)
    if path.is_file() and path.stat().st_size and path.read_bytes() != text.encode():
        raise InputError(
            f"{path}: exists, and may hold your edits. Delete it, or choose another name"
        )
    write_whole(path, text)


def _keyed(given: object, known: Collection[str], what: str) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise ValueProblem(f"{what} must be a table of keys, not {shown(given)}")
    for key in given.keys() - set(known):
        raise ValueProblem(f"{what} has no key {shown(key)}. {suggestion(key, known)}")
    return given


def _text(given: object, key: str) -> str:
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise ValueProblem(f"{key} must be a text in quotes, not {shown(given)}")
    return str(given).strip()


def _index(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueProblem(f"{shown(letters)} is no column. Give its letter, as in a spreadsheet")
    return sum((ord(c) - 64) * 26**i for i, c in enumerate(reversed(letters.upper()))) - 1


def _rows(given: object, key: str) -> tuple[int, int | None]:
    found = re.fullmatch(r"([1-9]\d{0,8})(\s*-\s*([1-9]\d{0,8})?)?", _text(given, key))
    if not found or int(found[3] or found[1]) < int(found[1]):
        raise ValueProblem(
            f'{key} = {shown(given)}: give rows such as "2", "2-9", or "2-" for all from 2 on'
        )
    return int(found[1]), int(found[3]) if found[3] else None if found[2] else int(found[1])


def _fact(given: object, key: str) -> Fact:
    if isinstance(given, dict):
        return _rows(_keyed(given, ["row"], key).get("row", ""), f"{key}.row")[0]
    return _text(given, key)


def _column(letters: str, given: object, check: Callable[[Column], None]) -> Column:
    own = _keyed(
        {"role": given} if isinstance(given, str) else given, _OF_A_COLUMN, f"column {letters}"
    )
    texts: Any = {key: _text(value, f"columns.{letters}.{key}") for key, value in own.items()}
    column = Column(_index(letters), **{"role": ""} | texts)
    try:
        check(column)
    except ValueProblem as problem:
        raise ValueProblem(f"column {letters}: {problem}") from None
    return column


def _table(given: object, check: Callable[[Column], None]) -> Table:
    own = _keyed(given, _OF_A_TABLE, "it")
    top, bottom = _rows(own["header"], "header") if "header" in own else (0, 0)
    first, last = _rows(own["rows"], "rows") if "rows" in own else ((bottom or 0) + 1, None)
    if bottom is None or first <= bottom:
        raise ValueProblem("its rows must start below its header")
    listed, only = (own.get(key, {}) for key in ("columns", "only"))
    if not (isinstance(listed, dict) and listed and isinstance(only, dict)):
        raise ValueProblem('give its columns by their letters, as in columns.A = "depth"')
    columns = sorted((_column(*item, check) for item in listed.items()), key=lambda c: c.index)
    if len({column.index for column in columns}) < len(columns):
        raise ValueProblem("it gives a column twice. Keep one")
    if not isinstance(repeats := own.get("repeats", False), bool):
        raise ValueProblem("repeats must be true or false")
    return Table(
        _text(own.get("sheet", ""), "sheet"),
        (top, bottom) if top else None,
        first,
        last,
        tuple(columns),
        {key: _fact(own[key], key) for key in FACTS if key in own},
        {_index(letters): _text(text, "only") for letters, text in only.items()},
        repeats,
    )


def load_layout(path: Path, check: Callable[[Column], None]) -> Layout:
    """`check` refuses a column's role or unit."""
    where = ""
    try:
        if not path.is_file() or path.stat().st_size > _MOST_BYTES:
            raise ValueProblem("no such layout. Check the name, or write one with --save-layout")
        content = path.read_bytes()
        text = content.decode(likely_encodings(content)[0]).lstrip("\ufeff")
        written = tomllib.loads(re.sub("\r\n?", "\n", text))
        if not (isinstance(listed := written.get("table"), list) and listed):
            raise ValueProblem(
                "holds no [[table]], and so is no layout. Write one with --save-layout"
            )
        _keyed(written, ("format", "decimal", "encoding", "table"), "a layout")
        if str(written.get("format", 1)) != "1":
            raise ValueProblem("has a format that this version does not know. Upgrade coverlife")
        decimal, encoding = (
            _text(written.get(key, ""), key) or None for key in ("decimal", "encoding")
        )
        tables = []
        for number, table in enumerate(listed, start=1):
            where = f"table {number}: "
            tables.append(_table(table, check))
    except UnicodeError:
        raise InputError(f"{path}: its text cannot be decoded. Save it as UTF-8") from None
    except (ValueProblem, tomllib.TOMLDecodeError, RecursionError, OSError) as problem:
        raise InputError(f"{path}: {where}{problem}") from None
    return Layout(tuple(tables), decimal_mark(decimal), encoding, is_stated=True)
