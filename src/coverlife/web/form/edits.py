"""What an edit in the form does to the data of a case."""

from copy import deepcopy
from itertools import pairwise
from typing import Any

from coverlife.case.edited_variant import Layer
from coverlife.case.expansion import default_scatters
from coverlife.case.overrides import Data, merged
from coverlife.case.rewriting import KeyPath, at
from coverlife.quantities.inputs import FAMILIES
from coverlife.web.form.boxes import Box, value_of
from coverlife.web.form.typed_over import amend_sources

FIXED = "fixed"
# Two boxes that say one thing: typing in one empties the other.
_RIVALS = {"cov": "std", "std": "cov", "beta": "pf", "pf": "beta"}


def dotted(path: KeyPath) -> str:
    """The key as a message names it."""
    return "".join(f"[{s + 1}]" if isinstance(s, int) else f".{s}" for s in path)[1:]


def put(data: Any, path: KeyPath, value: Any) -> None:
    """None removes the key."""
    for step, following in pairwise(path):
        kind = list if isinstance(following, int) else dict
        if not isinstance(at(data, (step,)), kind):
            if value is None or isinstance(step, int):
                return
            data[step] = kind()
        data = data[step]
    last = path[-1]
    if value is None:
        if at(data, (last,)) is not None:
            del data[last]
    elif isinstance(last, int):
        data[last : last + 1] = [value]
    else:
        data[last] = value


def _parts(written: Any) -> Data:
    if isinstance(written, dict):
        return dict(written)
    return {} if written is None else {"mean": written}


def parts_of(family: object) -> tuple[str, ...]:
    return FAMILIES[family][1] if isinstance(family, str) and family in FAMILIES else ("mean",)


def _carried(family: object) -> tuple[str, ...]:
    """The parts that a change of family brings along. Measured values have their own mean."""
    return ("values",) if family == "empirical" else parts_of(family)


def _with_part(layer: Layer, box: Box, value: Any) -> Any:
    own, effective = at(layer.own, box.path), at(layer.expanded, box.path)
    scatters = isinstance(box.default if effective is None else effective, dict)
    if box.part == "mean" and not isinstance(own, dict) and (own is not None or not scatters):
        return value
    # A preset or the base case supplies the other parts, but a model's default does not.
    parts = _parts(box.default if effective is None and value is not None else own)
    if value is not None:
        parts.pop(_RIVALS.get(box.part, ""), None)
    put(parts, (box.part,), value)
    return parts or None


class Editor:
    """It remembers what another family or model has no use for, in case the user goes back."""

    def __init__(self) -> None:
        self._set_aside: dict[tuple[object, ...], Data] = {}
        # A supplied mean has to be written out to be fixed. It is let go again afterwards.
        self._borrowed: dict[tuple[KeyPath, KeyPath], Any] = {}

    def _with_family(self, layer: Layer, box: Box, family: str) -> Any:
        key, own, effective = (
            dotted(box.path),
            at(layer.own, box.path),
            at(layer.expanded, box.path),
        )
        now = _parts(box.default if effective is None else effective)
        if family == FIXED and (
            not isinstance(effective, dict) or key in default_scatters(layer.whole)
        ):
            return own
        aside = self._set_aside.setdefault((layer.prefix, box.path), {})
        for part in _carried(now.get("dist")):
            aside.pop(part, None)
        # The base case or a preset goes on supplying what is not written here.
        supplied = at(layer.inherited, box.path) is not None or key in layer.origins
        if own is not None and own == self._borrowed.pop((layer.prefix, box.path), None):
            own, supplied = None, True
        aside |= _parts(own) if supplied else now
        if family == FIXED:
            value = now.get("mean", aside.get("mean"))
            if supplied and "mean" not in aside:
                self._borrowed[layer.prefix, box.path] = value
            return value
        return {"dist": family} | {part: aside[part] for part in _carried(family) if part in aside}

    def _with_model(self, layer: Layer, box: Box, model: str) -> Data:
        own = at(layer.own, box.path)
        own = own if isinstance(own, dict) else {}
        table: Data = merged(own, {"model": model}, dotted(box.path))
        place = (layer.prefix, box.path)
        self._set_aside[(*place, str(at(layer.whole, (*box.path, "model"))))] = {
            k: v for k, v in own.items() if k not in table
        }
        return table | self._set_aside.pop((*place, model), {})

    def apply(self, data: Data, variant: str, box: Box, text: str) -> list[str]:
        """Changes the data in place, and returns the keys that a new model has no use for."""
        layer, lost, before = Layer.of(data, variant), [], deepcopy(data)
        if box.shape == "family":
            value = self._with_family(layer, box, text)
        elif box.shape == "model":
            value = self._with_model(layer, box, text)
            lost = [key for key in _parts(at(layer.own, box.path)) if key not in value]
        elif box.part:
            value = _with_part(layer, box, value_of(text, box))
        elif box.shape == "text" and isinstance(box.path[-1], int):
            value = text  # a place in a list stays, even if it is empty
        elif (value := value_of(text, box)) is not None and box.path[-1] in _RIVALS:
            put(data, (*layer.prefix, *box.path[:-1], _RIVALS[str(box.path[-1])]), None)
        put(data, layer.prefix + box.path, value)
        for size in reversed(range(1, len(box.path))):
            table = box.path[:size]
            if at(data, layer.prefix + table) == {} and at(layer.inherited, table) is not None:
                put(data, layer.prefix + table, None)
        amend_sources(before, data)
        return lost
