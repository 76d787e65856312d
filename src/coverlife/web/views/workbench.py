"""The workbench of one tab: it joins the draft, the form and the views."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path, PurePath
from typing import Any, get_args

from nicegui import background_tasks, ui

from coverlife.case.case import BASE, unchecked
from coverlife.case.overrides import Data, merged
from coverlife.case.scenario import CaseError
from coverlife.case.site_weather import suited_to
from coverlife.errors import CoverlifeError, InputError
from coverlife.life.structure.member import COVER
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.systems import System
from coverlife.web.form.boxes import Box
from coverlife.web.form.controls import Control, Typed, ask, focus, tag, to_top, words
from coverlife.web.form.draft import Draft, system_of_case
from coverlife.web.form.entries import Slot
from coverlife.web.form.rows import sentence
from coverlife.web.uploads import Uploads
from coverlife.web.views.cores import CoresView
from coverlife.web.views.design import DesignView
from coverlife.web.views.fit_into_case import consequences, named_after
from coverlife.web.views.inputs_pane import TITLE, InputsPane
from coverlife.web.views.outlook import FaultBanner, OutlookView
from coverlife.web.views.running_job import Runner, warn
from coverlife.web.views.tab_state import Edit, TabState, ViewName
from coverlife.web.workers import core_jobs
from coverlife.web.workers.jobs import DESIGNS, Question
from coverlife.web.workers.pool import Workers

_SOURCE_HELP = "This is what Save writes. You can edit it here, and the form follows."


class Bench:
    """`on_change` is called after anything that the tab should remember."""

    def __init__(
        self, state: TabState, workers: Workers, uploads: Uploads, on_change: Callable[[], None]
    ) -> None:
        self.state, self.draft, self._on_change = state, Draft(state.case), on_change
        self._error: CoverlifeError | None = None
        self._computed: tuple[Question, System] | None = None
        self.inputs = InputsPane(state, self.draft, self._change)
        with tag("div", "answers", role="region", aria_label="Results") as self.answers:
            with ui.tabs(on_change=lambda event: self.show_view(event.value)) as self.tabs:
                for name in get_args(ViewName):
                    ui.tab(name)
            self.tabs.props("dense no-caps align=left")
            with tag("div", "scrolling", tabindex=0) as self.scrolling:
                self._banner = FaultBanner(self._go_to_fault)
                self._reading = Runner(workers)
                self._outlook = OutlookView(state, workers, self._show_fault)
                self._design = DesignView(state, workers, self._use_cover)
                self.cores = CoresView(state, workers, uploads, self._use_fit, on_change)
                with tag("div", "view") as self._source_view:
                    words("p", _SOURCE_HELP, "help")
                    self._source = Control(Slot(Box("source"), ""), "Case file text", caption=False)
        self.cores.restart()
        self.refresh()
        self.show_view(state.view)

    def show_view(self, view: ViewName) -> None:
        self.state.view = self.tabs.value = view
        to_top(self.scrolling)
        self._outlook.root.visible = view in ("Result", "Compare")
        self._design.root.visible, self.cores.root.visible = view == "Design", view == "Cores"
        self._source_view.visible = view == "Case file"
        self._outlook.draw()
        self._draw_source(None)
        self._on_change()

    def _draw_source(self, typed: Typed) -> None:
        if self._source_view.visible:
            self._source.show(Slot(Box("source"), "", self.draft.now.text), typed)

    def refresh(self, typed: Typed = None) -> None:
        """Bring everything in line with the draft. A result that it outdates goes at once."""
        self.state.case = self.draft.now
        self.inputs.draw(None if typed and typed[0].shape == "source" else typed)
        self._draw_source(typed)
        if self._computed != (asked := (self.state.question(), self.state.system)):
            self._computed, self._error = asked, None
            self._banner.show(None, "")
            self._design.clear()
            self._outlook.restart()
        else:
            self._show_fault(self._error)
        self._on_change()

    def receive(self, edits: Iterable[Edit]) -> None:
        for edit in edits:
            try:
                self._edit(edit.box, edit.text)
            except InputError as error:
                warn(error)
                self.inputs.draw((edit.box, edit.text))
                self._draw_source((edit.box, edit.text))
                self.refresh()  # the boxes must show what is computed

    def _edit(self, box: Box, text: str) -> None:
        state = self.state
        if box.shape in ("fit", "reading"):
            self.cores.edit(box, text)
        elif box.shape == "design":
            state.design = text if text in DESIGNS else state.design
            self._design.choice.put(state.design)
            self._design.clear()
        elif box.shape in ("variant", "system"):
            if box.shape == "variant":
                state.variant = text
            else:
                state.system = "US" if text == "US" else "SI"
                self.cores.restart()
            self._look_again()
        else:
            if lost := self.draft.type(BASE if box == TITLE else state.variant, box, text):
                notice = f"Set aside until you choose the other model again: {', '.join(lost)}"
                ui.notify(notice, multi_line=True)
            self.refresh((box, text))

    def _look_again(self) -> None:
        """At the same case, in another variant or other units."""
        self.draft.pause()
        self.refresh()
        self._outlook.draw()
        self._design.draw()

    def _change(self, change: Callable[[Data], Any]) -> bool:
        try:
            self.draft.change(change)
        except InputError as error:
            warn(error)
            return False
        self.refresh()
        return True

    def _show_result(self) -> None:
        self.show_view("Result")
        focus(self.scrolling)

    def _use_cover(self, cover: str) -> None:
        self.draft.pause()
        self.draft.type(
            self.state.variant, Box("value", tuple(COVER.split(".")), part="mean"), cover
        )
        self.refresh()
        self._show_result()

    async def _use_fit(self, text: str) -> None:
        await self._use_part(text, "fit")

    def take_weather(self, path: Path) -> None:
        async def use(text: str, told: Sequence[str]) -> None:
            with self.answers:
                await self._use_part(text, "weather", told)

        def receive(found: tuple[str, Sequence[str]]) -> None:
            background_tasks.create(use(*found))

        self._reading.start(
            f"Reading {path.name}…",
            self.state.in_its_units(partial(core_jobs.weather, path)),
            receive,
        )

    async def _use_part(self, text: str, what: str, told: Sequence[str] = ()) -> None:
        try:
            part = named_after(unchecked(text, f"the {what}"), PurePath(self.state.cores.name).stem)
            part = suited_to(self.draft.data(), part)
            points = [*told, *consequences(self.draft.data(), part)]
        except (InputError, ValueProblem) as error:
            warn(sentence(str(error)))
            return
        if (
            points
            and await ask("This changes the base case:", f"Use the {what}", points=points) is None
        ):
            return
        if self._change(lambda data: data.update(merged(data, part))):
            ui.notify(f"The {what} is now part of the base case. Undo takes it out again.")
            self._show_result()

    def open(self, name: str, text: str) -> None:
        self.draft.open(name, text)
        self.state.variant, self.state.system = BASE, system_of_case(text)
        self.inputs.form.clear()
        self.refresh()
        self.show_view("Result")

    def _variant_at_fault(self) -> str | None:
        if not isinstance(error := self._error, CaseError):
            return None
        start = f"{self.state.case.name}: variant "
        return error.place.removeprefix(start) if error.place.startswith(start) else BASE

    def _show_fault(self, error: CoverlifeError | None) -> Any:
        self._error = error
        self._banner.show(error, self.state.case.name)
        here = isinstance(error, CaseError) and self._variant_at_fault() == self.state.variant
        return self.inputs.form.show_faults(
            error.faults if isinstance(error, CaseError) and here else {}
        )

    def _go_to_fault(self) -> None:
        if (variant := self._variant_at_fault()) not in (None, self.state.variant):
            self.state.variant = variant or BASE
            self._look_again()
        if (element := self._show_fault(self._error)) is not None:
            focus(element)
        else:
            self.show_view("Case file")
