import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest

from mixbounds.reading import source, workbook

ROWS = [["site", "depth"], ["a", 1.25], ["b", -3], ["c", 1e-20]]
VALUES = [1.25, -3, 1e-20]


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


def test_recorded_range_is_not_trusted(read):
    content = edited(xlsx(data=ROWS), b"<sheetViews>", b'<dimension ref="A1:B2"/><sheetViews>')
    assert read(content).values.tolist() == VALUES


def test_unusable_workbooks(monkeypatch, refused):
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
    assert (values.dtype, values.tolist()) == (np.float64, [4, 0, 7])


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
        (np.array([1, np.inf]), "index 1"),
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
    monkeypatch.setattr(source, "MAX_ROWS", 19)
    assert "more than 19 values" in refused(content)
