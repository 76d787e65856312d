"""The formulas that estimate a diffusivity from the mix."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from coverlife import models
from coverlife.arrays import Array
from coverlife.life.chain.draw import Draw
from coverlife.life.structure.materials import water_binder_ratio

FormulaName: TypeAlias = Literal[
    "maeda",
    "maeda-blended",
    "takewaka",
    "stewart-rosowsky",
    "boulfiza",
    "boulfiza-slag",
    "papadakis",
]


@dataclass(frozen=True)
class Formula:
    """`rising` is the range of w/b in which more water gives a higher diffusivity."""

    function: Callable[..., Array]
    text: str
    rising: tuple[float, float] = (0.0, 2.0)
    flag: str = ""

    def arguments(self, x: Draw) -> dict[str, Array]:
        found = {"wb": water_binder_ratio(x)}
        if self.function is models.papadakis_diffusivity:
            keys = {
                "ab": "aggregate_binder_ratio",
                "gb": "binder_gravity",
                "ga": "aggregate_gravity",
            }
            found |= {symbol: x[f"concrete.{key}"] for symbol, key in keys.items()}
        return found

    def __call__(self, x: Draw) -> Array:
        return self.function(
            *self.arguments(x).values(), **({self.flag: True} if self.flag else {})
        )


_M2, _CM2 = " × 3.15576e13", " × 3.15576e9"  # m2/s and cm2/s, in mm2/yr
FORMULAS: dict[FormulaName, Formula] = {
    "maeda": Formula(
        models.maeda_diffusivity, "10^(-6.77 × {wb}^2 + 10.1 × {wb} - 14.64)" + _M2, (0, 0.746)
    ),
    "maeda-blended": Formula(
        models.maeda_diffusivity, "10^(-0.79 × {wb}^2 + 3.4 × {wb} - 13.1)" + _M2, flag="blended"
    ),
    "takewaka": Formula(
        models.takewaka_diffusivity, "10^(11.3 × {wb}^2 - 7.6 × {wb} - 6.274)" + _CM2, (0.336, 2)
    ),
    "stewart-rosowsky": Formula(
        models.stewart_rosowsky_diffusivity, "10^(4.66 × {wb} - 10)" + _CM2
    ),
    "boulfiza": Formula(
        models.boulfiza_diffusivity, "10^(-3.9 × {wb}^2 + 7.2 × {wb} - 14)" + _M2, (0, 0.923)
    ),
    "boulfiza-slag": Formula(
        models.boulfiza_diffusivity,
        "10^(-3 × {wb}^2 + 5.4 × {wb} - 13.7)" + _M2,
        (0, 0.9),
        "slag_or_silica_fume",
    ),
    "papadakis": Formula(
        models.papadakis_diffusivity,
        "0.15 × (1 + {gb} × {wb}) / (1 + {gb} × {wb} + {gb} / {ga} × {ab}) "
        "× (max({gb} × {wb} - 0.85, 0) / (1 + {gb} × {wb}))^3 × 1.6e-5" + _CM2,
        (0.27, 2),
    ),
}
