"""One intervention, as a case describes it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from coverlife.life.chain.table import Given, Table, whole_number
from coverlife.life.ingress.ageing import diffusivity_spec
from coverlife.life.sources import OWN
from coverlife.quantities.kinds import LENGTH, RATIO, TIME
from coverlife.quantities.money import PER_AREA
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import SOME, Spec

Type = Literal["coating", "patch", "overlay", "cathodic-protection", "chloride-extraction"]
REPAIRS = ("chloride-extraction", "patch", "overlay")  # in their order, if made at one age
_MOST_REPAIRS = 20
# What each type needs beyond its age and life, and what else it takes.
_KEYS: dict[Type, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "coating": (("efficiency",), ()),
    "cathodic-protection": (("efficiency",), ()),
    "chloride-extraction": (("efficiency", "depth"), ()),
    "patch": (("diffusivity", "behind_bar"), ("efficiency", "of")),
    "overlay": (("diffusivity", "removed", "thickness"), ("efficiency",)),
}


def keys_needed_by(kind: str) -> tuple[str, ...]:
    """Beyond its age and life; none for what is no type."""
    return next((needed for name, (needed, _) in _KEYS.items() if name == kind), ())


def _length(label: str, symbol: str, help: str) -> Spec:
    return Spec(LENGTH, label, symbol, "resistance", help=help, usual=(3, 200), or_zero=True)


class Intervention(Table):
    """Something that is done at an age, under a name of your own: see [Repairs](repairs.md)."""

    type: Type = Field(
        description='`"coating"` (or a sealer), `"patch"`, `"overlay"`, `"cathodic-protection"` or '
        '`"chloride-extraction"`.'
    )
    age: Given = Spec(
        TIME,
        "Age when it is done",
        "ta",
        "action",
        help="From the start of exposure, or from the initial profile if one is given.",
        usual=(0.1, 200),
        or_zero=True,
        fixed=True,
    ).as_key()
    life: Given = Spec(
        TIME,
        "Life of the intervention",
        "tl",
        "resistance",
        help="How long it works, each time.",
        physical=SOME,
        usual=(1, 200),
    ).as_key()
    renewals: Annotated[int, whole_number(0, 100)] = Field(
        default=0,
        description="How often it is done again: a coating or protection when its life ends, and "
        "the others after each mean life. Default: 0.",
    )
    efficiency: Given = Spec(
        RATIO,
        "Efficiency",
        "e",
        "resistance",
        help="The share of the chloride or CO2 that a coating keeps out, of the chloride that an "
        "extraction removes, or of the corrosion that protection stops. For a patch or an overlay "
        "it is optional: the share of the spots in need that get it.",
        physical=(0, 1),
        usual=(0.05, 1),
        or_zero=True,
    ).as_key()
    price: Given = Spec(
        PER_AREA,
        "Price",
        "Ki",
        "action",
        help="For the area that is treated, each time. Needed with `[costs]`.",
        usual=(1, 1e8),
        or_zero=True,
    ).as_key()
    diffusivity: Given = replace(
        diffusivity_spec(
            "Diffusivity of the new concrete",
            "Dr",
            "Of a patch or an overlay: the apparent value on site, without ageing.",
        ),
        usual=(0.15, 3000),
    ).as_key()
    removed: Given = _length(
        "Depth removed", "hr", "Before an overlay, from the face as it is then."
    ).as_key()
    thickness: Given = _length("Overlay's thickness", "ho", "From the cut surface.").as_key()
    behind_bar: Given = _length(
        "Depth behind the bar", "hb", "To which a patch is cut out."
    ).as_key()
    depth: Given = _length(
        "Depth of the extraction", "he", "To which chloride is drawn out."
    ).as_key()
    of: str | None = Field(
        default=None,
        description='The limit that marks a spot for a patch. Default: `"cracking"`, or without '
        'that table `"initiation"`.',
    )
    chance: Given = Spec(
        RATIO,
        "Whether the spot is treated",
        "u",
        "action",
        physical=(0, 1),
        usual=(0, 1),
        default={"dist": "uniform", "low": 0, "high": 1},
        source=OWN,
        internal=True,
    ).as_key()

    def _check(self) -> None:
        needed, optional = _KEYS[self.type]
        for name in ("age", "life", *needed):
            if getattr(self, name) is None:
                raise ValueProblem(
                    f"missing. The {self.words} needs it, and it has no default", name
                )
        for name in self.model_fields_set - {
            "type",
            "age",
            "life",
            "renewals",
            "price",
            *needed,
            *optional,
        }:
            raise ValueProblem(f"does not apply to the {self.words}. Remove it", name)
        if self.type in REPAIRS and self.renewals > _MOST_REPAIRS:
            raise ValueProblem(f"can be at most {_MOST_REPAIRS} for the {self.words}", "renewals")

    @property
    def words(self) -> str:
        return self.type.replace("-", " ")

    @property
    def start(self) -> float:
        assert self.age
        return self.age.mean

    def planned_ages(self) -> Iterator[float]:
        assert self.life
        return (self.start + number * self.life.mean for number in range(self.renewals + 1))
