"""Whatever has happened to a file, it is read or refused: no other error, no hang, no abort."""

import subprocess
import sys

import damage
import pytest

import coverlife


@pytest.mark.study
@pytest.mark.parametrize(
    ("kind", "count"),
    [("toml", 150), ("csv", 300), ("parquet", 200), ("xlsx", 30), ("ods", 30), ("xls", 30)],
)
def test_a_damaged_file_is_read_or_refused(tmp_path, kind, count):
    command = [sys.executable, damage.__file__, kind, str(count), "0", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert (done.returncode, done.stderr) == (0, "")
    assert 0 < int(done.stdout) < count  # some damage is harmless, so both outcomes are reached


def test_a_code_page_that_breaks_a_case_is_given_as_the_cause(tmp_path):
    (path := tmp_path / "a.toml").write_bytes('title = "挽痢表スサ"'.encode("cp932"))
    with pytest.raises(coverlife.InputError, match="Save the case file as UTF-8"):
        coverlife.load(path)
