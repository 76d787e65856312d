"""Write the pages and the picture that come from the code. Tests keep the pages current."""

import inspect
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from accuracy import page as accuracy_page
from browser import LAPTOP, headless_browser, workbench
from tab import Tab

from coverlife import models
from coverlife.case.outline import known_tables
from coverlife.life.chain.table import Model, Table, specs_of
from coverlife.life.chain.target import Target
from coverlife.life.sources import REFERENCES
from coverlife.quantities.spec import Spec, range_in_words
from coverlife.report.document.blocks import Block, Grid, Heading
from coverlife.report.pages import validation
from coverlife.validation.papers import validate

DOCS = Path(__file__).resolve().parents[1] / "docs"


def _input_row(name: str, spec: Spec) -> str:
    value = spec.default
    if isinstance(value, Mapping):
        value = ", ".join(f"{key} {part}" for key, part in value.items()).removeprefix("dist ")
    default = "" if value is None else f"{value} ({spec.source})"
    meaning = f"{spec.label}. {spec.help}".strip()
    unit = spec.kind.inside
    usual = "0, or " * spec.or_zero + range_in_words(spec.usual, unit)
    scatter = (
        f"std {range_in_words(spec.scatter, unit)}"
        if spec.can_be_negative
        else f"CoV {range_in_words(spec.scatter, '')}"
    )
    usual += f"; {scatter}" * (not spec.fixed)
    return f"| `{name}` | {spec.symbol} | {meaning} | {spec.kind.spellings} | {usual} | {default} |"


def _usual(table: type[Table], name: str) -> str:
    ranges = [
        f"{u.what} {range_in_words(u.ends, u.unit)}".strip() for u in table.usual if u.key == name
    ]
    return f" Usual: {'; '.join(ranges)}." if ranges else ""


def _listed_parent(table: type[Table]) -> type[Model] | None:
    listed = [known for _, known in known_tables() if issubclass(known, Model)]
    return next((base for base in table.__mro__[1:] if base in listed), None)


def _section(path: str, table: type[Table]) -> Iterator[str]:
    head = f"[[{path}]]" if path == "correlation" else f"[{path}]"
    model = table if issubclass(table, Model) else None
    yield f"## `{head}`" + (f' with `model = "{model.name}"`' if model else "")
    yield inspect.cleandoc(table.__doc__ or "")
    if model:
        yield f"```text\n{model.formula}\n```\n\nSource: {model.source}."
    parent = _listed_parent(table)
    if parent:
        yield f'It has the keys of `"{parent.name}"`, and these.'
    inherited = parent.model_fields if parent else {}
    if specs := {k: v for k, v in specs_of(table).items() if k not in inherited}:
        rows = [_input_row(name, spec) for name, spec in specs.items() if not spec.internal]
        yield "\n".join(
            ["| Input | Symbol | Meaning | Units | Usual | Default |", "|---" * 6 + "|", *rows]
        )
    # Every limit has the keys of a target, so they are listed once, under [limits].
    owner = Target if path == "limits" else table
    shared = Target.model_fields if issubclass(table, Target) else inherited
    options = [
        f"| `{name}` | {field.description}{_usual(owner, name)} |"
        for name, field in owner.model_fields.items()
        if field.description and name not in shared
    ]
    if options:
        yield "\n".join(["| Key | Meaning |", "|---|---|", *options])


def reference() -> str:
    parts = [
        "# Case reference",
        "Every table and key of a case. [The case file](case-file.md) explains how to write them. "
        "An input without a default is needed when a limit reads it. A mean or a scatter outside "
        "its usual range gets a warning; chloride's range is carried to other bases by 350 kg/m3 "
        "of binder and 2,300 kg/m3 of concrete.\n"
        "`python dev.py docs` generates this page.",
    ]
    parts += [part for path, table in known_tables() for part in _section(path, table) if part]
    return "\n\n".join(parts) + "\n"


def _markdown(block: Block) -> str:
    if isinstance(block, Grid):
        rule = ["---:" if side == "r" else "---" for side in block.align]
        lines = [block.header, rule, *([cell.text for cell in row] for row in block.cells)]
        return "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return f"## {block.text}" if isinstance(block, Heading) else block.text


def validation_page() -> str:
    head = [f"# {validation.TITLE}", "This is the output of `coverlife validate`."]
    sources = ["## Sources", "\n".join(f"- {full}" for full in sorted(REFERENCES.values()))]
    return "\n\n".join([*head, *map(_markdown, validation.blocks(validate())), *sources]) + "\n"


def models_page() -> str:
    parts = ["# Model functions", f"`coverlife.models`. {' '.join(models.__doc__.split())}"]
    parts.append("`python dev.py docs` generates this page.")
    for name in models.__all__:
        function = getattr(models, name)
        arguments = ", ".join(
            key if argument.default is argument.empty else f"{key}={argument.default!r}"
            for key, argument in inspect.signature(function).parameters.items()
        )
        parts += [f"## `{name}`", f"`({arguments})`", inspect.cleandoc(function.__doc__)]
    return "\n\n".join(parts) + "\n"


def screenshots() -> None:
    with workbench() as server, headless_browser() as browser:
        sys.path.append(str(DOCS.parent / "tests" / "support"))  # for the synthetic weather
        from guided_jobs import JOBS, Counted

        for name, job in JOBS.items():
            with TemporaryDirectory() as folder:
                tab = Tab(browser.new_context(viewport=LAPTOP), server.address, Path(folder))
                job(user := Counted(tab))
                tab.page.add_style_tag(content=".q-notifications { display: none }")
                tab.page.locator(".scrolling").evaluate("pane => pane.scrollTo(0, 0)")
                tab.page.mouse.move(0, 0)
                tab.page.screenshot(path=DOCS / "images" / f"{name}.png")
                print(f"{name}: {user.actions} actions")


PAGES = {
    "methods/accuracy.md": accuracy_page.text,
    "reference/case-reference.md": reference,
    "reference/python/models.md": models_page,
    "methods/validation.md": validation_page,
}

if __name__ == "__main__":
    for name, page in PAGES.items():
        (DOCS / name).write_text(page(), encoding="utf-8", newline="\n")
    screenshots()
