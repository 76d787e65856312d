"""What a title or a line of facts states: an age, a date, a core's name, the background."""

import datetime
import re
from collections.abc import Iterator, Sequence

from coverlife.field.layout.amounts import amount_in
from coverlife.field.layout.blocks import is_unit
from coverlife.field.layout.headers import header_of, unit_of
from coverlife.field.tables.cells import Numbers, is_date, plain_text
from coverlife.field.tables.reader import Cell, Percentage
from coverlife.field.words import folded, pattern, says
from coverlife.quantities.kinds import TIME
from coverlife.quantities.problem import ValueProblem, shown

_NUMBER = r"\d+(?:[.,']\d+| \d{3}\b)*"
_DATE = (
    r"(?<![\d.,])(?:(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)"
    r"|(\d\d?)([./-])(\d\d?)\5(\d{4})|((?:19|20)\d\d))(?![\d.,]\d|\d)"
)
_ERAS = {"昭和": 1925, "平成": 1988, "令和": 2018}  # Japan's, by the year before their first
_SPANS = {"year": 1.0, "month": 1 / 12, "week": 7 / 365.25, "day": 1 / 365.25}


def statements(cells: Sequence[Cell]) -> list[str]:
    """A row's labels, each with the value and the unit that follow it."""
    found: list[str] = []
    for at, cell in enumerate(cells):
        if cell == "" or (at and cell == cells[at - 1]):  # merged cells repeat
            continue
        text = f"{100 * cell:.12g} %" if isinstance(cell, Percentage) else plain_text(cell)[:300]
        if found and (amount_in(cell) or is_date(cell) or is_unit(text) or found[-1].endswith(":")):
            found[-1] += f" {text}"
        else:
            found += re.split(r"[;|]|,\s+(?=\D)", text)
    return [text.strip() for text in found]


def durations_in(text: str, numbers: Numbers) -> list[float]:
    """In years. "20 years 6 months" is one, and a range such as "20-25 years" is two."""
    found: list[float] = []
    plain, end, last = folded(text), -1, 0.0
    for match in re.finditer(rf"(?<![a-z\d.,])(?:({_NUMBER}) ?- ?)?({_NUMBER})[ -]?", plain):
        for span, years in _SPANS.items():
            unit = pattern(span).match(plain[match.end() :])
            # "1a" names a core, and 2020年 is a date.
            if unit and not (
                unit[0] in "ayj"
                and not match[0].endswith(" ")
                and not says(text, "age", "exposure")
            ):
                values = [numbers.read(n).value * years for n in match.groups() if n]
                if found and years < last and not plain[end : match.start()].strip(" ,"):
                    values = [found.pop() + values[0]]
                found += [value for value in values if value < 1000]
                end, last = match.end() + unit.end(), years
                break
    return found


def age_in(statement: str, numbers: Numbers) -> float | None:
    """Also where the unit stands before the number, as in "Age [yr] 20"."""
    found = durations_in(statement, numbers)
    if not found and (
        match := re.fullmatch(rf"(\D*?)[\s:=]*({_NUMBER})((?:\s+{_NUMBER})*)", statement)
    ):
        unit = header_of(match[1]).unit(TIME)
        found = (
            [numbers.read(n).value * unit.factor for n in (match[2], *match[3].split())]
            if unit
            else []
        )
    if len(set(found)) > 1:
        raise ValueProblem(f"{shown(statement)} gives more than one age")
    return found[0] if found else None


def years_of(text: str) -> set[float]:
    """A date as a year of the calendar: both readings, where day and month could be swapped."""
    if era := re.search(rf"({'|'.join(_ERAS)})\s*(\d\d?|元)", text):
        return {_ERAS[era[1]] + int(era[2].replace("元", "1")) + 0.5}
    if not (match := re.search(_DATE, text)):
        return set()
    if match[8]:
        return {int(match[8]) + 0.5}
    if match[1]:
        days = [(match[1], match[2], match[3])]
    else:
        days = [(match[7], match[6], match[4])] + [(match[7], match[4], match[6])] * (
            match[5] != "."
        )
    found = set()
    for day in days:
        try:
            since = datetime.date(*map(int, day)) - datetime.date(2000, 1, 1)
        except ValueError:
            continue
        found.add(2000 + since.days / 365.25)
    return found


def time_between(built: str, sampled: str) -> float:
    for text in (built, sampled):
        if not years_of(text):
            raise ValueProblem(f"{shown(text)} is no date. Write it as 2020-05-31, or give a year")
    spans = [end - start for start in years_of(built) for end in years_of(sampled)]
    if min(spans) <= 0 and max(spans) <= 0:
        raise ValueProblem(f"{shown(sampled)} is not after {shown(built)}. Check the two dates")
    if max(spans) > 1.02 * min(spans):
        raise ValueProblem(
            f"in {shown(built)} and {shown(sampled)}, day and month could be swapped. Write the "
            "dates as 2020-05-31, or give the age"
        )
    return sum(spans) / len(spans)


def content_in(statement: str) -> str:
    """The number that ends a statement, with its unit."""
    match = re.search(rf"(?<![\w.,])<?\s?{_NUMBER}(\s*[^\d\s][^:=]*)?$", statement)
    return match[0] if match else ""


def facts_in(statement: str) -> Iterator[tuple[str, int]]:
    """Each fact that it gives, and how plainly: a time of exposure outranks a bare age."""
    dated = bool(years_of(statement))
    timed = bool(re.search(r"\d", statement)) and (
        says(statement, *_SPANS)
        or bool(header_of(re.sub(r"[\d.,\s:=]+$", "", statement)).unit(TIME))
    )
    if dated and says(statement, "built", "sampled") and not says(statement, "age"):
        yield "built" if says(statement, "built") else "sampled", 1
    elif (
        timed
        and says(statement, "age", "exposure")
        and not says(statement, "before_exposure", "specified")
        and not re.search(r"mpa|psi|n/mm|strength", folded(statement))
    ):
        yield "age", 1 + says(statement, "exposure")
    elif says(statement, "initial") and (content := content_in(statement)):
        label, unit = statement.removesuffix(content), re.sub(r"^[<\d\s.,']+", "", content)
        if (
            not (says(label, "other", "size", "age", "cover", "depth") or unit_of(TIME, unit))
            and len(label) < 60
        ):
            yield "initial", 1


def name_in(statement: str) -> str:
    """Without a label such as "Core:", and without an age that follows."""
    return re.sub(r"^\D{1,20}:\s*(?=\S)", "", statement).strip(" :")
