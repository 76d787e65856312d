"""The `coverlife` command."""

import codecs
import io
import sys
import unicodedata
from typing import Annotated

import typer

from coverlife.cli import analyses, example, fit, portfolio, serve, validate
from coverlife.cli.run import tell
from coverlife.errors import InputError, NoAnswerError
from coverlife.version import __version__

BAD_INPUT, NO_ANSWER = 2, 3
_ASCII = {"×": "*", "µ": "u", "–": "-", "±": "+-"}

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 computed, 1 a target is missed (with --check), 2 bad input, "
    "3 no trustworthy answer.",
)
for _command in (
    analyses.assess,
    analyses.design,
    analyses.sweep,
    fit.fit,
    portfolio.portfolio,
    example.example,
    validate.validate,
    serve.serve,
):
    app.command()(_command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"coverlife {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    _version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Service life of reinforced concrete under chloride: how long, how surely, with what cover.

    Start with: coverlife example bridge-deck --out deck.toml
    """


def _nearest_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = (_ASCII.get(c, c) for c in error.object[error.start : error.end])
    plain = (unicodedata.normalize("NFKD", c).encode("ascii", "ignore").decode() for c in letters)
    return "".join(c or "?" for c in plain), error.end


def main() -> None:
    # A Windows pipe has a narrow code page, which must not stop a result.
    codecs.register_error("coverlife", _nearest_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="coverlife")
    try:
        app(prog_name="coverlife")
    except InputError as error:
        tell(f"error: {error}")
        sys.exit(BAD_INPUT)
    except NoAnswerError as error:
        tell(f"no answer: {error}")
        sys.exit(NO_ANSWER)
