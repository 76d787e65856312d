"""A first pass over a portfolio's table, so that a damaged one fails before any work is done."""

from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from coverlife.decoding import looks_garbled
from coverlife.errors import InputError
from coverlife.field.tables.cells import is_blank
from coverlife.stock.output import ids_of
from coverlife.stock.reading.inventory import NO_DECK
from coverlife.stock.reading.source import Rows, Source


class Survey:
    def __init__(self, source: Source, also: Callable[[Rows], None] | None) -> None:
        """`also` is shown each batch of rows too."""
        columns, hashes = source.columns, []
        self.has_ids = any(column.role == "id" for column in columns)
        self.is_ascii, self.garbled = all(column.header.isascii() for column in columns), False
        self.numeric = set() if source.is_text else {column.index for column in columns}
        self.cautions = self.without_a_deck = 0
        self.blanks, largest = Counter[str](), dict[str, float]()
        for rows in source.first_reading():
            if also:
                also(rows)
            self.cautions += len(rows.cautions)
            self.without_a_deck += sum(text.startswith(NO_DECK) for text in rows.errors.values())
            hashes.append(np.fromiter(map(hash, ids_of(rows, columns)), np.int64))
            for column, cells in zip(columns, zip(*rows.cells, strict=True), strict=True):
                texts = cells if source.is_text else [c for c in cells if isinstance(c, str)]
                if text := " ".join(filter(None, texts)):
                    self.numeric.discard(column.index)
                if column.unit == "%" and not source.is_text:
                    numbers = [cell for cell in cells if isinstance(cell, float)]
                    largest[column.header] = max([largest.get(column.header, 0.0), *numbers])
                if not text.isascii():
                    self.is_ascii, self.garbled = False, self.garbled or looks_garbled(text)
                if column.role in ("key", "built") and not column.key.startswith("costs."):
                    self.blanks[column.header] += sum(
                        n for c, n in Counter(texts).items() if is_blank(c)
                    )
        for header in (header for header, value in largest.items() if 0 < value <= 1):
            raise InputError(
                f"{source.path}: {header} never exceeds 1. If 0.3 means 30 %, take the % out of "
                "the header"
            )
        every = np.concatenate(hashes)
        self.repeats = len(every) - len(np.unique(every))

    def doubts(self) -> Iterator[str]:
        if not self.has_ids:
            yield "There is no column id, so rows are named by their numbers."
        if self.repeats:
            yield f"Rows that repeat an id: {self.repeats:,}. Each is solved on its own."
        if self.garbled:
            yield "Some text looks garbled. If it is, give --encoding, such as cp1251."
        for header, count in self.blanks.items():
            if count:
                yield (
                    f"{header} is empty in {count:,} row{'s' * (count > 1)}, where the template's "
                    "value holds, if it has one."
                )
