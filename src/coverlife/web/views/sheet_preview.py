"""The start of each table in a file, with a role and a unit to choose over each column."""

from collections.abc import Callable

from coverlife.field.layout.layout import KIND_OF, ROLES, Column
from coverlife.quantities.kinds import CHLORIDE, LENGTH, TIME
from coverlife.report.document.numbers import pretty_unit
from coverlife.web.form.boxes import Box
from coverlife.web.form.controls import Control, button, tag, words
from coverlife.web.form.entries import Slot
from coverlife.web.views.tab_state import TabState
from coverlife.web.workers.core_jobs import Preview, ShownTable

UNITS = {
    LENGTH: ("mm", "cm", "in"),
    TIME: ("yr", "months", "days"),
    CHLORIDE: ("%concrete", "%binder", "kg/m3", "lb/yd3", "ppm"),
}


class SheetPreview:
    """`restart` reads the table anew."""

    def __init__(self, state: TabState, restart: Callable[[], None]) -> None:
        self._state, self._restart = state, restart
        self._drawn: object = None
        self._controls: dict[Box, Control] = {}
        self.root = tag("div")

    def choose(self, box: Box, text: str) -> None:
        what, likeness, index = box.path
        kept = self._state.roles if what == "role" else self._state.units
        if text in ROLES or what == "unit":
            kept.setdefault(str(likeness), {})[int(index)] = text
            self._state.cores.accepted = False

    def _forget(self, likeness: str) -> None:
        self._state.roles.pop(likeness, None)
        self._state.units.pop(likeness, None)
        self._state.cores.left_out = {}
        self._restart()

    def _slots(self, table: ShownTable, column: Column) -> list[Slot]:
        role, unit = (Box("fit", (what, table.likeness, column.index)) for what in ("role", "unit"))
        units = UNITS[kind] if (kind := KIND_OF.get(column.role)) else ()
        known = dict.fromkeys([column.unit, *units])
        choices = tuple(
            (own, pretty_unit(own) or ("unit?" if units else "no unit")) for own in known
        )
        return [
            Slot(
                role, f"Role of column {column.letter}", column.role, "", "", tuple(ROLES.items())
            ),
            Slot(unit, f"Unit of column {column.letter}", column.unit, "", "", choices),
        ]

    def _build(self, table: ShownTable, *, is_chosen: bool) -> None:
        more = f", and {table.alike} more with the same headers" * bool(table.alike)
        with tag("div", "status"):
            words("b", table.title + more)
            if is_chosen:
                words("span", "Your choices for these headers are used.", "help")
                button("Forget them", lambda: self._forget(table.likeness), "quiet")
        with tag("div", "sheet"), tag("table"):
            with tag("tr"):
                tag("td")
                for column in table.columns:
                    with tag("th"):
                        words("span", column.letter)
                        for slot in self._slots(table, column):
                            self._controls[slot.box] = Control(slot, slot.label, caption=False)
            for kind, rows in (("th", table.head), ("td", table.body)):
                for number, *cells in rows:
                    with tag("tr"):
                        words("td", number, "help")
                        for cell in cells:
                            words(kind, cell)

    def show(self, preview: Preview | None) -> None:
        """The lists stay while only their choices change, so that the keyboard keeps its place."""
        tables = preview.tables if preview else ()
        chosen = [
            t.likeness in self._state.roles or t.likeness in self._state.units for t in tables
        ]
        cells = [(t.title, t.alike, t.head, t.body, [c.index for c in t.columns]) for t in tables]
        if (cells, chosen) != self._drawn:
            self._drawn, self._controls = (cells, chosen), {}
            with self.root.clear():
                for table, is_chosen in zip(tables, chosen, strict=True):
                    self._build(table, is_chosen=is_chosen)
        for slot in (s for t in tables for column in t.columns for s in self._slots(t, column)):
            self._controls[slot.box].show(slot, None)
