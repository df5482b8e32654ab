import datetime
import io
import zipfile

import pytest

from lanegame.files import read_roster
from tests.files.workbooks import book_of, edited, saved, xlsx

ROWS = [["Name", "VOT"], ["a", 1.234]]


def read(data):
    return read_roster(data, true_vot=10)


def entries(data):
    return read(data).iloc[:, :2].to_numpy().tolist()


def test_workbook_with_a_cover_a_title_and_numbers_as_text():
    rows = [["Class"], [], [None, "Name", "VOT"], [None, "a", 1.234, "remark"], [], [None, 101, "$2,5"]]
    assert entries(xlsx([["Read me"]], rows)) == [["a", 1.234], ["101", 2.5]]


def test_the_open_sheet_is_read_and_the_other_visible_ones_are_noted():
    book = book_of(ROWS, [["Name", "VOT"], ["b", 2]], ROWS)
    book.active = 1
    book["Week 3"].sheet_state = "hidden"
    roster = read(saved(book))
    assert roster.name.tolist() == ["b"]
    assert roster.attrs["notes"][0].startswith("Sheet 'Week 2' was read, and not 'Week 1'. ")


def test_formulas_give_their_saved_result_or_else_their_text():
    data = xlsx([["Name", "VOT"], ["=1+1", "=2*3"]])
    with pytest.raises(ValueError, match=r"'=2\*3' is not a number"):
        read(data)
    assert entries(edited(data, b"<f>2*3</f>", b"<f>2*3</f><v>6</v>")) == [["=1+1", 6]]


def test_dates_ticks_and_percentages_are_not_amounts():
    book = book_of([["Name", "VOT"], ["a", datetime.date(2025, 5, 12)], ["b", True], ["c", 0.12]])
    book.active["B4"].number_format = "0%"
    with pytest.raises(ValueError, match=r"(?s)2025-05-12.*'True'.*'12%' is not a number"):
        read(saved(book))


def test_a_wrong_stated_extent_loses_no_rows():
    assert entries(edited(xlsx(ROWS), b'ref="A1:B2"', b'ref="A1:A1"')) == [["a", 1.234]]


@pytest.mark.parametrize(("cell", "message"), [("A200001", "200,000 rows"), ("SG2", "500 columns")])
def test_workbook_extent_is_bounded(cell, message):
    book = book_of(ROWS)
    book.active[cell] = 1
    with pytest.raises(ValueError, match=message):
        read(saved(book))


def test_empty_cells_count_towards_the_bound():
    wide = b"".join(b'<row r="%d"><c r="XFD%d"/></row>' % (row, row) for row in range(3, 200))
    with pytest.raises(ValueError, match="3,000,000 cells"):
        read(edited(xlsx(ROWS), b"</sheetData>", wide + b"</sheetData>"))


def test_unpacked_size_is_bounded():
    with pytest.raises(ValueError, match=r"unpacked.*30 MB"):
        read(edited(xlsx(ROWS), b"</sheetData>", b" " * 30_000_000 + b"</sheetData>"))


def test_xml_entities_are_not_expanded():
    data = edited(xlsx(ROWS), b"<worksheet ", b'<!DOCTYPE worksheet [<!ENTITY n "5">]><worksheet ')
    with pytest.raises(ValueError, match="damaged"):
        read(edited(data, b"1.234", b"&n;"))


def test_text_extent_is_bounded():
    with pytest.raises(ValueError, match="200,000 rows"):
        read(b"\n" * 200_000 + b"a,1")
    with pytest.raises(ValueError, match="500 columns"):
        read(b"a" + b",1" * 500)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old Excel file"),
        (b"%PDF-1.7", "PDF"),
        (b"\x89PNG\r\n", "picture"),
        (b"<!DOCTYPE html>", "web page"),
        (b'[{"name": "a"}]', "JSON"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_other_formats_are_named(data, message):
    with pytest.raises(ValueError, match=message):
        read(data)


@pytest.mark.parametrize(("part", "message"), [("content.xml", "OpenDocument"), ("class.csv", "an archive")])
def test_other_archives_are_named(part, message):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(part, "")
    with pytest.raises(ValueError, match=message):
        read(file.getvalue())
