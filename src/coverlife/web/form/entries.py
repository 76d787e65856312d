"""What the form shows for one key of a case, as the schema declares it."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args, get_origin

from pydantic import PlainValidator
from pydantic.fields import FieldInfo

from coverlife.analysis.listing import listed
from coverlife.case.edited_variant import Layer
from coverlife.case.expansion import default_scatters
from coverlife.case.labels import label_of
from coverlife.case.overrides import lookup
from coverlife.case.rewriting import KeyPath, at
from coverlife.life.chain.target import read_years
from coverlife.life.ingress.initiation import INITIAL, SURFACE, THRESHOLD
from coverlife.life.structure.choices import ADDITIONS, FUME
from coverlife.life.structure.member import read_length
from coverlife.quantities.inputs import CUTS, FAMILIES
from coverlife.quantities.kinds import CHLORIDE, COUNT, LENGTH, RATIO, TEMPERATURE, TIME, Kind, Unit
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import Spec
from coverlife.quantities.systems import System, system_of, unit_in
from coverlife.web.form.boxes import Box, Shape, number_and_unit, text_of, unit_of
from coverlife.web.form.density_sketch import sketch
from coverlife.web.form.edits import FIXED, dotted, parts_of

_OR = ("std", "pf")  # each stands in for the box before it
_YES_OR_NO = {"true": "yes", "false": "no"}
_PLAIN_PARTS = {"cov": RATIO, "readings": COUNT}
_RARE_PARTS = (*CUTS, "readings")
_HOW_TO_LIST = {
    "list": " Put a comma and a space between the values.",
    "rows": " Write one pair on each line, with a comma and a space between its two values.",
}


@dataclass(frozen=True)
class Slot:
    """A control. `text` is what this variant writes, and `hint` what holds if that is empty."""

    box: Box
    label: str
    text: str = ""
    hint: str = ""
    hint_unit: str = ""
    choices: tuple[tuple[str, str], ...] = ()
    rare: bool = False
    unit_is_guess: bool = False

    @property
    def key(self) -> str:
        return dotted(self.box.path) + f".{self.box.part}" * bool(self.box.part)


@dataclass(frozen=True)
class Entry:
    """A row of the form. One that is not `main` waits behind a button."""

    key: str
    label: str
    help: str
    slots: tuple[Slot, ...]
    main: bool
    source: str = ""
    family: Slot | None = None
    sketch: str = ""
    is_brief: bool = False  # its help shows only under the pointer


def _box_label(name: object) -> str:
    return "or " * (name in _OR) + label_of(name)


def plain(markdown: str | None) -> str:
    """A line of the reference page, without its links and the quotes that a form does not need."""
    text = re.sub(r"\[([^\[\]]+)\]\([^)]*\)", r"\1", " ".join((markdown or "").split()))
    text = re.sub(r"; see [A-Z]\w+\.", ".", re.sub(r"`\[([\w.]+)\]`", r"\1", text))
    text = re.sub(
        r"`(\[\[?\"[^`]*)`", lambda m: re.sub(r'[\[\]"]', "", m[1].replace("], ", " / ")), text
    )
    text = re.sub("`(true|false)`", lambda word: f"“{_YES_OR_NO[word[1]]}”", text)
    return re.sub(r'`"?|"?`', "", re.sub(r'"`', "`", text))


def _parts_in(written: Any) -> dict[str, Any]:
    return written if isinstance(written, dict) else {"mean": written}


def _unit_among(parts: Mapping[str, Any], kind: Kind) -> Unit | None:
    listed = parts["values"] if isinstance(parts.get("values"), list) else []
    amounts = [value for part, value in parts.items() if part not in _PLAIN_PARTS]
    return next(filter(None, (unit_of(value, kind) for value in (*amounts, *listed))), None)


@dataclass(frozen=True)
class Describer:
    layer: Layer
    system: System

    def _quantity(self, box: Box, own: Any, effective: Any, kind: Kind, usual: Unit | None) -> Slot:
        written, implied = (
            number_and_unit(value, kind, self.system, difference=box.part == "std", digits=digits)
            for value, digits in ((own, 15), (effective, 6))
        )
        unit = (written or implied or ("", unit_in(self.system, kind, usual).written))[1]
        hint, hint_unit = implied or (text_of(effective, box.shape), "")
        text = written[0] if written else text_of(own, box.shape)
        if own is not None and not written and not isinstance(own, str) and box.shape == "value":
            unit = ""  # a number that lacks its unit must not look as if it had one
        if kind == CHLORIDE and not (written or implied or usual):
            unit, hint = "", hint or "with its unit"
        label = _box_label(box.part or box.path[-1])
        return Slot(replace(box, unit=unit), label, text, hint * (own is None), hint_unit)

    def _common_chloride_unit(self) -> Unit | None:
        """That of the case's other chloride, if it is all in one. A basis is never guessed."""
        given = (lookup(self.layer.expanded, key) for key in (SURFACE, THRESHOLD, INITIAL))
        units = {_unit_among(_parts_in(written), CHLORIDE) for written in given} - {None}
        return units.pop() if len(units) == 1 else None

    def _source(self, path: KeyPath, spec: Spec) -> str:
        layer, key, lines = self.layer, dotted(path), []
        if origin := layer.origins.get(key):
            doubt = "; unconfirmed" * (not origin.confirmed)
            lines.append(f"{label_of(origin.label)}: {origin.source}{doubt}.")
        elif at(layer.whole, path) is None and spec.default is not None:
            lines.append(f"Default: {spec.source}.")
        if choosers := layer.replaced.get(key):
            names = listed([label_of(chooser.partition(".")[2]).lower() for chooser in choosers])
            lines.append(f"This value replaces the preset, so it does not follow the {names}.")
        if key in default_scatters(layer.whole) and key in layer.origins:
            lines.append(
                "The model gives it this scatter. For one fixed value, set Scatter to no, under "
                "Chloride ingress."
            )
        return " ".join(lines)

    def _sketch(self, effective: Any, spec: Spec) -> str:
        with suppress(ValueProblem):
            found = spec.read(effective)
            return sketch(found, unit_in(self.system, spec.kind, found.unit), spec.physical)
        return ""

    def of_input(self, path: KeyPath, spec: Spec) -> Entry:
        default = dict(spec.default) if isinstance(spec.default, Mapping) else spec.default
        own, given = at(self.layer.own, path), at(self.layer.expanded, path)
        effective = default if given is None else given
        owned, parts = _parts_in(own), _parts_in(effective)
        in_celsius = spec.kind == TEMPERATURE and "cov" in parts
        mean = unit_of(parts.get("mean"), spec.kind)
        if in_celsius and mean and system_of(mean.written) != self.system:
            return replace(self, system=system_of(mean.written)).of_input(path, spec)
        family = text_of(parts.get("dist")) if isinstance(effective, dict) else FIXED
        written = [part for part, value in owned.items() if part != "dist" and value is not None]
        box, known = Box("value", path, default=default), _unit_among(parts, spec.kind)
        usual = known or (self._common_chloride_unit() if spec.kind == CHLORIDE else None)
        if not usual and dotted(path) in (FUME, *ADDITIONS):
            usual = RATIO.unit("%")
        slots = []
        for part in dict.fromkeys([*parts_of(family), *written]):
            kind = _PLAIN_PARTS.get(part, spec.kind)
            slot = self._quantity(
                replace(box, part=part, shape="list" if part == "values" else "value"),
                owned.get(part),
                parts.get(part),
                kind,
                None if part in _PLAIN_PARTS else usual,
            )
            optional = part in _RARE_PARTS or (family, part) == ("empirical", "mean")
            label = "Value" if (family, part) == (FIXED, "mean") else slot.label
            rare = optional and part not in parts
            slots.append(
                replace(
                    slot,
                    label=label,
                    rare=rare,
                    unit_is_guess=not known and part not in _PLAIN_PARTS,
                )
            )
        families = tuple((name, name) for name in dict.fromkeys([FIXED, *FAMILIES, family]))
        chooser = Slot(replace(box, shape="family"), "Distribution", family, choices=families)
        return Entry(
            key=dotted(path),
            label=spec.label,
            help=plain(spec.help)
            + " With a CoV it is in °C, since the CoV depends on the scale." * in_celsius,
            slots=tuple(slots),
            main=given is not None,
            source=self._source(path, spec),
            family=None if spec.fixed and family == FIXED else chooser,
            sketch=self._sketch(effective, spec) if family != FIXED else "",
        )

    def slot_of_option(self, path: KeyPath, field: FieldInfo | None) -> Slot:
        own, effective = at(self.layer.own, path), at(self.layer.whole, path)
        if field and effective is None and not field.is_required() and not field.default_factory:
            effective = None if field.default in ((), "") else field.default
        box, label = Box(_shape(field), path), _box_label(path[-1])
        if field and PlainValidator(read_years) in field.metadata:
            effective = f"{effective:g} yr" if isinstance(effective, float) else effective
            return self._quantity(box, own, effective, TIME, None)
        if field and PlainValidator(read_length) in field.metadata:
            return self._quantity(box, own, effective, LENGTH, None)
        text, hint = text_of(own, box.shape), text_of(effective, box.shape) * (own is None)
        if choices := _choices(field):
            blank = "not given"
            if (inherited := at(self.layer.inherited, path)) is not None:
                blank = f"{_in_words(inherited)} (as in base)"
            elif field and not field.is_required() and field.default is not None:
                blank = f"{_in_words(field.default)} (default)"
            names = _YES_OR_NO | {"": blank}
            offered = ((c, names.get(c, c)) for c in dict.fromkeys(["", *choices, text]))
            return Slot(box, label, text, choices=tuple(offered))
        return Slot(box, label, text, hint)

    def of_option(self, path: KeyPath, field: FieldInfo | None) -> Entry:
        """Without a field, it is a key that the schema does not know, shown to be emptied."""
        slot = self.slot_of_option(path, field)
        main = at(self.layer.whole, path) is not None or bool(field and field.is_required())
        help = plain(field.description) if field else "Empty the box to remove this key."
        return Entry(
            slot.key, slot.label, help + _HOW_TO_LIST.get(slot.box.shape, ""), (slot,), main
        )


def _in_words(value: Any) -> str:
    return _YES_OR_NO.get(text_of(value), text_of(value))


def _types(field: FieldInfo) -> list[Any]:
    held = field.annotation
    return [held] if get_origin(held) in (Literal, tuple, dict) else list(get_args(held) or [held])


def _choices(field: FieldInfo | None) -> list[str]:
    if field and field.annotation is bool:
        return ["true", "false"]
    literals = [held for held in (_types(field) if field else ()) if get_origin(held) is Literal]
    return [choice for literal in literals for choice in get_args(literal)]


def _shape(field: FieldInfo | None) -> Shape:
    if field is None:
        return "value"
    if "`[[" in (field.description or ""):
        return "rows"
    if "`[{" in (field.description or ""):
        return "value"
    if any(get_origin(held) is tuple for held in _types(field)):
        return "list"
    return "text" if str in _types(field) else "value"
