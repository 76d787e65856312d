"""One event as the engine sees it: margins over the standard normal space of its own inputs."""

from dataclasses import replace
from functools import partial

import numpy as np

from coverlife.analysis.methods.plan import ALWAYS_AIMED, Plan
from coverlife.arrays import Array
from coverlife.life.chain.batch import checked
from coverlife.life.chain.chain import Event, space_of
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.limit import LimitState
from coverlife.reliability.sampling.estimate import Outcome, Request, Way, estimate
from coverlife.reliability.search.surface import Field

_NEGLIGIBLE = 1e-3  # of Pf


class EventSpace:
    def __init__(self, plan: Plan, event: Event) -> None:
        self.plan, self.event = plan, event
        self.space = space_of(event.inputs, event.correlation)
        self.streams = [plan.streams[key] for key in self.space.names]

    def roughly(self) -> "EventSpace":
        """For deciding where to sample. That affects the precision of an estimate, not its mean."""
        layout = replace(self.event.layout, rough=True)
        return EventSpace(self.plan, replace(self.event, layout=layout))

    def draw(self, z: Array) -> Draw:
        return Draw(self.event.layout, self.space.values(z), self.space.random)

    def _margin(self, state: LimitState, time: float, u: Array, *, guide: bool = False) -> Array:
        x = self.draw(self.space.correlate(u))
        found = state.guide(x, time) if guide else state.margin(x, time)
        return np.array(np.broadcast_to(np.inf if found is None else found, u.shape[1:]))

    def field(self, time: float) -> Field:
        return partial(self._margin, self.event.state, time)

    def guides(self, time: float) -> list[Field]:
        parts = list(self.event.state.parts(self.plan.chain.at_means()))
        return [
            *(partial(self._margin, part, time) for part in parts if part is not self.event.state),
            *(partial(self._margin, part, time, guide=True) for part in parts if part.guided),
        ]

    def pf_at_life(self, precision: float, samples: int | None = None) -> Outcome:
        """However small it is. With `samples`, a quick look by importance sampling."""
        settings, life = self.plan.settings, self.event.life
        way: Way | None = "importance-sampling" if samples else None
        if settings.method in ALWAYS_AIMED and not samples:
            way = settings.method  # type: ignore[assignment]
        request = Request(
            self.streams, settings.seed, settings.sampler, precision, samples, most_plain=2**19
        )
        with np.errstate(all="ignore"), self.plan.placing_errors():
            found = estimate(self.field(life), request, way, self.guides(life))
            matters = _NEGLIGIBLE * max(float(found.rare.probability), self.event.limit.target_pf)
            if found.unknown_at is not None and (
                found.way == "sampling" or found.unknown > matters
            ):
                x = self.draw(self.space.correlate(found.unknown_at[:, None]))
                checked(self.event.state.margin(x, life), self.event.name, x, (1,))
        return found
