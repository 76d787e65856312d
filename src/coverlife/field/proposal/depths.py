"""Which columns give the depths: one, the two ends of a layer, or a header for each depth."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from coverlife.field.layout.amounts import amount_in, rises
from coverlife.field.layout.headers import unit_of
from coverlife.field.layout.layout import ROLES
from coverlife.field.proposal.draft import BY_LAYOUT, Draft, listed
from coverlife.field.proposal.evidence import Seen
from coverlife.field.proposal.names import take_ages
from coverlife.field.words import folded, pattern, says, says_only
from coverlife.quantities.kinds import CHLORIDE, LENGTH

_LAYER = r"(?<![a-z\d.,])(\d[\d.,/ ]*?(?:\s*-\s*\d[\d.,/ ]*?)?)[\s(\[]*(mm|cm|in\b|inch\w*|\")"


def _in_mm(column: Seen) -> list[float | None]:
    unit = column.header.unit(LENGTH)
    return [
        None if value is None else value * (unit.factor if unit else 1) for value in column.values
    ]


def _agree(first: Seen, second: Seen) -> bool:
    pairs = zip(_in_mm(first), _in_mm(second), strict=True)
    return all(abs(a - b) < 0.3 + 0.02 * a for a, b in pairs if a is not None and b is not None)


def _are_ends(top: Seen, bottom: Seen) -> bool:
    pairs = [
        (a, b)
        for a, b in zip(top.values, bottom.values, strict=True)
        if a is not None and b is not None
    ]
    return (
        len({b for _, b in pairs}) > 1
        and all(a < b for a, b in pairs)
        and len({a for a, _ in pairs}) > 1
        and 2 * len({b for _, b in pairs}) > len({a for a, _ in pairs})
    )


def depth_candidates(columns: Sequence[Seen]) -> list[list[Seen]]:
    """Each is one column, or a layer's two ends. Those with weaker words stand in for none."""
    usable = [c for c in columns if c.is_numeric and (len(set(c.filled)) > 1 or c.stated)]
    if stated := [[c] for c in usable if c.stated and c.meaning == "depth"]:
        return stated
    free = [
        c
        for c in usable
        if not c.stated and c.meaning in ("depth", "maybe_depth", "", "sample", "core", "number")
    ]
    ends = [
        [top, bottom]
        for top, bottom in pairwise(free)
        if (
            (top.header.says("from") and bottom.header.says("to"))
            or (
                top.meaning == "depth"
                and bottom.index == top.index + 1
                and bottom.header.text in ("", top.header.text)
            )
        )
        and _are_ends(top, bottom)
    ]
    paired = {c for pair in ends for c in pair}
    single = [c for c in free if c not in paired]
    strong = [[c] for c in single if c.meaning == "depth"]
    weak = [[c] for c in single if c.meaning == "maybe_depth"]
    if any(c.meaning == "cover" for c in columns) and not any(
        c.meaning == "chloride" for c in columns
    ):
        return []  # they are the positions of a survey
    if any(c.header.names("chloride") for c in columns):
        layers = [
            c
            for c in single
            if (found := amount_in(c.filled[0])) and (found.end or unit_of(LENGTH, found.unit))
        ]
        weak = weak or [[c] for c in single if c.header.unit(LENGTH) or c in layers]
    return sorted(ends + strong, key=lambda own: own[0].index) or weak


def _has_unit(column: Seen) -> bool:
    return bool(
        column.header.unit(LENGTH) or ((found := amount_in(column.filled[0])) and found.unit)
    )


def _edge_in(depth: Seen, columns: Sequence[Seen]) -> str:
    """ "from" or "to", if its words or the layers' thicknesses show that it is no middle."""
    if any(found.end for cell in depth.filled[:3] if (found := amount_in(cell))):
        return ""
    name, values = depth.header.name, depth.numbers[:4]
    for edge in ("from", "to"):
        alone = len(pattern("from", "to").findall(folded(name))) == 1
        if alone and says(name, edge) and says_only(name, edge, "depth", "maybe_depth"):
            return edge
    steps = [round(after - before, 6) for before, after in pairwise([0.0, *values])]
    for column in (c for c in columns if c.header.names("size") and len(steps) == 4):
        if column.numbers[:4] == steps:
            return "to"
        if [0.0, *column.numbers[:3]] == steps:
            return "from"
    return ""


def take_pairs(draft: Draft) -> bool:
    """One core to a row, with a depth and a content side by side for each of its readings."""
    pairs = [
        (depth, content)
        for depth, content in pairwise(draft.columns)
        if depth.meaning == "depth"
        and depth.numbers
        and content.numbers
        and content.meaning != "depth"
    ]
    if len(pairs) < 3:
        return False
    rows = [
        [v for v in row if v is not None]
        for row in zip(*(_in_mm(d) for d, _ in pairs), strict=True)
    ]
    down = max(
        max(known) - min(known)
        for d, _ in pairs
        if (known := [v for v in _in_mm(d) if v is not None])
    )
    if (
        not all(map(rises, rows))
        or median(max(r, default=0) - min(r, default=0) for r in rows) <= down
    ):
        return False
    for depth, content in pairs:
        for column, role, kind in ((depth, "depth", LENGTH), (content, "chloride", CHLORIDE)):
            column.take(role, unit=unit.written if (unit := column.header.unit(kind)) else "")
    _name_rows(draft)
    return True


def take_depth(draft: Draft, candidates: list[list[Seen]]) -> None:
    candidates = [own for own in candidates if any(map(_has_unit, own))] or candidates
    # What is alike all through a core, such as its length, is not a reading's depth.
    changing = [own for own in candidates if own[0].trend(range(len(own[0].cells)))[0] > 0.4]
    best, *others = sorted(changing or candidates, key=lambda own: -len(own))
    rivals = [own[0] for own in others if len(best) < 2 and not _agree(best[0], own[0])]
    draft.ask([best[0], *rivals], "the depth", "Choose with --depth-column")
    for own in others:
        own[0].set_aside("another column gives the depth")
    unit = next(filter(None, (c.header.unit(LENGTH) for c in best)), None)
    for column, role in zip(best, ("depth",) if len(best) == 1 else ("from", "to"), strict=True):
        own_unit = column.header.unit(LENGTH) or unit
        column.take(role, unit=own_unit.written if own_unit else "")
    draft.depths = best[0].values
    if len(best) == 1 and not best[0].stated and (edge := _edge_in(best[0], draft.columns)):
        best[0].role = edge
        draft.questions.append(
            f"{listed(best)} seems to give the {ROLES[edge]}, and a fit needs its middle. If the "
            "layers "
            f"follow one another, accept that: {BY_LAYOUT}. If it is the middle, name it with "
            "--depth-column"
        )


def take_depths_across(draft: Draft, titles: Sequence[str]) -> bool:
    """One core to a row, and a column for each depth."""
    about = [c.header for c in draft.columns if c.meaning == "depth"]
    stated = next(filter(None, (h.unit(LENGTH) for h in about)), None)
    deep, found = bool(about) or any(says(title, "depth") for title in titles), []
    for column in draft.columns:
        own = next((part for part in column.header.parts if amount_in(part)), "")
        layer = re.search(_LAYER, folded(column.header.text))
        bare = (amount := amount_in(own)) and (deep or amount.end)
        if column.is_numeric and column.meaning not in ("aside", "cover") and (layer or bare):
            unit = column.header.unit(LENGTH) or stated
            text = (
                f"{layer[1].strip()} {layer[2]}"
                if layer
                else f"{own} {unit.written if unit else ''}".strip()
            )
            found.append((column, text))
    if len(found) < 3 or not rises([a.middle for _, text in found if (a := amount_in(text))]):
        return False
    for column, text in found:
        column.take("chloride", depth=text)
    _name_rows(draft)
    return True


def _name_rows(draft: Draft) -> None:
    draft.depths, draft.across = list(range(len(draft.keys))), True
    take_ages(draft)
    names = draft.free("core", "sample") or [
        c
        for c in draft.free("", "depth", "chloride", "number", "exposure")
        if not c.is_numeric or c.meaning == "number"
    ]
    for column in [c for c in names if c.stated] or names or draft.free("", "depth")[:1]:
        column.take("core")
