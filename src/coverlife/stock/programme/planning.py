"""From the members' due years to a programme, row by row and in sum."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from coverlife.arrays import Array, Indices, Mask, floats
from coverlife.doubt import Doubt
from coverlife.stock.programme.least_budget import clearing
from coverlife.stock.programme.problem import UNPLANNED, Problem, Schedule
from coverlife.stock.programme.result import ProgrammeYear, Repair, WithBudget, Work, WorkProgramme
from coverlife.stock.programme.scheduling import over, scheduled
from coverlife.stock.programme.terms import Terms

_SHOWN, _TO_CLEAR, _LONGEST = 30, 10, 300  # years
_OTHER_BUDGETS = (0.5, 1.5, 2.0)
_MOST_LISTED = 30
_LEAST_WEIGHT = 1e-6  # of the mean: a member of weight 0 goes last, but does get a year


def _years_for_all(due: Array, cost: Array, budget: float) -> int:
    """Enough for every member to get one, however badly their costs fill a year."""
    shares = cost[cost <= budget] / budget
    needed = min(2 * shares.sum(), 1.12 * shares.sum() + (shares > 0.1).sum())
    return min(math.ceil(max(due.max(initial=0) + 1, needed, _SHOWN - 1)) + 1, _LONGEST)


def _rounded_up(amount: float) -> float:
    step = 10.0 ** (math.floor(math.log10(amount)) - 2) if amount else 1.0
    return float(step * math.ceil(amount / step - 1e-6))


class Planning:
    """`due` is each row's due year: infinite past the horizon, and NaN if it has none."""

    def __init__(self, terms: Terms, due: Array, undated: Mask, year: int) -> None:
        self.terms, self.year, self._due, self.notes = terms, year, due, dict[int, str]()
        self._is_due = np.isfinite(due)
        lacking = {
            "area": ~(terms.area > 0),
            "price": (~(terms.price > 0) | np.isnan(terms.life)).any(axis=0),
        }
        for what, rows in lacking.items():
            for row in np.flatnonzero(rows & self._is_due).tolist():
                self.notes[row] = f"Not planned: {terms.faults.get(row, f'it has no {what}')}."
        self.notes |= dict.fromkeys(np.flatnonzero(undated).tolist(), "Not planned: it has no age.")
        self._lacking = len(self.notes)
        self.rows = np.flatnonzero(self._is_due & ~np.any([*lacking.values()], axis=0))
        self.rows = self.rows[np.argsort(due[self.rows], kind="stable")]  # the first due go first
        self.problem = self._problem()
        self.found = scheduled(self.problem)
        plan, problem = self.found.plan, self.problem
        is_planned, within = plan.year != UNPLANNED, problem.due < problem.years
        usable = np.where(problem.last_year >= 0, problem.cost, np.inf).min(axis=0, initial=np.inf)
        self._cheapest = np.where(np.isfinite(usable), usable, 0.0)
        self._too_dear = np.flatnonzero(within & (self._cheapest > terms.budget))
        self._missed = np.flatnonzero(within & ~is_planned & (self._cheapest <= terms.budget))
        for at in self._too_dear.tolist():
            self.notes[int(self.rows[at])] = (
                f"Not planned: it costs {self._cheapest[at]:,.0f}, more than a year's budget."
            )
        for at in self._missed.tolist():
            why = (
                "the money does not reach it"
                if np.isfinite(usable[at])
                else "it is past prevention"
            )
            self.notes[int(self.rows[at])] = f"Not planned: {why} by {year + problem.years - 1}."
        self._unweighted = self.rows[np.isnan(terms.weight[self.rows])]
        for row in self._unweighted.tolist():
            note = "It has no weight that can be read, so it takes the median."
            self.notes[row] = f"{self.notes.get(row, '')} {note}".lstrip()
        self.planned_year, self.planned_cost = np.full((2, len(due)), np.nan)
        self.planned_year[self.rows[is_planned]] = year + plan.year[is_planned]
        self.planned_cost[self.rows[is_planned]] = problem.chosen(problem.cost, plan)[is_planned]
        self.choice = np.full(len(due), "", dtype=object)
        self.choice[self.rows[is_planned]] = np.array([*terms.choices], object)[
            plan.choice[is_planned]
        ]
        first = np.flatnonzero(is_planned)
        self._first = first[np.lexsort((due[self.rows[first]], plan.year[first]))][:_MOST_LISTED]
        self._dearest = self._too_dear[np.argsort(problem.due[self._too_dear], kind="stable")][
            :_MOST_LISTED
        ]

    @property
    def named_rows(self) -> Indices:
        """Those whose ids the summary needs."""
        return np.take(self.rows, np.concatenate([self._first, self._dearest]))

    def _problem(self) -> Problem:
        terms, rows = self.terms, self.rows
        due, area = self._due[rows] - self.year, terms.area[rows]
        is_known = ~np.isnan(weight := terms.weight[rows])
        weight = np.where(is_known, weight, np.median(weight[is_known]) if is_known.any() else 1.0)
        weight /= weight.sum() / max(len(rows), 1) or 1.0
        cost, start = terms.price[:, rows] * area, np.maximum(due, 0)
        last = [due if own and own.preventive else due + np.inf for own in terms.choices.values()]
        return Problem(
            due=start,
            weight=area * np.maximum(weight, _LEAST_WEIGHT),
            cost=cost,
            life=np.maximum(np.floor(terms.life[:, rows]), 1),
            last_year=floats(last),
            years=terms.period or _years_for_all(start, cost[0], terms.budget),
            budget=terms.budget * (1 + 1e-12),  # a cost that equals it may round upward
        )

    def _by_year(self, problem: Problem, plan: Schedule) -> Iterator[ProgrammeYear]:
        spending, area = problem.spending(plan), self.terms.area[self.rows]
        for at in range(min(problem.years, _SHOWN)):
            is_past = problem.is_past(plan, at)
            yield ProgrammeYear(
                year=self.year + at,
                members=int((plan.year == at).sum()),
                spending=float(spending[at]),
                backlog_members=int(is_past.sum()),
                backlog_area_m2=float(area @ is_past),
            )

    def _with_budget(self, budget: float, shown: int) -> WithBudget:
        problem, plan = self.problem, self.found.plan
        if budget != self.terms.budget:
            # A little past what is shown, so that the last years are not spent short-sightedly.
            problem = over(problem, self.terms.period or shown + 10, budget * (1 + 1e-12))
            plan = scheduled(problem).plan
        years = list(self._by_year(problem, plan))[:shown]
        behind = [own.year for own in years if own.backlog_members]
        return WithBudget(
            budget=budget,
            spending=sum(own.spending for own in years),
            area_years_m2=sum(own.backlog_area_m2 for own in years),
            last_backlog_m2=years[-1].backlog_area_m2,
            clear_from=None
            if years[-1].backlog_members
            else max(behind, default=self.year - 1) + 1,
        )

    def _work(self, at: int, ids: Mapping[int, str]) -> Work:
        row = int(self.rows[at])
        is_planned = np.isfinite(self.planned_year[row])
        return Work(
            id=ids[row],
            year=int(self.planned_year[row]) if is_planned else None,
            due_year=int(self._due[row]),
            repair=self.choice[row],
            area_m2=float(self.terms.area[row]),
            cost=float(self.planned_cost[row] if is_planned else self._cheapest[at]),
        )

    def summary(self, ids: Mapping[int, str]) -> WorkProgramme:
        terms, found, problem = self.terms, self.found, self.problem
        years = tuple(self._by_year(problem, found.plan))
        within = min(_TO_CLEAR, len(years))
        shown = over(problem, len(years), terms.budget)
        least, dearest = clearing(shown, within)
        if not any(own.backlog_members for own in years[within - 1 :]):  # this one does
            least = min(least or np.inf, max(own.spending for own in years)) or None
        is_dear = self._cheapest > terms.budget
        for_the_rest = clearing(shown.of(~is_dear), within).least if len(self._too_dear) else None
        planned = self.planned_year[np.isfinite(self.planned_year)]
        budgets = sorted(terms.budget * share for share in (1.0, *_OTHER_BUDGETS))
        last, done = len(years) - 1, found.plan.year
        run_out = problem.is_past(found.plan, last) & (done != UNPLANNED) & (done <= last)
        gap = 1 - found.bound / found.outcome if found.outcome else 0.0
        return WorkProgramme(
            budget=terms.budget,
            currency=terms.currency,
            repairs=tuple(
                Repair(
                    name=name,
                    price_per_m2=_common(terms.price[at, self.rows]),
                    life_yr=_common(terms.life[at, self.rows]),
                    preventive=bool(own and own.preventive),
                )
                for at, (name, own) in enumerate(terms.choices.items())
            ),
            is_weighted=terms.is_weighted,
            method="HiGHS" if found.by_highs else "fast",
            gap=gap if gap > 1e-6 else 0.0,
            planned=len(planned),
            last_year=int(planned.max()) if len(planned) else None,
            not_reached=len(self._missed),
            run_out=int(run_out.sum()),
            too_dear_count=len(self._too_dear),
            backlog_cost=float(self._cheapest[problem.due == 0].sum()),
            least_budget=None if least is None else _rounded_up(least),
            least_budget_for_the_rest=for_the_rest and _rounded_up(for_the_rest),
            dearest_cost=dearest,
            least_budget_within_yr=within,
            years=years,
            budgets=tuple(self._with_budget(budget, len(years)) for budget in budgets),
            first_work=tuple(self._work(at, ids) for at in self._first.tolist()),
            too_dear=tuple(self._work(at, ids) for at in self._dearest.tolist()),
        )

    def doubts(self, unsolved: int) -> Iterator[str]:
        if unsolved:
            text = "The rows that could not be solved are in neither the programme nor the backlog."
            yield Doubt(text, "the members that are left out")
        if self._lacking:
            yield Doubt(
                f"Members that lack an age, an area or a price: {self._lacking:,}. They are in "
                "neither the programme nor the backlog; the table of members names them.",
                "the members that are left out",
            )
        if count := len(self._unweighted):
            yield Doubt(
                f"Members that lack a weight, and take the median of the others: {count:,}. The "
                "table of members names them.",
                "the weights",
            )


def _common(values: Array) -> float | None:
    is_one = len(values) and np.isfinite(values[0]) and (values == values[0]).all()
    return float(values[0]) if is_one else None
