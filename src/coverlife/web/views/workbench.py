"""The workbench of one tab: it joins the draft, the form and the views."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePath
from typing import Any, cast, get_args

from nicegui import background_tasks, ui

from coverlife.case.case import BASE, unchecked
from coverlife.case.overrides import Data, lookup, merged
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
from coverlife.web.starts import JobName, job_of
from coverlife.web.uploads import Uploads
from coverlife.web.views.asked_of import ASKED
from coverlife.web.views.asking import AskingView
from coverlife.web.views.cores import CoresView
from coverlife.web.views.fit_into_case import consequences, is_in, named_after
from coverlife.web.views.inputs_pane import TITLE, InputsPane
from coverlife.web.views.job_strip import JobStrip
from coverlife.web.views.outlook import FaultBanner, OutlookView
from coverlife.web.views.running_job import Runner, warn
from coverlife.web.views.tab_state import Edit, TabState, ViewName
from coverlife.web.workers import core_jobs
from coverlife.web.workers.pool import Workers
from coverlife.web.workers.questions import Question

_SOURCE_HELP = "This is what Save writes. You can edit it here, and the form follows."
_WAITING = (
    "There is no result yet. Read the laboratory's table under Cores and use its fit, or give the "
    "missing values in the form."
)
_FIRST_VIEWS: dict[JobName, ViewName] = {
    "protection": "Compare",
    "standing": "Cores",
    "stock": "Stock",
}


def job_and_view(text: str, job: JobName | None) -> tuple[JobName, ViewName]:
    """A job starts at its own view. A case that is opened shows its result."""
    if job:
        return job, _FIRST_VIEWS.get(job, "Result")
    with suppress(InputError):
        return job_of(unchecked(text, "")), "Result"
    return "design", "Result"


class Bench:
    """`on_change` is called after anything that the tab should remember."""

    def __init__(
        self, state: TabState, workers: Workers, uploads: Uploads, on_change: Callable[[], None]
    ) -> None:
        self.state, self.draft, self._on_change = state, Draft(state.case), on_change
        self._error: CoverlifeError | None = None
        self._computed: tuple[Question, System] | None = None
        self._on_offer: list[Data] = []
        self.inputs = InputsPane(state, self.draft, self._change)
        with tag("div", "answers", role="region", aria_label="Results") as self.answers:
            with ui.tabs(on_change=lambda event: self.show_view(event.value)) as self.tabs:
                for name in get_args(ViewName):
                    ui.tab(name)
            self.tabs.props("dense no-caps align=left")
            self._strip = JobStrip(state)
            with tag("div", "scrolling", tabindex=0) as self.scrolling:
                self._banner = FaultBanner(self._go_to_fault)
                self._reading = Runner(workers)
                self._outlook = OutlookView(state, workers, self._show_fault)
                self._asking = {
                    own.view: AskingView(own, state, workers, uploads, self._use_cover)
                    for own in ASKED
                }
                self.cores = CoresView(
                    state, workers, uploads, self._use_fit, self._note_fit, on_change
                )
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
        self.cores.root.visible = view == "Cores"
        for name, asking in self._asking.items():
            asking.root.visible = view == name
        self._draw_for_the_view()
        self._source_view.visible = view == "Case file"
        self._outlook.draw()
        self._draw_source(None)
        self._on_change()

    def _part(self, text: str, what: str) -> Data:
        return named_after(unchecked(text, f"the {what}"), PurePath(self.state.cores.name).stem)

    def _note_fit(self, parts: list[str]) -> None:
        self._on_offer = []
        with suppress(InputError):  # using it will say what is wrong
            self._on_offer = [self._part(text, "fit") for text in parts]
        self._draw_strip()

    def _draw_strip(self) -> None:
        """A reading that is unticked after the fit was used changes the fit, but not the case."""
        lacks = False
        if self._on_offer:
            with suppress(InputError, ValueProblem):
                data = self.draft.data()
                lacks = not any(is_in(data, part) for part in self._on_offer)
        self._strip.draw(self.inputs.layer, lacks_the_fit=lacks)

    def _draw_for_the_view(self) -> None:
        self._draw_strip()
        for own in (own for own in ASKED if own.view == self.state.view):
            self._asking[own.view].show([*own.slots(self.state)])

    def _draw_source(self, typed: Typed) -> None:
        if self._source_view.visible:
            self._source.show(Slot(Box("source"), "", self.draft.now.text), typed)

    def refresh(self, typed: Typed = None) -> None:
        """Bring everything in line with the draft. A result that it outdates goes at once."""
        self.state.case = self.draft.now
        self.inputs.draw(None if typed and typed[0].shape == "source" else typed)
        self._draw_source(typed)
        self._draw_for_the_view()
        if self._computed != (asked := (self.state.question(), self.state.system)):
            self._computed, self._error = asked, None
            self._banner.show(None, "")
            for asking in self._asking.values():
                asking.clear()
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
        elif box.shape == "ask":
            if len(box.path) == 2 and (asking := self._asking.get(str(box.path[0]))):
                asking.edit(str(box.path[1]), text)
        elif box.shape in ("variant", "system"):
            if box.shape == "variant":
                state.variant = text
            else:
                for asking in self._asking.values():
                    asking.pin_units()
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
        self._asking["Design"].draw()
        for name in ("Sweep", "Stock"):  # these are of one variant
            self._asking[name].clear()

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
        ui.notify(f"The mean cover is now {cover}. Undo takes that back.")
        self.refresh()
        focus(self.scrolling)

    def take_table(self, purpose: str, token: str, name: str) -> None:
        """One that was dropped has no purpose, and goes to the view or the job that reads such."""
        state = self.state
        if not purpose and state.view != "Cores":
            is_of_members = state.view == "Stock" or (state.job == "stock" and state.view != "Map")
            purpose = "members" if is_of_members else "potentials" * (state.view == "Map")
        if view := next((own.view for own in ASKED if purpose in own.files), None):
            self.show_view(cast(ViewName, view))
            self._asking[view].take(purpose, token, name)
        else:
            self.cores.take(token, name)
            self.show_view("Cores")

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
            part = suited_to(self.draft.data(), self._part(text, what))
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

    def open(self, name: str, text: str, job: JobName | None) -> None:
        """Nothing that was asked of the case before holds for this one."""
        state = self.state
        self.draft.open(name, text)
        state.variant, state.system, state.asked, state.files = BASE, system_of_case(text), {}, {}
        state.job, view = job_and_view(text, job)
        self.inputs.form.clear()
        if job:
            self.cores.take("", "")
        self.refresh()
        self.show_view(view)

    def _variant_at_fault(self) -> str | None:
        if not isinstance(error := self._error, CaseError):
            return None
        start = f"{self.state.case.name}: variant "
        return error.place.removeprefix(start) if error.place.startswith(start) else BASE

    def _show_fault(self, error: CoverlifeError | None) -> Any:
        self._error = error
        layer = self.inputs.layer
        lacks_the_fit = (
            self.state.job == "standing" and layer and not lookup(layer.whole, "member.age")
        )
        self._banner.show(
            error, self.state.case.name, _WAITING * bool(lacks_the_fit and "missing" in str(error))
        )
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
