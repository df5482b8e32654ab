"""Small xlsx files, made in memory."""

import io
import zipfile

import openpyxl

FIRST_SHEET = "xl/worksheets/sheet1.xml"


def book_of(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Week {number}")
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx(*sheets):
    return saved(book_of(*sheets))


def edited(data, old, new):
    """The workbook with a change to the XML of its first sheet."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        assert old in source.read(FIRST_SHEET)
        for name in source.namelist():
            content = source.read(name)
            copy.writestr(name, content.replace(old, new) if name == FIRST_SHEET else content)
    return file.getvalue()
