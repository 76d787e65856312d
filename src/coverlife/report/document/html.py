"""Blocks as HTML. Jinja escapes every text, so a user's words stay words."""

from collections.abc import Sequence
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from coverlife.report.document.blocks import Block, Document, Picture
from coverlife.version import __version__


def _svg(picture: Picture, number: int) -> Markup:
    from coverlife.report.figures.style import inline_svg

    return Markup(inline_svg(picture.figure, f"f{number}-"))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"svg": _svg, "kind": lambda block: type(block).__name__}
    return environment


def render_page(document: Document) -> str:
    template = _environment().get_template("page.html")
    return template.render(**vars(document), version=__version__)


def render_fragment(blocks: Sequence[Block]) -> str:
    """For a notebook, which brings its own style."""
    return _environment().get_template("blocks.html").render(blocks=blocks)
