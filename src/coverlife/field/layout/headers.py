"""What a column's header says: what it holds, and in which unit."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal, TypeAlias

from coverlife.field.tables.cells import plain_text
from coverlife.field.tables.reader import Cell
from coverlife.quantities.kinds import CHLORIDE, LENGTH, TIME, Kind, Unit

Role: TypeAlias = Literal[
    "depth", "from", "to", "chloride", "core", "sample", "age", "initial", "cover", "aside", ""
]

# The first role that one of a header's words has is its role.
_WORDS: dict[Role, str] = {
    "cover": "cover covers betondeckung deckung enrobage recubrimiento copriferro dekking",
    "initial": "initial background ci c0 eigenchloridgehalt grundgehalt",
    "age": "age alter edad eta leeftijd alder duration",
    "from": "from von top start",
    "to": "to bis bottom end",
    "depth": "depth depths tiefe bohrtiefe tiefenlage profondeur profundidad profundidade "
    "profondita diepte djup dybde syvyys hloubka midpoint",
    "chloride": "chloride chlorides cl chlorid chloridgehalt chlorure chlorures cloruro cloruros "
    "cloruri cloretos klorid kloridi chloridegehalte",
    "core": "core profile location kern bohrkern profil carotte testigo carota spot",
    "sample": "sample specimen probe id name label",
    "aside": "no nr # date datum note notes comment comments remark remarks bemerkung "
    "temperature temp ph row",
}
_WEAK: dict[Role, str] = {
    "depth": "x layer schicht distance",
    "chloride": "c concentration content",
}
_ROLES = [(role, set(words.split())) for role, words in (*_WORDS.items(), *_WEAK.items())]
_NEVER_CHLORIDE = {
    "error",
    "std",
    "sd",
    "uncertainty",
    "moisture",
    "humidity",
    "porosity",
    "feuchte",
}
_SUMMARIES = {"mean", "average", "avg", "mittelwert", "moyenne", "min", "max"}
_NOT_MEASURED = {
    "cover": {"design", "nominal", "required", "specified", "target", "planned", "soll", "nom"},
    "chloride": {"threshold", "limit", "critical", "grenzwert"},
}
_OF_A_SAMPLE = {"mass", "weight", "masse", "volume", "thickness", "diameter", "length"}
_BASES = {
    "%binder": r"binder|cement|zement|bindemittel|ciment|liant|\bcem\b|/z\b",
    "%concrete": r"concrete|beton|hormigon|calcestruzzo|/b\b",
}
# Before the unit, "Sample 1" or "Cement B" names what was tested, and "conc" is a concentration.
_BASES_AFTER_UNIT = {"%concrete": r"\bconc\b|sample"}
_BASIS_FIRST = (
    r"\b(of|by|on|per|to|vom|von|zum|auf|du|de|del|sul) ((the|dry|den|mass|weight|wt|of)\.? )*({})"
    r"|({})[ -]?(mass|weight|gewicht|bezogen)"
)
_PER_CENT = r"%|\bpct\b|\bper ?cent\b"
_BY_MASS = r"kg[ /]?(per )?m\^?-?3|lbs?[ /]?(per )?yd\^?-?3|pcy|ppm|mg[ /]kg"


def folded(cell: Cell) -> str:
    """In lower case, without accents, and with spaces between its words."""
    text = unicodedata.normalize("NFKD", plain_text(cell)[:200]).replace("_", " ")
    return " ".join("".join(c for c in text if not unicodedata.combining(c)).casefold().split())


def _bases(text: str) -> list[str]:
    """Those that follow the unit, or else are led in as a basis: "Cl by mass of cement [%]"."""
    unit = re.search(f"{_PER_CENT}|{_BY_MASS}", text)
    before, after = (text[: unit.start()], text[unit.start() :]) if unit else ("", "")
    return [
        basis
        for basis, words in _BASES.items()
        if re.search(f"{words}|{_BASES_AFTER_UNIT.get(basis, words)}", after)
    ] or [
        basis
        for basis, words in _BASES.items()
        if re.search(rf"{_BASIS_FIRST.format(words, words)}|\bcl ?/[zb]\b", before)
        and re.search(words, before)
    ]


def chloride_unit(text: str) -> Unit | None:
    """A percentage that does not say of what has the unit "%", which no case takes."""
    text = folded(text)
    bases = _bases(text)
    if re.search(_PER_CENT, text):
        basis = bases[0] if len(bases) == 1 else "%"
        return Unit(basis, basis)
    if not (match := re.search(_BY_MASS, text)):
        return None
    name = {"k": "kg/m3", "l": "lb/yd3", "p": "lb/yd3"}.get(match[0][0], "ppm")
    if match[0] == "ppm" or name == "ppm":
        return (
            Unit("ppm of binder", "%binder", 1e-4)
            if bases == ["%binder"]
            else Unit("ppm", "%concrete", 1e-4)
        )
    return CHLORIDE.unit(name)


def age_in(text: str) -> float | None:
    """In years, from a text such as "Cl at 10 yr"."""
    found = re.search(
        r"(\d+(?:[.,]\d{1,2})?) ?(yrs?|years?|jahren?|ans|days?|tagen?|months?)\b", folded(text)
    )
    if not found:
        return None
    return float(found[1].replace(",", ".")) / {"d": 365.25, "t": 365.25, "m": 12}.get(
        found[2][0], 1
    )


@dataclass(frozen=True)
class Header:
    index: int
    text: str
    role: Role
    by_unit: bool = False  # only its unit says that it holds chloride

    @classmethod
    def of(cls, index: int, cell: Cell) -> "Header":
        text = " ".join(plain_text(cell).split())
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
        words = set(re.findall(r"[^\W_]+|#", re.sub(r"[(\[].*", "", folded(spaced))))
        role: Role = next((role for role, known in _ROLES if words & known), "")
        if (
            words & _NEVER_CHLORIDE
            or words & _NOT_MEASURED.get(role, set())
            or (words and words <= _SUMMARIES)
        ):
            return cls(index, text, "aside")
        if role in ("from", "to", "sample", "core", "aside", "") and chloride_unit(text):
            return cls(index, text, "chloride", by_unit=not role)
        measured = role in ("sample", "core", "") and words & _OF_A_SAMPLE
        return cls(index, text, "aside" if measured else role)

    @property
    def name(self) -> str:
        """Without its unit."""
        return re.sub(r"\s*[(\[].*?[)\]]", "", self.text).strip() or f"column {self.index + 1}"

    @property
    def bracketed(self) -> str:
        return str(next(reversed(re.findall(r"[(\[](.*?)[)\]]", self.text)), "")).strip()

    def unit(self, kind: Kind) -> Unit | None:
        if kind == CHLORIDE:
            return chloride_unit(self.text)
        assert kind in (LENGTH, TIME)
        last = re.findall(r"[^\W\d_]+", self.text)[1:][-1:]
        others = {"jahre": "yr", "tage": "d", "ans": "yr", '"': "in"}
        for word in [self.bracketed.removeprefix("in ").rstrip("."), *last]:
            if unit := kind.unit(others.get(word.lower(), word)):
                return unit
        return None
