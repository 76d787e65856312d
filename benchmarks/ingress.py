"""The solver and fib 34, beside SciPy. Answers must agree before they are timed."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.testing import assert_allclose
from scipy import linalg, special, stats
from timing import Line, faster, seconds, times_as_long

import coverlife
from coverlife.models.ingress.clock import Clock, Weather
from coverlife.models.solver._time_steps import Steps
from coverlife.models.solver.column import Column
from coverlife.models.solver.finite_volumes import Solver, grid_of, solve

LIVES, NODES, STEPS, YEARS = 10_000, 101, 1200, 100
_LOOPED = 100  # lives; the loop's time is scaled up from these
_THICKNESS, _COVER, _EXPONENT = 100.0, 50.0, 0.3
_TIMES = np.linspace(0, YEARS, STEPS + 1)


def _by_banded_solves(rate: float) -> np.ndarray:
    """The same problem as an expert would loop it: backward Euler, with no checks or copies."""
    shape = np.outer([-1.0, 2.0, -1.0], np.ones(NODES))
    shape[1, 0], shape[0, 1], shape[2, -2] = 0, 0, -2
    gains = np.diff(rate * _TIMES ** (1 - _EXPONENT)) / (_THICKNESS / (NODES - 1)) ** 2
    content, at_bar = np.zeros(NODES), np.zeros(STEPS + 1)
    content[0] = 1.0
    for step, gain in enumerate(gains, 1):
        bands = gain * shape
        bands[1] += 1
        content = linalg.solve_banded((1, 1), bands, content, True, True, check_finite=False)
        at_bar[step] = content[NODES // 2]
    return at_bar


def _by_the_solver(rates: np.ndarray) -> np.ndarray:
    """Its own grid and set-up, but with the loop's count of nodes and steps, and no early stop."""
    steps = Steps(Weather(), _TIMES, _TIMES, np.zeros(STEPS + 1), STEPS + 1)
    cover, surface, initial, sealed = map(np.array, (_COVER, 1.0, 0.0, _THICKNESS))
    whole = Column(cover, surface, initial, Clock(rates, np.array(_EXPONENT)), sealed=sealed)

    def work(column, _grid, never):
        grid = grid_of(column, len(column.clock.rate), YEARS, (NODES - 1) // 2)
        assert len(grid.depth) == NODES
        return solve(column, grid, steps, never)[0][::12]

    return Solver(whole, YEARS)._in_blocks(steps, np.array(np.inf), work)[0]


def _solver() -> Line:
    rates = np.random.default_rng(0).lognormal(np.log(40), 0.3, LIVES)

    def looped():
        return np.array([_by_banded_solves(rate)[::12] for rate in rates[:_LOOPED]]).T

    assert_allclose(_by_the_solver(rates)[:, :_LOOPED], looped(), atol=1e-3)
    ours, theirs = seconds(lambda: _by_the_solver(rates), looped)
    work = (
        f"{LIVES:,} lives of {NODES} nodes and {STEPS:,} steps, against a loop over `solve_banded` "
        f"(timed on {_LOOPED} lives)"
    )
    return faster(work, ours, theirs * LIVES / _LOOPED, 200)


def _sampled_solver() -> Line:
    data = coverlife.load_example("overlay-repair").to_dict()
    del data["costs"]
    data["ingress"] |= data.pop("variants")["overlay_only"]["ingress"]
    case = coverlife.Case(data).replace({"analysis.samples": 100_000})
    rate = np.array([40.0])
    ours, one = seconds(lambda: coverlife.assess(case), lambda: _by_banded_solves(rate[0]))
    work = "`assess` of an overlay repair from 100,000 solved lives, against that loop"
    return faster(work, ours, one * 100_000, None)


def _beta(mean, std, low, high):
    share, total = (mean - low) / (high - low), (mean - low) * (high - mean) / std**2 - 1
    return stats.beta(share * total, (1 - share) * total, low, high - low)


def _fib34() -> Line:
    data = coverlife.load_example("marine-pier").to_dict()
    del data["variants"]
    data["analysis"] = {"samples": 100_000}
    rate = 1.9e-6 * 365.25 * 86400
    inputs = [
        *(stats.norm(*p) for p in ((65, 8), (283.15, 5), (4800, 700), (rate, 0.2 * rate))),
        stats.lognorm(np.log(1.25) ** 0.5, scale=3 / 1.25**0.5),
        *(_beta(*p) for p in ((0.45, 0.2, 0, 1), (0.6, 0.15, 0.2, 2), (8.9, 5.6, 0, 50))),
    ]
    shares = np.random.default_rng(0).random((len(inputs), 100_000))

    def transformed():
        return [law.ppf(share) for law, share in zip(inputs, shares, strict=True)]

    def ours():
        # A new case each time, so that its quantile tables are made anew.
        return coverlife.assess(coverlife.Case(data)).variants["base"].limits["initiation"]

    cover, kelvin, be, tested, surface, a, threshold, convection = transformed()
    exposure = np.exp(be * (1 / 293 - 1 / kelvin)) * np.abs(tested) * (0.0767 / 50) ** a * 50
    share = special.erfc(np.maximum(cover - convection, 0) / (2 * exposure**0.5))
    assert_allclose(
        ours().pf_at_life, np.mean(0.1 + (surface - 0.1) * share > threshold), atol=3e-3
    )
    work = "A fib 34 curve from 100,000 samples, against `scipy.stats` transforming its inputs"
    return faster(work, *seconds(ours, transformed), 3)


def _carbonation() -> Iterator[Line]:
    def first_limit(name: str) -> coverlife.Case:
        data = coverlife.load_example(name).to_dict()
        kept = {k: v for k, v in data.items() if k not in ("variants", "corrosion", "cracking")}
        return coverlife.Case(kept | {"limits": {"initiation": data["limits"]["initiation"]}})

    # With measured presets, the chloride is not computed a second time for comparison.
    cases = (
        first_limit("facade"),
        first_limit("marine-pier").replace({"ingress.presets": "measured"}),
    )
    # Rare failures take a further sample in any model, so both get the cover that just suffices.
    covers = [coverlife.design(case).variants["base"].cover_mm for case in cases]
    cases = [
        c.replace({"member.cover.mean": f"{mm} mm"}) for c, mm in zip(cases, covers, strict=True)
    ]
    for method in ("auto", "form"):
        times = seconds(*(partial(coverlife.assess, case, method=method) for case in cases))
        work = f"A curve of carbonation against fib 34's of chloride, at one Pf, by `{method}`"
        yield times_as_long(work, *times, 1.5)


def lines() -> Iterator[Line]:
    yield _solver()
    yield _sampled_solver()
    yield _fib34()
    yield from _carbonation()
