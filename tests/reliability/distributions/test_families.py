"""Expected values are OpenTURNS' distributions, or closed forms."""

import numpy as np
import openturns as ot
import pytest
from scipy import special

from coverlife import InputError
from coverlife.reliability import Beta, Gamma, Gumbel, Inputs, Lognormal, Normal, Uniform, Weibull
from coverlife.reliability.distributions.joint import Space
from coverlife.reliability.distributions.normal_points import Points

PAIRS = [
    (Normal(3, cov=0.4), ot.Normal(3, 1.2)),
    (Lognormal(3, 1.2), ot.LogNormalMuSigma(3, 1.2).getDistribution()),
    (Gumbel(3, 1.2), ot.GumbelMuSigma(3, 1.2).getDistribution()),
    (Gamma(3, 1.2), ot.GammaMuSigma(3, 1.2).getDistribution()),
    (Weibull(3, 1.2), ot.WeibullMinMuSigma(3, 1.2).getDistribution()),
    (Uniform(1, 4), ot.Uniform(1, 4)),
    (Beta(0.6, 0.15, low=0.2, high=2), ot.BetaMuSigma(0.6, 0.15, 0.2, 2).getDistribution()),
]


@pytest.mark.parametrize(("ours", "theirs"), PAIRS, ids=lambda d: type(d).__name__)
def test_quantiles_moments_and_cdf_match_openturns(ours, theirs):
    z = np.linspace(-5, 5, 21)
    expected = [theirs.computeQuantile(p)[0] for p in special.ndtr(z)]
    assert ours.from_normal(z) == pytest.approx(expected, rel=1e-6)
    assert ours.cdf(expected) == pytest.approx(special.ndtr(z), rel=1e-5)
    assert (ours.mean, ours.std) == pytest.approx(
        (theirs.getMean()[0], theirs.getStandardDeviation()[0])
    )


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Normal(1), "either cov or std"),
        (lambda: Normal(1, 1, cov=0.1), "either cov or std"),
        (lambda: Normal(0, cov=0.1), "mean is 0"),
        (lambda: Normal(float("nan"), 1), "finite"),
        (lambda: Lognormal(-1, 1), "above 0"),
        (lambda: Uniform(2, 1), "below high"),
        (lambda: Beta(0.5, 0.6, low=0, high=1), "too large"),
    ],
)
def test_impossible_parameters_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_nataf_matches_the_closed_form_for_lognormals():
    inputs = Inputs({"a": Lognormal(5, 5), "b": Lognormal(1, 1)}, {("a", "b"): 0.5})
    assert Space(inputs).normal_correlation()[0, 1] == pytest.approx(np.log(1.5) / np.log(2))


@pytest.mark.parametrize("first", [ours for ours, _ in PAIRS], ids=lambda d: type(d).__name__)
def test_draws_have_the_pearson_correlation_asked_for(first):
    space = Space(Inputs({"a": first, "b": Gumbel(1, 0.5)}, {("a", "b"): -0.6}))
    x = space.values(space.correlate(Points([0, 1], 2**15, seed=1).chunk(0)))
    assert np.corrcoef(x["a"], x["b"])[0, 1] == pytest.approx(-0.6, abs=0.003)


def test_an_unreachable_correlation_names_its_pair():
    with pytest.raises(InputError, match=r"a and b cannot have a correlation of -0\.9.*-0\.500"):
        Inputs({"a": Lognormal(1, 1), "b": Lognormal(1, 1)}, {("a", "b"): -0.9})


def test_contradictory_correlations_name_only_the_culprits():
    pairs = {("a", "b"): 0.9, ("b", "c"): 0.9, ("a", "c"): -0.9, ("d", "e"): 0.2}
    with pytest.raises(InputError, match=r"together: a with b, a with c, b with c\."):
        Inputs({name: Normal(0, 1) for name in "abcde"}, pairs)


@pytest.mark.parametrize(
    "distribution",
    [
        Beta(0.45, 0.2, low=0, high=1),
        Beta(0.5, 0.45, low=0, high=1),
        Beta(8.9, 5.6, low=-3, high=50),
        Gamma(3, cov=0.1),
        Gamma(3, cov=4),
    ],
    ids=repr,
)
def test_a_large_sample_has_the_values_of_small_ones(distribution):
    # Small samples go through SciPy's inverse, and large ones through a table.
    z = np.append(np.random.default_rng(0).normal(0, 2.5, 9997), [-np.inf, np.inf, np.nan])
    small = np.concatenate([distribution.from_normal(part) for part in np.split(z, 10)])
    np.testing.assert_allclose(distribution.from_normal(z), small, rtol=1e-8)
