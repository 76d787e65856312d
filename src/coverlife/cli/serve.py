"""The command that opens the workbench."""

from importlib.util import find_spec
from typing import Annotated

import typer

from coverlife.cli.run import tell
from coverlife.errors import InputError


def serve(
    port: Annotated[
        int | None,
        typer.Option(
            metavar="NUMBER", min=0, max=65535, help="Default: 8642, or any if that is taken."
        ),
    ] = None,
    host: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS", help="Where to listen. Others can reach all but the default."
        ),
    ] = "127.0.0.1",
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Open the workbench in a browser."""
    if not host.strip():
        raise InputError("--host is empty. Give an address, or leave it out")
    if not find_spec("nicegui"):
        raise InputError(
            'the workbench needs the extra "web". In coverlife\'s folder, run: pip install ".[web]"'
        )
    from coverlife.web.server import app as server

    server.serve(host, port, browser=not no_browser, tell=tell)
