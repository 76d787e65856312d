"""The left of the workbench: the title, the variant and the units, above the form."""

from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from functools import partial
from typing import Any

from coverlife.case.case import BASE
from coverlife.case.edited_variant import Layer, variant_names
from coverlife.case.overrides import Data
from coverlife.case.rewriting import KeyPath, at
from coverlife.errors import InputError
from coverlife.web.form.boxes import Box, text_of
from coverlife.web.form.controls import (
    Control,
    Typed,
    ask,
    button,
    file_button,
    focus,
    tag,
    to_top,
    words,
)
from coverlife.web.form.draft import Draft
from coverlife.web.form.edits import put
from coverlife.web.form.entries import Describer, Slot
from coverlife.web.form.form import Form
from coverlife.web.form.sections import form_of
from coverlife.web.starts import options_for
from coverlife.web.views.running_job import warn
from coverlife.web.views.tab_state import TabState

TITLE = Box("text", ("title",))
_HOW_TO_TYPE = "A number takes the unit beside it; or type another, as in “2 in”."
_INHERITED = "Grey values come from the base case. Type over one to change it in this variant."


class InputsPane:
    """`change` alters the case's data, and brings the whole workbench up to date."""

    def __init__(
        self, state: TabState, draft: Draft, change: Callable[[Callable[[Data], Any]], object]
    ) -> None:
        self._state, self._draft, self._change = state, draft, change
        self.layer: Layer | None = None
        self._offered: list[str] = []
        title, variant, units = self._choosers({})
        with tag("div", "inputs", role="region", aria_label="Inputs", tabindex=-1) as self.root:
            with tag("div", "toolbar controls"):
                self._title, self._variant = Control(title, "Title"), Control(variant, "Variant")
                button("Add variant", self._add_variant)
                self._removal = button(
                    "Remove", self._remove_variant, aria_label="Remove this variant"
                )
                self._units = Control(units, "Units")
                file_button("Weather file…", "weather", ".epw")
                self._advice = words("p", "", "help")
            self._options = tag("div", "additions", role="group", aria_label="Options to add")
            self.form = Form(self._put)

    def _choosers(self, data: Data) -> tuple[Slot, Slot, Slot]:
        names = tuple((name, name) for name in variant_names(data))
        return (
            Slot(TITLE, "Title", text_of(data.get("title"))),
            Slot(Box("variant"), "Variant", self._state.variant, choices=names),
            Slot(Box("system"), "Units", self._state.system, choices=(("SI", "SI"), ("US", "US"))),
        )

    def draw(self, typed: Typed) -> None:
        state, data = self._state, None
        with suppress(InputError):  # the assessment will say what is wrong
            data = self._draft.data()
        self.layer = None
        if data is None:
            self.form.show(None, typed)
            return
        if state.variant not in variant_names(data):
            state.variant = BASE
        controls = (self._title, self._variant, self._units)
        for control, slot in zip(controls, self._choosers(data), strict=True):
            control.show(slot, typed)
        self._removal.visible = state.variant != BASE
        self._advice.text = _HOW_TO_TYPE if state.variant == BASE else _INHERITED
        self.layer = Layer.of(data, state.variant)
        self.form.show(form_of(Describer(self.layer, state.system), state.job), typed)
        offered = [name for name in options_for(state.job, data) if name not in variant_names(data)]
        if offered != self._offered:
            self._offered = offered
            with self._options.clear():
                for name in offered:
                    button(
                        f"+ {name}",
                        partial(self._add_option, name),
                        "chip",
                        aria_label=f"Add {name}",
                    )

    def _add_option(self, name: str) -> None:
        def change(data: Data) -> None:
            if option := options_for(self._state.job, data).get(name):
                put(data, ("variants", name), deepcopy(option))
                self._state.variant = name

        self._change(change)
        to_top(self.root)

    def _put(self, path: KeyPath, value: Any) -> None:
        def change(data: Data) -> None:
            place = Layer.of(data, self._state.variant).prefix + path
            if value is None or at(data, place) is None:
                put(data, place, value)
            if value is None and len(path) > 1 and at(data, place[:-1]) in ({}, []):
                put(data, place[:-1], None)

        self._change(change)

    async def _add_variant(self) -> None:
        name = await ask("A name for the variant, such as thicker cover", "Add", with_name=True)
        if name in self._draft.variants():
            warn(f"There is a variant named {name} already.")
        elif name:
            self._state.variant = name
            self._change(lambda data: put(data, ("variants", name), {}))

    def _remove_variant(self) -> None:
        def change(data: Data) -> None:
            put(data, ("variants", self._state.variant), None)
            put(data, ("variants",), data.get("variants") or None)

        self._change(change)
        focus(self._variant.element)
