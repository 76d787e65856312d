"""The command that fits cores and cover surveys."""

from pathlib import Path
from typing import Annotated

import typer

import coverlife
from coverlife.cli import options
from coverlife.cli.options import table_option
from coverlife.cli.run import Outputs, refuse_to_replace_a_case, telling_of, write_part
from coverlife.errors import InputError, NoAnswerError


def _left_out(written: list[str]) -> dict[str, list[float]]:
    from coverlife.quantities.kinds import LENGTH
    from coverlife.quantities.problem import ValueProblem

    depths: dict[str, list[float]] = {}
    for item in written:
        name, _, depth = item.rpartition("=")
        try:
            depths.setdefault(name.strip(), []).append(LENGTH.convert(depth))
        except ValueProblem:
            raise InputError(f'--leave-out {item}: write CORE=DEPTH, such as "C1=15 mm"') from None
    return depths


def fit(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="CSV, TSV, xlsx, xls, ods or Parquet.", readable=False),
    ],
    age: Annotated[
        str | None, typer.Option(metavar="TIME", help='The time of exposure, such as "14 yr".')
    ] = None,
    initial: Annotated[
        str | None,
        typer.Option(metavar="NUMBER", help="The background chloride, in the file's unit."),
    ] = None,
    keep_first: Annotated[
        bool, typer.Option("--keep-first", help="Fit the first layer too.")
    ] = False,
    from_peak: Annotated[
        bool, typer.Option("--from-peak", help="Fit from the highest reading inward.")
    ] = False,
    leave_out: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CORE=DEPTH", help='Leave a reading out: "C1=15 mm". May be repeated.'
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.toml",
            help="Write the fitted distributions, as part of a case: the usual way.",
        ),
    ] = None,
    observations: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.toml",
            help="Write the readings as observations, to update a well-founded guess.",
        ),
    ] = None,
    sheet: options.SheetName = None,
    depth_column: Annotated[str | None, table_option("NAME", "Its header, or its number.")] = None,
    chloride_column: Annotated[
        str | None, table_option("NAME", "Its header, or its number.")
    ] = None,
    core_column: Annotated[str | None, table_option("NAME", "Or several, between commas.")] = None,
    cover_column: Annotated[str | None, table_option("NAME", "Its header, or its number.")] = None,
    depth_unit: Annotated[
        str | None, table_option("UNIT", "If the header has none. Of any length.")
    ] = None,
    chloride_unit: Annotated[
        str | None, table_option("UNIT", "%concrete, %binder, kg/m3, lb/yd3 or ppm.")
    ] = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    layout: options.LayoutFile = None,
    save_layout: options.SaveLayout = None,
    as_json: options.Json = False,
    report: options.Report = None,
    units: options.Units = None,
    csv: options.Csv = None,
    xlsx: options.Xlsx = None,
) -> None:
    """What do the cores, the carbonation depths and the cover survey say?"""
    if keep_first and from_peak:
        raise InputError("give either --keep-first or --from-peak, not both")
    outputs = Outputs(
        [file, *filter(None, [layout])],
        as_json,
        report,
        csv,
        xlsx,
        (out, observations, save_layout),
    )
    for part in filter(None, (out, observations)):
        refuse_to_replace_a_case(part, "fit")
    with telling_of(save_layout):
        result = coverlife.fit(
            file,
            age=age,
            initial=initial,
            layers="all" if keep_first else "from-peak" if from_peak else "drop-first",
            leave_out=_left_out(leave_out or []),
            sheet=sheet,
            depth_column=depth_column,
            chloride_column=chloride_column,
            core_column=core_column,
            cover_column=cover_column,
            depth_unit=depth_unit,
            chloride_unit=chloride_unit,
            decimal=decimal,
            encoding=encoding,
            layout=layout,
            save_layout=save_layout,
        )
    outputs.deliver(result)
    if not (result.member or result.cover_mm or result.carbonation):
        raise NoAnswerError(f"{file}: no profile could be fitted")
    for path, observed in ((out, False), (observations, True)):
        if path:
            write_part(path, result.to_case(as_observations=observed))
