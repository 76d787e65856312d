"""Numbers as people type them in a table."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from coverlife.errors import InputError
from coverlife.field.tables.reader import Cell, Percentage
from coverlife.field.words import says_only, words_for
from coverlife.quantities.problem import ValueProblem, shown

_DIGITS = r"[+-]?(?:\d(?:[\d.,']| (?=\d{3}\b))*|[.,]\d+)(?:[eE][+-]?\d{1,3})?"
_BETWEEN = "|".join(["-", "~", "〜", r"\.\.\.", *words_for("between")])
_READING = re.compile(
    rf"(<=?|≤)?\s*({_DIGITS})(?:\s*(?:mm|cm|in\.?|\")?\s*(?:{_BETWEEN})\s*({_DIGITS}))?\s*([^\d\s].*)?"
)
# Of an inch. No layer runs from 1 up to 1/2, so 1-1/2 is one and a half.
_FRACTION = re.compile(r"(?:(\d+) |(?<![\d./])([1-9]\d*)-)?(?<![\d.])(\d\d?)/(2|4|8|16|32)\b")
_PLAIN = re.compile(r"0\.\d+|\d+(\.\d{1,2})?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_DATE = re.compile(
    r"\d{4}[-/]\d\d?[-/]\d\d?\b.*|\d\d?[./]\d\d?[./]\d+|\d\d?[. ]+[A-Z][a-zä]{2}\.?"
    r"|\d\d?-[^\W\d]{3,9}\.?(-\d+)?|\d\d?月\d\d?日"
    r"|[^\W\d]{3,5}[-.][-. ]*\d\d|[^\W\d]{3} +\d\d"
)
_BLANKS = frozenset(("", "-", "--", "n/a", "na", "n.a.", "nan", "null", "none", "k.a."))
UNSAVED = "#UNSAVED!"  # stands for a formula whose result the workbook does not hold
_FAILED_FORMULA = re.compile(r"#(DIV/0!|N/?[AVD]|[A-ZÄÅÆ]{3,12}[!?]|¡\w+(/0)?!|#+)|Err:\d{3}")
_DASHES = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012–—−", "-")
    | {"\u2044": "/", "’": "'", "\u200b": "", "\ufeff": ""}
    | dict.fromkeys("“”", '"')
)


class Reading(NamedTuple):
    """`end` closes a range, such as 10-20. `below` marks a detection limit, such as <0.01."""

    value: float
    end: float | None = None
    below: bool = False
    unit: str = ""

    @property
    def middle(self) -> float:
        return self.value if self.end is None else (self.value + self.end) / 2


def decimal_mark(written: str | None) -> str | None:
    marks = {"comma": ",", "point": ".", ",": ",", ".": ".", None: None}
    if written not in marks:
        raise InputError(f"--decimal {written}: give comma or point")
    return marks[written]


def plain_text(cell: Cell) -> str:
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    if cell.isascii():
        return cell
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅛-⅞])", " ", cell)
    return (
        unicodedata.normalize("NFKC", spaced)
        .translate(_DASHES)
        .replace("\u2032\u2032", '"')
        .strip()
    )


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 5 and plain_text(cell).lower() in _BLANKS


def is_unmeasured(cell: Cell) -> bool:
    """Such as ND or <LOD, which give no limit to fit by; or #N/A, which marks a chart's gap."""
    is_word = isinstance(cell, str) and 1 < len(cell) < 25 and not re.search(r"\d", cell)
    return cell == "#N/A" or (is_word and says_only(str(cell), "not_detected", "not_measured"))


def is_failed_formula(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1] in "#E" and bool(_FAILED_FORMULA.fullmatch(cell))


def is_date(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_DATE.fullmatch(plain_text(cell)[:200]))


def looks_numeric(cell: Cell) -> bool:
    """A failed formula stands for a number, and must not be taken for a name or a note."""
    if not isinstance(cell, str) or is_failed_formula(cell):
        return True
    text = _FRACTION.sub(_as_decimal, plain_text(cell)[:200].lstrip("'> "))
    return not is_date(cell) and bool(_READING.fullmatch(text.replace("''", '"')))


def _as_decimal(fraction: re.Match[str]) -> str:
    return f"{int(fraction[1] or fraction[2] or 0) + int(fraction[3]) / int(fraction[4]):.5f}"


def _marks(digits: str) -> str:
    """The decimal mark that a number must have, if it shows."""
    found = re.findall("[.,]", digits)
    if not found or _EITHER.fullmatch(digits):
        return ""
    return str(found[-1]) if found.count(found[-1]) == 1 else ".,"[found[-1] == "."]


class Numbers:
    """Reads the cells of one table. 1,234 and 1.234 are settled by the numbers around them."""

    def __init__(
        self, cells: Iterable[Cell], delimiter: str = "", decimal: str | None = None
    ) -> None:
        self._cells, self._delimiter = cells, delimiter
        self._usual: str | None = decimal

    def usual_mark(self) -> str:
        """Another `Numbers` that is given this as `decimal` reads alike."""
        if self._usual is None:
            texts = {plain_text(cell)[:200] for cell in self._cells if isinstance(cell, str)}
            matches = filter(None, map(_READING.fullmatch, texts))
            seen = {_marks(digits) for match in matches for digits in match.group(2, 3) if digits}
            seen = (seen - {""}) or ({"?"} if self._delimiter == ";" else {"point only"})
            self._usual = seen.pop() if len(seen) == 1 else "?"
        return self._usual

    def _number(self, digits: str, cell: Cell) -> float:
        digits = digits.replace(" ", "").replace("'", "")
        mark = _marks(digits)
        if _EITHER.fullmatch(digits):
            mark = self.usual_mark()
            mark = "." if mark == "point only" and "." in digits else mark
            if mark not in (".", ","):
                raise ValueProblem(
                    f"{shown(cell)} may hold decimals or thousands. Say which mark is the decimal "
                    "one: --decimal comma, or --decimal point"
                )
        whole, _, rest = digits.partition(mark or ".")
        if re.search("[.,]", rest) or (
            re.search("[.,]", whole) and not re.fullmatch(r"[+-]?\d{1,3}([.,]\d{3})+", whole)
        ):
            raise ValueProblem(f"{shown(cell)} is not a number. Correct it")
        whole = re.sub("[.,]", "", whole)
        return float(f"{whole}.{rest}" if rest else whole)

    def read(self, cell: Cell) -> Reading:
        if isinstance(cell, Percentage):
            found = Reading(float(f"{100 * cell:.15g}"), unit="%")
        elif not isinstance(cell, str) or _PLAIN.fullmatch(cell):
            found = Reading(float(cell))
        else:
            text = plain_text(cell)[:200].lstrip("'").replace("''", '"')
            if cell == UNSAVED:
                raise ValueProblem(
                    "is a formula whose result was not saved. Open the workbook in a spreadsheet, "
                    "have it calculated, and save it"
                )
            if _DATE.fullmatch(text):
                raise ValueProblem(
                    f"{shown(cell)} is a date. A spreadsheet turns a layer such as 10-20 into one: "
                    "format the column as text, and type it again"
                )
            if text.startswith(">"):
                raise ValueProblem(
                    f"{shown(cell)} is only a bound. Enter the bound itself, if that is safe"
                )
            if not (match := _READING.fullmatch(_FRACTION.sub(_as_decimal, text))):
                raise ValueProblem(
                    f"{shown(cell)} is not a number. Correct it, leave it empty if it was not "
                    "measured, or write a detection limit as <0.01"
                )
            below, first, last, unit = match.groups()
            end = self._number(last, cell) if last else None
            found = Reading(self._number(first, cell), end, bool(below), unit or "")
        if not abs(found.value) + abs(found.end or 0) < 1e30:
            raise ValueProblem(f"{shown(cell)} is far out of scale. Check the number")
        return found
