import csv
import os
import subprocess
import sys

import pytest
from helpers import run

import coverlife
from coverlife.cli import run as running


def test_assess_prints_the_table_and_keeps_warnings_apart(deck_file):
    done = run("assess", deck_file)
    assert done.status == 0
    assert "Every variant meets every target." in done.out
    assert "warning" not in done.out
    assert done.err.count("warning: ingress.diffusivity") == 1


def test_json_is_strict_and_is_the_python_result(deck_file):
    found = run("assess", deck_file, "--json", "--set", "member.cover.cov=0.05").json
    case = coverlife.load(deck_file).replace({"member.cover.cov": 0.05})
    assert found == coverlife.assess(case).to_dict()
    limit = found["variants"]["base"]["limits"]["initiation"]
    assert found["format"] == 1
    assert {"service_life_yr", "meets_target", "time_yr", "pf", "beta"} <= limit.keys()
    assert limit["beta"][0] is None


def test_the_json_of_a_design(deck_file):
    base = run("design", deck_file, "--two-step", "--json").json["variants"]["base"]
    assert (round(base["cover_mm"], 1), base["governing"]) == (85.3, "cracking")  # Yang, Table 5
    assert round(base["limits"]["initiation"]["partial_factors"]["member.cover"], 2) == 1.42


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["assess", "--check"], 0),
        (["assess", "--set", "member.cover.mean=40 mm"], 0),
        (["assess", "--set", "member.cover.mean=40 mm", "--check"], 1),
        (["design", "--two-step", "--set", "limits.cracking.beta=4", "--check"], 1),
        (["assess", "--method", "magic"], 2),
        (["assess", "--set", "nonsense"], 2),
        (["design", "--cover", "50 mm"], 2),
        (["design", "--verify"], 2),
        (["assess", "--set", "analysis.samples=5"], 3),
    ],
)
def test_exit_status(deck_file, arguments, status):
    assert run(arguments[0], deck_file, *arguments[1:]).status == status


@pytest.mark.parametrize("target", ["deck.toml", ".", "missing/report.html", "report.xlsx"])
def test_a_bad_destination_is_refused_before_any_work(deck_file, target):
    before = deck_file.read_bytes()
    done = run("assess", deck_file, "--report", deck_file.parent / target)
    assert (done.status, done.out, deck_file.read_bytes()) == (2, "", before)


def test_the_csv_holds_the_curves_of_the_json(deck_file):
    path = deck_file.with_suffix(".csv")
    limit = run("assess", deck_file, "--json", "--csv", path).json["variants"]["base"]["limits"]
    rows = list(csv.DictReader(path.read_text().splitlines()))
    own = [row for row in rows if (row["variant"], row["limit"]) == ("base", "cracking")]
    assert [float(row["pf"]) for row in own] == pytest.approx(limit["cracking"]["pf"])


def test_example_lists_writes_and_does_not_overwrite(tmp_path):
    path = tmp_path / "mine.toml"
    assert "bridge-deck" in run("example").out
    assert run("example", "bridge-deck", "--out", path).status == 0
    assert path.read_text("utf-8") == run("example", "bridge-deck").out
    assert run("example", "quay-wall", "--out", path).status == 2
    assert "Bridge deck" in coverlife.load(path).title
    assert "Did you mean bridge-deck" in run("example", "bridge").err


def test_long_work_shows_a_bar_on_a_terminal(monkeypatch, capsys):
    monkeypatch.setattr(running, "_QUIET_SECONDS", -1)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with running.progress_bar("Assessing") as progress:
        progress(0.5)
    assert "50%" in capsys.readouterr().err


def test_a_narrow_code_page_does_not_stop_a_result(deck_file):
    command = [sys.executable, "-m", "coverlife", "design", deck_file, "--two-step"]
    done = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert done.returncode == 0
    assert b"mm2/yr" in done.stdout
    assert b"?" not in done.stdout
