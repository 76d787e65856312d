"""Which way from cores to a life holds its stated chances? Prints the table of existing.md.

Members are simulated, cored and fitted. Each route's life is then set against the member's truth.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import special

import coverlife
from coverlife.arrays import Array

AGE, COVER, THRESHOLD, ERROR = 25.0, 60.0, 0.09, 0.01
DEPTHS = np.arange(5.0, 60, 10)
MEDIANS = np.array([[0.5], [10.0]])  # of surface chloride and diffusivity
# Standard deviations of the logarithms. Those between spots are of Florida's marine bridges.
BETWEEN_SPOTS, BETWEEN_MEMBERS = np.array([[0.27], [0.59]]), np.array([[0.35], [0.6]])
# The guess's medians over the true ones of all members, and its scatter.
GUESSES = {
    "honest guess": (np.ones((2, 1)), np.hypot(BETWEEN_SPOTS, BETWEEN_MEMBERS)),
    "guess too sure": (np.ones((2, 1)), np.array([[0.3], [0.25]])),
    "guess too hopeful": (np.array([[1], [1 / 3]]), np.hypot(BETWEEN_SPOTS, BETWEEN_MEMBERS)),
}
FITTED = "fitted distributions"


def _case(factors: Array, spreads: Array) -> str:
    means, stds = MEDIANS * factors * np.exp(spreads**2 / 2), np.sqrt(np.expm1(spreads**2))
    surface, rate = (
        f'{{ dist = "lognormal", mean = "{mean} {unit}", std = "{mean * cov} {unit}" }}'
        for mean, cov, unit in zip(means.flat, stds.flat, ("%concrete", "mm2/yr"), strict=True)
    )
    return (
        f'format = 1\nmember.cover = "{COVER} mm"\n'
        'limits.initiation = { life = "50 yr", pf = 0.1 }\n'
        'analysis = { horizon = "1000 yr", samples = 4096, precision = 0.2 }\n'
        f'[ingress]\nmodel = "fick"\nthreshold = "{THRESHOLD} %concrete"\n'
        f"surface_chloride = {surface}\ndiffusivity = {rate}\n"
    )


def _shares(case: Path, part: Path, lives: Array) -> tuple[float, float]:
    """Of the member's spots, those that corrode by the service life, and those in the 90 % band."""
    try:
        result = coverlife.assess(coverlife.load(case, part))
    except coverlife.NoAnswerError:
        return np.nan, np.nan
    limit = result.variants["base"].limits["initiation"]
    low, life, high = np.interp([0.05, 0.1, 0.95], limit.pf, limit.time_yr, right=np.inf)
    return float(np.mean(lives <= life)), float(np.mean((low <= lives) & (lives <= high)))


def one_member(
    cores: int, rng: np.random.Generator, folder: Path, routes: list[str]
) -> Iterator[tuple[float, float]]:
    member = MEDIANS * np.exp(BETWEEN_MEMBERS * rng.standard_normal((2, 1)))
    scatter = BETWEEN_SPOTS * np.exp(0.25 * rng.standard_normal((2, 1)))  # some are more even
    surface, rate = member * np.exp(scatter * rng.standard_normal((2, 4000)))
    lives = (COVER / 2 / special.erfcinv(np.minimum(THRESHOLD / surface, 1 - 1e-9))) ** 2 / rate
    rows = ["Core,Depth [mm],Chloride [%concrete]"]
    for core in range(cores):
        content = surface[core] * special.erfc(DEPTHS / 2 / np.sqrt(rate[core] * AGE))
        read = np.maximum(content + rng.normal(0, ERROR, len(DEPTHS)), 0)
        rows += [f"C{core},{x},{c:.3f}" for x, c in zip(DEPTHS, read, strict=True)]
    table, case, part = (folder / name for name in ("cores.csv", "case.toml", "part.toml"))
    table.write_text("\n".join(rows))
    fitted = coverlife.fit(table, age=f"{AGE} yr", initial=0, layers="all")
    for route in routes:
        if fitted.member is None:
            yield np.nan, np.nan
            continue
        case.write_text(_case(*GUESSES.get(route, GUESSES["honest guess"])))
        part.write_text(fitted.to_case(as_observations=route != FITTED))
        yield _shares(case, part, lives)


def study(cores: int, members: int, routes: list[str]) -> Array:
    """By member and route, the two shares; NaN where the route gave no answer."""
    rng = np.random.default_rng(cores)
    with tempfile.TemporaryDirectory() as folder:
        return np.array([[*one_member(cores, rng, Path(folder), routes)] for _ in range(members)])


def main(members: int) -> None:
    routes = [FITTED, *GUESSES]
    print("| Cores |", " | ".join(routes), "|\n|---:|" + "---|" * len(routes))
    for cores in (1, 2, 3, 6, 15, 50):
        found = 100 * study(cores, members if cores < 10 else members // 4, routes)
        means, refused = np.nanmean(found, axis=0), 100 * np.isnan(found[..., 0]).mean(axis=0)
        cells = (
            f"{pf:.0f} %, {held:.0f} %" + f" ({out:.0f} % refused)" * bool(out)
            for (pf, held), out in zip(means, refused, strict=True)
        )
        print(f"| {cores} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
