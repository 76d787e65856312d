"""A case with its presets written out. What the case gives itself always wins."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from coverlife.case.outline import known_tables, scattering_presets
from coverlife.case.overrides import Data, lookup, merged
from coverlife.life.chain.table import Model, Preset, Table
from coverlife.life.structure.choices import Choices
from coverlife.life.structure.materials import WATER
from coverlife.quantities.inputs import FAMILIES


@dataclass(frozen=True)
class Origin:
    """Where an input comes from, if not wholly from the case."""

    label: str
    source: str
    chosen_by: tuple[str, ...] = ()
    confirmed: bool = True
    score: str = ""
    between: float | None = None


def choosing_keys(origins: Mapping[str, Origin]) -> set[str]:
    return {key for origin in origins.values() for key in origin.chosen_by}


@dataclass(frozen=True)
class Expansion:
    data: Data
    origins: Mapping[str, Origin]
    notes: tuple[str, ...]
    replaced: Mapping[str, tuple[str, ...]]  # given in a preset's place, and what would choose it
    named: frozenset[str]


def _is_whole(given: Data) -> bool:
    """Whether a distribution lacks nothing that a preset could supply."""
    family = given.get("dist")
    if family is None or not (isinstance(family, str) and family in FAMILIES):
        return family is not None  # the schema will say what is wrong with it
    keys = {*FAMILIES[family][1]}
    needed = {"values"} if "values" in keys else keys & {"mean", "low", "high"}
    return needed <= given.keys() and ("cov" not in keys or bool(given.keys() & {"cov", "std"}))


def _tables_in(data: Data) -> Iterator[tuple[type[Table], Data]]:
    for path, table in sorted(known_tables(), key=lambda known: known[0].count(".")):
        written = lookup(data, path)
        if isinstance(written, dict) and written.get("model") == getattr(table, "name", None):
            yield table, written


def default_scatters(data: Data) -> dict[str, tuple[float, str]]:
    """The CoV that a model gives to each fixed input, with its source."""
    return {
        key: (cov, table.source)
        for table, written in _tables_in(data)
        if issubclass(table, Model)
        for key, cov in table.default_covs(written).items()
    }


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


def _without_its_name(given: Any, preset: Preset | None) -> Any:
    """A preset that is asked for by name is filled in like one that is left out."""
    if not (preset and preset.name):
        return given
    return {k: v for k, v in given.items() if v != preset.name} if isinstance(given, dict) else None


def _filled(data: Data, presets: dict[str, Preset]) -> tuple[Data, dict[str, Origin]]:
    origins, scattering = {}, default_scatters(data)
    for key in dict.fromkeys([*presets, *scattering]):
        given, preset = _without_its_name(lookup(data, key), presets.get(key)), presets.get(key)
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
            assert key in scattering_presets() or not isinstance(preset.written, dict), key
            label = "preset, changed by the case" if change else "preset"
            confirmed = preset.confirmed or "mean" in (change or ())
            tested = ("", None) if change else (preset.score, preset.between)
            origins[key] = Origin(label, preset.source, preset.chosen_by, confirmed, *tested)
        if key in scattering and not isinstance(written, dict):
            cov, source = scattering[key]
            written = _scattered(key, written, cov)
            origins.setdefault(key, Origin("case, with the default scatter", source))
        data = _with(data, key, merged(written, change, key) if change else written)
    return data, origins


def presets_and_notes(data: Data, choices: Choices) -> list[Preset | str]:
    return [item for table, _ in _tables_in(data) for item in table.offer_presets(choices)]


def expand(data: Data) -> Expansion:
    found = presets_and_notes(data, choices := Choices.of(data))
    offered = [item for item in found if isinstance(item, Preset)]
    expanded, origins = _filled(
        data, {p.key: p for p in offered if all(lookup(data, key) is None for key in p.rivals)}
    )
    for key in scattering_presets():
        if isinstance(given := lookup(expanded, key), dict) and given.keys() == {"mean"}:
            expanded = _with(expanded, key, given["mean"])  # no preset made it scatter
    ratio, notes = choices.concrete.water_binder_ratio, []
    if WATER in choosing_keys(origins) and ratio and ratio.family:
        notes.append(f"The presets read only the mean of {WATER}; they bring their own scatter.")
    notes += [item for item in found if isinstance(item, str)]
    replaced = {
        key: choosers
        for preset in offered
        for key in (preset.key, *preset.rivals)
        if (choosers := preset.follows or preset.chosen_by) and choices.places(key)
    }
    return Expansion(
        expanded,
        origins,
        tuple(notes),
        replaced,
        frozenset(p.key for p in offered if p.name == choices.given(p.key)),
    )
