"""Surface chloride and thresholds that Lu et al. (2011) list, which a case can ask for by name."""

from collections.abc import Iterator
from typing import Any

from coverlife.life.chain.table import Preset
from coverlife.life.sources import LU
from coverlife.life.structure.choices import Choices
from coverlife.quantities.problem import ValueProblem, shown, suggestion

# Table 2: total chloride under de-icing salt, in kg/m3.
SURFACES = {
    "wallbank": ("lognormal", 6.5, 0.7),
    "hoffman-weyers": ("lognormal", 3.5, 0.5),
    "enright-frangopol": ("lognormal", 5.63, 0.1),
    "kirkpatrick": ("gamma", 2.51, 0.68),
}
# Table 3: free chloride, in % of cement. A range is taken as uniform, as the paper takes its own.
THRESHOLDS: dict[str, float | tuple[float, float]] = {
    "lu": (0.10, 0.25),
    "west-hime": 0.25,
    "de-rincon": 0.4,
    "alonso-fly-ash": (1.0, 4.0),
    "alonso-mixed-in": (0.39, 1.16),
    "kayyali-haque": 0.2,
    "kayyali-haque-mixed-in": (0.45, 1.15),
    "hussain-low-c3a": 0.14,
    "hussain-medium-c3a": 0.17,
    "hussain-high-c3a": 0.22,
    "hussain": (0.22, 0.29),
    "oh": (0.11, 0.12),
    "oh-15-fly-ash": 0.11,
    "oh-30-fly-ash": 0.07,
    "oh-30-slag": 0.13,
    "aci-prestressed": 0.06,
    "aci-exposed": 0.15,
    "aci-other": 0.30,
    "aci-dry": 1.00,
    "mohammed-hamada": (0.4, 0.8),
}


def _surface(name: str) -> dict[str, Any]:
    family, mean, cov = SURFACES[name]
    return {"dist": family, "mean": f"{mean} kg/m3", "cov": cov}


def _threshold(name: str) -> Any:
    if not isinstance(level := THRESHOLDS[name], tuple):
        return f"{level} %binder"
    return {"dist": "uniform", "low": f"{level[0]} %binder", "high": f"{level[1]} %binder"}


def named_presets(choices: Choices) -> Iterator[Preset]:
    surface, threshold = (
        choices.name_of(f"ingress.{k}") for k in ("surface_chloride", "threshold")
    )
    for key, name, known, written, table in (
        ("ingress.surface_chloride", surface, SURFACES, _surface, 2),
        ("ingress.threshold", threshold, THRESHOLDS, _threshold, 3),
    ):
        if name and name not in known:
            hint = (
                'Set ingress.presets = "measured"'
                if name == "measured"
                else suggestion(name, known)
            )
            raise ValueProblem(f"{shown(name)} is no value, and no name of one. {hint}", key)
        if name:
            yield Preset(key, written(name), (), f"{name}, in {LU}, Table {table}", name=name)
    # Either both forms are stated, or neither. So a case must say what its own value is.
    if surface and (threshold or choices.given("ingress.threshold_is")):
        yield Preset("ingress.surface_chloride_is", "total", (), LU)
    if threshold:
        yield Preset("ingress.threshold_is", "free", (), LU)
