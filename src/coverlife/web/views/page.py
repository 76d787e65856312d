"""The page of one tab: its files, its undoing, and its link with what the browser keeps."""

import json
from pathlib import PurePath
from typing import Any

from nicegui import ui
from nicegui.events import GenericEventArguments
from pydantic import TypeAdapter, ValidationError

from coverlife.case.text import read_text
from coverlife.errors import InputError
from coverlife.web.form.controls import (
    ask,
    assign,
    button,
    file_button,
    focus,
    manual_link,
    tag,
    to_top,
    words,
)
from coverlife.web.form.draft import Version, require_small, system_of_case
from coverlife.web.starts import JobName
from coverlife.web.uploads import Uploads
from coverlife.web.views.running_job import warn
from coverlife.web.views.start import CASE_FILES, start_view
from coverlife.web.views.tab_state import Edit, Kept, TabState
from coverlife.web.views.workbench import Bench, job_and_view
from coverlife.web.workers.pool import Workers

_EDITS = TypeAdapter(list[Edit])
_SECONDS_TO_CONNECT = 30


class Page:
    def __init__(self, workers: Workers, uploads: Uploads) -> None:
        self._workers, self._uploads = workers, uploads
        self._bench: Bench | None = None
        self._seen = 0  # the number of the last edit that the case includes
        with tag("header", "bar") as self._bar:
            words("span", "coverlife", "brand")
            with tag("div", "actions") as self._actions:
                self._name, self._unsaved = words("b"), words("span", "", "unsaved")
                button(
                    "Skip to the results",
                    lambda: focus(self._bench.scrolling) if self._bench else None,
                    "skip",
                )
                self._undo = button("Undo", lambda: self._step(back=True))
                self._redo = button("Redo", lambda: self._step(back=False))
                self._new = button("New…", lambda: self._show_start(not self._start.visible))
                file_button("Open…", "case", CASE_FILES)
                button("Save", self._save, "primary")
            manual_link("Manual", "README")
        with tag("main", "start") as self._start:
            start_view(self._open)
        self._main = tag("main", "bench")
        self._start.visible = self._main.visible = self._actions.visible = False
        ui.on("edits", self._receive)
        ui.on("uploaded", self._take_file)

    def restore(self, stored: Any) -> None:
        try:
            kept = Kept.model_validate(stored)
        except ValidationError:
            kept = Kept(count=stored.get("count", 0))
            warn("What this tab had stored cannot be read. Open the case from its file.")
        self._seen = kept.count
        self._show_start(kept.state is None)
        if kept.state:
            bench = self._build(kept.state)
            bench.receive(kept.pending)
            self._remember()

    def _build(self, state: TabState) -> Bench:
        with self._main:
            self._bench = Bench(state, self._workers, self._uploads, self._remember)
        self._actions.visible = True
        self._remember()
        return self._bench

    def _show_start(self, wanted: bool) -> None:
        self._start.visible, self._main.visible = wanted, not wanted
        self._new.text = "Back to the case" if wanted else "New…"

    def _remember(self) -> None:
        if not (bench := self._bench):
            return
        draft = bench.draft
        self._name.text, self._unsaved.text = draft.now.name, "not saved" * (not draft.is_saved)
        assign(self._undo, "aria-disabled", not draft.before)
        assign(self._redo, "aria-disabled", not draft.undone)
        assign(bench.answers, "data-seen", self._seen)
        state = json.dumps(bench.state.model_dump())
        self._bar.client.run_javascript(f"coverlife.keep({state}, {self._seen})")

    def _receive(self, event: GenericEventArguments) -> None:
        edits = [
            edit for edit in _EDITS.validate_python(event.args["edits"]) if edit.number > self._seen
        ]
        if edits and self._bench:
            self._seen = edits[-1].number
            self._bench.receive(edits)
            self._remember()

    def _step(self, *, back: bool) -> None:
        if self._bench:
            self._bench.draft.step(back=back)
            self._bench.refresh()

    def _save(self) -> None:
        if bench := self._bench:
            ui.download.content(
                bench.draft.now.text,
                f"{PurePath(bench.draft.now.name).stem}.toml",
                "application/toml",
            )
            bench.draft.mark_saved()
            bench.state.case = bench.draft.now
            self._remember()

    async def _open(self, name: str, text: str, job: JobName | None = None) -> None:
        if not (bench := self._bench):
            job, view = job_and_view(text, job)
            case, system = Version.opened(name, text), system_of_case(text)
            bench = self._build(TabState(case=case, system=system, job=job, view=view))
        else:
            question = f"{bench.draft.now.name} has changes that are not saved."
            if not bench.draft.is_saved and await ask(question, "Open without saving") is None:
                return
            bench.open(name, text, job)
        self._show_start(False)
        focus(bench.inputs.root)
        to_top(bench.inputs.root)

    async def _take_file(self, event: GenericEventArguments) -> None:
        token = str(event.args.get("token"))
        if not (path := self._uploads.find(token)):
            warn(str(event.args.get("error", "The file did not arrive. Try again")))
        elif event.args.get("purpose") == "case":
            try:
                require_small(text := read_text(path), path.name)
            except InputError as error:
                warn(str(error).replace(str(path), path.name))
                return
            finally:
                self._uploads.discard(token)
            await self._open(path.name, text)
        elif self._bench and event.args.get("purpose") == "weather":
            self._show_start(False)
            self._bench.take_weather(path)
        elif self._bench:
            self._show_start(False)
            self._bench.take_table(str(event.args.get("purpose", "")), token, path.name)
            self._remember()
        else:
            warn(f"Start or open a case first. Then {path.name} can be used in it.")


async def open_page(workers: Workers, uploads: Uploads) -> None:
    page = Page(workers, uploads)
    await ui.context.client.connected()
    if ui.context.client.has_socket_connection:
        page.restore(await ui.run_javascript("coverlife.restore()", timeout=_SECONDS_TO_CONNECT))
