"""What presets are chosen by: what the concrete is, and where it stands."""

import re
from collections.abc import Mapping
from typing import Any, Self

from pydantic import Field

from coverlife.frozen import lookup
from coverlife.life.chain.table import Table
from coverlife.life.structure.exposure import Exposure
from coverlife.life.structure.materials import NITRITE, Concrete, Steel

BINDER, ZONE, STEEL = "concrete.binder", "exposure.zone", "steel.type"
ROAD = ("exposure.road_distance", "exposure.road_height")
FUME, ADDITIONS = "concrete.silica_fume", ("concrete.fly_ash", "concrete.slag")
NAMED = "preset"  # holds the name, once a variant has changed a part of such a preset
CHOICES = (BINDER, ZONE, STEEL, *ROAD, NITRITE, FUME, *ADDITIONS)


def is_a_name(written: object) -> bool:
    """As against a number with its unit."""
    return isinstance(written, str) and bool(re.fullmatch(r"(?!nan|inf)[a-z][a-z\d-]+", written))


class Choices(Table):
    """Only these three tables have been checked when presets are chosen."""

    concrete: Concrete = Field(default_factory=Concrete.model_construct)
    steel: Steel = Field(default_factory=Steel.model_construct)
    exposure: Exposure = Field(default_factory=Exposure.model_construct)
    _data: Mapping[str, Any]

    @classmethod
    def of(cls, data: Mapping[str, Any]) -> Self:
        choices = cls.model_validate({key: data[key] for key in cls.model_fields if key in data})
        choices._data = data
        return choices

    def given(self, key: str) -> Any:
        """As the case writes it, or None."""
        return lookup(self._data, key)

    def name_of(self, key: str) -> str:
        """The name by which the case asks for a preset, if it does."""
        given = self.given(key)
        name = given.get(NAMED, given.get("mean")) if isinstance(given, dict) else given
        return str(name) if is_a_name(name) else ""

    def places(self, key: str) -> bool:
        """Whether the case says where an input lies, so that a preset's mean has no say."""
        if not isinstance(given := self.given(key), dict):
            return given is not None
        return bool(given.keys() & {"mean", "values"}) or given.get("dist") in (
            "uniform",
            "empirical",
        )
