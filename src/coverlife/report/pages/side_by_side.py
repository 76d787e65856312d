"""What only the workbench shows: variants side by side, and an assessment at a glance."""

from collections.abc import Iterator, Sequence
from typing import Any

from coverlife.analysis.assess.result import VariantAssessment
from coverlife.analysis.basis import basis_of
from coverlife.analysis.listing import listed
from coverlife.analysis.methods.one_limit import LimitAssessment
from coverlife.case.overrides import Data
from coverlife.case.rewriting import KeyPath, at, inline
from coverlife.report.document.blocks import Cell, Grid, Paragraph, Verdict
from coverlife.report.document.numbers import beta_text, whole_years, years
from coverlife.report.figures.scales import limit_titles, median_life
from coverlife.report.sections.costs import cost_label, money
from coverlife.report.sections.doubts_in_verdicts import is_in_doubt, with_doubts
from coverlife.report.sections.lives import Variants, each_limit, verdict_cell

_LONGEST_VALUE = 80


def _is_close(limit: LimitAssessment) -> bool:
    low, high = limit.beta_at_life_interval or (0.0, 0.0)
    return low < limit.target_beta < high


def rough_verdict(variants: Variants) -> Verdict:
    return with_doubts(_rough_verdict(variants), {n: v.warnings for n, v in variants.items()})


def _rough_verdict(variants: Variants) -> Verdict:
    """It does not decide where the target lies within the small sample's interval."""
    missed, close = list[str](), list[str]()
    for name, _, key, limit in each_limit(variants):
        if _is_close(limit) or not limit.meets_target:
            where = f" in {name}" * (len(variants) > 1)
            (close if _is_close(limit) else missed).append(key.replace("_", " ") + where)
    if missed:
        return Verdict(f"Quick answer: the target is missed for {listed(missed)}.", False)
    if close:
        return Verdict(f"Quick answer: too close to call for {listed(close)}.", None)
    return Verdict("Quick answer: every target is met.", True)


def lives_in_a_line(variant: VariantAssessment) -> Paragraph:
    horizon = variant.settings.horizon_yr
    lives = (
        f"{key.replace('_', ' ')} {years(x.service_life_yr, horizon, x.target_life_yr)} yr "
        f"(target {x.target_life_yr:g})"
        for key, x in variant.limits.items()
    )
    return Paragraph(f"Service life: {'; '.join(lives)}.")


def changed_paths(change: Any, path: KeyPath = ()) -> Iterator[KeyPath]:
    if isinstance(change, dict) and change and "dist" not in change:
        for key, inner in change.items():
            yield from changed_paths(inner, (*path, key))
    elif path:
        yield path


def key_in_words(path: KeyPath) -> str:
    table, *rest = (str(step).replace("_", " ") for step in path)
    return ": ".join(filter(None, [table.capitalize(), ", ".join(rest)]))


def value_in_words(data: Data, path: KeyPath) -> str:
    value = at(data, path)
    if value is None and path[-1] == "mean" and not isinstance(at(data, path[:-1]), dict):
        value = at(data, path[:-1])
    if isinstance(value, dict):
        keys = sorted(value, key=lambda key: key != "dist")
        text = ", ".join(f"{key} {value[key]}" for key in keys).removeprefix("dist ")
    else:
        text = "–" if value is None else value if isinstance(value, str) else inline(value)
    return text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 3]}..."


def _limit_cells(variant: VariantAssessment, key: str) -> tuple[Cell, Cell]:
    if not (limit := variant.limits.get(key)):
        return Cell("–"), Cell("–")
    life = years(limit.service_life_yr, variant.settings.horizon_yr, limit.target_life_yr)
    median = whole_years(median_life(limit), variant.settings.horizon_yr)
    beta = beta_text(limit.beta_at_life, limit.beta_at_life_interval, limit.target_beta)
    return (
        Cell(life, f"target {limit.target_life_yr:g}, median {median}", limit.meets_target),
        Cell(beta, f"target {beta_text(limit.target_beta)}"),
    )


def side_by_side(variants: Variants, changes: Sequence[Data]) -> Grid:
    """A column for each variant. `changes` holds what each writes over the base case."""
    own = list(variants.values())
    rows: list[list[str | Cell]] = [
        ["Targets", *(verdict_cell(v.meets_targets, in_doubt=is_in_doubt(v)) for v in own)]
    ]
    for key, title in limit_titles(variants).items():
        lives, betas = zip(*(_limit_cells(variant, key) for variant in own), strict=True)
        rows += [[f"{title}: life [yr]", *lives], [f"{title}: beta", *betas]]
    if priced := next((variant for variant in own if variant.cost), None):
        cells = (Cell(money(v.cost.mean, v), f"rank {v.cost.rank}") if v.cost else "–" for v in own)
        rows.append([cost_label(priced, shown=True), *cells])
    for path in dict.fromkeys(path for change in changes for path in changed_paths(change)):
        values = (value_in_words(basis_of(variant).expanded, path) for variant in own)
        rows.append([Cell("", key_in_words(path)), *(Cell("", value) for value in values)])
    note = "Beta is that at the target life. The last rows are the keys that the variants change."
    return Grid(["", *variants], rows, "l" * (len(own) + 1), note)
