"""Workbooks of every format, made from cells at given places."""

import io
import zipfile

import xlsxwriter
import xlwt
from odf import opendocument, style, table, text

# The example of ASTM C1556, whose surface chloride is 0.604841 %.
DEPTHS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 25]
VALUES = [0.368, 0.45, 0.41, 0.326, 0.266, 0.231, 0.175, 0.183, 0.132, 0.124, 0.117, 0.08, 0.078]
ROWS = [("Depth [mm]", "Chloride [%]"), *zip(DEPTHS, VALUES, strict=True)]
PROFILE = {(r, c): cell for r, row in enumerate(ROWS) for c, cell in enumerate(row)}


def _xlsx(file, sheets):
    with xlsxwriter.Workbook(file) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            if name == "Hidden":
                sheet.hide()
            for place, cell in cells.items():
                if str(cell).startswith("#"):
                    sheet.write_formula(*place, "=1/0", None, cell)
                else:
                    sheet.write(*place, cell)


def _xls(file, sheets):
    book = xlwt.Workbook()
    for name, cells in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name == "Hidden")
        for place, cell in cells.items():
            sheet.write(*place, cell)
    book.save(file)


def _ods(file, sheets):
    book, hidden = opendocument.OpenDocumentSpreadsheet(), style.Style(name="h", family="table")
    hidden.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(hidden)
    for name, cells in sheets.items():
        sheet = table.Table(name=name, **({"stylename": "h"} if name == "Hidden" else {}))
        book.spreadsheet.addElement(sheet)
        last_row = last_column = -1
        for (row, column), value in sorted(cells.items()):
            if row > last_row + 1:
                sheet.addElement(gap := table.TableRow(numberrowsrepeated=row - last_row - 1))
                gap.addElement(table.TableCell())
            if row > last_row:
                sheet.addElement(line := table.TableRow())
                last_column = -1
            if column > last_column + 1:
                line.addElement(table.TableCell(numbercolumnsrepeated=column - last_column - 1))
            number = {} if isinstance(value, str) else {"value": value}
            cell = table.TableCell(valuetype="float" if number else "string", **number)
            cell.addElement(text.P(text=str(value)))
            line.addElement(cell)
            last_row, last_column = row, column
    book.write(file)


def workbook(form, **sheets):
    """Each sheet maps (row, column), from 0, to a cell. The one named Hidden is hidden."""
    {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[form](file := io.BytesIO(), sheets)
    return file.getvalue()


def members_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(members, method=zipfile.ZIP_STORED):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return file.getvalue()
