"""A case: a member, its exposure, its targets and its variants."""

import copy
import dataclasses
import datetime
import os
from collections.abc import Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np

from coverlife.case.nesting import require_shallow
from coverlife.case.overrides import Data, lookup, merged, nested
from coverlife.case.project import Project, checked_text
from coverlife.case.scenario import Scenario, build_scenario, located
from coverlife.case.schema import FORMAT, Tables
from coverlife.case.site_weather import suited_to
from coverlife.case.text import parse, read_text, to_toml
from coverlife.case.upgrades import upgraded_part
from coverlife.case.warnings.variants import with_notes
from coverlife.decoding import looks_garbled
from coverlife.errors import InputError
from coverlife.examples import example_text
from coverlife.files import real_path
from coverlife.quantities.problem import UnknownKey, ValueProblem, shown, suggestion

BASE = "base"
MAX_VARIANTS = 1000
HEAD = ("format", "title", "variants")
_DEEPEST = 12


class Case:
    """Built from a dict or keywords laid out like a case file, or by `coverlife.load`.

    It is checked in full when it is built, and cannot be changed afterwards.
    """

    def __init__(self, data: Mapping[str, Any] | None = None, /, **tables: Any) -> None:
        if not isinstance(data, Mapping | None):
            raise InputError("a Case is built from a dict or keywords; for a file, use load()")
        self._build({**(data or {}), **tables}, source="", text=None, files=())

    @classmethod
    def _from(
        cls, data: Data, source: str, text: str | None, files: tuple[Path, ...] = ()
    ) -> "Case":
        case = cls.__new__(cls)
        case._build(data, source, text, files)
        return case

    def _build(self, data: Data, source: str, text: str | None, files: tuple[Path, ...]) -> None:
        self._source, self._text, self._files = source, text, files
        try:
            self._data: Data = {"format": FORMAT} | _plain(data, "")
            _check_head(self._data)
        except ValueProblem as problem:
            raise located(problem, source) from None
        tables = {key: value for key, value in self._data.items() if key not in HEAD}
        base = build_scenario(tables, source)
        names = (self._data.get("title", ""), *self._data.get("variants", {}))
        garbled = tuple(
            f"{shown(name)} looks garbled. If it is, save the case file as UTF-8."
            for name in filter(looks_garbled, names)
        )
        scenarios = {BASE: dataclasses.replace(base, notes=garbled + base.notes)}
        for name, change in self._data.get("variants", {}).items():
            place = ": ".join(filter(None, [source, f"variant {name}"]))
            scenarios[name] = build_scenario(merged(tables, change), place)
        self._scenarios = dict(zip(scenarios, with_notes(list(scenarios.values())), strict=True))

    @property
    def title(self) -> str:
        return str(
            self._data.get("title") or Path(self._source.split(" + ")[0]).stem or "Untitled case"
        )

    @property
    def variants(self) -> tuple[str, ...]:
        """The variants' names, starting with "base"."""
        return tuple(self._scenarios)

    def replace(self, changes: Mapping[str, Any]) -> "Case":
        """A copy with some keys changed: `case.replace({"member.cover.mean": "60 mm"})`."""
        if not changes:
            return self
        return Case._from(
            _changed(self._data, changes, self._source), self._source, None, self._files
        )

    def to_dict(self) -> dict[str, Any]:
        return copy.deepcopy(self._data)

    def to_toml(self) -> str:
        """The case as a file. One that was loaded, and not changed, keeps its comments."""
        return self._text or to_toml(self._data)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and other._data == self._data

    def __hash__(self) -> int:
        return hash(frozenset(self.variants))

    def __reduce__(self) -> tuple[Any, ...]:
        return Case._from, (self._data, self._source, self._text, self._files)

    def __repr__(self) -> str:
        limits = ", ".join(self._scenarios[BASE].chain.events)
        return f"<Case {self.title!r}: limits {limits}; variants {', '.join(self.variants)}>"


def load(path: str | os.PathLike[str], *parts: str | os.PathLike[str]) -> Case:
    """Read and check a case file. Raises `InputError`, naming the key at fault.

    Each of `parts` is a further file, whose keys change the case as a variant's would.
    """
    if not all(isinstance(file, str | os.PathLike) for file in (path, *parts)):
        raise InputError("load() takes the path of a case file; for a dict, use Case()")
    return load_changed((path, *parts), {})


def _changed(data: Data, changes: Mapping[str, Any], source: str) -> Data:
    try:
        trees = nested(_plain(changes, ""))
    except ValueProblem as problem:
        raise located(problem, source) from None
    for tree in trees:
        require_shallow(tree, source)
    return reduce(merged, trees, data)


def load_changed(paths: Sequence[str | os.PathLike[str]], changes: Mapping[str, Any]) -> Case:
    """It is checked once the changes are made, so they can supply what the files lack."""
    names = [os.fsdecode(file) for file in paths]
    texts = [read_text(Path(name)) for name in names]
    source, files = " + ".join(names), tuple(map(real_path, names))
    if len(names) == 1 and not changes:
        return Case._from(parse(texts[0], source), source, texts[0], files)
    if len(names) == 1:
        data = _changed(unchecked(texts[0], source), changes, source)
        return Case._from(data, source, None, files)
    trees = list(map(upgraded_part, map(unchecked, texts, names), texts))
    _refuse_like_named_cores(trees, source)
    try:
        data = reduce(lambda case, part: merged(case, suited_to(case, part)), trees)
    except ValueProblem as problem:
        raise located(problem, source) from None
    return Case._from(_changed(data, changes, source), source, None, files)


def _refuse_like_named_cores(trees: list[Data], source: str) -> None:
    """Laboratories reuse names, and the later file's core would take the earlier one's place."""
    profiles: Data = {}
    for tree in trees:
        seen = tree.get("observations")
        for name, table in seen.items() if isinstance(seen, dict) else ():
            own = lookup(table, "chloride") or lookup(table, "carbonation_depth")
            if own and profiles.setdefault(name, own) != own:
                cause = "two files give a reading of that name. Rename one, so that both count"
                raise located(ValueProblem(cause, f"observations.{name}"), source)


def load_example(name: str) -> Case:
    """One of the shipped cases, such as "bridge-deck"."""
    return loads(example_text(name), f"{name.removesuffix('.toml')}.toml")


def unchecked(text: str, source: str) -> Data:
    """What a text holds, which need not be a whole or a valid case."""
    try:
        data: Data = _plain(parse(text, source), "")
    except ValueProblem as problem:
        raise located(problem, source) from None
    return data


def loads(text: str, source: str) -> Case:
    return Case._from(parse(text, source), source, text)


def scenarios_of(case: Case) -> Mapping[str, Scenario]:
    if not isinstance(case, Case):
        raise InputError("give a Case, from coverlife.load(path) or coverlife.Case(...)")
    return case._scenarios


def scenario_of(case: Case, variant: str) -> Scenario:
    if variant not in (scenarios := scenarios_of(case)):
        raise InputError(f"the case has no variant {variant!r}. {suggestion(variant, scenarios)}")
    return scenarios[variant]


def project_of(case: Case) -> Project:
    return case._scenarios[BASE].project


def files_of(case: Case) -> tuple[Path, ...]:
    """Those that it was loaded from, even if it has been changed since."""
    return case._files


def file_name_of(case: Case) -> str:
    """The name of the file that holds exactly this case, if there is one."""
    return Path(case._source).name if case._text else ""


def _plain(value: Any, path: str) -> Any:
    """A private copy that holds only what TOML can."""
    if path.count(".") > _DEEPEST + 4:
        raise ValueProblem("nests too deeply to be part of a case", path)
    if isinstance(value, Mapping):
        return {str(k): _plain(v, f"{path}.{k}".lstrip(".")) for k, v in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist(), path)
    if isinstance(value, list | tuple):
        return [_plain(item, f"{path}.{i + 1}") for i, item in enumerate(value)]
    if isinstance(value, datetime.date) and path == "project.date":
        return value.isoformat()
    if isinstance(value, int) and abs(value) >= 2**63:
        raise ValueProblem("is far out of scale. Check the number", path)
    if not isinstance(value, str | int | float):
        raise ValueProblem(
            f"{shown(value)} cannot stand in a case. Give a number, a text such as "
            '"55 mm", or a table such as {"dist": "normal", "mean": "55 mm", "cov": 0.3}',
            path,
        )
    return value


def _check_head(data: Data) -> None:
    version = data["format"]
    if type(version) is not int or version != FORMAT:
        newer = type(version) is int and version > FORMAT
        fix = "Upgrade coverlife to read it" if newer else f"Write format = {FORMAT}"
        raise ValueProblem(
            f"{shown(version)} is not a format that this version reads. {fix}", "format"
        )
    for key in data.keys() - {*HEAD, *Tables.model_fields}:
        problem = UnknownKey(key, [*HEAD, *Tables.model_fields])
        if any(f"mean {head}" in str(problem) for head in HEAD):
            raise problem
    checked_text(data.get("title", ""), "title")
    variants = data.get("variants", {})
    if not isinstance(variants, dict):
        raise ValueProblem("must be tables, each headed [variants.NAME]", "variants")
    if len(variants) > MAX_VARIANTS:
        raise ValueProblem(
            f"{len(variants):,} are given, and the limit is 1,000. Split the case", "variants"
        )
    for name, change in variants.items():
        checked_text(name, "a variant's name")
        key = f"variants.{name}"
        if name == BASE or not name.strip():
            raise ValueProblem('choose another name: "base" is the case itself', key)
        if not isinstance(change, dict):
            raise ValueProblem(f"must be a table of changes, headed [{key}]", key)
        for shared in (*HEAD, "project", "analysis.seed", "analysis.sampler"):
            if lookup(change, shared) is not None:
                raise ValueProblem(
                    "is shared by all variants. Set it in the case itself", f"{key}.{shared}"
                )
