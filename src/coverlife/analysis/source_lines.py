"""The part of a case that is made from a file names it, with its doubts, for each later report."""

import re
import textwrap
from collections.abc import Iterable

from coverlife.case.project import LONGEST_TEXT
from coverlife.case.text import to_toml
from coverlife.doubt import Doubt
from coverlife.errors import printable


def source_lines(name: str, about: str, warnings: Iterable[str]) -> list[str]:
    """An empty doubt is written too, since it must clear that of an earlier reading."""
    doubts = " ".join(own for own in warnings if isinstance(own, Doubt))
    texts = {"about": about, "doubt": doubts}
    entry = {key: textwrap.shorten(printable(text), LONGEST_TEXT) for key, text in texts.items()}
    name = re.sub(r"[^\w-]+", "_", name)[:40]
    return ["", to_toml({"project": {"sources": {name: entry}}}).strip()]
