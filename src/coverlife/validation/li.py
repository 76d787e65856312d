"""C. Q. Li."""

from collections.abc import Iterator

import numpy as np

from coverlife import models
from coverlife.analysis.assess.assess import assess
from coverlife.reliability import first_passage
from coverlife.validation.rows import NONE, Row, example, row, rows

_AT_ONCE = (
    "The stated limit, 8.33 mm, is below the stated initial deflection, 10.68 mm, so the beam "
    "fails at once."
)


def recompute() -> Iterator[Row]:
    changes = {"limits.deflection.deflection": "8.33 mm", "analysis.sensitivity": False}
    stated = assess(example("sagging-beam", changes, variants=False)).variants["base"]
    life = stated.limits["deflection"].service_life_yr
    yield row("Life at Pf 0.1 [yr]", life, "8.95", "0.00", _AT_ONCE)

    time, growth = np.linspace(0, 6, 6001), models.Deterioration()
    mean, std, *_ = growth.moments(time)
    yield row("Pf at age 0", first_passage(time, mean, std, 8.33 / 10.68, 1.0)[0], NONE, "0.986")
    correlations = (0.1, 0.5, 0.9)
    rates = [models.li_upcrossing_rate(time, 2.0, rho, growth) for rho in correlations]
    lives = [np.interp(0.1, np.cumsum(rate) * time[1], time) for rate in rates]
    yield from rows(
        "Limit at twice the initial: life by Eq. 8, rho {} [yr]",
        correlations,
        lives,
        "",
        "4.03 3.93 3.79",
    )
    rigid = np.interp(0.1, first_passage(time, mean, std, 2.0, np.inf), time)
    yield row(
        "Limit at twice the initial: life by the chance at one time [yr]", rigid, NONE, "3.76"
    )
