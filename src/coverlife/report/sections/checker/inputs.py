"""Every input of a result, as it was given."""

from collections.abc import Iterator, Mapping

from coverlife.analysis.basis import Basis, StatedInput, every_input
from coverlife.analysis.listing import listed
from coverlife.case.labels import label_of_key
from coverlife.case.schema import Tables
from coverlife.quantities.kinds import Unit
from coverlife.quantities.systems import system_of
from coverlife.reliability import Truncated
from coverlife.report.document.blocks import Block, Bullets, Cell, Grid, Heading, Paragraph
from coverlife.report.document.units import shown_system
from coverlife.report.sections.amounts import (
    amount,
    mean_in_words,
    options_in_words,
    scatter_in_words,
    unit_for,
)

_COLUMNS = ["Mean or value", "Scatter", "From"]


def _origin(stated: StatedInput, sources: list[str]) -> str:
    chosen = (choice if isinstance(choice, str) else choice[0] for choice in stated.chosen_by)
    source, unconfirmed, _ = stated.source.partition("; unconfirmed")
    if source and source not in sources:
        sources.append(source)
    origin = ": ".join(filter(None, [stated.origin, ", ".join(chosen)]))
    return f"{origin}{f' ({sources.index(source) + 1})' if source else ''}{unconfirmed}"


def _mean(stated: StatedInput, currency: str | None) -> Cell:
    found, text = stated.given, mean_in_words(stated, currency)
    if isinstance(found.value, Truncated):
        return Cell(text, f"{amount(float(found.value.mean), unit_for(stated))} once cut")
    if (
        shown_system() == "SI"
        and system_of(found.unit.written) == "US"
        and stated.unit[:1] not in "N/"
    ):
        return Cell(text, amount(found.mean, Unit(stated.unit, stated.unit), 4))
    return Cell(text)


def _rows(basis: Basis, sought: str, sources: list[str]) -> dict[str, list[str | Cell]]:
    rows: dict[str, list[str | Cell]] = {}
    stated_inputs, options = every_input(basis), options_in_words(basis)
    unfixed = dict.fromkeys(basis.varied, "varied") | {sought: "to be found"}
    for table in Tables.model_fields:
        for key, stated in stated_inputs.items():
            if key.startswith(f"{table}."):
                mean = unfixed.get(key) or _mean(stated, basis.currency)
                scatter = scatter_in_words(stated, basis.currency)
                rows[key] = [stated.label, stated.symbol, mean, scatter, _origin(stated, sources)]
        for key, text in options.items():
            if key.startswith(f"{table}.") and not key.endswith(".model"):
                origin = "preset" if key in basis.by_preset else "case"
                value = [Cell(""), Cell(text)] if len(text) > 30 else [Cell(text), Cell("")]
                rows[key] = [label_of_key(key) or key, "", *value, origin]
    return rows


def _correlation(bases: Mapping[str, Basis]) -> Iterator[Block]:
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


def input_blocks(bases: Mapping[str, Basis], sought: str) -> Iterator[Block]:
    sources: list[str] = []
    base, *others = (_rows(basis, sought, sources) for basis in bases.values())
    changes = [
        [name * (index == 0), row[0], *row[2:]]
        for name, rows in zip(list(bases)[1:], others, strict=True)
        for index, row in enumerate(r for k, r in rows.items() if r[:-1] != base.get(k, [])[:-1])
    ]
    note = "CoV is the standard deviation (std) over the mean."
    note += " The inputs are independent." * (not any(own.correlation for own in bases.values()))
    note += "".join(f" ({number}) {source}." for number, source in enumerate(sources, 1))
    yield Heading("Inputs")
    yield Grid(["Input", "Symbol", *_COLUMNS], list(base.values()), "llrll", note)
    if changes:
        yield Heading("Inputs that the variants change", 3)
        yield Grid(["Variant", "Input", *_COLUMNS], changes, "llrll")
    yield from _correlation(bases)
    used = {key for basis in bases.values() for key in (*basis.inputs, *basis.chosen)}
    if idle := [key for key in next(iter(bases.values())).unused if key not in used]:
        yield Paragraph(f"Given in the case, but not used: {', '.join(idle)}.")
