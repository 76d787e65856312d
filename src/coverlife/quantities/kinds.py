"""The kinds of quantity that a case holds, and the unit in which each is kept."""

import math
import re
from dataclasses import dataclass

from coverlife.arrays import Array
from coverlife.models import corrosion_rate
from coverlife.quantities.problem import ValueProblem, shown
from coverlife.quantities.units import conversion, split_quantity

_ICE_POINT = 273.15
_GAS_CONSTANT = 8.314462618  # J/(mol K)
CO2_PER_PPM = 1.8295e-6  # kg/m3


@dataclass(frozen=True)
class Unit:
    """A unit as written, and how it maps to the unit inside."""

    written: str
    inside: str
    factor: float = 1.0
    offset: float = 0.0

    def to_inside(self, written: float) -> float:
        return written * self.factor + self.offset

    def as_written(self, inside: float) -> float:
        return (inside - self.offset) / self.factor


@dataclass(frozen=True)
class Kind:
    name: str
    inside: str
    spellings: str

    def unit(self, written: str) -> Unit | None:
        factor = conversion(written, self.inside) if written else None
        return None if factor is None else Unit(written, self.inside, factor)

    def advice(self, written: str) -> str:
        return f"Give {self.name} in {self.spellings}"

    def read(self, value: object) -> tuple[float, Unit]:
        """The number as written, and its unit."""
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise ValueProblem(f"{shown(value)} is not {self.name}. {self.advice('')}")
        try:
            number, written = split_quantity(str(value))
        except ValueProblem as problem:
            raise ValueProblem(f"{shown(value)} {problem}. {self.advice('')}") from None
        unit = self.unit(written)
        if unit is None and not written:
            example = f"{number:g} {self.spellings.split(',')[0].split(' or ')[0]}"
            raise ValueProblem(
                f'{shown(value)} has no unit. {self.advice("")}, in quotes: "{example}"'
            )
        if unit is None:
            raise ValueProblem(f"{shown(value)} is not {self.name}. {self.advice(written)}")
        if not math.isfinite(number) or (number and not 1e-30 < abs(number) < 1e30):
            raise ValueProblem(f"{shown(value)} is far out of scale. Check the number")
        return number, unit

    def convert(self, value: object) -> float:
        number, unit = self.read(value)
        return unit.to_inside(number)


class _Ratio(Kind):
    def unit(self, written: str) -> Unit | None:
        return {"": Unit("", ""), "%": Unit("%", "", 0.01)}.get(written)

    def advice(self, written: str) -> str:
        return 'Give a plain number, such as 0.3, or a percentage, such as "30 %"'


class _Count(Kind):
    def unit(self, written: str) -> Unit | None:
        return None if written else Unit("", "")

    def advice(self, written: str) -> str:
        return "Give a plain number, such as 4"


class _Temperature(Kind):
    """Kept in °C, so that a distribution and its cov are those of the Celsius value."""

    def unit(self, written: str) -> Unit | None:
        scales = {"C": (1.0, 0.0), "K": (1.0, -_ICE_POINT), "F": (5 / 9, -160 / 9)}
        letter = re.sub(r"^(°|DEG(REES?)?)\s*|ELSIUS$|AHRENHEIT$|ELVIN$", "", written.upper())
        return Unit(written, self.inside, *scales[letter]) if letter in scales else None


class _Angle(Kind):
    def unit(self, written: str) -> Unit | None:
        known = dict.fromkeys(("°", "deg", "degree", "degrees"), 1.0) | {"rad": 180 / math.pi}
        return Unit(written, self.inside, known[written]) if written in known else None


def kelvin(celsius: Array) -> Array:
    return celsius + _ICE_POINT


class _CorrosionRate(Kind):
    def unit(self, written: str) -> Unit | None:
        current = conversion(written, "uA/cm2") if written else None
        if current is None:
            return super().unit(written)
        return Unit(written, self.inside, float(corrosion_rate(current)))


class _Activation(Kind):
    """An activation energy, kept as that over the gas constant."""

    def unit(self, written: str) -> Unit | None:
        known = {"K": 1.0, "J/mol": 1 / _GAS_CONSTANT, "kJ/mol": 1000 / _GAS_CONSTANT}
        return Unit(written, self.inside, known[written]) if written in known else None


class _Dose(Kind):
    def unit(self, written: str) -> Unit | None:
        volume, _, per = written.partition("/")
        litres = {"l": 1.0, "gal": 3.785411784}.get(volume.strip().lower())
        factor = conversion(f"1/{per}", "1/m3") if per else None
        return Unit(written, self.inside, litres * factor) if litres and factor else None


class _InverseResistance(Kind):
    """A diffusivity over a concentration, each in its brackets."""

    def unit(self, written: str) -> Unit | None:
        parts = re.fullmatch(r"\(?(.+?)\)?\s*(?:/|\sper\s)\s*\((.+)\)", written)
        above = parts and conversion(parts[1], "mm2/yr")
        below = parts and conversion(parts[2], "kg/m3")
        return Unit(written, self.inside, above / below) if above and below else None


class _GasContent(Kind):
    """Of CO2 in air. A share is by volume, at 20 °C and 1 atm."""

    def unit(self, written: str) -> Unit | None:
        share = {"ppm": CO2_PER_PPM, "%": 1e4 * CO2_PER_PPM}.get(written.lower())
        return Unit(written, self.inside, share) if share else super().unit(written)


class _PerRootTime(Kind):
    def unit(self, written: str) -> Unit | None:
        plain = re.sub(r"[\s()]", "", written)
        parts = re.fullmatch(r"(\w+)/(?:(?:√|sqrt)([a-z]+)|([a-z]+)\^?(?:0?\.5|1/2))", plain)
        length = parts and conversion(parts[1], "mm")
        time = parts and conversion(parts[2] or parts[3], "yr")
        return Unit(written, self.inside, length / math.sqrt(time)) if length and time else None


class _Chloride(Kind):
    """Kept on the basis it was written in: changing basis takes the mix, which may be random."""

    def unit(self, written: str) -> Unit | None:
        words = re.sub(r"\b(by|of|mass|weight|wt)\b|[\s.-]", "", written.lower())
        if words in ("%binder", "%concrete"):
            return Unit(written, words)
        if words in ("ppm", "ppmconcrete"):
            return Unit(written, "%concrete", 1e-4)
        return super().unit(written)

    def advice(self, written: str) -> str:
        if written.startswith("%"):
            return 'Say what the percentage is of: write "%binder" or "%concrete"'
        return super().advice(written)


RATIO = _Ratio("a ratio", "", "a plain number or %")
LENGTH = Kind("a length", "mm", "mm, cm, m, µm, in or ft")
TIME = Kind("a time", "yr", "yr, months, days or h")
STRESS = Kind("a stress", "MPa", "MPa, GPa, N/mm2, psi or ksi")
DENSITY = Kind("a mass per volume", "kg/m3", "kg/m3, lb/yd3 or lb/ft3")
DIFFUSIVITY = Kind("a diffusivity", "mm2/yr", "mm2/yr, cm2/yr, m2/s or in2/yr")
LENGTH_PER_STRESS = Kind("a length per stress", "mm/MPa", "µm/MPa or mm/MPa")
CORROSION_RATE = _CorrosionRate("a corrosion rate", "mm/yr", "µm/yr, mm/yr, mpy, µA/cm2 or mA/m2")
CHLORIDE = _Chloride("a chloride content", "kg/m3", "kg/m3, lb/yd3, %binder, %concrete or ppm")
COUNT = _Count("a count", "", "a plain number")
TEMPERATURE = _Temperature("a temperature", "°C", "degC, °F or K")
ANGLE = _Angle("an angle", "deg", "deg or rad")
FORCE = Kind("a force", "N", "kN, N, kip or lbf")
MOMENT = Kind("a moment", "N mm", "kNm, N mm or kip ft")
AREA_LOAD = Kind("a load on an area", "N/mm2", "kN/m2, kPa or psf")
UNIT_WEIGHT = Kind("a weight per volume", "N/mm3", "kN/m3 or lbf/ft3")
RESISTANCE = Kind("an electrical resistance", "ohm", "ohm or kohm")
SPEED = Kind("a length per time", "mm/yr", "mm/yr or in/yr")
PER_LENGTH = Kind("a number per length", "1/mm", "1/mm or 1/in")
PER_TIME = Kind("a number per time", "1/yr", "1/yr")
PER_TIME_SQUARED = Kind("a number per time squared", "1/yr2", "1/yr2")
ACTIVATION = _Activation("an activation energy", "K", "K (over the gas constant) or kJ/mol")
DOSE = _Dose("a dose", "L/m3", "L/m3 or gal/yd3")
INVERSE_RESISTANCE = _InverseResistance(
    "an inverse resistance", "(mm2/yr)/(kg/m3)", "(mm2/yr)/(kg/m3) or (m2/s)/(kg/m3)"
)
CO2 = _GasContent("a CO2 content", "kg/m3", "ppm, % or kg/m3")
CARBONATION_RATE = _PerRootTime("a carbonation rate", "mm/√yr", "mm/yr^0.5 or in/yr^0.5")
