"""The workbench of one tab: it joins the draft, the form and the views."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, get_args

from nicegui import ui

from coverlife.case.case import BASE, unchecked
from coverlife.case.layer import Layer
from coverlife.case.overrides import Data, merged
from coverlife.case.rewriting import KeyPath, at
from coverlife.case.scenario import CaseError
from coverlife.errors import CoverlifeError, InputError
from coverlife.life.member import COVER
from coverlife.web.boxes import Box, text_of
from coverlife.web.controls import Control, ask, button, focus, tag, to_top, words
from coverlife.web.cores_view import CoresView
from coverlife.web.design_view import DesignView
from coverlife.web.draft import Draft, system_of_case
from coverlife.web.edits import put
from coverlife.web.entries import Describer, Slot
from coverlife.web.form import Folding, Form
from coverlife.web.jobs import DESIGNS
from coverlife.web.outlook_view import FaultBanner, OutlookView
from coverlife.web.rows import Typed
from coverlife.web.running import warn
from coverlife.web.sections import form_of
from coverlife.web.state import Edit, TabState, ViewName
from coverlife.web.uploads import Uploads
from coverlife.web.workers import Workers

_TITLE = Box("text", ("title",))
_HOW_TO_TYPE = "A number takes the unit beside it; or type another, as in “2 in”."
_INHERITED = "Grey values come from the base case. Type over one to change it in this variant."


class Bench:
    """`on_change` is called after anything that the tab should remember."""

    def __init__(
        self, state: TabState, workers: Workers, uploads: Uploads, on_change: Callable[[], None]
    ) -> None:
        self.state, self.draft, self._on_change = state, Draft(state.case), on_change
        self._error: CoverlifeError | None = None
        with tag("div", "inputs", role="region", aria_label="Inputs", tabindex=-1) as self.inputs:
            with tag("div", "toolbar"):
                self._choosers = tag("div", "controls")
            self._form = Form(self._put)
        with tag("div", "answers", role="region", aria_label="Results") as self.answers:
            with ui.tabs(on_change=lambda event: self.show_view(event.value)) as self.tabs:
                for name in get_args(ViewName):
                    ui.tab(name)
            self.tabs.props("dense no-caps align=left")
            with tag("div", "scrolling", tabindex=0) as self.scrolling:
                self._banner = FaultBanner(self._go_to_fault)
                self._outlook = OutlookView(state, workers, self._show_fault)
                self._design = DesignView(state, workers, self._use_cover)
                self.cores = CoresView(state, workers, uploads, self._use_fit, on_change)
                self._source = tag("div", "view")
        self.cores.restart()
        self.refresh(anew=True)
        self.show_view(state.view)

    def show_view(self, view: ViewName) -> None:
        self.state.view = self.tabs.value = view
        to_top(self.scrolling)
        self._outlook.root.visible = view in ("Result", "Compare")
        self._design.root.visible, self.cores.root.visible = view == "Design", view == "Cores"
        self._source.visible = view == "Case file"
        self._outlook.draw()
        self._draw_source()
        self._on_change()

    def _draw_source(self) -> None:
        with self._source.clear():
            if self._source.visible:
                words(
                    "p",
                    "This is what Save writes. You can edit it here, and the form follows.",
                    "help",
                )
                Control(
                    Slot(Box("source"), "", self.draft.now.text), "Case file text", caption=False
                )

    def _draw_choosers(self, title: str) -> None:
        state, names = self.state, tuple((name, name) for name in self.draft.variants())
        with self._choosers.clear():
            Control(Slot(_TITLE, "Title", title), "Title")
            self._variants = Control(
                Slot(Box("variant"), "Variant", state.variant, choices=names), "Variant"
            )
            button("Add variant", self._add_variant)
            self._removal = button("Remove", self._remove_variant, aria_label="Remove this variant")
            Control(
                Slot(Box("system"), "Units", state.system, choices=(("SI", "SI"), ("US", "US"))),
                "Units",
            )
            self._advice = words("p", "", "help")

    def _draw_form(self, typed: Typed, *, anew: bool) -> None:
        state, data = self.state, None
        with suppress(InputError):  # the assessment will say what is wrong
            data = self.draft.data()
        if state.variant not in self.draft.variants():
            state.variant = BASE
        if anew:
            self._draw_choosers(text_of(at(data, _TITLE.path)))
        self._removal.visible = state.variant != BASE
        self._advice.text = _HOW_TO_TYPE if state.variant == BASE else _INHERITED
        section = (
            None
            if data is None
            else form_of(Describer(Layer.of(data, state.variant), state.variant, state.system))
        )
        if typed and section and not anew:
            self._form.show(section, typed)
        else:
            self._form.build(section)

    def refresh(self, typed: Typed = None, *, anew: bool = False) -> None:
        """Bring everything in line with the draft. A result that it outdates goes at once."""
        changed = self.state.case != self.draft.now or (anew and not typed)
        self.state.case = self.draft.now
        self._draw_form(typed, anew=anew)
        if not (typed and typed[0].shape == "source"):
            self._draw_source()
        if changed:
            self._error = None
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
                self.refresh(anew=True)  # the form must show what is computed

    def _edit(self, box: Box, text: str) -> None:
        state = self.state
        if box.shape in ("fit", "reading"):
            self.cores.edit(box, text)
        elif box.shape == "design":
            state.design = text if text in DESIGNS else state.design
            self._design.clear()
        elif box.shape in ("variant", "system"):
            if box.shape == "variant":
                state.variant = text
            else:
                state.system = "US" if text == "US" else "SI"
            self.refresh()
            self._outlook.draw()
            self._design.draw()
        else:
            if lost := self.draft.type(box, text):
                ui.notify(
                    f"Set aside until you choose the other model again: {', '.join(lost)}",
                    multi_line=True,
                )
            self.refresh((box, text), anew=box.shape == "source")

    def _change(self, change: Callable[[Data], Any]) -> bool:
        try:
            self.draft.change(change)
        except InputError as error:
            warn(error)
            return False
        self.refresh(anew=True)
        return True

    def _put(self, path: KeyPath, value: Any) -> None:
        def change(data: Data) -> None:
            place = Layer.of(data, self.state.variant).prefix + path
            if value is None or at(data, place) is None:
                put(data, place, value)
            if value is None and len(path) > 1 and at(data, place[:-1]) in ({}, []):
                put(data, place[:-1], None)

        self._change(change)

    async def _add_variant(self) -> None:
        name = await ask("A name for the variant, such as thicker cover", "Add", with_name=True)
        if name in self.draft.variants():
            warn(f"There is a variant named {name} already.")
        elif name:
            self.state.variant = name
            self._change(lambda data: put(data, ("variants", name), {}))
            focus(self._variants.element)

    def _remove_variant(self) -> None:
        def change(data: Data) -> None:
            put(data, ("variants", self.state.variant), None)
            put(data, ("variants",), data.get("variants") or None)

        self._change(change)
        focus(self._variants.element)

    def _use_cover(self, cover: str) -> None:
        self.draft.type(
            Box("value", tuple(COVER.split(".")), self.state.variant, part="mean"), cover
        )
        self.refresh(anew=True)
        self.show_view("Result")
        focus(self.scrolling)

    def _use_fit(self, part: str) -> None:
        if self._change(lambda data: data.update(merged(data, unchecked(part, "the fit")))):
            ui.notify("The fit is now part of the base case. Undo takes it out again.")
            self.show_view("Result")
            focus(self.scrolling)

    def open(self, name: str, text: str) -> None:
        self.draft.open(name, text)
        self.state.variant, self._form.folding = BASE, Folding()
        self.state.system = system_of_case(text)
        self.refresh(anew=True)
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
        return self._form.show_faults(error.faults if isinstance(error, CaseError) and here else {})

    def _go_to_fault(self) -> None:
        if (variant := self._variant_at_fault()) not in (None, self.state.variant):
            self.state.variant = variant or BASE
            self._draw_form(None, anew=True)
        if (element := self._show_fault(self._error)) is not None:
            focus(element)
        else:
            self.show_view("Case file")
