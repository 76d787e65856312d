"""Carbonation at a rate that was measured on the member."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field, PlainValidator

from coverlife.arrays import floats
from coverlife.life.carbonation.front import Air, Front
from coverlife.life.carbonation.stage import Carbonation
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Given, Note, Usual
from coverlife.life.chain.target import read_years
from coverlife.life.chain.worked_steps import Step, step
from coverlife.life.structure.exposure import climate_of
from coverlife.quantities.kinds import CARBONATION_RATE, CO2_PER_PPM
from coverlife.quantities.spec import Spec

RATE = "carbonation.rate"


class SquareRoot(Carbonation):
    """The depth grows with the root of time, at a rate that includes the curing and the weather.

    On a face that rain wets it grows more slowly, so a forecast from it is on the safe side.
    """

    name = "square-root"
    title = "Carbonation at a measured rate"
    source = "the square-root law"
    formula = "xc = K × sqrt(t)"

    rate: Given = Spec(
        CARBONATION_RATE,
        "Carbonation rate",
        "K",
        "action",
        help="A measured depth over the root of the age. `fit` gives it.",
        positive=True,
        usual=(0.1, 15),
        scatter=(0.05, 1.5),
    ).as_key()
    measured_at: Annotated[float | None, PlainValidator(read_years)] = Field(
        default=None,
        description="The age at which it was measured; read with `exposure.climate`. Without it, "
        "the rate is that in the air of the year built.",
    )

    usual = (Usual("measured_at", (0.1, 150), "yr"),)

    def front(self, x: Draw) -> Front:
        if not (climate := climate_of(x)):
            return Front(x[RATE], floats(0.5))
        air = Air(CO2_PER_PPM * climate.ppm(0.0), climate)
        return Front(x[RATE] / np.sqrt(air.enrichment(self.measured_at or 0.0)), floats(0.5), air)

    def _front_steps(self, x: Draw) -> list[Step]:
        if not (front := self.front(x)).air:
            return []
        label, so_far = "Rate in the air of the year built", (x[RATE] / front.first_year) ** 2
        return [step(label, "K = {K} / sqrt({r})", front.first_year, "mm/√yr", K=x[RATE], r=so_far)]

    def notes(self, x: Draw) -> Iterator[Note]:
        yield from super().notes(x)
        if climate_of(x) and self.measured_at:
            yield Note(
                f"The rate holds the CO2 of the first {self.measured_at:g} years already.", ""
            )
