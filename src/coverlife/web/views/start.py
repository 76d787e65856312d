"""Where a case comes from: an example, a preset, or a file."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files
from typing import Any

from coverlife.case.presets import ZONES
from coverlife.case.rewriting import rewritten
from coverlife.case.text import parse
from coverlife.examples import example_names, example_text, example_title
from coverlife.web.form.controls import button, file_button, tag, words

CASE_FILES = ".toml,.txt"
_PRESETS = {
    "fib34": "fib Bulletin 34: from the binder and the zone",
    "life365": "The Life-365 model: from the mix and the zone",
}


def preset_case(model: str, zone: str) -> str:
    text = files("coverlife.life.ingress").joinpath(f"{model}.toml").read_text("utf-8")
    return rewritten(text, parse(text, model) | {"exposure": {"zone": zone}})


def start_view(start: Callable[[str, str], Any]) -> None:
    """`start` takes the name and the text of a case."""
    words("h1", "How long does the member last under chloride?")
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
            for model, title in _PRESETS.items():
                words("h3", title)
                with tag("div", "additions", role="group", aria_label=title):
                    for zone in ZONES:
                        button(zone, partial(start, "case.toml", preset_case(model, zone)), "chip")
            words("h2", "Open a case")
            file_button("Open a case file…", "case", CASE_FILES)
            words("p", "Or drop one on this page.", "help")
