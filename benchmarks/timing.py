"""How work is timed, and how a comparison is written down."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

_BUDGET = 4.0  # seconds of repeats for each side
_MOST = 25


@dataclass(frozen=True)
class Line:
    work: str
    ours: str
    peer: str
    ratio: str
    target: str
    met: bool | None


def seconds(*works: Callable[[], object], fewest: int = 3, budget: float = _BUDGET) -> list[float]:
    """Median times. The works take turns, so that a busy spell of the machine slows all alike."""
    taken: list[list[float]] = [[] for _ in works]
    for round_ in range(_MOST):
        for work, times in zip(works, taken, strict=True):
            if round_ < fewest or sum(times) < budget:
                start = time.perf_counter()
                work()
                times.append(time.perf_counter() - start)
    return [median(times) for times in taken]


def shown(time_s: float) -> str:
    if time_s >= 100:
        return f"{time_s:,.0f} s"
    return f"{time_s:.2f} s" if time_s >= 0.9995 else f"{1000 * time_s:.3g} ms"


def faster(work: str, ours: float, theirs: float, wanted: float | None) -> Line:
    ratio = theirs / ours
    text = f"{ratio:.{0 if ratio >= 20 else 1}f} times faster"
    target, met = (f"{wanted:g}", ratio >= wanted) if wanted else ("", None)
    return Line(work, shown(ours), shown(theirs), text, target, met)


def times_as_long(work: str, ours: float, theirs: float, most: float | None) -> Line:
    ratio = f"{ours / theirs:.1f} times as long"
    target, met = (f"at most {most:g}", ours <= most * theirs) if most else ("", None)
    return Line(work, shown(ours), shown(theirs), ratio, target, met)


def peak_megabytes(code: str) -> float:
    """The peak resident memory of a fresh process that runs the code. Not on Windows."""
    ask = "import resource; print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
    # A child inherits its parent's peak, so a small process stands between.
    relay = "import subprocess, sys; sys.exit(subprocess.call([sys.executable, '-c', sys.argv[1]]))"
    printed = subprocess.check_output([sys.executable, "-c", relay, f"{code}\n{ask}"], text=True)
    return int(printed.split()[-1]) / (1e6 if sys.platform == "darwin" else 1e3)
