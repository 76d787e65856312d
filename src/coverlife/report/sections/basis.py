"""What a result stands on: its inputs, its models, and how to get it again."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.metadata import version
from typing import TypeAlias

from coverlife.analysis.basis import Based, Basis, StatedInput, StatedModel, basis_of
from coverlife.analysis.listing import listed
from coverlife.analysis.methods.plan import ALWAYS_AIMED, BY_DESIGN_POINT, Settings
from coverlife.case.case import Case, file_name_of
from coverlife.case.text import to_toml
from coverlife.life.sources import REFERENCES
from coverlife.quantities.inputs import CUTS, Input
from coverlife.reliability import Truncated
from coverlife.report.document.blocks import Block, Bullets, Cell, Code, Grid, Heading, Paragraph
from coverlife.report.document.numbers import figure, pretty_unit
from coverlife.report.sections.accuracy import accuracy_blocks, scores_of
from coverlife.report.sections.options import how_they_act
from coverlife.version import __version__

Bases: TypeAlias = Mapping[str, Basis]
_OWN = "coverlife"
AIMED_WAYS = {"importance-sampling": "importance sampling", "subset": "subset simulation"}
_SAMPLERS = {"sobol": "scrambled Sobol points", "monte-carlo": "plain Monte Carlo"}


def method_in_words(settings: Settings) -> str:
    if settings.method in BY_DESIGN_POINT:
        order = "first" if settings.method == "form" else "second"
        unchecked = "" if settings.form_check else ", not checked by a sample"
        return f"{settings.method.upper()} (the {order}-order reliability method){unchecked}"
    how = "the path probability model" if settings.method == "path-probability" else "sampling"
    plain = f"{how}, with {settings.samples:,} draws ({_SAMPLERS[settings.sampler]})"
    if settings.method in ALWAYS_AIMED:
        return f"{AIMED_WAYS[settings.method]} where Pf is below 50 %, and else by {plain}"
    return plain


def _amount(value: float, found: Input) -> str:
    return f"{figure(found.unit.as_written(value), 6)} {pretty_unit(found.unit.written)}".strip()


def _scatter(found: Input) -> str:
    given, parts = found.parameters, []
    if "cov" in given:
        parts.append(f"CoV {figure(given['cov'], 6)}")
    if "std" in given:
        parts.append(f"std {figure(given['std'] / found.unit.factor, 6)}")
        parts[-1] += f" {pretty_unit(found.unit.written)}".rstrip()
    if "low" in given:
        low = figure(found.unit.as_written(given["low"]), 6)
        parts.append(f"{low} to {_amount(given['high'], found)}")
    if "readings" in given:
        parts.append(f"from {given['readings']:g} readings")
    if found.values:
        spread = f"{figure(found.std / found.unit.factor)} {pretty_unit(found.unit.written)}"
        parts.append(f"{len(found.values)} values, std {spread}".rstrip())
    parts += [f"cut {key[9:]} {_amount(given[key], found)}" for key in CUTS if key in given]
    return ", ".join(parts)


def _origin(stated: StatedInput) -> Cell:
    chosen = [
        choice if isinstance(choice, str) else f"{choice[0]} {_amount(choice[1].mean, choice[1])}"
        for choice in stated.chosen_by
    ]
    return Cell(": ".join(filter(None, [stated.origin, ", ".join(chosen)])), stated.source)


def _input_row(basis: Basis, key: str, sought: str) -> list[str | Cell]:
    stated = basis.inputs[key]
    found, inside = stated.given, stated.unit
    mean = Cell(_amount(found.mean, found))
    if key == sought:
        mean = Cell("to be found")
    elif (found.unit.factor != 1 or found.unit.offset) and not found.unit.inside.startswith("N"):
        mean = Cell(mean.text, f"{figure(found.mean, 5)} {pretty_unit(inside)}".strip())
    elif inside != found.unit.inside:
        mean = Cell(f"0 {pretty_unit(inside)}")
    if isinstance(found.value, Truncated) and key != sought:
        mean = Cell(mean.text, f"{_amount(float(figure(float(found.value.mean))), found)} once cut")
    family = found.family or "fixed"
    return [Cell(stated.label, key), stated.symbol, family, mean, _scatter(found), _origin(stated)]


def _variant_changes(bases: Bases, sought: str) -> Iterator[list[str | Cell]]:
    base, *_ = bases.values()
    for name, basis in list(bases.items())[1:]:
        for key in basis.inputs:
            row = _input_row(basis, key, sought)
            if key not in base.inputs or row[:-1] != _input_row(base, key, sought)[:-1]:
                yield [name, row[0], *row[2:]]


def _inputs(bases: Bases, sought: str) -> Iterator[Block]:
    base, columns = next(iter(bases.values())), ["Distribution", "Mean", "Scatter", "From"]
    yield Heading("Inputs")
    note = "CoV is the standard deviation over the mean. Both are those of the input itself."
    rows = [_input_row(base, key, sought) for key in base.inputs]
    yield Grid(["Input", "Symbol", *columns], rows, "lllrll", note)
    if changes := list(_variant_changes(bases, sought)):
        yield Heading("Inputs that the variants change", 3)
        yield Grid(["Variant", "Input", *columns], changes, "lllrll")
    pairs: dict[str, list[str]] = {}
    for name, basis in bases.items():
        for (one, other), rho in basis.correlation.items():
            text = f"{basis.inputs[one].label} with {basis.inputs[other].label.lower()}: {rho:g}"
            pairs.setdefault(text, []).append(name)
    if pairs:
        yield Paragraph("These inputs are correlated (Pearson); all others are independent.")
        yield Bullets(
            [t if len(n) == len(bases) else f"{t}, in {listed(n)}" for t, n in pairs.items()]
        )
    else:
        yield Paragraph("The inputs are independent of each other.")
    used = {key for basis in bases.values() for key in (*basis.inputs, *basis.chosen)}
    if idle := [key for key in base.unused if key not in used]:
        yield Paragraph(f"Given in the case, but not used: {', '.join(idle)}.")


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
    yield Heading("References", 3)
    yield Bullets([full for short, full in REFERENCES.items() if short in " ".join(cited)])


def _setting_rows(basis: Basis) -> Iterator[tuple[str, str, str]]:
    settings, written = basis.settings, basis.asked.model_fields_set

    def origin(key: str, reason: str) -> str:
        return "case" if key in written else f"default: {reason}"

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
    reason = "they scatter less than random points"
    yield "Sampler", _SAMPLERS[settings.sampler], origin("sampler", reason)
    yield "Seed", str(settings.seed), origin("seed", "fixed, so that a rerun agrees")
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
    yield Heading("To rerun this")
    yield Grid(["Setting", "Value", "From"], rows, "lll")
    yield Paragraph(
        f"Computed by {_OWN} {__version__}, with NumPy {version('numpy')} and SciPy "
        f"{version('scipy')}. Save the case below as {file}, and run:"
    )
    yield Code(" ".join(map(_quoted, [_OWN, command[0], file, *command[1:]])))
    yield Heading("The case", 3)
    yield Code(to_toml(case.to_dict()).rstrip())  # without comments, which may be private


def basis_sections(
    case: Case, variants: Mapping[str, Based], command: Sequence[str], *, sought: str = ""
) -> list[Block]:
    """`sought` is the input whose mean was searched for."""
    bases = {name: basis_of(variant) for name, variant in variants.items()}
    command = [*command, *next(iter(bases.values())).flags]
    return [
        *_inputs(bases, sought),
        *accuracy_blocks(bases),
        *_models(bases),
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
