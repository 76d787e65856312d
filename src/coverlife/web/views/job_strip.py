"""Above every view: the job's steps, and all that is active in the case."""

from collections.abc import Iterator, Mapping

from coverlife.analysis.listing import listed
from coverlife.case.edited_variant import Layer
from coverlife.case.labels import table_label, within_a_sentence
from coverlife.case.outline import models_at
from coverlife.case.overrides import lookup
from coverlife.web.form.controls import assign, manual_link, tag, words
from coverlife.web.starts import JOBS
from coverlife.web.views.tab_state import TabState

PAGES: Mapping[str, str] = {
    "Result": "reference/report",
    "Compare": "reference/costs",
    "Design": "reference/specification",
    "Sweep": "reference/command-line",
    "Cores": "reference/existing",
    "Map": "reference/surfaces",
    "Stock": "reference/portfolios",
    "Case file": "reference/case-file",
}
_OTHERS = {
    "ingress.fitted_cores": "inputs fitted to cores",
    "ingress.initial_profile": "a measured profile",
    "ingress.barrier": "a barrier",
    "ingress.repair": "a repair",
    "ingress.monthly_temperature": "monthly temperatures",
    "corrosion.measured_loss": "a measured loss of steel",
    "exposure.climate": "a changing climate",
    "correlation": "correlation",
    "surface": "a whole surface",
    "costs": "costs",
}


def active_in(layer: Layer) -> Iterator[str]:
    """What changes a life most, and is easiest to overlook, comes first."""
    data = layer.whole
    for table in ("observations", "interventions"):
        if isinstance(found := data.get(table), dict) and found:
            yield (
                f"{len(found)} {table[: -1 if len(found) == 1 else None]} ({listed(found, most=3)})"
            )
    if age := lookup(data, "member.age"):
        yield f"an age of {age}"
    for table in data:
        if model := models_at(table).get(str(lookup(data, f"{table}.model"))):
            yield within_a_sentence(model.title)
        elif models_at(table):
            yield within_a_sentence(table_label(table))
    yield from (text for key, text in _OTHERS.items() if lookup(data, key) is not None)


class JobStrip:
    def __init__(self, state: TabState) -> None:
        self._state = state
        with tag("div", "strip"):
            with tag("p"):
                self._steps = words("span")
                self._guide, self._page = (
                    manual_link("Guide", ""),
                    manual_link("Help on this view", ""),
                )
            with tag("p", role="note", aria_label="Active in the case"):
                words("b", "Active: ")
                self._active = words("span")
                self._unused = words("span", "", "warned")

    def draw(self, layer: Layer | None, *, lacks_the_fit: bool) -> None:
        state, job = self._state, JOBS[self._state.job]
        is_carbonation = layer and state.job == "design" and "ingress" not in layer.whole
        self._steps.text = job.steps
        assign(
            self._guide, "href", f"/manual/{'guides/facade' if is_carbonation else job.guide}.md"
        )
        assign(self._page, "href", f"/manual/{PAGES[state.view]}.md")
        self._active.text = f"{'; '.join(active_in(layer)) or 'nothing yet'}." if layer else ""
        self._unused.text = " Not in the case: the fit that Cores shows." * lacks_the_fit
