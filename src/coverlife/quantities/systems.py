"""SI and US units: which unit a form shows a quantity in."""

import re
from typing import Literal, TypeAlias

from coverlife.quantities import kinds, money
from coverlife.quantities.kinds import Kind, Unit

System: TypeAlias = Literal["SI", "US"]

INCH = 25.4  # mm
_USUAL = {
    kinds.LENGTH: ("mm", "in"),
    kinds.STRESS: ("MPa", "psi"),
    kinds.DENSITY: ("kg/m3", "lb/yd3"),
    kinds.DIFFUSIVITY: ("mm2/yr", "in2/yr"),
    kinds.LENGTH_PER_STRESS: ("um/MPa", "mil/ksi"),
    kinds.CORROSION_RATE: ("um/yr", "mpy"),
    kinds.CHLORIDE: ("kg/m3", "lb/yd3"),
    kinds.TEMPERATURE: ("°C", "°F"),
    kinds.FORCE: ("kN", "kip"),
    kinds.MOMENT: ("kNm", "kip ft"),
    kinds.AREA_LOAD: ("kN/m2", "psf"),
    kinds.UNIT_WEIGHT: ("kN/m3", "lbf/ft3"),
    kinds.SPEED: ("mm/yr", "in/yr"),
    kinds.PER_LENGTH: ("1/mm", "1/in"),
    kinds.CARBONATION_RATE: ("mm/yr^0.5", "in/yr^0.5"),
    kinds.INVERSE_RESISTANCE: ("(mm2/yr)/(kg/m3)", "(in2/yr)/(lb/yd3)"),
    kinds.CO2: ("ppm", "ppm"),
    kinds.DOSE: ("L/m3", "gal/yd3"),
    money.AREA: ("m2", "ft2"),
    money.PER_AREA: ("/m2", "/ft2"),
    money.PER_COVER: ("/m3", "/yd3"),
    money.PER_VOLUME: ("/m3", "/yd3"),
    money.PER_MASS: ("/kg", "/lb"),
    money.PER_LITRE: ("/L", "/gal"),
}
_US_WORDS = re.compile(
    r"(?<![a-z])(in|inch(es)?|f(oo|ee)?t|yd|yards?|s[fy]|cy|sqft|mils?|mpy|lb[sf]?|p(cy|cf|si|sf)|ksi|kips?|gal"
    r"|(deg(rees?)?)?f(ahrenheit)?)(?![a-z])",
    re.IGNORECASE,
)
_IN_BOTH = re.compile(r"%|ppm|A/")  # shares and currents


def system_of(written: str) -> System:
    return "US" if _US_WORDS.search(written) else "SI"


def unit_in(system: System, kind: Kind, written: Unit | None = None) -> Unit:
    """The unit as written if it belongs to the system, and else the system's usual one."""
    usual = _USUAL.get(kind)
    if written and (
        not usual or _IN_BOTH.search(written.written) or system_of(written.written) == system
    ):
        return written
    unit = kind.unit(usual[system == "US"] if usual else kind.inside)
    assert unit
    return unit


def system_named(name: object) -> System:
    """As `project.units` or `--units` names it."""
    return "US" if str(name).lower() == "us" else "SI"
