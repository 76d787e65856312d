"""The `coverlife` command."""

import atexit
import gc
import sys
from typing import Annotated

import typer

from coverlife.cli import analyses, example, fit, maps, portfolio, serve, validate, weather
from coverlife.cli.run import in_its_units
from coverlife.cli.status import status_of
from coverlife.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 computed, 1 a target is missed (with --check), 2 bad input, "
    "3 no trustworthy answer, 4 the run failed.",
)
for _command in (
    analyses.assess,
    analyses.design,
    analyses.sweep,
    fit.fit,
    weather.weather,
    portfolio.portfolio,
    example.example,
    validate.validate,
    serve.serve,
):
    app.command()(in_its_units(_command))
app.command("map")(in_its_units(maps.map_surveys))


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
    """Service life of reinforced concrete under chloride and carbonation.

    Start with: coverlife example bridge-deck --out deck.toml
    """


def main() -> None:
    # At Python's own pace, collecting garbage takes a fifth of the time that imports take.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # On Windows, Typer would take "cores[1].csv" as a pattern, and so read cores1.csv.
    if status := status_of(lambda: app(prog_name="coverlife", windows_expand_args=False)):
        sys.exit(status)
