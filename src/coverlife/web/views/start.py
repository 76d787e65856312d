"""Where a case comes from: a job, an example, or a file."""

from collections.abc import Callable
from functools import partial
from typing import Any

from coverlife.examples import example_names, example_text, example_title
from coverlife.web.form.controls import button, file_button, manual_link, tag, words
from coverlife.web.starts import JOBS, starts_of

CASE_FILES = ".toml,.txt"


def start_view(start: Callable[..., Any]) -> None:
    """`start` takes the name and the text of a case, and its job if that is known."""
    words("h1", "What is the job?")
    with tag("div", "jobs"):
        for name, job in JOBS.items():
            with tag("section", name, aria_label=job.title):
                with tag("div", "title"):
                    words("h2", job.title)
                    manual_link("Guide", job.guide)
                words("p", job.gives, "help")
                for heading, cases in starts_of(name):
                    words("h3", heading)
                    with tag("div", "additions", role="group", aria_label=heading or job.title):
                        for label, text in cases.items():
                            button(label, partial(start, "case.toml", text, name), "chip")
    words("h2", "Open a case")
    with tag("div", "actions"):
        file_button("Open a case file…", "case", CASE_FILES)
        words("span", "Or drop one on this page.", "help")
    words("h2", "Start from an example")
    words(
        "p",
        "Their data are synthetic, or those of a paper. For your own work, start from a job.",
        "help",
    )
    with tag("div", "examples"):
        for example in example_names():
            button(example_title(example), partial(start, f"{example}.toml", example_text(example)))
