"""The form's sections: the tables of the schema, with what the case holds in each."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any, get_origin

from pydantic.fields import FieldInfo

from coverlife.case.labels import label_of, label_of_key, table_label
from coverlife.case.outline import NAMED, known_tables, tables_of
from coverlife.case.overrides import Data, lookup
from coverlife.case.rewriting import KeyPath, at
from coverlife.case.schema import CorrelatedPair, Tables
from coverlife.life.chain.combined_limits import Combined
from coverlife.life.chain.limit import Limit
from coverlife.life.chain.onset import CAUSES
from coverlife.life.chain.table import Model, Table, specs_of
from coverlife.life.chain.target import Target
from coverlife.life.observations import Observation
from coverlife.life.structure.member import COVER
from coverlife.web.form.boxes import Box, text_of
from coverlife.web.form.edits import dotted
from coverlife.web.form.entries import Describer, Entry, Slot, plain
from coverlife.web.form.leading import has_presets, leading_keys
from coverlife.web.starts import JobName

_TARGET_KEYS = ("life", "beta", "pf")


@dataclass(frozen=True)
class Addable:
    """A table that the case lacks. If it is `named`, the user's name ends its path."""

    label: str
    path: KeyPath
    start: Any
    named: bool = False


@dataclass(frozen=True)
class Section:
    """One that `leads` is open at first."""

    path: KeyPath
    title: str
    help: str
    model: Slot | None
    entries: tuple[Entry, ...]
    sections: tuple["Section", ...]
    addable: tuple[Addable, ...]
    removable: bool
    leads: bool = False

    @property
    def key(self) -> str:
        return dotted(self.path)

    def keys(self) -> Iterator[str]:
        """All that a fault can be shown at."""
        yield self.key
        yield from (dotted(addable.path) for addable in self.addable)
        for entry in self.entries:
            yield from (entry.key, *(slot.key for slot in entry.slots))
        for inner in self.sections:
            yield from inner.keys()


def _title(path: KeyPath, table: type[Table]) -> str:
    if isinstance(path[-1], int):
        return f"{label_of(path[-2])} {path[-1] + 1}"
    if table in NAMED.values():
        return str(path[-1])
    return table.title if issubclass(table, Limit) else table_label(dotted(path))


def _pair(form: Describer, path: KeyPath) -> Entry | None:
    """Two lists of the inputs that scatter."""
    chosen = at(form.layer.own, path)
    if not (isinstance(chosen, list) and [type(key) for key in chosen] == [str, str]):
        return None
    scattering = {
        f"{table}.{name}": f"{spec.label} ({table})"
        for table, held in known_tables()
        for name, spec in specs_of(held).items()
        if lookup(form.layer.expanded, f"{table}.{name}.dist")
    }
    slots = (
        Slot(Box("text", (*path, i)), label, key, choices=tuple(({key: key} | scattering).items()))
        for i, (label, key) in enumerate(zip(("Between", "And"), chosen, strict=True))
    )
    return Entry(dotted(path), "", "", tuple(slots), main=True)


def _entries(form: Describer, path: KeyPath, table: type[Table]) -> Iterator[Entry]:
    specs, fields = specs_of(table), dict(table.model_fields)
    held = at(form.layer.whole, path)
    is_new = table is Combined or (table is Observation and not (held or {}).keys() - {"age"})
    if issubclass(table, Target):
        slots = tuple(form.slot_of_option((*path, key), fields.pop(key)) for key in _TARGET_KEYS)
        yield Entry(f"{dotted(path)}.target", "", "", slots, main=True)
        if at(form.layer.whole, (*path, "partial_factors")) is None:
            del fields["partial_factors"]  # only the command line reads them
    if table is CorrelatedPair and (pair := _pair(form, (*path, "between"))):
        del fields["between"]
        yield pair
    for name, field in fields.items():
        written = at(form.layer.whole, (*path, name))
        if name in specs and not (specs[name].internal and written is None):
            yield form.of_input((*path, name), specs[name])
        elif tables_of(field):
            if not isinstance(written, list if _is_list(field) else dict) and written is not None:
                yield form.of_option((*path, name), None)
        elif name not in specs and not (name == "model" and issubclass(table, Model)):
            option = form.of_option((*path, name), field)
            yield replace(option, main=True) if is_new else option
    own = at(form.layer.own, path)
    for name, written in own.items() if isinstance(own, dict) else ():
        if name not in table.model_fields and not (table in NAMED and isinstance(written, dict)):
            yield form.of_option((*path, name), None)


def _is_list(field: FieldInfo) -> bool:
    return get_origin(field.annotation) is list


def _inner(form: Describer, path: KeyPath, table: type[Table]) -> Iterator[Section | Addable]:
    for name, field in table.model_fields.items():
        if not (tables := tables_of(field)):
            continue
        first, place = tables[0], (*path, name)
        written = at(form.layer.whole, place)
        if _is_list(field):
            own = at(form.layer.own, place)  # a variant's pairs add to those of the base
            count = len(own) if isinstance(own, list) else 0
            yield from (_section(form, (*place, index), tables) for index in range(count))
            yield Addable(label_of(name), (*place, count), {"between": ["", ""]})
        elif field.default is not None:
            yield replace(_section(form, place, tables), removable=False)
        elif isinstance(written, dict):
            yield _section(form, place, tables)
        elif first in NAMED:
            yield Addable(label_of(name), place, {}, named=True)
        else:
            start: Data = {"model": first.name} if issubclass(first, Model) else {}
            yield Addable(_title(place, first), place, start)
    if table in NAMED:
        held = at(form.layer.whole, path)
        for name, written in held.items() if isinstance(held, dict) else ():
            if name not in table.model_fields and isinstance(written, dict):
                yield _section(form, (*path, name), [NAMED[table]])
        start = {"first_of": []} if NAMED[table] is Combined else {}
        yield Addable(label_of(NAMED[table].__name__), path, start, named=True)


def _section(form: Describer, path: KeyPath, tables: list[type[Table]]) -> Section:
    table, chooser = tables[0], None
    if models := {model.name: model for model in tables if issubclass(model, Model)}:
        name = text_of(at(form.layer.whole, (*path, "model")))
        name = name or next(iter(models)) * (not table.model_fields["model"].is_required())
        table = models.get(name, table)
        choices = {key: f"{key}: {model.title}" for key, model in models.items()}
        listed = tuple((choices | {name: choices.get(name, name)}).items())
        chooser = Slot(Box("model", path), "Model", name, choices=listed)
    help = plain((table.__doc__ or "").split("\n\n")[0])
    if issubclass(table, Model):
        help += f" Source: {table.source}."
    inner = list(_inner(form, path, table))
    return Section(
        path=path,
        title=_title(path, table) if path else "",
        help="" if issubclass(table, Limit) else help,
        model=chooser,
        entries=tuple(_entries(form, path, table)),
        sections=tuple(part for part in inner if isinstance(part, Section)),
        addable=tuple(part for part in inner if isinstance(part, Addable)),
        removable=isinstance(path[-1:] and path[-1], int) or at(form.layer.inherited, path) is None,
        leads=issubclass(table, Limit),
    )


def _taken_out(section: Section, keys: Collection[str], found: dict[str, Entry]) -> Section:
    found |= {entry.key: entry for entry in section.entries if entry.key in keys}
    return replace(
        section,
        entries=tuple(entry for entry in section.entries if entry.key not in keys),
        sections=tuple(_taken_out(inner, keys, found) for inner in section.sections),
    )


def form_of(form: Describer, job: JobName = "design") -> Section:
    """What the job needs comes first, then the targets, and a first stage that has no presets."""
    keys, found = leading_keys(form.layer, job), dict[str, Entry]()
    whole = _taken_out(_section(form, (), [Tables]), keys, found)
    first = [
        replace(
            found[key],
            main=True,
            is_brief=key != COVER,
            label=label_of_key(key) or found[key].label,
        )
        for key in keys
        if key in found
    ]
    by_key = {section.key: section for section in whole.sections}
    if form.layer.prefix:  # all variants share it
        del by_key["project"]
    stages = [key for key, section in by_key.items() if section.model and key in form.layer.whole]
    causes = [key for key in stages if key in CAUSES] or stages[:1]
    is_open = {"limits", *(key for key in causes if not has_presets(form.layer, key))}
    ordered = [by_key.pop(key) for key in ("limits", *causes, "project") if key in by_key]
    sections = [replace(own, leads=own.key in is_open) for own in (*ordered, *by_key.values())]
    return replace(whole, help="", entries=(*first, *whole.entries), sections=tuple(sections))
