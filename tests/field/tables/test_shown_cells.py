"""A workbook's cells are read as a spreadsheet shows them. They hold ASTM C1556's example."""

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text
from workbook_files import DEPTHS, PROFILE, VALUES, members_of, workbook, zipped

import coverlife

HEAD = ("Depth [mm]", "Chloride")


def in_percent_xlsx(path):
    with xlsxwriter.Workbook(path) as book:
        sheet, percent = book.add_worksheet(), book.add_format({"num_format": "0.000%"})
        sheet.write_row(0, 0, HEAD)
        sheet.write_column(1, 0, DEPTHS)
        sheet.write_column(1, 1, [value / 100 for value in VALUES], percent)


def in_percent_xls(path):
    sheet = (book := xlwt.Workbook()).add_sheet("S")
    for row, (depth, value) in enumerate([HEAD, *zip(DEPTHS, VALUES, strict=True)]):
        sheet.write(row, 0, depth)
        sheet.write(row, 1, value / 100 if row else value, xlwt.easyxf(num_format_str="0.000%"))
    book.save(path)


def in_percent_ods(path):
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet := table.Table(name="S"))
    for own in [HEAD, *zip(DEPTHS, VALUES, strict=True)]:
        sheet.addElement(row := table.TableRow())
        for cell, kind, scale in zip(own, ("float", "percentage"), (1, 100), strict=True):
            given = {} if own is HEAD else {"valuetype": kind, "value": cell / scale}
            row.addElement(element := table.TableCell(**given or {"valuetype": "string"}))
            element.addElement(text.P(text=str(cell)))
    book.write(path)


def surface_in(path):
    (profile,) = coverlife.fit(path, age="1 yr", initial=0.085).profiles
    return profile.surface_chloride


@pytest.mark.parametrize("write", [in_percent_xlsx, in_percent_xls, in_percent_ods])
def test_percentages(write, tmp_path):
    write(str(path := tmp_path / f"core.{write.__name__.rpartition('_')[2]}"))
    assert surface_in(path) == pytest.approx(0.605, abs=0.001)


def test_merged_cells_in_xls(tmp_path):
    sheet = (book := xlwt.Workbook()).add_sheet("S")
    for column, header in enumerate(("Depth [mm]", "Chloride [%]", "Age [yr]")):
        sheet.write(0, column, header)
    for row, own in enumerate(zip(DEPTHS, VALUES, strict=True), start=1):
        sheet.write(row, 0, own[0])
        sheet.write(row, 1, own[1])
    sheet.write_merge(1, len(DEPTHS), 2, 2, 7)
    book.save(str(tmp_path / "core.xls"))
    assert coverlife.fit(tmp_path / "core.xls").profiles[0].age_yr == 7


def test_a_formula_without_its_result_is_refused(tmp_path):
    members = members_of(workbook("xlsx", S=PROFILE))
    sheet = "xl/worksheets/sheet1.xml"
    members[sheet] = members[sheet].replace(b"<v>0.41</v>", b"<f>41/100</f>")
    (tmp_path / "core.xlsx").write_bytes(zipped(members))
    with pytest.raises(coverlife.InputError, match=r"row 4.*formula"):
        surface_in(tmp_path / "core.xlsx")
