"""Expected values are SciPy's, or closed forms."""

import numpy as np
import pytest
from scipy import special, stats

from coverlife import InputError
from coverlife.reliability import (
    Empirical,
    Exponential,
    Inputs,
    Lognormal,
    Normal,
    Truncated,
    failure_probability,
    form,
)

Z = np.array([-5, -1.3, 0, 0.4, 5])


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (Exponential(4), stats.expon(scale=4)),
        (Exponential(rate=4), stats.expon(scale=0.25)),
        (Truncated(Normal(50, 20), low=10), stats.truncnorm(-2, np.inf, 50, 20)),
        (Truncated(Normal(0, 1), high=-6), stats.truncnorm(-np.inf, -6)),
        (Truncated(Normal(0, 1), 6, 7), stats.truncnorm(6, 7)),
        (Truncated(stats.expon(), high=3), stats.truncexpon(3)),
    ],
)
def test_quantiles_and_moments_are_scipys(ours, theirs):
    expected = np.where(Z > 0, theirs.isf(special.ndtr(-Z)), theirs.ppf(special.ndtr(Z)))
    assert ours.from_normal(Z) == pytest.approx(expected, rel=1e-7)
    assert ours.cdf(expected) == pytest.approx(special.ndtr(Z), rel=1e-6)
    assert (ours.mean, ours.std) == pytest.approx((theirs.mean(), theirs.std()), rel=1e-6)


def test_an_empirical_distribution_has_hazens_quantiles_and_the_mean_of_its_values():
    values = [48, 61, 39, 55, 55, 72]
    ours, shares = Empirical(values), (np.arange(100_000) + 0.5) / 100_000
    drawn = ours.from_normal(special.ndtri(shares))
    assert drawn == pytest.approx(np.quantile(values, shares, method="hazen"))
    assert (ours.mean, ours.std) == pytest.approx((np.mean(values), drawn.std()))


@pytest.mark.parametrize("law", [stats.t(5), stats.genextreme(0.1), stats.triang(0.3, 0, 9)])
def test_a_scipy_distribution_gives_its_own_tail(law):
    level, inputs = law.isf(1e-7), Inputs({"x": law})
    assert form(lambda x: level - x, inputs).pf == pytest.approx(1e-7, rel=1e-3)
    assert failure_probability(lambda x: level - x, inputs).pf == pytest.approx(1e-7, rel=0.03)


def test_a_discrete_scipy_distribution_can_be_sampled():
    law = stats.poisson(3)
    found = failure_probability(lambda n: 14.5 - n, Inputs({"n": law}))
    assert found.pf == pytest.approx(law.sf(14), rel=0.03)


def test_scipy_inputs_can_be_correlated():
    def beta(first):
        inputs = Inputs({"R": first, "S": Lognormal(1, 1)}, {("R", "S"): 0.5})
        return form(lambda R, S: R - S, inputs).beta

    assert beta(stats.lognorm(np.log(2) ** 0.5, scale=5 / 2**0.5)) == pytest.approx(2.121792)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Truncated(Normal(0, 1), 2, 1), "lower end"),
        (lambda: Truncated(Normal(0, 1), low=9), "next to nothing"),
        (lambda: Empirical([3, 3]), "two different values"),
        (lambda: Empirical([3, np.nan]), "finite"),
        (lambda: Exponential(1, rate=1), "either"),
        (lambda: Inputs({"x": stats.norm}), "freeze"),
        (lambda: Inputs({"x": stats.norm(0, -1)}), "impossible parameters"),
        (lambda: Inputs({"x": stats.cauchy(), "y": Normal(0, 1)}, {("x", "y"): 0.2}), "x and y"),
        (lambda: Inputs(dict.fromkeys("xy", Exponential(1)), {("x", "y"): -0.7}), "x and y"),
    ],
)
def test_what_cannot_be_is_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()
