"""Recording into a user's workbook fills empty cells, and changes nothing else."""

import re
import zipfile
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from hybridopt import InputError
from hybridopt.files.progress.recording import enter
from hybridopt.files.xlsx.markup import parse
from hybridopt.model.progress.records import Record

BOOKS = Path(__file__).parents[1] / "data" / "workbooks"  # Invented.
SHEET = "xl/worksheets/sheet1.xml"
B = Record("B", 2000.0)


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def repack(path, parts):
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "done.xlsx"


@pytest.fixture
def recorded(ledger, path):
    def sheet_after(record=B, kind=None):
        book = ledger(kind and (BOOKS / f"book-{kind}.xlsx").read_bytes(), path.name)
        enter(book, record, None)
        assert record in book.records()
        return openpyxl.load_workbook(path).active

    return sheet_after


def save_rows(path, *rows, epoch=None):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    book.save(path)


@pytest.mark.filterwarnings("ignore:Cell C2 is marked as a date")
@pytest.mark.parametrize("kind", ["baddate", "comment", "dress", "merged", "table"])
def test_all_but_the_new_row_stays_byte_for_byte(recorded, path, kind):
    def without_news(parts):
        ranges = rb'(<dimension|<autoFilter|<table [^>]*?) ref="[^"]*"'
        new_row = rb'<row r="\d">.*?</row>'
        return {name: re.sub(ranges + b"|" + new_row, b"", data) for name, data in parts.items()}

    recorded(kind=kind)
    assert without_news(parts_of(path)) == without_news(parts_of(BOOKS / f"book-{kind}.xlsx"))


def test_a_table_grows_by_the_new_row_and_column(recorded):
    table = recorded(Record("B", 2000.0, wear={"tool": 0.2}), "table").tables["Table1"]
    assert (table.ref, table.autoFilter.ref) == ("A1:D3", "A1:D3")
    assert table.column_names == ["job", "finished", "note", "tool"]


def test_merged_cells_are_passed_over(recorded):
    assert [cell.value for cell in recorded(kind="merged")["A"]] == ["job", "A", None, "B"]


def test_a_date_looks_like_the_one_above(recorded):
    assert recorded(kind="comment")["B3"].number_format == "dd.mm.yyyy hh:mm"


def test_dates_count_from_the_workbooks_own_epoch(recorded, path):
    save_rows(path, ["job", "finished"], epoch=MAC_EPOCH)
    assert recorded(Record("B", 9.0))["B2"].value == datetime(2026, 3, 23, 15)


def test_a_new_column_goes_beyond_notes_that_have_no_header(recorded, path):
    save_rows(path, ["job"], ["A", "a note"])
    rows = list(recorded(Record("B", 9.0)).values)
    assert rows[:2] == [("job", None, "finished"), ("A", "a note", None)]


def test_formulas_stay_and_are_calculated_again(recorded, path):
    save_rows(path, ["job", "finished", "=COUNTA(A:A)"])
    parts = parts_of(path)
    parts["xl/workbook.xml"] = re.sub(b"<calcPr.*?>", b"", parts["xl/workbook.xml"])
    repack(path, parts)
    assert recorded()["C1"].value == "=COUNTA(A:A)"
    assert b'<calcPr fullCalcOnLoad="1"/></workbook>' in parts_of(path)["xl/workbook.xml"]


def test_a_sheet_with_prefixes_and_no_addresses_is_added_to(recorded, path):
    parts = parts_of(BOOKS / "book-comment.xlsx")
    bare = re.sub(rb' r="\w+"', b"", parts[SHEET]).replace(b"xmlns=", b"xmlns:x=")
    repack(path, parts | {SHEET: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", bare)})
    assert recorded()["A3"].value == "B"


def test_a_work_lists_filled_cell_is_never_overwritten(recorded, path):
    save_rows(path, ["job", "planned start", "finished"], ["B", 0, "open"])
    assert [row[:2] for row in recorded().values][1:] == [("B", 0), ("B", None)]
    assert openpyxl.load_workbook(path).active["C2"].value == "open"


def test_a_signed_workbook_is_refused_for_that_cause(recorded, path):
    repack(path, parts_of(BOOKS / "book-table.xlsx") | {"_xmlsignatures/sig1.xml": b"<a/>"})
    before = path.read_bytes()
    with pytest.raises(InputError, match="digitally signed"):
        recorded()
    assert path.read_bytes() == before


def test_markup_is_written_back_as_it_was_read():
    text = (
        """<?xml version="1.0"?>\r\n<a b='>"' c="x&#10;y"><!-- <c> --><![CDATA[<d>]]><e /></a >"""
    )
    assert str(parse(text)) == text
