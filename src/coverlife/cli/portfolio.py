"""The command that ranks a stock of members."""

from pathlib import Path
from typing import Annotated

import typer

import coverlife
from coverlife.cli.options import (
    Changes,
    Decimal,
    Encoding,
    Json,
    LayoutFile,
    NoFormCheck,
    Report,
    SaveLayout,
    SheetName,
    Units,
    table_option,
)
from coverlife.cli.run import Outputs, assignments, progress_bar, read_case, tell, telling_of
from coverlife.errors import InputError


def portfolio(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="The template.", readable=False)],
    table: Annotated[
        Path, typer.Argument(metavar="TABLE", help="A row for each member.", readable=False)
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The result: .csv, .xlsx or .parquet.")],
    budget: Annotated[
        str | None,
        typer.Option(
            metavar="AMOUNT", help="For each year. Each member then gets a year for its repair."
        ),
    ] = None,
    year: Annotated[
        int | None, typer.Option(metavar="YYYY", help="Today's year, if not this.")
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(
            "--method", metavar="METHOD", help="form, unless this or the case names another."
        ),
    ] = None,
    variant: Annotated[str, typer.Option(metavar="NAME", help="The template's variant.")] = "base",
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    no_form_check: NoFormCheck = False,
    changes: Changes = None,
    sheet: SheetName = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    id_column: Annotated[str | None, table_option("NAME", "Its header, or its letter.")] = None,
    year_column: Annotated[str | None, table_option("NAME", "Of the year built.")] = None,
    column: Annotated[
        list[str] | None,
        table_option(
            "NAME=KEY", 'Such as "Deckung=member.cover.mean", or "Old=unused". May be repeated.'
        ),
    ] = None,
    layout: LayoutFile = None,
    save_layout: SaveLayout = None,
    as_json: Json = False,
    report: Report = None,
    units: Units = None,
) -> None:
    """Which members need action first, and in which year? A stopped run can be started again."""
    outputs = Outputs(
        [case, table, *filter(None, [layout])], as_json, report, others=[out, save_layout]
    )
    with telling_of(save_layout), progress_bar("Solving") as progress:
        result = coverlife.portfolio(
            read_case([case], changes),
            table,
            out,
            budget=budget,
            year=year,
            method=method,
            variant=variant,
            form_check=False if no_form_check else None,
            scheduler=scheduler,
            sheet=sheet,
            decimal=decimal,
            encoding=encoding,
            id_column=id_column,
            year_column=year_column,
            columns=assignments("--column", column, "Cover=member.cover.mean [mm]"),
            layout=layout,
            save_layout=save_layout,
            progress=progress,
        )
    if result.resumed_rows:
        tell(f"Went on from a stopped run, which had solved {result.resumed_rows:,} rows")
    outputs.deliver(result)
    tell(f"Wrote {out}")
    if result.bad_rows == result.rows:
        raise InputError(
            f"{table}: no row could be solved. "
            f"{next(iter(result.first_errors), 'None has a concrete deck')}"
        )
