"""The command that recomputes the papers."""

import json
from typing import Annotated

import typer

from coverlife.cli.options import Json, Report, Units
from coverlife.cli.run import Outputs, progress_bar, tell
from coverlife.errors import NoAnswerError
from coverlife.files import write_whole
from coverlife.version import __version__


def validate(
    papers: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PAPER]...", help="yang, lu, zhang, li or sobhani. Default: all."),
    ] = None,
    as_json: Json = False,
    report: Report = None,
    units: Units = None,
) -> None:
    """Recompute every published number, and show paper, ours and the difference."""
    from rich.console import Console

    from coverlife.analysis.result import RESULT_FORMAT, strict
    from coverlife.report.document import formats, terminal
    from coverlife.report.document.blocks import Document
    from coverlife.report.pages import validation
    from coverlife.validation import papers as every

    Outputs([], as_json, report, None)
    if (units or "").lower() == "us":
        tell("warning: the papers' numbers are shown as they were printed, in SI.")
    with progress_bar("Validating") as progress:
        result = every.validate(papers, progress)
    blocks = list(validation.blocks(result))
    if report:
        document = Document(
            validation.TITLE, "Validation", blocks, footer=f"coverlife {__version__}"
        )
        write_whole(report, formats.renderer_for(report, tell)(document))
        tell(f"Wrote {report}")
    if as_json:
        print(json.dumps({"format": RESULT_FORMAT, "version": __version__, **strict(result)}))
    else:
        terminal.print_blocks(Console(), [*blocks[1:], blocks[0]])
    if not result.holds:
        raise NoAnswerError("this installation does not reproduce what it should")
