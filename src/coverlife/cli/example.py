"""The command that hands out the shipped cases."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from coverlife.cli.run import tell
from coverlife.errors import InputError
from coverlife.examples import example_names, example_tables, example_text, example_title
from coverlife.files import check_writable, write_whole


def example(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="The case to write out.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE", help="Write it to a file, not the screen."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """List the shipped cases, or write one out as a template."""
    names = example_names()
    if name is None:
        if out:
            raise InputError(f"say which example to write. Choose from: {', '.join(names)}")
        for known in names:
            print(f"{known:<{max(map(len, names))}}  {example_title(known)}")
        tell(f"To write one out: coverlife example {names[0]} --out case.toml")
        return
    text = example_text(name)
    if out is None:
        sys.stdout.write(text)
        return
    contents = {out.parent / file: table for file, table in example_tables(name).items()}
    for path in (out, *contents):
        check_writable(path)
        if path.is_file() and not force and path.read_bytes() != contents.get(path):
            raise InputError(f"{path}: already exists. Choose another name, or add --force")
    for path, table in contents.items():
        write_whole(path, table)
        tell(f"Wrote {path}")
    write_whole(out, text)
    tell(f"Wrote {out}. Next: coverlife assess {out} --report report.html")
