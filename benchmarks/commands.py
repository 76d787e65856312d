"""Whole commands on the shipped examples, with Numba's cache warm, against a bare import."""

import shlex
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import Line, seconds, times_as_long

from coverlife.examples import example_names, example_text

BARE = "importing NumPy and `scipy.special`"
_MOST = {f"assess {name}": 15 for name in example_names()} | {
    "assess parking-deck": 10,
    "assess pier-options": 20,
    "assess deck-surface": 30,
    "design parking-deck": 20,
    "design parking-deck --least-cost": 30,
    "design jetty-beam": 20,
    "design overlay-repair --repair-year": 20,
}


def python(*arguments: object) -> Callable[[], object]:
    command = [sys.executable, *map(str, arguments)]
    return lambda: subprocess.run(command, check=True, capture_output=True)


bare_import = python("-c", "import numpy, scipy.special")


def lines() -> Iterator[Line]:
    for line, most in _MOST.items():
        command, name, *flags = shlex.split(line)
        with TemporaryDirectory() as folder:
            (path := Path(folder, f"{name}.toml")).write_text(example_text(name), "utf-8")
            ours = python("-m", "coverlife", command, path, *flags)
            ours()  # compiles what it needs
            yield times_as_long(f"`{line}`, against {BARE}", *seconds(ours, bare_import), most)
