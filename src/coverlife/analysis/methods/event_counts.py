"""What is kept of a limit's sampled event times: counts and sums, never the draws."""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np

from coverlife.analysis.methods.sample import Chunk, Sample
from coverlife.analysis.progress import Progress
from coverlife.arrays import Array
from coverlife.life.chain.chain import Event
from coverlife.reliability.sampling.histogram import GridLookup, LogHistogram, log_bins


def allowed_failures(probability: float, samples: int) -> int:
    return math.floor(probability * samples + 1e-9)


class Tally:
    """Bin i holds the events after grid[i - 1], up to and including grid[i]."""

    def __init__(
        self,
        times: Array,
        z: Array,
        grid: Array,
        lookup: GridLookup,
        coordinates: list[int],
        *,
        compiled: bool,
    ) -> None:
        fine = log_bins(times)
        totals = lookup.totals(times, fine, z, coordinates, compiled=compiled)
        self.grid, self.samples = grid, len(times)
        self.counts, self.z_sums = totals[0].astype(np.intp), totals[1:]
        self.never = int(np.count_nonzero(times == np.inf))
        self._histogram = LogHistogram(times, fine)

    def merge(self, other: "Tally") -> None:
        self.samples += other.samples
        self.counts += other.counts
        self.never += other.never
        self.z_sums += other.z_sums
        self._histogram.merge(other._histogram)

    @property
    def failures(self) -> np.ndarray:
        """How many have failed by each time of the grid."""
        return np.cumsum(self.counts[:-1])

    def event_time(self, rank: int) -> float | None:
        """When the failure of that rank, from 1, happens. None if it is past the grid."""
        if rank < 1:
            return 0.0
        index = int(np.searchsorted(self.failures, rank))
        if index == len(self.grid):
            return None
        # The grid's counts are exact, so they correct the histogram: life and verdict then agree.
        earliest = np.nextafter(self.grid[index - 1], np.inf) if index else 0.0
        return float(np.clip(self._histogram.order_statistic(rank), earliest, self.grid[index]))


def tally_events(
    sample: Sample, events: Mapping[str, Event], grid: Array, progress: Progress, *, timed: bool
) -> dict[str, Tally]:
    """If not `timed`, a tally knows only who has failed by the target life: that is quicker."""
    plan, lookup = sample.plan, GridLookup(grid)
    # Where initiation has a draw of its own, no one direction leads to failure.
    whole = plan.settings.method != "path-probability"

    def count(event: Event, chunk: Chunk) -> Tally:
        is_timed = timed or plan.is_rare(event)
        times = (
            chunk.times(event) if is_timed else np.where(chunk.failed(event), event.life, np.inf)
        )
        coordinates = [plan.chain.space.names.index(key) for key in event.random_keys if whole]
        return Tally(times, chunk.z, grid, lookup, coordinates, compiled=sample.compiled)

    return sample.total({name: partial(count, event) for name, event in events.items()}, progress)
