"""How an assessment is shown."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from coverlife.analysis.assess.result import Assessment, chloride_profile_of
from coverlife.analysis.basis import basis_of
from coverlife.analysis.listing import listed
from coverlife.report.document.blocks import (
    Block,
    Figure,
    Heading,
    Paragraph,
    Picture,
    Row,
    Verdict,
    View,
)
from coverlife.report.figures.scales import limit_titles
from coverlife.report.sections.carbonation import cause_blocks
from coverlife.report.sections.checker.accuracy import measured_verdicts
from coverlife.report.sections.checker.basis import (
    AIMED_WAYS,
    basis_sections,
    method_flags,
    method_in_words,
)
from coverlife.report.sections.checker.distribution_fits import fit_sections, fit_tables
from coverlife.report.sections.checker.hand_check import design_point_method, doubted
from coverlife.report.sections.checker.sensitivity import sensitivity_blocks, sobol_blocks
from coverlife.report.sections.client.options import option_blocks
from coverlife.report.sections.client.outcome import lives_for_the_client, recommendation
from coverlife.report.sections.condition import (
    COLUMNS,
    condition_rows,
    condition_sections,
    timed_grid,
)
from coverlife.report.sections.costs import cost_blocks, cost_sections, cost_sheets, cost_verdicts
from coverlife.report.sections.doubts_in_verdicts import with_doubts
from coverlife.report.sections.lives import Variants, each_limit, quantile_grid, summary_grid
from coverlife.report.sections.predicted_cores import core_sections
from coverlife.report.sections.remaining_life import (
    remaining_blocks,
    remaining_verdicts,
    updating_sections,
)

MOST_DRAWN = 8
_CURVES = ("time_yr", "pf", "pf_low", "pf_high", "beta", "beta_low", "beta_high")
_FIGURES = (
    *("target_life_yr", "target_beta", "meets_target", "service_life_yr", "remaining_life_yr"),
    *("pf_at_life", "beta_at_life"),
)


def _verdict(variants: Variants) -> Verdict:
    missing = [name for name, variant in variants.items() if not variant.meets_targets]
    if len(variants) == 1:
        (only,) = variants.values()
        missed = [key.replace("_", " ") for key, x in only.limits.items() if not x.meets_target]
        if missed:
            return Verdict(f"The member misses its target for {listed(missed)}.", False)
        return Verdict("The member meets every target.", True)
    if not missing:
        return Verdict("Every variant meets every target.", True)
    meeting = [name for name in variants if name not in missing]
    if not meeting:
        return Verdict("No variant meets every target.", False)
    return Verdict(
        f"A target is missed by {listed(missing)}. Every target is met by {listed(meeting)}.", False
    )


def _explanations(variants: Variants) -> list[str]:
    users: dict[tuple[str, str], list[str]] = {}
    for name, variant, key, _ in each_limit(variants):
        limit = basis_of(variant).limits[key]
        if limit.explanation:
            users.setdefault((limit.title, limit.explanation), []).append(name)
    return [
        f"{title}{f' in {listed(names)}' * (len(names) < len(variants))}: {text}"
        for (title, text), names in users.items()
    ]


def _findings(variants: Variants) -> Iterator[Block]:
    yield from option_blocks(variants)
    yield summary_grid(variants)
    yield from cause_blocks(variants)
    yield from remaining_blocks(variants)
    yield from cost_blocks(variants)
    yield from map(Paragraph, _explanations(variants))
    methods = dict.fromkeys(method_in_words(variant.settings) for variant in variants.values())
    aimed = dict.fromkeys(
        AIMED_WAYS[limit.method]
        for _, variant, _, limit in each_limit(variants)
        if limit.aimed_samples and variant.settings.method != limit.method
    )
    rare = f" Small probabilities are by {listed(aimed)}." if aimed else ""
    has_surface = any("damaged_area" in variant.limits for variant in variants.values())
    whole = " The damaged area has its own, smaller sample of whole surfaces." * has_surface
    yield Paragraph(f"Computed by {listed(methods)}.{rare}{whole}")


def _summary(variants: Variants) -> Iterator[Block]:
    from coverlife.report.figures import over_time

    yield from recommendation(variants)
    yield lives_for_the_client(variants)
    some = f" It shows the first {MOST_DRAWN} options." * (len(variants) > MOST_DRAWN)
    yield Picture(
        over_time.chances(dict(islice(variants.items(), MOST_DRAWN))),
        "The chance that each limit has been reached. A target is met if the curve passes below "
        f"its diamond.{some}",
    )


def _life_sections(variants: Variants) -> Iterator[Block]:
    from coverlife.report.figures import chloride, importance, timeline

    drawn = dict(islice(variants.items(), MOST_DRAWN))
    yield Heading("Results")
    if len(drawn) < len(variants):
        yield Paragraph(f"The figures show the first {MOST_DRAWN} variants; the tables hold all.")
    yield from _findings(variants)
    yield quantile_grid(variants)
    if len(limit_titles(drawn)) > 2:
        yield Picture(
            timeline.stages(drawn),
            "When each limit is reached: at its target reliability, which is the service life, "
            "and for the median member. Triangles mark the target lives.",
        )
    yield from updating_sections(drawn)
    yield from core_sections(drawn)
    yield from cost_sections(drawn)
    if profiles := {n: found for n, v in drawn.items() if (found := chloride_profile_of(v))}:
        yield Heading("Chloride against depth")
        yield Picture(
            chloride.profiles(profiles),
            "Medians, with bands from the 5 % to the 95 % quantile. Corrosion starts where the "
            "chloride at the depth of the cover passes the threshold.",
        )
    yield from condition_sections(variants, drawn)
    if any(limit.importance for *_, limit in each_limit(drawn)):
        yield Heading("Which inputs matter most")
        yield Picture(
            importance.of_assessment(drawn),
            "The leading inputs' shares of the uncertainty about reaching the limit. Better "
            "knowledge or tighter control of the largest gains the most.",
        )
    yield from sensitivity_blocks(drawn, figures=True)
    yield from sobol_blocks(drawn)
    yield from fit_sections(variants)


def _flags(variants: Variants) -> list[str]:
    """What was asked for beyond the case."""
    pairs = [(variant, basis_of(variant).asked) for variant in variants.values()]
    fitted = dict.fromkeys(name for variant, _ in pairs for name in variant.fits)
    flags = [word for name in fitted for word in ("--fit", name)]
    flags *= any(set(variant.fits) - set(analysis.fit) for variant, analysis in pairs)
    slopes = [not a.sensitivity for v, a in pairs for x in v.limits.values() if x.sensitivity]
    shares = [not a.sobol_indices for v, a in pairs for x in v.limits.values() if x.sobol_indices]
    return flags + ["--sensitivity"] * any(slopes) + ["--sobol-indices"] * any(shares)


def _details(result: Assessment) -> list[Block]:
    command = ["assess", *method_flags(result.variants.values()), *_flags(result.variants)]
    return basis_sections(result.case, result.variants, command, _life_sections(result.variants))


def _figure(variants: Variants) -> Figure:
    from coverlife.report.figures import over_time

    return over_time.reliability(dict(islice(variants.items(), MOST_DRAWN)))


def _rows(variants: Variants) -> list[Row]:
    rows: list[Row] = [("variant", "limit", *_CURVES)]
    for name, _, key, limit in each_limit(variants):
        curves = [getattr(limit, column) for column in _CURVES]
        for index in range(len(limit.time_yr)):
            rows.append([name, key, *(None if c is None else float(c[index]) for c in curves)])
    if more := list(condition_rows(variants)):
        rows = [[*rows[0], *COLUMNS], *([*row, *[None] * len(COLUMNS)] for row in rows[1:])]
        rows += [[name, None, age, *[None] * (len(_CURVES) - 1), *row] for name, age, row in more]
    return rows


def _lives(variants: Variants) -> list[Row]:
    rows: list[Row] = [("variant", "limit", *_FIGURES, "service_life_before_yr")]
    for name, variant, key, limit in each_limit(variants):
        before = variant.updating.before[key].service_life_yr if variant.updating else None
        rows.append((name, key, *(getattr(limit, figure) for figure in _FIGURES), before))
    return rows


def view(result: Assessment) -> View:
    variants = result.variants
    by_pf = {bool(basis_of(v).limits[key].pf) for _, v, key, _ in each_limit(variants)}
    idle = {"Beta", "Pf"} - {"Pf" if given else "Beta" for given in by_pf}
    verdict = with_doubts(_verdict(variants), {name: v.warnings for name, v in variants.items()})
    doubts = doubted(variants, design_point_method(variants))
    return View(
        kind="Service life assessment",
        verdict=[
            replace(verdict, good=None) if doubts and verdict.good else verdict,
            *doubts,
            *measured_verdicts(variants),
            *remaining_verdicts(variants),
            *cost_verdicts(variants),
        ],
        brief=[
            *option_blocks(variants),
            summary_grid(variants).without(*idle),
            *cause_blocks(variants),
            *remaining_blocks(variants),
            *cost_blocks(variants),
            *map(Paragraph, _explanations(variants)),
            *timed_grid(variants, brief=True),
            *sensitivity_blocks(variants, figures=False),
            *sobol_blocks(variants),
            *fit_tables(variants),
        ],
        warnings=result.warnings,
        findings=lambda: list(_findings(variants)),
        summary=lambda: list(_summary(variants)),
        details=lambda: _details(result),
        figure=lambda: _figure(variants),
        rows=lambda: _rows(variants),
        sheets=lambda: {"Lives": _lives(variants), **cost_sheets(variants)},
    )
