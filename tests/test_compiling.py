"""A cache that is damaged, stale or full costs a compilation, and nothing else."""

import errno
import os
from unittest import mock

import numba
import pytest

from coverlife import compiling


def doubled(x):
    return 2 * x


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))


def comes_from_the_cache():
    """As a new run would find it."""
    kernel = compiling.compiled(doubled)
    assert kernel(21.0) == 42
    return bool(kernel.stats.cache_hits)


def test_the_second_run_compiles_nothing():
    assert [comes_from_the_cache() for _ in range(2)] == [False, True]


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:400] + bytes([content[400] ^ 1]) + content[401:],
    ],
    ids=["empty", "cut", "one bit"],
)
def test_a_damaged_file_is_made_anew(tmp_path, damage):
    comes_from_the_cache()
    for path in tmp_path.rglob("*.nb?"):
        path.write_bytes(damage(path.read_bytes()))
    assert [comes_from_the_cache() for _ in range(2)] == [False, True]


def test_the_code_of_another_source_is_not_used(monkeypatch):
    comes_from_the_cache()
    locator = type(compiling._Cache(doubled)._impl.locator)
    monkeypatch.setattr(locator, "get_source_stamp", lambda _: "edited")
    assert not comes_from_the_cache()


@pytest.mark.parametrize("failing", ["replace", "makedirs"])
def test_a_run_goes_on_without_a_cache(monkeypatch, failing):
    full = mock.Mock(side_effect=OSError(errno.ENOSPC, "No space left"))
    monkeypatch.setattr(os, failing, full)
    assert [comes_from_the_cache() for _ in range(2)] == [False, False]
