"""How CO2 and temperature rise in the IPCC's scenarios."""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from coverlife.arrays import Array, Number, floats
from coverlife.quantities.kinds import CO2_PER_PPM

Pathway = Literal["SSP1-1.9", "SSP1-2.6", "SSP2-4.5", "SSP3-7.0", "SSP5-8.5"]

_CO2_YEARS, _OBSERVED_PPM = (1950, 2000, 2024, 2050, 2100, 2150), (313.2, 369.0, 422.8)
_FUTURE_PPM: dict[Pathway, tuple[int, int, int]] = {
    "SSP1-1.9": (438, 394, 349),
    "SSP1-2.6": (469, 446, 411),
    "SSP2-4.5": (507, 603, 626),
    "SSP3-7.0": (541, 867, 1235),
    "SSP5-8.5": (563, 1135, 1737),
}
# The global mean over 1850-1900, in K: at the middles of 1991-2020, 2041-2060 and 2081-2099.
_WARMING_YEARS, _WARMED_ALREADY = (2005.5, 2050.5, 2090.0), 0.85
_WARMING: dict[Pathway, tuple[float, float]] = {
    "SSP1-1.9": (1.56, 1.42),
    "SSP1-2.6": (1.72, 1.76),
    "SSP2-4.5": (1.96, 2.65),
    "SSP3-7.0": (2.12, 3.57),
    "SSP5-8.5": (2.38, 4.29),
}
LAST_WARMING, LAST_CO2 = 2100, _CO2_YEARS[-1]


class Climate(NamedTuple):
    pathway: Pathway
    year_built: int

    def ppm(self, age: Number) -> Array:
        levels = (*_OBSERVED_PPM, *_FUTURE_PPM[self.pathway])
        return floats(np.interp(self.year_built + age, _CO2_YEARS, levels))

    def added_co2(self, age: Number) -> Array:
        """The mean since the member was built, less the level then [kg/m3]."""
        return floats(np.interp(age, *_mean_rise(self)))

    def warming(self, age: Number) -> Array:
        """Over the climate of 1991-2020 [K]. The last trend runs on to 2100, and then stops."""
        middle, late = (level - _WARMED_ALREADY for level in _WARMING[self.pathway])
        *_, before, last = _WARMING_YEARS
        end = late + (late - middle) * (LAST_WARMING - last) / (last - before)
        years = (*_WARMING_YEARS, LAST_WARMING)
        return floats(np.interp(self.year_built + age, years, (0.0, middle, late, end)))


@lru_cache(maxsize=256)
def _mean_rise(climate: Climate) -> tuple[Array, Array]:
    """It is never let fall, so that no front moves back where a scenario's CO2 does."""
    years = max(LAST_CO2 - climate.year_built, 1)
    ages = floats([*range(years), *np.geomspace(years, 1e5, 80)])
    rise = climate.ppm(ages) - climate.ppm(0.0)
    means = np.cumsum(np.diff(ages) * (rise[1:] + rise[:-1]) / 2) / ages[1:]
    return ages, CO2_PER_PPM * np.maximum.accumulate(np.append(0.0, means))
