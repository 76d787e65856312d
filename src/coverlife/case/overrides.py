"""Changing part of a case, for variants, sweeps and `Case.replace`."""

from collections.abc import Collection, Mapping
from typing import Any, TypeAlias

from coverlife.case.outline import general_path, known_tables, models_at, scattering_presets
from coverlife.frozen import lookup as lookup
from coverlife.life.chain.table import specs_of
from coverlife.life.structure.choices import NAMED, is_a_name
from coverlife.quantities.inputs import FAMILIES

Data: TypeAlias = dict[str, Any]

_DIFFUSIVITIES = (
    "diffusivity",
    "diffusivity_formula",
    "apparent_diffusivity",
    "instantaneous_diffusivity",
)
# Ways to say one thing: an override in one way removes the others.
_ALIKE = [
    ("cov", "std"),
    ("beta", "pf"),
    ("first_of", "all_of"),
    _DIFFUSIVITIES,
    ("temperature", "monthly_temperature", "temperature_history"),
    ("build_up_time", "surface_history"),
    ("initial_chloride", "initial_profile"),
    ("inverse_resistance", "test_depth"),
    ("moment", "live_load", "tension"),
    ("initial", "service_moment"),
    ("rust_product", "iron_share"),
]
_RIVALS = {key: {*group} - {key} for group in _ALIKE for key in group}


def nested(changes: Mapping[str, Any]) -> list[Data]:
    """{"a.b": 1} as [{"a": {"b": 1}}]."""
    trees = []
    for key, value in changes.items():
        for part in reversed(key.split(".")):
            value = {part: value}
        trees.append(value)
    return trees


def clash(keys: Collection[str]) -> tuple[str, str] | None:
    """Two dotted keys of which one would undo the other."""
    for key in keys:
        owner, _, name = key.rpartition(".")
        for other in (owner, *(f"{owner}.{rival}" for rival in sorted(_RIVALS.get(name, ())))):
            if other in keys and (other != owner or name == "mean"):
                return other, key
    return None


def is_input(key: str) -> bool:
    table, _, name = key.rpartition(".")
    return any(
        path == general_path(table) and name in specs_of(known) for path, known in known_tables()
    )


def _keys_kept(base: Data, change: Data, path: str) -> Collection[str]:
    """A new distribution or model inherits only the keys that it can use."""
    if "values" in change:
        return ("dist",)
    if isinstance(change.get("dist"), str) and change["dist"] in FAMILIES:
        # Measured values bring their own mean.
        keys = {*FAMILIES[change["dist"]][1]} - {"readings"}
        return ("values",) if change["dist"] == "empirical" else keys
    models = models_at(path)
    if new := models.get(str(change.get("model"))):
        old = models.get(str(base.get("model")), new)
        return new.model_fields.keys() - (
            {*old.own_keys, *new.own_keys} if old is not new else set()
        )
    return base


def _pair_of(entry: Any) -> list[str] | None:
    between = entry.get("between") if isinstance(entry, dict) else None
    return sorted(map(str, between)) if isinstance(between, list) else None


def merged(base: Any, change: Any, path: str = "") -> Any:
    """Tables merge key by key, and correlations pair by pair; anything else is replaced."""
    if path == "correlation" and isinstance(base, list) and isinstance(change, list) and change:
        return [entry for entry in base if _pair_of(entry) not in map(_pair_of, change)] + change
    if not isinstance(change, dict):
        return change
    if not isinstance(base, dict):
        if not is_input(path):
            base = {}
        elif is_a_name(base):
            base = {NAMED: base}
        elif change.keys() == {"mean"} and (base is not None or path not in scattering_presets()):
            return change["mean"]  # the mean of a fixed value is that value
        else:
            base = {} if base is None else {"mean": base}
    if path == "corrosion" and base.get("model") != "constant":
        # The base has no rate by class whose scatter a new mean could keep.
        rate = change.get("rate")
        change = change | (
            {"rate": rate["mean"]} if isinstance(rate, dict) and [*rate] == ["mean"] else {}
        )
    kept = _keys_kept(base, change, path)
    result = {k: v for k, v in base.items() if k in kept and not change.keys() & _RIVALS.get(k, ())}
    if any(kind in base and kind not in result for kind in _DIFFUSIVITIES):
        for key in ("diffusivity_includes", "fitted_cores"):  # they told of the one that has gone
            result.pop(key, None)
    for key, value in change.items():
        result[key] = merged(result.get(key), value, f"{path}.{key}".lstrip("."))
    return result
