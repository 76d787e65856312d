"""A case with its presets written out. What the case gives itself always wins."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from coverlife.case.overrides import Data, lookup, merged
from coverlife.case.presets import (
    LIFE365_COVS,
    MIGRATION,
    MIGRATION_CHOSEN_BY,
    Choices,
    Preset,
    barrier_presets,
    fib34_notes,
    fib34_presets,
    life365_presets,
    range_notes,
    steel_presets,
)
from coverlife.doubt import Doubt
from coverlife.life.ingress.ageing import APPARENT
from coverlife.life.ingress.fick import FROM_CORES, INCLUDES
from coverlife.life.ingress.initiation import INITIAL, SURFACE
from coverlife.life.ingress.numerical.histories import ACTIVATION_KEY
from coverlife.life.sources import LIFE365
from coverlife.life.structure.materials import WATER
from coverlife.quantities.inputs import FAMILIES, read_input
from coverlife.quantities.kinds import TIME
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import DAY

# A preset stands back where the case gives one of these in its place.
_STANDS_BACK_FOR = {
    "ingress.build_up_time": ("ingress.surface_history", "ingress.initial_profile"),
    "ingress.instantaneous_diffusivity": (
        "ingress.diffusivity",
        "ingress.apparent_diffusivity",
        "ingress.diffusivity_formula",
    ),
}


@dataclass(frozen=True)
class Origin:
    """Where an input comes from, if not wholly from the case."""

    label: str
    source: str
    chosen_by: tuple[str, ...] = ()
    confirmed: bool = True


def choosing_keys(origins: Mapping[str, Origin]) -> set[str]:
    return {key for origin in origins.values() for key in origin.chosen_by}


@dataclass(frozen=True)
class Expansion:
    data: Data
    origins: Mapping[str, Origin]
    notes: tuple[str, ...]
    replaced: Mapping[str, tuple[str, ...]]  # given in a preset's place, and what would choose it


def _places_itself(given: Any) -> bool:
    """Whether an input as written says where it lies, so that a preset's mean has no say."""
    if not isinstance(given, dict):
        return given is not None
    return bool(given.keys() & {"mean", "values"}) or given.get("dist") in ("uniform", "empirical")


def _is_whole(given: Data) -> bool:
    """Whether a distribution lacks nothing that a preset could supply."""
    family = given.get("dist")
    if family is None or not (isinstance(family, str) and family in FAMILIES):
        return family is not None  # the schema will say what is wrong with it
    keys = {*FAMILIES[family][1]}
    needed = {"values"} if "values" in keys else keys & {"mean", "low", "high"}
    return needed <= given.keys() and ("cov" not in keys or bool(given.keys() & {"cov", "std"}))


def has_default_scatter(data: Data, key: str) -> bool:
    wanted = lookup(data, "ingress.scatter") is True and lookup(data, "ingress.model") == "life365"
    return wanted and key in LIFE365_COVS


def _replaced(data: Data, offered: Iterable[Preset]) -> dict[str, tuple[str, ...]]:
    choosers = {
        key: MIGRATION_CHOSEN_BY if key == MIGRATION else preset.chosen_by
        for preset in offered
        for key in (preset.key, *_STANDS_BACK_FOR.get(preset.key, ()))
    }
    return {k: keys for k, keys in choosers.items() if keys and _places_itself(lookup(data, k))}


def _presets(data: Data, choices: Choices) -> Iterator[Preset]:
    model = lookup(data, "ingress.model")
    if model == "fib34":
        yield from fib34_presets(choices, tested=_places_itself(lookup(data, MIGRATION)))
    elif model == "life365":
        rate = "ingress.instantaneous_diffusivity"
        for rival in _STANDS_BACK_FOR[rate]:
            if lookup(data, rival) is not None:
                raise ValueProblem(
                    "does not suit this model. Give instantaneous_diffusivity, at 28 days; and "
                    "give cores with fit --observations",
                    rival,
                )
        if lookup(data, WATER) is None and lookup(data, rate) is None:
            raise ValueProblem(f"missing. Give it, such as 0.42, or give {rate}", WATER)
        yield from life365_presets(choices)
    if lookup(data, "limits.first_repair") is not None:
        yield from steel_presets(choices)
    yield from barrier_presets(lookup(data, "ingress.barrier.type"))


def _with(data: Any, key: str, value: object) -> Any:
    name, _, rest = key.partition(".")
    if not isinstance(data, dict):
        return data  # the schema will say what is wrong with it
    return {**data, name: _with(data.get(name, {}), rest, value) if rest else value}


def _scattered(key: str, written: Any, cov: float) -> Any:
    """The model gives only the CoV. These families keep each input within its range."""
    if key.endswith("exponent"):
        return {"dist": "beta", "mean": written, "cov": cov, "low": 0, "high": 1} if written else 0
    return {"dist": "lognormal", "mean": written, "cov": cov}


def _filled(data: Data, presets: dict[str, Preset]) -> tuple[Data, dict[str, Origin]]:
    origins = {}
    scattering = [key for key in LIFE365_COVS if has_default_scatter(data, key)]
    for key in dict.fromkeys([*presets, *scattering]):
        given, preset = lookup(data, key), presets.get(key)
        change = given if isinstance(given, dict) else {} if given is None else None
        if change and _is_whole(change):
            continue
        written = given
        if change is not None:
            written = preset.written if preset else None
            if "mean" in change and not isinstance(written, dict):
                written, preset = change["mean"], None
        else:
            preset = None
        if written is None:
            continue
        if preset:
            label = "preset, changed by the case" if change else "preset"
            confirmed = preset.confirmed or "mean" in (change or ())
            origins[key] = Origin(label, preset.source, preset.chosen_by, confirmed)
        if key in scattering:
            written = _scattered(key, written, LIFE365_COVS[key])
            origins.setdefault(key, Origin("case, with the default scatter", LIFE365))
        data = _with(data, key, merged(written, change, key) if change else written)
    return data, origins


def _included(data: Data, origins: Mapping[str, Origin]) -> tuple[str, ...]:
    """What a diffusivity includes, where the case does not say."""
    if lookup(data, "ingress.model") == "life365":
        preset = origins.get("ingress.instantaneous_diffusivity")
        return ("binding",) if preset and preset.chosen_by else ()
    # As `fit` of release 0.1 wrote it, and as it stays when it is copied into a case.
    counted = any(lookup(data, f"ingress.{kind}.readings") for kind in ("diffusivity", APPARENT))
    dated = None not in (lookup(data, "member.age"), lookup(data, INITIAL))
    return FROM_CORES if counted and (dated or lookup(data, f"{SURFACE}.readings")) else ()


def _moved_in_age(data: Data, origins: Mapping[str, Origin]) -> Iterator[str]:
    key, rates = "ingress.reference_age", (MIGRATION, "ingress.instantaneous_diffusivity")
    with suppress(ValueProblem):  # the schema will say what is wrong with it
        age = read_input(lookup(data, key), TIME).mean
        if (
            any(rate in origins and origins[rate].chosen_by for rate in rates)
            and not 27 < age / DAY < 32
        ):
            yield Doubt(
                f"{key} is not 28 days, but the preset diffusivity holds at that age. Remove it, "
                "or give the diffusivity of your own test.",
                key,
            )


def expand(data: Data) -> Expansion:
    choices = Choices.model_validate({k: data[k] for k in Choices.model_fields if k in data})
    offered = list(_presets(data, choices))
    presets = {
        preset.key: preset
        for preset in offered
        if all(lookup(data, rival) is None for rival in _STANDS_BACK_FOR.get(preset.key, ()))
    }
    expanded, origins = _filled(data, presets)
    if isinstance(energy := lookup(expanded, ACTIVATION_KEY), dict) and energy.keys() == {"mean"}:
        expanded = _with(expanded, ACTIVATION_KEY, energy["mean"])  # only fib 34's scatters
    if lookup(data, INCLUDES) is None and (effects := _included(data, origins)):
        expanded = _with(expanded, INCLUDES, list(effects))
    used = choosing_keys(origins)
    notes = []
    ratio = choices.concrete.water_binder_ratio
    if WATER in used and ratio and ratio.family:
        notes.append(f"The presets read only the mean of {WATER}; they bring their own scatter.")
    if lookup(data, "ingress.model") == "life365":
        notes += range_notes(choices)
    elif lookup(data, "ingress.model") == "fib34":
        notes += fib34_notes(choices)
    notes += _moved_in_age(data, origins)
    return Expansion(expanded, origins, tuple(notes), _replaced(data, offered))
