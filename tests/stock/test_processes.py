"""Runs that are killed, and runs on a real Dask cluster on loopback."""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from unittest import mock

import numpy as np
import psutil
import pytest
from distributed import LocalCluster
from helpers import lognormal_case

import coverlife
from coverlife import InputError, NoAnswerError

pytestmark = pytest.mark.study

ROWS = 7 * 4096
LOOPBACK = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
IN_THIS_PROCESS = LOOPBACK | {"processes": False, "protocol": "tcp://"}


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("job"), np.random.default_rng(0)
    covers = rng.uniform(30, 80, ROWS).round(2).astype(str)
    covers[::5000] = "bad"
    lines = (f"m{i},{1970 + i % 50},{cover}" for i, cover in enumerate(covers))
    (table := folder / "members.csv").write_text(
        "\n".join(["id,built,member.cover.mean [mm]", *lines])
    )
    (case := folder / "case.toml").write_text(lognormal_case().to_toml())
    coverlife.portfolio(coverlife.load(case), table, folder / "local.csv", year=2030)
    return case, table, (folder / "local.csv").read_bytes()


def wait_for_a_part(out):
    deadline = time.monotonic() + 120
    while not list(out.with_name(f"{out.name}.progress").glob("*.npz")):
        assert time.monotonic() < deadline
        time.sleep(0.005)


def command_for(case, table, out):
    options = ["--out", out, "--year", "2030", "--json"]
    return [sys.executable, "-m", "coverlife", "portfolio", case, table, *options]


def killed_run(case, table, out):
    command = command_for(case, table, out)
    with psutil.Popen(command, env=os.environ | {"COVERLIFE_THREADS": "1"}) as process:
        wait_for_a_part(out)
        process.kill()
    assert not out.exists()
    return command


def test_a_killed_run_resumes_without_repeating_or_losing_a_row(job, tmp_path):
    case, table, expected = job
    command = killed_run(case, table, out := tmp_path / "out.csv")
    assert (tmp_path / "out.csv.progress.lock").exists()
    parts = len(list(tmp_path.glob("*.progress/*.npz")))
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert 0 < result["resumed_rows"] == 4096 * parts < ROWS
    assert out.read_bytes() == expected
    assert list(tmp_path.iterdir()) == [out]


def test_work_for_another_table_is_not_taken_over(job, tmp_path):
    case, table, _ = job
    killed_run(case, table, out := tmp_path / "out.csv")
    (other := tmp_path / "members.csv").write_text("id,built,member.cover.mean [mm]\na,2000,50")
    result = coverlife.portfolio(coverlife.load(case), other, out, year=2030)
    assert (result.rows, result.resumed_rows, "started anew" in result.warnings[0]) == (1, 0, True)


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_local_workers_end_with_a_killed_run(job, tmp_path):
    command = command_for(*job[:2], out := tmp_path / "out.csv")
    with psutil.Popen(command, env=os.environ | {"COVERLIFE_THREADS": "2"}) as process:
        wait_for_a_part(out)
        children = process.children(recursive=True)
        process.kill()
        deadline = time.monotonic() + 60
        while any(map(is_alive, children)) and time.monotonic() < deadline:
            time.sleep(0.05)
    for child in (left := list(filter(is_alive, children))):
        with suppress(psutil.NoSuchProcess):
            child.kill()
    assert (len(children) > 2, left) == (True, [])


def test_local_workers_need_no_other_program(job, tmp_path):
    case, table, expected = job
    done = subprocess.run(
        command_for(case, table, out := tmp_path / "out.csv"),
        env=os.environ | {"COVERLIFE_THREADS": "2", "PATH": str(tmp_path)},
        capture_output=True,
        text=True,
        timeout=240,
    )
    said = [line for line in done.stderr.splitlines() if not line.startswith("warning: ")]
    assert (done.returncode, said) == (0, [f"Wrote {out}"])
    assert out.read_bytes() == expected


def test_workers_that_cannot_start_are_explained(job, tmp_path, monkeypatch):
    monkeypatch.setenv("COVERLIFE_THREADS", "2")
    monkeypatch.setattr("loky.ProcessPoolExecutor", mock.Mock(side_effect=OSError(28, "No space")))
    with pytest.raises(NoAnswerError, match=r"No space.*COVERLIFE_THREADS=1"):
        coverlife.portfolio(lognormal_case(), job[1], tmp_path / "out.csv")


@pytest.mark.filterwarnings("ignore")
def test_a_run_ends_when_no_worker_is_left_and_goes_on_later(job, tmp_path, monkeypatch):
    _, table, expected = job
    arguments = lognormal_case(), table, tmp_path / "out.csv"
    with LocalCluster(n_workers=1, threads_per_worker=1, **IN_THIS_PROCESS) as cluster:

        def lose_the_worker(_share):
            monkeypatch.setattr("coverlife.stock.cluster._PATIENCE_SECONDS", 0)
            cluster.scale(0)

        with pytest.raises(NoAnswerError, match="no worker is left"):
            coverlife.portfolio(
                *arguments, year=2030, scheduler=cluster.scheduler_address, progress=lose_the_worker
            )
    assert coverlife.portfolio(*arguments, year=2030).resumed_rows >= 4096
    assert arguments[2].read_bytes() == expected


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("code", "has"),
    [("__version__ = '0.0.9'", "coverlife 0.0.9"), ("raise ImportError", "no coverlife")],
)
def test_a_worker_without_this_version_is_named(job, tmp_path, code, has):
    (package := tmp_path / "coverlife").mkdir()
    (package / "__init__.py").touch()
    (package / "version.py").write_text(code)
    with LocalCluster(n_workers=0, **IN_THIS_PROCESS) as cluster:
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        with psutil.Popen(command, env=os.environ | {"PYTHONPATH": str(tmp_path)}) as worker:
            try:
                cluster.wait_for_workers(1, timeout=120)
                with pytest.raises(InputError, match=rf"the worker tcp://127\S+ has {has}\. "):
                    coverlife.portfolio(
                        lognormal_case(), job[1], tmp_path / "out.csv", scheduler=address
                    )
            finally:
                worker.kill()


@pytest.mark.filterwarnings("ignore")
def test_a_scheduler_of_another_version_is_named(job, tmp_path, monkeypatch):
    monkeypatch.setattr("coverlife.version.__version__", "0.0.9")
    with (
        LocalCluster(n_workers=1, **IN_THIS_PROCESS) as cluster,
        pytest.raises(InputError, match=r"the scheduler has coverlife 0\.0\.9"),
    ):
        coverlife.portfolio(
            lognormal_case(), job[1], tmp_path / "out.csv", scheduler=cluster.scheduler_address
        )


@pytest.mark.filterwarnings("ignore")
def test_a_cluster_gives_the_same_table_even_if_a_worker_is_killed(job, tmp_path):
    case, table, expected = job
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **LOOPBACK) as cluster:

        def run_on_it(out):
            coverlife.portfolio(
                coverlife.load(case), table, out, year=2030, scheduler=cluster.scheduler_address
            )
            assert out.read_bytes() == expected

        run_on_it(tmp_path / "whole.csv")
        victim, out, unfinished = psutil.Process(cluster.workers[0].pid), tmp_path / "hurt.csv", []

        def kill_midway():
            wait_for_a_part(out)
            victim.kill()
            unfinished.append(len(list(tmp_path.glob("*.progress/*.npz"))) < ROWS / 4096)

        (killer := threading.Thread(target=kill_midway)).start()
        run_on_it(out)
        killer.join()
        assert unfinished == [True]
