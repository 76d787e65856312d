"""How coverlife declines to answer, or doubts an answer."""

import unicodedata
import warnings
from collections.abc import Iterable

_JOINERS = "\u200c\u200d"  # part of the spelling in Persian and Indic scripts


def _is_harmless(character: str) -> bool:
    return (
        character.isprintable() or character in _JOINERS or unicodedata.category(character) == "Zs"
    )


def printable(text: str) -> str:
    """With control characters spelled out, since a terminal would obey those in a user's file."""
    if text.isprintable():
        return text
    return "".join(c if _is_harmless(c) else c.encode("unicode_escape").decode() for c in text)


class CoverlifeError(Exception):
    """Base of every error that coverlife raises on purpose."""

    def __str__(self) -> str:
        return printable(super().__str__())


class InputError(CoverlifeError, ValueError):
    """The input is wrong. The message says where, why and how to fix it."""


class NoAnswerError(CoverlifeError, RuntimeError):
    """The input is valid, but the method found no answer that can be trusted."""


class CoverlifeWarning(UserWarning):
    """An answer of the reliability engine is in doubt. Its result holds the same text."""


def caution(doubts: Iterable[str]) -> tuple[str, ...]:
    """Warn the caller of a public function, and return what was said."""
    said = tuple(doubts)
    for doubt in said:
        warnings.warn(printable(doubt), CoverlifeWarning, stacklevel=3)
    return said
