"""How many draws fail by the target life, at trial covers. All trials see the same draws."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np

from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.sample import Chunk, Sample
from coverlife.analysis.progress import Progress, silent
from coverlife.arrays import Array, Indices, Mask, floats
from coverlife.life.chain.chain import Event
from coverlife.threads import map_chunks

Trial: TypeAlias = tuple[str, float]  # the name of an event, and a mean cover

_BLOCK, _MOST_HELD, _MOST_MISLED = 2**16, 2**23, 4  # draws, numbers, searches
_FIRST_LOOK, _CLEAR = 16, 5.0  # a share of the sample, and standard errors


def _streamed(
    sample: Sample, trials: Sequence[Trial], events: Mapping[str, Event], progress: Progress
) -> Array:
    chains = {cover: sample.plan.chain.with_cover(cover) for _, cover in trials}
    distinct = list(dict.fromkeys(trials))

    def failures(chunk: Chunk) -> Array:
        failed = (chunk.with_cover_of(chains[c]).failed(events[name]) for name, c in distinct)
        return floats([np.count_nonzero(own) for own in failed])

    totals = dict(zip(distinct, floats(sum(sample.map(failures, progress))), strict=True))
    return floats([totals[trial] for trial in trials])


class FailureCounts:
    """Of a plan's events. It remembers who failed in each trial, if the sample fits in memory."""

    def __init__(self, plan: Plan, events: Iterable[Event]) -> None:
        self.plan, self.size = plan, plan.settings.samples
        self._events = {event.name: event for event in events}
        self._remembers = self.size * max(len(plan.chain.space.names), 8) <= _MOST_HELD
        self._exact: dict[Trial, Mask] = {}
        self._narrowed: dict[Trial, Mask] = {}
        self._misled = Counter[str]()

    def exact(self, trials: Sequence[Trial], progress: Progress = silent) -> Array:
        if not self._remembers:
            return _streamed(Sample(self.plan), trials, self._events, progress)
        self._exact |= self._solve({t: None for t in trials if t not in self._exact}, progress)
        return floats([np.count_nonzero(self._exact[trial]) for trial in trials])

    def scan(self, name: str, covers: Array) -> Array:
        """The share that fails; by the first draws alone where it is far from the target.

        If no cover comes near the target, the best of them takes its place.
        """
        few, trials = max(self.size // _FIRST_LOOK, 1), [(name, c) for c in covers.tolist()]
        shares = _streamed(Sample(self.plan, few), trials, self._events, silent) / few
        # The arcsine gives a count the same scatter whatever its size.
        target = max(self._events[name].limit.target_pf, shares.min())
        off = np.arcsin(np.sqrt(shares)) - np.arcsin(np.sqrt(target))
        if len(unclear := np.flatnonzero(2 * np.sqrt(few) * np.abs(off) < _CLEAR)):
            shares[unclear] = self.exact([trials[i] for i in unclear]) / self.size
        return shares

    def narrowed(self, trials: Sequence[Trial], progress: Progress) -> Array:
        """Between two covers that were tried, it solves only the draws on which those disagree.

        A draw that changes sides twice between them is missed, so `confirm` what is found.
        """
        known = self._narrowed | self._exact
        beside = {t: self._beside(t, known) for t in trials if t not in known}
        if not self._remembers:
            return self.exact(trials, progress)
        for trial, failed in self._solve(beside, progress).items():
            (self._narrowed if beside[trial] else self._exact)[trial] = known[trial] = failed
        return floats([np.count_nonzero(known[trial]) for trial in trials])

    def confirm(self, trials: Sequence[Trial], near: Sequence[Trial]) -> bool:
        """Whether the counts hold for all draws. If not, search again from what is known now.

        `near` are other trials whose neighbourhood should then be known exactly.
        """
        guessed = [trial for trial in trials if trial in self._narrowed]
        counts = zip(guessed, self.exact(guessed) if guessed else (), strict=True)
        wrong = {t[0] for t, count in counts if count != np.count_nonzero(self._narrowed[t])}
        self._misled.update(wrong)
        self._narrowed = {t: mask for t, mask in self._narrowed.items() if t[0] not in wrong}
        if firsts := [t for t in near if t[0] in wrong and self._misled[t[0]] == 1]:
            self.exact(firsts)
        return not wrong

    def _beside(self, trial: Trial, known: Mapping[Trial, Mask]) -> tuple[Mask, Mask] | None:
        tried = [other for other in known if other[0] == trial[0]]
        thinner, thicker = [t for t in tried if t < trial], [t for t in tried if t > trial]
        if thinner and thicker and self._misled[trial[0]] < _MOST_MISLED:
            return known[max(thinner)], known[min(thicker)]
        return None

    @cached_property
    def _draws(self) -> Chunk:
        (whole,) = Sample(self.plan, whole=True).map(lambda chunk: chunk, silent)
        return whole

    def _solve(
        self, beside: Mapping[Trial, tuple[Mask, Mask] | None], progress: Progress
    ) -> dict[Trial, Mask]:
        chains = {cover: self.plan.chain.with_cover(cover) for _, cover in beside}
        draws, found, blocks = self._draws, {}, list[tuple[Trial, Indices | slice]]()
        for trial, ends in beside.items():
            found[trial] = ends[0].copy() if ends else np.empty(self.size, dtype=bool)
            rows = np.flatnonzero(ends[0] != ends[1]) if ends else None
            for start in range(0, self.size if rows is None else len(rows), _BLOCK):
                block = slice(start, start + _BLOCK)
                blocks.append((trial, block if rows is None else rows[block]))

        def solve(index: int) -> None:
            (name, cover), rows = blocks[index]
            with np.errstate(all="ignore"):
                moved = draws.select(rows).with_cover_of(chains[cover])
                found[name, cover][rows] = moved.failed(self._events[name])

        with self.plan.placing_errors():
            solving = map_chunks(solve, len(blocks), threaded=self.plan.chain.gains_by_threads)
            for done, _ in enumerate(solving, start=1):
                progress(done / len(blocks))
        return found
