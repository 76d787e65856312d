"""Warnings that a verdict must carry. They are texts like any other warning, but say more."""

import re
from typing import Self


class Doubt(str):
    """A warning that could change a verdict.

    `about` is what to check: a few words, or by default the first key that the text names.
    """

    about: str

    def __new__(cls, text: str, about: str = "") -> Self:
        doubt = super().__new__(cls, text)
        key = re.search(r"[a-z_]+(\.[\w-]+)+", text)
        doubt.about = about or (key[0] if key else "the case")
        return doubt


class Unconfirmed(str):
    """A warning about values that no source confirms, though nothing speaks against them."""


def reworded(warning: str, text: str) -> str:
    """A warning of the same kind, with another text."""
    if isinstance(warning, Doubt):
        return Doubt(text, warning.about)
    return Unconfirmed(text) if isinstance(warning, Unconfirmed) else text
