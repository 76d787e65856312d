"""Measured cores against the prediction, and the route by which they entered it."""

from collections.abc import Iterator

from coverlife.analysis.assess.result import predicted_cores_of
from coverlife.analysis.basis import basis_of
from coverlife.report.document.blocks import Block, Heading, Paragraph, Picture
from coverlife.report.sections.lives import Variants

_FITTED = (
    "These cores entered the case as distributions of the surface chloride and the diffusivity, "
    "fitted to them alone and widened for their number. Taking the cores as observations instead "
    "blends them with the case's first guess and keeps that guess's scatter, so it gives another "
    "life. That is better only if the guess is well founded."
)
_OBSERVED = (
    "These cores update the case's first guess, so the life rests on both, and spots cannot differ "
    "by more than the guess allows. Distributions fitted to the cores alone (fit --out) give "
    "another life. Prefer that one, unless the guess is well founded."
)


def core_sections(variants: Variants) -> Iterator[Block]:
    from coverlife.report.figures.chloride import against_cores

    name, variant = next(iter(variants.items()))
    if not (found := predicted_cores_of(variant)):
        return
    inside, count = sum(own.inside for own in found), sum(len(own.readings) for own in found)
    yield Heading("The cores against the prediction")
    yield Picture(
        against_cores(found),
        f"The median{f' of {name}' * (len(variants) > 1)}, with the band from the 5 % to the 95 % "
        f"quantile. It holds {inside} of the {count} readings, and leaves out the laboratory's "
        "error.",
    )
    is_observed = any(seen.chloride for seen in basis_of(variant).observations.values())
    yield Paragraph(_OBSERVED if is_observed else _FITTED)
