"""Arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

_OUTPUT = "Output"

TABLE = "Reading the table"

CaseFiles = Annotated[
    list[Path],
    typer.Argument(
        metavar="CASE [PART]...",
        help="The case file (TOML). Further files, such as those from fit, add to it.",
        readable=False,
    ),
]
Method = Annotated[
    str | None,
    typer.Option(
        "--method",
        metavar="METHOD",
        help="auto, sampling, importance-sampling, subset, form, sorm or path-probability. "
        "Overrides the case's.",
    ),
]
NoFormCheck = Annotated[
    bool, typer.Option("--no-form-check", help="Leave out the sample that checks FORM and SORM.")
]
TwoStep = Annotated[
    bool,
    typer.Option(
        "--two-step",
        help="Yang's method: corrosion starts for certain at the initiation limit's life.",
    ),
]
Changes = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help='Change the case for this run: --set "member.cover.mean=60 mm". May be repeated.',
    ),
]
Check = Annotated[bool, typer.Option("--check", help="Exit with status 1 if a target is missed.")]
Json = Annotated[
    bool, typer.Option("--json", help="Print JSON in place of the table.", rich_help_panel=_OUTPUT)
]
Report = Annotated[
    Path | None,
    typer.Option(
        "--report",
        metavar="FILE",
        help="Write the report: .pdf, .docx or .html.",
        rich_help_panel=_OUTPUT,
    ),
]
Units = Annotated[
    str | None,
    typer.Option(
        "--units",
        metavar="si|us",
        help="For all that is shown, in place of the case's project.units. JSON stays in SI.",
        rich_help_panel=_OUTPUT,
    ),
]
Csv = Annotated[
    Path | None,
    typer.Option(
        "--csv", metavar="FILE.csv", help="Write the curves or the table.", rich_help_panel=_OUTPUT
    ),
]
Xlsx = Annotated[
    Path | None,
    typer.Option("--xlsx", metavar="FILE.xlsx", help="Write a workbook.", rich_help_panel=_OUTPUT),
]


def table_option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel=TABLE)


SheetName = Annotated[str | None, table_option("NAME", "Read only this sheet.")]
Decimal = Annotated[
    str | None, table_option("MARK", "comma or point, if the numbers do not show it.")
]
Encoding = Annotated[
    str | None, table_option("NAME", "The code page, such as cp1250, if the words do not show it.")
]
LayoutFile = Annotated[
    Path | None, table_option("FILE.toml", "Read the table as this layout says.")
]
SaveLayout = Annotated[
    Path | None, table_option("FILE.toml", "Write how the table is read, to edit and use again.")
]
