"""The validation as a whole."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from coverlife.analysis.progress import Progress, silent
from coverlife.errors import InputError
from coverlife.frozen import FrozenDict
from coverlife.life.sources import LI, LU, SOBHANI, YANG, ZHANG
from coverlife.quantities.problem import suggestion
from coverlife.validation import li, lu, sobhani, yang, zhang
from coverlife.validation.rows import Row

PAPERS = {
    "yang": (YANG, yang.recompute),
    "lu": (LU, lu.recompute),
    "zhang": (ZHANG, zhang.recompute),
    "li": (LI, li.recompute),
    "sobhani": (SOBHANI, sobhani.recompute),
}


@dataclass(frozen=True, kw_only=True)
class Counts:
    """Each published number counts once, by the best of its rows."""

    as_printed: int
    under_a_reading: int
    not_reproduced: int


def _counts(papers: Mapping[str, tuple[Row, ...]]) -> Counts:
    best: dict[tuple[str, str], int] = {}
    for name, rows in papers.items():
        for own in (own for own in rows if own.published is not None):
            rank = bool(own.reading) if own.expected == "agrees" and own.holds else 2
            best[name, own.figure] = min(rank, best.get((name, own.figure), rank))
    found = Counter(best.values())
    return Counts(as_printed=found[0], under_a_reading=found[1], not_reproduced=found[2])


@dataclass(frozen=True, kw_only=True)
class Validation:
    holds: bool
    counts: Counts
    papers: Mapping[str, tuple[Row, ...]]


def validate(names: list[str] | None = None, progress: Progress = silent) -> Validation:
    chosen = list(dict.fromkeys(name.lower() for name in names or PAPERS))
    for name in chosen:
        if name not in PAPERS:
            raise InputError(f"there is no paper named {name!r}. {suggestion(name, PAPERS)}")
    papers = {}
    for name in chosen:
        papers[name] = tuple(PAPERS[name][1]())
        progress(len(papers) / len(chosen))
    holds = all(row.holds for rows in papers.values() for row in rows)
    return Validation(holds=holds, counts=_counts(papers), papers=FrozenDict(papers))
