import datetime
import io
import pickle
import struct
import subprocess
import zipfile
from decimal import Decimal

import numpy as np
import openpyxl
import pytest
import xlsxwriter

from mixbounds.reading import source, workbook
from mixbounds.reading.sheets import read_sheets

ROWS = [["site", "depth"], ["a", 1.25], ["b", -3], ["c", 1e-20]]
VALUES = [1.25, -3, 1e-20]


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch, request):
    """Starting the reader's own process costs more than a small workbook does."""

    def run(program, input, **options):
        return subprocess.CompletedProcess(program, 0, pickle.dumps(read_sheets(input)))

    if "own_process" not in request.fixturenames:
        monkeypatch.setattr(workbook.subprocess, "run", run)


@pytest.fixture
def own_process():
    """For the tests that need that process: it limits the memory, and survives a damaged file."""


def xlsx(**sheets):
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def edited(content, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as before, zipfile.ZipFile(file, "w") as after:
        assert any(old in before.read(name) for name in before.namelist())
        for name in before.namelist():
            after.writestr(name, before.read(name).replace(old, new))
    return file.getvalue()


def written_by_xlsxwriter(write):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 1, ["x", 100.5, 99.5, 100.25])
        write(sheet)
    return file.getvalue()


def ods(*cells, below=""):
    """One column, from the attributes and the content of each cell, and any XML `below` it."""
    rows = "".join(
        f"<table:table-row><table:table-cell {attributes}>{content}</table:table-cell>"
        "</table:table-row>"
        for attributes, content in cells
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="a">{rows}{below}</table:table>')
    return file.getvalue()


def xls(*cells, stray=None):
    """One column of BIFF8 records, each a type and a value, in the least compound file."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def start(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def entry(name, kind, child, first, size):
        name = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBx3i36xiQ", name, len(name), kind, -1, -1, child, first, size)

    stream = start(5) + record(0x85, struct.pack("<I2xBx", 37, 1) + b"a") + record(10) + start(16)
    for row, (kind, value) in enumerate(cells):
        stream += record(kind, struct.pack("<H4x", row) + value)
    if stray:
        stream += record(0x203, struct.pack("<HH2xd", *stray, 7))
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16)
    header += struct.pack("<5H10x3I5i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0) + bytes(4)
    sectors = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    parts = header.ljust(512, b"\xff"), sectors.ljust(512, b"\xff"), folder.ljust(512, b"\0")
    return b"".join(parts) + (stream + record(10)).ljust(4096, b"\0")


def npy(array, save=np.save):
    file = io.BytesIO()
    save(file, array)
    return file.getvalue()


def test_table_anywhere_on_a_sheet(read):
    rows = [["Survey"], [], *([None, *row] for row in ROWS), [None, "d"]]
    column = read(xlsx(data=rows))
    assert (column.values.tolist(), column.name, column.missing) == (VALUES, "depth", 1)
    assert "Left out 1 missing value, at row 7." in column.notes


def test_choice_of_sheet(read, refused):
    column = read(xlsx(about=[["Version", 2]], data=ROWS))
    assert column.values.tolist() == VALUES
    assert column.notes[0] == 'Read sheet "data", and not "about".'
    two = xlsx(first=[["x"], [7], [8]], second=ROWS)
    assert '--sheet: 1 "first", 2 "second"' in refused(two)
    assert "no such sheet" in refused(two, sheet="third")
    for options in ({"sheet": "SECOND"}, {"sheet": "2"}, {"column": "depth"}):
        assert read(two, **options).values.tolist() == VALUES


def test_stored_numbers_ignore_the_decimal_mark_of_text(read):
    assert read(xlsx(data=[["x"], [1.234], ["2,5"], [3]])).values.tolist() == [1.234, 2.5, 3]


@pytest.mark.parametrize("cell", [True, datetime.date(2024, 1, 2), "#DIV/0!", "=B2*2"])
def test_cell_that_is_no_number(refused, cell):
    assert refused(xlsx(data=[*ROWS, ["d", cell]])).startswith("row 5: ")


def test_saved_result_of_a_formula(read):
    content = xlsx(data=[*ROWS, ["d", "=B2*2"]])
    assert read(edited(content, b"</f><v />", b"</f><v>2.5</v>")).values.tolist() == [*VALUES, 2.5]


@pytest.mark.parametrize(
    "write",
    [
        lambda sheet: sheet.write_formula("B5", "=B2+1"),
        lambda sheet: sheet.write_array_formula("A5:B5", "{=TRANSPOSE(B2:B3)}"),
    ],
)
def test_placeholder_of_a_formula_is_not_data(refused, write):
    problem = refused(written_by_xlsxwriter(write), column="x")
    assert "in cell B5" in problem and "no saved result" in problem


def test_zero_that_a_formula_did_give(read):
    content = written_by_xlsxwriter(lambda sheet: sheet.write_formula("B5", "=B2-B2"))
    assert read(edited(content, b' fullCalcOnLoad="1"', b"")).values[-1] == 0


@pytest.mark.parametrize("end", [b"</f>\n  ", b"</f> <v> </v> "])
def test_unsaved_formula_however_it_is_laid_out(refused, end):
    content = edited(xlsx(data=[*ROWS, ["d", "=B2*2"]]), b"</f><v />", end)
    assert "in cell B5" in refused(edited(content, b' fullCalcOnLoad="1"', b""))


def test_column_of_unsaved_formulas_is_not_passed_over(read, refused):
    content = xlsx(data=[["x", "y"], [1.5, "=A2*2"], [2.5, "=A3*2"]])
    assert "several numeric columns" in refused(content)
    assert read(content, column="x").values.tolist() == [1.5, 2.5]


def test_ods(read, refused):
    values = [(f'office:value-type="float" office:value="{value}"', "") for value in VALUES]
    assert read(ods(*values)).values.tolist() == VALUES
    formula = 'table:formula="of:=1/0"'
    error = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    assert '"#ERROR!"' in refused(ods(*values, (f"{formula} {error}", "<text:p>#DIV/0!</text:p>")))
    assert "no saved result" in refused(ods(*values, (formula, "")))


def test_xls(read, refused):
    values = [(0x203, struct.pack("<d", value)) for value in VALUES]
    assert read(xls(*values)).values.tolist() == VALUES
    assert '"#ERROR!" in cell A4' in refused(xls(*values, (0x205, b"\x07\x01")))
    uncalculated = struct.pack("<dH4xH", 0, 2, 3) + b"\x1e\x07\0"
    assert "no saved result" in refused(xls(*values, (6, uncalculated)))


ODS_VALUES = [(f'office:value-type="float" office:value="{value}"', "") for value in VALUES]
XLS_VALUES = [(0x203, struct.pack("<d", value)) for value in VALUES]
NA_FORMULA, NA_SHOWN = 'table:formula="of:=NA()" ', "<text:p>#N/A</text:p>"
NOT_AVAILABLE = {
    "xlsx": lambda: xlsx(data=[*ROWS, ["d", "#N/A"]]),
    "xls": lambda: xls(*XLS_VALUES, (0x205, b"\x2a\x01")),
    "xls, from a formula": lambda: xls(
        *XLS_VALUES, (6, b"\2\0\x2a\0\0\0\xff\xff" + struct.pack("<6xH", 2) + b"\x1c\x2a")
    ),
    "ods": lambda: ods(*ODS_VALUES, (NA_FORMULA + 'calcext:value-type="error"', NA_SHOWN)),
    "ods, stored as 0": lambda: ods(*ODS_VALUES, (NA_FORMULA + 'office:value="0"', NA_SHOWN)),
}


@pytest.mark.parametrize("form", NOT_AVAILABLE)
def test_not_available_is_missing_in_every_format(read, form):
    column = read(NOT_AVAILABLE[form]())
    assert (column.values.tolist(), column.missing) == (VALUES, 1)


def test_ods_repeats_cells_and_keeps_remarks_and_dates_apart(read, refused):
    twice = (
        '<table:table-row table:number-rows-repeated="2"><table:table-cell office:value="4"/>'
        '<table:table-cell table:number-columns-repeated="16383"/></table:table-row>'
    )
    remark = "<office:annotation><text:p>see 7</text:p></office:annotation>"
    name = ("", remark + "<text:p>sea<text:s/><text:span>depth</text:span></text:p>")
    column = read(ods(name, *ODS_VALUES, below=twice))
    assert (column.values.tolist(), column.name) == ([*VALUES, 4, 4], "sea depth")
    year = ('office:date-value="2024-01-02"', "<text:p>2024</text:p>")
    assert "2024-01-02" in refused(ods(*ODS_VALUES, year))


def with_stray(address, value, on="data"):
    book, file = openpyxl.Workbook(), io.BytesIO()
    sheets = {"data": book.active, "other": book.create_sheet()}
    for row in ROWS:
        sheets["data"].append(row)
    sheets[on][address] = value
    book.save(file)
    return file.getvalue()


FAR_IN_ODS = (
    '<table:table-row table:number-rows-repeated="1048572"/><table:table-row>'
    '<table:table-cell table:number-columns-repeated="16383"/>'
    '<table:table-cell office:value="7"/></table:table-row>'
)
STRAYS = {
    "from column 61": lambda: with_stray("BI1048576", "x"),
    "1 cell far to the right": lambda: with_stray("XFD1", 7),
    "and not": lambda: with_stray("XFD1048576", 7, on="other"),
    "1,048,571 blank rows among the values, first at row 5": lambda: with_stray("F1048576", "x"),
    "from column 16,384": lambda: ods(*ODS_VALUES, below=FAR_IN_ODS),
    "from column 256": lambda: xls(*XLS_VALUES, stray=(65535, 255)),
}


@pytest.mark.parametrize("note", STRAYS)
def test_far_stray_cell(read, own_process, note):
    column = read(STRAYS[note]())
    assert column.values.tolist() == VALUES
    assert note in " ".join(column.notes)


def test_run_of_numbers_keeps_its_columns_beside_a_stray_cell(read):
    def run(*numbers):  # MULRK, from column A
        body = b"".join(struct.pack("<HI", 0, number << 2 | 2) for number in numbers)
        return 0xBD, body[2:] + struct.pack("<H", len(numbers) - 1)

    content = xls(run(5, 2, 9), run(8, 1, 4), run(6, 7, 3), stray=(60000, 200))
    assert read(content, column=3).values.tolist() == [9, 4, 3]


def test_far_cell_in_the_column_keeps_its_address(refused):
    assert '"x" in cell B900000' in refused(with_stray("B900000", "x"))


def test_long_numbers_keep_their_digits(read):
    long = 10**18 + 63
    content = edited(xlsx(data=[["x"], [7], [1e12 + 0.1]]), b"<v>7<", b"<v>%d<" % long)
    exact = read(content, needs_digits=np.isfinite).values.tolist()
    assert exact == [long, Decimal("1000000000000.1")]
    assert read(npy(np.array([long, 1])), needs_digits=np.isfinite).values.tolist() == [long, 1]


def test_recorded_range_is_not_trusted(read):
    content = edited(xlsx(data=ROWS), b"<sheetViews>", b'<dimension ref="A1:B2"/><sheetViews>')
    assert read(content).values.tolist() == VALUES


def test_unusable_workbooks(monkeypatch, own_process, refused):
    content = xlsx(data=ROWS)
    assert "damaged" in refused(content[:-100])
    assert "damaged" in refused(edited(content, b"</sheetData>", b""))
    assert "npz" in refused(npy(np.ones(3), np.savez))
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 1000)
    assert "the limit for a workbook" in refused(content)


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "f4", "i2", "u8"])
@pytest.mark.parametrize("shape", [(3,), (3, 1), (1, 3)])
def test_array_types_and_shapes(read, dtype, shape):
    values = read(npy(np.array([4, 0, 7], dtype).reshape(shape))).values
    assert (values.dtype, values.tolist()) == (dtype, [4, 0, 7])


def test_array_columns(read, refused):
    matrix = npy(np.asfortranarray([[1, 2], [3, np.nan], [5, 6]]))
    column = read(matrix, column="2")
    assert (column.values.tolist(), column.missing) == ([2, 6], 1)
    assert "several numeric columns: 1 to 2" in refused(matrix)
    assert "1 to 2" in refused(matrix, column="0")
    records = npy(np.array([("a", 1.5), ("b", 2.5)], [("site", "U1"), ("Depth", "f8")]))
    assert read(records).values.tolist() == [1.5, 2.5]
    assert read(records, column="depth").name == "Depth"


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (np.array([1.0, None]), "Python objects"),
        (np.array([1j, 2]), "complex128"),
        (np.array([True, False]), "bool"),
        (np.ones((2, 2, 2)), "(2, 2, 2)"),
        (np.ones(0), "no numbers"),
    ],
)
def test_unusable_arrays(refused, array, cause):
    assert cause in refused(npy(array))


def test_array_cut_short_or_too_long(monkeypatch, refused):
    content = npy(np.ones(20))
    assert "incomplete" in refused(content[:-8])
    assert "incomplete" in refused(content[:20])
    assert "damaged" in refused(b"\x93NUMPY\2\0\xff\xff\xff\xff")  # a header of 4 GB
    monkeypatch.setattr(source, "MAX_ROWS", 19)
    assert "more than 19 values" in refused(content)
