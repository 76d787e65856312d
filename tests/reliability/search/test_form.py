import numpy as np
import pytest
from problems import CHLORIDE, PROBLEMS, STANDARD, chloride
from scipy import special

from coverlife import CoverlifeWarning, InputError, NoAnswerError
from coverlife.reliability import Inputs, Lognormal, Normal, form, form_batch, inverse_form


@pytest.mark.parametrize("name", PROBLEMS)
def test_beta_matches_openturns_from_a_cold_start(name):
    problem = PROBLEMS[name]
    found = form(problem.limit_state, problem.inputs)
    assert found.beta == pytest.approx(problem.beta, abs=1e-4)
    assert found.pf == pytest.approx(special.ndtr(-found.beta))
    assert sum(found.importance.values()) == pytest.approx(1)


def test_design_point_and_importance_of_a_linear_problem_are_the_closed_form():
    found = form(lambda R, S: R - S, Inputs({"R": Normal(10, 3), "S": Normal(0, 4)}))
    assert found.beta == pytest.approx(2)
    assert found.design_point == pytest.approx({"R": 6.4, "S": 6.4})
    assert found.importance == pytest.approx({"R": 0.36, "S": 0.64})


def test_importance_of_correlated_inputs_does_not_depend_on_their_order():
    variables, pair = {"R": Lognormal(4, 1), "S": Normal(2, 0.5)}, {("R", "S"): 0.4}
    forward = form(lambda R, S: R - S, Inputs(variables, pair))
    backward = form(lambda R, S: R - S, Inputs(dict(reversed(variables.items())), pair))
    assert forward.importance == pytest.approx(dict(backward.importance), abs=1e-5)


def test_a_batch_gives_the_betas_of_its_problems():
    found = form_batch(chloride, CHLORIDE, {"t": np.arange(1, 101)})
    assert found.converged.all()
    expected = [PROBLEMS[f"chloride_t{t}"].beta for t in (1, 10, 50)]
    assert found.beta[[0, 9, 49]] == pytest.approx(expected, abs=1e-4)


def test_a_problem_without_a_design_point_does_not_spoil_its_batch():
    found = form_batch(lambda x1, a: a - np.tanh(x1), STANDARD, {"a": [0.5, 2.0]})
    assert list(found.converged) == [True, False]
    assert found.beta[0] == pytest.approx(np.arctanh(0.5))
    assert np.isnan([found.beta[1], found.pf[1], found.design_point["x1"][1]]).all()


def test_a_design_point_on_a_corner_is_found():
    found = form(lambda x1, x2: np.maximum(2 - x1, 1 - x2), STANDARD)
    assert found.beta == pytest.approx(np.hypot(2, 1), abs=1e-3)


@pytest.mark.parametrize(("sign", "expected"), [(1, 2 + 3 * 2**0.5), (-1, -2 - 3 * 2**0.5)])
def test_inverse_form_is_the_closed_form_whichever_way_beta_runs(sign, expected):
    found = inverse_form(
        lambda x1, x2, m: sign * m - 2 + x1 - x2, STANDARD, beta=3, parameter="m", bounds=(-20, 20)
    )
    assert (found.value, found.beta) == pytest.approx((expected, 3), abs=1e-5)


def test_inverse_form_says_when_the_bounds_miss_the_target():
    with pytest.raises(NoAnswerError, match="do not bracket"):
        inverse_form(lambda x1, m: m - x1, STANDARD, beta=3, parameter="m", bounds=(0, 1))


@pytest.mark.parametrize(
    ("limit_state", "message"),
    [(lambda x1, y: x1, "takes y, which is not an input"), (lambda x1: x1.sum(), "work on arrays")],
)
def test_a_misfit_limit_state_is_refused(limit_state, message):
    with pytest.raises(InputError, match=message):
        form(limit_state, STANDARD)


def test_a_limit_state_that_returns_true_or_false_is_refused():
    with pytest.raises(InputError, match="and not R < S"):
        form(lambda R: R < 2, Inputs({"R": Normal(4, 1)}))


def test_the_other_design_points_are_reported_nearest_first():
    with pytest.warns(CoverlifeWarning, match="2 more, the next at beta 3.20"):
        found = form(lambda x1, x2: np.minimum.reduce([3.5 - x1, 3.2 + x1, 3 - x2]), STANDARD)
    assert [p.beta for p in (found, *found.other_points)] == pytest.approx([3, 3.2, 3.5])
    assert found.other_points[0].design_point == pytest.approx({"x1": -3.2, "x2": 0}, abs=1e-4)


@pytest.mark.parametrize(("offset", "beta", "pf"), [(2, np.inf, 0), (-2, -np.inf, 1)])
def test_an_impossible_or_certain_failure_has_no_design_point(offset, beta, pf):
    with pytest.warns(CoverlifeWarning, match="no design point"):
        found = form(lambda x1: offset + np.sin(x1), STANDARD)
    assert (found.beta, found.pf, dict(found.design_point)) == (beta, pf, {})


@pytest.mark.parametrize(("name", "side"), [("rp54", "safe"), ("hyper_sphere", "unsafe")])
def test_the_check_tells_where_form_errs_and_can_be_switched_off(name, side):
    problem = PROBLEMS[name]
    with pytest.warns(CoverlifeWarning, match=f"errs on the {side} side"):
        low, high = form(*problem[:2]).sampled_beta_interval
    assert low < -special.ndtri(problem.pf) < high
    unchecked = form(*problem[:2], check=False)
    assert unchecked.sampled_beta is None
    assert not any("errs" in text for text in unchecked.warnings)


@pytest.mark.parametrize("beta", [-5, 0.5, 5])
def test_the_check_confirms_a_plane_however_rare(beta):
    found = form(lambda x1, x2: beta - 0.6 * x1 - 0.8 * x2, STANDARD)
    assert found.sampled_beta == pytest.approx(beta, abs=0.02)
    assert not found.warnings


def test_a_missing_axis_is_noticed_beside_infinite_margins():
    inputs = Inputs({"A": Normal(mean=4, std=1), "B": Normal(mean=1, std=1)})
    with pytest.raises(InputError, match="axis=0"):
        form(lambda A, B: np.where(A > 4.5, np.inf, A - np.max([B, 0 * B])), inputs)
