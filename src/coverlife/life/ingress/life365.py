"""Ingress by the Life-365 model."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from coverlife.life.ingress.numerical.model import TEMPERATURES, Numerical
from coverlife.life.sources import LIFE365
from coverlife.quantities.problem import ValueProblem


class Life365(Numerical):
    """Follows the published Life-365 model; its results have not been compared with the program's.

    Presets give the diffusivity and its ageing from the mix, the surface from the zone, and the
    threshold from the steel. Values are fixed unless `scatter` is set.
    """

    name = "life365"
    title = "Chloride ingress by the Life-365 model"
    source = LIFE365
    formula = (
        "dC/dt = D × div(grad C);  D = Di × (t0 / min(age, te))^a × exp(be × (1 / 293 - 1 / T))\n"
        "Di = 10^(2.4 × wb - 12.06) × exp(-0.165 × % silica fume) m2/s\n"
        "a = min(0.2 + 0.4 × (% fly ash / 50 + % slag / 70), 0.6)"
    )

    scatter: Annotated[
        bool,
        Field(
            description="`true` gives the model's default CoV to these, where they are fixed: "
            "diffusivity 0.25, ageing exponent 0.25, surface 0.30, threshold 0.20, cover 0.08."
        ),
    ] = False

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not any(getattr(self, name) for name in TEMPERATURES):
            raise ValueProblem(
                'missing. Give the yearly mean, such as "12 degC", or monthly_temperature',
                "temperature",
            )
        return self
