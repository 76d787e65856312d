"""A Parquet column of any type as numbers and text."""

import math
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

_DIGITS = 15  # that a float is sure to hold
_BEYOND_PYTHON = ValueError, OverflowError, KeyError  # nanoseconds, far dates, unknown time zones


def _value(scalar: Any) -> object:
    try:
        return scalar.as_py()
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
        values = column.to_pylist()
    except _BEYOND_PYTHON:
        values = map(_value, column)
    return list(map(_cell, values))
