"""The rate of corrosion, a corroded bar's force, and the capacity of corroded beams."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, special

from accuracy.ingress import Found
from accuracy.scoring import (
    BAND,
    DRAWS,
    Comparison,
    bands,
    cross_validated,
    deviation,
    draws_of,
    each_left_out,
    ends,
    regression,
)
from coverlife import models
from coverlife.arrays import Array, Mask
from coverlife.life.capacity.strength import Capacity
from coverlife.life.corrosion.corroding_bar import corrosion_of
from coverlife.life.measured import Fitted
from coverlife.life.sources import FU, MATTHEWS_BARS, MATTHEWS_BEAMS

_AGE = 30.0  # yr; any would do
_PITTING = 6  # the middle of the usual 4 to 8
_FIRST, _SECOND = np.random.default_rng(0).permuted(
    np.tile(special.ndtri((np.arange(DRAWS) + 0.5) / DRAWS), (2, 1)), axis=1
)


def _bars(folder: Path) -> pd.DataFrame:
    rows = pd.read_csv(folder / "bar-force.csv")
    rows["lost"] = rows["Mass Loss"] / 100
    alike = rows.groupby(["study", "Nominal Diameter", "Bar_Grade", "Bar_Type"], dropna=False)
    control = alike.Fy.transform(lambda own: own[rows.lost[own.index] == 0].mean())
    return rows.assign(kept=rows.Fy / control)


def rate(folder: Path) -> Found:
    rows = _bars(folder)
    rows = rows[
        (rows.Corrosion_Method == "N") & (rows.Specimen_Type == "Embedded") & (rows.lost > 0)
    ]
    depth = (rows["Nominal Diameter"] / 2 * (1 - np.sqrt(1 - rows.lost))).to_numpy()
    x = draws_of(_member("20 mm") | {"corrosion": _corroded(0.1, "liu-weyers")})
    predicted = corrosion_of(x)._penetration(x, rows["Exposure Duration"].to_numpy() / 365.25)
    fit, factors = cross_validated(depth / predicted, rows.study)
    yield "corrosion", fit
    plain = Comparison(
        "Loss of steel, Liu and Weyers' rate",
        depth,
        np.tile(predicted[:, None], len(BAND)),
        rows.study,
        "Bars from structures 30 to 60 years old, taken as corroding all that time at 15 °C. They "
        "began later, so the true rate is higher",
        MATTHEWS_BARS,
    )
    yield "rate", plain
    title = f"{plain.title}, with the measured factor"
    yield "rate-measured", replace(plain, title=title, band=plain.band * factors)


def _most_likely(left: Any, kept: Any, among_controls: float) -> tuple[float, float]:
    """The mean and CoV of k, where ln(force kept) is k ln(mass left) plus the controls' scatter."""

    def unlikeliness(own: Array) -> float:
        variance = among_controls**2 + (own[0] * own[1] * left) ** 2
        return float(np.sum(np.log(variance) + (kept - own[0] * left) ** 2 / variance))

    mean, cov = optimize.minimize(unlikeliness, [1.5, 0.3], method="Nelder-Mead").x
    return mean, abs(cov)


def _exponent(rows: pd.DataFrame, among_controls: float) -> Fitted:
    """All of its scatter counts as that between bars."""
    mean, cov = _most_likely(np.log1p(-rows.lost), np.log(rows.kept), among_controls)
    variance = np.log1p(cov**2)
    return Fitted(median=mean * np.exp(-variance / 2), between=0.0, within=np.sqrt(variance))


def bar_force(folder: Path) -> Found:
    rows = _bars(folder).dropna(subset="kept")
    among_controls, rows = np.log(rows.kept[rows.lost == 0]).std(), rows[rows.lost > 0]
    own_strength = np.exp(among_controls * _SECOND)

    def predict(known: Mask, new: Mask) -> Array:
        fit = _exponent(rows[known], among_controls)
        exponent = fit.median * np.exp(deviation(fit) * _FIRST)
        return bands(
            models.corroded_bar_force(1, own_strength, lost, exponent) for lost in rows.lost[new]
        )

    yield "force_exponent", _exponent(rows, among_controls)
    measured = Comparison(
        "Force of a corroded bar, measured law",
        rows.kept.to_numpy(),
        each_left_out(rows.study.to_numpy(), predict),
        rows.study,
        f"Yield force over that of sound bars, at up to {100 * rows.lost.max():.0f} % of mass "
        "lost. The "
        f"band includes the sound bars' own CoV of {among_controls:.3f}",
        MATTHEWS_BARS,
    )
    shares = [
        100 * (measured.only(own).score().inside or 0)
        for own in (rows.lost <= 0.02, rows.lost > 0.02)
    ]
    remark = (
        f"The band holds {shares[0]:.0f} % of the bars that have lost up to 2 %, and "
        f"{shares[1]:.0f} % of the others. "
        "The first differ from their controls for other reasons than corrosion; in a case, that "
        "is the scatter of steel.yield_strength."
    )
    yield "bar-measured", replace(measured, remark=remark)
    pit = _PITTING * (1 - np.sqrt(1 - rows.lost.to_numpy())) / 2
    force = models.residual_steel_force(1, 1, models.pit_section_loss(pit, 1) / (np.pi / 4))
    yield (
        "bar-zhang",
        replace(
            measured,
            title="Force of a corroded bar, Zhang's law",
            band=np.tile(force[:, None], len(BAND)),
            data=f"Yield force over that of sound bars, with a pitting factor of {_PITTING}",
            remark=f"The ratio leaves out the {np.sum(force == 0)} bars to which it gives no "
            f"force. They kept {100 * rows.kept[force == 0].mean():.0f} % of theirs.",
        ),
    )


def _member(bar: str, **more: Any) -> dict[str, Any]:
    return {"member": {"bar_diameter": bar, **more}}


def _corroded(lost: float, model: str = "constant", **stirrups: float) -> dict[str, Any]:
    rate = {"rate": "1 uA/cm2"} if model == "constant" else {"temperature": "15 degC"}
    seen = {"age": f"{_AGE} yr", "bars": lost, **stirrups}
    return {"model": model, **rate, "pitting_factor": _PITTING, "measured_loss": seen}


def _capacities(
    rows: pd.DataFrame, key: str, beam: Callable[[Any], Any], table: Any, exponent: Fitted
) -> Iterator[Array]:
    for row in rows.itertuples():
        tables = beam(row)
        tables["steel"]["force_exponent"] = exponent.written()
        x = draws_of(tables | {key: table})
        yield np.broadcast_to(x.table(key, Capacity).capacity(x.at(_AGE)), DRAWS)


def _with_a_factor(measured: Array, studies: Array, drawn: Array) -> tuple[Fitted, Array]:
    """The factor has only that scatter which the bars' law does not give already."""
    logs = np.log(drawn)
    rest, of_the_law = np.log(measured) - logs.mean(axis=1), logs.var(axis=1)

    def fit(rows: Mask) -> Fitted:
        whole = regression(rest[rows], studies[rows])
        shrunk = np.sqrt(1 - of_the_law[rows].mean() / deviation(whole) ** 2)
        return replace(whole, between=whole.between * shrunk, within=whole.within * shrunk)

    def predict(known: Mask, new: Mask) -> Array:
        own = fit(known)
        return bands(iter(drawn[new] * own.median * np.exp(deviation(own) * _SECOND)))

    return fit(np.full(len(rest), True)), each_left_out(studies, predict)


def _two_bars(area: float) -> float:
    return float(np.sqrt(2 * area / np.pi))


def _beams(folder: Path) -> pd.DataFrame:
    names = {
        "W (mm)": "b",
        "D (mm)": "h",
        "Bottom Cover (mm)": "inset",
        "Tension Ratio (%)": "ratio",
    }
    names |= {"fy (MPa)": "fy", "fc (MPa)": "fc", "Mass Loss (%)": "lost"}
    rows = pd.read_csv(folder / "beam-moment.csv").rename(columns=names)

    def when_new(row: Any) -> float:
        """The nearest control's. The database takes off 0.9 % for each 1 % lost."""
        restored = row.fy / (1 - 0.009 * row.lost)
        controls = rows.fy[(rows.series == row.series) & (rows.lost == 0)]
        return min(controls, key=lambda fy: abs(fy - restored), default=restored)

    return rows.assign(fy=list(map(when_new, rows.itertuples())))


def _in_bending(row: Any) -> dict[str, Any]:
    bar = _two_bars(row.ratio / 100 * row.b * row.h)
    sizes = {"width": f"{row.b} mm", "height": f"{row.h} mm", "cover": f"{row.inset - bar / 2} mm"}
    return _member(f"{bar} mm", bar_count=2, **sizes) | {
        "concrete": {"compressive_strength": f"{row.fc} MPa"},
        "steel": {"yield_strength": f"{row.fy} MPa"},
        "corrosion": _corroded(row.lost / 100),
    }


def _in_shear(row: Any) -> dict[str, Any]:
    bar, leg = (
        _two_bars(row.rho_l / 100 * row.b * row.h0),
        _two_bars(row.rho_v / 100 * row.b * row.s),
    )
    sizes = {"width": row.b, "height": row.h, "cover": row.h - row.h0 - bar / 2 - leg}
    sizes |= {"span": 2 * row.lambda_s * row.h0, "stirrup_diameter": leg, "stirrup_spacing": row.s}
    in_mm = {name: f"{max(size, 1)} mm" for name, size in sizes.items()}
    return _member(f"{bar} mm", bar_count=2, total_bar_count=4, **in_mm) | {
        "concrete": {"compressive_strength": f"{row.fc} MPa"},
        "steel": {"yield_strength": f"{row.fy} MPa", "stirrup_yield_strength": f"{row.fyv} MPa"},
        "corrosion": _corroded(row.eta_l / 100, stirrups=row.eta_w / 100),
    }


def flexure(folder: Path, exponent: Fitted) -> Found:
    rows = _beams(folder)
    measured, studies = 1e6 * rows.M_max_exp.to_numpy(), rows.series.to_numpy()
    drawn = np.array(
        [*_capacities(rows, "flexure", _in_bending, {"model": "strain-compatibility"}, exponent)]
    )
    fit, band = _with_a_factor(measured, studies, drawn)
    yield "flexure", replace(fit, covers={"height": ends(rows.h)})
    factored = Comparison(
        "Moment capacity by strain compatibility, with the measured factor",
        measured,
        band,
        studies,
        f"Sound and corroded beams, {rows.h.min():g} to {rows.h.max():g} mm high, with up to "
        f"{rows.lost.max():.0f} % of mass lost, mostly under impressed current. Their hanger bars "
        "are not known",
        MATTHEWS_BEAMS,
    )
    yield "moment-measured", factored
    yield (
        "moment",
        replace(factored, title="Moment capacity by strain compatibility", band=bands(iter(drawn))),
    )
    zhang = bands(
        _capacities(
            rows, "flexure", _in_bending, {"model": "zhang", "bar_force": "zhang"}, exponent
        )
    )
    yield "moment-zhang", replace(factored, title="Moment capacity by Zhang's formula", band=zhang)


def shear(folder: Path, exponent: Fitted) -> Found:
    rows = pd.read_csv(folder / "beam-shear.csv")
    measured, studies = 1e3 * rows.y.to_numpy(), rows.series.to_numpy()
    table = {"model": "zhang", "bar_force": "measured"}
    drawn = np.array([*_capacities(rows, "shear", _in_shear, table, exponent)])
    fit, band = _with_a_factor(measured, studies, drawn)
    yield "shear", replace(fit, covers={"height": ends(rows.h), "span": ends(2 * rows.lambda_s)})
    factored = Comparison(
        "Shear capacity by Zhang's formula, with the measured factor",
        measured,
        band,
        studies,
        f"Beams with stirrups, {rows.h.min():g} to {rows.h.max():g} mm high, under point loads. "
        "The "
        "span is taken as twice the shear span, with two bars in each face",
        FU,
    )
    yield "shear-measured", factored
    zhang = bands(
        _capacities(rows, "shear", _in_shear, {"model": "zhang", "bar_force": "zhang"}, exponent)
    )
    yield (
        "shear",
        replace(factored, title="Shear capacity by Zhang's formula", band=zhang),
    )
