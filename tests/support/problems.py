"""Reliability problems with known answers.

Those named rp*, r_minus_s and axial_beam are from otbenchmark (after TNO's RPrepo), hyper_sphere
from UQTestFuns, and correlated_lognormals from Bourinet (2017), example 2. Each `beta` is the
nearest design point that OpenTURNS 1.28 found from 13 starts. Each `pf` is published, a closed
form or a quadrature, and good to about 1 %.
"""

from collections import namedtuple

import numpy as np
from scipy.special import erfc

from coverlife.reliability import Exponential, Gumbel, Inputs, Lognormal, Normal, Uniform

Problem = namedtuple("Problem", "limit_state inputs pf beta")

STANDARD = Inputs({"x1": Normal(0, 1), "x2": Normal(0, 1)})
CHLORIDE = Inputs(
    {
        "Cs": Lognormal(2.85, 1.425),
        "Cth": Uniform(0.4, 1.0),
        "d": Normal(70, 9.8),
        "Dc": Lognormal(60, 24),
    }
)


def chloride(Cs, Cth, d, Dc, t):
    return Cth - Cs * erfc(d / (2 * np.sqrt(Dc * t)))


def _chloride_at(t):
    return lambda Cs, Cth, d, Dc: chloride(Cs, Cth, d, Dc, t)


PROBLEMS = {
    "r_minus_s": Problem(
        lambda R, S: R - S, Inputs({"R": Normal(4, 1), "S": Normal(2, 1)}), 0.0786496, 1.414214
    ),
    "axial_beam": Problem(
        lambda R, F: R - F / (100 * np.pi),
        Inputs({"R": Lognormal(300, 30), "F": Normal(75000, 5000)}),
        0.0291982,
        1.881047,
    ),
    "rp14": Problem(
        lambda x1, x2, x3, x4, x5: x1 - 32 / (np.pi * x2**3) * np.sqrt(x3**2 * x4**2 / 16 + x5**2),
        Inputs(
            {
                "x1": Uniform(70, 80),
                "x2": Normal(39, 0.1),
                "x3": Gumbel(1500, 350),
                "x4": Normal(400, 0.1),
                "x5": Normal(250000, 35000),
            }
        ),
        7.7285e-4,
        3.194548,
    ),
    "rp22": Problem(
        lambda x1, x2: 2.5 - (x1 + x2) / np.sqrt(2) + 0.1 * (x1 - x2) ** 2, STANDARD, 4.2073e-3, 2.5
    ),
    "rp28": Problem(
        lambda x1, x2: x1 * x2 - 146.14,
        Inputs({"x1": Normal(78064, 11710), "x2": Normal(0.0104, 0.00156)}),
        1.4533e-7,
        5.333124,
    ),
    "rp31": Problem(lambda x1, x2: 2 - x2 + 256 * x1**4, STANDARD, 3.2267e-3, 2.0),
    "rp53": Problem(
        lambda x1, x2: np.sin(5 * x1 / 2) + 2 - (x1**2 + 4) * (x2 - 1) / 20,
        Inputs({"x1": Normal(1.5, 1), "x2": Normal(2.5, 1)}),
        0.0313,
        1.185172,
    ),
    "rp54": Problem(
        lambda **x: sum(x.values()) - 8.951,
        Inputs({f"x{i}": Exponential(rate=1) for i in range(20)}),
        9.9060e-4,
        1.593425,
    ),
    "rp111": Problem(lambda x1, x2: 12.5 - abs(x1 * x2), STANDARD, 8.0351e-7, 5.0),
    "hyper_sphere": Problem(
        lambda x1, x2: 1 - x1**3 - x2**3,
        Inputs({"x1": Normal(0.5, 0.2), "x2": Normal(0.5, 0.2)}),
        0.03381,
        2.076776,
    ),
    "correlated_lognormals": Problem(
        lambda x1, x2: x1 - x2,
        Inputs({"x1": Lognormal(5, 5), "x2": Lognormal(1, 1)}, {("x1", "x2"): 0.5}),
        0.0169276,
        2.121792,
    ),
    "chloride_t1": Problem(_chloride_at(1), CHLORIDE, 7.7194e-8, 5.236339),
    "chloride_t10": Problem(_chloride_at(10), CHLORIDE, 0.0295115, 1.834869),
    "chloride_t50": Problem(_chloride_at(50), CHLORIDE, 0.643818, -0.355293),
}
