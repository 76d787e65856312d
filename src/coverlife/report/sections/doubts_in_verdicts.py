"""A verdict carries the warnings that could change it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from coverlife.analysis.assess.result import VariantAssessment
from coverlife.analysis.basis import basis_of
from coverlife.analysis.listing import listed
from coverlife.doubt import Doubt, Unconfirmed
from coverlife.report.document.blocks import Verdict

_OF_COSTS = re.compile(r"costs\..*|interventions\..*\.price")


def doubts_among(warnings: Iterable[str], *, costs: bool = False) -> list[Doubt]:
    """Those about prices count only if `costs` bear on the verdict."""
    return [
        w for w in warnings if isinstance(w, Doubt) and (costs or not _OF_COSTS.fullmatch(w.about))
    ]


def is_in_doubt(variant: VariantAssessment, limit: str | None = None) -> bool:
    """A doubt about an input or a limit does not bear on the limits that have no part in it."""
    basis = basis_of(variant)
    if limit is not None and not basis.observations:
        known = {*basis.inputs, *(f"limits.{name}" for name in basis.limits)}
        elsewhere = known - {*basis.limits[limit].reads, f"limits.{limit}"}
        return any(doubt.about not in elsewhere for doubt in doubts_among(variant.warnings))
    return bool(doubts_among(variant.warnings))


def with_doubts(
    verdict: Verdict, warnings: Mapping[str, Sequence[str]], *, costs: bool = False
) -> Verdict:
    """`warnings` holds those of each variant that the verdict speaks of."""
    doubts = {
        name: found for name, own in warnings.items() if (found := doubts_among(own, costs=costs))
    }
    if doubts:
        where = f" for {listed(doubts)}" * (len(doubts) < len(warnings))
        subjects = listed(dict.fromkeys(doubt.about for own in doubts.values() for doubt in own))
        text = f"{verdict.text} This is in doubt{where}: see the warnings on {subjects}."
        return Verdict(text, None if verdict.good else verdict.good, in_doubt=True)
    if any(isinstance(warning, Unconfirmed) for own in warnings.values() for warning in own):
        return replace(verdict, text=f"{verdict.text} It rests on values that are unconfirmed.")
    return verdict
