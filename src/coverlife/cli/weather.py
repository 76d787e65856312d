"""The command that reads a weather file."""

from pathlib import Path
from typing import Annotated

import typer

import coverlife
from coverlife.cli import options
from coverlife.cli.run import Outputs, refuse_to_replace_a_case, write_part


def weather(
    file: Annotated[
        Path, typer.Argument(metavar="FILE.epw", help="An EnergyPlus weather file.", readable=False)
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Write the weather as part of a case.")
    ] = None,
    as_json: options.Json = False,
    report: options.Report = None,
    units: options.Units = None,
    csv: options.Csv = None,
) -> None:
    """What are the site's temperature, humidity and days of wetness?"""
    outputs = Outputs([file], as_json, report, csv, others=(out,))
    if out:
        refuse_to_replace_a_case(out, "weather")
    outputs.deliver(result := coverlife.weather(file))
    if out:
        write_part(out, result.to_case())
