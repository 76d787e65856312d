"""How a verification with partial factors is shown."""

from collections.abc import Iterator
from itertools import islice

from coverlife.analysis.basis import basis_of
from coverlife.analysis.design.verify import Verification
from coverlife.analysis.listing import listed
from coverlife.analysis.methods.method_warnings import shortfall
from coverlife.report.document.blocks import (
    Block,
    Cell,
    Figure,
    Grid,
    Heading,
    Paragraph,
    Row,
    Verdict,
    View,
)
from coverlife.report.document.numbers import beta_range, beta_text, figure
from coverlife.report.document.units import converted, plain_unit
from coverlife.report.pages.assessment import MOST_DRAWN
from coverlife.report.sections.checker.basis import basis_sections
from coverlife.report.sections.checker.hand_check import TWO_STEP, check_blocks
from coverlife.report.sections.doubts_in_verdicts import with_doubts
from coverlife.report.sections.lives import INTERVALS, named_if_several, target_text, verdict_cell


def _verdicts(result: Verification) -> Iterator[Block]:
    for name, variant in result.variants.items():
        limits = {key.replace("_", " "): limit for key, limit in variant.limits.items()}
        failed = [key for key, limit in limits.items() if not limit.verification.satisfied]
        outcome = f"fails the check for {listed(failed)}" if failed else "passes every check"
        text = f"A mean cover of {figure(variant.cover_mm, 6)} mm {outcome} with the given factors"
        short = [
            k
            for k, x in limits.items()
            if k not in failed and shortfall(x.sampled_beta_interval, x.target_beta)
        ]
        text += (
            f", but a sample shows that it misses the target for {listed(short)}." if short else "."
        )
        good = None if short and variant.meets_targets else variant.meets_targets
        verdict = Verdict(f"{name}: {text}" if len(result.variants) > 1 else text, good)
        yield with_doubts(verdict, {name: variant.warnings})


def _grid(result: Verification) -> Grid:
    rows: list[list[str | Cell]] = [
        [
            name,
            key,
            target_text(variant, key),
            verdict_cell(limit.meets_target),
            Cell(
                beta_text(limit.sampled_beta, limit.sampled_beta_interval, limit.target_beta),
                beta_range(limit.sampled_beta_interval),
            ),
        ]
        for name, variant in result.variants.items()
        for key, limit in variant.limits.items()
    ]
    header = ["Variant", "Limit", "Target", "Verdict", "Sampled beta"]
    note = f"The sampled beta is that of the whole chain, as a test of the factors. {INTERVALS}"
    return named_if_several(Grid(header, rows, "llllr", note), result.variants)


def _checks(result: Verification) -> Iterator[Block]:
    for name, variant in result.variants.items():
        basis, where = basis_of(variant), f" ({name})" if len(result.variants) > 1 else ""
        for key, limit in variant.limits.items():
            yield Heading(basis.limits[key].title + where, 3)
            yield from check_blocks(basis, limit.verification)


def _details(result: Verification) -> list[Block]:
    command = ["design", "--verify", *["--two-step"] * result.two_step]
    checks = [Heading("Verification"), *_checks(result)]
    return basis_sections(result.case, result.variants, command, checks)


def _figure(result: Verification) -> Figure:
    from coverlife.report.figures import cover

    return cover.utilisation(dict(islice(result.variants.items(), MOST_DRAWN)))


def _rows(result: Verification) -> list[Row]:
    rows: list[Row] = [
        ("variant", "limit", "cover_mm", "effect", "resistance", "unit", "verdict", "sampled_beta")
    ]
    for name, variant in result.variants.items():
        for key, limit in variant.limits.items():
            check, verdict = limit.verification, verdict_cell(limit.meets_target).text
            sides = [converted(own, check.unit) for own in (check.effect, check.resistance)]
            rest = (plain_unit(check.unit), verdict, limit.sampled_beta)
            rows.append([name, key, variant.cover_mm, *sides, *rest])
    return rows


def view(result: Verification) -> View:
    return View(
        kind="Verification of cover",
        verdict=list(_verdicts(result)),
        brief=[_grid(result), *_checks(result)],
        warnings=result.warnings,
        findings=lambda: [_grid(result), *[Paragraph(TWO_STEP)] * result.two_step],
        details=lambda: _details(result),
        figure=lambda: _figure(result),
        rows=lambda: _rows(result),
    )
