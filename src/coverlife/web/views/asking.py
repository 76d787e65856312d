"""A view that takes some options and files, and computes when it is told to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from coverlife.errors import CoverlifeError, InputError
from coverlife.quantities.kinds import LENGTH
from coverlife.quantities.systems import unit_in
from coverlife.web.form.boxes import Box, value_of
from coverlife.web.form.controls import Control, button, file_button, report_buttons, tag, words
from coverlife.web.form.entries import Slot
from coverlife.web.form.rows import in_the_forms_words, sentence
from coverlife.web.uploads import TABLES, Uploads
from coverlife.web.views.asked_of import Asked, roles_on_offer
from coverlife.web.views.outlook import download
from coverlife.web.views.running_job import Runner, draw
from coverlife.web.views.tab_state import TabState
from coverlife.web.workers import jobs
from coverlife.web.workers.jobs import Answer, Columns
from coverlife.web.workers.pool import Workers
from coverlife.web.workers.questions import ROLE, UNIT, Question, members_file

_MOST_COLUMNS = 40


class AskingView:
    """`use_cover` puts a mean cover into the variant that is being edited."""

    def __init__(
        self,
        asked: Asked,
        state: TabState,
        workers: Workers,
        uploads: Uploads,
        use_cover: Callable[[str], None],
    ) -> None:
        self._asked, self._state, self._uploads, self._use_cover = asked, state, uploads, use_cover
        self._found: Answer | CoverlifeError | None = None
        self._controls: dict[str, Control] = {}
        self._of_columns: dict[Box, Control] = {}
        with tag("div", "view") as self.root:
            with tag("div", "actions"):
                self._names = {}
                for purpose, label in asked.files.items():
                    file_button(f"{label}…", purpose, TABLES)
                    self._names[purpose] = words("b")
            with tag("div", "controls asked") as self._line:
                button("Compute", self.start, "primary")
            with tag("details") as self._layout:
                words("summary", "What each column holds")
                self._columns = tag("div", "columns")
            self._layout.visible = False
            with tag("div", "status"):
                self._build_actions()
                self._runner, self._writer = Runner(workers), Runner(workers)
            self._content = tag("div", "live")

    def _build_actions(self) -> None:
        """Once: a button that is built anew when the figures arrive loses a click on its way."""
        with tag("div", "actions live") as self._actions:
            report_buttons(f"{self._asked.view.lower()} report", self._download)
            table = "Table of members" if "members" in self._asked.files else "Workbook"
            button(table, partial(self._download, "xlsx"), aria_label=f"Download {table.lower()}")
            self._put_cover = button("", lambda: self._use_cover(self._nominal_cover()))
        self._actions.visible = False

    def _nominal_cover(self) -> str:
        covers = self._found.covers if isinstance(self._found, Answer) else {}
        unit, cover = unit_in(self._state.system, LENGTH), covers.get(self._state.variant)
        return f"{unit.as_written(cover):.6g} {unit.written}" if cover else ""

    @property
    def _options(self) -> dict[str, str]:
        return self._state.asked.setdefault(self._asked.view, {})

    def show(self, slots: Sequence[Slot]) -> None:
        """Its boxes, whose choices follow the case."""
        for position, slot in enumerate(slots):
            name = str(slot.box.path[1])
            if slot.choices and self._options.get(name, "") not in dict(slot.choices):
                self._options.pop(name, None)
            if name not in self._controls:
                with self._line:
                    self._controls[name] = Control(slot, slot.label)
                self._controls[name].root.move(target_index=position)
            self._controls[name].show(replace(slot, text=self._options.get(name, "")), None)
        for purpose, label in self._names.items():
            label.text = self._state.files.get(purpose, ("", ""))[1]

    def edit(self, name: str, text: str) -> None:
        self._options[name] = text
        if name in self._controls:
            self._controls[name].put(text)
        elif name.startswith(UNIT):  # a unit counts only beside a role that is stated
            box = Box("ask", (self._asked.view, role := name.replace(UNIT, ROLE, 1)))
            self._options.setdefault(
                role, self._of_columns[box].text if box in self._of_columns else ""
            )
        self.clear()

    def _amounts(self) -> dict[str, str]:
        """The options that have a unit. A bare number takes the one on show."""
        return {
            name: str(value_of(text, Box("value", unit=unit)))
            for name, unit in self._asked.units_of_bare_numbers(self._state.system).items()
            if (text := self._options.get(name, "").strip())
        }

    def pin_units(self) -> None:
        """Before the units change: a bare number keeps the unit that it was typed in."""
        for name, text in self._amounts().items():
            self._options[name] = text
            if name in self._controls:
                self._controls[name].put(text)

    def take(self, purpose: str, token: str, name: str) -> None:
        """What was chosen for one table's columns must not quietly hold for another's."""
        self._state.files[purpose] = (token, name)
        self._names[purpose].text, self._layout.visible = name, False
        for key in [key for key in self._options if key.startswith((ROLE, UNIT))]:
            del self._options[key]
        self.start()

    def clear(self) -> None:
        self._runner.stop()
        self._writer.stop()
        self._receive(None)

    def _question(self) -> Question:
        state, files = self._state, []
        for purpose in self._asked.files.keys() & state.files:
            token, name = state.files[purpose]
            if not (path := self._uploads.find(token)):
                raise InputError(f"the workbench no longer holds {name}. Choose it again")
            files.append((purpose, path))
        options = {name: text.strip() for name, text in self._options.items() if text.strip()}
        options |= self._amounts() | {"variant": state.variant}
        return Question(
            state.case.text,
            state.case.name,
            self._asked.view,
            tuple(sorted(options.items())),
            tuple(sorted(files)),
        )

    def start(self) -> None:
        self.clear()
        try:
            job = self._state.in_its_units(partial(jobs.ask, self._question()))
        except InputError as error:
            self._receive(error)
        else:
            self._runner.start("Computing…", job, self._receive, self._receive)

    def _download(self, suffix: str) -> None:
        try:
            asked = self._question()
            is_the_table = suffix == "xlsx" and "members" in self._asked.files
            name = members_file(asked).name if is_the_table else ""  # as the report calls it
            download(self._writer, self._state, asked, suffix, name)
        except InputError as error:
            self._receive(error)

    def _show_columns(self, found: Columns) -> None:
        view, self._of_columns = self._asked.view, {}
        shown = [
            c for c in found.columns if c.header and (c.index < _MOST_COLUMNS or c.role != "unused")
        ]
        with self._columns.clear():
            for column in shown:
                header, roles = column.header or "", roles_on_offer(self._state, column.role)
                words("span", header)
                for slot in (
                    Slot(
                        Box("ask", (view, ROLE + header)),
                        f"Role of {header}",
                        column.role,
                        choices=roles,
                    ),
                    Slot(
                        Box("ask", (view, UNIT + header)),
                        f"Unit of {header}",
                        self._options.get(UNIT + header, ""),
                        column.unit or "unit, if any",
                    ),
                ):
                    self._of_columns[slot.box] = Control(slot, slot.label, caption=False)
        self._layout.visible = True

    def _receive(self, found: Answer | Columns | CoverlifeError | None) -> None:
        if isinstance(found, Columns):
            self._show_columns(found)
            return
        self._found = found
        if isinstance(found, CoverlifeError) and "--column" in str(found):
            self._layout.props["open"] = True
        self.draw()

    def _in_our_words(self, text: str) -> str:
        labels: Mapping[str, str] = {name: own.label for name, own in self._controls.items()}
        return in_the_forms_words(text, {**labels, **self._asked.files})

    def draw(self) -> None:
        state, found, cover = self._state, self._found, self._nominal_cover()
        self._actions.visible, self._put_cover.visible = isinstance(found, Answer), bool(cover)
        with self._content.clear():
            if found is None:
                words("p", self._asked.invitation, "help")
            elif isinstance(found, CoverlifeError):
                cause = str(found).removeprefix(f"{state.case.name}: ")
                words("p", sentence(self._in_our_words(cause)), "refusal", role="alert")
            else:
                where = state.variant if len(found.covers) > 1 else "the case"
                self._put_cover.text = f"Put the nominal cover, {cover}, into {where}"
                draw(found.pieces)
