"""A synthetic model of ingress, whole in one file: the threshold's front goes as k × sqrt(t)."""

import numpy as np

from coverlife.life.chain.draw import COVER
from coverlife.life.chain.table import Given, Preset
from coverlife.life.chain.worked_steps import step
from coverlife.life.ingress.initiation import SURFACE, Ingress
from coverlife.life.structure.choices import ZONE
from coverlife.quantities.kinds import LENGTH
from coverlife.quantities.spec import Spec

_FRONT = "ingress.first_year"


class SquareRootLaw(Ingress):
    """The profile is a straight line from the surface to the threshold's front."""

    name, title, source = "square-root", "Ingress by a square-root law", "a test"
    formula = "x = k × sqrt(t)"
    scattering_presets = ("first_year",)  # so that first_year.mean keeps the preset's scatter

    first_year: Given = Spec(
        LENGTH,
        "First year's front",
        "k",
        "action",
        help="The threshold's depth after a year.",
        usual=(1, 30),
    ).as_key()

    @classmethod
    def offer_presets(cls, choices):
        if choices.exposure.zone == "splash":
            written = {"dist": "lognormal", "mean": "6 mm", "cov": 0.2}
            yield Preset(_FRONT, written, (ZONE,), "a synthetic table")

    def _front(self, x, time):
        return x[_FRONT] * np.sqrt(time) * (x[SURFACE] > self.critical(x))

    def initiation_time(self, x):
        """Infinite where the surface stays below the threshold."""
        return (x[COVER] / self._front(x, 1.0)) ** 2

    def margin(self, x, time):
        return x[COVER] - self._front(x, time)

    def concentration(self, x, depth, time):
        return np.maximum(
            x[SURFACE] - (x[SURFACE] - self.critical(x)) * depth / (x[_FRONT] * np.sqrt(time)), 0
        )

    def concentration_steps(self, x, time):
        return [
            step("Chloride", "C = line({c})", self.concentration(x, x[COVER], time), "", c=x[COVER])
        ]

    def initiation_steps(self, x):
        return [
            step(
                "Time", "ti = ({c} / {k})^2", self.initiation_time(x), "yr", c=x[COVER], k=x[_FRONT]
            )
        ]
