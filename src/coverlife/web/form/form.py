"""The form: sections that open and close, built only as far as they are seen."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from nicegui.element import Element

from coverlife.case.rewriting import KeyPath
from coverlife.web.form.controls import Control, Typed, ask, assign, button, focus, tag, words
from coverlife.web.form.edits import dotted
from coverlife.web.form.entries import Entry
from coverlife.web.form.rows import Row, sentence
from coverlife.web.form.sections import Addable, Section


@dataclass
class Folding:
    """What the user has opened. It outlasts a table's being removed and brought back."""

    sections: dict[str, bool] = field(default_factory=dict)
    in_full: set[str] = field(default_factory=set)


def _is_within(key: str, outer: str) -> bool:
    return not outer or key == outer or key.startswith((f"{outer}.", f"{outer}["))


class _SectionView:
    """It changes in place, so that the keyboard never loses the box that it is in."""

    def __init__(self, section: Section, form: "Form", depth: int) -> None:
        self.section, self._form, self._depth = section, form, depth
        self._rows: dict[str, Row] = {}
        self._inner: dict[str, _SectionView] = {}
        self._chips: dict[str, Element] = {}
        self._model: Control | None = None
        self._body: Element | None = None
        with tag("section", f"depth-{min(depth, 2)}", data_key=section.key) as self.root:
            with tag("div", "title") as title:
                self.header = button(section.title, self._toggle, "fold")
                self._summary = words("span", "", "summary")
                remove = partial(form.put, section.path, None)
                self._removal = button(
                    "Remove", remove, "quiet", aria_label=f"Remove {section.title}"
                )
            title.visible = bool(depth)
            self._fault = words("p", "", "fault", role="alert")
            self._inside = tag("div", "inside")
        self._open(form.folding.sections.get(section.key, section.leads or not depth))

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
                self._body, self._tables = tag("div", "entries"), tag("div")
                self._lacking = words("p", "", "fault", role="alert")
                self._additions = tag("div", "additions")
            self._build_rows()
            self._show_tables(None)
            self._build_chips()
        self._summarise()

    def _summarise(self) -> None:
        section = self.section
        self._removal.visible = section.removable
        given = sum(entry.main for entry in section.entries) + len(section.sections)
        parts = [section.model.text if section.model else "", f"{given} given" * bool(given)]
        self._summary.text = "" if self._inside.visible else ", ".join(filter(None, parts))

    def _build_rows(self) -> None:
        assert self._body
        section, self._rows = self.section, {}
        with self._body.clear():
            words("p", section.help, "help")
            self._places = {entry.key: tag("div") for entry in section.entries if entry.main}
            self._more = button("", self._show_all, "quiet more")
            self._places |= {entry.key: tag("div") for entry in section.entries if not entry.main}
        self._show_rows(None)

    def _show_tables(self, typed: Typed) -> None:
        wanted = {part.key: part for part in self.section.sections}
        for key in self._inner.keys() - wanted.keys():
            self._inner.pop(key).root.delete()
        for position, (key, part) in enumerate(wanted.items()):
            if key in self._inner:
                self._inner[key].show(part, typed)
            else:
                with self._tables:
                    self._inner[key] = _SectionView(part, self._form, self._depth + 1)
                self._inner[key].root.move(target_index=position)

    def _build_chips(self) -> None:
        with self._additions.clear():
            self._chips = {
                dotted(addable.path): button(
                    f"+ {addable.label}",
                    partial(self._form.add, addable),
                    "chip",
                    aria_label=f"Add {addable.label}",
                )
                for addable in self.section.addable
            }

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
        entries = {entry.key: entry for entry in section.entries}
        gone = self._places.keys() - entries.keys()
        if (
            (before.model and before.model.text) != (section.model and section.model.text)
            or entries.keys() - self._places.keys()
            or (not self._depth and [entry.key for entry in before.entries] != [*entries])
            or (gone and not typed)
            or any(
                not row.suits(entries[k])
                for k, row in self._rows.items()
                if k in entries and not typed
            )
        ):
            self._build_rows()
        else:
            self._show_rows(typed)
        self._show_tables(typed)
        if before.addable != section.addable:
            self._build_chips()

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
        if self._body:
            lacking = [key for key in self._chips if key in faults and key != self.section.key]
            self._lacking.text = " ".join(sentence(f"{key}: {faults[key]}") for key in lacking)
            wrong += [self._chips[key] for key in lacking]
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
        self._unreadable = words(
            "p", "The form comes back once the case file's text can be read.", "help"
        )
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

    def clear(self) -> None:
        self._root.clear()
        self._view, self.folding = None, Folding()

    def show(self, section: Section | None, typed: Typed) -> None:
        self._root.visible, self._unreadable.visible = bool(section), not section
        if section and self._view:
            self._view.show(section, typed)
        elif section:
            with self._root:
                self._view = _SectionView(section, self, 0)

    def show_faults(self, faults: Mapping[str, str]) -> Element | None:
        """Each goes to the nearest key that the form has."""
        if not (self._view and self._root.visible):
            return None
        known, nearest = list(self._view.section.keys()), dict[str, str]()
        for key, cause in faults.items():
            place = max((outer for outer in known if _is_within(key, outer)), key=len)
            nearest[place] = (
                cause if place == key else f"{key.removeprefix(place).lstrip('.')}: {cause}"
            )
        self.faults = {key: cause for key, cause in nearest.items() if key}
        return self._view.show_faults(self.faults)
