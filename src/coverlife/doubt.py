"""Warnings that a verdict must carry. They are texts like any other warning, but say more."""

from typing import Self


class Doubt(str):
    """A warning that could change a verdict. `about` is what to check: a key, or a few words."""

    about: str

    def __new__(cls, text: str, about: str = "") -> Self:
        doubt = super().__new__(cls, text)
        doubt.about = about
        return doubt


class Unconfirmed(str):
    """A warning about values that no source confirms, though nothing speaks against them."""


def reworded(warning: str, text: str) -> str:
    """A warning of the same kind, with another text."""
    if isinstance(warning, Doubt):
        return Doubt(text, warning.about)
    return Unconfirmed(text) if isinstance(warning, Unconfirmed) else text
