"""A programme of work, in sum. Money is in today's prices."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ProgrammeYear:
    """The backlog is what is past its target once that year's work is done."""

    year: int
    members: int
    spending: float
    backlog_members: int
    backlog_area_m2: float


@dataclass(frozen=True, kw_only=True)
class Work:
    """`year` is None for a member that costs more than a year's budget."""

    id: str
    year: int | None
    due_year: int
    repair: str
    area_m2: float
    cost: float


@dataclass(frozen=True, kw_only=True)
class WithBudget:
    """Over the programme's `years`. `clear_from` is the year from which no backlog is left."""

    budget: float
    spending: float
    area_years_m2: float
    last_backlog_m2: float
    clear_from: int | None


@dataclass(frozen=True, kw_only=True)
class Repair:
    """A price or a life is None where members differ in it; a life also if it never ends."""

    name: str
    price_per_m2: float | None
    life_yr: float | None
    preventive: bool


@dataclass(frozen=True, kw_only=True)
class WorkProgramme:
    """`years` holds the first 30 at most. `first_work` and `too_dear` hold the first 30 of each.

    No programme has fewer weighted area-years past the target by more than the share `gap`.
    `least_budget` can clear the backlog within `least_budget_within_yr`, and keep it clear; that
    `for_the_rest` leaves out the members that are too dear. `run_out` counts those in the last
    year's backlog whose one repair has run out.
    """

    budget: float
    currency: str
    repairs: tuple[Repair, ...]
    is_weighted: bool
    method: str
    gap: float
    planned: int
    last_year: int | None
    not_reached: int
    too_dear_count: int
    backlog_cost: float
    least_budget: float | None
    least_budget_for_the_rest: float | None
    dearest_cost: float
    least_budget_within_yr: int
    years: tuple[ProgrammeYear, ...]
    budgets: tuple[WithBudget, ...]
    first_work: tuple[Work, ...]
    too_dear: tuple[Work, ...]
    run_out: int = 0
