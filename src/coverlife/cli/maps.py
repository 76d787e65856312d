"""The command that maps surveys, and the chance of corrosion."""

from pathlib import Path
from typing import Annotated, Any

import typer

import coverlife
from coverlife.cli import options
from coverlife.cli.options import table_option
from coverlife.cli.run import Outputs, read_case
from coverlife.errors import InputError


def _option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help)


def map_surveys(
    case: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[CASE [PART]...]",
            help="With a case, the map shows the chance of corrosion, now and later.",
            readable=False,
        ),
    ] = None,
    potentials: Annotated[
        str | None, _option("FILE", "Half-cell potentials. Write FILE#SHEET for one sheet.")
    ] = None,
    electrode: Annotated[
        str | None,
        _option("NAME", "copper-sulphate, calomel, silver-chloride or silver-chloride-1M."),
    ] = None,
    thresholds: Annotated[
        str | None, _option("LOW,HIGH", 'Such as "-350 mV, -200 mV". Default: ASTM C876\'s.')
    ] = None,
    covers: Annotated[str | None, _option("FILE", "Cover readings.")] = None,
    cores: Annotated[
        str | None,
        _option("FILE", "The positions of the case's cores: columns Core, x (m), y (m)."),
    ] = None,
    age: Annotated[
        str | None,
        _option(
            "TIME",
            "The later age. Default: the longest target life, or in 10 years if that is later.",
        ),
    ] = None,
    changes: options.Changes = None,
    spacing: Annotated[
        str | None, table_option("LENGTH", 'Of the grids; or of columns and rows: "1 m, 0.5 m".')
    ] = None,
    depth_unit: Annotated[
        str | None, table_option("UNIT", "Of covers, if no title has it.")
    ] = None,
    decimal: options.Decimal = None,
    as_json: options.Json = False,
    report: options.Report = None,
    units: options.Units = None,
    csv: options.Csv = None,
    xlsx: options.Xlsx = None,
) -> None:
    """Where is corrosion likely? Maps half-cell potentials, covers and cores."""
    from coverlife.field.surveys.surveys import SurveyFile

    if changes and not case:
        raise InputError("--set: needs a case")
    for path in (path for path in case or () if path.suffix.lower() != ".toml"):
        raise InputError(f"{path}: is not a case. Name a survey with --potentials or --covers")
    surveys = [SurveyFile.named(file).path for file in (potentials, covers, cores) if file]
    outputs = Outputs([*(case or ()), *surveys], as_json, report, csv, xlsx)
    result = coverlife.corrosion_map(
        read_case(case, changes) if case else None,
        potentials=potentials,
        electrode=electrode,
        thresholds=thresholds,
        covers=covers,
        cores=cores,
        spacing=spacing,
        age=age,
        depth_unit=depth_unit,
        decimal=decimal,
    )
    outputs.deliver(result)
