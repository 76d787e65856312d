"""What the command does when its surroundings fail it, and what it lets reach a terminal."""

import errno
import os
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest
import typer.core
from helpers import quay, run
from workbook_files import ROWS

import coverlife
from coverlife.examples import example_text
from coverlife.report.document import blocks, terminal

ESCAPE, SPELLED = "\x1b[2J\x9b\x07\u202e", r"\x1b[2J\x9b\x07\u202e"
FIT = ["fit", "cores.csv", "--age", "1 yr", "--chloride-unit", "%concrete"]
needs_a_full_device = pytest.mark.skipif(not Path("/dev/full").exists(), reason="no /dev/full")


def write_cores(name, first="A"):
    cores = {first: 1, "B": 1.1, "C": 1.3}
    rows = "".join(f"{n},{x},{c * k:.3f}\n" for n, k in cores.items() for x, c in ROWS[1:])
    Path(name).write_text(f"Core,Depth [mm],Cl [%]\n{rows}", encoding="utf-8")


@pytest.fixture(autouse=True)
def _job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("quay.toml").write_text(example_text("quay-wall"), encoding="utf-8")
    write_cores("cores.csv")


def started(*arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options):
    command = [sys.executable, "-m", "coverlife", *arguments]
    return subprocess.run(command, stdout=stdout, stderr=stderr, timeout=300, **options)


@pytest.mark.study
@pytest.mark.parametrize(
    ("arguments", "status", "files"),
    [
        (["assess", "quay.toml", "--csv", "a.csv", "--report", "a.html"], 0, ["a.csv", "a.html"]),
        (["assess", "quay.toml", "--set", "member.cover.mean=20 mm", "--check", "--json"], 1, []),
        ([*FIT, "--out", "a.toml", "--observations", "b.toml"], 0, ["a.toml", "b.toml"]),
        (["example", "old-pier", "--out", "a.toml"], 0, ["a.toml", "old-pier-cores.xlsx"]),
        (["assess", "missing.toml"], 2, []),
        (["--help"], 0, []),
    ],
    ids=["assess", "missed", "fit", "example", "bad input", "help"],
)
def test_a_reader_that_leaves_early_changes_neither_files_nor_status(arguments, status, files):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb") as pipe:
        assert started(*arguments, stdout=pipe, stderr=pipe).returncode == status
    assert [name for name in files if not Path(name).exists()] == []


@pytest.mark.study
@needs_a_full_device
@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_full_stream_is_a_failure_but_costs_no_file(stream):
    with Path("/dev/full").open("wb") as full:
        done = started(*FIT, "--out", "part.toml", **{stream: full})
    assert (done.returncode, Path("part.toml").exists()) == (2, True)
    assert stream == "stderr" or b"error: standard output cannot be written" in done.stderr


@needs_a_full_device
def test_output_that_fails_only_at_the_end_is_noticed():
    with Path("/dev/full").open("wb") as full:
        done = started("example", "quay-wall", stdout=full)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)


@pytest.mark.skipif(sys.platform == "win32", reason="no limit on the size of files")
def test_a_disk_that_fills_up_leaves_one_message_and_no_litter():
    import resource

    Path("temp").mkdir()
    script = (
        "from coverlife.field.tables.writer import write_xlsx\nimport coverlife, io\n"
        "for rows in (3, 9000):\n"
        "    try: write_xlsx(io.BytesIO(), {'Data': [['n']] * rows})\n"
        "    except coverlife.InputError as error: print(error)"
    )
    done = subprocess.run(
        [sys.executable, "-B", "-c", script],
        capture_output=True,
        env=os.environ | {"TMPDIR": "temp"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
        timeout=300,
    )
    assert (done.stdout.count(b"Free some space"), done.stderr) == (2, b"")
    assert list(Path("temp").iterdir()) == []


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (ZeroDivisionError("by zero"), "ZeroDivisionError: by zero"),
        (EOFError("cut short"), "EOFError: cut short"),
        (BrokenPipeError(errno.EPIPE, "Broken pipe"), "Broken pipe"),
        (OSError(errno.ENOSPC, "No space left"), "temporary files"),
        (MemoryError(), "memory ran out"),
        (SystemExit(1), "SystemExit"),
        (SystemExit("a library gave up"), "a library gave up"),
    ],
)
def test_no_error_looks_like_a_missed_target(monkeypatch, error, words):
    monkeypatch.setattr("coverlife.cli.analyses.read_case", mock.Mock(side_effect=error))
    done = run("assess", "quay.toml", "--check")
    assert (done.status, words in done.err) == (4, True)


def test_windows_takes_a_file_name_as_it_is_written(monkeypatch):
    monkeypatch.setattr(typer.core, "os", mock.Mock(wraps=os, environ=os.environ))
    typer.core.os.name = "nt"
    monkeypatch.setenv("JOB", "other")
    write_cores("cores1.csv", "Wrong")
    for name in ("cores[1].csv", "$JOB.csv", "~"):
        write_cores(name)
        assert run("fit", name, "--age", "1 yr", "--json").json["title"] == f"Fit of {name}"


def test_a_name_cannot_steer_the_terminal():
    write_cores("cores.csv", f"A{ESCAPE}")
    done, result = run(*FIT), coverlife.fit("cores.csv", age="1 yr")
    with pytest.raises(coverlife.InputError) as refusal:
        quay({f"member.{ESCAPE}": 1})
    for shown in (done.out + done.err, repr(result), str(refusal.value)):
        assert (SPELLED in shown, shown.replace("\n", "").isprintable()) == (True, True)
    assert result.profiles[0].name == f"A{ESCAPE}"


def test_every_block_is_cleaned_and_ordinary_text_is_not():
    text = terminal.as_text(
        [
            *(kind(ESCAPE) for kind in (blocks.Heading, blocks.Paragraph, blocks.Code)),
            blocks.Verdict(ESCAPE, True),
            blocks.Bullets([ESCAPE]),
            blocks.Grid([ESCAPE], [[blocks.Cell(ESCAPE, ESCAPE)]], "l", note=ESCAPE),
            blocks.Code(ordinary := "Brücke\xa0码头\nپل\u200cبر"),
        ]
    )
    assert (text.count(SPELLED), ordinary in text) == (9, True)
