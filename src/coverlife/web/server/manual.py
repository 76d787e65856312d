"""The manual, as pages that need no network."""

import re
from functools import cache
from html import escape
from pathlib import Path

from markdown_it import MarkdownIt
from starlette.responses import FileResponse, HTMLResponse, PlainTextResponse, Response

_WEB = Path(__file__).parents[1]
_STYLE = """
body { font: 15px/1.5 Arial, sans-serif; color: #1c2429; max-width: 60em;
margin: 2em auto; padding: 0 1em }
h1, h2, h3, a { color: #1f4e6b } img { max-width: 100%; border: 1px solid #d5dade }
table { border-collapse: collapse } th, td { padding: .3em .6em; border-bottom: 1px solid #d5dade;
text-align: left; vertical-align: top } pre { background: #f4f6f7; padding: .7em; overflow-x: auto }
"""


@cache
def _files() -> dict[str, Path]:
    """Only these are served. A wheel holds them, and a checkout has them in its docs."""
    folder = _WEB / "manual" if (_WEB / "manual").is_dir() else _WEB.parents[2] / "docs"
    found = (path for ending in ("md", "png") for path in folder.rglob(f"*.{ending}"))
    return {path.relative_to(folder).as_posix(): path for path in found}


def _with_anchor(heading: re.Match[str]) -> str:
    name = re.sub(r"<[^>]*>|&\w+;|[^\w -]", "", heading[2]).lower().replace(" ", "-")
    return f'<h{heading[1]} id="{name}">{heading[2]}</h{heading[1]}>'


def manual_page(name: str) -> Response:
    if not (path := _files().get(name)):
        return PlainTextResponse("The manual has no such page.", 404)
    if path.suffix == ".png":
        return FileResponse(path)
    text = path.read_text("utf-8")
    body = MarkdownIt("commonmark", {"html": False}).enable("table").render(text)
    body = re.sub(r"<h(\d)>(.*?)</h\d>", _with_anchor, body)
    title = escape(text.partition("\n")[0].lstrip("# "))
    return HTMLResponse(
        f'<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>{title}</title>'
        f'<style>{_STYLE}</style><a href="/manual/README.md">The manual of coverlife</a>'
        f"{body}</html>"
    )
