"""Zhang, Zeng, Fang and Jin (2019)."""

from collections.abc import Iterator, Mapping
from typing import Any

from coverlife.analysis.assess.assess import assess
from coverlife.analysis.assess.result import VariantAssessment
from coverlife.validation.rows import NONE, Row, example, row, rows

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
_NO_READING = (
    "No reading of the paper's equations that was tried gives its crack-width lives, with the "
    "penetration as printed or doubled."
)
_DOUBLED = (
    "The paper's tables follow from twice the penetration of its Eq. 7, as if 0.0232 (loss of "
    "diameter) stood for 0.0116 (loss of radius)."
)
_DRAWING = (
    "The paper's drawing of the reinforcement was not consulted, so span and bars are assumed."
)
_SCATTER = "The inputs of the paper's Table 2 do not give this scatter. The cause is not known."
_M_N = (
    "The paper interpolates the M-N curve with its Eq. B.7, which counts steel that cancels in a "
    "symmetric section."
)

# Mean capacity at each of the ages, as a share of the first: the paper's, and a separate script's.
_AS_PRINTED = (
    ("precast", ".999 .978 .934! .879! .816!", "1.000 .994 .983 .968 .951"),
    ("case 1", ".982 .865! .698! .519! .357!", ".995 .963 .914 .856 .791"),
    ("case 2", ".970! .838! .666! .486! .334!", ".992 .956 .904 .844 .777"),
)
_SHARES = {
    ("Beam", "flexure", _DRAWING): (
        ("precast", ".999 .978 .934 .879 .816", ".999 .977 .935 .881 .820"),
        ("case 1", ".982 .865 .698 .519 .357", ".981 .863 .697 .521 .352"),
        ("case 2", ".970 .838 .666 .486 .334!", ".970 .836 .664 .487 .319"),
    ),
    ("Beam", "member_shear", _DRAWING): (
        ("precast", ".999 .977 .936 .886 .831", ".999 .981 .942 .893 .840"),
    ),
    ("Beam", "interface_shear", _DRAWING): (
        ("case 1", ".983 .907! .818! .700! .558!", ".996 .951 .835 .665 .492"),
        ("case 2", ".973! .892! .799 .676! .532!", ".993 .938 .807 .632 .460"),
    ),
    ("Column", "member_shear", _DRAWING): (
        ("precast", ".999 .983 .952 .917 .878", ".999 .987 .958 .923 .886"),
    ),
    ("Column", "interface_shear", _DRAWING): (
        ("case 1", ".989 .925 .839 .743 .647", ".992 .933 .845 .749 .654"),
        ("case 2", ".982 .911 .822 .726 .630", ".987 .919 .828 .730 .635"),
    ),
    ("Column", "flexure", _M_N): (
        ("precast", "1.000 .988 .961 .926 .886!", ".999 .988 .966 .939 .906"),
        ("case 1", ".990 .917 .810! .691! .570!", ".990 .929 .841 .745 .650"),
        ("case 2", ".983 .900 .789! .668! .548!", ".984 .915 .824 .726 .631"),
    ),
}
# When new: the mean, then its coefficient of variation.
_NEW = (
    ("Beam", "member_shear", "precast", "248.3! .141!", "236.8 .098", _DRAWING),
    ("Beam", "interface_shear", "case 1", "626.6! .146!", "601.7 .156", _DRAWING),
    ("Beam", "flexure", "precast", "77.8 .105!", "77.2 .061", _DRAWING),
    ("Column", "member_shear", "precast", "305.7! .120!", "290.6 .085", _DRAWING),
    ("Column", "interface_shear", "case 1", "832.4 .087!", "828.3 .069", _DRAWING),
    ("Column", "flexure", "precast", "120.0! .087!", "150.8 .043", _M_N),
)

Zones = Mapping[str, VariantAssessment]


def _zones(changes: dict[str, Any]) -> Zones:
    as_printed = {"corrosion.geometry": "zhang"}
    variants = assess(example("precast-joint", as_printed | changes)).variants
    return dict(zip(_ZONES, variants.values(), strict=True))


def _lives(zones: Zones, limit: str) -> list[float | None]:
    return [zone.limits[limit].service_life_yr for zone in zones.values()]


def _shares(
    title: str, zones: Zones, measure: str, why: str, table: tuple[tuple[str, str, str], ...]
) -> Iterator[Row]:
    for zone, published, separate in table:
        found = zones[zone].condition[measure]
        mean = dict(zip(found.time_yr.tolist(), found.mean.value, strict=True))
        template = f"{title}, {measure.replace('_', ' ')}, {zone}: share left at {{}} yr"
        yield from rows(
            template, _AGES, (mean[age] / mean[0] for age in _AGES), published, separate, why
        )


def recompute() -> Iterator[Row]:
    members = {"Beam": _zones({}), "Column": _zones(_COLUMN)}
    printed = _zones({"corrosion.model_factor": 1, "analysis.horizon": "100 yr"})
    yield from rows(
        "Initiation, {} [yr]",
        _ZONES,
        _lives(printed, "initiation"),
        "10.5 7.3 4.7 3.6!",
        "10.47 7.21 4.65 3.48",
        _COARSE,
    )
    for reading, zones, separate in (
        ("as printed", printed, "65.0 61.9 30.5 29.4"),
        ("doubled", members["Beam"], "31.2 28.1 14.2 13.1"),
    ):
        template = f"Crack width, penetration {reading}, {{}} [yr]"
        lives = _lives(zones, "crack_width")
        yield from rows(template, _ZONES, lives, "18.0! 14.9! 6.6! 5.6!", separate, _NO_READING)
    yield from _shares("Beam as printed", printed, "flexure", _DOUBLED, _AS_PRINTED)
    for (member, measure, why), table in _SHARES.items():
        yield from _shares(member, members[member], measure, why, table)
    for member, measure, zone, published, separate, why in _NEW:
        new = members[member][zone].condition[measure]
        mean, std = new.mean.value[0], (new.std or new.mean).value[0]
        title = f"{member}, {measure.replace('_', ' ')}, when new"
        for label, ours, paper, other, reason in zip(
            (f"mean [{new.unit}]", "CoV"),
            (mean, std / mean),
            published.split(),
            separate.split(),
            (why, _SCATTER),
            strict=True,
        ):
            yield from rows(title + ": {}", [label], [ours], paper, other, reason)
    steep = _zones({"shear.friction_angle": "44.5 deg"})["case 1"].condition["interface_shear"]
    yield row("Beam, interface shear at 44.5 degrees [kN]", steep.mean.value[0], NONE, "668")
