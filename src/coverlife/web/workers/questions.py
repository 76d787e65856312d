"""The analyses that the workbench runs when it is asked to, with what each takes from its boxes."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any

import coverlife
from coverlife.analysis.progress import Progress
from coverlife.analysis.result import Shown
from coverlife.case.case import Case, scenario_of
from coverlife.doubt import reworded
from coverlife.errors import CoverlifeError, InputError
from coverlife.quantities.systems import unit_in
from coverlife.report.document.units import shown_system
from coverlife.stock.programme.terms import PRICE

FOR, ROLE, UNIT = "for:", "role:", "unit:"
DESIGNS: Mapping[str, tuple[str, Callable[..., Shown]]] = {
    "": ("Cover for the drawing", coverlife.design),
    "form": ("Cover and partial factors, by FORM", partial(coverlife.design, method="form")),
    "two-step": (
        "Cover and partial factors, in Yang's two steps",
        partial(coverlife.design, two_step=True),
    ),
    "least-cost": ("Cover of least whole-life cost", partial(coverlife.design, least_cost=True)),
    "repair-year": ("Best and latest year for the repair", coverlife.repair_year),
}


@dataclass(frozen=True)
class Question:
    """A case as text, and the view that asks about it; none for an assessment."""

    text: str
    name: str
    view: str = ""
    options: tuple[tuple[str, str], ...] = ()
    files: tuple[tuple[str, Path], ...] = ()


@contextmanager
def by_their_names(*paths: Path) -> Iterator[None]:
    """The folder of an upload means nothing to the user."""
    try:
        yield
    except CoverlifeError as error:
        error.args = (without_folders(str(error), *paths),)
        raise


def without_folders(text: str, *paths: Path) -> str:
    for path in paths:
        text = reworded(text, text.replace(str(path), path.name))
    return text


def _design(case: Case, asked: Question, progress: Progress) -> Shown:
    what = dict(asked.options).get("what", "")
    if what.startswith(FOR):
        return coverlife.specify(case, what.removeprefix(FOR), progress=progress)
    return DESIGNS.get(what, DESIGNS[""])[1](case, progress=progress)


def _sweep(case: Case, asked: Question, progress: Progress) -> Shown:
    given = dict(asked.options)
    vary = {given[f"key{n}"]: given.get(f"values{n}", "") for n in (1, 2) if f"key{n}" in given}
    if not vary:
        raise InputError("choose an input to vary, and give its values")
    find, variant = given.get("find", "life"), given["variant"]
    chain = scenario_of(case, variant).chain
    for key, values in vary.items():
        name = key.removesuffix(".mean")
        if name in chain.layout.specs and re.fullmatch(r"[\d\s.,:eE+-]+", values):
            own = (chain.given | chain.inputs).get(name)  # bare numbers take the form's unit
            unit = unit_in(shown_system(), chain.layout.specs[name].kind, own.unit if own else None)
            vary[key] = f"{values} {unit.written}".strip()
    return coverlife.sweep(case, vary, find=find, variant=variant, progress=progress)


def _map(case: Case | None, asked: Question, _: Progress) -> Shown:
    given: dict[str, Any] = {n: text for n, text in asked.options if n not in ("alone", "variant")}
    sheets = {name: given.pop(f"sheet of {name}", "") for name in ("potentials", "covers")}
    files: dict[str, Any] = {
        n: f"{path}#{sheets[n]}" if sheets.get(n) else path for n, path in asked.files
    }
    if not files:
        raise InputError("choose a file of half-cell potentials, of covers, or both")
    return coverlife.corrosion_map(case, **given, **files)


def chosen_roles(options: Mapping[str, str]) -> dict[str, str]:
    """By header, as `portfolio` takes them."""
    roles = {n.removeprefix(ROLE): role for n, role in options.items() if n.startswith(ROLE)}
    units = {header: options.get(UNIT + header) for header in roles}
    return {
        h: role + f" [{units[h]}]" * bool(units[h] and "." in role) for h, role in roles.items()
    }


def members_file(asked: Question) -> Path:
    """Where the result's table goes: beside the upload, and so is deleted with it."""
    if not (table := dict(asked.files).get("members")):
        raise InputError("choose the table of members first")
    folder = table.parent / sha256(repr(asked).encode()).hexdigest()[:12]
    return folder / f"{table.stem}-result.xlsx"


@contextmanager
def _in_this_process() -> Iterator[None]:
    """A worker may start none of its own."""
    before, os.environ["COVERLIFE_THREADS"] = os.environ.get("COVERLIFE_THREADS"), "1"
    try:
        yield
    finally:
        del os.environ["COVERLIFE_THREADS"]
        os.environ.update({"COVERLIFE_THREADS": before} if before else {})


def _stock(case: Case, asked: Question, progress: Progress) -> Shown:
    given, out = dict(asked.options), members_file(asked)
    out.parent.mkdir(exist_ok=True)
    if "budget" in given:
        case = case.replace({PRICE: given["price"]} if "price" in given else {})
    year: Any = given.get("year")
    with _in_this_process():
        return coverlife.portfolio(
            case,
            dict(asked.files)["members"],
            out,
            year=int(year) if year and year.isdecimal() else year,
            variant=given["variant"],
            sheet=given.get("sheet"),
            decimal=given.get("decimal"),
            columns=chosen_roles(given),
            budget=given.get("budget"),
            progress=progress,
        )


ANALYSES: Mapping[str, Callable[[Any, Question, Progress], Shown]] = {
    "Design": _design,
    "Sweep": _sweep,
    "Map": _map,
    "Stock": _stock,
}
