"""How the timing of a repair is shown."""

from collections.abc import Iterator
from itertools import islice

from coverlife.analysis.basis import basis_of
from coverlife.analysis.design.repair_year import RepairYear, VariantRepairYear
from coverlife.report.document.blocks import (
    Block,
    Cell,
    Figure,
    Grid,
    Heading,
    Paragraph,
    Picture,
    Row,
    Verdict,
    View,
)
from coverlife.report.document.numbers import beta_range, beta_text
from coverlife.report.pages.assessment import MOST_DRAWN
from coverlife.report.sections.checker.basis import basis_sections, method_in_words
from coverlife.report.sections.costs import cost_label, money, money_range, money_with_unit
from coverlife.report.sections.doubts_in_verdicts import with_doubts
from coverlife.report.sections.lives import INTERVALS, verdict_cell


def _when(age: int, now: float) -> str:
    if age - now < 0.5:
        return "now"
    return f"in {age - now:.3g} years" + f", at an age of {age}" * bool(now)


def _verdict(variant: VariantRepairYear) -> str:
    if not variant.meets_targets:
        return "This repair keeps the targets at no age."
    text = "The targets are met without the repair."
    if variant.latest_age_yr is not None:
        text = (
            "To keep the targets, repair at the latest "
            f"{_when(variant.latest_age_yr, variant.age_yr)}."
        )
    if variant.best_age_yr is not None:
        cost = next(t.cost or 0 for t in variant.trials if t.age_yr == variant.best_age_yr)
        amount = money_with_unit(cost, variant)
        return f"{text} It costs least {_when(variant.best_age_yr, variant.age_yr)}: {amount}."
    return text + " It does not pay at any age." * (variant.without_repair.cost is not None)


def _grid(variant: VariantRepairYear, *, brief: bool) -> Grid:
    events, chosen = basis_of(variant).limits, (variant.best_age_yr, variant.latest_age_yr)
    trials = [t for i, t in enumerate(variant.trials) if not (brief and i) or t.age_yr in chosen]
    rows: list[list[str | Cell]] = [
        [
            "never" if trial.age_yr is None else str(trial.age_yr),
            *(
                Cell(
                    beta_text(trial.beta[n], trial.beta_interval[n], e.beta),
                    beta_range(trial.beta_interval[n]),
                )
                for n, e in events.items()
            ),
            Cell(money(trial.cost or 0, variant), money_range(trial.cost_interval or (), variant)),
            verdict_cell(trial.meets_targets),
        ]
        for trial in (*trials, variant.without_repair)
    ]
    header = [
        "Age at the repair",
        *(f"Beta, {name}".replace("_", " ") for name in events),
        "Mean cost",
        "Targets",
    ]
    grid = Grid(header, rows, "r" * (len(header) - 1) + "l")
    return grid.without("Mean cost") if variant.without_repair.cost is None else grid


def _tables(result: RepairYear, *, brief: bool) -> Iterator[Block]:
    for name, variant in result.variants.items():
        yield from [Heading(name, 3)] * (len(result.variants) > 1)
        yield _grid(variant, brief=brief)
    which, goes_on = "that at the target life", " Corrosion that has started is taken to go on."
    if basis_of(variant).interventions:
        which, goes_on = "the lowest from today to the target life", ""
    yield Paragraph(
        f"Beta is {which}, by {method_in_words(variant.settings)}. {INTERVALS}{goes_on}"
    )


def _figure(result: RepairYear) -> Figure:
    from coverlife.report.figures.costs import against_repair_age

    drawn = dict(islice(result.variants.items(), MOST_DRAWN))
    return against_repair_age(drawn, cost_label(next(iter(drawn.values()))))


def _details(result: RepairYear) -> list[Block]:
    results = [Heading("Results"), *_tables(result, brief=False)]
    command = ["design", "--repair-year"]
    return basis_sections(
        result.case, result.variants, command, results, sought="ingress.repair.age"
    )


def _rows(result: RepairYear) -> list[Row]:
    return [
        ("variant", "repair_age_yr", "limit", "beta", "cost"),
        *(
            (name, trial.age_yr, limit, beta, trial.cost)
            for name, variant in result.variants.items()
            for trial in (*variant.trials, variant.without_repair)
            for limit, beta in trial.beta.items()
        ),
    ]


def view(result: RepairYear) -> View:
    several = len(result.case.variants) > 1
    return View(
        kind="Timing of a repair",
        verdict=[
            with_doubts(
                Verdict(f"{n}: " * several + _verdict(v), v.meets_targets),
                {n: v.warnings},
                costs=True,
            )
            for n, v in result.variants.items()
        ],
        brief=list(_tables(result, brief=True)),
        warnings=result.warnings,
        findings=lambda: list(_tables(result, brief=False)),
        summary=lambda: [
            *_tables(result, brief=True),
            Picture(_figure(result), "Each dot is an age that was tried."),
        ],
        details=lambda: _details(result),
        figure=lambda: _figure(result),
        rows=lambda: _rows(result),
    )
