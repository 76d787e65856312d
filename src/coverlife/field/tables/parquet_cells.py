"""A column of Parquet or of a data frame, of any type, as numbers and text."""

import math
import re
from datetime import timedelta
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from coverlife.errors import InputError

_DIGITS = 15  # that a float is sure to hold
_BEYOND_PYTHON = ValueError, OverflowError, KeyError  # nanoseconds, far dates, unknown time zones


def _in_microseconds(kind: Any) -> Any:
    if pa.types.is_timestamp(kind):
        return pa.timestamp("us", kind.tz)
    return pa.duration("us") if pa.types.is_duration(kind) else pa.time64("us")


def _value(scalar: Any) -> object:
    try:
        # With pandas at hand, Arrow would give nanoseconds in other ways, and cut some off.
        if "[ns" not in str(scalar.type) or not scalar.is_valid:
            return scalar.as_py()
        if getattr(scalar.type, "unit", "") and scalar.value % 1000 == 0:
            return scalar.cast(_in_microseconds(scalar.type)).as_py()
    except UnicodeError:
        raise
    except _BEYOND_PYTHON:
        pass
    if isinstance(scalar, pa.StructScalar):
        return {name: _value(scalar[name]) for name in scalar}
    if isinstance(scalar, pa.ListScalar):
        return list(map(_value, scalar.values))
    if isinstance(scalar, pa.DurationScalar):
        return f"{scalar.value} {scalar.type.unit}"
    try:
        return scalar.cast(pa.string()).as_py()
    except pa.ArrowInvalid:
        if not isinstance(scalar, pa.TimestampScalar):
            raise
        return f"{np.datetime64(scalar.value, scalar.type.unit)}Z".replace("T", " ")


def _cell(value: object) -> str | float:
    if isinstance(value, bool) or value is None:
        return {True: "true", False: "false", None: ""}[value]
    if isinstance(value, float) or (isinstance(value, int) and abs(value) < 10**_DIGITS):
        return "" if math.isnan(value) else float(value)
    # As text, 1.250 could be taken for thousands. Only a long whole number, an id, stays text.
    if isinstance(value, Decimal) and abs(value) < 10**_DIGITS:
        return float(value)
    if isinstance(value, timedelta) and value.days > 1:
        return f"{value / timedelta(days=1):.15g} days"
    if isinstance(value, bytes):
        try:
            text = value.decode()
        except UnicodeError:
            return f"0x{value.hex()}"
        return text.strip() if "".join(text.split()).isprintable() else f"0x{value.hex()}"
    return str(value).strip()


def cells_of(column: Any) -> list[str | float]:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if column.type in (pa.float16(), pa.float32()):
        # By the digits that were meant: 0.45, and not 0.449999988.
        return [_cell(float(str(value))) for value in column.to_numpy(zero_copy_only=False)]
    try:
        values = map(_value, column) if "[ns" in str(column.type) else column.to_pylist()
    except _BEYOND_PYTHON:
        values = map(_value, column)
    return list(map(_cell, values))


def arrow_table(frame: Any) -> Any:
    """Of anything that speaks Arrow's protocol, so that neither pandas nor Polars is imported."""
    if not hasattr(frame, "__arrow_c_stream__") and not hasattr(frame, "__dataframe__"):
        raise InputError(
            f"table: give the name of a file, or a data frame; not a {type(frame).__name__}"
        )
    if getattr(getattr(frame, "columns", None), "nlevels", 1) > 1:
        frame = frame.set_axis([" ".join(map(str, own)).strip() for own in frame.columns], axis=1)
    try:
        table = pa.table(frame)
    except (pa.ArrowException, ValueError, TypeError) as error:
        if not hasattr(frame, "columns") or not hasattr(frame, "reset_index"):
            raise InputError(f"table: cannot be read as a data frame ({error})") from None
        # A column of pandas may mix numbers and texts, such as 0.2 and <0.01.
        whole = frame.reset_index(drop=not any(frame.index.names))
        texts = [list(map(_as_text, own, own.isna())) for _, own in whole.items()]
        return pa.table(texts, names=list(map(str, whole.columns)))
    unnamed = [i for i, name in enumerate(table.column_names) if name.startswith("__index_level_")]
    return table.select([i for i in range(table.num_columns) if i not in unnamed])


def _as_text(value: object, is_missing: bool) -> str:
    """A fourth decimal keeps 1.250 from being taken for thousands."""
    text = "" if is_missing else str(value)
    return text + "0" * bool(not isinstance(value, str) and re.fullmatch(r"-?\d+\.\d{3}", text))
