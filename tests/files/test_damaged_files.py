"""Whatever has happened to a file, it is read or refused: no other error, no hang, no abort."""

import subprocess
import sys

import damage
import pytest


@pytest.mark.parametrize(
    ("kind", "count"),
    [("toml", 150), ("csv", 300), ("parquet", 200), ("xlsx", 30), ("ods", 30), ("xls", 30)],
)
def test_a_damaged_file_is_read_or_refused(tmp_path, kind, count):
    command = [sys.executable, damage.__file__, kind, str(count), "0", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert (done.returncode, done.stderr) == (0, "")
    assert 0 < int(done.stdout) < count  # some damage is harmless, so both outcomes are reached
