"""The lives of an assessment for the client, and what to do about them."""

import math
from collections.abc import Iterator

from coverlife.analysis.assess.minimum_cover import WHATEVER_THE_LIFE
from coverlife.analysis.assess.result import VariantAssessment
from coverlife.analysis.basis import basis_of
from coverlife.analysis.listing import listed
from coverlife.analysis.methods.one_limit import LimitAssessment
from coverlife.case.labels import within_a_sentence
from coverlife.doubt import Unconfirmed
from coverlife.report.document.blocks import Block, Cell, Grid, Verdict
from coverlife.report.document.numbers import figure, percent, whole_years
from coverlife.report.figures.scales import limit_titles, median_life
from coverlife.report.sections.amounts import mean_in_words
from coverlife.report.sections.checker.accuracy import misses_by_measured_presets
from coverlife.report.sections.client.structure import changes_in_words
from coverlife.report.sections.costs import cost_label, money
from coverlife.report.sections.doubts_in_verdicts import doubts_among, is_in_doubt
from coverlife.report.sections.lives import (
    Variants,
    comparable,
    each_limit,
    verdict_cell,
    which_life,
)
from coverlife.report.sections.remaining_life import left_in_whole_years


def _life(variant: VariantAssessment, limit: LimitAssessment) -> str:
    return whole_years(limit.service_life_yr, variant.settings.horizon_yr, limit.target_life_yr)


def _median(variant: VariantAssessment, limit: LimitAssessment) -> str:
    return whole_years(median_life(limit), variant.settings.horizon_yr)


def _of_one(variant: VariantAssessment) -> Grid:
    rows: list[list[str | Cell]] = [
        [
            basis_of(variant).limits[key].title,
            f"{limit.target_life_yr:g}",
            _life(variant, limit),
            _median(variant, limit),
            left_in_whole_years(variant, limit),
            Cell(
                percent(limit.pf_at_life, limit.pf_at_life_interval),
                f"{figure(100 * limit.target_pf, 2)} % is accepted",
            ),
            verdict_cell(limit.meets_target, in_doubt=is_in_doubt(variant, key)),
        ]
        for key, limit in variant.limits.items()
    ]
    header = ["Limit", "Target life [yr]", "Service life [yr]", "Median life [yr]"]
    header += ["Remaining life [yr]", "Chance within the target life", "Target"]
    grid = Grid(header, rows, "lrrrrrl", which_life({"": variant}))
    return grid if variant.age_yr else grid.without(header[4])


def _cell(variant: VariantAssessment, key: str) -> Cell:
    if not (limit := variant.limits.get(key)):
        return Cell("–")
    left = f" ({left_in_whole_years(variant, limit)} left)" * bool(variant.age_yr)
    good = None if limit.meets_target else False
    return Cell(_life(variant, limit) + left, f"median {_median(variant, limit)}", good)


def _cost(variant: VariantAssessment) -> Cell:
    if not (cost := variant.cost):
        return Cell("–")
    return Cell(
        money(cost.mean, variant), f"{money(cost.mean - cost.repairs, variant)} without repairs"
    )


def _of_several(variants: Variants) -> Grid:
    titles, base = limit_titles(variants), basis_of(next(iter(variants.values())))
    priced = next((own for own in variants.values() if own.cost), None)
    rows: list[list[str | Cell]] = [
        [
            Cell(name, changes_in_words(basis_of(own), base)),
            *(_cell(own, key) for key in titles),
            *([_cost(own)] if priced else []),
            verdict_cell(own.meets_targets, in_doubt=is_in_doubt(own)),
        ]
        for name, own in variants.items()
    ]
    header, note = ["Option"], which_life(variants)
    for key, title in titles.items():
        lives = {f"{x.target_life_yr:g}" for *_, own, x in each_limit(variants) if own == key}
        header.append(
            f"Life to {within_a_sentence(title)} [yr], target {' or '.join(sorted(lives))}"
        )
    if priced and priced.cost:
        header.append(cost_label(priced, shown=True))
        inputs = basis_of(priced).inputs
        share, interval = (
            mean_in_words(inputs[f"costs.repair_{name}"]) for name in ("share", "interval")
        )
        note += (
            f" Costs are means over {priced.cost.period_yr:g} years. They include repairs of "
            f"{share} of the area every {interval}, from {priced.cost.repair_at.replace('_', ' ')} "
            "on."
        )
        note += " Work after that period is not priced." * any(
            basis_of(own).interventions for own in variants.values()
        )
    return Grid([*header, "Targets"], rows, "l" + "r" * (len(header) - 1) + "l", note)


def lives_for_the_client(variants: Variants) -> Grid:
    return _of_several(variants) if len(variants) > 1 else _of_one(*variants.values())


def _margin(variant: VariantAssessment) -> tuple[float, float]:
    """Of the limit that fares worst: its life over its target, and then its surplus of beta."""
    lives = (
        math.inf if x.service_life_yr is None else x.service_life_yr / x.target_life_yr
        for x in variant.limits.values()
    )
    return min(lives), min(x.beta_at_life - x.target_beta for x in variant.limits.values())


def _lacks_cover(variant: VariantAssessment) -> bool:
    return variant.meets_targets and any(WHATEVER_THE_LIFE in text for text in variant.warnings)


def _for_one(variant: VariantAssessment) -> str:
    if _lacks_cover(variant):
        return "raise the cover to the required minimum. The targets are met without that"
    if variant.meets_targets:
        return (
            "no repair is needed to meet the targets" if variant.age_yr else "no change is needed"
        )
    missed = [limit for limit in variant.limits.values() if not limit.meets_target]
    if not variant.age_yr:
        leading = next(iter(missed[0].importance or ()), None)
        matters = leading and within_a_sentence(basis_of(variant).inputs[leading].label)
        return "change the design before it is built" + (
            f". Of the uncertain inputs, {matters} matters most" if matters else ""
        )
    left, key = min(
        (math.inf if x.remaining_life_yr is None else x.remaining_life_yr, key)
        for key, x in variant.limits.items()
        if not x.meets_target
    )
    when = f"within {left // 1:.0f} years" if 2 <= left < math.inf else "now"
    return f"plan a repair or protection against {key.replace('_', ' ')} {when}"


def _choice(variants: Variants) -> tuple[str, str]:
    meeting = {name: own for name, own in variants.items() if own.meets_targets}
    if not meeting:
        nearest = max(variants, key=lambda name: _margin(variants[name]))
        surest = max(variants, key=lambda name: _margin(variants[name])[1])
        other = f", and the best chance at the target life that of {surest}" * (surest != nearest)
        best = f"The longest life is that of {nearest}{other}"
        lives = sorted(_margin(own)[0] for own in variants.values())
        if lives[-2] >= 0.999 * lives[-1]:
            best = f"The longest lives tie. The best chance at the target life is that of {surest}"
        return nearest, f"none of these options suffices. {best}"
    if len(meeting) == 1:
        return (only := next(iter(meeting))), f"{only}, the only option that meets every target"
    if len(costs := {n: own.cost.mean for n, own in meeting.items() if own.cost}) == len(meeting):
        cheapest = min(costs, key=costs.__getitem__)
        return cheapest, f"{cheapest}, the cheapest option that meets every target"
    safest = max(meeting, key=lambda name: _margin(meeting[name]))
    return safest, (
        f"choose among {listed(meeting)}, which meet every target. The widest margin is that of "
        f"{safest}"
    )


def recommendation(variants: Variants) -> Iterator[Block]:
    first = next(iter(variants))
    alike = comparable(variants)
    name, text = _choice(alike) if len(alike) > 1 else (first, _for_one(variants[first]))
    if len(alike) > 1 and _lacks_cover(variants[name]):
        text += f". The cover of {name} must first be raised to the required minimum"
    if others := [own for own in variants if own not in alike]:
        text = text.replace("the only option that", "the only one compared that")
        text = f"for {first}, " * (len(alike) == 1) + text
        text += f". Not compared, for having other targets or another exposure: {listed(others)}"
    chosen, checks = variants[name], []
    if any(doubts_among(own.warnings, costs=True) for own in variants.values()):
        checks.append("settle the doubts")
    elif any(isinstance(warning, Unconfirmed) for warning in chosen.warnings):
        checks.append("check the unconfirmed values")
    if chosen.meets_targets and misses_by_measured_presets(chosen):
        checks.append("get the tests that are named above")
    if any(
        math.isinf(x.beta_at_life) and not x.pf_at_life_interval for x in chosen.limits.values()
    ):
        checks.append("give the inputs their scatter, without which nothing is said of reliability")
    before = f" Before relying on that, {listed(checks)}." if checks else ""
    yield Verdict(f"Recommendation: {text}.{before}", None, in_doubt=bool(checks), leads=True)
