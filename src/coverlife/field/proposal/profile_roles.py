"""The roles of the columns of a table of profiles, from their words and their values."""

import re
from collections.abc import Hashable, Sequence
from itertools import groupby, pairwise

from coverlife.field.layout.amounts import amount_in, rises
from coverlife.field.layout.facts import years_of
from coverlife.field.layout.headers import unit_of
from coverlife.field.proposal.evidence import Seen, core_of_slice, is_mean_of, tells_apart, twins
from coverlife.field.tables.cells import plain_text
from coverlife.field.words import folded, pattern, says, says_only
from coverlife.quantities.kinds import CHLORIDE, LENGTH, TIME
from coverlife.quantities.problem import shown

KINDS = ("free", "total", "bound")
BY_LAYOUT = "--save-layout writes a layout to edit"
_NOT_PLAIN_CHLORIDE = r"nacl|cacl|\bmol\b|[x×*] ?10|10\^|\de-\d|‰|\bg/kg|\bm?g/l\b"
_LAYER = r"(?<![a-z\d.,])(\d[\d.,/ ]*?(?:\s*-\s*\d[\d.,/ ]*?)?)\s*(mm|cm|in\b|inch\w*|\")"


def listed(columns: Sequence[Seen]) -> str:
    return ", ".join(
        shown(c.header.text) if c.header.text else f"column {c.column().letter}"
        for c in columns[:8]
    )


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
            or (top.meaning == "depth" and bottom.header.text in ("", top.header.text))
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


class ProfileRoles:
    """It proposes by setting each column's role. `questions` are what it could not settle."""

    def __init__(self, columns: Sequence[Seen]) -> None:
        self.columns, self.questions = columns, list[str]()
        self.depths: list[float | None] = []
        self.keys: Sequence[Hashable] = [()] * len(columns[0].cells)
        self.repeats = False

    def _free(self, *meanings: str) -> list[Seen]:
        return [
            c
            for c in self.columns
            if c.meaning in meanings and c.role == "unused" and c.filled and not c.given
        ]

    def _ask(self, found: Sequence[Seen], what: str, fix: str) -> None:
        if len(found) > 1:
            self.questions.append(f"several columns may hold {what}: {listed(found)}. {fix}")

    def take_depth(self, candidates: list[list[Seen]]) -> None:
        candidates = [own for own in candidates if any(map(_has_unit, own))] or candidates
        # What is alike all through a core, such as its length, is not a reading's depth.
        changing = [own for own in candidates if own[0].trend(range(len(own[0].cells)))[0] > 0.4]
        best, *others = sorted(changing or candidates, key=lambda own: -len(own))
        rivals = [own[0] for own in others if len(best) < 2 and not _agree(best[0], own[0])]
        self._ask([best[0], *rivals], "the depth", "Choose with --depth-column")
        for own in others:
            own[0].set_aside("another column gives the depth")
        unit = next(filter(None, (c.header.unit(LENGTH) for c in best)), None)
        for column, role in zip(
            best, ("depth",) if len(best) == 1 else ("from", "to"), strict=True
        ):
            own_unit = column.header.unit(LENGTH) or unit
            column.take(role, unit=own_unit.written if own_unit else "")
        self.depths = best[0].values

    def take_depths_across(self, titles: Sequence[str]) -> bool:
        """One core to a row, and a column for each depth."""
        about = [c.header for c in self.columns if c.meaning == "depth"]
        stated = next(filter(None, (h.unit(LENGTH) for h in about)), None)
        deep, found = bool(about) or any(says(title, "depth") for title in titles), []
        for column in self.columns:
            own = next((part for part in column.header.parts if amount_in(part)), "")
            layer = re.search(_LAYER, folded(column.header.text))
            bare = (amount := amount_in(own)) and (deep or amount.end)
            if column.is_numeric and column.meaning not in ("aside", "cover") and (layer or bare):
                unit = column.header.unit(LENGTH) or stated
                text = layer[0] if layer else f"{own} {unit.written if unit else ''}".strip()
                found.append((column, text))
        if len(found) < 3 or not rises([a.middle for _, text in found if (a := amount_in(text))]):
            return False
        for column, text in found:
            column.take("chloride", depth=text)
        self.depths = list(range(len(self.keys)))
        self.take_ages()
        names = self._free("core", "sample") or [
            c
            for c in self._free("", "depth", "chloride", "number", "exposure")
            if not c.is_numeric or c.meaning == "number"
        ]
        for column in [c for c in names if c.stated] or names or self._free("", "depth")[:1]:
            column.take("core")
        return True

    def _varies(self, column: Seen) -> bool:
        return column.is_numeric and column.trend(self.depths)[0] > 0.5

    def _is_a_profile(self, column: Seen) -> bool:
        """As against a name, an age or a background that its header might suggest."""
        whole = all(value.is_integer() for value in column.numbers)
        return (
            self._varies(column)
            and not (whole and (column.groups or column.counts))
            and column.trend(self.depths)[1] > -0.5
        )

    def take_ages(self) -> None:
        across = any(c.given.get("depth") for c in self.columns)
        timed = [
            c
            for c in self._free("exposure")
            if c.filled and (a := amount_in(c.filled[0])) and unit_of(TIME, a.unit)
        ]
        for role in ("age", "initial", "built", "sampled"):
            found = [
                c
                for c in self._free(role) + timed * (role == "age")
                if across or not self._is_a_profile(c)
            ]
            if role in ("built", "sampled"):
                found = [
                    c
                    for c in found or self._free("date") * (role == "sampled")
                    if years_of(plain_text(c.filled[0]))
                ]
            elif role == "age":
                found = [c for c in found if c.header.says("exposure")] or found
                found = found[:1] if len(found) > 1 and _same_ages(found) else found
            self._ask(found, f"the {role}", f"Rename one, or say which: {BY_LAYOUT}")
            for column in found[:1]:
                unit = column.header.unit(TIME if role == "age" else CHLORIDE)
                column.take(role, unit=unit.written if unit and role in ("age", "initial") else "")
                if (
                    role in ("age", "sampled")
                    and not across
                    and (role == "age" or tells_apart(self.keys, column.names, self.depths))
                ):
                    self._key_by(column.names)

    def _key_by(self, names: Sequence[str]) -> None:
        self.keys = list(zip(self.keys, names, strict=True))

    def take_names(self) -> None:
        def is_name(column: Seen) -> bool:
            return column.groups and not (
                re.search(r"\d", column.header.name) and self._varies(column)
            )

        tests = [
            c
            for c in self.columns
            if c.header.names("repeat") and c.groups and c.meaning != "chloride" and not c.stated
        ]
        self.repeats = bool(tests)
        for column in tests:
            column.set_aside("it numbers repeated tests")
        stated = [c for c in self._free("core") if c.stated]
        named = (
            stated
            or list(filter(is_name, self._free("core")))
            or list(filter(is_name, self._free("sample")))
        )
        texts = [
            c for c in self._free("", "exposure") if c.header.text and not c.is_numeric and c.groups
        ]
        if not named and len(texts) == 1 and len(set(texts[0].names)) == 1:
            named = texts
        for column in named:
            column.take("core")
            self._key_by(column.names)
        others = [
            c
            for c in self._free(
                "core", "sample", "", "exposure", "number", "aside", "maybe_depth", "maybe_chloride"
            )
            if is_name(c)
        ]
        for column in sorted(others, key=lambda c: (c.is_numeric, c.meaning == "aside")):
            if tells_apart(self.keys, column.names, self.depths):
                column.take("core")
                self._key_by(column.names)
        for column in self._free("core", "sample", "", "number"):
            if not column.is_numeric or column.meaning:
                cores = [core_of_slice(name) for name in column.names]
                if tells_apart(self.keys, cores, self.depths):
                    column.take("slice")
                    self._key_by(cores)
        for column in (c for c in self.columns if c.role == "core"):
            kinds = {kind for name in set(column.names) for kind in KINDS if says(name, kind)}
            if len(kinds) > 1 and all(
                says_only(name, *KINDS, "chloride") for name in set(column.names)
            ):
                self.questions.append(
                    f"{listed([column])} mixes kinds of chloride. Keep one kind with `only`: {BY_LAYOUT}"
                )

    def _contents(self) -> list[Seen]:
        if stated := [c for c in self._free("chloride") if c.stated]:
            return stated
        worded = self._free("chloride", "maybe_chloride")
        worded = [
            c for c in worded if c.header.names("chloride") or (c.is_numeric and self._varies(c))
        ]
        named = [
            c
            for c in self._free("core", "sample", "number", "initial", "age", "sampled", "exposure")
            if self._is_a_profile(c)
            and (re.search(r"\d", c.header.name) or len(c.header.name.split()) > 1)
        ]
        unknown = [c for c in self._free("") if self._varies(c) and not c.counts]
        sure = [c for c in worded if c.meaning == "chloride"]
        if sure and any(c.role in ("core", "slice") for c in self.columns):
            return sure
        if len(sure) == 1 and not (
            sure[0].header.names("core") or re.search(r"\d", sure[0].header.name)
        ):
            unknown = [
                c for c in unknown if not c.header.text and len(c.numbers) > len(c.cells) / 2
            ]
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

    def _without_derived(self, found: list[Seen]) -> list[Seen]:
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

    def take_contents(self) -> list[Seen]:
        found = self._without_derived(self._contents())
        for stem, group in groupby(found, key=_without_repeat):
            for at, column in enumerate(group):
                unit = column.header.unit(CHLORIDE)
                column.take(
                    "repeat" if at and stem.startswith("*") else "chloride",
                    unit=unit.written if unit else "",
                )
        firsts = [c for c in found if c.role == "chloride"]
        self._doubt(firsts)
        return found

    def _doubt(self, found: list[Seen]) -> None:
        if nameless := [c for c in found if not c.header.text]:
            self.questions.append(
                f"{listed(nameless[:1])} has numbers but no header. Give it one. If decimal "
                "commas have split the numbers, save the file with semicolons"
            )
        for column in found:
            if re.search(_NOT_PLAIN_CHLORIDE, folded(column.header.text)):
                self.questions.append(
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
                {
                    c.header.names("chloride", "core", "sample")
                    for c in found
                    if c.meaning == "chloride"
                }
            )
            > 1
        )
        unlike |= any(c.meaning == "" and c.trend(self.depths)[1] < -0.7 for c in found)
        by_age = all(
            re.search(r"\d", h.text) and h.says("year", "month", "week", "day") for h in headers
        )
        if unlike or (any(c.role in ("core", "slice") for c in self.columns) and not by_age):
            self._ask(found, "the chloride", "Choose with --chloride-column")
        if (
            len({year for h in headers for year in years_of(h.text)}) >= len(found) > 1
            and all(years_of(h.text) for h in headers)
            and not any(h.names("core", "sample") for h in headers)
        ):
            self.questions.append(
                f"{listed(found)} seem sampled in different years. Give each its age: {BY_LAYOUT}"
            )
        if pair := twins([c for c in found if not c.header.names("core") and not by_age]):
            self.questions.append(
                f"{listed(pair[:2])} {pair[2]}. Choose one with --chloride-column, or say whether "
                f"they are cores or repeats: {BY_LAYOUT}"
            )


def _same_ages(columns: Sequence[Seen]) -> bool:
    ages = [
        c.numbers[0] * unit.factor for c in columns if c.numbers and (unit := c.header.unit(TIME))
    ]
    return len(ages) == len(columns) and max(ages) < 1.02 * min(ages)


def _is_foreign(bracketed: str) -> bool:
    """A unit of something else, such as g or °C, as against a remark."""
    return bool(re.fullmatch(r"[kmµμ]?[gVAlLNΩ]|.*[/°Ω].*|[mc]m|[MG]Pa|.*ohm.*", bracketed))


def _without_repeat(column: Seen) -> str:
    """Alike, and led by a star, for the repeated tests of one core."""
    text, count = re.subn(
        rf"(\d\.? ?)?(?:{pattern('repeat').pattern})(\W*(\d+|[a-c]\b))?",
        "",
        folded(column.header.text),
    )
    return "*" * bool(count) + text if count else str(column.index)
