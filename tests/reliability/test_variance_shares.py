import numpy as np
import pytest
from problems import STANDARD

from coverlife import NoAnswerError
from coverlife.reliability import Inputs, Normal, Uniform, sobol_indices

ANGLES = Inputs(dict.fromkeys("abc", Uniform(-np.pi, np.pi)))
# The parts of the variance of Ishigami's function, in closed form.
OF_A, OF_B, JOINT = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.08 * np.pi**8 / 225
WHOLE = OF_A + OF_B + JOINT
FIRST = {"a": OF_A / WHOLE, "b": OF_B / WHOLE, "c": 0}
TOTAL = {"a": (OF_A + JOINT) / WHOLE, "b": OF_B / WHOLE, "c": JOINT / WHOLE}


def ishigami(a, b, c):
    return np.sin(a) * (1 + 0.1 * c**4) + 7 * np.sin(b) ** 2


@pytest.mark.parametrize("offset", [0, 1e8])
def test_ishigami_is_its_closed_form_whatever_its_mean(offset):
    found = sobol_indices(lambda a, b, c: offset + ishigami(a, b, c), ANGLES)
    assert dict(found.first_order) == pytest.approx(FIRST, abs=0.003)
    assert dict(found.total) == pytest.approx(TOTAL, abs=0.003)


def test_over_200_seeds_each_interval_holds_the_closed_form():
    held = np.zeros((2, 3))
    for seed in range(200):
        found = sobol_indices(ishigami, ANGLES, samples=2048, seed=seed, sampler="monte-carlo")
        pairs = (found.first_order_intervals, FIRST), (found.total_intervals, TOTAL)
        held += [[ends[n][0] <= true[n] <= ends[n][1] for n in "abc"] for ends, true in pairs]
    assert 180 <= held.min() <= held.mean() < 197


def test_a_sum_of_correlated_normals_is_its_closed_form():
    rho = 0.5
    inputs = Inputs(dict.fromkeys("abc", Normal(0, 1)), {("a", "b"): rho})
    found, whole = sobol_indices(lambda a, b, c: a + b + c, inputs), 3 + 2 * rho
    first, total = np.array([[(1 + rho) ** 2] * 2 + [1], [1 - rho**2] * 2 + [1]]) / whole
    assert list(found.first_order.values()) == pytest.approx(first, abs=0.003)
    assert list(found.total.values()) == pytest.approx(total, abs=0.003)


@pytest.mark.parametrize("function", [lambda x1: 0 * x1, lambda x1: np.log(x1)])
def test_a_function_without_a_variance_is_refused(function):
    with pytest.raises(NoAnswerError, match="no variance"):
        sobol_indices(function, STANDARD)
