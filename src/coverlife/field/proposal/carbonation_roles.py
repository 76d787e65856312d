"""The roles of the columns of a table of carbonation depths, which may hold covers too."""

import re
from collections.abc import Sequence

from coverlife.field.layout.headers import header_of
from coverlife.field.proposal.draft import BY_LAYOUT, Draft, listed
from coverlife.field.proposal.evidence import Seen, is_mean_of
from coverlife.field.proposal.names import take_ages
from coverlife.field.proposal.survey_roles import grid_of, is_a_label, propose_survey
from coverlife.field.words import folded, pattern, says
from coverlife.quantities.kinds import LENGTH, TIME


def _could_be_a_depth(column: Seen) -> bool:
    """As against a rate, a share, a forecast or what is left of the cover."""
    header = column.header
    if header.says("rate", "computed", "cover", "specified", "chloride", "rebar"):
        return False
    if re.search(r"√|%|\^|/\s*\(?(y|a\b|an)", header.text):
        return False
    return bool(header.unit(LENGTH)) or not (header.unit(TIME) or header.says("age", "date"))


def _is_the_most(column: Seen) -> bool:
    return column.header.says("extreme") or "max" in column.header.name.lower()


def _sums_up(column: Seen) -> bool:
    return column.header.says("mean") or column.header.name.lower().startswith("dkm")


def _kind(column: Seen) -> str:
    """Its header, less what numbers a reading or gives its age. A calendar year stays."""
    name = pattern("year", "month", "week", "day").sub("", folded(column.header.name))
    return re.sub(r"(?<!\d)\d{1,3}(?!\d)|\W|\b[a-z]$", "", name)


def titled_as_carbonation(titles: Sequence[str]) -> list[str]:
    """Not a line that states one depth, or an exposure class."""
    other = r'(?i)\bxc|\d\s*(mm|cm|in\b|")|:\s*(\d|none|no\b|n/a)'
    return [text for text in titles if says(text, "carbonation") and not re.search(other, text)]


def _candidates(columns: Sequence[Seen], titles: Sequence[str]) -> list[Seen]:
    numeric = [c for c in columns if c.is_numeric and c.numbers]
    if stated := [c for c in numeric if c.meaning == "carbonation"]:
        return stated
    numeric = [c for c in numeric if _could_be_a_depth(c) and not c.header.says("statistic")]
    if named := [c for c in numeric if c.header.says("carbonation")]:
        return named
    if not titled_as_carbonation(titles) or any(c.meaning == "chloride" for c in columns):
        return []
    if deep := [c for c in numeric if c.meaning == "depth"]:
        return deep
    return [] if any(says(t, "cover") for t in titles) else grid_of(numeric, columns[0])


def propose_carbonation(columns: Sequence[Seen], titles: Sequence[str]) -> list[str] | None:
    """It sets the roles and returns its questions; None if there are no such depths."""
    found = [c for c in _candidates(columns, titles) if c.meaning != "cover" and not c.given]
    if not found:
        return None
    single = [c for c in found if not (_is_the_most(c) or _sums_up(c))]
    single = [c for c in single if not (c is single[-1] and is_mean_of(c, single[:-1]))]
    depths = single or [c for c in found if not _is_the_most(c)] or found[-1:]
    about = [*(c.header for c in depths), *map(header_of, titled_as_carbonation(titles))]
    shared = next(filter(None, (header.unit(LENGTH) for header in about)), None)
    for column in found:
        own = column.header.unit(LENGTH) if column.header.bracketed or column.meaning else None
        if column in depths:
            column.take("carbonation", unit=unit.written if (unit := own or shared) else "")
        else:
            column.set_aside("it sums up other columns")
    for column in columns:
        if column.meaning == "cover" and column.header.says("remaining") and not column.stated:
            column.set_aside("it is what is left of the cover")
    rest = [c for c in columns if c not in found and not c.given]
    draft = Draft(rest or columns)
    draft.across = True
    headed = (c for c in depths if c.header.says("carbonation") and c.meaning != "carbonation")
    if len({*map(_kind, headed)}) > 1:
        draft.questions.append(
            f"the columns {listed(depths)} may not be of one face, layer and age. Name those to "
            "fit with --depth-column, or head each with its age, as in Carbonation at 20 yr [mm]"
        )
    take_ages(draft)
    for column in draft.columns:
        if column.role == "initial":
            column.set_aside("it is of chloride")
    for column in (draft.free("core") or draft.free("sample", "number") or draft.free(""))[:1]:
        if column.meaning or not column.is_numeric:
            column.take("core")
    if covers := [c for c in rest if c.meaning == "cover" and not c.header.says("carbonation")]:
        draft.questions += propose_survey(covers, []) or []
    beside = [
        c
        for c in draft.free("")
        if c.is_numeric and c.index == depths[-1].index + 1 and is_a_label(c) and not c.counts
    ]
    if beside and not (_is_the_most(beside[0]) or _sums_up(beside[0])):
        draft.questions.append(
            f"{listed(beside)} may hold carbonation depths too. Head each column of readings as "
            f"in Carbonation 1 [mm], or say which do: {BY_LAYOUT}"
        )
    return draft.questions
