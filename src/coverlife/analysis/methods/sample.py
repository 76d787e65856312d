"""A variant's random draws, chunk by chunk."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, Protocol, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.progress import Progress
from coverlife.arrays import Array, Indices, Number, floats
from coverlife.life.chain.batch import checked
from coverlife.life.chain.chain import Chain, Event
from coverlife.life.chain.course import course_of
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.onset import initiation_time
from coverlife.life.structure.member import COVER
from coverlife.reliability.distributions.normal_points import CHUNK, Points
from coverlife.threads import map_chunks

T = TypeVar("T")
_LIGHT_MODEL = 8  # inputs
_LARGE, _large_samples = 10**6, count()
_MOST_KEPT = 2**22  # lives in all; a sample of over an eighth of that keeps none


class _Lives:
    """Times of initiation, by plan, sample and chunk. It holds each plan, so no id is reused."""

    def __init__(self, room: int) -> None:
        self.room = room
        self.solved: dict[tuple[int, ...], tuple[Plan, Any]] = {}


_lives: ContextVar[_Lives] = ContextVar("lives")


@contextmanager
def solving_lives_once() -> Iterator[None]:
    """Within it, the limits, the condition and the costs share each draw's time of initiation."""
    token = _lives.set(_Lives(_MOST_KEPT))
    try:
        yield
    finally:
        _lives.reset(token)


class Mergeable(Protocol):
    def merge(self, other: Self) -> None: ...


M = TypeVar("M", bound=Mergeable)


@dataclass(frozen=True)
class Chunk:
    """`onset` is the separate draw that gives the time of initiation, if there is one."""

    u: Array
    z: Array
    values: dict[str, Number]
    x: Draw
    onset: "Chunk | None" = None

    @classmethod
    def of(cls, chain: Chain, u: Array) -> "Chunk":
        z = chain.space.correlate(u)
        values = chain.space.values(z)
        return cls(u, z, values, Draw(chain.layout, values, chain.space.random))

    @classmethod
    def drawn(cls, chain: Chain, points: Points, index: int) -> "Chunk":
        z = chain.space.correlate(u := points.chunk(index))
        values = chain.space.values_of_chunk(z, points, index)
        return cls(u, z, values, Draw(chain.layout, values, chain.space.random))

    def started_by(self, onset: "Chunk") -> "Chunk":
        x = self.x.assuming(initiation_time, onset.x.once(initiation_time))
        return replace(self, x=x, onset=onset)

    def with_cover_of(self, chain: Chain) -> "Chunk":
        """The same random numbers, for a chain that differs only in its cover."""
        moved = self._moved(chain)
        return moved.started_by(self.onset._moved(chain)) if self.onset else moved

    def _moved(self, chain: Chain) -> "Chunk":
        if any(COVER in pair for pair in chain.correlation):
            return Chunk.of(chain, self.u)
        space, values = chain.space, dict(self.values)
        if COVER in space.random:
            values[COVER] = space.random[COVER].from_normal(self.z[space.names.index(COVER)])
        elif COVER in space.fixed:
            values[COVER] = space.fixed[COVER]
        return Chunk(self.u, self.z, values, Draw(chain.layout, values, space.random))

    def select(self, rows: Indices | slice) -> "Chunk":
        values = {k: floats(v)[rows] if np.size(v) > 1 else v for k, v in self.values.items()}
        u, onset = self.u[:, rows], self.onset and self.onset.select(rows)
        z = u if self.z is self.u else self.z[:, rows]
        return Chunk(u, z, values, self.x.select(rows), onset)

    def full(self, values: ArrayLike, name: str) -> Array:
        return checked(values, name, self.x, self.u.shape[1:])

    def times(self, event: Event) -> Array:
        return self.full(self.x.once(event.state.time), event.name)

    def failed(self, event: Event) -> Array:
        """1 for each draw that has reached the limit by its target life, and else 0."""
        return self.full(event.state.reached(self.x, event.life), event.name)


class Sample:
    """If `whole`, it comes as one chunk."""

    def __init__(self, plan: Plan, samples: int | None = None, *, whole: bool = False) -> None:
        self.plan, self.size = plan, samples or plan.settings.samples
        settings, streams = plan.settings, [plan.streams[key] for key in plan.chain.space.names]
        # On small chunks, threads spend their time waiting for the interpreter.
        light = len(plan.chain.inputs) <= _LIGHT_MODEL
        width = CHUNK * (1 if plan.chain.is_costly else 4 if light else 2)
        self._width = width = max(width, 1 << (self.size - 1).bit_length()) if whole else width
        # Loading Numba takes as long as ten million draws, so it waits for a second large sample.
        self.compiled = self.size >= _LARGE and next(_large_samples) > 0
        self._points = Points(
            streams, self.size, settings.seed, settings.sampler, width, compiled=self.compiled
        )
        self._choices = Points(
            [len(plan.streams)] * bool(plan.posterior),
            self.size,
            settings.seed,
            settings.sampler,
            width,
        )
        self._later: Points | None = None
        if settings.method == "path-probability" and plan.chain.waits_for_initiation:
            # Zhang's sum over paths, in the limit of many: later stages get a draw of their own.
            others = [stream + len(plan.streams) for stream in streams]
            self._later = Points(others, self.size, settings.seed, settings.sampler, width)

    def _chunk(self, index: int) -> Chunk:
        if posterior := self.plan.posterior:
            u = posterior.moved(self._points.chunk(index), self._choices.chunk(index)[0])
            return Chunk.of(self.plan.chain, u)
        first = Chunk.drawn(self.plan.chain, self._points, index)
        if self._later is None:
            return first
        return Chunk.drawn(self.plan.chain, self._later, index).started_by(first)

    def map(self, work: Callable[[Chunk], T], progress: Progress) -> Iterator[T]:
        lives = _lives.get(_Lives(0)) if 8 * self.size <= _MOST_KEPT else _Lives(0)
        dear: Callable[[Draw], Any] = course_of if self.plan.chain.is_treated else initiation_time

        def run(index: int) -> T:
            with np.errstate(all="ignore"):
                chunk, key = self._chunk(index), (id(self.plan), self.size, self._width, index)
                if key in lives.solved:
                    chunk.x.remember(dear, lives.solved[key][1])
                result = work(chunk)
            if lives.room > 0 and key not in lives.solved and chunk.x.knows(dear):
                lives.solved[key] = self.plan, chunk.x.once(dear)
                lives.room -= chunk.u.shape[1]
            return result

        with self.plan.placing_errors():
            for done, result in enumerate(
                map_chunks(run, self._points.chunks, threaded=self.plan.chain.gains_by_threads),
                start=1,
            ):
                progress(done / self._points.chunks)
                yield result

    def total(
        self, counters: Mapping[str, Callable[[Chunk], M]], progress: Progress
    ) -> dict[str, M]:
        """What each counter keeps of a chunk, merged over the whole sample."""
        if not counters:
            return {}
        chunks = self.map(
            lambda chunk: {n: count(chunk) for n, count in counters.items()}, progress
        )
        total = next(chunks)
        for counted in chunks:
            for name, more in counted.items():
                total[name].merge(more)
        return total
