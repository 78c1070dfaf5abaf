import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bounds import InputError
from mixbounds.reading import text as text_module

FLOATS = st.floats(-1e150, 1e150)
LABELS = st.text("abé ,;\t\"'", max_size=6).map("s{}".format)


@pytest.fixture
def short_head(monkeypatch):
    """Sends all but the first rows down the path that long files take."""
    monkeypatch.setattr(text_module, "HEAD_ROWS", 5)


@settings(max_examples=50)
@given(
    rows=st.lists(st.tuples(LABELS, st.none() | FLOATS), max_size=20),
    separator=st.sampled_from(",;\t"),
    mark=st.sampled_from(".,"),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_reads_back_what_csv_writes(
    read, short_head, rows, separator, mark, end, quoting, encoding
):
    rows = [("first", 0.25), ("second", -1.5), *rows]
    file = io.StringIO()
    writer = csv.writer(file, delimiter=separator, lineterminator=end, quoting=quoting)
    writer.writerow(["site", "x"])
    writer.writerows((label, "" if x is None else repr(x).replace(".", mark)) for label, x in rows)
    column = read(file.getvalue().encode(encoding), column="x")
    assert column.values.tolist() == [x for _, x in rows if x is not None]
    assert column.missing == sum(x is None for _, x in rows)


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("row", ["{}", "a;{}"])
@pytest.mark.parametrize("cell", ["oops", "inf", "1_0", "1e999", "1.234,5.6", "5,", "1 2"])
def test_bad_cell_far_down_has_its_line(refused, short_head, mark, row, cell):
    cells = ["x", *[f"7{mark}25"] * 20]
    cells[17] = cell
    assert refused("\n".join(map(row.format, cells))).startswith(f'line 18: "{cell}"')


def test_rules_hold_far_down(read, refused, short_head):
    rows = "n;x\n" + "a;1,5\n" * 14
    assert "line 16" in refused(rows + "a;1.500\n")
    assert "line 16" in refused(rows + "a;2,5;3\n")
    assert "line 16" in refused(rows + "Total;21\n")
    gappy = read(rows + "a;NA\na;2,5\na;\n")
    assert gappy.notes[-1] == "Left out 2 missing values, first at line 16."
    assert "at line 16" in read(rows + "\n" * 5 + "a;1,5\n" * 5).notes[-1]


def test_long_file_equals_loadtxt(read):
    file = io.StringIO()
    np.savetxt(file, np.random.default_rng(0).standard_cauchy((7000, 2)), header="a b")
    expected = np.loadtxt(io.StringIO(file.getvalue()))[:, 1]
    assert np.array_equal(read(file.getvalue(), column="b").values, expected)


PIECES = [*'0123456789,,;;..\n\n\n\n\t "-#x|\0é', "NA", "1.5", "1,5", "# ", "---", "Total", "(m)"]


@settings(max_examples=120)
@given(
    text=st.lists(st.sampled_from(PIECES), max_size=30).map("".join),
    column=st.sampled_from([None, "x", "2"]),
    decimal=st.sampled_from([None, "point", "comma"]),
)
def test_any_text_gives_finite_values_or_a_refusal(read, text, column, decimal):
    try:
        result = read(text, column=column, decimal=decimal)
    except InputError as error:
        assert error.problem.isprintable()
    else:
        assert result.values.size and np.isfinite(result.values).all()
        assert all(note.isprintable() for note in result.notes)


CELLS = ["1.5", "-2", " 3e2 ", '"4.5"', "NA", "", "nan", "1,234.5", "a", '"a\nb"', ' "c,d"', "# e"]


@settings(max_examples=50)
@given(
    rows=st.lists(st.lists(st.sampled_from(CELLS), min_size=2, max_size=2), max_size=6),
    separator=st.sampled_from(",;\t "),
)
def test_compiled_parser_agrees_with_the_rules(monkeypatch, read, short_head, rows, separator):
    text = "\n".join(map(separator.join, [["g", "x"], *[["a", "0.25"]] * 4, *rows]))

    def outcome():
        try:
            column = read(text, column="x", beside=[("by", "g")])
        except InputError as error:
            return error.problem
        return repr(column)

    compiled = outcome()
    with monkeypatch.context() as patch:
        patch.setattr(text_module.Block, "parse", lambda *arguments: None)
        assert outcome() == compiled
