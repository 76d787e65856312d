"""Surface chloride, diffusivity and the threshold."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from accuracy.scoring import Comparison, bands, cross_validated, draws_of, ends
from coverlife import models
from coverlife.arrays import Array
from coverlife.life.chain.draw import Draw
from coverlife.life.ingress.initiation import SURFACE, THRESHOLD
from coverlife.life.ingress.measured_presets import LEAST_ASH, MARINE, MIGRATION
from coverlife.life.measured import Fitted
from coverlife.life.sources import BOSCHMANN, CAI, FLAH, SAGUES, YANG_ZHU
from coverlife.models.ingress.mix_formulas import M2_PER_S
from coverlife.quantities.kinds import CHLORIDE

Found = Iterator[tuple[str, Fitted | Comparison]]
_BINDER = ["Cement", "Fly ash", "Silica fume", "Blast furnace slag"]
_SPLASHED = 6  # ft above high tide
_FLORIDA_DENSITY = 2300  # kg/m3; the report gives none
_PER_YEAR = 1e-12 * M2_PER_S


def _preset(model: str, zone: str = "tidal", ingress: Any = (), **concrete: Any) -> Draw:
    mix = {"water_binder_ratio": 0.45, "binder_content": "350 kg/m3", "density": "2300 kg/m3"}
    own = {"scatter": True} if model == "life365" else {}
    return draws_of(
        {
            "member": {"cover": "50 mm"},
            "concrete": mix | {"binder": "CEM I"} | concrete,
            "exposure": {"zone": zone},
            "ingress": {"model": model, "temperature": "20 degC", **own, **dict(ingress)},
        }
    )


def _on_basis(x: Draw, key: str, basis: str) -> Array:
    return x[key] / x.on_basis(basis, key)


def _sites(folder: Path) -> pd.DataFrame:
    rows = pd.read_csv(folder / "surface-chloride.csv")
    binder = rows[_BINDER].sum(axis=1)
    zones = [rows[f"{zone.capitalize()} zone"] == 1 for zone in MARINE]
    return pd.DataFrame(
        {
            "study": rows.site,
            "zone": np.select(zones, MARINE, ""),
            "chloride": rows["Surface chloride concentration"],
            "age": rows["Exposure time"],
            "temperature": rows["Annual temperature"],
            "binder": binder,
            "density": binder + rows[["Fine aggregate", "Coarse aggregate", "Water"]].sum(axis=1),
        }
    )


def _bridges(folder: Path) -> pd.DataFrame:
    """The authors' own fits, of uncracked cores from just above high tide."""
    rows = pd.read_csv(folder / "florida-cores.csv")
    surface = pd.to_numeric(rows.CalCs, errors="coerce") * CHLORIDE.convert("1 lb/yd3")
    kept = (rows.Crack == "s") & (pd.to_numeric(rows.Elevation, errors="coerce") <= _SPLASHED)
    own = {"study": rows.Bridge, "zone": "splash", "age": rows.Age}
    return pd.DataFrame(own | {"chloride": 100 * surface / _FLORIDA_DENSITY})[kept & (surface > 0)]


def surface(folder: Path) -> Found:
    sites = _sites(folder)
    rows = pd.concat([sites, _bridges(folder)], ignore_index=True)
    band, about = np.empty((len(rows), 3)), {}
    for zone in MARINE:
        own = rows[(within := (rows.zone == zone).to_numpy())]
        fit, band[within] = cross_validated(own.chloride, own.study)
        old = float(np.exp(np.log(own.chloride[own.age >= 5]).mean()))
        covers = {"temperature": ends(sites.temperature)}
        yield zone, replace(fit, covers=covers, typical={"after_five_years": old})
        youngest, oldest = ends(own.age)
        about[zone] = f"Concrete in the sea for {youngest:.1g} to {oldest:.2g} years"
    every = Comparison(
        "Surface chloride, measured presets: all three zones",
        rows.chloride.to_numpy(),
        band,
        rows.study,
        "The three sets that follow. A study is a site or a bridge",
        f"{CAI}; {SAGUES}",
    )
    yield "surface-measured", every
    remarks = {
        "submerged": "One site holds most of the readings, and the other large one is of young "
        "specimens. Left out, the first is predicted from the second, and too low."
    }
    for zone in MARINE:
        source = every.source if zone == "splash" else CAI
        told = {"data": about[zone], "source": source, "remark": remarks.get(zone, "")}
        title = f"Surface chloride, measured preset: {zone}"
        yield f"surface-{zone}-measured", every.only(rows.zone == zone, title=title, **told)
    for name, model, zone, title in (
        ("surface-tidal", "life365", "tidal", "both models' published preset"),
        ("surface-splash-life365", "life365", "splash", "Life-365 preset"),
    ):
        own = bands(iter([_on_basis(_preset(model, zone), SURFACE, "%concrete")]))
        told = {"data": about[zone], "source": every.source if zone == "splash" else CAI}
        published = replace(every, band=np.repeat(own, len(rows), axis=0))
        yield (
            name,
            published.only(rows.zone == zone, title=f"Surface chloride, {title}: {zone}", **told),
        )
    own = sites[sites.zone == "splash"]
    of_binder = bands(iter([_on_basis(_preset("fib34", "splash"), SURFACE, "%binder")]))
    yield (
        "surface-splash-fib34",
        Comparison(
            "Surface chloride, fib 34 preset: splash",
            own.chloride.to_numpy(),
            of_binder * (own.binder / own.density).to_numpy()[:, None],
            own.study,
            "The splash sites whose mix is known",
            CAI,
        ),
    )


def migration(folder: Path) -> Found:
    rows = pd.read_csv(folder / "migration.csv")
    measured = rows.D28.to_numpy() * _PER_YEAR
    terms = {"water": np.log(rows.wb), "fly_ash": rows.fa, "slag": rows.slag}
    fit, band = cross_validated(measured, rows.study, terms)
    covers = {
        "water_binder_ratio": ends(rows.wb),
        "fly_ash": ends(rows.fa),
        "slag": ends(rows.slag),
    }
    yield "migration", replace(fit, covers=covers)
    low, high = covers["water_binder_ratio"]
    every = Comparison(
        "Migration coefficient, measured preset",
        measured,
        band,
        rows.study,
        f"28-day tests, nearly all on Chinese materials: w/b {low:g} to {high:g}, with up to "
        f"{100 * rows.fa.max():g} % of fly ash or {100 * rows.slag.max():g} % of slag",
        YANG_ZHU,
    )
    yield "migration-measured", every
    for binder, mixes, named in (
        ("CEM I", rows.fa + rows.slag == 0, "plain cement"),
        ("CEM I + fly ash", rows.fa >= LEAST_ASH, "20 % of fly ash or more"),
        ("CEM III/B", rows.slag >= 0.6, "60 % of slag or more"),
    ):
        kept = mixes & rows.wb.between(0.4, 0.6)
        own = every.only(
            kept,
            title=f"Migration coefficient, fib 34 preset: {binder}",
            data=f"28-day tests with w/b 0.4 to 0.6, and {named}",
        )
        drawn = (_preset("fib34", binder=binder, water_binder_ratio=wb) for wb in rows.wb[kept])
        yield f"migration-{binder}", replace(own, band=bands(x[MIGRATION] for x in drawn))


def bulk_diffusion(folder: Path) -> Found:
    rows = pd.read_csv(folder / "bulk-diffusion.csv")

    def apparent(row: Any) -> Array:
        shares = {"fly_ash": row.fa, "slag": row.slag, "silica_fume": row.sf}
        x = _preset("life365", water_binder_ratio=row.wb, **shares)
        start, end = 28 / 365.25, (28 + row.days) / 365.25
        kept = 1 - x["ingress.ageing_exponent"]
        warm = models.temperature_factor(row.temp + 273.15, x["ingress.activation_energy"])
        exposure = start ** (1 - kept) * (end**kept - start**kept) / kept
        return warm * x["ingress.instantaneous_diffusivity"] * exposure / (end - start)

    yield (
        "diffusivity-life365",
        Comparison(
            "Diffusivity, Life-365 preset",
            rows.Da.to_numpy() * _PER_YEAR,
            bands(map(apparent, rows.itertuples())),
            rows.source,
            "Bulk diffusion tests, taken as exposed from 28 days. Some rows are suspect",
            FLAH,
        ),
    )


def threshold(folder: Path) -> Found:
    rows, sites = pd.read_csv(folder / "threshold.csv"), _sites(folder)
    fit, band = cross_validated(rows.binder, rows.structure)
    mix = {"binder_content": sites.binder.median(), "density": sites.density.median()}
    yield "threshold", replace(fit, typical={name: round(own, -1) for name, own in mix.items()})
    every = Comparison(
        "Threshold, measured preset",
        rows.binder.to_numpy(),
        band,
        rows.structure,
        "Cores with black steel from Swiss structures. Small cores probably scatter more than a "
        "member",
        BOSCHMANN,
    )
    yield "threshold-measured", every
    for model, name, column in (("fib34", "fib 34", "binder"), ("life365", "Life-365", "concrete")):
        own = bands(iter([_on_basis(_preset(model), THRESHOLD, f"%{column}")]))
        published = replace(
            every, measured=rows[column].to_numpy(), band=np.repeat(own, len(rows), axis=0)
        )
        yield (
            f"threshold-{model}",
            published.only(rows[column].notna(), title=f"Threshold, {name} preset"),
        )
