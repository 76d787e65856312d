"""The weather as part of a case. It serves both causes of corrosion, and a case may have one."""

from coverlife.case.labels import label_of_key, within_a_sentence
from coverlife.case.overrides import Data, lookup, merged
from coverlife.quantities.problem import ValueProblem

WEATHER_KEYS = {
    "ingress": {"monthly_temperature"},
    "carbonation": {"relative_humidity", "time_of_wetness"},
}
_ABOUT, _DOUBT = "project.sources.weather.about", "project.sources.weather.doubt"
_WHY_NOT = {
    "fick": 'has no temperature. Use "numerical", with the diffusivity at 20 °C',
    "square-root": "has a measured rate, which includes the weather. Leave the weather out",
}


def suited_to(case: Data, part: Data) -> Data:
    """A part that holds only weather, without the tables that the case lacks; else the part."""
    tables = {name: keys for name, keys in part.items() if name not in ("format", "project")}
    if not tables or not all(
        isinstance(keys, dict) and keys.keys() <= WEATHER_KEYS.get(name, set()) and keys
        for name, keys in tables.items()
    ):
        return part
    kept = {name: keys for name, keys in tables.items() if name in case}
    for name in kept:
        if (model := str(lookup(case, f"{name}.model"))) in _WHY_NOT:
            raise ValueProblem(f'the model "{model}" {_WHY_NOT[model]}', name)
    if not kept:
        lacking = " or ".join(f"[{name}]" for name in tables)
        raise ValueProblem(f"the weather is for {lacking}, which the case does not have")
    suited = {name: keys for name, keys in part.items() if name in kept or name == "project"}
    labels = kept_despite(case, part)
    return merged(suited, _on_what_is_kept(case, part, labels)) if labels else suited


def kept_despite(case: Data, part: Data) -> list[str]:
    """The case's own values, which the file lacks, and which it must not be credited with."""
    keys = (f"carbonation.{key}" for key in sorted(WEATHER_KEYS["carbonation"]))
    return [
        within_a_sentence(label_of_key(key) or key)
        for key in keys
        if lookup(part, _ABOUT) and lookup(part, key) is None and lookup(case, key) is not None
    ]


def may_be_left_over(label: str) -> str:
    return f"This file lacks the {label}, and what the case holds may be an earlier file's."


def _on_what_is_kept(case: Data, part: Data, labels: list[str]) -> Data:
    kept = " and the ".join(labels)
    source = {"about": f"{lookup(part, _ABOUT)}, except for the {kept}"}
    if lookup(case, _ABOUT):
        doubts = map(may_be_left_over, labels)
        source["doubt"] = " ".join([str(lookup(part, _DOUBT) or ""), *doubts]).lstrip()
    return {"project": {"sources": {"weather": source}}}
