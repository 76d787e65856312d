"""Beside plain measurements, a table may be a fitted curve, a summary, or of something else."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from coverlife.field.layout.layout import CONTENT_ROLES, SURVEY_ROLES, Table
from coverlife.field.proposal.draft import BY_LAYOUT, KINDS
from coverlife.field.words import says


@dataclass
class Found:
    """`words` is all that describes its contents: their headers, its titles and its sheet."""

    table: Table
    place: str
    questions: list[str]
    words: str = ""

    def set_aside(self, why: str) -> None:
        columns = (
            replace(c, role="unused", unit="", depth="", why=why) for c in self.table.columns
        )
        self.table, self.questions = replace(self.table, columns=tuple(columns), facts={}), []


def _profiles(found: Sequence[Found]) -> list[Found]:
    return [own for own in found if own.table.having(*CONTENT_ROLES)]


def _headers(own: Found) -> list[str]:
    return [column.header or "" for column in own.table.having(*CONTENT_ROLES, *SURVEY_ROLES)]


def _is_derived(own: Found) -> bool:
    return says(own.table.sheet, "computed", "mean") or any(
        all(says(header, word) for header in _headers(own)) for word in ("computed", "mean")
    )


def _is_of_chloride(own: Found) -> bool:
    units = (column.unit for column in own.table.having(*CONTENT_ROLES))
    return says(own.words, "chloride", "core", "sample") or any(units)


def _ask_about_kinds(profiles: Sequence[Found]) -> None:
    kinds = {
        kinds: own for own in profiles if any(kinds := tuple(says(own.words, k) for k in KINDS))
    }
    some_say_none = not all(says(own.words, *KINDS) for own in profiles)
    if len(kinds) > 1 or (kinds and some_say_none and not next(iter(kinds))[1]):
        next(iter(kinds.values())).questions.append(
            "the tables hold different kinds of chloride, such as free and total. Choose with "
            "--chloride-column or --sheet"
        )


def weigh_tables(found: Sequence[Found]) -> None:
    surveys = ([own for own in found if own.table.having(role)] for role in SURVEY_ROLES)
    for rivals in (_profiles(found), *surveys):
        for own in filter(_is_derived, rivals) if not all(map(_is_derived, rivals)) else ():
            own.set_aside("its words say that it is computed from other readings")
    profiles = _profiles(found)
    any_is_of_chloride = any(map(_is_of_chloride, profiles))
    for own in profiles:
        if all(says(h, "computed") and not says(h, "chloride") for h in _headers(own)):
            own.questions.append(
                "it seems to hold a fitted curve, and no readings. If they are readings, name "
                "their column with --chloride-column"
            )
        if any_is_of_chloride and not _is_of_chloride(own):
            own.questions.append(
                "nothing says that its table holds chloride, as others do. Choose a --sheet, or "
                f"say what it holds: {BY_LAYOUT}"
            )
    _ask_about_kinds(profiles)
