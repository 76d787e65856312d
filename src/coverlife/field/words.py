"""What a text says, in any of the languages of `words.toml`."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

_LETTER, _GAP = "[a-zøæ]", r"[\W_]+"


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """In lower case, without accents, and with single spaces."""
    apart = unicodedata.normalize("NFKD", text[:300]).replace("_", " ")
    return " ".join("".join(c for c in apart if not unicodedata.combining(c)).casefold().split())


@cache
def _lists() -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for language in tomllib.loads(
        files(__package__).joinpath("words.toml").read_text("utf-8")
    ).values():
        for meaning, words in language.items():
            found.setdefault(meaning, []).extend(word.strip() for word in words.split(","))
    return found


def words_for(meaning: str) -> list[str]:
    return list(dict.fromkeys(_lists()[meaning]))


@cache
def pattern(*meanings: str) -> re.Pattern[str]:
    """For folded text. A Latin word must stand apart from other letters."""
    words = sorted({folded(w) for m in meanings for w in words_for(m)}, key=len, reverse=True)
    latin = [
        _GAP.join(map(re.escape, word.split())).replace(r"\*", f"{_LETTER}*")
        for word in words
        if word < "\u2e80"
    ]
    others = [re.escape(word) for word in words if word >= "\u2e80"]
    return re.compile("|".join([f"(?<!{_LETTER})(?:{'|'.join(latin)})(?!{_LETTER})", *others]))


def says(text: str, *meanings: str) -> bool:
    """Whether it holds a word for any of them. Words may be joined, as in CoreDepth."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID)", " ", text[:300])
    return bool(pattern(*meanings).search(folded(spaced)))


def says_only(text: str, *meanings: str) -> bool:
    """Whether it holds nothing else, but for digits and marks."""
    rest, count = pattern(*meanings).subn(
        "", folded(re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID)", " ", text[:300]))
    )
    return bool(count) and not re.search(r"[^\W\d_]", rest)


def code_page_of(content: bytes) -> str:
    """The legacy code page in which the start of a file holds the most known words."""

    def known(code_page: str) -> int:
        text = content.decode(code_page, errors="replace")
        if text[:-2].count("\ufffd"):
            return -1
        parts = set(re.findall(r"[^\W\d_]+", text))
        meanings = [m for m in _lists() if m not in ("code_pages", "between", "from", "to")]
        # An accent that was decoded wrongly leaves a short stump, which may be a word by chance.
        found = (pattern(*meanings).findall(folded(p)) for p in parts if not p.isascii())
        return sum(
            len(word) > 2 or (len(word) > 1 and word >= "\u2e80") for own in found for word in own
        )

    scores = {code_page: known(code_page) for code_page in words_for("code_pages")}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] > max(scores["cp1252"], 0) else "cp1252"
