"""The views that follow every edit: one variant's result, and all variants side by side."""

from collections.abc import Callable
from functools import partial

from coverlife.case.case import BASE
from coverlife.case.scenario import CaseError
from coverlife.errors import CoverlifeError, InputError
from coverlife.web.form.controls import button, report_buttons, tag, words
from coverlife.web.form.rows import sentence
from coverlife.web.views.running_job import Runner, draw
from coverlife.web.views.tab_state import TabState
from coverlife.web.workers import jobs
from coverlife.web.workers.jobs import Outlook
from coverlife.web.workers.pool import Workers
from coverlife.web.workers.questions import Question

_ONE_VARIANT = (
    "This case has no variants yet. Add one above the form, change what differs, and "
    'it appears here beside the base case. For prices, add "Costs" at the foot of the form.'
)


def download(
    runner: Runner, state: TabState, question: Question, suffix: str, name: str = ""
) -> None:
    name = name or state.file_name(f"-{question.view.lower() or 'report'}.{suffix}")
    runner.download(name, state.in_its_units(partial(jobs.document, question, suffix)))


class OutlookView:
    """`on_verdict` hears of the case's fault, or with None that it has none."""

    def __init__(
        self, state: TabState, workers: Workers, on_verdict: Callable[[CoverlifeError | None], None]
    ) -> None:
        self._state, self._on_verdict = state, on_verdict
        self._outlook: Outlook | None = None
        with tag("div", "view") as self.root:
            with tag("div", "status"):
                self._badge = words("span", "", "badge live", role="status")
                self._warnings = words("span", "", "warned live")
                with tag("div", "actions") as self._downloads:
                    report_buttons("report", self._download)
                    button(
                        "Workbook",
                        partial(self._download, "xlsx"),
                        aria_label="Download workbook",
                    )
                self._runner, self._writer = Runner(workers), Runner(workers)
            self._content = tag("div", "live outlook")

    def _download(self, suffix: str) -> None:
        download(self._writer, self._state, self._state.question(), suffix)

    def restart(self) -> None:
        self._writer.stop()
        self._receive(None)
        state = self._state
        job = partial(jobs.assess, state.question(), state.variant, state.view == "Compare")
        self._runner.start("Computing…", state.in_its_units(job), self._receive, self._refuse)

    def _refuse(self, error: CoverlifeError) -> None:
        """A quick answer must not stand in for a precise one that failed."""
        self._receive(None)
        self._on_verdict(error)

    def _receive(self, outlook: Outlook | None) -> None:
        self._outlook = outlook
        if outlook:
            self._on_verdict(None)
        self.draw()

    def draw(self) -> None:
        state, outlook = self._state, self._outlook
        comparing = state.view == "Compare"
        pieces = outlook and (
            outlook.comparison if comparing else outlook.variants.get(state.variant)
        )
        precise = bool(outlook and outlook.precise and pieces)
        self._downloads.visible = precise
        whose = "" if comparing or state.variant == BASE else f" for {state.variant}"
        badge = f"Precise answer{whose}" if precise else f"Quick answer{whose}, from a small sample"
        self._badge.text = badge if pieces else ""
        self._badge.props["data-precise"] = precise
        count = outlook.warnings.get("" if comparing else state.variant, 0) if outlook else 0
        self._warnings.text = f"{count} warning{'s' * (count > 1)} below" * bool(count)
        with self._content.clear():
            if comparing and precise and outlook and len(outlook.variants) == 1:
                words("p", _ONE_VARIANT, "help")
            if pieces and self.root.visible:
                draw(pieces)


class FaultBanner:
    """Why there is no result. It stands above every view."""

    def __init__(self, go_to_fault: Callable[[], None]) -> None:
        with tag("div", "refusal live", role="status") as self._root:
            self._text = words("p")
            self._button = button("Show me", go_to_fault)
        self.show(None, "")

    def show(self, error: CoverlifeError | None, name: str, waits_for: str = "") -> None:
        """What a job still `waits_for` is no mistake."""
        self._root.visible = error is not None
        self._root.classes(**{"add" if waits_for else "remove": "waiting"})
        self._button.visible = isinstance(error, InputError)
        lead = "No result until this is corrected" if isinstance(error, InputError) else "No answer"
        others = len(error.faults) - 1 if isinstance(error, CaseError) else 0
        cause = str(error).removeprefix(f"{name}: ")
        self._text.text = waits_for or sentence(
            f"{lead}: {cause}"
        ) + f" {others} more marked in the form." * bool(others)
