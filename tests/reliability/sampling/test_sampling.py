import numpy as np
import pytest
from hard_problems import normals
from problems import PROBLEMS, STANDARD
from scipy import special, stats

from coverlife import CoverlifeWarning, InputError, NoAnswerError
from coverlife.reliability import failure_probability
from coverlife.reliability.distributions import normal_points
from coverlife.reliability.distributions.normal_points import CHUNK, Points, direction_numbers
from coverlife.reliability.sampling.histogram import GridLookup, LogHistogram, log_bins
from coverlife.reliability.sampling.intervals import rank_interval, share_interval


@pytest.mark.parametrize("sampler", ["sobol", "monte-carlo"])
@pytest.mark.parametrize("name", ["r_minus_s", "correlated_lognormals", "chloride_t50"])
def test_pf_matches_the_reference(name, sampler):
    problem = PROBLEMS[name]
    found = failure_probability(problem.limit_state, problem.inputs, sampler=sampler)
    assert found.pf == pytest.approx(problem.pf, rel=0.025)
    assert found.pf_interval[0] < found.pf < found.pf_interval[1]
    assert found.beta == pytest.approx(-special.ndtri(found.pf))


@pytest.mark.parametrize("method", ["sampling", "importance-sampling", "subset"])
def test_the_seed_fixes_the_estimate(method):
    def estimate(seed):
        return failure_probability(lambda x1, x2: 3 - x1 - x2, STANDARD, method=method, seed=seed)

    assert estimate(3) == estimate(3)
    assert estimate(3).pf != estimate(4).pf
    assert estimate(3).method == method


@pytest.mark.study
@pytest.mark.parametrize(
    ("method", "sampler", "name"),
    [
        ("sampling", "sobol", "rp22"),
        ("sampling", "monte-carlo", "rp22"),
        ("importance-sampling", "sobol", "rp22"),
        ("subset", "monte-carlo", "rp111"),
    ],
)
def test_over_200_seeds_the_interval_holds_the_reference(method, sampler, name):
    problem = PROBLEMS[name]

    def interval(seed, side):
        return failure_probability(
            lambda x1, x2: side * problem.limit_state(x1, x2),
            problem.inputs,
            method=method,
            samples=4096,
            sampler=sampler,
            seed=seed,
        ).pf_interval

    intervals = [interval(seed, 1) for seed in range(200)]
    assert sum(low <= problem.pf <= high for low, high in intervals) >= 180
    # Above Pf 0.5 each interval is the mirror of that below, and so holds as often.
    for seed, (low, high) in list(enumerate(intervals))[::20]:
        assert [1 - end for end in interval(seed, -1)] == pytest.approx([high, low], rel=1e-6)


def test_it_draws_until_the_precision_is_reached():
    coarse, fine = (
        failure_probability(lambda x1: 2 - x1, STANDARD, precision=wanted) for wanted in (0.1, 0.01)
    )
    assert fine.precision <= 0.01 < coarse.precision <= 0.1
    assert fine.samples > coarse.samples


@pytest.mark.study
def test_a_precision_out_of_reach_is_said():
    with pytest.warns(CoverlifeWarning, match="not the 0.0001 that was asked for"):
        failure_probability(
            lambda x1: 4 - x1, normals(1), method="importance-sampling", precision=1e-4
        )


@pytest.mark.parametrize(("offset", "pf", "words"), [(2, 0, "no draw fails"), (-2, 1, "survives")])
def test_an_impossible_or_certain_failure_gives_a_bound(offset, pf, words):
    with pytest.warns(CoverlifeWarning, match=words):
        found = failure_probability(lambda x1: offset + np.sin(x1), STANDARD)
    assert found.pf == pf
    assert 0 < found.pf_interval[1] - found.pf_interval[0] < 1e-5


@pytest.mark.parametrize("edge", [1, 4])
def test_a_nan_that_matters_is_never_a_survival(edge):
    with pytest.raises(NoAnswerError, match="NaN at x1"):
        failure_probability(lambda x1, x2: 4.5 - x2 + 0 * np.sqrt(edge - x1), STANDARD)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "subsets"}, "method must be one of"),
        ({"precision": 5}, "between 0 and 1"),
        ({"precision": 0.1, "samples": 10}, "not both"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        failure_probability(lambda x1: x1, STANDARD, **options)


def test_unscrambled_points_are_scipys():
    expected = stats.qmc.Sobol(256, scramble=False, bits=32).random(1024)
    ours = np.zeros((1024, 256), dtype=np.uint64)
    gray = np.arange(1024) ^ (np.arange(1024) >> 1)
    for stream in range(256):
        for bit, direction in enumerate(direction_numbers(stream)[:10]):
            ours[gray >> bit & 1 == 1, stream] ^= np.uint64(direction)
    assert np.array_equal(ours / 2**32, expected)


def test_scrambled_points_stay_stratified_across_chunks(monkeypatch):
    monkeypatch.setattr(
        normal_points, "fill_with_normals", lambda bits, out: np.divide(bits, 2**32, out)
    )
    points = Points([0, 1, 7], 4 * CHUNK, seed=5)
    u = np.hstack([points.chunk(i) for i in range(4)])
    for row in u:
        assert len(np.unique((row * 4 * CHUNK).astype(int))) == 4 * CHUNK
    assert len(np.unique((u[0] * 256).astype(int) * 512 + (u[1] * 512).astype(int))) == 4 * CHUNK


def test_the_quick_normal_quantile_is_scipys():
    bits = np.append(np.arange(0, 2**32, 4099), 2**32 - 1)
    normal_points.fill_with_normals(bits, found := np.empty(len(bits)))
    assert np.abs(found - special.ndtri((bits + 0.5) / 2**32)).max() < 1e-6


@pytest.mark.parametrize("sampler", ["sobol", "monte-carlo"])
def test_the_width_of_the_chunks_does_not_change_the_points(sampler):
    def drawn(width):
        points = Points([0, 3], 9 * CHUNK + 17, 2, sampler, width)
        return np.hstack([points.chunk(i) for i in range(points.chunks)])

    assert np.array_equal(drawn(CHUNK), drawn(4 * CHUNK))


def test_the_grid_lookup_is_numpys_search():
    grid = np.sort([*range(1, 1001), 0.01, 500.0001, 500.0002])
    scattered = np.random.default_rng(0).lognormal(4, 3, 10_000)
    values = np.concatenate([scattered, grid, np.nextafter(grid, np.inf), [0, 1e12, np.inf]])
    assert np.array_equal(GridLookup(grid)(values, log_bins(values)), np.searchsorted(grid, values))


@pytest.mark.parametrize("count", [0, 1, 40, 1000])
def test_the_interval_of_a_share_is_scipys_exact_one(count):
    expected = stats.binomtest(count, 1000).proportion_ci()
    assert share_interval(count, 1000) == pytest.approx((expected.low, expected.high))


@pytest.mark.parametrize(("p", "n"), [(0.05, 1000), (0.5, 100), (0.001, 2**18)])
def test_the_ranks_around_a_quantile_cover_it_by_the_binomial_law(p, n):
    low, high = rank_interval(p, n)
    assert 0.95 <= stats.binom.cdf(high - 1, n, p) - stats.binom.cdf(low - 1, n, p) < 0.975


def test_the_histogram_gives_the_order_statistics_of_a_sort():
    values = np.random.default_rng(0).lognormal(3, 2, 10_000)
    histogram = LogHistogram(values[:5000])
    histogram.merge(LogHistogram(values[5000:]))
    ranks = np.array([1, 17, 5000, 10_000])
    found = [histogram.order_statistic(rank) for rank in ranks]
    assert found == pytest.approx(np.sort(values)[ranks - 1], rel=1e-3)
