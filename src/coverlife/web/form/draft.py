"""The case that a tab is editing. Its text is the one truth: it is what is computed, and saved."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import TypeVar

from coverlife.case.case import BASE, unchecked
from coverlife.case.edited_variant import variant_names
from coverlife.case.nesting import require_shallow
from coverlife.case.overrides import Data, lookup
from coverlife.case.rewriting import rewritten
from coverlife.errors import InputError
from coverlife.life.structure.member import COVER
from coverlife.quantities.kinds import LENGTH
from coverlife.quantities.systems import System, system_named, system_of
from coverlife.web.form.boxes import Box, unit_of
from coverlife.web.form.edits import Editor
from coverlife.web.limits import MOST_CASE_BYTES

T = TypeVar("T")
_MOST_STEPS_BACK = 100


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()


@dataclass(frozen=True)
class Version:
    """`saved` is the digest of the text as it was last opened or saved."""

    name: str
    text: str
    saved: str

    @classmethod
    def opened(cls, name: str, text: str) -> "Version":
        return cls(name, text, _digest(text))


def require_small(text: str, name: str) -> None:
    if len(text.encode()) > MOST_CASE_BYTES:
        raise InputError(
            f"{name}: larger than {MOST_CASE_BYTES // 1000} kB, the limit for a case in the "
            "workbench. Run it with the command line"
        )


def system_of_case(text: str) -> System:
    """The one that it sets, or else that in which the cover is written."""
    with suppress(InputError):
        cover = lookup(data := unchecked(text, ""), COVER)
        if stated := lookup(data, "project.units"):
            return system_named(stated)
        parts = cover.values() if isinstance(cover, dict) else [cover]
        units = (unit_of(part, LENGTH) for part in parts)
        return next((system_of(unit.written) for unit in units if unit), "SI")
    return "SI"


class Draft:
    def __init__(self, now: Version) -> None:
        self.now = now
        self.before: list[Version] = []
        self.undone: list[Version] = []
        self._editor = Editor()
        self._typing_in: Box | None = None

    @property
    def is_saved(self) -> bool:
        return _digest(self.now.text) == self.now.saved

    def mark_saved(self) -> None:
        old, saved = self.now.saved, _digest(self.now.text)
        self.before, (self.now,), self.undone = (
            [replace(version, saved=saved) if version.saved == old else version for version in part]
            for part in (self.before, [self.now], self.undone)
        )

    def data(self) -> Data:
        """A fresh copy. Raises `InputError` if the text is not even laid out as a case."""
        return unchecked(self.now.text, self.now.name)

    def variants(self) -> list[str]:
        with suppress(InputError):
            return variant_names(self.data())
        return [BASE]

    def pause(self) -> None:
        """What is typed next is a step of its own."""
        self._typing_in = None

    def go_to(self, version: Version, box: Box | None = None) -> None:
        """All that is typed into one box in a row is one step to undo."""
        require_small(version.text, version.name)
        if version != self.now:
            if box is None or box != self._typing_in:
                self.before = [*self.before[-_MOST_STEPS_BACK:], self.now]
            self.now, self.undone, self._typing_in = version, [], box

    def open(self, name: str, text: str) -> None:
        self.go_to(Version.opened(name, text))
        self._editor = Editor()

    def step(self, *, back: bool) -> None:
        source, target = (self.before, self.undone) if back else (self.undone, self.before)
        if source:
            target.append(self.now)
            self.now, self._typing_in = source.pop(), None

    def change(self, change: Callable[[Data], T], box: Box | None = None) -> T:
        outcome = change(data := self.data())
        require_shallow(data, self.now.name)
        self.go_to(replace(self.now, text=rewritten(self.now.text, data)), box)
        return outcome

    def type(self, variant: str, box: Box, text: str) -> list[str]:
        """Returns the keys that the edit left out of the case."""
        if box.shape == "source":
            self.go_to(replace(self.now, text=text), box)
        elif box.path and variant in self.variants():
            return self.change(lambda data: self._editor.apply(data, variant, box, text), box)
        return []
