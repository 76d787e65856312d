"""What a fit tells a case of where its values came from."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import TYPE_CHECKING

from coverlife.analysis.cores.carbonation_rate import PAIRS
from coverlife.analysis.listing import listed
from coverlife.analysis.source_lines import source_lines
from coverlife.doubt import Doubt
from coverlife.field.fitting.profiles import CORES

if TYPE_CHECKING:
    from coverlife.analysis.cores.fit import FieldFit

BY_CHOICE, COVERS = "it was left out by choice", "the covers"
_KINDS = {CORES: "chloride", COVERS: "cover", PAIRS: "paired"}  # any other is of the depths


def fit_sources(fit: "FieldFit", *, as_observations: bool) -> Iterator[str]:
    """One for each kind of value, so that it stays or goes with those. Observations add up."""

    def of(kind: str, count: int, what: str, *, adds_up: bool = False, rest: str = "") -> list[str]:
        doubts = (
            text
            for text in fit.warnings
            if isinstance(text, Doubt) and _KINDS.get(text.about, "carbonation") == kind
        )
        name = f"{kind}_{PurePath(fit.source).stem}" if adds_up else kind
        about = f"{count:,} {what}{'s' * (count > 1)} in {fit.source}{rest}" * bool(what)
        return source_lines(name, about, doubts)

    if fit.member:
        gone = [own.place for own in fit.read.left_out if own.why == BY_CHOICE] if fit.read else []
        rest = f", without {listed(gone, most=20)}" if gone else ""
        rest += ", with the initial chloride taken as 0" * (
            not (fit._knows_initial or as_observations)
        )
        count = len(fit.profiles)
        yield from of("chloride", count, "chloride profile", adds_up=as_observations, rest=rest)
    if depths := fit.carbonation:
        adds_up = as_observations and not fit.member
        if adds_up or depths.rate:
            yield from of("carbonation", len(depths.readings), "carbonation depth", adds_up=adds_up)
        if any(own.cover_mm is not None for own in depths.readings):
            yield from of("paired", 0, "")
    if fit.cover_mm:
        yield from of("cover", len(fit.cover_readings_mm), "cover reading")
