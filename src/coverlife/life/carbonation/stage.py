"""What all models of carbonation share."""

from abc import abstractmethod
from collections.abc import Collection, Iterator

import numpy as np

from coverlife.arrays import Array, Mask, Number, floats
from coverlife.doubt import Doubt
from coverlife.life.carbonation.front import Front
from coverlife.life.chain.course import coatings_of
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.measure import Measure
from coverlife.life.chain.onset import CARBONATION, Onset, has_two_causes, initiation_time
from coverlife.life.chain.table import Model, Note
from coverlife.life.chain.worked_steps import Step, Working, scalar, step
from coverlife.life.sources import SCENARIOS
from coverlife.life.structure.climate import LAST_CO2
from coverlife.life.structure.exposure import climate_of
from coverlife.life.structure.member import COVER

BY_CARBONATION, BY_CHLORIDE = "started_by_carbonation", "started_by_chloride"
_DEEPEST_SHOWN = 300.0  # mm; a rate from a few readings has a tail that no mean could bear


class Carbonation(Onset, Model):
    @abstractmethod
    def front(self, x: Draw) -> Front: ...

    @abstractmethod
    def _front_steps(self, x: Draw) -> list[Step]:
        """Toward the front's depth after a year, K, and the power of time, n."""

    def initiation_time(self, x: Draw) -> Array:
        return self.front(x).time_to(x[COVER])

    def margin(self, x: Draw, time: Number) -> Array:
        return floats(x[COVER] - self.front(x).depth(time))

    def _climate_steps(self, x: Draw, time: float) -> tuple[list[Step], dict[str, Number]]:
        front = self.front(x)
        symbols: dict[str, Number] = {"K": front.first_year, "n": front.power}
        if not front.air:
            return [], symbols
        rise = front.air.enrichment(time)
        label = "Mean CO2 until then, over that at the start"
        return [step(label, "r = rise({t})", rise, "", t=time)], symbols | {"r": rise}

    def initiation_steps(self, x: Draw) -> list[Step]:
        found = scalar(self.initiation_time(x))
        rise, symbols = self._climate_steps(x, found)
        rate = "({K} × sqrt({r}))" if rise else "{K}"
        equation = f"ti = ({{c}} / {rate})^(1 / {{n}})"
        last = step("Time to initiation", equation, found, "yr", c=x[COVER], **symbols)
        return [*self._front_steps(x), *rise, last]

    def working(self, x: Draw, time: float) -> Working:
        rise, symbols = self._climate_steps(x, time)
        equation = "xc = {K} × {t}^{n}" + " × sqrt({r})" * bool(rise)
        last = step(
            "Carbonation depth", equation, self.front(x).depth(time), "mm", t=time, **symbols
        )
        steps = (*self._front_steps(x), *rise, last)
        return Working(steps, ("xc", last.value), ("c", scalar(x[COVER])), "mm")

    def measures(self, x: Draw) -> Iterator[Measure]:
        yield Measure(
            "carbonation_depth", "Carbonation depth", "mm", _shown_depth, True, rough=True
        )
        if has_two_causes(x):
            for name, cause, started in (
                (BY_CARBONATION, "carbonation", lambda x: _started(x) * x.once(_is_first)),
                (BY_CHLORIDE, "chloride", lambda x: _started(x) * ~x.once(_is_first)),
            ):
                yield Measure(name, f"Corrosion started by {cause}", "%", started, True, True)

    def notes(self, x: Draw) -> Iterator[Note]:
        if climate := climate_of(x):
            end = x.layout.horizon
            yield Note(
                f"In the scenario {climate.pathway}, the air's CO2 goes from "
                f"{climate.ppm(0.0):.0f} ppm in {climate.year_built} to {climate.ppm(end):.0f} ppm "
                f"in {climate.year_built + end:.0f}, and is level after {LAST_CO2}. The model has "
                "no term for temperature, so warming does not act on carbonation.",
                SCENARIOS,
            )

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if has_two_causes(x):
            yield Doubt(
                "Chloride and carbonation are taken to act apart, and the earlier starts "
                "corrosion. Their interaction is not modelled: carbonation frees bound chloride "
                "and lowers the threshold, so the two together can start it sooner.",
                "the two causes",
            )
        if x.layout.tables["steel"].type in ("epoxy", "stainless-316"):
            yield Doubt(
                "steel.type does not delay the start of corrosion by carbonation here. That is on "
                "the safe side, and for stainless steel far so."
            )


def _front(x: Draw) -> Front:
    return x.table(CARBONATION, Carbonation).front(x)


def carbonation_depth(x: Draw) -> Array:
    """At the draw's age, under any coating."""
    return _front(x).depth(x.age, coatings_of(x))


def carbonation_time(x: Draw) -> Array:
    """When the front reaches the bar, under any coating."""
    return _front(x).time_to(x[COVER], coatings_of(x))


def _shown_depth(x: Draw) -> Array:
    return np.minimum(carbonation_depth(x), _DEEPEST_SHOWN)


def _started(x: Draw) -> Array:
    return 100 * floats(x.once(initiation_time) <= x.age)


def _is_first(x: Draw) -> Mask:
    return np.asarray(carbonation_time(x) <= x.once(initiation_time) * (1 + 1e-9))
