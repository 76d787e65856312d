"""The command that recomputes the papers."""

import json
from typing import Annotated

import typer

from coverlife.cli.options import Json, Report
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
) -> None:
    """Recompute every published number, and show paper, ours and the difference."""
    from rich.console import Console

    from coverlife.analysis.result import RESULT_FORMAT, strict
    from coverlife.report.document import html, terminal
    from coverlife.report.pages import validation
    from coverlife.validation import papers as every

    Outputs([], as_json, report, None)
    with progress_bar("Validating") as progress:
        result = every.validate(papers, progress)
    blocks = list(validation.blocks(result))
    if report:
        write_whole(report, html.render_page(validation.TITLE, "Validation", blocks))
        tell(f"Wrote {report}")
    if as_json:
        print(json.dumps({"format": RESULT_FORMAT, "version": __version__, **strict(result)}))
    else:
        terminal.print_blocks(Console(), [*blocks[1:], blocks[0]])
    if not result.holds:
        raise NoAnswerError("this installation does not reproduce what it should")
