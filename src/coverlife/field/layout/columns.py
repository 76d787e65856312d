"""Where a sheet's table starts, and which of its columns hold what."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from coverlife.errors import InputError
from coverlife.field.layout.headers import Header, Role, age_in, chloride_unit, folded
from coverlife.field.tables.cells import is_blank, looks_numeric, plain_text
from coverlife.field.tables.reader import Cell, Cells, Row
from coverlife.quantities.kinds import CHLORIDE, LENGTH, TIME
from coverlife.quantities.problem import shown

_HEADER_WITHIN = 60  # rows
_KINDS_OF_CHLORIDE = (
    r"\b(free|frei\w*|lib(re|er)\w*|livres?|vrij|tota\w+|gesamt\w*|bound|acid|water|soluble|"
    r"fit|fitted|predicted)\b"
)
_NOT_PLAIN_CHLORIDE = r"nacl|cacl|\bmol\b|[x×*] ?10|10\^|\de-\d|‰|\bg/kg"
_COUNTS = r"\b(count|frequency|anzahl|haufigkeit|number of)\b"


@dataclass(frozen=True)
class Layout:
    """`depth` holds one column, or the two ends of a layer. It is empty in a cover survey.

    `stated_age` is one in years that stands above the table.
    """

    body: Sequence[Row]
    values: list[Header]
    depth: list[Header] = field(default_factory=list)
    core: Header | None = None
    age: Header | None = None
    initial: Header | None = None
    ignored: list[Header] = field(default_factory=list)
    stated_age: float | None = None

    @property
    def width(self) -> int:
        used = (*self.values, *self.depth, self.core, self.age, self.initial)
        return 1 + max(header.index for header in used if header)


def cell_at(cells: Cells, header: Header) -> Cell:
    return cells[header.index] if header.index < len(cells) else ""


def _listed(headers: Sequence[Header]) -> str:
    return ", ".join(shown(header.text or header.name) for header in headers[:8])


def _is_named(header: Header, name: str) -> bool:
    return folded(name) in (folded(header.text), folded(header.name), str(header.index + 1))


def _with_choices(headers: list[Header], chosen: dict[Role, str]) -> list[Header] | None:
    for role, name in chosen.items():
        match = next((h for h in headers if h.text and _is_named(h, name)), None)
        if match is None:
            return None
        rivals = {"depth": ("from", "to"), "core": ("sample",)}.get(role, ())
        others: tuple[str, ...] = (role, *rivals, *[""] * (role in ("chloride", "cover")))
        headers = [
            replace(h, role=role if h is match else "aside" if h.role in others else h.role)
            for h in headers
        ]
    return headers


def _is_unit(cell: Cell) -> bool:
    text = plain_text(cell).strip("()[] ")
    return not looks_numeric(cell) and bool(
        LENGTH.unit(text) or TIME.unit(text) or chloride_unit(text)
    )


def _headers_at(rows: Sequence[Row], at: int) -> tuple[list[Header], int]:
    """The headers, joined with a row of units below them, and where the data start."""
    below = rows[at + 1][1]
    width = max(len(cells) for _, cells in rows[at : at + 200])
    names = [*rows[at][1], *[""] * (width - len(rows[at][1]))]
    if all(is_blank(cell) or _is_unit(cell) for cell in below):
        units = [plain_text(cell).strip("()[] ") for cell in below] + [""] * width
        names = [f"{plain_text(n)} [{u}]" if u else n for n, u in zip(names, units, strict=False)]
        at += 1
    return [Header.of(index, name) for index, name in enumerate(names)], at + 1


def _has_numbers(header: Header, body: Sequence[Row]) -> bool:
    filled = [cell for _, cells in body[:200] if not is_blank(cell := cell_at(cells, header))]
    return 2 * sum(map(looks_numeric, filled)) >= max(len(filled), 1)


def _one(place: str, found: list[Header], what: str, fix: str) -> Header | None:
    if len(found) > 1:
        raise InputError(f"{place}: several columns may hold {what}: {_listed(found)}. {fix}")
    return found[0] if found else None


def _core_columns(by_role: dict[Role, list[Header]], body: Sequence[Row]) -> list[Header]:
    """Not one that numbers the readings, and so never repeats and is never left empty."""

    def groups(header: Header) -> bool:
        names = [cell_at(cells, header) for _, cells in body[:500]]
        is_a_core = _has_numbers(header, body) and any(
            not re.fullmatch(r"\d*|.*[a-z].*", plain_text(name).lower()) for name in names
        )
        return (
            not is_a_core
            and len(set(names)) <= len(names) / 2
            and not re.search(r"\d", header.name)
        )

    texts = [h for h in by_role[""] if h.text and not _has_numbers(h, body)]
    for candidates in (by_role["core"], by_role["sample"], texts):
        if found := list(filter(groups, candidates)):
            return found
    return []


def _with_joined_names(body: Sequence[Row], parts: list[Header], width: int) -> list[Row]:
    """Such as a pier and a core's number on it. The name becomes one more column."""
    last, joined = [""] * len(parts), []
    for number, cells in body:
        last = [
            plain_text(cell_at(cells, h)) or above for h, above in zip(parts, last, strict=True)
        ]
        joined.append((number, (*(cells + ("",) * width)[:width], " ".join(last))))
    return joined


def _value_columns(place: str, candidates: list[Header], *, named_cores: bool) -> list[Header]:
    labelled = [header for header in candidates if header.role == "chloride"]
    values = labelled if len(labelled) == 1 else candidates
    if named_cores:
        values = labelled or candidates
    elif len(labelled) == 1:
        values = [h for h in candidates if h in labelled or h.role in ("core", "sample")]
    elif labelled:
        values = [h for h in candidates if h.role or not h.bracketed]
    unlike = len({header.unit(CHLORIDE) for header in values} - {None}) > 1
    unlike |= any(re.search(_KINDS_OF_CHLORIDE, folded(header.text)) for header in values)
    unlike |= len({header.by_unit for header in labelled}) > 1
    if named_cores or unlike:
        _one(place, values, "the chloride", "Choose with --chloride-column")
    return values


def _profile_layout(place: str, headers: list[Header], body: Sequence[Row]) -> Layout | None:
    by_role: dict[Role, list[Header]] = {}
    for role in ("depth", "from", "to", "core", "sample", "age", "initial", ""):
        by_role[role] = [header for header in headers if header.role == role]
    depth = [h for h in by_role["depth"] if any(looks_numeric(cell_at(c, h)) for _, c in body[:9])]
    depth = [h for h in depth if h.unit(LENGTH)] or depth
    if len(by_role["from"]) == len(by_role["to"]) == 1:
        depth = by_role["from"] + by_role["to"]
    elif not _one(place, depth, "the depth", "Choose with --depth-column"):
        return None
    naming = _core_columns(by_role, body)
    core = naming[0] if naming else None
    if len(naming) > 1:
        if naming[0].role == "":
            _one(place, naming, "the core's name", "Choose with --core-column")
        width = 1 + max(header.index for header in headers)
        body, core = _with_joined_names(body, naming, width), Header(width, "Core", "core")
    candidates = [
        header
        for header in headers
        if header not in naming
        and (
            header.role == "chloride"
            or (header.role in ("core", "sample", "") and _has_numbers(header, body))
        )
        and (
            header.role not in ("core", "sample")
            or len(re.findall(r"[^\W\d_]+|\d+", header.name)) > 1
        )
        and not re.search(
            r"\b(no|nr|id|number)\b", folded(header.name) if header.role != "chloride" else ""
        )
    ]
    if nameless := [header for header in candidates if not header.text]:
        raise InputError(
            f"{place}: {nameless[0].name} has numbers but no header. Give it one. If decimal "
            "commas have split the numbers, save the file with semicolons"
        )
    if not (values := _value_columns(place, candidates, named_cores=core is not None)):
        return None
    for header in values:
        if re.search(_NOT_PLAIN_CHLORIDE, folded(header.text)):
            raise InputError(
                f"{place}: {shown(header.text)} is not plain chloride in a unit that is known. "
                "Convert it to %, ppm, kg/m3 or lb/yd3 of chloride"
            )
    age, initial = (_one(place, by_role[r], f"the {r}", "Rename one") for r in ("age", "initial"))
    used = [*values, *depth, *naming, age, initial]
    ignored = [header for header in headers if header.text and header not in used]
    return Layout(body, values, depth, core, age, initial, ignored)


def _side_by_side(headers: list[Header]) -> list[list[Header]]:
    """Tables that each have their own depths; else the one table."""
    starts = [h.index for h in headers if h.role == "depth"]
    blocks = [headers[start:end] for start, end in pairwise([*starts, len(headers)])]
    apart = len(blocks) > 1 and all(
        any(h.role in ("chloride", "core", "sample", "") and h.text for h in b) for b in blocks
    )
    return blocks if apart else [headers]


def _survey_layout(place: str, headers: list[Header], body: Sequence[Row]) -> Layout | None:
    numeric = [header for header in headers if _has_numbers(header, body)]
    if not (covers := [header for header in numeric if header.role == "cover"]):
        return None
    fix = "Choose with --cover-column"
    if len({re.sub(r"[\d\s]", "", folded(header.name)) for header in covers}) > 1:
        _one(place, covers, "the measured cover", fix)
    if counts := [header for header in numeric if re.search(_COUNTS, folded(header.text))]:
        raise InputError(
            f"{place}: {_listed(counts)} seems to count readings. List each one instead"
        )
    if grid := [h for h in numeric if h.role == "" and h.index > covers[0].index]:
        raise InputError(
            f"{place}: {_listed(grid)} may hold covers too. Head each column of readings as in "
            "Cover 1 [mm], or name the only one with --cover-column"
        )
    return Layout(body, covers, ignored=[h for h in headers if h.text and h not in covers])


def _stated_age(above: Sequence[Row]) -> float | None:
    for _, cells in above:
        text = " ".join(map(plain_text, cells))
        if found := re.search(r"\b(?:age|alter)\b(.*)", text, re.IGNORECASE):
            return age_in(re.sub(r"^\s*[(\[](.*?)[)\]]\W*([\d.,]+)", r"\2 \1", found[1]))
    return None


def find_layouts(place: str, rows: Sequence[Row], chosen: dict[Role, str]) -> list[Layout]:
    """`chosen` holds the columns that the user has named."""
    survey: tuple[list[Header], Sequence[Row]] | None = None
    of_cover: dict[Role, str] = {"cover": chosen["cover"]} if "cover" in chosen else {}
    of_profiles: dict[Role, str] = {role: name for role, name in chosen.items() if role != "cover"}
    for at in range(min(len(rows) - 1, _HEADER_WITHIN)):
        found, start = _headers_at(rows, at)
        body, headers = rows[start:], _with_choices(found, of_profiles)
        # A title or a line of facts is not followed at once by a row of numbers.
        first = sum(map(looks_numeric, body[0][1])) if body else 0
        own = [cell for cell in rows[at][1] if not is_blank(cell)]
        if not first or looks_numeric(own[0] if own else 0.0):
            continue
        blocks = _side_by_side(headers) if headers and len(own) > 1 else []
        if layouts := list(filter(None, (_profile_layout(place, block, body) for block in blocks))):
            return [replace(layout, stated_age=_stated_age(rows[:at])) for layout in layouts]
        named = _with_choices(found, of_cover) or []
        if any(h.role == "cover" and _has_numbers(h, body) for h in named):
            survey = (named, body) if survey is None or len(own) > 1 else survey
    return list(filter(None, [survey and _survey_layout(place, *survey)]))
