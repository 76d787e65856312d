"""The view that asks for the required cover, with its partial factors, or for a repair's year."""

from collections.abc import Callable
from functools import partial

from coverlife.errors import CoverlifeError
from coverlife.quantities.kinds import LENGTH
from coverlife.quantities.systems import unit_in
from coverlife.report.document.numbers import rounded_up
from coverlife.web.form.boxes import Box
from coverlife.web.form.controls import Control, button, report_buttons, tag, words
from coverlife.web.form.entries import Slot
from coverlife.web.form.rows import sentence
from coverlife.web.views.outlook import download
from coverlife.web.views.running_job import Runner, draw
from coverlife.web.views.tab_state import TabState
from coverlife.web.workers import jobs
from coverlife.web.workers.jobs import DESIGNS, Designed
from coverlife.web.workers.pool import Workers

_INVITATION = (
    "Find the least mean cover that meets every target, with its scatter as in the form. Sampling "
    "is the most exact; FORM also gives partial factors, and is checked by a sample."
)


class DesignView:
    """`use_cover` puts a mean cover into the variant that is being edited."""

    def __init__(self, state: TabState, workers: Workers, use_cover: Callable[[str], None]) -> None:
        self._state, self._use_cover = state, use_cover
        self._found: Designed | CoverlifeError | None = None
        choices = tuple((key, label) for key, (label, _) in DESIGNS.items())
        with tag("div", "view") as self.root:
            with tag("div", "status"):
                slot = Slot(Box("design"), "What to find", state.design, choices=choices)
                self.choice = Control(slot, slot.label, caption=False)
                button("Compute", self._start, "primary")
                self._runner = Runner(workers)
            self._content = tag("div", "live")

    def clear(self) -> None:
        self._runner.stop()
        self._receive(None)

    def _start(self) -> None:
        self._receive(None)
        job = partial(jobs.design, self._state.question(self._state.design))
        self._runner.start(
            "Searching…", self._state.in_its_units(job), self._receive, self._receive
        )

    def _receive(self, found: Designed | CoverlifeError | None) -> None:
        self._found = found
        self.draw()

    def draw(self) -> None:
        state, found = self._state, self._found
        with self._content.clear():
            if found is None:
                words("p", _INVITATION, "help")
            elif isinstance(found, CoverlifeError):
                words(
                    "p",
                    sentence(str(found).removeprefix(f"{state.case.name}: ")),
                    "refusal",
                    role="alert",
                )
            else:
                with tag("div", "actions"):
                    if cover := found.covers.get(state.variant):
                        unit = unit_in(state.system, LENGTH)
                        text = (
                            f"{rounded_up(unit.as_written(cover), 0 if unit.factor == 1 else 2)} "
                            f"{unit.written}"
                        )
                        button(
                            f"Set the mean cover of {state.variant} to {text}",
                            partial(self._use_cover, text),
                        )
                    report_buttons(
                        "design report", partial(download, self._runner, state, design=state.design)
                    )
                draw(found.pieces)
