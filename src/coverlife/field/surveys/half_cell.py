"""Half-cell potentials, and what they say of corrosion."""

import re
from dataclasses import dataclass

import numpy as np

from coverlife.arrays import Array, Mask
from coverlife.errors import InputError
from coverlife.field.tables.cells import plain_text
from coverlife.quantities.problem import suggestion

# In mV above saturated copper sulphate's readings (Int. J. Corrosion 2010, 756950, Table 2).
ELECTRODES = {"copper-sulphate": 0, "calomel": 75, "silver-chloride-1M": 80, "silver-chloride": 119}
_ASTM_C876 = (-350.0, -200.0)  # against copper sulphate
_LIKELY, _UNLIKELY = 0.9, 0.1
IN_MV = {"mv": 1.0, "v": 1000.0}


_IN_A_TITLE = {
    "silver-chloride": r"agcl|silver",
    "calomel": r"calomel|\bsce\b",
    "copper-sulphate": r"cuso4|copper|\bcse\b",
}


def electrode_named_in(titles: list[str]) -> str | None:
    """None if they name none, or several, as for readings that were converted."""
    named = [name for name, words in _IN_A_TITLE.items() if re.search(words, str(titles).lower())]
    return named[0] if len(named) == 1 else None


def _millivolts(written: str) -> float:
    found = re.fullmatch(r"([+-]?\d*\.?\d+)\s*(m?v)", plain_text(written).strip().lower())
    value = float(found[1]) * IN_MV[found[2]] if found else np.nan
    if not -1500 < value < 500:
        raise ValueError
    return value


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """Against the `electrode`. If not `stated` by the user, they are those of ASTM C876."""

    electrode: str
    corroding_below_mv: float
    passive_above_mv: float
    stated: bool

    @classmethod
    def read(cls, electrode: str | None, written: str | None) -> "Thresholds":
        if electrode is None:
            raise InputError(f"--electrode: missing. Give one of {', '.join(ELECTRODES)}")
        if electrode not in ELECTRODES:
            raise InputError(
                f"--electrode {electrode}: unknown. {suggestion(electrode, ELECTRODES)}"
            )
        low, high = (limit + ELECTRODES[electrode] for limit in _ASTM_C876)
        try:
            if written is not None:
                low, high = sorted(map(_millivolts, written.split(",")))
        except ValueError:
            raise InputError(
                f'--thresholds {written}: give two potentials, such as "-350 mV, -200 mV"'
            ) from None
        return cls(
            electrode=electrode,
            corroding_below_mv=low,
            passive_above_mv=high,
            stated=written is not None,
        )

    def corroding(self, potential: Array) -> Mask:
        return np.asarray(potential < self.corroding_below_mv)

    def passive(self, potential: Array) -> Mask:
        return np.asarray(potential > self.passive_above_mv)

    def bounded(self, chance: Array, potential: Array) -> Array:
        """A model's chance of corrosion, held to the range that each potential allows."""
        corroding, passive = self.corroding(potential), self.passive(potential)
        low = np.where(corroding, _LIKELY, np.where(passive, 0.0, _UNLIKELY))
        return np.clip(chance, low, np.where(corroding, 1.0, np.where(passive, _UNLIKELY, _LIKELY)))
