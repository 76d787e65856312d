"""One row of the form: an input or an option, with its help and its fault."""

import re
from collections.abc import Mapping
from dataclasses import replace

from nicegui import ui

from coverlife.case.labels import with_labels
from coverlife.web.form.boxes import bare_number
from coverlife.web.form.controls import Control, Typed, assign, button, focus, tag, words
from coverlife.web.form.entries import Entry, Slot

_BY_THE_LISTS = "Choose the roles and units under “What each column holds”, and compute again"


def sentence(cause: str) -> str:
    """With the form's labels for keys. A file's name at its start stays as it is spelt."""
    # A box needs neither the quotes nor the brackets of a file.
    cause = re.sub(r', in quotes: "(.*?)"', r", as in \1", re.sub(r': \["[^]]*"\]$', "", cause))
    cause = with_labels(cause)
    start = cause[:1].upper() if re.match(r"[a-z]+[.,]?( |$)", cause) else cause[:1]
    return start + cause[1:] + "." * (cause[-1:] not in ".?")


def in_the_forms_words(message: str, labels: Mapping[str, str]) -> str:
    """The analyses name a command's flags, which here are boxes."""
    message = re.sub(
        r"(Say so|Name your own|Name the year built|Add a column|Keep one, or|Or pass)"
        r".* with --(id-|year-)?column.*",
        _BY_THE_LISTS,
        message,
    )
    message = re.sub(r"Name one: .*#SHEET", "Name one in its box above", message)
    message = re.sub(r"--column\b", "the column", message)
    return re.sub(
        r"--([a-z][a-z-]*[a-z])",
        lambda flag: (
            f"“{labels[name]}”" if (name := flag[1].replace("-", "_")) in labels else flag[0]
        ),
        message,
    )


class Row:
    def __init__(self, entry: Entry, table: str) -> None:
        self._entry, self._owner, self._with_rare = entry, entry.label or table, False
        self._controls: dict[str, Control] = {}
        self._unit: str | None = None
        with tag("div", "entry" + " brief" * entry.is_brief, data_key=entry.key) as root:
            if entry.is_brief:
                root.props["title"] = entry.help
            with tag("div", "head"):
                with tag("div", "about"):
                    words("b", entry.label)
                    self._help = words("span", entry.help, "help")
                self._sketch = ui.html(sanitize=False).classes("sketch")
            with tag("div", "controls") as self._line:
                self._family = entry.family and Control(
                    entry.family, f"{self._owner}: distribution"
                )
                self._more = button(
                    "…",
                    self._reveal,
                    "quiet",
                    aria_label=f"{self._owner}: cut-offs and more",
                    title="Cut-offs and more",
                )
            self._source = words("p", "", "source")
            self._fault = words("p", "", "fault", role="alert")
        self.show(entry, None)

    def suits(self, entry: Entry) -> bool:
        """Whether it can be changed into that entry in place."""
        kinds = [(e.label, bool(e.family), bool(e.slots[0].choices)) for e in (self._entry, entry)]
        return kinds[0] == kinds[1]

    def _reveal(self) -> None:
        self._with_rare = True
        self.show(self._entry, None)
        focus(self._controls[next(slot.key for slot in self._entry.slots if slot.rare)].element)

    def _add(self, slot: Slot, position: int) -> None:
        alone = bool(self._entry.label) and not slot.box.part
        name = self._owner if alone else f"{self._owner}: {slot.label.removeprefix('or ')}"
        with self._line:
            self._controls[slot.key] = Control(slot, name, caption=not alone)
        self._controls[slot.key].root.move(target_index=position + bool(self._family))

    def _in_the_last_unit(self, entry: Entry, typed: Typed) -> Entry:
        """An input that is emptied, or gets another family, keeps the unit that it showed."""
        if not any(slot.unit_is_guess for slot in entry.slots):
            self._unit = entry.slots[0].box.unit
        elif typed and self._unit is not None:
            slots = (
                replace(slot, box=replace(slot.box, unit=self._unit), hint="")
                if slot.unit_is_guess and (not slot.text or bare_number(slot.text) is None)
                else slot
                for slot in entry.slots
            )
            return replace(entry, slots=tuple(slots))
        else:
            self._unit = None
        return entry

    def show(self, entry: Entry, typed: Typed) -> None:
        self._entry = entry = self._in_the_last_unit(entry, typed)
        self._with_rare |= any(
            slot.rare and slot.box.is_at(typed and typed[0]) for slot in entry.slots
        )
        slots = {slot.key: slot for slot in entry.slots if self._with_rare or not slot.rare}
        for key in self._controls.keys() - slots.keys():
            self._controls.pop(key).root.delete()
        for position, (key, slot) in enumerate(slots.items()):
            if key not in self._controls:
                self._add(slot, position)
            self._controls[key].show(slot, typed)
            if slot.box.part:
                assign(
                    self._controls[key].element,
                    "aria-label",
                    f"{self._owner}: {slot.label.removeprefix('or ')}",
                )
        if self._family and entry.family:
            self._family.show(entry.family, typed)
        self._more.visible = len(slots) < len(entry.slots)
        self._help.text, self._source.text = entry.help, entry.source
        self._sketch.content = entry.sketch

    def show_faults(self, faults: Mapping[str, str]) -> Control | None:
        """Returns the first control at fault."""
        own = {slot.key: slot for slot in self._entry.slots if slot.key in faults}
        several = len(self._controls) > 1
        causes = [
            f"{slot.label.removeprefix('or ')}: " * several + faults[key]
            for key, slot in own.items()
        ]
        if whole := self._entry.key in faults and not own:
            causes.append(faults[self._entry.key])
        self._fault.text = " ".join(map(sentence, causes))
        wrong = [control for key, control in self._controls.items() if whole or key in own]
        for control in self._controls.values():
            control.mark(self._fault if control in wrong else None)
        return next(iter(wrong), None)
