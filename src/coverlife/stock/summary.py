"""The ranking of a portfolio, and its result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from coverlife.analysis.basis import Based
from coverlife.analysis.result import Result
from coverlife.arrays import Array
from coverlife.errors import InputError
from coverlife.field.layout.account import Account
from coverlife.stock.programme.result import WorkProgramme


@dataclass(frozen=True, kw_only=True)
class RankedMember:
    """The figures are those of the `governing` limit, whose service life is the shortest."""

    rank: int
    id: str
    governing: str | None
    service_life_yr: float | None
    age_yr: float | None
    due_year: int | None
    beta_today: float | None
    _planned_year: int | None = field(default=None, repr=False)


def planned_year_of(member: RankedMember) -> int | None:
    return member._planned_year


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Portfolio(Result, Based):
    """Every row is in the file `out`. `due_by_year` counts the members that fall due in each year.

    `resumed_rows` were taken over from a run that had been stopped. Of the `bad_rows`, those
    `without_a_deck` are bridges of an inventory that have no concrete one.
    """

    table: str
    out: str
    year: int
    method: str
    rows: int
    bad_rows: int
    resumed_rows: int
    overdue: int
    due_by_year: Mapping[int, int]
    worst: tuple[RankedMember, ...]
    first_errors: tuple[str, ...]
    passed_through: tuple[str, ...]
    warnings: tuple[str, ...]
    read: Account | None = None
    riskiest: tuple[RankedMember, ...] = ()
    without_a_deck: int = 0
    programme: WorkProgramme | None = None
    _written: tuple[Path, tuple[type, ...]] | None = None  # the file `out`, and its columns' kinds

    def to_arrow(self) -> Any:
        """Every row, from the file `out`."""
        from coverlife.stock.output import read_back

        if not self._written:
            raise InputError("this result is of release 0.1, and does not know where its rows are")
        return read_back(*self._written)


def ranks(life: Array, age: Array, surplus: Array) -> Array:
    """By the time that is left, and then by `surplus`. NaN for a row that cannot be ranked."""
    left = life - age if np.isfinite(age).any() else life
    order = np.lexsort((np.nan_to_num(surplus, nan=np.inf), left))
    rank = np.empty(len(left))
    rank[order] = np.arange(1, len(left) + 1)
    return np.where(np.isnan(left), np.nan, rank)


def risk_ranks(beta: Array, rank: Array) -> Array:
    """By today's beta. Where that does not tell, as without any scatter, by `rank`."""
    order = np.lexsort((rank, np.nan_to_num(beta, nan=np.inf)))
    found = np.empty(len(rank))
    found[order] = np.arange(1, len(rank) + 1)
    return np.where(np.isnan(rank), np.nan, found)
