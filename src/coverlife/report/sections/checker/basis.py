"""What a result stands on: its inputs, its models, and how to get it again."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.metadata import version
from typing import TypeAlias

from coverlife.analysis.basis import Based, Basis, StatedModel, basis_of
from coverlife.analysis.listing import listed
from coverlife.analysis.methods.plan import ALWAYS_AIMED, BY_DESIGN_POINT, Settings
from coverlife.case.case import Case, file_name_of, project_of
from coverlife.case.text import to_toml
from coverlife.life.sources import REFERENCES
from coverlife.report.document.blocks import Block, Bullets, Cell, Code, Grid, Heading, Paragraph
from coverlife.report.document.units import shown_system
from coverlife.report.sections.checker.accuracy import accuracy_blocks, scores_of
from coverlife.report.sections.checker.inputs import input_blocks
from coverlife.report.sections.client.options import how_they_act
from coverlife.version import __version__

Bases: TypeAlias = Mapping[str, Basis]
_OWN = "coverlife"
AIMED_WAYS = {"importance-sampling": "importance sampling", "subset": "subset simulation"}
_SAMPLERS = {"sobol": "evenly spread", "monte-carlo": "plain random"}


def method_in_words(settings: Settings) -> str:
    if settings.method in BY_DESIGN_POINT:
        order = "first" if settings.method == "form" else "second"
        unchecked = "" if settings.form_check else ", not checked by a sample"
        return f"{settings.method.upper()} (the {order}-order reliability method){unchecked}"
    how = "the path probability model" if settings.method == "path-probability" else "sampling"
    plain = f"{how}, with {settings.samples:,} {_SAMPLERS[settings.sampler]} draws"
    if settings.method in ALWAYS_AIMED:
        return f"{AIMED_WAYS[settings.method]} where Pf is below 50 %, and else by {plain}"
    return plain


def _models(bases: Bases) -> Iterator[Block]:
    models: dict[StatedModel, dict[tuple[str, str], list[str]]] = {}
    for name, basis in bases.items():
        for model, own in basis.models.items():
            users = models.setdefault(model, {})
            for note in own:
                users.setdefault(note, []).append(name)
    yield Heading("Models")
    for model, notes in models.items():
        yield Heading(model.title, 3)
        yield Paragraph(f"{model.summary} Source: {model.source}.")
        yield Code(model.formula)
        lines = [
            f"In {listed(names)}: " * (len(names) < len(bases))
            + text
            + f" Source: {source}." * bool(source)
            for (text, source), names in notes.items()
        ]
        yield from [Bullets(lines)] if lines else []
    yield from how_they_act(bases)
    yield Paragraph(
        "A draw outside its physical range is moved "
        "to the bound. A member that never reaches a limit stays in the count. The figures hold "
        "for one point of the member, and are only as good as these models and inputs."
    )
    cited = [stated.source for basis in bases.values() for stated in basis.inputs.values()]
    cited += [text for m, notes in models.items() for text in (m.source, *(s for _, s in notes))]
    cited += [own.source for own in scores_of(bases.values())]
    if references := [full for short, full in REFERENCES.items() if short in " ".join(cited)]:
        yield from (Heading("References", 3), Bullets(references))


def _setting_rows(basis: Basis) -> Iterator[tuple[str, str, str]]:
    settings, written = basis.settings, basis.asked.model_fields_set

    def origin(key: str, reason: str) -> str:
        return "case" if key in written else f"default: {reason}"

    seed = "Seed", str(settings.seed), origin("seed", "fixed, so that a rerun agrees")
    if basis.draws_at_a_spot:
        yield "Draws at each spot", f"{basis.draws_at_a_spot:,}, evenly spread", f"set by {_OWN}"
        yield seed
        return
    chosen = settings.method == basis.asked.method
    by_point = settings.method in BY_DESIGN_POINT
    method = settings.method.upper() if by_point else settings.method
    reason = "it samples, and aims the draws where failures are rare"
    yield (
        "Method",
        method,
        origin("method", reason)
        if chosen
        else "the observations"
        if basis.is_updated
        else "this run",
    )
    if not by_point:
        precision = f"{100 * settings.precision:g} % of Pf"
        if "precision" in written or "samples" not in written:
            yield "Precision", precision, origin("precision", "0.025 in beta or better, above 1.6")
        reason = "262,144 (32,768 for a slow model), or as many as the precision needs"
        yield "Plain samples", f"{settings.samples:,}", origin("samples", reason)
    elif settings.form_check:
        yield "Samples, as a check", f"up to {settings.samples:,}", f"set by {_OWN}"
    reason = "they give steadier figures than random ones"
    yield "Draws", _SAMPLERS[settings.sampler], origin("sampler", reason)
    yield seed
    reason = "100 yr, or more if the targets, the age or the costs need it"
    yield "Horizon", f"{settings.horizon_yr:g} yr", origin("horizon", reason)


def _quoted(word: str) -> str:
    """Double quotes, which the shells of Windows and Unix all read."""
    return word if re.fullmatch(r"[\w.,:=/+-]+", word) else f'"{word}"'


def _rerun(case: Case, bases: Bases, command: Sequence[str]) -> Iterator[Block]:
    users: dict[tuple[str, str, str], list[str]] = {}
    for name, basis in bases.items():
        for row in _setting_rows(basis):
            users.setdefault(row, []).append(name)
    rows: list[list[str | Cell]] = [
        [setting, Cell(value, listed(names) if len(names) < len(bases) else ""), origin]
        for (setting, value, origin), names in users.items()
    ]
    file = file_name_of(case)
    file = file if re.fullmatch(r"\w[\w .-]*", file) else "case.toml"
    yield Heading("Sampling, and the case", part="last")
    yield Grid(["Setting", "Value", "From"], rows, "lll")
    yield Paragraph(
        f"Computed by {_OWN} {__version__}, with NumPy {version('numpy')} and SciPy "
        f"{version('scipy')}. Save the case below as {file}, and run:"
    )
    yield Code(" ".join(map(_quoted, [_OWN, command[0], file, *command[1:]])), verbatim=True)
    # Without its comments, which may be private.
    yield Code(to_toml(case.to_dict()).rstrip(), verbatim=True)


def basis_sections(
    case: Case,
    variants: Mapping[str, Based],
    command: Sequence[str],
    results: Iterable[Block] = (),
    *,
    sought: str = "",
) -> list[Block]:
    """`sought` is the input whose mean was searched for."""
    bases = {name: basis_of(variant) for name, variant in variants.items()}
    command = [*command, *next(iter(bases.values())).flags]
    if shown_system().lower() != (project_of(case).units or "si"):
        command += ["--units", shown_system().lower()]
    return [
        *input_blocks(bases, sought),
        *_models(bases),
        *accuracy_blocks(bases),
        *results,
        *_rerun(case, bases, command),
    ]


def method_flags(variants: Iterable[Based], *, two_step: bool = False) -> list[str]:
    """The flags that lead from the case to the method that was used."""
    flags, bases = ["--two-step"] * two_step, list(map(basis_of, variants))
    for basis in bases:
        if (
            basis.settings.method != ("form" if two_step else basis.asked.method)
            and not basis.is_updated
        ):
            flags += ["--method", basis.settings.method]
            break
    return flags + ["--no-form-check"] * any(
        b.asked.form_check > b.settings.form_check for b in bases
    )
