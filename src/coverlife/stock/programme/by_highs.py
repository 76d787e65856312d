"""The problem for HiGHS: exactly where it is small, and else for the worth of each year's money."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import optimize, sparse

from coverlife.arrays import Array, Indices, floats
from coverlife.stock.programme.problem import UNPLANNED, Problem, Schedule

FEW_MEMBERS = 40  # for an exact answer
_GROUPS, _LEVELS = 500, 48
_MOST_NODES, _MOST_SECONDS = 1000, 30


class _Matrices:
    """A variable for each year, choice and member that gains something. Gains are near 1."""

    def __init__(self, problem: Problem, counts: Array) -> None:
        gains = floats(
            [problem.if_nothing_is_done - problem.if_done_in(y) for y in range(problem.years)]
        )
        self.year, self.choice, self.member = np.nonzero(gains > 0)
        self.scale = float(np.mean(problem.weight * counts))
        self.gains = gains[gains > 0] * counts[self.member] / self.scale
        shares = problem.cost[self.choice, self.member] * counts[self.member] / problem.budget
        at = np.arange(len(shares))
        rows = np.concatenate([self.year, problem.years + self.member])
        self.limits = sparse.csr_array(
            (np.concatenate([shares, np.ones(len(at))]), (rows, np.tile(at, 2))),
            shape=(problem.years + len(counts), len(at)),
        )


def _flush_c_streams() -> None:
    with suppress(OSError):
        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)


@contextmanager
def _quietly() -> Iterator[None]:
    """HiGHS can print a line of its own to standard output, which would spoil the JSON."""
    with ExitStack() as stack:
        with suppress(OSError):  # there may be no such stream
            _flush_c_streams()
            stack.callback(os.close, kept := os.dup(1))
            stack.callback(os.dup2, kept, 1)
            stack.callback(_flush_c_streams)
            os.dup2(stack.enter_context(Path(os.devnull).open("wb")).fileno(), 1)
        yield


def exact_schedule(problem: Problem) -> tuple[Schedule, float] | None:
    """With a bound on the outcome, since a hard case is cut short."""
    count = len(problem.due)
    own = _Matrices(problem, np.ones(count))
    with _quietly():
        found = optimize.milp(
            -own.gains,
            integrality=np.ones(len(own.gains)),
            bounds=(0, 1),
            constraints=optimize.LinearConstraint(own.limits, ub=1),
            options={"mip_rel_gap": 0, "node_limit": _MOST_NODES, "time_limit": _MOST_SECONDS},
        )
    if found.x is None:
        return None
    plan, taken = Schedule(np.full(count, UNPLANNED), np.zeros(count, np.intp)), found.x > 0.5
    plan.year[own.member[taken]], plan.choice[own.member[taken]] = (
        own.year[taken],
        own.choice[taken],
    )
    if problem.spending(plan).max() > problem.budget * (1 + 1e-12):  # by HiGHS's tolerance
        return None
    return plan, float(problem.if_nothing_is_done.sum() + found.mip_dual_bound * own.scale)


def evenest_budget(prices: Array) -> float:
    """The least that HiGHS finds. `prices` are by year and member; infinite where ruled out."""
    (years, count), (year, member) = prices.shape, np.nonzero(np.isfinite(prices))
    at, cost = np.arange(size := len(member)), prices[year, member]
    shares = sparse.csr_array((cost / cost.max(), (year, at)), shape=(years, size))
    loads = sparse.hstack([shares, -np.ones((years, 1))])
    once = sparse.csr_array((np.ones(size), (member, at)), shape=(count, size + 1))
    with _quietly():
        found = optimize.milp(
            np.append(np.zeros(size), 1),
            integrality=np.append(np.ones(size), 0),
            constraints=[
                optimize.LinearConstraint(loads, ub=0),
                optimize.LinearConstraint(once, 1, 1),
            ],
            options={"mip_rel_gap": 0.002, "node_limit": _MOST_NODES, "time_limit": _MOST_SECONDS},
        )
    if found.x is None:
        return np.inf
    taken = found.x[:-1] > 0.5
    return float(np.bincount(year[taken], cost[taken]).max())


def _groups(problem: Problem) -> Indices:
    """Members that fall due together, can afford the same, and gain alike for their money."""
    affordable = 2 ** np.arange(len(problem.cost)) @ (problem.cost <= problem.budget)
    gain = np.log(problem.weight / np.maximum(problem.cost.min(axis=0), 1e-9 * problem.budget))
    _, kind = np.unique(problem.due + problem.years * affordable, return_inverse=True)
    for step in 0.02 * 1.5 ** np.arange(20):
        level = np.round((gain - gain.min()) / step).astype(np.intp)
        marks, group = np.unique(kind * (level.max() + 1) + level, return_inverse=True)
        if len(marks) <= _GROUPS + kind.max():
            break
    return np.asarray(group, np.intp)


def _worth_for_a_lasting_repair(problem: Problem) -> Array:
    """Only the backlog at each level of gain for the money matters then, which is far smaller.

    Work that is done early counts as money saved up for the year in which it falls due.
    """
    worth, due = np.zeros(problem.years), problem.due.astype(np.intp)
    cost = np.maximum(problem.cost[0] / problem.budget, 1e-12)
    short = np.cumsum(np.bincount(due, cost, problem.years) - 1)
    if not (years := int(np.flatnonzero(short > 0).max(initial=-1)) + 1):
        return worth
    # Saving up for one member can hold another back past the last year of shortage.
    years = min(years + 5, problem.years)
    within = due < years
    due, cost, weight = due[within], cost[within], problem.weight[within]
    gain = np.log(weight / cost)
    edges = np.quantile(gain, np.linspace(0, 1, _LEVELS + 1)[1:-1])
    _, level = np.unique(np.searchsorted(edges, gain.round(9)), return_inverse=True)
    gains = np.bincount(level, weight) / np.bincount(level, cost)
    arriving = np.bincount(level * years + due, cost, len(gains) * years)
    growth = sparse.kron(sparse.eye(len(gains)), sparse.eye(years) - sparse.eye(years, k=-1))
    totals = sparse.kron(np.ones((1, len(gains))), sparse.eye(years))
    found = optimize.linprog(
        np.repeat(gains / gains.mean(), years),
        sparse.vstack([-totals, growth]),
        np.concatenate([-short[:years], arriving]),
    )
    if found.success:
        saved = np.maximum(-found.ineqlin.marginals[:years], 0) * gains.mean() / problem.budget
        worth[:years] = np.cumsum(saved[::-1])[::-1]
    return worth


def worth_of_money(problem: Problem) -> Array:
    """What one more unit of each year's budget would save, if members could be split."""
    if problem.has_one_lasting_repair:
        return _worth_for_a_lasting_repair(problem)
    group = _groups(problem)
    counts = floats(np.bincount(group))
    typical = problem.of(np.unique(group, return_index=True)[1])
    means = [np.bincount(group, values) / counts for values in (problem.weight, *problem.cost)]
    own = _Matrices(replace(typical, weight=means[0], cost=floats(means[1:])), counts)
    if not len(own.gains):
        return np.zeros(problem.years)
    found = optimize.linprog(
        -own.gains, own.limits, np.ones(own.limits.shape[0]), method="highs-ipm"
    )
    if not found.success:  # any worth gives a true bound, if a poor one
        return np.zeros(problem.years)
    return floats(
        np.maximum(-found.ineqlin.marginals[: problem.years], 0) * own.scale / problem.budget
    )
