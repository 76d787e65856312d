"""The weather as part of a case. It serves both causes of corrosion, and a case may have one."""

from coverlife.case.overrides import Data, lookup
from coverlife.quantities.problem import ValueProblem

WEATHER_KEYS = {
    "ingress": {"monthly_temperature"},
    "carbonation": {"relative_humidity", "time_of_wetness"},
}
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
    return {name: keys for name, keys in part.items() if name in kept or name == "project"}
