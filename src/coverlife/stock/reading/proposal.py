"""A portfolio's layout: which row is its header, and what each column sets in the case."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from coverlife.case.overrides import lookup
from coverlife.case.scenario import Scenario
from coverlife.doubt import Doubt
from coverlife.errors import InputError
from coverlife.field.layout import layout
from coverlife.field.layout.amounts import amount_in, is_number
from coverlife.field.layout.blocks import cell_at, headers_of, texts_of
from coverlife.field.layout.headers import Header, header_of
from coverlife.field.tables.cells import looks_numeric, plain_text
from coverlife.field.tables.reader import Cell, Row
from coverlife.field.tables.workbook_archive import column_letters
from coverlife.field.words import folded, says, says_only
from coverlife.life.structure.choices import STEEL
from coverlife.life.structure.materials import WATER
from coverlife.life.structure.member import COVER
from coverlife.quantities.kinds import CHLORIDE, DIFFUSIVITY, LENGTH, TIME
from coverlife.quantities.money import AREA
from coverlife.quantities.problem import ValueProblem, shown
from coverlife.stock.reading import inventory
from coverlife.stock.reading.columns import (
    AGE,
    AREA_KEY,
    SCALED,
    Column,
    column_of,
    is_key,
    likely_key,
)

_OWN_ROLES = ("unused", "id", "built", "rebuilt", "weight")
ROLES = f"{', '.join(_OWN_ROLES)}, or a key of the case such as member.cover.mean"
_NO_INPUTS = ("unused", "weight", AREA_KEY)
HEADER_WITHIN = 60  # rows
_DIFFUSIVITIES = (
    "diffusivity",
    "apparent_diffusivity",
    "instantaneous_diffusivity",
    "migration_coefficient",
)
_KEYS = {
    "cover": [COVER],
    "water_binder_ratio": [WATER],
    "diffusivity": [f"ingress.{name}" for name in _DIFFUSIVITIES],
    "surface_chloride": ["ingress.surface_chloride"],
    "threshold": ["ingress.threshold"],
    "age": [AGE],
}


def _split(target: str) -> tuple[str, str]:
    match = re.fullmatch(r"(.*?)\s*\[(.*)\]", target.strip())
    return (match[1], match[2]) if match else (target.strip(), "")


def _unit_of_area(header: Header) -> str:
    last_word = re.split(r"[\s_,]+", header.text)[-1]
    written = (*header.bracketed, last_word, " ".join(header.text.split()[-2:]))
    return next((text for text in written if text and AREA.unit(text)), "")


def _is_a_year(cell: Cell) -> bool:
    return bool(re.search(r"\b(19|20)\d\d\b", plain_text(cell)))


def check_role(column: layout.Column) -> None:
    if column.role not in _OWN_ROLES and not is_key(column.role):
        raise ValueProblem(
            f"{shown(column.role)} is no role. {likely_key(column.role) or f'Give {ROLES}'}"
        )


def columns_by(table: layout.Table, headers: Sequence[str]) -> tuple[Column, ...]:
    columns = [Column(index, header, "other") for index, header in enumerate(headers)]
    for own in table.columns:
        if own.role in ("id", "built"):
            columns[own.index] = column_of(own.index, own.role)
        elif own.role == "weight":
            columns[own.index] = Column(own.index, "", "weight")
        elif own.role == "rebuilt":
            columns[own.index] = Column(own.index, "", "rebuilt")
        elif own.role != "unused":
            columns[own.index] = column_of(own.index, own.role + f" [{own.unit}]" * bool(own.unit))
    return tuple(
        replace(column, header=header) for column, header in zip(columns, headers, strict=True)
    )


def header_texts(head: Sequence[Row], width: int) -> list[str]:
    """Whatever stands under a key is its unit."""
    rows = [
        [c if isinstance(c, str) else plain_text(c) for c in (*cells, *[""] * width)]
        for _, cells in head
    ]
    if len(rows) < 2:
        return rows[0][:width] if rows else [""] * width
    return [
        f"{top} [{below.strip('()[]')}]" if below not in ("", top) and is_key(top) else joined.text
        for top, below, joined in zip(rows[0], rows[-1], headers_of(head, width), strict=False)
    ]


@dataclass
class Proposer:
    """`chosen` maps what the user calls a column to its role, and is flagged by its option."""

    template: Scenario
    chosen: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    is_for_a_budget: bool = False
    questions: list[str] = field(default_factory=list)
    inferred: list[layout.Column] = field(default_factory=list)
    unitless_areas: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def _weight(self, cells: Sequence[Cell]) -> int:
        texts = [text for text in texts_of(tuple(cells)).values() if len(text) < 100]
        named = {folded(name) for name in self.chosen}
        return sum(
            2 * bool({folded(text), folded(header_of(text).name)} & named)
            + (column_of(0, text).role != "other" or says_only(header_of(text).name, *_KEYS))
            for text in set(texts)
        )

    def head_of(self, rows: Sequence[Row], *, anyway: bool) -> Sequence[Row]:
        """The row that means most; a line of facts may hold one of our words too, but is narrow."""
        ranks = [
            (self._weight(cells), len(set(texts_of(cells).values())), -at)
            for at, (_, cells) in enumerate(rows[:HEADER_WITHIN])
        ]
        if not ranks or not (max(ranks)[0] or anyway):
            return []
        at = -max(ranks)[2]
        if len(rows) > at + 2:
            (_, top), (_, below), (_, first) = rows[at : at + 3]
            ids = [i for i, text in texts_of(top).items() if column_of(i, text).role == "id"]
            is_data = any(map(looks_numeric, below)) or any(
                cell_at(below, i) not in ("", top[i]) for i in ids
            )
            if not is_data and any(is_number(cell_at(first, i)) for i in texts_of(below)):
                return rows[at : at + 2]
        return rows[at : at + 1]

    def _unit(self, key: str, header: Header) -> str:
        if key == AREA_KEY:
            return _unit_of_area(header)
        if key.startswith("costs."):
            return next(reversed(header.bracketed), "")
        specs = self.template.chain.layout.specs
        kind = (
            TIME
            if key == AGE
            else spec.kind
            if (spec := specs.get(key.removesuffix(".mean").removesuffix(".std")))
            else None
        )
        written = header.bracketed[-1] if header.bracketed else ""
        if (
            kind in (CHLORIDE, LENGTH, TIME)
            and not kind.unit(written)
            and (unit := header.unit(kind))
        ):
            return unit.written
        return written if kind or written == "%" else ""

    def _stated(self, headers: Sequence[str]) -> dict[int, layout.Column]:
        found = {}
        for name, (target, flag) in self.chosen.items():
            own = [
                i
                for i, text in enumerate(headers)
                if folded(name) in (folded(text), folded(header_of(text).name))
            ]
            own = own or [
                i
                for i in range(len(headers))
                if name.strip().upper() in (str(i + 1), column_letters(i + 1))
            ]
            if len(own) != 1:
                known = ", ".join(filter(None, headers[:30]))
                raise InputError(
                    f"{flag} {name}: {'several columns have' if own else 'no column has'} that "
                    f"header. Give its letter, or one of: {known}"
                )
            role, unit = _split(target)
            role = AREA_KEY if role == "area" else role
            found[own[0]] = column = layout.Column(
                own[0], role, unit=unit or self._unit(role, header_of(headers[own[0]]))
            )
            try:
                check_role(column)
            except ValueProblem as problem:
                raise InputError(f"{flag} {name}: {problem}") from None
        return found

    def _meant(self, header: Header, cells: Sequence[Cell]) -> tuple[str, bool] | None:
        """The input that a header speaks of, and whether it says no more than that."""
        read = {*self.template.chain.inputs, *self.template.choosing_keys}
        values = [found.value for cell in cells if (found := amount_in(cell))]
        name = re.sub(r"[_ ](mm|cm|in|yrs?|years)$", "", header.name, flags=re.IGNORECASE)
        for meaning, keys in _KEYS.items() if values else ():
            if meaning in ("surface_chloride", "threshold") and not (
                header.unit(CHLORIDE) or header.says("chloride")
            ):
                continue  # CS is also a condition state
            if (
                meaning == "water_binder_ratio"
                and not says_only(name, meaning, "ratio")
                and max(values) > 2
            ):
                continue  # and WB is westbound
            by_its_unit = meaning == "diffusivity" and any(
                DIFFUSIVITY.unit(SCALED.sub(r"\2", text)) for text in header.bracketed
            )
            if says(name, meaning) or by_its_unit:
                key = next((key for key in keys if key in read), keys[0])
                remarks = (
                    text for text in header.bracketed if says(text, "specified", "extreme", "other")
                )
                return key, says_only(name, meaning, "measured", "mean", "ratio") and not any(
                    remarks
                )
        specs = self.template.chain.layout.specs
        for key in sorted(read):
            labels = (key.rpartition(".")[2], specs[key].label if key in specs else "")
            if any(cells) and folded(name) in filter(None, map(folded, labels)):
                return key, False
        return None

    def _for_the_budget(self, index: int, header: Header, taken: set[str]) -> layout.Column | None:
        if folded(header.text) == "weight" and "weight" not in taken:
            return layout.Column(index, "weight")
        if AREA_KEY in taken or not header.says("area"):
            return None
        if unit := _unit_of_area(header):
            return layout.Column(index, AREA_KEY, unit=unit)
        self.unitless_areas.append(header.text)
        return None

    def of_an_inventory(self, sheet: str, head: Sequence[Row]) -> layout.Table:
        """Of its own headers, only those count that the user names."""
        headers = header_texts(head, len(head[0][1]))
        roles = {"id": "id", "year_built": "built"}
        roles |= {inventory.AREA: AREA_KEY} if self.is_for_a_budget else {}
        roles |= {STEEL: STEEL} if inventory.credits_epoxy(self.template) else {}
        columns = self._stated(headers)
        stated = {_subject(column.role) for column in columns.values()}
        for index, text in enumerate(headers):
            role = roles.get(text, "unused")
            unit = "m2" * (role == AREA_KEY)
            columns.setdefault(
                index,
                layout.Column(index, "unused" if _subject(role) in stated else role, unit=unit),
            )
        return self._table_of(sheet, head, columns)

    def _inferred(
        self, index: int, text: str, cells: Sequence[Cell], taken: set[str]
    ) -> layout.Column:
        header, unused = header_of(text), layout.Column(index, "unused")
        if self.is_for_a_budget and (found_role := self._for_the_budget(index, header, taken)):
            return found_role
        if header.says("rebuilt") and "rebuilt" not in taken and any(map(_is_a_year, cells)):
            advice = f'If the deck was renewed, give it that role (--column "{text}=rebuilt").'
            cause = (
                f"{shown(text)} is not used, so a member that was rebuilt counts as the old one."
            )
            self.doubts.append(Doubt(f"{cause} {advice}", "the rebuilt members"))
            return unused
        if not (meant := self._meant(header, cells)) or (
            meant[0] in taken and not says(text, "scatter")
        ):
            return unused
        key, is_plain = meant
        given, found = lookup(self.template.data, key), self.template.chain.inputs.get(key)
        target = key + ".mean" * bool(
            isinstance(given, dict) or (given is None and found and found.family)
        )
        if target != key and says(text, "scatter"):
            target = key + (".std" if header.bracketed and header.bracketed != ["%"] else ".cov")
        unit, spec = self._unit(key, header), self.template.chain.layout.specs.get(key)
        kind = spec.kind if spec else TIME if key == AGE else None
        in_cells = any((own := amount_in(cell)) and own.unit for cell in cells)
        if is_plain and kind and (in_cells or kind.unit(unit) or SCALED.match(unit)):
            return layout.Column(index, target, unit=unit)
        example = (
            " [UNIT]" if kind and not (in_cells or kind.unit(unit) or SCALED.match(unit)) else ""
        )
        self.questions.append(
            f'{shown(text)} may mean {key}. Say so with --column "{text}={target}{example}", or '
            f'pass it over with --column "{text}=unused"'
        )
        return unused

    def table(self, sheet: str, head: Sequence[Row], body: Sequence[Row]) -> layout.Table:
        width = max(len(cells) for _, cells in head)
        headers = header_texts(head, width)
        columns = self._stated(headers)
        stated = {_subject(column.role) for column in columns.values()}
        known = [
            c
            for i, text in enumerate(headers)
            if i not in columns and (c := column_of(i, text)).role != "other"
        ]
        ids = sorted((c for c in known if c.role == "id"), key=lambda c: folded(c.header) != "id")
        for own in known:
            role = own.key or own.role
            if role not in ("id", "built") or (_subject(role) not in stated and own not in ids[1:]):
                scale = f"1e{round(math.log10(own.scale))} " * (own.scale != 1)
                columns[own.index] = layout.Column(own.index, role, unit=scale + own.unit)
        taken = {
            _subject(c.role) for c in columns.values() if not c.role.endswith((".std", ".cov"))
        }
        for index, text in enumerate(headers):
            if index not in columns:
                columns[index] = self._inferred(
                    index, text, [cell_at(c, index) for _, c in body], taken
                )
                self.inferred += [columns[index]] * (columns[index].role not in _NO_INPUTS)
        self._ask_if_all_get_one_life(columns, headers)
        if self.is_for_a_budget and all(c.role != AREA_KEY for c in columns.values()):
            self.questions += [
                f'{shown(text)} may be the area. Say so with --column "{text}=area [UNIT]", or '
                f'pass it over with --column "{text}=unused"'
                for text in self.unitless_areas
            ]
        return self._table_of(sheet, head, columns)

    def _table_of(
        self, sheet: str, head: Sequence[Row], columns: Mapping[int, layout.Column]
    ) -> layout.Table:
        checks = headers_of(head, width := len(columns))
        listed = (replace(columns[i], header=checks[i].text) for i in range(width))
        return layout.Table(sheet, (head[0][0], head[-1][0]), head[-1][0] + 1, None, tuple(listed))

    def _ask_if_all_get_one_life(
        self, columns: Mapping[int, layout.Column], headers: Sequence[str]
    ) -> None:
        read = {*self.template.chain.inputs, *self.template.choosing_keys, AGE}
        idle = [c for c in self.inferred if _subject(c.role) not in read]
        if any(
            c not in idle and _subject(c.role) not in (*_NO_INPUTS, "id", "rebuilt", AGE)
            for c in columns.values()
        ):
            return
        for column in idle:
            text = headers[column.index]
            self.questions.append(
                f"{shown(text)} means {column.role}, which the template does not use, so every "
                "row would "
                "get the same life. Use a template that does, or pass it over with --column "
                f'"{text}=unused"'
            )
        for index, text in enumerate(headers):
            if (
                columns[index].role == "unused"
                and likely_key(text)
                and not any(
                    folded(n) in (folded(text), folded(header_of(text).name)) for n in self.chosen
                )
            ):
                self.questions.append(
                    f"{shown(text)} is no key, so every row would get the template's life. "
                    f"{likely_key(text)} "
                    f'Or pass it over with --column "{text}=unused"'
                )


def _subject(role: str) -> str:
    return AGE if role == "built" else re.sub(r"\.(mean|std|cov)$", "", role)


def refuse_twice(place: str, columns: Sequence[Column]) -> None:
    meanings = [
        "the age" if c.role == "built" or c.key == AGE else c.key or f"the {c.role}"
        for c in columns
        if c.role != "other"
    ]
    for meaning in meanings:
        if meanings.count(meaning) > 1:
            both = [
                shown(c.header)
                for c, own in zip((c for c in columns if c.role != "other"), meanings, strict=True)
                if own == meaning
            ]
            raise InputError(
                f"{place}: two columns give {meaning}: {' and '.join(both)}. Keep one, or pass "
                'one over with --column "HEADER=unused"'
            )
