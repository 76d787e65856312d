"""Where a case comes from: an example, a preset, or a file."""

from collections.abc import Callable
from functools import partial
from inspect import getfile
from pathlib import Path
from typing import Any

from coverlife.case.outline import models_at
from coverlife.case.rewriting import rewritten
from coverlife.case.text import parse
from coverlife.examples import example_names, example_text, example_title
from coverlife.life.chain.onset import CAUSES, INGRESS
from coverlife.web.form.controls import button, file_button, tag, words

CASE_FILES = ".toml,.txt"


def preset_case(model: str, zone: str, cause: str = INGRESS) -> str:
    text = Path(getfile(models_at(cause)[model])).with_name(f"{model}.toml").read_text("utf-8")
    data = parse(text, model)
    return rewritten(text, data | {"exposure": dict.fromkeys(data["exposure"], zone)})


def start_view(start: Callable[[str, str], Any]) -> None:
    """`start` takes the name and the text of a case."""
    words("h1", "How long does the member last?")
    with tag("div", "ways"):
        with tag("div"):
            words("h2", "Start from an example")
            with tag("div", "examples"):
                for name in example_names():
                    button(example_title(name), partial(start, f"{name}.toml", example_text(name)))
        with tag("div"):
            words("h2", "Start from a preset")
            words(
                "p",
                "Choose where the member stands. Every value that a preset gives is shown with "
                "its source.",
                "help",
            )
            for cause, (name, model) in ((c, own) for c in CAUSES for own in models_at(c).items()):
                if model.starting_case:
                    words("h3", model.starting_case)
                    with tag("div", "additions", role="group", aria_label=model.starting_case):
                        for zone in model.zones:
                            button(
                                zone,
                                partial(start, "case.toml", preset_case(name, zone, cause)),
                                "chip",
                            )
            words("h2", "Open a case")
            file_button("Open a case file…", "case", CASE_FILES)
            words("p", "Or drop one on this page.", "help")
