"""The age, the background and the name that a layout, a title or a header states for a core."""

import re

from coverlife.errors import InputError
from coverlife.field.layout.amounts import amount_in
from coverlife.field.layout.blocks import cell_at, is_unit, texts_of
from coverlife.field.layout.facts import age_in, content_in, durations_in, name_in, time_between
from coverlife.field.layout.headers import chloride_unit, header_of
from coverlife.field.layout.layout import Column
from coverlife.field.proposal.titles import naming, stating
from coverlife.field.reading.table_reader import TableReader, rows_between
from coverlife.field.tables.cells import is_blank, plain_text
from coverlife.field.tables.reader import Cells
from coverlife.field.words import says
from coverlife.quantities.kinds import TIME
from coverlife.quantities.problem import ValueProblem, shown


class StatedFacts:
    """What the layout, or the rows that it points to, state for a whole table or a column."""

    def __init__(self, reader: TableReader) -> None:
        self.reader, self.table = reader, reader.table
        self.built, self.sampled = (self._text(fact) for fact in ("built", "sampled"))

    def _cells(self, fact: str) -> Cells:
        row = self.table.facts.get(fact)
        rows = rows_between(self.reader.page.rows, row, row) if isinstance(row, int) else []
        return rows[0][1] if rows else ()

    def _where(self, fact: str) -> str:
        row = self.table.facts[fact]
        return f"row {row}" if isinstance(row, int) else "the layout"

    def _text(self, fact: str) -> str:
        if not isinstance(given := self.table.facts.get(fact, ""), int):
            return given
        cells = self._cells(fact)
        found = [naming(self.table, cells)] if fact == "core" else stating(self.table, cells, fact)
        found = found or [" ".join(map(plain_text, cells)).strip()]  # in words that are not known
        if len({re.sub(r"\D", "", text) for text in found}) > 1 or not found[0]:
            raise InputError(
                f"{self.reader.place}: row {given} does not give one {fact} for the table. State "
                "it "
                f"yourself, with {f'--{fact}' if fact in ('age', 'initial') else 'a layout'}"
            )
        return found[0]

    def _above(self, fact: str, column: Column) -> str:
        """A row may give each of several columns its own, after a label."""
        cells, contents = self._cells(fact), self.table.having("chloride")
        if sum(bool(amount_in(cell_at(cells, c.index))) for c in contents) < 2:
            return ""
        if is_blank(cell := cell_at(cells, column.index)):
            raise ValueProblem(f"gives no {fact} for {self.reader.label(column)}. Add it")
        labels = [text for index, text in texts_of(cells).items() if index < column.index]
        return f"{labels[-1] if labels else ''} {plain_text(cell)}"

    def age(self, column: Column) -> tuple[float | None, float | None]:
        """That of the column itself, and that of a title."""
        reader, header = self.reader, self.reader.headers[column.index]
        with reader.placing(f"the age of {reader.label(column)}"):
            if own := column.age or self._above("age", column):
                reader.facts.append(
                    f"each column's age from {'the layout' if column.age else self._where('age')}"
                )
                return self._years(own), None
            if len(ages := durations_in(header.text, reader.numbers)) == 1 and not column.depth:
                reader.facts.append("each column's age from its header")
                return ages[0], None
            named = self._text("core") if "age" not in self.table.facts else ""
            if len(ages := durations_in(named, reader.numbers)) == 1 and not says(
                named, "before_exposure", "specified"
            ):
                reader.facts.append("the age from the core's name")
                return ages[0], None
            if "age" in self.table.facts and (
                not reader.hints.has_age
                or isinstance(self.table.facts["age"], str)
                or self._is_readable()
            ):
                years, where = self._years(self._text("age")), self._where("age")
            elif self.built and self.sampled and not self.table.having("built", "sampled"):
                years, where = time_between(self.built, self.sampled), "the two dates"
            elif (
                reader.page.name
                and len(ages := durations_in(reader.page.name, reader.numbers)) == 1
            ):
                years, where = ages[0], "the sheet's name"
                told = (
                    "The age is taken from the name of the sheet. Check that it is the time of "
                    "exposure."
                )
                reader.data.notes += [told] * (not reader.hints.has_age)
            else:
                return None, None
        if not reader.hints.has_age:
            reader.facts.append(f"an age of {years:.4g} yr from {where}")
        return None, years

    def age_in_a_row(self, number: int, cells: Cells, dates: dict[str, str]) -> float | None:
        """`dates` holds those of the rows above, which stand for any that is left out."""
        for column in self.table.having("age"):
            if not is_blank(cell := cell_at(cells, column.index)):
                return self.reader.read(number, column, cell, TIME).value
        own = {
            c.role: plain_text(cell_at(cells, c.index))
            for c in self.table.having("built", "sampled")
            if not is_blank(cell_at(cells, c.index))
        }
        dates |= own
        if not own or not (dates["built"] and dates["sampled"]):
            return None
        with self.reader.placing(f"row {number}"):
            return time_between(dates["built"], dates["sampled"])

    def _is_readable(self) -> bool:
        try:
            return bool(self._years(self._text("age")))
        except (ValueProblem, InputError):
            return False

    def _years(self, text: str) -> float:
        if not (years := age_in(text, self.reader.numbers)):
            raise ValueProblem(
                f'{shown(text)} gives no time with its unit. Give it, as in --age "14 yr"'
            )
        return years

    def initial(self, column: Column) -> float | None:
        reader = self.reader
        if "initial" not in self.table.facts or reader.hints.has_initial:
            return None
        with reader.placing(f"the initial chloride in {self._where('initial')}"):
            text = self._above("initial", column) or self._text("initial")
            found = reader.numbers.read(content_in(text) or text)
            stated, factor = chloride_unit(text), 1.0
            of_table = chloride_unit(column.unit or reader.headers[column.index].text)
            if stated and of_table and stated.inside == of_table.inside:
                factor = stated.factor / of_table.factor
            else:
                reader.data.take_unit(of_table)
                reader.data.take_unit(stated)
        reader.facts.append(f"the initial chloride from {self._where('initial')}")
        return factor * (found.value / 2 if found.below else found.value)

    def name(self, column: Column) -> str:
        """Of a column's core, where no column names it."""
        header, others = self.reader.headers[column.index], self.table.having("chloride")
        if column.core:
            return column.core
        if len(others) > 1 and not column.depth:
            # Of a header in several rows, the parts that the others lack.
            first, second = (self.reader.headers[c.index].parts for c in others[:2])
            own = [
                part
                for part in header.parts
                if not (part in first and part in second) and not is_unit(part)
            ]
            return header_of(" ".join(own)).name or header.name or f"column {column.index + 1}"
        if "core" in self.table.facts:
            self.reader.facts.append(f"the core's name from {self._where('core')}")
            return name_in(self._text("core"))
        if len(header.parts) > 1 and header_of(header.parts[0]).meaning in ("core", "sample", ""):
            return header.parts[0]
        plain = header.meaning in ("chloride", "maybe_chloride", "") or column.role == "repeat"
        return self.reader.page.sheet.name if plain or header.says("repeat") else header.name
