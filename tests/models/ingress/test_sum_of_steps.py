"""The compiled sum of steps against Duhamel's integral over the NumPy clock, barrier and shape."""

import numpy as np
import pytest

from coverlife.models.ingress.build_up import Barrier, BuildUp, Superposition
from coverlife.models.ingress.clock import Ageing, Clock, Weather
from coverlife.models.ingress.shapes import Shape

SEASONS = Weather(tuple(np.arange(12) / 12), tuple(1 + 0.5 * np.sin(np.arange(12) / 2)), True)
RATE, EXPONENT, FROM_28_DAYS = np.array(60.0), np.array(0.37), Ageing(False, 28 / 365, 25.0)
CLOCKS = {
    "apparent": Clock(RATE, EXPONENT, Ageing(end=40.0)),
    "seasons": Clock(RATE, EXPONENT, FROM_28_DAYS, SEASONS),
    "spells and cracks": Clock(
        RATE, EXPONENT, FROM_28_DAYS, Weather((0.0, 7.3), (1.0, 2.0)), np.array(5.0)
    ),
}
RISES = {
    "bare": BuildUp(np.array(12.0)),
    "membrane": BuildUp(np.array(12.0), Barrier(np.array(0.9), np.array(20.0), 2)),
}


@pytest.mark.parametrize("shape", [Shape(), Shape(2), Shape(1, True), Shape(2, True)], ids=repr)
@pytest.mark.parametrize("rise", RISES)
@pytest.mark.parametrize("clock", CLOCKS)
def test_it_is_duhamels_integral_and_its_times_invert_it(clock, rise, shape):
    clock, rise, depth, sealed = CLOCKS[clock], RISES[rise], np.array(25.0), np.array(45.0)
    member, ages = (
        Superposition(shape, depth, sealed, clock, rise),
        np.array([9.04, 21.4, 33.6, 90]),
    )
    for age, share in zip(ages, member.share(ages), strict=True):
        edges = age * np.linspace(0, 1, 40_001) ** 2
        since = clock.exposure(age) - clock.exposure((edges[1:] + edges[:-1]) / 2)
        expected = shape.step(depth, np.maximum(since, 0), sealed) @ np.diff(rise.share(edges))
        assert share == pytest.approx(expected, rel=0.005)  # the accuracy that the manual states
    assert member.time_for(member.share(ages)) == pytest.approx(ages, rel=1e-7)
