"""Presets that are fitted to measurements on real concrete, for the models that have presets."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from pydantic import Field

from coverlife.doubt import Doubt
from coverlife.life.chain.table import Preset
from coverlife.life.ingress.initiation import SURFACE, THRESHOLD
from coverlife.life.ingress.temperature import TEMPERATURE_KEY, TEMPERATURE_SPEC
from coverlife.life.measured import BY_NAME, Fitted, fitted
from coverlife.life.sources import BOSCHMANN, CAI, SAGUES, YANG_ZHU
from coverlife.life.structure.choices import ADDITIONS, BINDER, FUME, STEEL, ZONE, Choices
from coverlife.life.structure.materials import WATER
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import is_outside, range_in_words, with_unit

PRESETS, MIGRATION = "ingress.presets", "ingress.migration_coefficient"
FITTED_TO = "fitted to"  # how the source of a measured preset starts
MARINE = ("submerged", "tidal", "splash")
# The least shares that these binders hold: by fib 34, and by EN 197-1.
LEAST_ASH, LEAST_SLAG = 0.20, 0.66
# The test that would tell a structure's own value.
TESTS = {
    MIGRATION: "a migration test of the mix (NT Build 492)",
    SURFACE: "chloride profiles from a structure in the same exposure",
    THRESHOLD: "a test of the threshold on this steel and concrete",
}


def presets_key() -> Any:
    return Field(
        default="published",
        description='`"published"` (the default), or `"measured"`: [fitted to real concrete]'
        "(../methods/accuracy.md), with the scatter that it shows. Where there are no data, the "
        "published values stay.",
    )


def asks_for_measured(choices: Choices) -> bool:
    return bool(choices.given(PRESETS) == BY_NAME)


def _preset(
    choices: Choices,
    key: str,
    own: Fitted,
    written: dict[str, Any],
    chosen_by: tuple[str, ...],
    source: str,
    score: str,
) -> Iterator[Preset | str]:
    """A structure's own mean does away with the scatter between structures."""
    if not choices.places(key):
        source = f"{FITTED_TO} {source}"
        yield Preset(key, written, chosen_by, source, score=score, between=own.share_between)
        return
    within = f"the scatter within one study, in {source}"
    yield Preset(key, own.around_a_known_mean(), (), within, follows=chosen_by)
    if isinstance(given := choices.given(key), dict) and given.keys() == {"mean"}:
        yield (
            f"{key}.mean is taken as this structure's own, so the scatter between structures is "
            "left out."
        )


def _beyond(own: Fitted, what: str, key: str, value: float, unit: str = "") -> Iterator[str]:
    if is_outside(value, ends := own.covers[key.rpartition(".")[2]]):
        yield Doubt(
            f"{key} is {with_unit(value, unit)}, but the measured {what} covers only "
            f"{range_in_words(ends, unit)}. Beyond that it is untested."
        )


def shares_of(choices: Choices) -> tuple[float, float]:
    """Of fly ash and slag: as given, or else the least that the binder holds."""
    concrete = choices.concrete
    ash = LEAST_ASH * (concrete.binder == "CEM I + fly ash")
    slag = LEAST_SLAG * (concrete.binder == "CEM III/B")
    return (
        concrete.fly_ash.mean if concrete.fly_ash else ash,
        concrete.slag.mean if concrete.slag else slag,
    )


def migration(choices: Choices) -> Iterator[Preset | str]:
    own, concrete, (ash, slag) = fitted("migration"), choices.concrete, shares_of(choices)
    chosen_by = (BINDER, WATER, *ADDITIONS)
    if ash + slag >= 1:
        raise ValueProblem("fly ash and slag must leave some cement", "concrete")
    if choices.places(MIGRATION):
        yield from _preset(choices, MIGRATION, own, {}, chosen_by, YANG_ZHU, "")
        return
    if not concrete.water_binder_ratio:
        raise ValueProblem(f"missing. Give it, such as 0.45, or give {MIGRATION}", WATER)
    water = concrete.water_binder_ratio.mean
    written = own.written("mm2/yr", water=math.log(water), fly_ash=ash, slag=slag)
    yield from _preset(choices, MIGRATION, own, written, chosen_by, YANG_ZHU, "migration-measured")
    for key, value in zip((WATER, *ADDITIONS), (water, ash, slag), strict=True):
        yield from _beyond(own, "migration coefficient", key, value)
    if ash and slag:
        text = "The measured mixes hold fly ash or slag, but none holds both. Test the mix."
        yield Doubt(text, "the mix")
    if concrete.silica_fume and concrete.silica_fume.mean:
        yield f"No measured mix holds silica fume, so {FUME} gets no credit. Test the mix."


def in_place_of(
    published: Callable[[Choices], Iterator[Preset | str]], choices: Choices
) -> Iterator[Preset | str]:
    """The surface's presets: the measured ones, if they are asked for and there are data."""
    zone, road = choices.exposure.zone, choices.exposure.road_distance
    if not asks_for_measured(choices):
        yield from published(choices)
        return
    yield from _typical_mix()
    if zone in MARINE and not road:
        yield from _surface(choices, str(zone))
        return
    yield from published(choices)
    if (zone or road) and not choices.places(SURFACE):
        place = "a roadside" if road else f'the zone "{zone}"'
        yield f"No surface chloride was measured for {place}, so the published value stays."


def _surface(choices: Choices, zone: str) -> Iterator[Preset | str]:
    own, source = fitted(zone), f"{CAI} and {SAGUES}" if zone == "splash" else CAI
    written = own.written("%concrete")
    yield from _preset(choices, SURFACE, own, written, (ZONE,), source, f"surface-{zone}-measured")
    if choices.places(SURFACE):
        return
    with suppress(ValueProblem):  # the schema will say what is wrong with it
        mean = TEMPERATURE_SPEC.read(choices.given(TEMPERATURE_KEY)).mean
        yield from _beyond(own, "surface chloride", TEMPERATURE_KEY, mean, "degC")
    if (choices.exposure.eurocode_class or "").startswith("XD"):
        text = f"The measured {SURFACE} is of the sea, and not of de-icing salt. Give your own."
        yield Doubt(text)
    if zone == "submerged":
        yield Doubt(
            f"The measured {SURFACE} under water is mostly of young specimens. Those exposed for 5 "
            f"years or more held {own.typical['after_five_years']:.2g} %concrete, against "
            f"{own.median:.2g} for all. For a long life, give that mean or your own."
        )


def threshold(choices: Choices) -> Iterator[Preset | str]:
    """Of black steel, without an inhibitor."""
    own = fitted("threshold")
    written = own.written("%binder")
    yield from _preset(choices, THRESHOLD, own, written, (STEEL,), BOSCHMANN, "threshold-measured")


def _typical_mix() -> Iterator[Preset]:
    """The surface was measured by the concrete's mass, and the threshold by the binder's."""
    source = f"the median of the mixes in {CAI}"
    for name, value in fitted("threshold").typical.items():
        yield Preset(f"concrete.{name}", f"{value:g} kg/m3", (), source, confirmed=False)
