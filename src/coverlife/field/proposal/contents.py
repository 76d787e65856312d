"""Which columns hold measured chloride, as against means, curves and other quantities."""

import re
from collections.abc import Sequence
from itertools import groupby

from coverlife.field.layout.facts import years_of
from coverlife.field.proposal.draft import BY_LAYOUT, KINDS, Draft, listed
from coverlife.field.proposal.evidence import Seen, is_mean_of, twins
from coverlife.field.words import folded, pattern
from coverlife.quantities.kinds import CHLORIDE

_NOT_PLAIN_CHLORIDE = r"nacl|cacl|\bmol\b|[x×*] ?10|10\^|\de-\d|‰|\bg/kg|\bm?g/l\b"


def _is_foreign(bracketed: str) -> bool:
    """A unit of something else, such as g or °C, as against a remark."""
    return bool(re.fullmatch(r"[kmµμ]?[gVAlLNΩ]|.*[/°Ω].*|[mc]m|[MG]Pa|.*ohm.*", bracketed))


def _lies_among(column: Seen, others: Sequence[Seen]) -> bool:
    rows = zip(column.values, *(other.values for other in others), strict=True)
    known = ((own, [v for v in rest if v is not None]) for own, *rest in rows if own is not None)
    return all(
        0.9 * min(rest) - 0.01 <= own <= 1.1 * max(rest) + 0.01 for own, rest in known if rest
    )


def _without_repeat(column: Seen) -> str:
    """Alike, and led by a star, for the repeated tests of one core."""
    text, count = re.subn(
        rf"(\d\.? ?)?(?:{pattern('repeat').pattern})(\W*(\d+|[a-c]\b))?",
        "",
        folded(column.header.text),
    )
    return "*" * bool(count) + text if count else str(column.index)


def _contents(draft: Draft) -> list[Seen]:
    if stated := [c for c in draft.free("chloride") if c.stated]:
        return stated
    worded = draft.free("chloride", "maybe_chloride")
    worded = [c for c in worded if c.header.names("chloride") or (c.is_numeric and draft.varies(c))]
    named = [
        c
        for c in draft.free("core", "sample", "number", "initial", "age", "sampled", "exposure")
        if draft.is_a_profile(c)
        and (re.search(r"\d", c.header.name) or len(c.header.name.split()) > 1)
    ]
    unknown = [c for c in draft.free("") if draft.varies(c) and not c.counts]
    sure = [c for c in worded if c.meaning == "chloride"]
    if sure and any(c.role in ("core", "slice") for c in draft.columns):
        return sure
    if len(sure) == 1 and not (
        sure[0].header.names("core") or re.search(r"\d", sure[0].header.name)
    ):
        unknown = [c for c in unknown if not c.header.text and len(c.numbers) > len(c.cells) / 2]
    unknown = [
        c
        for c in unknown
        if not any(map(_is_foreign, c.header.bracketed))
        and (c.header.text or len(c.numbers) > len(c.cells) / 2)
    ]
    return sorted(
        [
            *(
                sure
                if len(sure) == 1 and not named and not sure[0].header.names("core")
                else worded
            ),
            *named,
            *unknown,
        ],
        key=lambda c: c.index,
    )


def _without_derived(found: list[Seen]) -> list[Seen]:
    for meanings, why in (
        (("computed",), "it is computed, and not measured"),
        (("mean", "extreme"), "it sums up other columns"),
    ):
        if len(rest := [c for c in found if c.stated or not c.header.says(*meanings)]):
            for column in set(found) - set(rest):
                column.set_aside(why)
            found = rest
    for column in found[::-1] if len(found) < 50 else ():
        others = [c for c in found if c is not column]
        before = [c for c in others if c.index < column.index]
        if not column.stated and any(
            is_mean_of(column, own) for own in (others, before[-2:], before[-3:])
        ):
            column.set_aside("it is the mean of other columns")
            found = others
    return found


def take_contents(draft: Draft) -> list[Seen]:
    found = _without_derived(_contents(draft))
    # Where a column names the cores, those that are averaged in each row are repeated tests.
    are_repeats = any(c.role == "core" for c in draft.columns) and any(
        is_mean_of(c, found) for c in draft.columns if c not in found and c.is_numeric
    )
    for stem, group in groupby(found, key=lambda c: "*" if are_repeats else _without_repeat(c)):
        for at, column in enumerate(group):
            unit = column.header.unit(CHLORIDE)
            column.take(
                "repeat" if at and stem.startswith("*") else "chloride",
                unit=unit.written if unit else "",
            )
    firsts = [c for c in found if c.role == "chloride"]
    _doubt(draft, firsts)
    if found and not any(c.stated or c.header.names("chloride") for c in found):
        # Among cores with bare names, a name may happen to hold a word of ours.
        like = [
            c
            for c in draft.columns
            if c.role == "unused"
            and c.is_numeric
            and len(c.numbers) > 2
            and c.trend(draft.depths)[1] > 0.6
            and (
                c.meaning in ("maybe_depth", "number", "core", "sample", "date", "note")
                or c.header.names("size")
                or (c.header.says("mean", "extreme") and not _lies_among(c, found))
            )
            and not any(map(_is_foreign, c.header.bracketed))
        ]
        draft.questions += [
            f"{listed(like)} may hold chloride too. Rename it, or say what it holds: {BY_LAYOUT}"
        ] * bool(like)
    return found


def _doubt(draft: Draft, found: list[Seen]) -> None:
    if nameless := [c for c in found if not c.header.text]:
        draft.questions.append(
            f"{listed(nameless[:1])} has numbers but no header. Give it one. If decimal "
            "commas have split the numbers, save the file with semicolons"
        )
    for column in found:
        if re.search(_NOT_PLAIN_CHLORIDE, folded(column.header.text)):
            draft.questions.append(
                f"{listed([column])} is not plain chloride in a unit that is known. "
                "Convert it to %, ppm, kg/m3 or lb/yd3 of chloride"
            )
    if any(c.stated for c in found):
        return
    headers = [c.header for c in found]
    unlike = len({h.unit(CHLORIDE) for h in headers} - {None}) > 1
    unlike |= len({tuple(h.says(kind) for kind in KINDS) for h in headers}) > 1
    unlike |= (
        len(
            {c.header.names("chloride", "core", "sample") for c in found if c.meaning == "chloride"}
        )
        > 1
    )
    unlike |= any(c.meaning == "" and c.trend(draft.depths)[1] < -0.7 for c in found)
    by_age = all(
        re.search(r"\d", h.text) and h.says("year", "month", "week", "day") for h in headers
    )
    if unlike or (any(c.role in ("core", "slice") for c in draft.columns) and not by_age):
        draft.ask(found, "the chloride", "Choose with --chloride-column")
    if (
        len({year for h in headers for year in years_of(h.text)}) >= len(found) > 1
        and all(years_of(h.text) for h in headers)
        and not any(h.names("core", "sample") for h in headers)
    ):
        draft.questions.append(
            f"{listed(found)} seem sampled in different years. Give each its age: {BY_LAYOUT}"
        )
    if pair := twins([c for c in found if not c.header.names("core") and not by_age]):
        draft.questions.append(
            f"{listed(pair[:2])} {pair[2]}. Choose one with --chloride-column, or say whether "
            f"they are cores or repeats: {BY_LAYOUT}"
        )
