"""Which inputs come first in the form. It must not depend on what is typed, or boxes would move."""

from collections.abc import Iterator

from coverlife.case.edited_variant import Layer
from coverlife.case.overrides import lookup
from coverlife.life.chain.onset import CAUSES
from coverlife.life.interventions.intervention import keys_needed_by
from coverlife.life.structure.member import COVER
from coverlife.web.starts import JobName

_MIX = ("concrete.binder", "concrete.water_binder_ratio")
_BY_MODEL = {
    ("ingress", "fib34"): ("exposure.zone", *_MIX, "ingress.temperature"),
    ("ingress", "life365"): (
        *("exposure.zone", "ingress.temperature", "member.thickness", _MIX[1]),
        *("concrete.silica_fume", "concrete.fly_ash", "concrete.slag"),
        *("concrete.calcium_nitrite", "steel.type"),
    ),
    ("carbonation", "fib34"): (
        *_MIX,
        *(f"carbonation.{name}" for name in ("relative_humidity", "curing_time")),
        *(f"carbonation.{name}" for name in ("driving_rain", "time_of_wetness")),
    ),
}
_BY_JOB: dict[JobName, tuple[str, ...]] = {
    "design": ("exposure.eurocode_class", "member.minimum_cover"),
    "protection": tuple(
        f"costs.{name}"
        for name in (
            "concrete",
            "additions",
            "inhibitor",
            "steel",
            "protection",
            "repair",
            "currency",
        )
    ),
    "standing": (
        "member.age",
        "exposure.eurocode_class",
        "member.bar_diameter",
        "costs.repair",
        "costs.repair_share",
        "costs.currency",
        "costs.period",
    ),
    "stock": (),
}


def _of_interventions(layer: Layer) -> Iterator[str]:
    found = lookup(layer.whole, "interventions")
    for name, own in found.items() if isinstance(found, dict) else ():
        needed = keys_needed_by(str(own.get("type"))) if isinstance(own, dict) else ()
        priced = ["price"] * ("costs" in layer.whole)
        keys = ("age", "life", "renewals", *needed, *priced)
        yield from (f"interventions.{name}.{key}" for key in keys if needed)


def leading_keys(layer: Layer, job: JobName) -> list[str]:
    if not layer.whole.keys() & CAUSES:
        return []
    by_model = (
        key
        for (cause, model), keys in _BY_MODEL.items()
        if lookup(layer.whole, f"{cause}.model") == model
        for key in keys
    )
    keys = [*_of_interventions(layer), COVER, *by_model, *_BY_JOB[job]]
    if lookup(layer.whole, "ingress.monthly_temperature"):
        keys = [key.replace(".temperature", ".monthly_temperature") for key in keys]
    return list(dict.fromkeys(keys))


def has_presets(layer: Layer, cause: str) -> bool:
    return (cause, str(lookup(layer.whole, f"{cause}.model"))) in _BY_MODEL
