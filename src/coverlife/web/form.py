"""The form: sections that open and close, built only as far as they are seen."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from nicegui.element import Element

from coverlife.case.rewriting import KeyPath
from coverlife.web.controls import Control, ask, assign, button, focus, tag, words
from coverlife.web.edits import dotted
from coverlife.web.entries import Entry
from coverlife.web.rows import Row, Typed, sentence
from coverlife.web.sections import Addable, Section


@dataclass
class Folding:
    """What the user has opened. It outlasts the form's being built anew."""

    sections: dict[str, bool] = field(default_factory=dict)
    in_full: set[str] = field(default_factory=set)


def _is_within(key: str, outer: str) -> bool:
    return not outer or key == outer or key.startswith((f"{outer}.", f"{outer}["))


def _layout(section: Section) -> object:
    inner = [(part.key, part.removable) for part in section.sections]
    return section.model and section.model.text, inner, section.addable


class _SectionView:
    def __init__(self, section: Section, form: "Form") -> None:
        self.section, self._form = section, form
        self._rows: dict[str, Row] = {}
        self._inner: dict[str, _SectionView] = {}
        self._model: Control | None = None
        self._body: Element | None = None
        with tag("section", f"depth-{min(len(section.path), 2)}", data_key=section.key):
            with tag("div", "title") as title:
                self.header = button(section.title, self._toggle, "fold")
                self._summary = words("span", "", "summary")
                if section.removable:
                    remove = partial(form.put, section.path, None)
                    button("Remove", remove, "quiet", aria_label=f"Remove {section.title}")
            title.visible = bool(section.path)
            self._fault = words("p", "", "fault", role="alert")
            self._inside = tag("div", "inside")
        self._open(form.folding.sections.get(section.key, section.leads or not section.path))

    def _toggle(self) -> None:
        self._open(not self._inside.visible)
        self.show_faults(self._form.faults, opening=False)

    def _open(self, wanted: bool) -> None:
        self._form.folding.sections[self.section.key] = self._inside.visible = wanted
        assign(self.header, "aria-expanded", wanted)
        if wanted and self._body is None:
            with self._inside:
                if self.section.model:
                    self._model = Control(self.section.model, f"{self.section.title}: model")
                self._body = tag("div")
            self._build()
        self._summarise()

    def _summarise(self) -> None:
        section = self.section
        given = sum(entry.main for entry in section.entries) + len(section.sections)
        parts = [section.model.text if section.model else "", f"{given} given" * bool(given)]
        self._summary.text = "" if self._inside.visible else ", ".join(filter(None, parts))

    def _build(self) -> None:
        assert self._body
        section, self._rows = self.section, {}
        with self._body.clear():
            words("p", section.help, "help")
            self._places = {entry.key: tag("div") for entry in section.entries if entry.main}
            self._more = button("", self._show_all, "quiet more")
            self._places |= {entry.key: tag("div") for entry in section.entries if not entry.main}
            self._inner = {part.key: _SectionView(part, self._form) for part in section.sections}
            with tag("div", "additions"):
                for addable in section.addable:
                    button(
                        f"+ {addable.label}",
                        partial(self._form.add, addable),
                        "chip",
                        aria_label=f"Add {addable.label}",
                    )
        self._show_rows(None)

    def _show_all(self) -> None:
        self._form.folding.in_full.add(self.section.key)
        self._show_rows(None)
        focus(self.header)

    def _add_row(self, entry: Entry) -> None:
        with self._places[entry.key]:
            self._rows[entry.key] = Row(entry, self.section.title)
        hidden = len(self._places.keys() - self._rows.keys())
        self._more.visible = hidden > 0
        self._more.text = f"Show {hidden} more"

    def _show_rows(self, typed: Typed) -> None:
        entries = self.section.entries
        in_full = self.section.key in self._form.folding.in_full or not any(e.main for e in entries)
        self._more.visible &= bool(entries)
        for entry in entries:
            if entry.key in self._rows:
                self._rows[entry.key].show(entry, typed)
            elif entry.key in self._places and (entry.main or in_full):
                self._add_row(entry)

    def show(self, section: Section, typed: Typed) -> None:
        before, self.section = self.section, section
        self._summarise()
        if self._body is None:
            return
        if self._model and section.model:
            self._model.show(section.model, typed)
        if _layout(before) != _layout(section):
            self._build()
            return
        self._show_rows(typed)
        for part in section.sections:
            self._inner[part.key].show(part, typed)

    def show_faults(self, faults: Mapping[str, str], *, opening: bool = True) -> Element | None:
        """Returns the first control at fault, after opening the way to it."""
        own = set(self.section.keys()) & faults.keys()
        if own and opening:
            self._open(True)
        self._fault.text = sentence(faults[self.section.key]) if self.section.key in own else ""
        wrong: list[Element | None] = [self.header if self._fault.text else None]
        for entry in self.section.entries if self._body else ():
            if entry.key not in self._rows and own & {entry.key, *(s.key for s in entry.slots)}:
                self._add_row(entry)
            if entry.key in self._rows and (control := self._rows[entry.key].show_faults(faults)):
                wrong.append(control.element)
        wrong += [inner.show_faults(faults) for inner in self._inner.values()]
        return next((element for element in wrong if element is not None), None)

    def find(self, key: str) -> "_SectionView":
        return next((v.find(key) for k, v in self._inner.items() if _is_within(key, k)), self)


class Form:
    """`put` adds a table to the case, or with None removes it."""

    def __init__(self, put: Callable[[KeyPath, Any], None]) -> None:
        self._put, self.folding = put, Folding()
        self.faults: Mapping[str, str] = {}
        self._root = tag("div")
        self._view: _SectionView | None = None

    def put(self, path: KeyPath, value: Any) -> None:
        self.folding.sections |= {dotted(path[:size]): True for size in range(len(path) + 1)}
        self._put(path, value)
        if self._view and (near := self._view.find(dotted(path))).section.path:
            focus(near.header)

    async def add(self, addable: Addable) -> None:
        if not addable.named:
            self.put(addable.path, addable.start)
        elif name := await ask(
            f"{addable.label}: a short name for the new one", "Add", with_name=True
        ):
            self.put((*addable.path, name), addable.start)

    def build(self, section: Section | None) -> None:
        with self._root.clear():
            self._view = _SectionView(section, self) if section else None
            if not section:
                words("p", "The form comes back once the case file's text can be read.", "help")

    def show(self, section: Section, typed: Typed) -> None:
        if self._view:
            self._view.show(section, typed)
        else:
            self.build(section)

    def show_faults(self, faults: Mapping[str, str]) -> Element | None:
        """Each goes to the nearest key that the form has."""
        if not self._view:
            return None
        known, nearest = list(self._view.section.keys()), dict[str, str]()
        for key, cause in faults.items():
            place = max((outer for outer in known if _is_within(key, outer)), key=len)
            nearest[place] = (
                cause if place == key else f"{key.removeprefix(place).lstrip('.')}: {cause}"
            )
        self.faults = {key: cause for key, cause in nearest.items() if key}
        return self._view.show_faults(self.faults)
