"""What a case gives and nothing reads. None of it is passed over in silence."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from coverlife.case.expansion import Origin, choosing_keys
from coverlife.case.overrides import Data, lookup
from coverlife.doubt import Doubt
from coverlife.life.chain.chain import Chain
from coverlife.life.chain.onset import CAUSES
from coverlife.life.chain.table import Model
from coverlife.life.ingress.initiation import THRESHOLD, has_high_threshold
from coverlife.life.structure.choices import CHOICES
from coverlife.life.structure.materials import NITRITE, WATER
from coverlife.life.structure.member import DIAMETER

_OF_PRESETS = (*CHOICES, "ingress.barrier.type")
_EXPLAIN_A_HIGH_THRESHOLD = ("steel.type", NITRITE)


class Unread(NamedTuple):
    """With `excusable`, the key may stand in the case for the sake of another variant."""

    key: str
    warning: str
    excusable: bool = False


def _unread_choices(data: Data, chain: Chain, chosen: set[str]) -> Iterator[Unread]:
    if chain.ingress and lookup(data, THRESHOLD) and has_high_threshold(chain.at_means()):
        chosen = chosen | {*_EXPLAIN_A_HIGH_THRESHOLD}
    for key in _OF_PRESETS:
        if lookup(data, key) not in (None, "black") and key not in chosen:
            yield Unread(
                key,
                f"{key} has no effect here: no preset of this model reads it, or the case "
                "overrides those that do.",
            )


def _unread_input(key: str, chain: Chain) -> Unread:
    """One in a model's own table was surely meant to act, so the verdict is in doubt."""
    hint = ' A column needs ingress.shape = "round".' * (key == DIAMETER)
    text = f"{key} has no effect here: with the other keys given, no model reads it.{hint}"
    owner = key.partition(".")[0]
    is_meant = isinstance(chain.tables.get(owner), Model) or (
        key == DIAMETER and bool(chain.ingress)
    )
    has_presets = any(getattr(chain.tables.get(cause), "zones", ()) for cause in CAUSES)
    always = (
        owner in (*CAUSES, "costs")
        or (key == DIAMETER and is_meant)
        or (key == WATER and has_presets)
    )
    return Unread(key, Doubt(text, key) if is_meant else text, excusable=not always)


def unread_keys(data: Data, chain: Chain, origins: Mapping[str, Origin]) -> list[Unread]:
    x, read, in_use = chain.at_means(), chain.read, chain.tables_in_use()
    found = [Unread(*aside) for table in in_use.values() for aside in table.set_aside(x)]
    found += [
        Unread(path, f"[{path}] has no effect here: no limit needs it.", excusable=True)
        for path, table in chain.layout.tables.items()
        if isinstance(table, Model) and path not in in_use and path in data
    ]
    found += _unread_choices(data, chain, choosing_keys(origins))
    told = (*(f"{entry.key}." for entry in found), *(f"{key}." for key in _OF_PRESETS))
    used = {*read, *origins, *choosing_keys(origins)}
    found += [
        _unread_input(key, chain)
        for key in chain.given
        if key not in used and not f"{key}.".startswith(told)
    ]
    for path, table in in_use.items():
        for name in (n for n in table.idle_options(x, read) if n in table.model_fields_set):
            if f"{path}.{name}" in origins:
                continue
            text = f"{path}.{name} has no effect here: with the other keys given, nothing reads it."
            found.append(Unread(f"{path}.{name}", text, excusable=True))
    return found
