"""How fitted distributions are shown."""

from collections.abc import Iterator

from coverlife.analysis.assess.distribution_fits import Fit
from coverlife.report.document.blocks import Block, Cell, Grid, Heading, Paragraph, Picture
from coverlife.report.document.numbers import figure, percent, pretty_unit
from coverlife.report.sections.lives import Variants

_MOST_PANELS = 8
_HOW = (
    "By maximum likelihood, best first. Under each parameter is its standard error. The gap is the "
    "largest between the fitted distribution function and the sample's."
)


def _fits(variants: Variants) -> list[tuple[str, Fit]]:
    return [
        (f"{fit.label} ({name})" if len(variants) > 1 else fit.label, fit)
        for name, variant in variants.items()
        for fit in variant.fits.values()
        if fit.candidates
    ]


def _shares(fit: Fit) -> str:
    parts = []
    if fit.never:
        parts.append(f"{percent(fit.never)} of draws never get there")
    if fit.at_once:
        parts.append(f"{percent(fit.at_once)} are 0")
    text = ""
    if parts:
        zero, rest = f"{fit.at_once:.4g} + " * bool(fit.at_once), 1 - fit.never - fit.at_once
        text = (
            f"{' and '.join(parts)}. The fit F is of the rest: P(X <= x) = {zero}{rest:.6g} × "
            "F(x). "
        )
    if fit.censored_at:
        text += (
            f"{percent(fit.censored)} are known only to lie above {figure(fit.censored_at)} "
            f"{pretty_unit(fit.unit)}, and are fitted as such."
        )
    return text.strip()


def fit_tables(variants: Variants) -> Iterator[Block]:
    for title, fit in (fits := _fits(variants)):
        rows: list[list[str | Cell]] = [
            [
                found.family,
                *(
                    Cell(f"{name} {figure(value, 5)}", figure(found.standard_errors[name], 2))
                    for name, value in found.parameters.items()
                ),
                f"{found.log_likelihood:,.0f}",
                f"{found.largest_gap:.4f}",
            ]
            for found in fit.candidates
        ]
        yield Heading(f"{title} [{pretty_unit(fit.unit)}]", 3)
        yield Grid(
            ["Family", "Parameters", "", "Log-likelihood", "Gap"], rows, "lrrrr", _shares(fit)
        )
    if fits:
        yield Paragraph(_HOW)


def fit_sections(variants: Variants) -> Iterator[Block]:
    from coverlife.report.figures import distribution_fits as figures
    from coverlife.report.figures.style import literal

    if fits := [(literal(title, 90), fit) for title, fit in _fits(variants)]:
        yield Heading("Fitted distributions")
        for start in range(0, min(len(fits), 3 * _MOST_PANELS), _MOST_PANELS):
            yield Picture(
                figures.probability_paper(fits[start : start + _MOST_PANELS]),
                "The sample and the fits, on scales that make a lognormal distribution straight.",
            )
        yield from fit_tables(variants)
