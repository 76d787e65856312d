"""The browser's own controls. Their edits go through workbench.js, which never loses one."""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Any, TypeAlias

from nicegui import ui
from nicegui.element import Element
from nicegui.elements.mixins.text_element import TextElement

from coverlife.report.document.numbers import pretty_unit
from coverlife.web.form.boxes import Box, bare_number
from coverlife.web.form.entries import Slot

Typed: TypeAlias = tuple[Box, str] | None  # the edit that led here, if it was one
_TALL = ("list", "rows", "source")


def tag(name: str, classes: str = "", /, **attributes: Any) -> Element:
    element = Element(name).classes(classes)
    element.props.update({key.replace("_", "-"): value for key, value in attributes.items()})
    return element


def words(name: str, text: str = "", classes: str = "", **attributes: Any) -> TextElement:
    element = TextElement(tag=name, text=text).classes(classes)
    element.props.update({key.replace("_", "-"): value for key, value in attributes.items()})
    return element


def button(
    text: str, action: Callable[[], Any], classes: str = "", **attributes: Any
) -> TextElement:
    return words("button", text, classes, type="button", **attributes).on(
        "click", lambda: action(), []
    )


def file_button(text: str, purpose: str, accept: str, classes: str = "") -> TextElement:
    chooser = f"() => coverlife.choose({json.dumps(purpose)}, {json.dumps(accept)})"
    return words("button", text, classes, type="button").on("click", js_handler=chooser)


def manual_link(text: str, page: str) -> TextElement:
    return words("a", text, "manual", href=f"/manual/{page}.md", target="_blank")


def report_buttons(what: str, download: Callable[[str], Any]) -> None:
    """`download` takes the ending of the file's name."""
    words("span", f"Download {what}:", "help")
    for name, suffix in (("PDF", "pdf"), ("Word", "docx"), ("HTML", "html")):
        button(name, partial(download, suffix), aria_label=f"Download {what} as {name}")


def assign(element: Element, name: str, value: Any) -> None:
    """Only a change is sent to the browser."""
    if element.props.get(name) != value:
        element.props[name] = value


def focus(element: Element) -> None:
    element.client.run_javascript(f"coverlife.focus({json.dumps(element.html_id)})")


def to_top(element: Element) -> None:
    element.client.run_javascript(
        f"document.getElementById({json.dumps(element.html_id)}).scrollTo(0, 0)"
    )


def address(box: Box) -> str:
    return json.dumps(asdict(box))


def tick(label: str, box: Box, *, ticked: bool, **attributes: Any) -> Element:
    with tag("label", "tick"):
        control = tag(
            "input", type="checkbox", defaultChecked=ticked, data_box=address(box), **attributes
        )
        words("span", label)
    return control


async def ask(
    question: str, action: str, *, with_name: bool = False, points: Sequence[str] = ()
) -> str | None:
    """The name that was typed, or "" for a plain yes; None if the user thinks better of it."""
    with ui.context.client.content, ui.dialog() as dialog, tag("form", "question") as form:
        dialog.props["aria-label"] = question
        with tag("label"):
            words("p", question)
            if with_name:
                tag(
                    "input",
                    name="answer",
                    required=True,
                    maxlength=40,
                    autofocus=True,
                    autocomplete="off",
                )
        with tag("ul"):
            for point in points:
                words("li", point)
        with tag("div", "actions"):
            words("button", action, "primary", type="submit")
            button("Cancel", lambda: dialog.submit(None), autofocus=not with_name)
        form.on(
            "submit.prevent",
            lambda event: dialog.submit(str(event.args).strip()),
            js_handler="(event) => emit(event.target.elements.answer?.value ?? '')",
        )
    answer: str | None = await dialog.on("hide", dialog.delete)
    return answer


class Control:
    """A box or a list of choices, with its caption and its unit.

    The browser owns what is in it. It takes a text from here only when `data-put` changes, and
    then only if nothing newer has been typed.
    """

    def __init__(self, slot: Slot, name: str, *, caption: bool = True) -> None:
        self._described, self._shown, self._puts = slot, replace(slot, choices=()), 0
        kind = "select" if slot.choices else "textarea" if slot.box.shape in _TALL else "input"
        with tag("label", f"control {kind} {slot.box.shape}") as self.root:
            self._caption = words("span", slot.label, "caption") if caption else None
            with tag("span", "field"):
                self.element = tag(kind, aria_label=name, spellcheck=False, autocomplete="off")
                self._unit = words("span", "", "unit")
        self._draw(slot)

    def _draw(self, slot: Slot) -> None:
        before, self._shown, element = self._shown, slot, self.element
        if slot.choices != before.choices:
            with element.clear():
                for value, label in slot.choices:
                    words("option", label, value=value)
        self._puts += (slot.text, slot.choices) != (before.text, before.choices)
        assign(element, "data-box", address(slot.box))
        assign(element, "data-text", slot.text)
        assign(element, "data-put", self._puts)
        if self._caption:
            self._caption.text = slot.label
        if not slot.choices:
            other_unit = bool(slot.hint) and slot.hint_unit != slot.box.unit
            assign(element, "placeholder", f"{slot.hint} {slot.hint_unit * other_unit}".strip())
            bare = bare_number(slot.text) is not None if slot.text.strip() else not other_unit
            self._unit.text = pretty_unit(slot.box.unit) * (bare or slot.box.shape == "list")

    def show(self, slot: Slot, typed: Typed) -> None:
        """While someone types, boxes keep their texts and units, however the case writes them."""
        before, self._described = self._described, slot
        if typed and slot.box.is_at(typed[0]):
            self._puts += 1  # after a reload, the edit is known but not yet in its box
            self._draw(slot if slot.choices else replace(slot, box=typed[0], text=typed[1]))
        elif not typed or slot != before:
            self._draw(slot)

    @property
    def label(self) -> str:
        return self._described.label

    @property
    def text(self) -> str:
        return self._described.text

    def put(self, text: str) -> None:
        self.show(replace(self._described, text=text), None)

    def mark(self, fault: Element | None) -> None:
        assign(self.element, "aria-invalid", "true" if fault else None)
        assign(self.element, "aria-errormessage", fault.html_id if fault else None)
