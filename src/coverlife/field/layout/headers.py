"""What a column's header says: what it holds, and in which unit."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from coverlife.field.tables.cells import plain_text
from coverlife.field.words import folded, pattern, says, says_only
from coverlife.quantities.kinds import CHLORIDE, LENGTH, TIME, Kind, Unit

_BASES = {"%binder": ("of_binder", r"/z\b"), "%concrete": ("of_concrete", r"/b\b|\bconc\b|sample")}
# Before the unit, "Sample 1" or "Cement B" names what was tested, and "conc" is a concentration.
_BASIS_FIRST = (
    r"(\b(of|by|on|per|to|vom|von|zum|auf|du|de|del|sul|av|af|op) "
    r"((the|dry|den|mass|weight|wt|of)\.? )*|占|対)({0})|({0})[ -]?(mass|weight|gewicht|bezogen)"
    r"|(?=\w*(gewicht|bezogen|masse|vekt|vikt))({0})"
)
_PER_CENT = r"%|\bpct\b|\bper ?cent\b"
_BY_MASS = r"kg[ /]?(per )?m\^?-?3|lbs?[ /]?(per )?(yd\^?-?3|cy|cu\.? ?yd)|pcy|ppm|mg[ /]kg"
_SPANS = {"year": "yr", "month": "month", "week": "week", "day": "d"}
_BRACKETED = r"[(\[【](.*?)[)\]】]"


def _bases(text: str) -> list[str]:
    """Those that follow the unit, or else are led in as a basis: "Cl by mass of cement [%]"."""
    unit = re.search(f"{_PER_CENT}|{_BY_MASS}", text)
    before, after = (text[: unit.start()], text[unit.start() :]) if unit else ("", "")
    return [
        basis
        for basis, (words, short) in _BASES.items()
        if says(after, words) or re.search(short, after)
    ] or [
        basis
        for basis, (words, short) in _BASES.items()
        if re.search(_BASIS_FIRST.format(pattern(words).pattern), before)
        or re.search(rf"\bcl ?{short[:4]}", before)
    ]


@lru_cache(maxsize=1024)
def chloride_unit(text: str) -> Unit | None:
    """A percentage that does not say of what has the unit "%", which no case takes."""
    text = folded(text)
    if re.search(_PER_CENT, text):
        basis = bases[0] if len(bases := _bases(text)) == 1 else "%"
        return Unit(basis, basis)
    if not (match := re.search(_BY_MASS, text)):
        return None
    if match[0] == "ppm" or match[0][0] == "m":
        of_binder = _bases(text) == ["%binder"]
        return (
            Unit("ppm of binder", "%binder", 1e-4) if of_binder else Unit("ppm", "%concrete", 1e-4)
        )
    return CHLORIDE.unit("kg/m3" if match[0][0] == "k" else "lb/yd3")


@lru_cache(maxsize=1024)
def unit_of(kind: Kind, written: str) -> Unit | None:
    """In any of the languages."""
    if kind == CHLORIDE:
        return chloride_unit(written)
    word = written.strip("()[] ").removeprefix("in ").rstrip(".")
    if kind == TIME:
        word = (
            next((unit for span, unit in _SPANS.items() if says_only(word, span)), word)
            if word.isalpha()
            else word
        )
    elif word == '"' or (word.isalpha() and says_only(word, "inch")):
        word = "in"
    return kind.unit(word.lower() if word.isupper() and len(word) > 1 else word)


@dataclass(frozen=True)
class Header:
    """`parts` are its rows, from the top."""

    parts: tuple[str, ...]

    @cached_property
    def text(self) -> str:
        return " ".join(" ".join(self.parts).split())

    @cached_property
    def name(self) -> str:
        """Without its unit."""
        return re.sub(rf"\s*{_BRACKETED}", "", self.text).strip()

    @property
    def bracketed(self) -> list[str]:
        return [text.strip() for text in re.findall(_BRACKETED, self.text)]

    def names(self, *meanings: str) -> bool:
        """Outside its brackets."""
        return says(self.name, *meanings)

    def says(self, *meanings: str) -> bool:
        return says(self.text, *meanings)

    def unit(self, kind: Kind) -> Unit | None:
        if kind == CHLORIDE:
            return chloride_unit(self.text)
        words = re.findall(r'[A-Za-zµμÀ-ÿ]+|"|[^\W\d_]', self.name)
        # Within a header, a short word such as "in" or "a" is seldom a unit.
        last = words[-1:] if len(words) > 1 or len(self.name) > 2 else []
        inner = [w for w in words if w.lower() in ("mm", "cm") or len(w) > 2]
        first = [text.split()[0] for text in self.bracketed if text and not text.startswith("in ")]
        return next(
            filter(
                None, (unit_of(kind, w) for w in (*self.bracketed[::-1], *last, *inner, *first))
            ),
            None,
        )

    @cached_property
    def meaning(self) -> str:
        """By its words and its unit alone. "aside" is for what no fit reads, and "" for unknown."""
        content, length = self.unit(CHLORIDE), self.unit(LENGTH)
        chloride = self.names("chloride") and not (length and self.names("depth") and not content)
        if self.names("other", "specified") and not (
            chloride and not self.says("other", "specified")
        ):
            return "aside"
        if self.names("initial") and not self.names("core") and not length and not self.unit(TIME):
            return "initial"
        if not content and (
            self.names("cover") or (self.names("rebar") and self.names("depth", "maybe_depth"))
        ):
            return "cover"
        if chloride or content:
            return "chloride"
        if self.names("before_exposure") and self.names("age"):
            return "aside"
        for meaning in ("built", "sampled") if not length else ():
            if self.names(meaning) and not self.names("core", "depth"):
                return meaning
        if self.names("age") or (
            self.unit(TIME) and not re.search(r"\d", self.name) and not length
        ):
            return "age"
        for meaning in ("depth", "date", "note"):
            if self.names(meaning):
                return meaning
        if self.names("size"):
            return "aside"
        known = ("core", "sample", "number", "maybe_depth", "maybe_chloride", "exposure")
        return next((meaning for meaning in known if self.names(meaning)), "")


def header_of(cell: str | float) -> Header:
    return Header((plain_text(cell),))
