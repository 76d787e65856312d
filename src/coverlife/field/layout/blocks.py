"""Where a sheet's tables stand: each one's titles, the rows of its header, and its body."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from coverlife.field.layout.amounts import amount_in, is_number, is_series, rises
from coverlife.field.layout.headers import Header, header_of, unit_of
from coverlife.field.tables.cells import is_blank, is_unmeasured, plain_text
from coverlife.field.tables.reader import Cell, Cells, Row
from coverlife.field.words import says_only
from coverlife.quantities.kinds import CHLORIDE, LENGTH, TIME

_MOST_HEADER_ROWS, _LONGEST_HEADER = 4, 80
_OF_A_TABLE = ("depth", "chloride", "cover")
_OF_THEIR_OWN = {"aside", "age", "built", "sampled", "date", "note"}  # under no wider header


@dataclass(frozen=True)
class Block:
    """`above` holds the rows between it and the block before. It may have no `head`."""

    above: Sequence[Row]
    head: Sequence[Row]
    body: Sequence[Row]


def cell_at(cells: Cells, index: int) -> Cell:
    return cells[index] if index < len(cells) else ""


def texts_of(cells: Cells) -> dict[int, str]:
    return {
        i: plain_text(cell)
        for i, cell in enumerate(cells)
        if not (is_blank(cell) or is_number(cell) or is_unmeasured(cell))
    }


def _numbers_of(cells: Cells) -> list[int]:
    return [index for index, cell in enumerate(cells) if is_number(cell)]


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Also with its basis, but not with a name: "[% of cement]", and not "A [%]"."""
    bare = text.strip("()[] ")
    if text[:1] in "([" and text[-1:] in ")]":
        return True
    if len(bare) == 1 and bare.isalpha():
        return bare == "m"
    if unit_of(CHLORIDE, bare):
        return any(
            bare.lower().startswith(u)
            for u in ("%", "m.-", "m-", "m%", "wt", "kg", "lb", "pp", "pc", "mg")
        )
    return bool(unit_of(LENGTH, bare) or unit_of(TIME, bare))


@lru_cache(maxsize=4096)
def _meaning(text: str) -> str:
    return header_of(text).meaning if len(text) < _LONGEST_HEADER else ""


def _is_header_of_numbers(before: Cells, cells: Cells, after: Cells, *, within: bool) -> bool:
    """Depths that run across, cores that are only numbered, or the positions of a grid."""
    numbers, texts, below = _numbers_of(cells), texts_of(cells), set(_numbers_of(after))
    if len(below.intersection(numbers)) < 2:
        return False
    leading = [text for index, text in texts.items() if index < numbers[0]]
    if any(_meaning(text) == "depth" for text in leading[: 1 if within else None]):
        return True
    amounts = [found for index in numbers if (found := amount_in(cells[index]))]
    layers = [found.middle for found in amounts if found.end or unit_of(LENGTH, found.unit)]
    plain = not any(
        found.end or found.unit
        for i in numbers
        if (found := amount_in(cell_at(after, i))) and found.unit != "%"
    )
    if len(layers) >= 3 and rises(layers) and plain:
        return True
    values, named = [found.middle for found in amounts], set(texts_of(before).values())
    if within or len(named) >= len(numbers) or not rises(values):
        return False
    corner = numbers[0] > 0 and not leading and not is_blank(cell_at(after, numbers[0] - 1))
    deep = any(_meaning(text) == "depth" for text in named)
    return corner or (bool(leading) and len(values) > 2 and (deep or is_series(values)))


def _heads(
    run: Sequence[Cells], after: Cells, last: Cells | None, body: Cells | None, *, gap: bool
) -> bool:
    """Whether rows of texts head the numbers below. `last` heads the `body` that they are in."""
    below, every = _numbers_of(after), [texts_of(cells) for cells in run]
    over = [[texts[index] for index in below if index in texts] for texts in every]
    if not any(over):
        return False
    if last is None or body is None or last in run:
        return True
    if wide := [
        own for own, texts in zip(over, every, strict=True) if len(set(texts.values())) > 1 and own
    ]:
        is_new = max(map(len, wide)) > 1 and (gap or below != _numbers_of(body))
        return is_new or any(_meaning(text) in _OF_A_TABLE for own in wide for text in own)
    # A lone text is a note, or names the next core.
    return gap and any(_meaning(text) == "cover" for text in over[-1])


def _belongs_above(cells: Cells, header: Cells) -> bool:
    """Whether a row is the upper part of a header, and not a title or a line of facts."""
    texts, own = texts_of(cells), list(texts_of(header).values())
    if not texts or _numbers_of(cells) or any(":" in text for text in texts.values()):
        return False
    meanings = [_meaning(text) for text in set(texts.values())]
    if len(meanings) == 1 and min(texts) <= min(
        i for i, cell in enumerate(header) if cell != "" or i in texts
    ):
        return False
    if {*meanings} & {*_OF_A_TABLE} and not {*meanings} & {"", "aside", "date", "note"}:
        return True
    # Names over columns that are headed alike. Those over whole tables are their titles.
    twins = max((own.count(text) for text in own), default=0)
    depths = [
        text
        for text in own
        if _meaning(text) in ("depth", "maybe_depth") or says_only(header_of(text).name, "from")
    ]
    return twins > 1 and len(depths) == len(set(depths)) and twins <= len(meanings) <= twins + 1


def _head_of(rows: Sequence[Row], start: int, end: int) -> tuple[int, int]:
    """Among the rows of text that end before `end`: where the header starts, and the body."""

    def weight(at: int) -> tuple[int, int, int]:
        texts = {text for text in texts_of(rows[at][1]).values() if not is_unit(text)}
        known = {_meaning(text) for text in texts} & {*_OF_A_TABLE, "maybe_depth"}
        return len(texts) > 1 or bool(_numbers_of(rows[at][1])), len(known), len(texts)

    candidates = range(end - 1, max(start, end - _MOST_HEADER_ROWS) - 1, -1)
    main = end - 1 if _numbers_of(rows[end - 1][1]) else max(candidates, key=weight)
    top, texts = main, texts_of(rows[end - 1][1])
    while top > max(start, main - 2) and rows[top][0] == rows[top - 1][0] + 1:
        if not _belongs_above(rows[top - 1][1], rows[top][1]):
            break
        top -= 1
    # A lone text at the left, under a header, names the first core.
    lone = len(set(texts.values())) == 1 and not is_unit(text := next(iter(texts.values())))
    heading = (
        main < end - 1
        and lone
        and min(texts) <= min(texts_of(rows[main][1]), default=0)
        and not says_only(text, "from", "measured")
    )
    return top, end - heading


def _head_places(rows: Sequence[Row]) -> Iterator[tuple[int, int]]:
    last: Cells | None = None  # the lowest row of the last header
    body: Cells | None = None  # the last row of numbers under it
    since, witness, known = 0, 0, False  # where the texts began; a column of the body's numbers
    padded = [(), *(cells for _, cells in rows), (), ()]
    for at, cells in enumerate(padded[1:-3]):
        if at < since:  # a row of units, under a header of numbers
            continue
        gap = since > 0 and rows[since][0] > rows[since - 1][0] + 1
        within = known and body is not None and not gap and since == at
        goes_on = within and is_number(cell_at(cells, witness)) and cells[:1] != (last or ())[:1]
        if goes_on and (is_number(cells[0]) or _meaning(str(cells[0])) != "depth"):
            since += 1
            continue
        before, _, after, further = padded[at : at + 4]
        if numbers := _numbers_of(cells):
            units = not _numbers_of(after) and all(map(is_unit, texts_of(after).values()))
            found = _is_header_of_numbers(before, cells, further if units else after, within=within)
        else:
            run = padded[1 + max(since, at + 1 - _MOST_HEADER_ROWS) : at + 2]
            found = _heads(run, after, last, body, gap=gap or not known)
            found = found and not _is_header_of_numbers(cells, after, further, within=False)
        if found:
            place = _head_of(rows, since, at + 1)
            yield (place := (place[0], place[1] + bool(numbers and units)))
            texts = [text for _, own in rows[place[0] : at + 1] for text in texts_of(own).values()]
            known = bool(numbers) or any(_meaning(text) in _OF_A_TABLE for text in texts)
            last, body = rows[place[1] - 1][1], None
        elif numbers:
            body, witness = cells, numbers[0]
        since = max(at + 1, place[1]) if found else at + 1 if numbers else since


def find_blocks(rows: Sequence[Row]) -> list[Block]:
    heads = list(_head_places(rows))
    if not heads:
        first = next((at for at, (_, cells) in enumerate(rows) if _numbers_of(cells)), None)
        return [] if first is None else [Block(rows[:first], [], rows[first:])]
    ends = [top for top, _ in heads[1:]] + [len(rows)]
    return [
        Block(rows[:top] if top == heads[0][0] else [], rows[top:start], rows[start:end])
        for (top, start), end in zip(heads, ends, strict=True)
    ]


def headers_of(head: Sequence[Row], width: int) -> list[Header]:
    """A text in an upper row also spans the empty cells to its right that have one below."""
    grid = [[plain_text(cell_at(cells, i)) for i in range(width)] for _, cells in head]
    named = [[bool(text) and not is_unit(text) for text in row] for row in grid]
    for level, row in enumerate(grid[:-1]):
        for index in range(1, width):
            below = [own[index] for own in grid[level + 1 :] if own[index]]
            spanned = all(any(own[i] for own in named[level + 1 :]) for i in (index - 1, index))
            if not row[index] and spanned and not {*map(_meaning, below)} & _OF_THEIR_OWN:
                row[index] = row[index - 1]
    return [
        Header(
            tuple(
                f"[{text.strip('()[] ')}]" if level and is_unit(text) else text
                for level, text in enumerate(dict.fromkeys(row[index] for row in grid))
                if text and text != "-"
            )
        )
        for index in range(width)
    ]
