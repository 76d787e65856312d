"""What each view that computes on request asks of the user."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from coverlife.case.case import unchecked
from coverlife.case.edited_variant import Layer, variant_names
from coverlife.case.labels import label_of_key, within_a_sentence
from coverlife.case.outline import known_tables
from coverlife.case.overrides import lookup
from coverlife.errors import InputError
from coverlife.field.surveys.half_cell import ELECTRODES
from coverlife.life.chain.table import specs_of
from coverlife.life.structure.member import COVER
from coverlife.quantities.money import PER_AREA
from coverlife.quantities.systems import System, unit_in
from coverlife.stock.programme.terms import PRICE
from coverlife.web.form.boxes import Box
from coverlife.web.form.entries import Slot
from coverlife.web.views.tab_state import TabState
from coverlife.web.workers.questions import DESIGNS, FOR

Choices = tuple[tuple[str, str], ...]
_OF_A_MIX = ("calcium_nitrite", "silica_fume", "fly_ash", "slag")
_VALUES = "such as 40:80:10 mm, or 0.40, 0.45"


def _inputs(state: TabState) -> dict[str, str]:
    """Those that the variant on show has, or that its model can take, with their labels."""
    with suppress(InputError):
        data = unchecked(state.case.text, state.case.name)
        own = Layer.of(
            data, state.variant if state.variant in variant_names(data) else "base"
        ).expanded
        keys = [f"{path}.{name}" for path, table in known_tables() for name in specs_of(table)]
        more = [
            f"concrete.{name}" for name in _OF_A_MIX if lookup(own, "ingress.model") == "life365"
        ]
        found = (
            k
            for k in keys
            if (lookup(own, k) is not None or k in more) and not k.startswith("costs.")
        )
        return {key: label_of_key(key) or key for key in found}
    return {}


def roles_on_offer(state: TabState, present: str) -> Choices:
    roles = {
        "unused": "only copied",
        "id": "the member's name",
        "built": "year built",
        "rebuilt": "year rebuilt, from which it counts as new",
        "member.age": "age",
        "costs.area": "area",
        "weight": "weight, such as traffic",
        PRICE: "price of a repair",
    }
    roles |= {f"{key}.mean": within_a_sentence(label) for key, label in _inputs(state).items()}
    return tuple(
        (roles | {present: roles.get(present) or label_of_key(present) or present}).items()
    )


@dataclass(frozen=True)
class Asked:
    """`files` holds the words on each file's button, by its purpose."""

    view: str
    invitation: str
    files: Mapping[str, str] = field(default_factory=dict)

    def units_of_bare_numbers(self, system: System) -> dict[str, str]:
        return {
            "price": unit_in(system, PER_AREA).written,
            "age": "yr",
            "spacing": "ft" if system == "US" else "m",
        }

    def slots(self, state: TabState) -> Iterator[Slot]:
        def slot(name: str, label: str, hint: str = "", choices: Choices = ()) -> Slot:
            unit = self.units_of_bare_numbers(state.system).get(name, "")
            return Slot(Box("ask", (self.view, name), unit), label, "", hint, unit, choices)

        if self.view == "Design":
            others = (
                (FOR + k, f"Required {within_a_sentence(v)}")
                for k, v in _inputs(state).items()
                if k != COVER
            )
            first, *rest = ((name, label) for name, (label, _) in DESIGNS.items())
            yield slot("what", "What to find", choices=(first, *others, *rest))
        elif self.view == "Sweep":
            keys = tuple((f"{key}.mean", label) for key, label in _inputs(state).items())
            yield slot("key1", "Input to vary", choices=(("", "choose one"), *keys))
            yield slot("values1", "Its values", _VALUES)
            yield slot("key2", "Second input", choices=(("", "none"), *keys))
            yield slot("values2", "Values of the second")
            yield slot(
                "find", "Result", choices=(("", "service life"), ("cover", "required cover"))
            )
        elif self.view == "Map":
            yield slot(
                "electrode",
                "Electrode",
                choices=(("", "from the file"), *((e, e) for e in ELECTRODES)),
            )
            yield slot("spacing", "Spacing of the grid", "from the file")
            yield slot("sheet of potentials", "Sheet of the potentials", "if there are several")
            yield slot("sheet of covers", "Sheet of the covers", "if there are several")
            yield slot(
                "depth_unit",
                "Unit of the covers",
                choices=(("", "from the file"), ("mm", "mm"), ("in", "in")),
            )
            yield slot("age", "Later age", "the target life")
            yield slot(
                "alone",
                "Forecast",
                choices=(("", "with the base case"), ("yes", "none: the surveys alone")),
            )
        else:
            yield slot("budget", "Yearly budget", "none: only rank")
            yield slot("price", "Price of a repair", "the template's")
            yield slot("year", "Year", "this one")
            yield slot("sheet", "Sheet", "the first")
            yield slot(
                "decimal",
                "Decimal mark",
                choices=(("", "from the file"), ("comma", "comma"), ("point", "point")),
            )


ASKED = (
    Asked(
        "Design",
        "Find the cover for the drawing, or the value that one input must have at the cover in the "
        "form. Each keeps the scatter that the form gives it.",
    ),
    Asked(
        "Sweep",
        "See how the life or the required cover changes with one or two inputs. Give values as "
        "from:to:step or as a list, and then their unit.",
    ),
    Asked(
        "Map",
        "Map a grid or a list of half-cell potentials, of covers, or both. With the base case, the "
        "map also shows the chance of corrosion, now and later.",
        {
            "potentials": "Half-cell potentials",
            "covers": "Cover readings",
            "cores": "Positions of the cores",
        },
    ),
    Asked(
        "Stock",
        "Choose a table with a row for each member: its name, the year built, and for a budget its "
        "area. A file of the US National Bridge Inventory is read as it is. What the table does "
        "not give is taken from the form.",
        {"members": "Table of members"},
    ),
)
