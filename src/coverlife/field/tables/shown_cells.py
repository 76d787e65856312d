"""What a spreadsheet shows and the parser would lose: errors, percentages and unsaved formulas.

Such cells are turned into texts before it sees them. `workbook_process` knows `_PERCENTAGE`.
"""

import re
from collections.abc import Mapping, Sequence

from coverlife.field.tables.cells import UNSAVED

_PERCENTAGE = "\ue000".encode()  # a private character, which leads the cell's number
_BUILT_IN_PERCENTAGES = {"9": "0%", "10": "0.00%"}
_LITERALS = r'"[^"]*"|[\\_*].'  # in a number format
# No part of a pattern runs past the next cell, so a damaged sheet takes no longer than a whole one.
_CELL = re.compile(rb"<((?:\w+:)?)c(\s[^<>]*)?(?<!/)>((?:[^<]++|<(?!/?\1c[\s>/]))*+)</\1c>")
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^<>]*)?>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_TYPE, _STYLE = (re.compile(rb"""\s%s=["'](\w*)["']""" % name) for name in (b"t", b"s"))
_ODS_CELL = re.compile(rb"(<table:table-cell\s[^<>]*)(?<!/)>((?:\s*<text:p>[^<]*)?)")
_ODS_VALUES = re.compile(rb'\s(?:office|calcext):(?:value-type|value|string-value)="[^"]*"')


def _first(pattern: re.Pattern[bytes], xml: bytes) -> bytes:
    return found[1] if (found := pattern.search(xml)) else b""


class XlsxCells:
    """`styles` holds each style's number format, and `formats` the codes of the book's own."""

    def __init__(self, styles: Sequence[str], formats: Mapping[str, str], book: bytes) -> None:
        codes = {**_BUILT_IN_PERCENTAGES, **formats}
        self._percentages = {
            b"%d" % index
            for index, number in enumerate(styles)
            if "%" in re.sub(_LITERALS, "", codes.get(number, ""))
        }
        self._uncalculated = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", book))
        styled = rb"""|\ss=["'](%s)["']""" % b"|".join(self._percentages)
        self.mark = re.compile(rb"""t=["']e["']|[<:]f[\s>/]""" + styled * bool(self._percentages))

    def as_shown(self, xml: bytes) -> bytes:
        # A library that writes formulas cannot calculate them. It leaves 0, and asks for a run.
        results = (_first(_VALUE, c[3]) for c in _CELL.finditer(xml) if _FORMULA.search(c[3]))
        all_zero = self._uncalculated and all(value in (b"", b"0") for value in results)

        def shown(cell: re.Match[bytes]) -> bytes:
            prefix, attributes, value = cell[1], cell[2] or b"", _first(_VALUE, cell[3])
            kind = _first(_TYPE, attributes) or b"n"
            if kind == b"n" and _FORMULA.search(cell[3]) and (all_zero or not value):
                value = UNSAVED.encode()
            elif kind == b"n" and value and _first(_STYLE, attributes) in self._percentages:
                value = _PERCENTAGE + value
            elif kind != b"e":
                return cell[0]
            start = b'<%sc%s t="str">' % (prefix, _TYPE.sub(b"", attributes))
            return start + b"<%sv>%s</%sv></%sc>" % (prefix, value, prefix, prefix)

        return _CELL.sub(shown, xml)


def ods_as_shown(xml: bytes) -> bytes:
    def shown(cell: re.Match[bytes]) -> bytes:
        if b'value-type="error"' in cell[1]:
            text = cell[2].partition(b">")[2].replace(b'"', b"")
        elif b'value-type="percentage"' in cell[1]:
            text = _PERCENTAGE + _first(re.compile(rb'office:value="([^"]*)"'), cell[1])
        else:
            return cell[0]
        typed = b' office:value-type="string" office:string-value="%s">' % text
        return _ODS_VALUES.sub(b"", cell[1]) + typed + cell[2]

    return _ODS_CELL.sub(shown, xml) if re.search(rb'value-type="(error|percentage)"', xml) else xml
