"""The view that fits a table of cores, and puts the result into the case."""

import math
import re
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path, PurePath
from typing import Any

from nicegui.element import Element

from coverlife.errors import CoverlifeError
from coverlife.examples import example_tables
from coverlife.field.proposal.draft import BY_LAYOUT
from coverlife.quantities.kinds import LENGTH
from coverlife.quantities.systems import unit_in
from coverlife.web.form.boxes import Box, value_of
from coverlife.web.form.controls import (
    Control,
    button,
    file_button,
    report_buttons,
    tag,
    tick,
    words,
)
from coverlife.web.form.entries import Slot
from coverlife.web.form.rows import in_the_forms_words, sentence
from coverlife.web.uploads import TABLES, Uploads
from coverlife.web.views.running_job import Runner, draw
from coverlife.web.views.sheet_preview import SheetPreview
from coverlife.web.views.tab_state import CoresState, TabState
from coverlife.web.workers import core_jobs
from coverlife.web.workers.core_jobs import Chosen, Core, Fitted, Preview
from coverlife.web.workers.pool import Workers
from coverlife.web.workers.process import Job

_ON_A_PAGE = 6
_INVITATION = (
    "Drop a workbook or a CSV file anywhere on this page. It needs columns of depth and chloride, "
    "or of carbonation depths, with their units in the headers. It may hold a cover survey too."
)
_TWO_USES = (
    "Use one of the two. Distributions replace the case's own, and are the usual choice. "
    "Readings update them, and need a well-founded guess."
)
_UNTICK = " Untick a depth to leave its reading out."
_LAYERS = (("", "without the first"), ("all", "all"), ("from-peak", "from the peak inward"))


def _from_file(*choices: str) -> tuple[tuple[str, str], ...]:
    return (("", "from the file"), *((choice, choice) for choice in choices))


# The arguments of `coverlife.fit`. The first four are always shown.
_OPTIONS: dict[str, tuple[str, tuple[tuple[str, str], ...]]] = {
    "age": ("Age", ()),
    "initial": ("Initial chloride, in the file's unit", ()),
    "chloride_unit": (
        "Chloride unit",
        _from_file("%concrete", "%binder", "kg/m3", "lb/yd3", "ppm"),
    ),
    "layers": ("Layers", _LAYERS),
    "depth_unit": ("Depth unit", _from_file("mm", "cm", "in")),
    "sheet": ("Sheet", ()),
    "decimal": ("Decimal mark", _from_file("comma", "point")),
    "encoding": ("Encoding", ()),
}
_BY_ROLES = "choose the roles above the columns, or accept them"
_FLAG = re.compile(r"--([a-z][a-z-]*[a-z])")


def _in_our_words(message: str) -> str:
    """The analyses name a command's flags, which here are boxes."""
    labels = {name: label for name, (label, _) in _OPTIONS.items()}
    labels["from_peak"] = f"Layers: {_LAYERS[2][1]}"
    message = message.replace(BY_LAYOUT, _BY_ROLES)
    message = re.sub(r"(Name other headers with .*?, or give)", "Give", message)
    message = message.replace(f"its role: {_BY_ROLES}", "its role, in the list above it")
    message = re.sub(r"--[a-z]+-column", "the lists above the columns", message)
    message = re.sub(r"Add (--[a-z-]+) with", r"Set \1 to", message)
    message = re.sub(r"(--[a-z-]+) (?=[\"&]|cp\d)", r"\1 = ", message)
    return in_the_forms_words(message, labels)


class CoresView:
    """`use` merges a part of a case into the case. `on_fit` hears of the parts on offer."""

    def __init__(
        self,
        state: TabState,
        workers: Workers,
        uploads: Uploads,
        use: Callable[[str], Awaitable[None]],
        on_fit: Callable[[list[str]], None],
        on_change: Callable[[], None],
    ) -> None:
        self._state, self._uploads, self._use = state, uploads, use
        self._on_fit, self._on_change = on_fit, on_change
        self._fitted: Fitted | None = None
        self._page, self._carded = 0, object()
        self._charts: dict[str, Element] = {}
        with tag("div", "view") as self.root:
            with tag("div", "status one-line"):
                file_button("Choose a table of cores…", "laboratory", TABLES)
                self._name = words("b")
                self._runner = Runner(workers)
            with tag("div", "drop") as self._invitation:
                words("p", _INVITATION)
                button("Try the synthetic cores of the old pier", self._take_example, "quiet")
            self._options = tag("div")
            self._fault = words("p", "", "refusal", role="alert")
            with tag("details", open=True) as self._layout:
                words("summary", "What each column holds")
                self._preview = SheetPreview(state, self.restart)
                with tag("div", "actions"):
                    self._accept = button("Accept these roles", self._press_accept)
                    button("Download layout", partial(self._download, "layout.toml"), "quiet")
            self._verdict = tag("div", "live verdicts")
            self._cards = tag("div")
            self._rest = tag("div", "live")
        self._build_options()

    def _build_options(self) -> None:
        def control(name: str) -> Control:
            (label, choices), box = _OPTIONS[name], Box("fit", (name,), unit="yr" * (name == "age"))
            text = self._state.cores.options.get(name, "")
            return Control(Slot(box, label, text, "from the file", box.unit, choices), label)

        with self._options.clear():
            with tag("div", "controls"):
                self._controls = {name: control(name) for name in list(_OPTIONS)[:4]}
            with tag("details") as self._more:
                words("summary", "How the file is read")
                with tag("div", "controls"):
                    self._controls |= {name: control(name) for name in list(_OPTIONS)[4:]}

    def take(self, token: str, name: str, **options: str) -> None:
        """What was set for one table must not quietly hold for another."""
        before = self._state.cores
        lost = before.name == name and not self._uploads.find(before.token)
        self._state.cores = (before if lost else CoresState(options=options)).model_copy(
            update={"token": token, "name": name}
        )
        self._page, self._carded = 0, object()
        self._cards.clear()
        self._preview.show(None)
        self._build_options()
        self.restart()
        self._on_change()

    def _take_example(self) -> None:
        ((name, content),) = example_tables("old-pier").items()
        self.take(self._uploads.store(name, content), name, age="22", initial="0.01")

    def edit(self, box: Box, text: str) -> None:
        cores = self._state.cores
        if box.shape == "reading":
            depths = {*cores.left_out.get(box.part, ())} - {depth := float(box.default)}
            cores.left_out[box.part] = sorted(depths if text == "true" else {*depths, depth})
        elif box.path[0] in ("role", "unit") and len(box.path) == 3:
            self._preview.choose(box, text)
            cores.left_out = {}
        elif (name := str(box.path[0])) in _OPTIONS:
            cores.options[name] = text
            self._controls[name].put(text)
            if name not in ("age", "initial", "layers", "chloride_unit"):
                cores.left_out = {}  # the depths and the cores may now be others
        self.restart()

    def _arguments(self) -> dict[str, Any]:
        cores = self._state.cores
        given: dict[str, Any] = {
            n: t.strip() for n, t in cores.options.items() if t.strip() and n in _OPTIONS
        }
        if "age" in given:
            given["age"] = str(value_of(given["age"], Box("value", unit="yr")))
        return given | {
            "leave_out": {core: depths for core, depths in cores.left_out.items() if depths}
        }

    def _job(self, job: Callable[..., None], path: Path) -> Job:
        state = self._state.model_copy(deep=True)
        chosen = Chosen(state.roles, state.units, state.cores.accepted)
        return state.in_its_units(partial(job, path, self._arguments(), chosen))

    def _press_accept(self) -> None:
        self._state.cores.accepted = True
        self.restart()
        self._on_change()

    def restart(self) -> None:
        cores, self._fitted = self._state.cores, None
        self._name.text, self._invitation.visible, self._options.visible = (
            cores.name,
            not cores.name,
            bool(cores.name),
        )
        self._layout.visible = bool(cores.name)
        self._refuse("")
        self.draw()
        if path := self._uploads.find(cores.token):
            self._runner.start(
                "Fitting…", self._job(core_jobs.fit, path), self._receive, self._refuse
            )
        elif cores.name:
            self._refuse(
                f"the workbench no longer holds {cores.name}. Choose it again; its settings "
                "are kept"
            )

    def _refuse(self, error: CoverlifeError | str) -> None:
        self._fault.text = sentence(_in_our_words(str(error))) if str(error) else ""
        self._accept.visible = _BY_ROLES in self._fault.text and not self._state.cores.accepted
        self._cards.visible = not str(error)
        named = {flag.replace("-", "_") for flag in _FLAG.findall(str(error))}
        for name, control in self._controls.items():
            control.mark(self._fault if name in named else None)
        if named & {*list(_OPTIONS)[4:]}:
            self._more.props["open"] = True

    def _receive(self, found: Fitted | Preview) -> None:
        if isinstance(found, Preview):
            self._preview.show(found)
            self._on_change()
        else:
            self._fitted = found
            self.draw()

    async def _press_use(self, part: str | CoverlifeError) -> None:
        if isinstance(part, str):
            await self._use(part)
        else:
            self._refuse(part)

    def _download(self, ending: str) -> None:
        if path := self._uploads.find(self._state.cores.token):
            name = f"{PurePath(path.name).stem}-{ending}"
            report = partial(core_jobs.fit_report, PurePath(ending).suffix[1:])
            job = self._job(report if ending.startswith("fit.") else core_jobs.layout_file, path)
            self._runner.download(name, job)
        else:
            self.restart()

    def _turn(self, by: int, pages: int) -> None:
        self._page = (self._page + by) % pages
        self.draw()

    def _build_cards(self, cores: list[Core], count: int) -> None:
        self._charts = {}
        with self._cards.clear():
            with tag("div", "cards"):
                for core in cores:
                    self._build_card(core)
            if (pages := math.ceil(count / _ON_A_PAGE)) > 1:
                with tag("div", "actions"):
                    button("Previous cores", partial(self._turn, -1, pages))
                    button("Next cores", partial(self._turn, 1, pages))
                    words("span", f"Page {self._page + 1} of {pages}")

    def _build_card(self, core: Core) -> None:
        left_out = self._state.cores.left_out.get(core.name, ())
        with tag("div", "card", role="group", aria_label=core.name):
            words("b", core.name)
            self._charts[core.name] = tag("div", "live").style(
                f"height: {core.chart.height + 18}px"
            )
            with tag("div", "ticks"):
                for depth, used in core.readings.items():
                    box, by_rule = (
                        Box("reading", part=core.name, default=depth),
                        not used and depth not in left_out,
                    )
                    unit = unit_in(self._state.system, LENGTH)
                    shown = f"{unit.as_written(depth):.{6 if unit.factor == 1 else 3}g}"
                    name = f"{core.name}: fit the reading at {shown} {unit.written}"
                    tick(shown, box, ticked=used, disabled=by_rule, aria_label=name)

    def draw(self) -> None:
        for part in (self._verdict, self._rest, *self._charts.values()):
            if not part.is_deleted:
                part.clear()
        parts = self._fitted.parts.values() if self._fitted else ()
        self._on_fit([part for part in parts if isinstance(part, str)])
        if not (fitted := self._fitted):
            return
        with self._verdict:
            draw([_in_our_words(fitted.verdict)])
            with tag("div", "actions"):
                button(
                    "Use the fitted distributions",
                    partial(self._press_use, fitted.parts[False]),
                    "primary",
                )
                if fitted.can_update:
                    button(
                        "Update the case with the readings",
                        partial(self._press_use, fitted.parts[True]),
                    )
                report_buttons("fit report", lambda suffix: self._download(f"fit.{suffix}"))
            words("p", _TWO_USES * fitted.can_update + _UNTICK * bool(fitted.cores), "help")
        self._page = min(self._page, max(len(fitted.cores) - 1, 0) // _ON_A_PAGE)
        cores = list(fitted.cores[self._page * _ON_A_PAGE :][:_ON_A_PAGE])
        # The ticks stay while only they change, so that the keyboard keeps its place.
        left_out = self._state.cores.left_out
        carded = [
            (c.name, [(d, used or d in left_out.get(c.name, ())) for d, used in c.readings.items()])
            for c in cores
        ]
        options = self._state.cores.options | {"units": self._state.system}
        if (carded, options) != self._carded:
            self._carded = (carded, options)
            self._build_cards(cores, len(fitted.cores))
        for core in cores:
            with self._charts[core.name]:
                words("div", core.figures, "help")
                draw([core.chart])
        with self._rest:
            draw(fitted.pieces)
