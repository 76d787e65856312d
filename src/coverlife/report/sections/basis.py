"""What a result stands on: its inputs, its models, and how to get it again."""

import re
from collections.abc import Iterator, Mapping, Sequence
from importlib.metadata import version

from coverlife.analysis.listing import listed
from coverlife.analysis.methods.plan import ALWAYS_AIMED, BY_DESIGN_POINT, Plan, Settings
from coverlife.case.case import Case, file_name_of
from coverlife.case.overrides import lookup
from coverlife.case.scenario import Scenario
from coverlife.case.text import to_toml
from coverlife.life.chain.chain import Chain
from coverlife.life.chain.table import Model, Note
from coverlife.life.ingress.ageing import Diffusive
from coverlife.life.sources import REFERENCES
from coverlife.quantities.inputs import CUTS, Input
from coverlife.quantities.spec import Spec
from coverlife.reliability import Truncated
from coverlife.report.document.blocks import Block, Bullets, Cell, Code, Grid, Heading, Paragraph
from coverlife.report.document.numbers import figure, pretty_unit
from coverlife.version import __version__

_OWN = "coverlife"
_OF_A_MATERIAL = tuple(f".{name}" for name in Diffusive.model_fields)
AIMED_WAYS = {"importance-sampling": "importance sampling", "subset": "subset simulation"}
_SAMPLERS = {"sobol": "scrambled Sobol points", "monte-carlo": "plain Monte Carlo"}


def label_of(chain: Chain, key: str) -> str:
    label, table = chain.layout.specs[key].label, key.rpartition(".")[0]
    if table.startswith("ingress.layers.") or (
        table == "ingress.repair" and key.endswith(_OF_A_MATERIAL)
    ):
        return f"{label} ({table.rpartition('.')[2]})"
    return label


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


def _origin(scenario: Scenario, key: str) -> Cell:
    if origin := scenario.origins.get(key):
        chosen = [value for k in origin.chosen_by if (value := _choice(scenario, k))]
        source = origin.source + "; unconfirmed" * (not origin.confirmed)
        return Cell(": ".join(filter(None, [origin.label, ", ".join(chosen)])), source)
    chain = scenario.chain
    return Cell("case") if key in chain.given else Cell("default", chain.layout.specs[key].source)


def _choice(scenario: Scenario, key: str) -> str:
    if found := scenario.chain.given.get(key):
        return f"{scenario.chain.layout.specs[key].label.lower()} {_amount(found.mean, found)}"
    return str(lookup(scenario.data, key) or "black steel" * (key == "steel.type"))


def _input_row(plan: Plan, key: str, sought: str) -> list[str | Cell]:
    chain = plan.chain
    found, spec = chain.inputs[key], chain.layout.specs[key]
    inside = chain.layout.unit_of(key, found)
    mean = Cell(_amount(found.mean, found))
    if key == sought:
        mean = Cell("to be found")
    elif (found.unit.factor != 1 or found.unit.offset) and not found.unit.inside.startswith("N"):
        mean = Cell(mean.text, f"{figure(found.mean, 5)} {pretty_unit(inside)}".strip())
    elif inside != found.unit.inside:
        mean = Cell(f"0 {pretty_unit(inside)}")
    if isinstance(found.value, Truncated) and key != sought:
        mean = Cell(mean.text, f"{_amount(float(figure(float(found.value.mean))), found)} once cut")
    origin = _origin(plan.scenario, key)
    family = found.family or "fixed"
    return [Cell(label_of(chain, key), key), spec.symbol, family, mean, _scatter(found), origin]


def _variant_changes(plans: Mapping[str, Plan], sought: str) -> Iterator[list[str | Cell]]:
    base, *_ = plans.values()
    for name, plan in list(plans.items())[1:]:
        for key in plan.chain.inputs:
            row = _input_row(plan, key, sought)
            if key not in base.chain.inputs or row[:-1] != _input_row(base, key, sought)[:-1]:
                yield [name, row[0], *row[2:]]


def _inputs(plans: Mapping[str, Plan], sought: str) -> Iterator[Block]:
    chains, first = {name: plan.chain for name, plan in plans.items()}, next(iter(plans.values()))
    base = first.chain
    columns = ["Distribution", "Mean", "Scatter", "From"]
    yield Heading("Inputs")
    note = "CoV is the standard deviation over the mean. Both are those of the input itself."
    rows = [_input_row(first, key, sought) for key in base.inputs]
    yield Grid(["Input", "Symbol", *columns], rows, "lllrll", note)
    if changes := list(_variant_changes(plans, sought)):
        yield Heading("Inputs that the variants change", 3)
        yield Grid(["Variant", "Input", *columns], changes, "lllrll")
    pairs: dict[str, list[str]] = {}
    for name, chain in chains.items():
        for (one, other), rho in chain.correlation.items():
            text = f"{label_of(chain, one)} with {label_of(chain, other).lower()}: {rho:g}"
            pairs.setdefault(text, []).append(name)
    if pairs:
        yield Paragraph("These inputs are correlated (Pearson); all others are independent.")
        yield Bullets(
            [t if len(n) == len(chains) else f"{t}, in {listed(n)}" for t, n in pairs.items()]
        )
    else:
        yield Paragraph("The inputs are independent of each other.")
    used = {key for chain in chains.values() for key in chain.inputs}
    for plan in plans.values():
        used.update(plan.scenario.origins, plan.scenario.choosing_keys)
    if idle := [key for key in base.given if key not in used]:
        yield Paragraph(f"Given in the case, but not used: {', '.join(idle)}.")


def _notes(chains: Mapping[str, Chain]) -> dict[type[Model], dict[Note, list[str]]]:
    """What each model's options change, and in which variants."""
    notes: dict[type[Model], dict[Note, list[str]]] = {}
    for name, chain in chains.items():
        for table in chain.tables.values():
            if isinstance(table, Model):
                own = notes.setdefault(type(table), {})
                for note in table.notes(chain.at_means()):
                    own.setdefault(note, []).append(name)
    return notes


def _models(chains: Mapping[str, Chain], preset_sources: list[str]) -> Iterator[Block]:
    models = _notes(chains)
    yield Heading("Models")
    for model, notes in models.items():
        yield Heading(model.title, 3)
        yield Paragraph(f"{model.summary()} Source: {model.source}.")
        yield Code(model.formula)
        lines = [
            f"In {listed(names)}: " * (len(names) < len(chains))
            + text
            + f" Source: {source}." * bool(source)
            for (text, source), names in notes.items()
        ]
        yield from [Bullets(lines)] if lines else []
    yield Paragraph(
        "A draw outside its physical range is moved "
        "to the bound. A member that never reaches a limit stays in the count. The figures hold "
        "for one point of the member, and are only as good as these models and inputs."
    )
    specs = [chain.layout.specs[key] for chain in chains.values() for key in chain.inputs]
    sourced: list[Spec | Note] = [*specs, *(note for notes in models.values() for note in notes)]
    cited = " ".join([*(model.source for model in models), *(item.source for item in sourced)])
    cited += " ".join(preset_sources)
    yield Heading("References", 3)
    yield Bullets([full for short, full in REFERENCES.items() if short in cited])


def _setting_rows(plan: Plan) -> Iterator[tuple[str, str, str]]:
    settings, written = plan.settings, plan.scenario.analysis.model_fields_set

    def origin(key: str, reason: str) -> str:
        return "case" if key in written else f"default: {reason}"

    chosen = settings.method == plan.scenario.analysis.method
    by_point = settings.method in BY_DESIGN_POINT
    method = settings.method.upper() if by_point else settings.method
    reason = "it samples, and aims the draws where failures are rare"
    yield (
        "Method",
        method,
        origin("method", reason)
        if chosen
        else "the observations"
        if plan.posterior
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


def _rerun(case: Case, plans: Mapping[str, Plan], command: Sequence[str]) -> Iterator[Block]:
    users: dict[tuple[str, str, str], list[str]] = {}
    for name, plan in plans.items():
        for row in _setting_rows(plan):
            users.setdefault(row, []).append(name)
    rows: list[list[str | Cell]] = [
        [setting, Cell(value, listed(names) if len(names) < len(plans) else ""), origin]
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


def basis(
    case: Case,
    plans: Mapping[str, Plan],
    command: Sequence[str],
    *,
    sought: str = "",
) -> list[Block]:
    """`sought` is the input whose mean was searched for."""
    chains = {name: plan.chain for name, plan in plans.items()}
    return [
        *_inputs(plans, sought),
        *_models(chains, [o.source for p in plans.values() for o in p.scenario.origins.values()]),
        *_rerun(case, plans, command),
    ]


def method_flags(plans: Mapping[str, Plan], *, two_step: bool = False) -> list[str]:
    """The flags that lead from the case to these plans' method."""
    flags = ["--two-step"] if two_step else []
    for plan in plans.values():
        if (
            plan.settings.method != ("form" if two_step else plan.scenario.analysis.method)
            and not plan.posterior
        ):
            flags += ["--method", plan.settings.method]
            break
    if any(p.scenario.analysis.form_check > p.settings.form_check for p in plans.values()):
        flags.append("--no-form-check")
    return flags
