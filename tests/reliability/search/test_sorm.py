import numpy as np
import openturns as ot
import pytest
from hard_problems import over_x1, tail
from problems import PROBLEMS, STANDARD
from scipy import special

from coverlife import NoAnswerError
from coverlife.reliability import sorm


@pytest.mark.parametrize("bend", [-0.1, 0.4])
@pytest.mark.parametrize("distance", [-3, -0.3, 0.0, 0.3, 3])
def test_a_paraboloid_gives_its_quadrature_on_both_sides_of_one_half(distance, bend):
    bend = -bend if distance < 0 else bend
    found = sorm(lambda x1, x2: distance - x2 + bend / 2 * x1**2, STANDARD)
    pf = over_x1(lambda x: tail(distance + bend / 2 * x**2))
    assert (found.pf, found.beta) == pytest.approx((pf, -special.ndtri(pf)), rel=1e-4)
    assert (found.form_beta, *found.curvatures) == pytest.approx((distance, bend), abs=1e-5)


@pytest.mark.parametrize(("year", "side"), [(10, 1), (50, -1)])
def test_the_curvatures_and_pf_are_those_of_openturns_and_beta_has_its_sign(year, side):
    law = ot.JointDistribution(
        [
            ot.LogNormalMuSigma(2.85, 1.425).getDistribution(),
            ot.Uniform(0.4, 1),
            ot.Normal(70, 9.8),
            ot.LogNormalMuSigma(60, 24).getDistribution(),
        ]
    )
    margin = ot.SymbolicFunction(["Cs", "Cth", "d", "D"], [f"Cth - Cs*erfc(d/sqrt(4*D*{year}))"])
    event = ot.ThresholdEvent(ot.CompositeRandomVector(margin, ot.RandomVector(law)), ot.Less(), 0)
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint([3.5, 0.6, 60, 85])
    peer = ot.SORM(solver, event)
    peer.run()
    found, expected = sorm(*PROBLEMS[f"chloride_t{year}"][:2]), peer.getResult()
    assert np.sort(np.abs([0, *found.curvatures])) == pytest.approx(
        np.sort(np.abs(expected.getSortedCurvatures())), abs=1e-3
    )
    assert np.sign(found.beta) == side
    if side == 1:  # Tvedt's formula is asymptotic, and so holds only for a large beta
        assert found.pf == pytest.approx(expected.getEventProbabilityTvedt(), rel=0.005)


def test_a_corner_has_no_curvature():
    with pytest.raises(NoAnswerError, match="corner"):
        sorm(lambda x1, x2: np.maximum(2 - x1, 1 - x2), STANDARD)
