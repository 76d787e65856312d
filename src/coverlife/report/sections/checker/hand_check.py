"""A check with partial factors, written out so that it can be redone by hand."""

from collections.abc import Mapping
from typing import Any

from coverlife.analysis.basis import Basis
from coverlife.analysis.design.partial_factors import DesignValue, FactorCheck
from coverlife.analysis.listing import listed
from coverlife.analysis.methods.method_warnings import shortfall
from coverlife.report.document.blocks import Block, Cell, Code, Grid, Verdict
from coverlife.report.document.numbers import figure, pretty_unit
from coverlife.report.document.units import converted, shown_system, shown_unit

TWO_STEP = (
    "This is the two-step method of Yang et al. (2017). It takes corrosion to start for certain at "
    "the initiation limit's target life, and asks the cover alone to hold off each later limit "
    "for the remaining years. In most members corrosion starts later or never, so the method is "
    "usually very conservative. Design on the whole chain, without --two-step, counts that in."
)


def _applied(value: DesignValue) -> str:
    if value.factor is None:
        return ""
    return f"{'×' if value.role == 'action' else '/'} {value.factor:.4f}"


def _comparison(check: FactorCheck) -> str:
    digits = 5
    while not check.satisfied and figure(check.effect, digits) == figure(check.resistance, digits):
        if (digits := digits + 1) == 10:
            break
    unit = shown_unit(check.unit)
    effect, resistance = (
        figure(unit.as_written(x), digits) for x in (check.effect, check.resistance)
    )
    return (
        f"Check {check.effect_symbol} <= {check.resistance_symbol}\n"
        f"  {effect} {'<=' if check.satisfied else '>'} {resistance} {unit.written}: "
        f"{'satisfied' if check.satisfied else 'NOT satisfied'}"
    )


def _working(check: FactorCheck) -> str:
    parts = []
    if shown_system() == "US":
        return f"The formulas hold in SI, and are written out there.\n{_comparison(check)}"
    for step in check.steps:
        indent = " " * len(step.symbol)
        parts.append(
            f"{step.label}\n  {step.symbol} = {step.formula}\n  {indent} = {step.numbers}\n"
            f"  {indent} = {figure(step.value, 5)} {pretty_unit(step.unit)}".rstrip()
        )
    return "\n".join([*parts, _comparison(check)])


def check_blocks(
    basis: Basis, check: FactorCheck, importance: Mapping[str, float] | None = None
) -> list[Block]:
    shares = importance or {}
    rows: list[list[str | Cell]] = [
        [
            basis.inputs[value.key].label,
            value.symbol,
            figure(converted(value.mean, value.unit), 5),
            _applied(value),
            figure(converted(value.value, value.unit), 5),
            shown_unit(value.unit).written,
            f"{shares[value.key]:.3f}" if value.key in shares else "",
        ]
        for value in check.design_values
    ]
    header = ["Input", "Symbol", "Mean", "Factor", "Design value", "Unit", "Importance"]
    bases = {value.unit for value in check.design_values if value.key in basis.chloride_keys}
    note = f"In the formula, chloride is converted to {shown_unit(basis.chloride_basis).written}."
    grid = Grid(header, rows, "llrrrlr", note if len(bases) > 1 else "")
    return [grid if shares else grid.without("Importance"), Code(_working(check))]


def doubted(variants: Mapping[str, Any], by: str) -> list[Verdict]:
    """Where the checking sample shows a miss that the method itself does not."""
    missed = [
        key.replace("_", " ") + f" in {name}" * (len(variants) > 1)
        for name, variant in variants.items()
        for key, limit in variant.limits.items()
        if getattr(limit, "meets_target", True)
        and shortfall(limit.sampled_beta_interval, limit.target_beta)
    ]
    text = (
        f"That is by {by}. A sample shows that the target is missed for {listed(missed or [''])}."
    )
    return [Verdict(f"{text} Use the method auto.", False)] if missed else []


def design_point_method(variants: Mapping[str, Any]) -> str:
    return "SORM" if any(v.settings.method == "sorm" for v in variants.values()) else "FORM"
