"""No batch from another run, table or case gets into a ranking."""

import csv
import errno
import hashlib
import io
import json
import os
import shutil
from contextlib import ExitStack
from pathlib import Path
from unittest import mock

import numpy as np
import pyarrow.csv
import pytest
from helpers import lognormal_case, run
from pyarrow import parquet
from scipy import special

import coverlife
from coverlife import InputError, NoAnswerError
from coverlife.field.tables.writer import as_xlsx
from coverlife.stock.progress_folder import locked_folder

SIZE = 4
THIN, THICK = list(range(30, 42)), list(range(60, 72))
HEADER = "id,built,member.cover.mean [mm],note"


class Stopped(Exception):
    pass


@pytest.fixture(autouse=True)
def small_batches_in_a_folder_of_their_own(monkeypatch, tmp_path):
    monkeypatch.setattr("coverlife.stock.run._batch_size", lambda plan: SIZE)
    monkeypatch.setenv("COVERLIFE_THREADS", "1")
    monkeypatch.chdir(tmp_path)


def write_table(covers, name="members.csv", header=HEADER):
    # The long notes keep the later rows out of the reader's buffer.
    lines = (f"m{i},2000,{cover},{'x' * 9000}" for i, cover in enumerate(covers))
    Path(name).write_text("\n".join([header, *lines]))


def rank(table="members.csv", out="out.csv", case=None, after_a_batch=None, **options):
    pending = [after_a_batch] if after_a_batch else []

    def progress(_share):
        while pending:
            pending.pop()()

    options = {"year": 2030, "form_check": False, "progress": progress} | options
    return coverlife.portfolio(case or lognormal_case(), table, out, **options)


def stop_before_writing(**options):
    def progress(share):
        if share >= 0.9:
            raise Stopped

    with pytest.raises(Stopped):
        rank(progress=progress, **options)


def assert_lives_are_those_of(covers, out="out.csv"):
    spread = np.sqrt(4 * np.log(1.04) + np.log(1.16))
    median = np.square(covers) / 1.04 / (20 / 1.16**0.5) / (2 * special.erfcinv(0.25)) ** 2
    with Path(out).open(newline="") as file:
        lives = [float(row["initiation.service_life_yr"]) for row in csv.DictReader(file)]
    assert lives == pytest.approx(median * np.exp(-1.3 * spread), rel=1e-3)


def files():
    return sorted(path.name for path in Path().iterdir())


@pytest.mark.parametrize("spelling", ["out.csv", "sub/../out.csv", "here/out.csv", "link.csv"])
def test_a_second_run_to_one_output_is_refused(spelling):
    write_table(THIN)
    write_table(THICK, "other.csv")
    Path("case.toml").write_text(lognormal_case().to_toml())
    Path("sub").mkdir()
    Path("here").symlink_to(".")
    Path("link.csv").symlink_to("out.csv")
    others = []

    def run_twice():  # the first to be refused must leave the lock in place
        others.extend(run("portfolio", "case.toml", "other.csv", "--out", spelling) for _ in "12")

    rank(after_a_batch=run_twice)
    assert [(o.status, "another run is writing it" in o.err) for o in others] == [(2, True)] * 2
    assert_lives_are_those_of(THIN)
    assert [name for name in files() if "progress" in name] == []


def test_a_lock_that_is_handed_over_still_keeps_a_third_run_out():
    fcntl = pytest.importorskip("fcntl")
    out, flock, first = Path("out.csv"), fcntl.flock, ExitStack()
    first.enter_context(locked_folder(out))

    def once_the_first_has_ended(*arguments):  # the second has opened the old file by now
        first.close()
        flock(*arguments)

    with (
        mock.patch("coverlife.stock.progress_folder._LOCK_SECONDS", 60),
        mock.patch("fcntl.flock", once_the_first_has_ended),
    ):
        (second := locked_folder(out)).__enter__()
    with pytest.raises(InputError, match="another run"), locked_folder(out):
        pass
    second.__exit__(None, None, None)


def test_a_table_that_was_edited_and_restored_resumes_with_its_own_rows(monkeypatch):
    monkeypatch.setattr("coverlife.stock.reading.source._LOOKED_AT", 1)
    write_table(THIN)
    with pytest.raises(InputError, match="changed during the run"):
        rank(after_a_batch=lambda: write_table(THICK))
    write_table(THIN)
    assert rank().resumed_rows == SIZE
    assert_lives_are_those_of(THIN)


CHANGES = {
    "a value": lambda: write_table([*THIN[:-1], 99]),
    "a unit": lambda: write_table(THIN, header=HEADER.replace("mm", "cm")),
    "a batch fewer": lambda: write_table(THIN[:-SIZE]),
    "a batch more": lambda: write_table(THIN + THICK[:SIZE]),
    "emptied": lambda: Path("members.csv").write_bytes(b""),
    "no text": lambda: Path("members.csv").write_bytes(b"\x81" * 200_000),
}


@pytest.mark.parametrize("when", [0, 0.9], ids=["solving", "solved"])
@pytest.mark.parametrize("change", CHANGES)
def test_a_table_that_changes_gives_no_ranking(change, when, monkeypatch):
    monkeypatch.setattr("coverlife.stock.reading.source._LOOKED_AT", 1)
    write_table(THIN)
    Path("out.csv").write_text("good")
    with pytest.raises(InputError, match="changed during the run"):
        rank(progress=lambda share: share >= when and CHANGES[change]())
    assert Path("out.csv").read_text() == "good"


@pytest.mark.parametrize("name", ["members.csv", "members.xlsx", "members.parquet"])
def test_a_table_that_is_moved_can_be_put_back(name):
    write_table(THIN)
    parquet.write_table(read := pyarrow.csv.read_csv("members.csv"), "members.parquet")
    rows = [read.column_names, *(list(row.values()) for row in read.to_pylist())]
    Path("members.xlsx").write_bytes(as_xlsx({"a": rows}))
    with pytest.raises(InputError, match="was moved, deleted or locked during the run"):
        rank(name, after_a_batch=lambda: Path(name).rename("away"))
    Path("away").rename(name)
    assert rank(name).resumed_rows == len(THIN)
    assert_lives_are_those_of(THIN)


def _flip_a_bit(part):
    content = bytearray(part.read_bytes())
    content[250] ^= 1
    part.write_bytes(content)


HARMS = {
    "of another table": lambda part: shutil.copy("other.csv.progress/1.npz", part),
    "of other rows": lambda part: shutil.copy(part.with_stem("2"), part),
    "a flipped bit": _flip_a_bit,
    "cut short": lambda part: part.write_bytes(part.read_bytes()[:300]),
    "empty": lambda part: part.write_bytes(b""),
}


@pytest.mark.parametrize("harm", HARMS)
def test_a_foreign_or_damaged_batch_is_solved_anew(harm):
    write_table(THICK)
    stop_before_writing(out="other.csv")
    write_table(THIN)
    stop_before_writing()
    HARMS[harm](Path("out.csv.progress/1.npz"))
    result = rank()
    assert result.resumed_rows == 2 * SIZE
    assert any("were not taken over" in warning for warning in result.warnings)
    assert_lives_are_those_of(THIN)


def test_a_batch_that_is_swapped_during_the_run_is_not_merged():
    write_table(THICK)
    stop_before_writing(out="other.csv")
    write_table(THIN)
    with pytest.raises(NoAnswerError, match="gone or damaged"):
        rank(after_a_batch=lambda: shutil.copy("other.csv.progress/0.npz", "out.csv.progress"))
    assert not Path("out.csv").exists()


@pytest.mark.parametrize(
    ("version", "options"),
    [
        ("0.0.9", {}),
        (coverlife.__version__, {"year": 2040}),
        (coverlife.__version__, {"method": "sorm"}),
        (coverlife.__version__, {"form_check": True}),
        (coverlife.__version__, {"case": lognormal_case({"ingress.threshold": "2 kg/m3"})}),
    ],
)
def test_work_with_other_settings_is_not_taken_over(version, options):
    write_table(THIN)
    with (
        mock.patch("coverlife.stock.batches.__version__", version),
        mock.patch("coverlife.stock.solve.__version__", version),
    ):
        stop_before_writing(**options)
    assert rank().resumed_rows == 0
    assert_lives_are_those_of(THIN)


def test_a_folder_of_the_first_release_is_solved_anew():
    write_table(THIN)
    (folder := Path("out.csv.progress")).mkdir()
    (folder / "coverlife-job.txt").write_text(hashlib.sha256().hexdigest())
    rest = {"errors": {}, "warnings": {}, "notes": [], "checked": 0, "disagreeing": 0}
    words = np.frombuffer(json.dumps(rest).encode(), dtype=np.uint8)
    np.savez(part := io.BytesIO(), figures=np.ones((4, 1, SIZE)), age=np.ones(SIZE), words=words)
    (folder / "0.npz").write_bytes(part.getvalue())
    assert any("started anew" in warning for warning in rank().warnings)
    assert_lives_are_those_of(THIN)
    assert files() == ["members.csv", "out.csv"]


@pytest.mark.parametrize("refused", ["unlink", "rmdir"])
def test_a_ranking_stands_if_its_progress_folder_cannot_be_deleted(refused):
    write_table(THIN)
    real = getattr(os, refused)

    def refuse(path, **options):
        if str(path).endswith((".npz", ".progress", ".lock")):
            raise PermissionError(errno.EACCES, "Permission denied")
        real(path, **options)

    with mock.patch.object(os, refused, refuse):
        result = rank()
    assert "out.csv.progress is no longer needed, but stays (Permission" in result.warnings[-1]
    assert_lives_are_those_of(THIN)
    write_table(THICK)
    rank()
    assert_lives_are_those_of(THICK)
    assert files() == ["members.csv", "out.csv"]


def test_a_run_that_fills_the_disk_goes_on_once_there_is_room():
    write_table(THIN)
    Path("out.csv").write_text("good")
    full = mock.patch("os.fsync", side_effect=OSError(errno.ENOSPC, "No space left on device"))
    with ExitStack() as disk, pytest.raises(InputError, match=r"1\.npz: .*No space left"):
        rank(after_a_batch=lambda: disk.enter_context(full))
    assert (Path("out.csv").read_text(), rank().resumed_rows) == ("good", SIZE)
    assert_lives_are_those_of(THIN)


def test_a_folder_that_is_not_ours_is_left_alone():
    write_table(THIN)
    Path("out.csv.progress").mkdir()
    (own := Path("out.csv.progress/0.npz")).write_text("mine")
    with pytest.raises(InputError, match="is in the way"):
        rank()
    assert (own.read_text(), files()) == ("mine", ["members.csv", "out.csv.progress"])
