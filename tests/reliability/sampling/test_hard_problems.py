"""Each method on the problems that defeat its kind. The problems name their sources."""

import math

import numpy as np
import pytest
from hard_problems import HARD
from problems import PROBLEMS, STANDARD
from scipy import special, stats

from coverlife import InputError, NoAnswerError
from coverlife.reliability import Inputs, failure_probability, form, sobol_indices

EVERY = PROBLEMS | HARD
SLOW = ("bowl in 50 inputs", "corner behind a plane")  # millions of draws to reach 2 %


@pytest.mark.parametrize("name", sorted(EVERY.keys() - {*SLOW}))
def test_the_default_is_within_five_per_cent(name):
    problem = EVERY[name]
    found = failure_probability(problem.limit_state, problem.inputs)
    assert min(found.pf, 1 - found.pf) == pytest.approx(min(problem.pf, 1 - problem.pf), rel=0.05)
    assert found.beta == pytest.approx(-special.ndtri(found.pf))
    assert found.precision <= 0.02
    assert not found.warnings


@pytest.mark.parametrize("name", SLOW)
def test_a_narrow_failure_in_many_inputs_is_within_its_interval(name):
    problem = HARD[name]
    found = failure_probability(problem.limit_state, problem.inputs, precision=0.2)
    assert found.pf_interval[0] < problem.pf < found.pf_interval[1]


@pytest.mark.parametrize("name", sorted(HARD.keys() - {"thin slab"}))
def test_form_finds_the_nearest_point(name):
    problem = HARD[name]
    found = form(problem.limit_state, problem.inputs, check=False)
    assert found.beta == pytest.approx(problem.beta, abs=1e-3)


def test_form_refuses_a_region_too_thin_to_verify():
    with pytest.raises(NoAnswerError, match="did not converge"):
        form(*HARD["thin slab"][:2])


def test_subset_simulation_is_refused_where_it_misses_a_way_of_failing():
    with pytest.raises(NoAnswerError, match="misses a way of failing"):
        failure_probability(*HARD["corner behind a plane"][:2], method="subset", precision=0.1)


@pytest.mark.parametrize(
    ("limit_state", "hint"),
    [
        (lambda x1, x2: 4 - np.max([x1, x2]) + 0 * x1, "axis=0"),
        (lambda x1, x2: min(3 - x1, 3 - x2), "np.minimum"),
        (lambda x1, x2: 9 - math.exp(x1), "np.exp"),
    ],
)
def test_a_function_that_is_not_vectorised_is_refused(limit_state, hint):
    for method in (form, failure_probability):
        with pytest.raises(InputError, match=hint):
            method(limit_state, STANDARD)


def test_a_matrix_is_not_taken_as_a_correlation():
    with pytest.raises(InputError, match="pairs of names"):
        Inputs(STANDARD.variables, np.eye(2))


def test_a_discrete_input_far_in_its_tail():
    found = failure_probability(lambda n: 17.5 - n, Inputs({"n": stats.poisson(3)}))
    assert found.pf == pytest.approx(stats.poisson.sf(17, 3), rel=0.05)
    assert not found.warnings


@pytest.mark.parametrize("function", [lambda x1, x2: 1.0 * (x1 + x2 > 5.3), lambda x1, x2: x1 / x2])
def test_sobol_indices_are_refused_where_a_few_draws_hold_the_variance(function):
    with pytest.raises(NoAnswerError, match="hold all the variance"):
        sobol_indices(function, STANDARD)
