"""Files of counts for the tests, and what was read from them."""

import io

from openpyxl import Workbook


def rows(table):
    return list(table.itertuples(index=False, name=None))


def workbook(*sheets, hidden="", style=None):
    """`hidden` has the letters of columns, and `style` is the number format of the first."""
    book, file = Workbook(), io.BytesIO()
    for lines in sheets:
        sheet = book.create_sheet()
        for line in lines:
            sheet.append(line)
        for letter in hidden:
            sheet.column_dimensions[letter].hidden = True
        for cell in sheet["A"] if style else ():
            cell.number_format = style
    book.save(file)
    return file.getvalue()
