"""Zhang, Zeng, Fang and Jin (2019)."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from coverlife.analysis.assess.assess import assess
from coverlife.analysis.assess.result import VariantAssessment
from coverlife.analysis.methods.plan import make_plans
from coverlife.analysis.methods.sample import Chunk, Sample
from coverlife.analysis.progress import silent
from coverlife.arrays import Array
from coverlife.case.case import scenarios_of
from coverlife.life.chain.onset import initiation_time
from coverlife.life.corrosion.corroding_bar import corrosion_of
from coverlife.life.corrosion.section_loss import ONE_PIT, PITTING
from coverlife.life.cracking.cover_cracking import vidal_loss
from coverlife.life.structure.member import BAR
from coverlife.validation.rows import NONE, Row, example, row, rows, under

_ZONES = ("cast in situ", "precast", "case 1", "case 2")
_AGES = (10, 20, 30, 40, 50)
_COLUMN = {
    "member.width.mean": "400 mm",
    "member.bar_diameter.mean": "20 mm",
    "member.total_bar_count": 8,
    "member.axial_force": "300 kN",
    "variants.interface_1.shear.friction": 0.6,
    "variants.interface_2.shear.friction": 0.6,
}

_COARSE = "The gap is 0.1 yr. The paper does not say how it read this life from its curve."
_AS_WRITTEN = (
    "The paper's equations do not give its crack-width lives, even with the penetration doubled."
)
_TIMES_THE_PIT = (
    "The penetration is doubled, and Eq. 9 takes the pit's area times the pitting factor. This "
    "is the "
    "best of 864 readings, so it is an inference about the authors, and no support for the model."
)
_DOUBLED = (
    "The paper's tables follow from twice the penetration of its Eq. 7, as if 0.0232 (loss of "
    "diameter) stood for 0.0116 (loss of radius)."
)
_DRAWING = (
    "The paper's drawing of the reinforcement was not consulted, so span and bars are assumed."
)
_SCATTER = "The inputs of the paper's Table 2 do not give this scatter."
_WIDER = (
    "The yield strength has a CoV of 0.10, and not the 0.05 of Table 2. Span and bars are assumed."
)
_ASSUMED = "The penetration is doubled, and the span and bars are assumed."
_STRAIGHT = (
    f"The M-N curve runs straight to the point of Eq. B.7, with confined concrete. {_ASSUMED}"
)
_M_N = (
    "The paper's Eq. B.7 counts steel that cancels in a symmetric section. The corrected curve is "
    "higher at this axial force."
)
_NEAR = (
    "The loss differs by over 2 %. The reinforcement is assumed, and the paper's sample is not "
    "ours."
)

# Mean capacity at each of the ages, as a share of the first: the paper's, and a separate script's.
_AS_PRINTED = (
    ("precast", ".999! .978! .934! .879! .816!", "1.000 .994 .983 .968 .951"),
    ("case 1", ".982! .865! .698! .519! .357!", ".995 .963 .914 .856 .791"),
    ("case 2", ".970! .838! .666! .486! .334!", ".992 .956 .904 .844 .777"),
)
_SHARES = {
    ("Beam", "flexure", _NEAR): (
        ("precast", ".999 .978! .934 .879 .816", ".999 .977 .935 .881 .820"),
        ("case 1", ".982! .865 .698 .519 .357", ".981 .863 .697 .521 .352"),
        ("case 2", ".970 .838 .666 .486 .334!", ".970 .836 .664 .487 .319"),
    ),
    ("Beam", "member_shear", _DRAWING): (
        ("precast", ".999 .977! .936! .886! .831!", ".999 .981 .942 .893 .840"),
    ),
    ("Beam", "interface_shear", _DRAWING): (
        ("case 1", ".983! .907! .818! .700! .558!", ".996 .951 .835 .665 .492"),
        ("case 2", ".973! .892! .799! .676! .532!", ".993 .938 .807 .632 .460"),
    ),
    ("Column", "member_shear", _DRAWING): (
        ("precast", ".999 .983! .952! .917! .878!", ".999 .987 .958 .923 .886"),
    ),
    ("Column", "interface_shear", _DRAWING): (
        ("case 1", ".989! .925! .839! .743! .647!", ".992 .933 .845 .749 .654"),
        ("case 2", ".982! .911! .822! .726 .630", ".987 .919 .828 .730 .635"),
    ),
    ("Column", "flexure", _M_N): (
        ("precast", "1.000! .988 .961! .926! .886!", ".999 .988 .966 .939 .906"),
        ("case 1", ".990 .917! .810! .691! .570!", ".990 .929 .841 .745 .650"),
        ("case 2", ".983! .900! .789! .668! .548!", ".984 .915 .824 .726 .631"),
    ),
}
_B7 = {"flexure.m_n_curve": "as-printed", "flexure.confinement": True}
_BY_B7 = (("case 1", ".990! .917! .810 .691 .570", ".989 .916 .811 .695 .577"),)
# When new: the mean, then its coefficient of variation.
_NEW = (
    ("Beam", "member_shear", "248.3! .141!", "236.8 .098", _DRAWING),
    ("Beam", "interface_shear", "626.6! .146!", "601.7 .156", _DRAWING),
    ("Beam", "flexure", "77.8 .105!", "77.2 .061", _DRAWING),
    ("Column", "member_shear", "305.7! .120!", "290.6 .085", _DRAWING),
    ("Column", "interface_shear", "832.4 .087!", "828.3 .069", _DRAWING),
    ("Column", "flexure", "120.0! .087!", "150.8 .043", _M_N),
)

Zones = Mapping[str, VariantAssessment]


def _zones(changes: dict[str, Any]) -> Zones:
    as_printed = {"corrosion.geometry": "zhang"}
    variants = assess(example("precast-joint", as_printed | changes)).variants
    return dict(zip(_ZONES, variants.values(), strict=True))


def _lives(zones: Zones, limit: str) -> list[float | None]:
    return [zone.limits[limit].service_life_yr for zone in zones.values()]


def _shares(
    member: str, zones: Zones, measure: str, why: str, table: tuple[tuple[str, str, str], ...]
) -> Iterator[Row]:
    for zone, published, separate in table:
        found = zones[zone].condition[measure]
        mean = dict(zip(found.time_yr.tolist(), found.mean.value, strict=True))
        template = f"{member}, {measure.replace('_', ' ')}, {zone}: share left at {{}} yr"
        ours = (mean[age] / mean[0] for age in _AGES)
        yield from rows(template, _AGES, ours, published, separate, why, whole=1)


def _when_new(member: str, zones: Zones, measure: str, what: str, *figures: str) -> Iterator[Row]:
    """`figures` are the paper's, the separate script's, and why the first differs."""
    new = zones["case 1" if measure == "interface_shear" else "precast"].condition[measure]
    mean, std = new.mean.value[0], (new.std or new.mean).value[0]
    label, ours = ("CoV", std / mean) if what == "CoV" else (f"mean [{new.unit}]", mean)
    published, separate, why = figures
    yield from rows(
        f"{member}, {measure.replace('_', ' ')}, when new: {{}}",
        [label],
        [ours],
        published,
        separate,
        why,
    )


def _lives_by_the_pit_times_its_factor() -> list[float]:
    """No case can ask for this reading, so it is put together from the chain's parts."""

    def times(chunk: Chunk) -> Array:
        x, corrosion = chunk.x, corrosion_of(chunk.x)
        loss = (vidal_loss(x) + x["limits.crack_width.width"] / x["crack_width.slope"]) / x[PITTING]
        return initiation_time(x) + corrosion.time_to(x, ONE_PIT.penetration_for(x, loss, x[BAR]))

    return [
        float(
            np.quantile(
                np.concatenate([*Sample(plan, 2**16).map(times, silent)]),
                plan.chain.events["crack_width"].limit.target_pf,
            )
        )
        for plan in make_plans(scenarios_of(example("precast-joint")).values(), None)
    ]


def _crack_widths(printed: Zones, doubled: Zones) -> Iterator[Row]:
    template, published = "Crack width, {} [yr]", "18.0! 14.9! 6.6! 5.6!"
    yield from rows(
        template,
        _ZONES,
        _lives(printed, "crack_width"),
        published,
        "65.0 61.9 30.5 29.4",
        _AS_WRITTEN,
    )
    twice = rows(
        template,
        _ZONES,
        _lives(doubled, "crack_width"),
        published,
        "31.2 28.1 14.2 13.1",
        _AS_WRITTEN,
    )
    yield from under("The penetration is doubled.", twice, "doubled")
    lives, gap = _lives_by_the_pit_times_its_factor(), "The gap is under half a year."
    found = rows(template, _ZONES, lives, "18.0! 14.9! 6.6 5.6!", "17.6 14.6 6.6 5.5", gap)
    yield from under(_TIMES_THE_PIT, found, "pit times its factor")


def _readings() -> Iterator[Row]:
    straight = _zones(_COLUMN | _B7)
    yield from under(
        _STRAIGHT, _when_new("Column", straight, "flexure", "mean", "120.0", "118.7", ""), "Eq. B.7"
    )
    yield from under(_STRAIGHT, _shares("Column", straight, "flexure", _NEAR, _BY_B7), "Eq. B.7")
    wider = {"steel.yield_strength.cov": 0.10}
    beam, column = _zones(wider), _zones(_COLUMN | _B7 | wider)
    found = [
        *_when_new("Beam", beam, "flexure", "CoV", ".105", ".106", ""),
        *_when_new("Column", column, "flexure", "CoV", ".087", ".086", ""),
        *_when_new("Column", column, "interface_shear", "CoV", ".087!", ".084", _DRAWING),
    ]
    yield from under(_WIDER, found, "wider fy")


def recompute() -> Iterator[Row]:
    members = {"Beam": _zones({}), "Column": _zones(_COLUMN)}
    printed = _zones({"corrosion.model_factor": 1, "analysis.horizon": "100 yr"})
    lives = _lives(printed, "initiation")
    yield from rows(
        "Initiation, {} [yr]", _ZONES, lives, "10.5 7.3 4.7 3.6!", "10.47 7.21 4.65 3.48", _COARSE
    )
    yield from _crack_widths(printed, members["Beam"])
    yield from _shares("Beam", printed, "flexure", _DOUBLED, _AS_PRINTED)
    for (member, measure, why), table in _SHARES.items():
        yield from under(_ASSUMED, _shares(member, members[member], measure, why, table), "doubled")
    for member, measure, published, separate, why in _NEW:
        for what, *figures in zip(
            ("mean", "CoV"), published.split(), separate.split(), (why, _SCATTER), strict=True
        ):
            yield from under(
                "The span and bars are assumed.",
                _when_new(member, members[member], measure, what, *figures),
            )
    yield from _readings()
    steep = _zones({"shear.friction_angle": "44.5 deg"})["case 1"].condition["interface_shear"]
    yield row("Beam, interface shear at 44.5 degrees [kN]", steep.mean.value[0], NONE, "668")
