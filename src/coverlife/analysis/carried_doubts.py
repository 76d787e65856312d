"""A doubt about a file goes into the part of a case made from it, and so reaches each verdict."""

import textwrap
from collections.abc import Iterable

from coverlife.case.project import LONGEST_TEXT
from coverlife.case.text import to_toml
from coverlife.doubt import Doubt
from coverlife.errors import printable


def doubt_lines(key: str, warnings: Iterable[str]) -> list[str]:
    text = " ".join(printable(own) for own in warnings if isinstance(own, Doubt))
    table = {"project": {key: textwrap.shorten(text, LONGEST_TEXT)}}
    return ["", to_toml(table).strip()] if text else []
