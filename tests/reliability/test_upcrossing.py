"""Rice's formula against simulated paths."""

import numpy as np
import pytest
from helpers import assessed, example
from scipy import special

from coverlife import InputError, models
from coverlife.reliability import first_passage

TIME = np.linspace(0, 10, 401)
MEAN, STD, *_ = models.Deterioration().moments(TIME)
PATHS = 20_000


def crossed_by(limit, correlation_time):
    values, vectors = np.linalg.eigh(np.exp(-(((TIME[:, None] - TIME) / correlation_time) ** 2)))
    modes = (vectors * np.sqrt(np.maximum(values, 0)))[:, values > 1e-9]
    paths = MEAN + STD * (
        np.random.default_rng(0).standard_normal((PATHS, modes.shape[1])) @ modes.T
    )
    return np.maximum.accumulate(paths >= limit, axis=1).mean(axis=0)


@pytest.mark.parametrize("correlation_time", [0.3, 2, 30])
@pytest.mark.parametrize(("start", "change"), [(2, 0), (3, 0), (3, -0.1), (1.2, 0.25)])
def test_first_passage_follows_simulated_paths(start, change, correlation_time):
    """The formula takes crossings as independent. The docs state its error as 6 %."""
    limit = start + change * TIME
    simulated, found = (
        crossed_by(limit, correlation_time),
        first_passage(TIME, MEAN, STD, limit, correlation_time),
    )
    noise = 3.5 * np.sqrt(found * (1 - found) / PATHS) + 2 / PATHS
    assert simulated[-1] > 0.01
    assert (np.abs(found - simulated) < 0.06 * simulated + noise).all()
    assert (found >= special.ndtr((MEAN - limit) / STD) * (1 - 1e-12)).all()


@pytest.mark.parametrize("method", ["sampling", "form"])
@pytest.mark.parametrize("change", [0, -0.1, 0.1])
def test_a_case_gives_the_curve_of_the_formula(method, change):
    changes = {
        "deflection.initial": "10 mm",
        "deflection.correlation_time": "0.5 yr",
        "limits.deflection.deflection": "22 mm",
        "limits.deflection.change": f"{10 * change} mm/yr",
        "analysis.sensitivity": False,
        "analysis.samples": 8192,
    }
    found = assessed(example("sagging-beam", changes), "deflection", method=method)
    expected = np.interp(
        found.time_yr, TIME, first_passage(TIME, MEAN, STD, 2.2 + change * TIME, 0.5)
    )
    assert found.pf == pytest.approx(expected, abs=3e-4)


def test_a_high_barrier_is_crossed_at_rices_rate():
    found = first_passage(TIME, 0, 1, 5, correlation_time=0.1)
    assert found[-1] - found[0] == pytest.approx(
        10 * 2**0.5 / 0.1 / 2 / np.pi * np.exp(-12.5), 1e-3
    )


def test_times_out_of_order_are_refused():
    with pytest.raises(InputError, match="rising"):
        first_passage([0, 2, 1], 0, 1, 3, 1)
