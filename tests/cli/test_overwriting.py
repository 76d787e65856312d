"""No result is written over a file that it came from, or over one that is read-only."""

import os
import pickle
from pathlib import Path

import pytest
from helpers import run

import coverlife
from coverlife import InputError
from coverlife.examples import example_tables, example_text

WRITERS = ["write_report", "write_csv", "write_xlsx"]
QUICK = {"analysis.samples": 999}


@pytest.fixture(autouse=True)
def _job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("quay.toml").write_text(example_text("quay-wall"), encoding="utf-8")
    Path("part.txt").write_text('[member]\nage = "5 yr"\n', encoding="utf-8")
    Path("lab.xlsx").write_bytes(example_tables("old-pier")["old-pier-cores.xlsx"])
    Path("elsewhere").mkdir()


def assert_refused(result, path, message="would overwrite"):
    before = Path(path).read_bytes()
    for writer in WRITERS:
        with pytest.raises(InputError, match=message):
            getattr(result, writer)(path)
    assert Path(path).read_bytes() == before


@pytest.mark.parametrize(
    "analysis",
    [
        coverlife.assess,
        lambda case: coverlife.design(case, method="form"),
        lambda case: coverlife.sweep(case, {"member.cover.mean": "50,60 mm"}),
    ],
    ids=["assess", "design", "sweep"],
)
def test_a_result_spares_its_case_and_every_part(analysis):
    result = analysis(coverlife.load("quay.toml", "part.txt").replace(QUICK))
    for copy in (result, pickle.loads(pickle.dumps(result))):
        assert_refused(copy, "quay.toml")
        assert_refused(copy, "part.txt")


def test_a_fit_spares_its_workbook_by_any_name(tmp_path, monkeypatch):
    Path("soft.xlsx").symlink_to("lab.xlsx")
    Path("hard.xlsx").hardlink_to("lab.xlsx")
    result = coverlife.fit("soft.xlsx", age="14 yr")
    monkeypatch.chdir("elsewhere")
    for name in ("../lab.xlsx", "../soft.xlsx", "../hard.xlsx", tmp_path / "elsewhere/../lab.xlsx"):
        assert_refused(pickle.loads(pickle.dumps(result)), name)
    for _ in range(2):  # another file of that name, and then the result's own output
        result.write_csv("soft.xlsx")
    assert Path("soft.xlsx").read_text("utf-8").startswith("name,age_yr,")
    assert str(tmp_path) not in result.to_json()


def test_a_case_is_spared_after_a_change_of_folder(monkeypatch):
    case = coverlife.load("quay.toml")
    monkeypatch.chdir("elsewhere")
    assert_refused(coverlife.assess(case.replace(QUICK)), "../quay.toml")


def test_a_read_only_file_is_refused_before_any_work():
    (signed := Path("signed.html")).write_text("signed")
    signed.chmod(0o444)
    done = run("assess", "quay.toml", "--report", signed)
    assert (done.status, done.out, "is read-only" in done.err) == (2, "", True)
    assert run("example", "quay-wall", "--out", signed, "--force").status == 2
    result = coverlife.assess(coverlife.load("quay.toml").replace(QUICK))
    assert_refused(result, signed, "is read-only")
    assert signed.read_text() == "signed"


def test_a_device_takes_any_number_of_outputs():
    assert run("assess", "quay.toml", "--csv", os.devnull, "--report", os.devnull).status == 0
