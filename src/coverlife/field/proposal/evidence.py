"""What the values of a block's columns show, whatever their headers say."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, pairwise
from statistics import fmean, median

from coverlife.field.layout.amounts import amount_in, is_number, is_series
from coverlife.field.layout.headers import Header
from coverlife.field.layout.layout import Column
from coverlife.field.tables.cells import is_blank, is_date, is_unmeasured, plain_text
from coverlife.field.tables.reader import Cell
from coverlife.quantities.kinds import CHLORIDE

_ALIKE = 0.06  # repeated tests of one sample agree within this; two cores seldom do
_MOST_COMPARED = 40  # columns


@dataclass(eq=False)
class Seen:
    """A column, on the rows that hold numbers. `role` and what follows are being proposed."""

    index: int
    header: Header
    cells: Sequence[Cell]
    meaning: str
    stated: bool = False  # the user has given its meaning
    role: str = "unused"
    given: dict[str, str] = field(default_factory=dict)

    def take(self, role: str, **given: str) -> None:
        self.role, self.given = role, given

    def set_aside(self, why: str) -> None:
        self.take("unused", why=why)

    def column(self) -> Column:
        return Column(self.index, self.role, self.header.text, **self.given)

    @cached_property
    def values(self) -> list[float | None]:
        return [found.middle if (found := amount_in(cell)) else None for cell in self.cells]

    @cached_property
    def numbers(self) -> list[float]:
        return [value for value in self.values if value is not None]

    @cached_property
    def filled(self) -> list[Cell]:
        empty = {
            c for c in set(self.cells) if not is_number(c) and (is_blank(c) or is_unmeasured(c))
        }
        return [cell for cell in self.cells if cell not in empty]

    @cached_property
    def is_numeric(self) -> bool:
        numbers = sum(map(is_number, self.filled))
        # A spreadsheet turns layers into dates, and those must be told of.
        dates = sum(map(is_date, self.filled)) if self.meaning == "depth" else 0
        return 2 * (numbers + dates) >= max(len(self.filled), 1)

    @cached_property
    def names(self) -> list[str]:
        """An empty cell has the name above it."""
        last, known = (
            "",
            {cell: " ".join(plain_text(cell).casefold().split()) for cell in set(self.cells)},
        )
        return [last := known[cell] or last for cell in self.cells]

    @cached_property
    def groups(self) -> bool:
        """Whether it could name cores: not if it numbers the readings, or holds decimals."""
        names = set(self.names)
        decimals = self.is_numeric and any(re.fullmatch(r"\d*[.,]\d+", name) for name in names)
        return (
            bool(self.filled)
            and len(names) <= len(self.names) / 2
            and not (decimals and self.header.unit(CHLORIDE))
        )

    @property
    def counts(self) -> bool:
        """Whether it numbers the rows, or gives even positions."""
        return (
            len(self.numbers) > 1
            and is_series(self.numbers)
            and (len(self.numbers) > 2 or self.numbers[0] in (0, 1))
        )

    def trend(self, depths: Sequence[float | None]) -> tuple[float, float]:
        """From depth to depth: the share of steps at which it changes, and falls less rises."""
        known = [
            (x, c)
            for x, c in zip(depths, self.values, strict=True)
            if x is not None and c is not None
        ]
        moves = [(c - b) * (y - x) for (x, b), (y, c) in pairwise(known) if x != y]
        if not moves:
            return 1.0, 0.0
        return fmean(move != 0 for move in moves), fmean((move < 0) - (move > 0) for move in moves)


def last_digit(values: Sequence[float]) -> float:
    return min(
        (10.0 ** -len(f"{value:.10f}".rstrip("0").partition(".")[2]) for value in values),
        default=1.0,
    )


def is_mean_of(column: Seen, others: Sequence[Seen]) -> bool:
    """To its last digit, and of columns that differ by more than that."""
    rows = [
        (own, known)
        for own, *rest in zip(column.values, *(other.values for other in others), strict=True)
        if own is not None and (known := [value for value in rest if value is not None])
    ]
    if len(others) < 2 or len(rows) < 3:
        return False
    slack = 0.51 * last_digit(column.numbers) + 0.51 * min(last_digit(o.numbers) for o in others)
    spread = sum(max(known) - min(known) > 4 * slack for _, known in rows)
    return spread > 2 and all(abs(own - fmean(known)) <= slack for own, known in rows)


def _ratios(first: Seen, second: Seen) -> list[float]:
    """Where both are large enough for their rounding not to matter."""
    least = [25 * last_digit(own.numbers) for own in (first, second)]
    pairs = zip(first.values, second.values, strict=True)
    return [b / a for a, b in pairs if a and b and a >= least[0] and b >= least[1]]


def twins(columns: Sequence[Seen]) -> tuple[Seen, Seen, str] | None:
    """Two that seem to be one profile, and how. Exact copies are told of elsewhere."""
    for first, second in combinations(columns[:_MOST_COMPARED], 2):
        if len(ratios := _ratios(first, second)) < 4 or first.values == second.values:
            continue
        if all(abs(ratio - 1) < _ALIKE for ratio in ratios):
            return first, second, "agree as closely as repeated tests of one core"
        if not 0.4 < median(ratios) < 2.5 and max(ratios) < 1.05 * min(ratios):
            return first, second, "are in proportion, as one core in two units is"
    return None


def repeats_in(keys: Sequence[Hashable], depths: Sequence[float | None]) -> int:
    """How many readings have the depth of an earlier one of their core."""
    pairs = [pair for pair in zip(keys, depths, strict=True) if pair[1] is not None]
    return len(pairs) - len(set(pairs))


def restarts_in(keys: Sequence[Hashable], depths: Sequence[float | None]) -> int:
    """How often a core's depths turn back to near where they began."""
    runs: dict[Hashable, list[float]] = {}
    for key, depth in zip(keys, depths, strict=True):
        if depth is not None and (not (run := runs.setdefault(key, [])) or run[-1] != depth):
            run.append(depth)
    count = 0
    for run in (run for run in runs.values() if len(run) > 5):
        deepens = 2 * sum(b > a for a, b in pairwise(run)) >= len(run) - 1
        steps = pairwise(run if deepens else run[::-1])
        least = min(run)
        count += sum(after - least < 0.4 * (before - least) for before, after in steps)
    return count


def tells_apart(
    keys: Sequence[Hashable], names: Sequence[str], depths: Sequence[float | None]
) -> bool:
    """Whether the names part profiles that the keys pool, and leave profiles, not scraps."""
    finer = list(zip(keys, names, strict=True))
    pieces = len({pair for pair in zip(finer, depths, strict=True) if pair[1] is not None})
    in_runs = sum(a != b for a, b in pairwise(finer)) < len(set(finer))
    if pieces < 2.5 * len(set(finer)):
        return False
    if in_runs and restarts_in(finer, depths) < restarts_in(keys, depths):
        return True
    # Readings may also be sorted by depth, with the cores taking turns.
    in_turns = in_runs or restarts_in(keys, depths) == 0 or not any(map(is_number, set(names)))
    return in_turns and 2 * repeats_in(finer, depths) < repeats_in(keys, depths) - 1


def core_of_slice(name: str) -> str:
    """Of a label such as "A-3" or "12b"."""
    return re.sub(r"[-_./ ]+[^\W_]{1,2}$|(?<=\D)\d+$|(?<=\d)[^\W\d_]$", "", name)
