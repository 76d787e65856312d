"""The jobs that the workbench starts from, and what each may add in one step."""

from collections.abc import Iterator, Mapping
from importlib.resources import files
from inspect import getfile
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from coverlife.case.outline import models_at
from coverlife.case.overrides import Data, lookup
from coverlife.case.rewriting import rewritten
from coverlife.case.text import parse
from coverlife.life.chain.onset import CAUSES, INGRESS
from coverlife.life.interventions.intervention import REPAIRS
from coverlife.quantities.systems import system_named

JobName: TypeAlias = Literal["design", "protection", "standing", "stock"]


class Job(NamedTuple):
    title: str
    gives: str
    steps: str
    guide: str


JOBS: Mapping[JobName, Job] = {
    "design": Job(
        "Design a new member",
        "The cover for the drawing, and the concrete to order. Choose where it stands.",
        "Give the mix and the target life. Design then finds the cover, or the concrete.",
        "guides/quay",
    ),
    "protection": Job(
        "Compare protection",
        "Additions, inhibitor, bars or a membrane, by life and whole-life cost.",
        "Describe the base case and its prices. Then add each option, and give its price.",
        "guides/parking-deck",
    ),
    "standing": Job(
        "Assess a standing structure",
        "From a laboratory's table to the remaining life, and a choice among repairs.",
        "Read the laboratory's table under Cores, and use the fit. Then set the target, and add "
        "repairs.",
        "guides/old-pier",
    ),
    "stock": Job(
        "Plan a stock",
        "Which members first, and in which year with the money that there is.",
        "The form is the template for every member. Under Stock, give the table and the budget.",
        "guides/bridges",
    ),
}
_OWN_STARTS: Mapping[JobName, Mapping[str, str]] = {
    "protection": {"In SI units": "protection", "In US units": "protection-us"},
    "standing": {
        "From chloride cores": "standing-chloride",
        "From carbonation depths": "standing-carbonation",
    },
    "stock": {"From a table of members": "stock"},
}
_PROTECTIONS: Mapping[str, Data] = {
    "silica fume": {"concrete": {"silica_fume": "7 %"}},
    "fly ash": {"concrete": {"fly_ash": "25 %"}},
    "slag": {"concrete": {"slag": "40 %"}},
    "inhibitor": {"concrete": {"calcium_nitrite": "20 L/m3"}},
    "epoxy bars": {"steel": {"type": "epoxy"}},
    "stainless bars": {"steel": {"type": "stainless-316"}},
    "membrane": {"ingress": {"barrier": {"type": "membrane"}}},
}
# How well each works and what it costs have no source, so the form asks for those.
_REPAIRS: Mapping[str, Data] = {
    "coating": {"type": "coating", "life": "12 yr", "renewals": 3},
    "patch": {"type": "patch", "life": "12 yr", "renewals": 1, "behind_bar": "20 mm"},
    "overlay": {"type": "overlay", "life": "25 yr", "renewals": 1},
    "cathodic protection": {"type": "cathodic-protection", "life": "15 yr", "renewals": 2},
    "chloride extraction": {"type": "chloride-extraction", "life": "15 yr"},
}


def preset_case(model: str, zone: str, cause: str = INGRESS) -> str:
    text = Path(getfile(models_at(cause)[model])).with_name(f"{model}.toml").read_text("utf-8")
    data = parse(text, model)
    return rewritten(text, data | {"exposure": dict.fromkeys(data["exposure"], zone)})


def starts_of(job: JobName) -> Iterator[tuple[str, dict[str, str]]]:
    """Groups of starting cases, each case's text under the words for its button."""
    if job in _OWN_STARTS:
        folder = files(__name__)
        yield (
            "",
            {n: (folder / f"{f}.toml").read_text("utf-8") for n, f in _OWN_STARTS[job].items()},
        )
        return
    for cause, (name, model) in ((c, own) for c in CAUSES for own in models_at(c).items()):
        if model.starting_case:
            yield (
                model.starting_case,
                {zone: preset_case(name, zone, cause) for zone in model.zones},
            )


def job_of(data: Data) -> JobName:
    """For a case that was opened."""
    if (
        data.get("observations")
        or lookup(data, "member.age")
        or lookup(data, "ingress.initial_profile")
    ):
        return "standing"
    if lookup(data, "costs.choices") or (
        lookup(data, "costs.planned_repair") and not lookup(data, "ingress.repair")
    ):
        return "stock"
    return "protection" if data.get("costs") and data.get("variants") else "design"


def options_for(job: JobName, data: Data) -> dict[str, Data]:
    """Variants that can be added in one step, by name."""
    if job != "standing":
        own = dict(_PROTECTIONS)
        if system_named(lookup(data, "project.units")) == "US":
            own["inhibitor"] = {"concrete": {"calcium_nitrite": "4 gal/yd3"}}
        return own if lookup(data, "ingress.model") == "life365" else {}
    if not (age := lookup(data, "member.age")):
        return {}
    return {
        name: {"interventions": {name.replace(" ", "_"): repair | {"age": age}}}
        for name, repair in _REPAIRS.items()
        if INGRESS in data or repair["type"] not in REPAIRS
    }
