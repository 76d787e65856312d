"""A job as the user sees it: what it is doing, how far it is, and a way to stop it."""

import asyncio
from collections.abc import Callable, Iterable
from contextlib import aclosing
from functools import partial
from typing import Any

from nicegui import background_tasks, ui

from coverlife.errors import CoverlifeError
from coverlife.web.form.controls import assign, button, tag, words
from coverlife.web.workers.jobs import Piece
from coverlife.web.workers.pool import Workers
from coverlife.web.workers.process import Job


def draw(pieces: Iterable[Piece]) -> None:
    for piece in pieces:
        if isinstance(piece, str):
            ui.html(piece, sanitize=False).classes("blocks")
        else:
            chart = ui.echart(piece.options, renderer="svg").style(f"height: {piece.height}px")
            chart.props.update({"role": "img", "aria-label": piece.label})


def warn(error: CoverlifeError | str) -> None:
    ui.notify(str(error), type="negative", multi_line=True, timeout=0, close_button="Close")


class Runner:
    """It runs one job at a time. Nothing arrives from a job once another has replaced it."""

    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._tasks: list[asyncio.Task[None]] = []
        self._again: Callable[[], None] = self.stop
        with tag("div", "running") as self._bar:
            self._doing = words("span")
            self._progress = tag("progress", aria_label="Progress")
            self._button = button("Cancel", self._press)
        self._bar.visible = False
        self._bar.client.on_delete(self._end)

    def _end(self) -> None:
        while self._tasks:
            self._tasks.pop().cancel()

    def stop(self) -> None:
        self._end()
        self._bar.visible = False

    def _press(self) -> None:
        if not self._tasks:
            self._again()
            return
        self._end()
        self._doing.text, self._button.text, self._progress.visible = (
            "Cancelled.",
            "Compute again",
            False,
        )

    def start(
        self,
        doing: str,
        job: Job,
        on_result: Callable[[Any], None],
        on_error: Callable[[CoverlifeError], None] = warn,
        *,
        in_turn: bool = False,
    ) -> None:
        if not in_turn:
            self._end()
        self._again = lambda: self.start(doing, job, on_result, on_error)
        self._doing.text, self._button.text = doing, "Cancel"
        self._bar.visible = self._progress.visible = True
        assign(self._progress, "^value", None)
        following = self._follow(job, on_result, on_error, self._tasks[-1:])
        self._tasks.append(background_tasks.create(following))

    def download(self, name: str, job: Job) -> None:
        """It waits its turn, so that a file that was asked for before still comes."""
        self.start(
            f"Writing {name}…", job, partial(ui.download.content, filename=name), in_turn=True
        )

    async def _follow(
        self,
        job: Job,
        on_result: Callable[[Any], None],
        on_error: Callable[[CoverlifeError], None],
        after: list[asyncio.Task[None]],
    ) -> None:
        if after:
            await asyncio.wait(after)
        with self._bar:
            try:
                async with aclosing(self._workers.run(job)) as messages:
                    async for message in messages:
                        if isinstance(message, float):
                            assign(self._progress, "^value", round(message, 2))
                        else:
                            on_result(message)
            except CoverlifeError as error:
                on_error(error)
            if self._tasks[-1:] == [asyncio.current_task()]:
                self._tasks, self._bar.visible = [], False
