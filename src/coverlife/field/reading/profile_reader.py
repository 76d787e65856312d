"""The cores of one table of a layout."""

import math
import re
from collections.abc import Collection, Hashable
from itertools import groupby, pairwise
from operator import itemgetter
from statistics import median
from typing import cast

from coverlife.errors import InputError
from coverlife.field.layout.amounts import amount_in
from coverlife.field.layout.blocks import cell_at, texts_of
from coverlife.field.layout.facts import time_between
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
from coverlife.quantities.kinds import CHLORIDE, LENGTH, TIME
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


class ProfileReader:
    def __init__(self, reader: TableReader, fact_rows: Collection[int]) -> None:
        self.reader, self.table, self.fact_rows = reader, reader.table, fact_rows
        self.depths, self.contents = (
            self.table.having(*DEPTH_ROLES),
            self.table.having(*CONTENT_ROLES),
        )
        self.facts, self.naming = StatedFacts(reader), self.table.having("core", "slice")
        self.cores: dict[Hashable, Core] = {}
        roles = [column.role for column in self.depths]
        across = not roles and all(column.depth for column in self.contents)
        if (
            not (across or roles in (["depth"], ["from", "to"]))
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
        ends = []
        for column in self.depths:
            if is_blank(cell := cells[column.index]):
                raise InputError(
                    f"{self.reader.place}: row {number}: a reading has no depth. Add it"
                )
            ends.append(self.reader.read(number, column, cell, LENGTH).middle)
        return sum(ends) / len(ends)

    def _age(self, number: int, cells: Cells, dates: dict[str, str]) -> float | None:
        for column in self.table.having("age"):
            if not is_blank(cell := cells[column.index]):
                return self.reader.read(number, column, cell, TIME).value
        own = {
            c.role: plain_text(cells[c.index])
            for c in self.table.having("built", "sampled")
            if not is_blank(cells[c.index])
        }
        dates |= own
        if not own or not (dates["built"] and dates["sampled"]):
            return None
        with self.reader.placing(f"row {number}"):
            return time_between(dates["built"], dates["sampled"])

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

    def read(self) -> list[Core]:
        reader, facts = self.reader, self.facts
        firsts = self.table.having("chloride")
        self._of_columns = {
            c.index: (facts.age(c), facts.initial(c), facts.name(c))
            for c in firsts[: None if self.depths else 1]
        }
        owner, owners = firsts[0], {}
        for column in self.contents:
            owners[column.index] = owner = (
                column if column.role == "chloride" and self.depths else owner
            )
        across = {
            c.index: reader.read(self.table.first - 1, c, c.depth, LENGTH).middle
            for c in self.contents
            if not self.depths
        }
        reader.facts += [
            f"depths of {', '.join(f'{d:.4g}' for d in across.values())} mm for those columns"
        ] * bool(across)
        timing, initials = (
            self.table.having("age", "built", "sampled"),
            self.table.having("initial"),
        )
        last = next(
            (
                n
                for n, cells in reversed(reader.body)
                if self.depths and amount_in(cell_at(cells, self.depths[0].index))
            ),
            0,
        )
        # Most cells repeat, so each is read once.
        depths, contents, ages = (
            dict[object, float](),
            dict[object, Reading](),
            dict[object, float | None](),
        )
        names, unmeasured, taken = dict[str, str](), dict[Hashable, float](), list[int]()
        depth_cells, name_cells, age_cells = (
            itemgetter(*(c.index for c in own)) if own else None
            for own in (self.depths, self.naming, timing)
        )
        parts, given, name, age = [""] * len(self.naming), cast(object, None), "", None
        dates, width = (
            {"built": facts.built, "sampled": facts.sampled},
            self.table.columns[-1].index + 1,
        )
        for number, cells in reader.body:
            cells += ("",) * (width - len(cells))
            depth = depths.get(written := depth_cells(cells)) if depth_cells else 0.0
            if depth is None and not self._holds_data(number, cells, last):
                if any(looks_numeric(cells[c.index]) for c in self.contents):
                    continue
                depth = math.nan  # it may still name the core that follows
            # A name or an age that is left out is that of the row above, as in merged cells.
            if name_cells and name_cells(cells) != given:
                given = name_cells(cells)
                own = [plain_text(cells[c.index]) for c in self.naming]
                parts = [
                    (core_of_slice(new) if c.role == "slice" else new) or old
                    for c, new, old in zip(self.naming, own, parts, strict=True)
                ]
                typed = " ".join(parts).strip()
                if (known := names.setdefault(" ".join(typed.casefold().split()), typed)) != name:
                    name, age = known, None
            if depth != depth or (across and not self._is_a_core(number, cells, name)):
                continue
            if age_cells:
                if (when := age_cells(cells)) not in ages or len(timing) > 1:
                    ages[when] = self._age(number, cells, dates)
                age = age if ages[when] is None else ages[when]
            for column in self.contents:
                key = (name, owners[column.index].index, age, number * bool(across))
                if (
                    found := contents.get(
                        at := (column.index, cell := cells[column.index], type(cell))
                    )
                ) is None:
                    if is_blank(cell) or is_unmeasured(cell):
                        self._note_gap(number, column, cell)
                        # In a column of its own, an empty cell may be a depth of another core.
                        if across or (
                            (cell or len(self.contents) == 1)
                            and looks_numeric(cells[self.depths[0].index])
                        ):
                            skipped = across[column.index] if across else self._depth(number, cells)
                            unmeasured[key] = min(skipped, unmeasured.get(key, skipped))
                        continue
                    found = contents[at] = reader.read(number, column, cell, CHLORIDE)
                if depth is None:
                    depth = depths[written] = self._depth(number, cells)
                if (core := self.cores.get(key)) is None:
                    own_name = name or f"row {number}" * (bool(across) and len(reader.body) > 1)
                    core = self.cores[key] = self._new_core(own_name, owners[column.index], age)
                core.points.append(
                    (across[column.index] if across else depth, found.value, found.below)
                )
                taken.append(number)
                if initials and not is_blank(cell := cells[initials[0].index]):
                    self._set_initial(
                        core, number, reader.read(number, initials[0], cell, CHLORIDE)
                    )
        for key_, core in self.cores.items():
            core.first_unmeasured = unmeasured.get(key_, math.inf)
            self._refuse_pooled(core)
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
        derived = [c for c in cores if self.naming and says(c.name, "mean", "computed")]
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
