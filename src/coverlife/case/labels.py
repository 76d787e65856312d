"""What a key is called in a form and in a report."""

import re
from collections.abc import Mapping, Sequence
from functools import cache

from coverlife.case.outline import general_path, homes_of, known_tables
from coverlife.life.chain.table import specs_of
from coverlife.quantities.inputs import FAMILIES
from coverlife.quantities.problem import suggestion

_LABELS = {
    "cov": "CoV",
    "std": "Std",
    "pf": "Pf",
    "truncate_below": "Cut below",
    "truncate_above": "Cut above",
    "error_cov": "Error CoV",
    "form_check": "FORM check",
    "eurocode_class": "Exposure class",
    "period": "Study period",
}
_TABLES = {
    "project": "Title block of the report",
    "limits": "Targets",
    "ingress": "Chloride ingress",
}
_PARTS = {part for _, parts in FAMILIES.values() for part in parts} | {"dist"}
# Alone, these would not say what they are of.
_VAGUE = {"name", "number", "date", "zone", "shape", "presets", "scatter", "spot", "of"}
_SHORT = {
    **dict.fromkeys(("w/b", "w/c", "w/cm", "wb", "wc"), "concrete.water_binder_ratio"),
    **dict.fromkeys(("inhibitor", "nitrite", "dose"), "concrete.calcium_nitrite"),
    "drcm": "ingress.migration_coefficient",
}
_NAMED = (
    "interventions.",
    "ingress.layers.",
    "observations.",
    "costs.choices.",
    "project.sources.",
)


def label_of(name: object) -> str:
    words = str(name).replace("_", " ")
    return _LABELS.get(str(name), words[:1].upper() + words[1:])


def table_label(path: str) -> str:
    return _TABLES.get(path) or label_of(path.rpartition(".")[2])


def within_a_sentence(label: str) -> str:
    keeps_its_case = label[1:2].isupper() or label.startswith(("Poisson", "CoV", "Pf"))
    return label if keeps_its_case else label[:1].lower() + label[1:]


def label_of_key(key: str, inputs: Mapping[str, str] | None = None) -> str | None:
    """None if it is no key of a case. `inputs` holds labels that the case's own models give."""
    if inputs and key in inputs:
        return inputs[key]
    path, _, name = key.rpartition(".")
    if path == "limits":
        return f"Target for {name.replace('_', ' ')}"
    if key in dict(known_tables()):
        return table_label(key)
    if f"{key}.".startswith(_NAMED) and f"{path}.NAME" in dict(known_tables()):
        return f"{table_label(path).removesuffix('s')} {name}"
    owner = path.rpartition(".")[2].replace("_", " ")
    for table in (table for own, table in known_tables() if own == general_path(path)):
        if name in specs_of(table):
            return specs_of(table)[name].label + f" ({owner})" * key.startswith(_NAMED)
        if name not in table.model_fields:
            continue
        if key.startswith("limits."):
            return f"Target {within_a_sentence(label_of(name))} for {owner}"
        if key.startswith(_NAMED):
            return f"{label_of(name)} ({owner})"
        is_vague = name in _VAGUE or len(homes_of(name)) > 1
        return (
            f"{label_of(owner)} {within_a_sentence(label_of(name))}" if is_vague else label_of(name)
        )
    if name in _PARTS and (whole := label_of_key(path, inputs)):
        return whole if name == "mean" else f"{whole} ({within_a_sentence(label_of(name))})"
    return None


def keys_called(word: str, keys: Sequence[str]) -> str:
    """A hint at the key that is meant, which may be called by a usual short form."""
    plain = word.lower().rpartition(".")[2]
    return suggestion(_SHORT.get(plain, word), keys)


@cache
def _keys_in_text() -> re.Pattern[str]:
    tables = "|".join({path.partition(".")[0] for path, _ in known_tables()})
    return re.compile(
        rf'"[^"]*"|\[({tables})((?:\.\w+)*)\]|(?<![\w./-])({tables})((?:\.[\w-]*\w)+)'
    )


def with_labels(text: str, inputs: Mapping[str, str] | None = None) -> str:
    """A message with each key called by its label. What is in straight quotes is the user's."""

    def labelled(found: re.Match[str]) -> str:
        key = "".join(filter(None, found.groups()))
        label = key and label_of_key(key, inputs)
        return f"“{label}”" if label else found[0]

    return _keys_in_text().sub(labelled, text)
