import numpy as np
import pytest
from helpers import deck, jetty, lognormal_case
from scipy import special, stats

import coverlife
from coverlife.reliability.distributions.maximum_likelihood import fit_family

SIGMA = np.sqrt(4 * np.log(1.04) + np.log(1.16))
MU = np.log(50**2 / 1.04 / (20 / 1.16**0.5) / 4 / special.erfcinv(0.25) ** 2)


def fit_of(case, name):
    return coverlife.assess(case, fit=name).variants["base"].fits[name]


def test_a_lognormal_life_is_found_with_the_textbook_errors():
    best = fit_of(lognormal_case({"analysis.samples": 2**16}), "initiation").candidates[0]
    assert best.family == "lognormal"
    assert best.parameters == pytest.approx({"log_mean": MU, "log_std": SIGMA}, rel=3e-4)
    assert list(best.standard_errors.values()) == pytest.approx(
        [SIGMA / 256, SIGMA / 256 / 2**0.5], rel=1e-3
    )


@pytest.mark.parametrize("cut", [1e6, 40])
@pytest.mark.parametrize(
    ("family", "peer"),
    [("normal", stats.norm), ("lognormal", stats.lognorm), ("weibull", stats.weibull_min)],
)
def test_fits_match_scipy_with_and_without_censoring(family, peer, cut):
    values = np.random.default_rng(0).gamma(4, 10, 500)
    seen, late = values[values <= cut], int((values > cut).sum())
    ours = fit_family(family, seen, np.ones(len(seen)), late, cut)
    data = stats.CensoredData(seen, right=[cut] * late)
    theirs = peer(*peer.fit(data, **({} if family == "normal" else {"floc": 0})))
    assert ours.cdf(seen) == pytest.approx(theirs.cdf(seen), abs=1e-4)
    height = theirs.logpdf(seen).sum() + (late * theirs.logsf(cut) if late else 0)
    assert ours.log_likelihood == pytest.approx(height, abs=1e-3)


def test_weibull_errors_are_the_asymptotic_ones():
    """The inverse Fisher information gives 1.053 scale / shape and 0.780 shape, over root n."""
    values = 70 * np.random.default_rng(0).weibull(2, 40_000)
    found = fit_family("weibull", values, np.ones(40_000), 0, 1.0).parameters()
    assert [found["scale"][1], found["shape"][1]] == pytest.approx(
        [1.053 * 35 / 200, 0.780 * 2 / 200], rel=0.02
    )


def test_lives_that_never_end_keep_their_share():
    result = coverlife.assess(deck(), fit="initiation")
    fit, limit = (
        result.variants["base"].fits["initiation"],
        result.variants["base"].limits["initiation"],
    )
    assert fit.never == limit.never_fails == pytest.approx(0.348, abs=0.001)
    assert all(found.probability.max() <= 1 - fit.never + 1e-12 for found in fit.candidates)
    assert np.interp(50, fit.value, fit.probability) == pytest.approx(limit.pf[49], abs=0.002)
    assert "34.8 % of draws never get there" in repr(result)


def test_times_past_the_horizon_are_censored_and_not_dropped():
    case = jetty("flexure", changes={"analysis.horizon": "150 yr"})
    variant = coverlife.assess(case, fit="flexure").variants["base"]
    fit = variant.fits["flexure"]
    assert fit.censored_at == 150
    assert fit.censored + fit.never == pytest.approx(1 - variant.limits["flexure"].pf[-1])
    assert fit.candidates[0].probability == pytest.approx(fit.probability, abs=0.01)


def test_what_does_not_scatter_gets_no_fit():
    case = lognormal_case({"member.cover": "50 mm", "ingress.diffusivity": "20 mm2/yr"})
    assert "Nothing is fitted" in coverlife.assess(case, fit="initiation").warnings[-1]


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(coverlife.InputError, match="Did you mean initiation"):
        coverlife.assess(deck(), fit=["initation"])
