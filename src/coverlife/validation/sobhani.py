"""Sobhani and Ramezanianpour."""

from collections.abc import Iterator

from coverlife import models
from coverlife.analysis.assess.assess import assess
from coverlife.validation.rows import Row, example, row, rows, unsteady_row

_RESCALED = (
    "The paper rescales its first column by alpha, and leaves out that the critical rust depends "
    "on alpha too."
)
_SMALL_SAMPLE = (
    "This time has no finite variance, so the figure turns on the longest of the paper's 10,000 "
    "draws."
)
_COVERS, _CURRENTS = (27, 48, 70), (3.75, 2.41, 1.79)
_TABLE_2 = {
    0.622: ("0.645 1.815 3.969", "0.643 1.812 3.962"),
    0.57: ("0.591! 1.664! 3.638!", "0.552 1.555 3.400"),
    0.523: ("0.542! 1.526! 3.338!", "0.478 1.347 2.945"),
}
_FITS = (
    ("initiation", "lognormal", "4.044 0.5535", "4.039 0.554"),
    ("critical_rust", "normal", "5.436 0.679", "5.439 0.685"),
    ("cracking.propagation", "normal", "0.8224 0.193", "0.820 0.192"),
    ("cracking.propagation", "lognormal", "-0.2227 0.2338", "-0.2253 0.2326"),
    ("cracking.propagation", "weibull", "0.899 4.385", ""),
)


def recompute() -> Iterator[Row]:
    for alpha, (published, separate) in _TABLE_2.items():
        rust = models.critical_rust(_COVERS, 16, 3.3, 9000, iron_share=alpha)
        times = models.rust_penetration(rust, 16, alpha) / models.corrosion_rate(_CURRENTS)
        yield from rows(
            f"Table 2, alpha {alpha}: cracking at {{}} mm [yr]",
            _COVERS,
            times,
            published,
            separate,
            _RESCALED,
        )
    fits = assess(example("rusting-slab", variants=False)).variants["base"].fits
    fitted = {(n, c.family): c.parameters for n, fit in fits.items() for c in fit.candidates}
    for name, family, published, separate in _FITS:
        found = fitted[name, family]
        yield from rows(f"{name}, {family}: {{}}", found, found.values(), published, separate)
    normal, weibull = fitted["initiation", "normal"], fitted["initiation", "weibull"]
    yield row("initiation, normal: mean", normal["mean"], "66.05", "66.21")
    yield unsteady_row(
        "initiation, normal: std", normal["std"], "40.58", (38.0, 57.4), _SMALL_SAMPLE
    )
    yield row("initiation, weibull: scale", weibull["scale"], "74.65", "74.62")
    yield unsteady_row(
        "initiation, weibull: shape", weibull["shape"], "1.773", (1.52, 1.85), _SMALL_SAMPLE
    )
