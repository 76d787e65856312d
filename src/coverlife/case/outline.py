"""Every table and key that the schema knows, for messages, the reference page and the form."""

from collections.abc import Iterator
from functools import cache
from typing import get_args

from pydantic.fields import FieldInfo

from coverlife.case.project import Source, Sources
from coverlife.case.schema import Limits, Tables
from coverlife.life.chain.combined_limits import Combined
from coverlife.life.chain.table import Model, OneOf, Table
from coverlife.life.costs import Choice, RepairChoices
from coverlife.life.ingress.numerical.layers import Layers, SurfaceLayer
from coverlife.life.interventions.intervention import Intervention
from coverlife.life.interventions.programme import Programme
from coverlife.life.observations import Observation, Observations

# Tables that hold others under names of the user's own, and the class of those.
NAMED: dict[type[Table], type[Table]] = {
    Layers: SurfaceLayer,
    Observations: Observation,
    Limits: Combined,
    Programme: Intervention,
    RepairChoices: Choice,
    Sources: Source,
}


def tables_of(field: FieldInfo) -> list[type[Table]]:
    """The classes that a key can hold: one for each model, and none if it is no table."""
    chosen = [model for note in field.metadata if isinstance(note, OneOf) for model in note.models]
    held = chosen or (field.annotation, *get_args(field.annotation))
    return [inner for inner in held if isinstance(inner, type) and issubclass(inner, Table)]


def _tables_in(table: type[Table], path: str) -> Iterator[tuple[str, type[Table]]]:
    for name, field in table.model_fields.items():
        for inner in tables_of(field):
            if inner.model_fields:
                yield path + name, inner
                yield from _tables_in(inner, f"{path}{name}.")
            if inner in NAMED:
                yield f"{path}{name}.NAME", NAMED[inner]


@cache
def known_tables() -> list[tuple[str, type[Table]]]:
    """Dotted keys with their classes. A key repeats for each model that it can hold."""
    return list(dict.fromkeys(_tables_in(Tables, "")))


def models_at(path: str) -> dict[str, type[Model]]:
    """The models that a table can hold, by name."""
    return {t.name: t for own, t in known_tables() if own == path and issubclass(t, Model)}


def scattering_presets() -> list[str]:
    return [f"{p}.{key}" for p, t in known_tables() for key in getattr(t, "scattering_presets", ())]


def general_path(table: str) -> str:
    """The key under which a table is known, if its own name is the user's."""
    owner = table.rpartition(".")[0]
    return table if table in dict(known_tables()) else f"{owner}.NAME"


def homes_of(name: str) -> list[str]:
    """The tables in which a key of that name is known."""
    return list(dict.fromkeys(path for path, table in known_tables() if name in table.model_fields))
