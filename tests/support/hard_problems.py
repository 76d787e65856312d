"""Problems that each defeat one kind of method. Every answer is a closed form or a quadrature."""

import numpy as np
from problems import STANDARD, Problem
from scipy import integrate, special, stats

from coverlife.reliability import Exponential, Inputs, Lognormal, Normal, Uniform, parallel, series

tail, density = stats.norm.sf, stats.norm.pdf


def normals(count):
    return Inputs({f"x{i + 1}": Normal(0, 1) for i in range(count)})


def rows(x):
    return np.array(list(x.values()))


def over_x1(chance, reach=9):
    """The integral over a standard normal x1 of the chance of failure given x1."""
    return integrate.quad(lambda x: density(x) * chance(x), -reach, reach, epsabs=0, limit=200)[0]


def either(*chances):
    return -np.expm1(np.log1p(-np.array(chances)).sum())


HARD = {
    "plane at 1e-8": Problem(lambda x1, x2: 5.6 - (x1 + x2) / 2**0.5, STANDARD, tail(5.6), 5.6),
    "plane in 100 inputs": Problem(lambda **x: 50 - rows(x).sum(0), normals(100), tail(5), 5),
    "nearly certain": Problem(lambda x1, x2: x1 - 5, STANDARD, tail(-5), -5),
    "unused inputs": Problem(lambda x7: 4 - x7, normals(30), tail(4), 4),
    "badly scaled": Problem(
        lambda a, b: 1e-20 * (4e9 * a - b),
        Inputs({"a": Lognormal(1e-3, cov=0.2), "b": Lognormal(1e6, cov=0.2)}),
        tail(np.log(4) / np.sqrt(2 * np.log(1.04))),
        np.log(4) / np.sqrt(2 * np.log(1.04)),
    ),
    "flat at the mean": Problem(lambda x1: 4.5**4 - x1**4, STANDARD, 2 * tail(4.5), 4.5),
    "only a sign": Problem(
        lambda x1, x2: np.sign(4.5 - 0.6 * x1 - 0.8 * x2), STANDARD, tail(4.5), 4.5
    ),
    "steep exponential": Problem(lambda x1: np.exp(100) - np.exp(25 * x1), STANDARD, tail(4), 4),
    # The gentle branch leads every slope-following search away from the likelier failure.
    "hidden branch": Problem(
        lambda x1, x2: np.minimum(0.1 * (5 - x1), np.where(x2 < 3.8, 9.0, 45 * (4 - x2))),
        STANDARD,
        either(tail(5), tail(4)),
        4,
    ),
    "corner behind a plane": Problem(
        lambda x1, **x: np.minimum(5.5 - x1, 100 * (1.7 - rows(x)[:5]).max(0)),
        normals(20),
        either(tail(5.5), tail(1.7) ** 5),
        1.7 * 5**0.5,
    ),
    **{
        f"ball behind a plane, in {count} inputs": Problem(
            lambda x1, x2, radius=radius, **x: np.minimum(
                5.6 - x1, (x1 + 3) ** 2 + (x2 - 3) ** 2 + (rows(x) ** 2).sum(0) - radius**2
            ),
            normals(count),
            tail(5.6) + stats.ncx2.cdf(radius**2, count, 18),
            18**0.5 - radius,
        )
        for count, radius in ((3, 0.5), (5, 0.5), (10, 1))
    },
    "40 ways to fail": Problem(
        lambda **x: 5 - np.abs(rows(x)).max(0), normals(20), either(*[2 * tail(5)] * 20), 5
    ),
    "outside a sphere": Problem(
        lambda **x: 50 - (rows(x) ** 2).sum(0), normals(10), stats.chi2.sf(50, 10), 50**0.5
    ),
    "inside a small ball": Problem(
        lambda x1, x2: (x1 - 3) ** 2 + (x2 - 2) ** 2 - 0.01,
        STANDARD,
        stats.ncx2.cdf(0.01, 2, 13),
        13**0.5 - 0.1,
    ),
    "thin slab": Problem(lambda x1: np.abs(x1 - 2) - 1e-5, STANDARD, 2e-5 * density(2), 2),
    "thin ring": Problem(
        lambda x1, x2: np.abs(np.hypot(x1, x2) - 3) - 1e-3,
        STANDARD,
        np.exp(-(2.999**2) / 2) - np.exp(-(3.001**2) / 2),
        2.999,
    ),
    "saddle ahead": Problem(
        lambda x1, x2: 6 - x2 - 0.3 * x1**2,
        STANDARD,
        over_x1(lambda x: tail(6 - 0.3 * x**2)),
        np.sqrt(6 / 0.3 - 1 / 0.36),
    ),
    "bowl in 50 inputs": Problem(
        lambda x1, **x: 0.1 * (rows(x) ** 2).sum(0) - x1,
        normals(50),
        integrate.quad(lambda q: stats.chi2.pdf(q, 49) * tail(0.1 * q), 0, 150, epsabs=0)[0],
        0,
    ),
    "corner of a box": Problem(
        lambda a, b, c: a + b + c - 0.01,
        Inputs(dict.fromkeys("abc", Uniform(0, 1))),
        0.01**3 / 6,
        -(3**0.5) * special.ndtri(0.01 / 3),
    ),
    "sum of heavy tails": Problem(
        lambda **x: 30 - rows(x).sum(0),
        Inputs({f"x{i}": Exponential(1) for i in range(6)}),
        stats.gamma.sf(30, 6),
        -(6**0.5) * special.ndtri(np.exp(-5)),
    ),
    "series in unlike units": Problem(
        series(lambda x1: 1e6 * (4.5 - x1), lambda x2: 1e-6 * (4.6 + x2), lambda x3: 4.4 - x3),
        normals(3),
        either(tail(4.5), tail(4.6), tail(4.4)),
        4.4,
    ),
    "parallel": Problem(
        parallel(
            lambda x1: 1e3 * (2 - x1), lambda x2: 2.5 - x2, lambda x3: 2 + x3, lambda x4: 1 - x4
        ),
        normals(4),
        tail(2) ** 2 * tail(2.5) * tail(1),
        np.sqrt(4 + 6.25 + 4 + 1),
    ),
    "parallel within series": Problem(
        series(parallel(lambda x1: 3 - x1, lambda x2: 3 - x2), lambda x3: 4.7 - x3),
        normals(3),
        either(tail(3) ** 2, tail(4.7)),
        18**0.5,
    ),
}
