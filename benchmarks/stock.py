"""A portfolio of quay walls, from file to file, beside a loop over OpenTURNS."""

import contextlib
import csv
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import peer
import psutil
from engine import QUAY
from numpy.testing import assert_allclose
from timing import Line, faster, seconds, times_as_long

from coverlife.examples import example_text
from coverlife.field.tables.writer import write_parquet, write_xlsx

MEMBERS, _LOOPED = 100_000, 100


def _table(path: Path, count: int) -> np.ndarray:
    rng = np.random.default_rng(0)
    covers, years = rng.uniform(55, 95, count).round(3), rng.integers(1980, 2020, count)
    rows = (f"m{i},{y},{c}" for i, (y, c) in enumerate(zip(years, covers, strict=True)))
    path.write_text("\n".join(["id,year_built,member.cover.mean [mm]", *rows]))
    return covers


def _run(case: Path, table: Path, out: Path, *more: str) -> tuple[float, float]:
    """Seconds, and the peak memory in MB of the command and its workers together."""
    command = [sys.executable, "-m", "coverlife", "portfolio", case, table, "--out", out, *more]
    start, peak = time.perf_counter(), 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(
                    peak, sum(p.memory_info().rss for p in (process, *process.children(True)))
                )
            time.sleep(0.1)
    assert process.returncode == 0
    return time.perf_counter() - start, peak / 1e6


def _own_mixes(folder: Path) -> Line:
    case, out, count = folder / "pier.toml", folder / "ranked.csv", MEMBERS // 5
    case.write_text(example_text("marine-pier"), encoding="utf-8")
    _table(plain := folder / "plain.csv", count)
    ratios = ["concrete.water_binder_ratio", *np.random.default_rng(1).uniform(0.4, 0.6, count)]
    rows = zip(plain.read_text().splitlines(), ratios, strict=True)
    (mixed := folder / "mixed.csv").write_text("\n".join(f"{row},{ratio}" for row, ratio in rows))
    times = seconds(lambda: _run(case, mixed, out), lambda: _run(case, plain, out))
    return times_as_long(f"{count:,} piers, no two with the same w/c, against one w/c", *times, 3)


def _with_a_budget(case: Path, table: Path) -> Line:
    """Weighted by traffic, with a budget that takes 40 years to repair them all."""
    header, *rows = table.read_text().splitlines()
    areas, weights = np.random.default_rng(2).lognormal([[6], [8]], 0.9, (2, len(rows))).round()
    lines = [
        f"{row},{area},{weight}" for row, area, weight in zip(rows, areas, weights, strict=True)
    ]
    (priced := table.with_name("priced.csv")).write_text(
        "\n".join([f"{header},area [m2],weight", *lines])
    )
    out = table.with_name("planned.csv")
    money = ("--set", "costs.planned_repair=400", "--budget", f"{10 * areas.sum():.0f}")
    times = seconds(lambda: _run(case, priced, out, *money), lambda: _run(case, priced, out))
    return times_as_long(f"A programme for {MEMBERS:,} members, against their ranking", *times, 2)


def _other_formats(case: Path, table: Path, as_csv: float) -> Iterator[Line]:
    """The same members, read and written in each."""
    with table.open() as file:
        header, *rows = csv.reader(file)
    typed = [header, *((name, int(year), float(cover)) for name, year, cover in rows)]
    for suffix in (".xlsx", ".parquet"):
        with (source := table.with_suffix(suffix)).open("wb") as file:
            if suffix == ".xlsx":
                write_xlsx(file, {"Members": typed})
            else:
                write_parquet(file, typed, (str, int, float))
        took, memory = _run(case, source, table.with_name(f"out{suffix}"))
        work = f"A million members from and to {suffix[1:]} ({memory:.0f} MB), against CSV"
        yield Line(
            work, f"{took:.0f} s", f"{as_csv:.0f} s", f"{took / as_csv:.1f} times as long", "", None
        )


def lines() -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as folder:
        case, few, many, out = (
            Path(folder, n) for n in ("q.toml", "few.csv", "many.csv", "out.csv")
        )
        case.write_text(QUAY.to_toml(), encoding="utf-8")
        covers, _ = _table(few, MEMBERS)[:_LOOPED], _table(many, 10 * MEMBERS)
        short = float(np.median([_run(case, few, out)[0] for _ in range(3)]))
        with out.open() as file:
            ours = [float(row["initiation.service_life_yr"]) for row in csv.DictReader(file)]
        assert_allclose(ours[:_LOOPED], peer.service_lives(covers, 1.3), rtol=1e-3)
        (theirs,) = seconds(lambda: peer.service_lives(covers, 1.3))
        long, memory = _run(case, many, out)
        formats = list(_other_formats(case, many, long))
        mixes, programme = _own_mixes(Path(folder)), _with_a_budget(case, few)
    work = (
        f"`portfolio` on {MEMBERS:,} members, whole process, against OpenTURNS (timed on {_LOOPED})"
    )
    yield faster(work, short, theirs * MEMBERS / _LOOPED, 200)
    yield times_as_long("A million members, against 100,000", long, short, 11)
    yield Line(
        "The same, peak memory of all processes",
        f"{memory:.0f} MB",
        "",
        "",
        "under 1 GB",
        memory < 1000,
    )
    yield from formats
    yield mixes
    yield programme
