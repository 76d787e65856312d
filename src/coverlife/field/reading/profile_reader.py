"""The cores of one table of a layout."""

import math
import re
from collections.abc import Collection, Hashable, Iterator, Sequence
from itertools import groupby, pairwise
from operator import itemgetter
from statistics import median

from coverlife.errors import InputError
from coverlife.field.layout.amounts import amount_in
from coverlife.field.layout.blocks import cell_at, texts_of
from coverlife.field.layout.headers import chloride_unit
from coverlife.field.layout.layout import CONTENT_ROLES, DEPTH_ROLES, Column
from coverlife.field.proposal.draft import BY_LAYOUT
from coverlife.field.proposal.evidence import core_of_slice, restarts_in
from coverlife.field.reading.cores import Core
from coverlife.field.reading.stated_facts import StatedFacts
from coverlife.field.reading.table_reader import TableReader
from coverlife.field.tables.cells import (
    Reading,
    is_blank,
    is_date,
    is_unmeasured,
    looks_numeric,
    plain_text,
)
from coverlife.field.tables.reader import Cell, Cells
from coverlife.field.words import says, says_only
from coverlife.quantities.kinds import CHLORIDE, LENGTH
from coverlife.quantities.problem import shown

_NO_READING = (
    "mean",
    "extreme",
    "statistic",
    "specified",
    "computed",
    "initial",
    "age",
    "exposure",
)
_AGREE = 0.1  # repeated runs through one core differ by less


def _middles(edges: list[float], edge: str) -> dict[float, float]:
    """Of layers that follow one another. The last top starts one as thick as the one before."""
    every = [0.0, *edges] if edge == "to" else [*edges, 2 * edges[-1] - edges[-2:][0]]
    return {
        own: (top + bottom) / 2 for own, (top, bottom) in zip(edges, pairwise(every), strict=True)
    }


class _Names:
    """Each row's core. A name that is left out is that of the row above, as in merged cells."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns, self.parts, self.name = columns, [""] * len(columns), ""
        self._cells = itemgetter(*(c.index for c in columns)) if columns else None
        self._above: object = None
        self._spelt: dict[str, str] = {}

    def start_anew(self, cells: Cells) -> bool:
        if not self._cells or self._cells(cells) == self._above:
            return False
        self._above = self._cells(cells)
        for at, column in enumerate(self.columns):
            text = plain_text(cells[column.index])
            self.parts[at] = (
                core_of_slice(text) if column.role == "slice" else text
            ) or self.parts[at]
        typed, before = " ".join(self.parts).strip(), self.name
        self.name = self._spelt.setdefault(" ".join(typed.casefold().split()), typed)
        return self.name != before


class ProfileReader:
    def __init__(self, reader: TableReader, fact_rows: Collection[int]) -> None:
        self.reader, self.table, self.fact_rows = reader, reader.table, fact_rows
        self.depths, self.contents = (
            self.table.having(*DEPTH_ROLES),
            self.table.having(*CONTENT_ROLES),
        )
        self.facts, self.naming = StatedFacts(reader), self.table.having("core", "slice")
        self.cores: dict[tuple[str, int, float | None, int], Core] = {}
        self._depth_cells = itemgetter(*[column.index for column in self.depths] or [0])
        self._known_depths: dict[object, float] = {}
        roles = [column.role for column in self.depths]
        across = not roles and all(column.depth for column in self.contents)
        if (
            not (across or roles in (["depth"], ["from", "to"], ["from"], ["to"]))
            or self.contents[0].role == "repeat"
        ):
            raise InputError(
                f"{reader.place}: a table of profiles needs one column of depths, or the top and "
                "then the bottom of each layer, or a depth for each column of chloride; and a "
                "repeat must follow its chloride. Correct the layout"
            )
        for role in ("age", "initial", "built", "sampled"):
            if len(self.table.having(role)) > 1:
                raise InputError(
                    f"{reader.place}: two columns of a table have the role {role}. Keep one"
                )

    def _holds_data(self, number: int, cells: Cells, last: int) -> bool:
        """Not if it is a note, states a fact, or sums up. `last` is the last row with a depth."""
        depth = cells[self.depths[0].index]
        if looks_numeric(depth) and (amount_in(depth) or not says(str(depth), *_NO_READING)):
            return True
        if number in self.fact_rows or not any(
            looks_numeric(cells[c.index]) for c in self.contents
        ):
            return False
        if is_date(depth):
            return True
        label = depth or next(iter(texts_of(cells[: self.contents[0].index]).values()), "")
        is_label = number > last and bool(re.search(r"^\D+$|[^\W\d]{3}", str(depth)))
        if is_label or says(str(label), *_NO_READING):
            self.reader.leave_row_out(number, label, "it has a label, and no depth")
        return not (is_label or says(str(label), *_NO_READING))

    def _depth(self, number: int, cells: Cells) -> float:
        if (known := self._known_depths.get(self._depth_cells(cells))) is not None:
            return known
        ends = []
        for column in self.depths:
            if is_blank(cell := cells[column.index]):
                raise InputError(
                    f"{self.reader.place}: row {number}: a reading has no depth. Add it"
                )
            ends.append(self.reader.read(number, column, cell, LENGTH).middle)
        return self._known_depths.setdefault(self._depth_cells(cells), sum(ends) / len(ends))

    def _new_core(self, name: str, column: Column, age: float | None) -> Core:
        (stated, titled), initial, own = self._of_columns[column.index]
        if name and len(self.table.having("chloride")) > 1 and self.depths:
            name, age = (name, age or stated) if stated else (f"{name} {own}", age)
        sheet = self.reader.page.sheet.name
        return Core(
            name or own,
            sheet,
            age,
            stated,
            titled,
            titled_initial=initial,
            is_named=bool(name) or says(own, "core"),
        )

    def _owners(self) -> dict[int, Column]:
        """For each column of contents, the one whose core it belongs to."""
        owner, owners = self.contents[0], {}
        for column in self.contents:
            owner = column if column.role == "chloride" and self.depths else owner
            owners[column.index] = owner
        return owners

    def _depths_across(self) -> dict[int, float]:
        if self.depths:
            return {}
        above = self.table.first - 1
        across = {
            c.index: self.reader.read(above, c, c.depth, LENGTH).middle for c in self.contents
        }
        listed = ", ".join(f"{depth:.4g}" for depth in across.values())
        self.reader.facts.append(f"depths of {listed} mm for those columns")
        return across

    def _rows(self) -> Iterator[tuple[int, Cells, str, float | None]]:
        """Those that hold readings, each with its core's name and age."""
        body, width = self.reader.body, self.table.columns[-1].index + 1
        at = self.depths[0].index if self.depths else None
        deep = (
            n for n, cells in reversed(body) if at is not None and amount_in(cell_at(cells, at))
        )
        last, names, age = next(deep, 0), _Names(self.naming), None
        timing = [c.index for c in self.table.having("age", "built", "sampled")]
        dates, ages = (
            {"built": self.facts.built, "sampled": self.facts.sampled},
            dict[Cell, float | None](),
        )
        for number, cells in body:
            cells += ("",) * (width - len(cells))
            holds_data = (
                at is None
                or self._depth_cells(cells) in self._known_depths
                or self._holds_data(number, cells, last)
            )
            if not holds_data and any(looks_numeric(cells[c.index]) for c in self.contents):
                continue
            if names.start_anew(cells):  # a row without readings may name the core that follows
                age = None
            if not holds_data or (at is None and not self._is_a_core(number, cells, names.name)):
                continue
            if timing:
                if (when := cells[timing[0]]) not in ages or len(timing) > 1:
                    ages[when] = self.facts.age_in_a_row(number, cells, dates)
                age = age if ages[when] is None else ages[when]
            yield number, cells, names.name, age

    def read(self) -> list[Core]:
        reader, facts, owners = self.reader, self.facts, self._owners()
        self._of_columns = {
            c.index: (facts.age(c), facts.initial(c), facts.name(c))
            for c in dict.fromkeys(owners.values())
        }
        across, initials = self._depths_across(), self.table.having("initial")
        contents = dict[object, Reading]()  # most cells repeat, so each is read once
        unmeasured, taken = dict[Hashable, float](), list[int]()
        edge = (
            self.depths[0].role if len(self.depths) == 1 and self.depths[0].role != "depth" else ""
        )
        edges = dict[Hashable, set[float]]()
        for number, cells, name, age in self._rows():
            if edge:
                edges.setdefault((name, age), set()).add(self._depth(number, cells))
            for column in self.contents:
                key, cell = (
                    (name, owners[column.index].index, age, number * bool(across)),
                    cells[column.index],
                )
                if (found := contents.get(at := (column.index, cell, type(cell)))) is None:
                    if not str(cell)[:1].isdigit() and (is_blank(cell) or is_unmeasured(cell)):
                        self._note_gap(number, column, cell)
                        # In a column of its own, an empty cell may be a depth of another core.
                        is_its_own = cell or len(self.contents) == 1
                        if across or (is_its_own and looks_numeric(cells[self.depths[0].index])):
                            skipped = across[column.index] if across else self._depth(number, cells)
                            unmeasured[key] = min(skipped, unmeasured.get(key, skipped))
                        continue
                    found = contents[at] = reader.read(number, column, cell, CHLORIDE)
                depth = across[column.index] if across else self._depth(number, cells)
                if (core := self.cores.get(key)) is None:
                    own_name = name or f"row {number}" * (bool(across) and len(reader.body) > 1)
                    core = self.cores[key] = self._new_core(own_name, owners[column.index], age)
                core.points.append((depth, found.value, found.below))
                taken.append(number)
                if initials and not is_blank(cell := cells[initials[0].index]):
                    self._set_initial(
                        core, number, reader.read(number, initials[0], cell, CHLORIDE)
                    )
        for key_, core in self.cores.items():
            core.first_unmeasured = unmeasured.get(key_, math.inf)
            self._refuse_pooled(core)
            if edge:
                middle = _middles(sorted(edges[key_[0], key_[2]]), edge)
                core.points = [(middle[depth], value, below) for depth, value, below in core.points]
                core.first_unmeasured = middle.get(core.first_unmeasured, math.inf)
        reader.account(taken)
        return self._measured(list(self.cores.values()))

    def _is_a_core(self, number: int, cells: Cells, name: str) -> bool:
        """Of a row, where the depths run across."""
        if number in self.fact_rows or not any(
            looks_numeric(cells[c.index]) for c in self.contents
        ):
            return False
        if says(name, "other", "specified", "computed", "mean", "extreme") or (
            len(name) > 1 and not re.search(r"\d", name) and says_only(name, "statistic")
        ):
            self.reader.leave_row_out(
                number, name, "its label says that it is no measured chloride"
            )
            return False
        with self.reader.placing(f"row {number}"):
            self.reader.data.take_unit(chloride_unit(name))
        return True

    def _note_gap(self, number: int, column: Column, cell: Cell) -> None:
        if is_unmeasured(cell):
            told = (
                f"{shown(cell)} gives no number, and is left out. A detection limit, as in <0.01, "
                "would count."
            )
            self.reader.leave_out(
                f"cell {column.letter}{number}", f"{shown(cell)} gives no number", warning=told
            )

    def _measured(self, cores: list[Core]) -> list[Core]:
        derived = [
            core
            for core in (cores if self.naming else ())
            if says(core.name, "mean", "computed")
            or (
                len(core.points) == 1
                and says(core.name, "statistic", "extreme")
                and len(core.name) > 3
            )
        ]
        for core in derived if len(derived) < len(cores) else ():
            why = "its name says that it is computed from other readings"
            self.reader.leave_out(
                f"the rows of {core.name}", why, warning=f"{core.name} is left out: {why}."
            )
        return [core for core in cores if not any(core is d for d in derived)] or cores

    def _set_initial(self, core: Core, number: int, found: Reading) -> None:
        value = found.value / 2 if found.below else found.value
        if core.initial not in (None, value):
            raise InputError(
                f"{self.reader.place}: row {number}: {core.name} has two initial contents. Keep one"
            )
        core.initial = value

    def _refuse_pooled(self, core: Core) -> None:
        depths = [point[0] for point in core.points]
        if self.table.repeats or depths == sorted(depths):
            return
        runs = [depth for depth, _ in groupby(depths)]
        by_depth = [[p[1] for p in own] for _, own in groupby(sorted(core.points), itemgetter(0))]
        gaps = [1 - min(own) / max(own) for own in by_depth if len(own) > 1 and max(own)]
        if len(runs) - len(set(runs)) > 1:
            pooled = not self.naming or median(gaps or [0]) > _AGREE
        else:  # with other depths, two cores zigzag
            levels = [own[0] for own in by_depth]
            moves = [b - a for a, b in pairwise(levels) if abs(b - a) > 0.1 * max(a, b)]
            pooled = (
                restarts_in([0] * len(runs), runs) > 0
                and sum(a * b < 0 for a, b in pairwise(moves)) > 2
            )
        if pooled:
            raise InputError(
                f"{self.reader.place}: the depths {f'of {core.name} ' * bool(self.naming)}start "
                "anew, as if cores stood one below "
                "another. Add a column named Core, or name yours with --core-column. If they are "
                f"repeated tests of one core, set repeats = true: {BY_LAYOUT}"
            )
