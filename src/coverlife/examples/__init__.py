"""The case files that ship with the package: `jobs` of practice, and the `papers`' members."""

import tomllib
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable

from coverlife.errors import InputError
from coverlife.quantities.problem import suggestion


@cache
def _cases() -> dict[str, Traversable]:
    found = (file for kind in ("jobs", "papers") for file in (files(__name__) / kind).iterdir())
    return {file.name.removesuffix(".toml"): file for file in found if file.name.endswith(".toml")}


def example_names() -> list[str]:
    return sorted(_cases())


def example_text(name: str) -> str:
    stem = name.removesuffix(".toml")
    if stem not in example_names():
        raise InputError(f"there is no example named {name!r}. {suggestion(stem, example_names())}")
    return _cases()[stem].read_text("utf-8")


def example_title(name: str) -> str:
    return str(tomllib.loads(example_text(name))["title"])


def example_tables(name: str) -> dict[str, bytes]:
    """The tables that go with a case, by their file names."""
    start = f"{name.removesuffix('.toml')}-"
    found = files(__name__).joinpath("tables").iterdir()
    return {file.name: file.read_bytes() for file in found if file.name.startswith(start)}
