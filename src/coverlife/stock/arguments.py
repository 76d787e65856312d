"""The arguments of `portfolio` as plain values. A script may take them from NumPy or pandas."""

import datetime
import os
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from coverlife.errors import InputError


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic | np.ndarray) and not value.ndim else value


def as_path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name}: give the name of a file, not a {type(value).__name__}")
    return Path(value)


def as_year(value: object) -> Any:
    """Today's, if none is given."""
    year = datetime.date.today().year if value is None else _plain(value)
    if not (isinstance(year, Real) and 1900 <= float(year) <= 2500):
        raise InputError(f"--year {year!r}: give a year of the calendar, such as 2030")
    return int(float(year)) if float(year).is_integer() else float(year)


def as_switch(name: str, value: object) -> bool | None:
    if not isinstance(switch := _plain(value), Real | None):
        raise InputError(f"{name}: give True or False, not {switch!r}")
    return None if switch is None else bool(switch)


def as_name(value: object) -> str | None:
    """A number may be one, such as the sheet 2030 or the code page 1250."""
    name = _plain(value)
    return None if name is None or (isinstance(name, str | Real) and not name) else str(name)


def as_address(value: object) -> Any:
    if isinstance(address := _plain(value), Real) and address:
        raise InputError(f"--scheduler {address}: give an address, such as tcp://HOST:8786")
    return address


def as_roles(id_column: object, year_column: object, columns: object) -> dict[str, tuple[str, str]]:
    """For each column that the user names: its role, and the option that gave it."""
    if not isinstance(columns, Mapping | None):
        raise InputError(
            'columns: give headers and keys, as in {"Cover": "member.cover.mean [mm]"}'
        )
    given = [
        (as_name(id_column), "id", "--id-column"),
        (as_name(year_column), "built", "--year-column"),
    ]
    given += [(str(name), str(role), "--column") for name, role in (columns or {}).items()]
    found = {name: (role, flag) for name, role, flag in given if name}
    if len(found) < sum(bool(name) for name, _, _ in given):
        raise InputError("one column is given two roles. Keep one")
    return found
