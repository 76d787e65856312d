import numpy as np
import openturns as ot
import pytest
from helpers import assessed, example, lognormal_case, quay
from scipy import special

from coverlife import models

COVER, DIFFUSIVITY = "member.cover", "ingress.diffusivity"


def beta(time, cover=(50, 10), diffusivity=(20, 8), rho=0.0):
    """The closed form, for lognormal inputs of these means and standard deviations."""
    (m1, s1), (m2, s2) = (
        (np.log(m / np.hypot(1, s / m)), np.log1p((s / m) ** 2) ** 0.5)
        for m, s in (cover, diffusivity)
    )
    centre = 2 * m1 - m2 - np.log(4 * special.erfcinv(0.25) ** 2 * time)
    return centre / np.sqrt(4 * s1**2 + s2**2 - 4 * rho * s1 * s2)


def test_slopes_and_omission_factors_are_the_closed_form():
    found = assessed(lognormal_case(), sensitivity=True).sensitivity
    t, own = found.time_yr, found.inputs[COVER]
    assert found.beta == pytest.approx(beta(t), abs=1e-5)
    assert own.to_mean == pytest.approx((beta(t, (50.001, 10)) - beta(t)) / 0.001, abs=1e-5)
    assert own.to_std == pytest.approx((beta(t, (50, 10.001)) - beta(t)) / 0.001, abs=1e-4)
    assert own.omission_factor == pytest.approx(beta(t, (50 / 1.04**0.5, 0)) / beta(t), rel=1e-4)


def test_the_omission_factor_of_a_correlated_input_is_that_of_fixing_it():
    pair = {"correlation": [{"between": [COVER, DIFFUSIVITY], "pearson": -0.5}]}
    found = assessed(lognormal_case(pair), sensitivity=True).sensitivity
    fixed = beta(found.time_yr, (50 / 1.04**0.5, 0))
    assert found.inputs[COVER].omission_factor == pytest.approx(fixed / found.beta, rel=1e-4)


def test_slopes_of_a_normal_and_a_uniform_input_match_openturns():
    found = assessed(quay({"limits.initiation.life": "10 yr"}), sensitivity=True).sensitivity
    marginals = [
        ot.Normal(70, 9.8),
        ot.LogNormalMuSigma(2.85, 1.425).getDistribution(),
        ot.LogNormalMuSigma(60, 24).getDistribution(),
        ot.Uniform(0.4, 1),
    ]
    margin = ot.SymbolicFunction(["c", "s", "d", "k"], ["k - s * erfc(c / (2 * sqrt(d * 10)))"])
    inputs = ot.JointDistribution(marginals)
    event = ot.ThresholdEvent(
        ot.CompositeRandomVector(margin, ot.RandomVector(inputs)), ot.Less(), 0
    )
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint([60, 3.5, 80, 0.6])
    peer = ot.FORM(solver, event)
    peer.run()
    normal, _, _, (low, high), *_ = peer.getResult().getHasoferReliabilityIndexSensitivity()
    cover, threshold = found.inputs[COVER], found.inputs["ingress.threshold"]
    ours = [cover.to_mean[0], cover.to_std[0], threshold.to_mean[0], threshold.to_std[0]]
    assert ours == pytest.approx([*normal, low + high, 3**0.5 * (high - low)], rel=2e-3)


def test_the_slope_to_the_scatter_of_a_process_is_that_of_its_cov():
    changes = {"deflection.correlation_time": "0.2 yr"}
    found = assessed(example("sagging-beam", changes), "deflection", method="form").sensitivity
    wider, narrower = (
        assessed(
            example("sagging-beam", changes | {"deflection.initial_cov": cov}),
            "deflection",
            method="form",
        ).sensitivity.beta
        for cov in models.Deterioration().initial_cov * np.array([1.005, 0.995])
    )
    assert found.inputs["deflection.process"].to_std == pytest.approx(
        (wider - narrower) / 0.01, rel=1e-3
    )
