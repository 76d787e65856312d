"""The base of every table in a case file."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self, TypeAlias

from pydantic import BaseModel, ConfigDict, PlainValidator, model_validator
from pydantic_core import core_schema

from coverlife.arrays import Mask
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.measure import Measure
from coverlife.quantities.inputs import Input
from coverlife.quantities.kinds import CHLORIDE
from coverlife.quantities.problem import UnknownKey, ValueProblem, shown, suggestion
from coverlife.quantities.spec import Spec, is_outside, on_basis

if TYPE_CHECKING:
    from coverlife.life.structure.choices import Choices

# Whether an input must be given depends on the limits that read it, so the schema asks for none.
Given: TypeAlias = Input | None


class Preset(NamedTuple):
    """`written` is the value as a case would give it. `chosen_by` holds the keys that led to it.

    It stands back where the case gives one of its `rivals`. If it supplies only a scatter,
    `follows` holds the keys that would have chosen its mean. `score` names its test against
    measurements. `between` is the share of its variance that lies between structures, if known.
    One with a `name` stands in for that name in the case.
    """

    key: str
    written: Any
    chosen_by: tuple[str, ...]
    source: str
    confirmed: bool = True
    rivals: tuple[str, ...] = ()
    follows: tuple[str, ...] = ()
    score: str = ""
    between: float | None = None
    name: str = ""


class Usual(NamedTuple):
    """The usual range of a number under a key that is no input, and so has no `Spec`.

    `pick` takes the number from the key's value, and `what` then says which one it is. Zero is no
    slip of scale, and always passes.
    """

    key: str
    ends: tuple[float, float]
    unit: str
    what: str = ""
    pick: Callable[[Any], float] = float


class Table(BaseModel):
    """In the checks, `x` is the draw of the means, and `read` holds the inputs, tables and
    measures that the case uses.
    """

    model_config = ConfigDict(frozen=True, strict=True, defer_build=True, protected_namespaces=())

    usual: ClassVar[tuple[Usual, ...]] = ()

    @model_validator(mode="before")
    @classmethod
    def _only_known_keys(cls, written: Any) -> Any:
        if not isinstance(written, dict):
            raise ValueProblem(f"must be a table of keys, not {shown(written)}")
        for key, value in written.items():
            if not cls.knows(key, value):
                raise UnknownKey(key, cls.model_fields)
        return written

    @model_validator(mode="after")
    def _check_all(self) -> Self:
        """Each class may refuse keys that do not fit together in a `_check` of its own."""
        for owner in reversed(type(self).__mro__):
            vars(owner).get("_check", id)(self)
        return self

    @classmethod
    def knows(cls, key: str, written: object) -> bool:
        return key in cls.model_fields

    @classmethod
    def offer_presets(cls, choices: "Choices") -> Iterator[Preset | str]:
        """Values for what a case with this table leaves out, and warnings about them."""
        yield from ()

    def walk(self, path: str = "") -> Iterator[tuple[str, "Table"]]:
        """This table and those inside it, each with its dotted key."""
        yield path, self
        for name, value in self:
            if isinstance(value, Table):
                yield from value.walk(f"{path}.{name}".lstrip("."))

    def measures(self, x: Draw) -> Iterator[Measure]:
        """What a result should report because this table is in use."""
        yield from ()

    def unusual_amounts(self) -> Iterator[tuple[Usual, float, str]]:
        """Each number that lies outside its range in `usual`, with its unit."""
        for usual in self.usual:
            if not (given := getattr(self, usual.key)):
                continue
            unit = given.basis if usual.unit == CHLORIDE.inside else usual.unit
            if (number := usual.pick(given)) and is_outside(number, on_basis(usual.ends, unit)):
                yield usual, number, unit

    def contradictions(self, x: Draw, read: Collection[str]) -> Iterator[ValueProblem]:
        """What rules out any verdict, though the case can be opened."""
        yield from ()

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        """Warnings about keys that do not suit each other, or the model."""
        yield from ()

    def idle_options(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        """The names of its options that change nothing in this case."""
        yield from ()

    def set_aside(self, x: Draw) -> Iterator[tuple[str, str]]:
        """Keys that are given but left out for a reason, each with the warning that says so."""
        yield from ()

    def options(self) -> dict[str, Any]:
        """The keys that choose or shape the formulas, rather than feed them."""
        inputs = [name for name, spec in specs_of(type(self)).items() if not spec.fixed]
        return {n: v for n, v in self if n not in inputs and not isinstance(v, Table | None)}


@cache
def specs_of(table: type[Table]) -> Mapping[str, Spec]:
    return {
        name: note
        for name, field in table.model_fields.items()
        for note in field.metadata
        if isinstance(note, Spec)
    }


def whole_number(low: int, high: int) -> PlainValidator:
    def read(written: object) -> int:
        if isinstance(written, bool) or not isinstance(written, int | float):
            raise ValueProblem(
                f"{shown(written)} is not a number. Give a whole number, without quotes"
            )
        if not low <= written <= high or written != int(written):
            raise ValueProblem(
                f"{shown(written)} is out of range. Give a whole number from {low} to {high:,}"
            )
        return int(written)

    return PlainValidator(read)


class NamedTables(Table):
    """Tables under names of the user's own. `how_to_name` is the advice for a name that is none."""

    model_config = ConfigDict(extra="allow")

    how_to_name: ClassVar[str]

    @classmethod
    def knows(cls, key: str, written: object) -> bool:
        if not isinstance(written, dict) or not re.fullmatch(r"[\w-]{1,40}", key):
            raise ValueProblem(cls.how_to_name, key)
        return True


class Note(NamedTuple):
    text: str
    source: str


class Model(Table):
    """A table that stands for a published model. Its docstring is its manual."""

    name: ClassVar[str]
    title: ClassVar[str]
    source: ClassVar[str]
    formula: ClassVar[str]

    # Whether the table is worth computing even if no limit reads it.
    stands_alone: ClassVar[bool] = False
    is_scored: ClassVar[bool] = False  # against measurements
    # Inputs whose presets scatter, and go on doing so if a case changes only their means.
    scattering_presets: ClassVar[tuple[str, ...]] = ()
    # Keys that mean something else in other models, and so are not carried between them.
    own_keys: ClassVar[tuple[str, ...]] = ()
    # If it has a starting case, NAME.toml beside its module: its title, and the zones on offer.
    starting_case: ClassVar[str] = ""
    zones: ClassVar[tuple[str, ...]] = ()

    model: str

    @classmethod
    def summary(cls) -> str:
        """The docstring, as one line of plain text."""
        return " ".join((cls.__doc__ or "").replace("`", "").split())

    @classmethod
    def default_covs(cls, written: Mapping[str, Any]) -> Mapping[str, float]:
        """The scatter that the table, as it is written, gives to inputs that are fixed."""
        return {}

    def notes(self, x: Draw) -> Iterator[Note]:
        """What the case's options change in the model, for the report."""
        yield from ()

    def scores(self, x: Draw) -> Iterator[str]:
        """The names of its tests against measurements, as the case uses it."""
        yield from ()

    def unconfirmed(self) -> Iterator[str]:
        """Parts of the model, as the case uses it, that no source that was read confirms."""
        yield from ()

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        """Draws for which the model does not hold, and the range in words that name the input."""
        yield from ()


@dataclass(frozen=True, eq=False)
class OneOf:
    """Marks a table whose `model` key picks its class."""

    models: Sequence[type[Model]]

    @property
    def by_name(self) -> dict[str, type[Model]]:
        assert len({model.name for model in self.models}) == len(self.models), "a name is taken"
        return {model.name: model for model in self.models}

    def read(self, written: object) -> Model:
        if not isinstance(written, dict):
            raise ValueProblem(f"must be a table of keys, not {shown(written)}")
        if not self.models[0].model_fields["model"].is_required():
            written = {"model": self.models[0].name, **written}
        name = written.get("model")
        if name is None:
            known = [key for model in self.models for key in model.model_fields]
            for key in written:
                if key not in known:
                    raise UnknownKey(key, dict.fromkeys(known))
            raise ValueProblem(f"missing. Choose from: {', '.join(self.by_name)}", "model")
        if not isinstance(name, str) or name not in self.by_name:
            raise ValueProblem(
                f"{shown(name)} is not a model. {suggestion(str(name), self.by_name)}", "model"
            )
        return self.by_name[name].model_validate(written)

    def __get_pydantic_core_schema__(self, _source: Any, _handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)
