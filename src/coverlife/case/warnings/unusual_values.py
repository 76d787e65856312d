"""Numbers outside their usual ranges, which are most often slips of unit or scale."""

from collections.abc import Iterator

from coverlife.doubt import Doubt
from coverlife.life.chain.chain import Chain
from coverlife.life.structure.materials import WATER
from coverlife.quantities.inputs import Input
from coverlife.quantities.money import AREA, PER_AREA
from coverlife.quantities.spec import Spec, on_basis, range_in_words, with_unit


def _unusual(key: str, what: str, value: float, ends: tuple[float, float], unit: str) -> Doubt:
    return Doubt(
        f"{key}{f': {what}' * bool(what)} is {with_unit(value, unit)}, outside the usual "
        f"{range_in_words(ends, unit)}. Check its number and its unit.",
        key,
    )


def unusual_mean(key: str, mean: float, spec: Spec, unit: str) -> Doubt:
    shown = unit or {PER_AREA: "per m²", AREA: "m²"}.get(spec.kind, "")  # kept without a unit
    return _unusual(key, "", mean, spec.usual_in(unit), shown)


def unusual_scatter(key: str, spread: float, spec: Spec, unit: str) -> Doubt:
    name, unit = ("standard deviation", unit) if spec.can_be_negative else ("CoV", "")
    return Doubt(
        f"{key} scatters with a {name} of {with_unit(float(f'{spread:.2g}'), unit)}, outside the "
        f"usual {range_in_words(spec.scatter, unit)}. Check its scatter: std has the unit of the "
        "mean, and cov is a share of it."
    )


def _slip_in(key: str, found: Input, spec: Spec, *, sought: bool) -> Doubt | None:
    """One warning is enough, since a slip in the mean also shows in the scatter."""
    unit = found.unit.inside
    if spec.is_unusual(found.mean, unit) and not sought:
        return unusual_mean(key, found.mean, spec, unit)
    for value in found.values:
        if spec.is_unusual(value, unit):
            return _unusual(key, "one of its values", value, spec.usual_in(unit), unit)
    if found.family and spec.is_unusual_spread(spread := spec.spread(found.mean, found.std)):
        return unusual_scatter(key, float(spread), spec, unit)
    return None


def slips(chain: Chain, sought: str = "") -> Iterator[Doubt]:
    """`sought` is an input whose mean was searched for, and so is no slip."""
    for key, found in (chain.given | chain.inputs).items():
        spec = chain.layout.specs[key]
        acts = key in chain.inputs or spec.fixed or key == WATER  # the last two through presets
        if acts and (slip := _slip_in(key, found, spec, sought=key == sought)):
            yield slip
    for path, table in chain.tables_in_use().items():
        for usual, value, unit in table.unusual_amounts():
            ends = on_basis(usual.ends, unit)
            yield _unusual(f"{path}.{usual.key}", usual.what, value, ends, unit)
