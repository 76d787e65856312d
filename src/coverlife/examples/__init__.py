"""The case files that ship with the package."""

import tomllib
from importlib.resources import files

from coverlife.errors import InputError
from coverlife.quantities.problem import suggestion


def example_names() -> list[str]:
    names = (file.name for file in files(__name__).iterdir())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


def example_text(name: str) -> str:
    stem = name.removesuffix(".toml")
    if stem not in example_names():
        raise InputError(f"there is no example named {name!r}. {suggestion(stem, example_names())}")
    return files(__name__).joinpath(f"{stem}.toml").read_text("utf-8")


def example_title(name: str) -> str:
    return str(tomllib.loads(example_text(name))["title"])


def example_tables(name: str) -> dict[str, bytes]:
    """The tables that go with a case, by their file names."""
    start = f"{name.removesuffix('.toml')}-"
    found = files(__name__).joinpath("tables").iterdir()
    return {file.name: file.read_bytes() for file in found if file.name.startswith(start)}
