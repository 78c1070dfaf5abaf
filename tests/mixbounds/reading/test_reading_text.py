import re
from decimal import Decimal

import numpy as np
import pytest

VALUES = [1.25, -0.5, 1234.5]
TABLE = "id,site,depth\n1,Zürich,1.25\n2,Café,-0.5\n3,Oslo,1234.5\n"


@pytest.mark.parametrize(
    "text",
    [
        "1.25\n-0.5\n1234.5",
        "1.25\r\n-0.5\r1234.5\n\n\n\x1a",
        "  +1.25\t\n  -.5 \n1.2345E+03\n",
        "１.２５\n−0.5\n1.2345D+03\n",
        '"1.25"\n"-0.5"\n"1,234.5"\n',
        "1.25,\n-0.5,\n1234.5,\n",
        "1.25 -0.5 1234.5\n",
        "1.25, -0.5, 1234.5\n",
        "```\n1.25\n-0.5\n1234.5\n```\n",
        "1,25\n-0,5\n1\u00a0234,5\n",
        "2024-01-01 1.25\n2024-01-02 -0.5\n2024-01-03 1234.5\n",
    ],
)
def test_values_without_a_header(read, text):
    column = read(text)
    assert (column.values.tolist(), column.name, column.missing) == (VALUES, None, 0)


@pytest.mark.parametrize(
    "text",
    [
        "depth\n1.25\n-0.5\n1234.5\n",
        "# depth\n1.25\n-0.5\n1234.5\n",
        "Survey of 2024\nMean: 411.75\n\ndepth\n-----\n1.25\n-0.5\n1234.5\n",
        "depth\n-\n1.25\n-0.5\n1234.5\n",
        "depth\n–\n1.25\n-0.5\n1234.5\n",
        "site depth\na\t1.25\nb\t-0.5\nc\t1234.5\n",
        "# site depth\na\t1,25\nb\t-0,5\nc\t1234,5\n",
        "by  site\tdepth\np\ta\t1.25\nq\tb\t-0.5\nr\tc\t1234.5\n",
        "site\tdepth\na 1.25\nb -0.5\nc 1234.5\n",
        "depth\n(m)\n1.25\n-0.5\n1234.5\n",
        "depth\n1,25\n-0,5\n1234,5\n",
        "depth\n1.25\n-0.5\n1,234.5\n",
        '"","depth"\n"1",1.25\n"2",-0.5\n"3",1234.5\n',
        '"";"depth"\n"1";1,25\n"2";-0,5\n"3";1234,5\n',
        '"depth"\n"1" 1.25\n"2" -0.5\n"3" 1234.5\n',
        "depth,\n1.25,1\n-0.5,2\n1234.5,3\n",
        "site;depth\na;1,25\nb;-0,5\nc;1.234,5\n;\n;\n",
        'site,depth\na,"1,25"\nb,"-0,5"\nc,"1234,5"\n',
        "sep=:\nsite:depth\na:1.25\nb:-0.5\nc:1234.5\n",
        "Title,\n,\nRows:,3\nsite,depth\n,-\na,1.25\nb,-0.5\nc,1234.5\n",
        "Rows,3,\nsite,by,depth\na,p,1.25\nb,q,-0.5\nc,r,1234.5\n",
        "depth,tags\n1.25,a;3\n-0.5,b;4\n1234.5,c;5\n",
        'depth,note\n1.25,"two\nlines"\n-0.5,"a, b"\n1234.5\n',
        "| site | depth |\n|---|---|\n| a | 1.25 |\n| b | -0.5 |\n| c | 1234.5 |\n",
    ],
)
def test_values_under_a_header(read, text):
    column = read(text)
    assert (column.values.tolist(), column.name, column.missing) == (VALUES, "depth", 0)


@pytest.mark.parametrize("column", ["depth", " DEPTH", "3", 3, "#3"])
@pytest.mark.parametrize("separator", [",", ";", "\t", " ", "|", ", "])
def test_column_by_name_or_number(read, column, separator):
    assert read(TABLE.replace(",", separator), column=column).values.tolist() == VALUES


@pytest.mark.parametrize(
    ("text", "options", "values"),
    [
        ("Survey results\nNew York\t1.5\n\t2.5\nOslo\t3.5\n", {}, [1.5, 2.5, 3.5]),
        ("1,234\n5,678\n", {"decimal": "comma"}, [1.234, 5.678]),
        ("1,234\n5,678\n", {"decimal": "point"}, [1234, 5678]),
        ("1,234\n5,678\n", {"decimal": "point", "column": 2}, [234, 678]),
        ("a,b\n1,234\n5,678\n", {"column": "b"}, [234, 678]),
        ("a;b\n1,5;1,234\n2,5;5,678\n", {"column": "b"}, [1.234, 5.678]),
        ("a b\n1,5 2,5\n3,5 4,5\n", {"column": "b"}, [2.5, 4.5]),
        ("name,b\nSite 1,25\nSite 2,31\n", {}, [25, 31]),
        ("id,2019,2020\n1,1.5,2.5\n2,3.5,4.5\n", {"column": "2019"}, [1.5, 3.5]),
        (",0\n0,1.5\n1,2.5\n", {}, [1.5, 2.5]),
        ("2019\n1.5\n2.5\n", {"skip": "1"}, [1.5, 2.5]),
        ("2019\n1.5\n2.5\n", {"skip": 0}, [2019, 1.5, 2.5]),
        ("2019\n2020\n1987\n", {}, [2019, 2020, 1987]),
        ("3,2\nNA\n2,9\n", {}, [3.2, 2.9]),
        ("# run 7\na b 1.5\nc d 2.5\n", {}, [1.5, 2.5]),
        ("Survey of 2024\n\n1 2 1.5\n2 4 2.5\n3 6 3.5\n", {"column": 3}, [1.5, 2.5, 3.5]),
        ("Exported, 3 May\n\n1 1.5\n2 2.5\n3 3.5\n", {"column": 2}, [1.5, 2.5, 3.5]),
        ("x;site\nNA;Site 1\nNA;Site 1\nNA;Site 2\n14;Site 1\n17;Site 1\n", {}, [14, 17]),
        ('site x\n"Site 1" 19,5\n"Rome, IT" 14,7\n"Rome, IT" 13,6\n', {}, [19.5, 14.7, 13.6]),
        ("NA,1\n-8,2\n6,3\n-0,4\n", {"column": 1}, [-8, 6, 0]),
        ("Rows,2\n\nname,x\na,1.5\nb,2.5\n", {}, [1.5, 2.5]),
        ("PM2.5\n1.5\n2.5\n", {}, [1.5, 2.5]),
        ("24h\n1.5\n2.5\n", {"column": "24h"}, [1.5, 2.5]),
        ("grade,x\nAverage,1.5\nGood,2.5\nAverage,3.5\n", {}, [1.5, 2.5, 3.5]),
    ],
)
def test_what_settles_a_doubt(read, text, options, values):
    assert read(text, **options).values.tolist() == values


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,234\n5,678\n", "--decimal"),
        ("x\n1,234\n5,678\n", 'line 2: the mark in "1,234"'),
        ("1,5\n7,2\n", "--decimal"),
        ("depth, m\n1,5\n7,2\n", "--decimal"),
        ("Results\n1,52\n2,47\n3,61\n", "--decimal"),
        ("Results\n52,1\n47,2\n61,3\n", "--decimal"),
        ("Run 7\n\na 1.5\nb 2.5\nc 3.5\n", "heading or the first value"),
        ("1,5 2,5\n3,5 4,5\n", "--decimal"),
        ("1.5\n2.5\n3,5\n", 'line 3: "3,5" is not a number with a decimal point'),
        ("1.5\n2.5\n3,500\n", 'line 3: "3,500" may have a mistyped decimal mark'),
        ("n,x\na,1,5\nb,2,5\n", "more cells than line 1 has names"),
        ("n,x\na,2.5\nb,1,234.5\nc,3.5\n", 'line 3, "b,1,234.5", has 3 cells'),
        ("n x\nNew York 1.5\nOslo 2.5\nRome 3.5\n", 'line 2, "New York 1.5", has 3 cells'),
        ("n,x\na,1.5\nb\nc,3.5\n", 'line 3, "b", has 1 cell'),
        ("n,x\na,oops\nb,1.5\nc,2.5\n", 'line 2: "oops"'),
        ("n,x\na,#DIV/0!\nb,1.5\nc,2.5\n", 'line 2: "#DIV/0!"'),
        ("n,x\na,NA\nb,oops\nc,1.5\nd,2.5\n", 'line 3: "oops"'),
        ("n,x\na,1.5\nb,2.5\n\nn,x\nc,3.5\n", 'line 5: "x"'),
        ("n,x\na,1.5\nb,2.5\nTotal,4\n", 'line 4 is labelled "Total"'),
        ('x,n\n1.5,"\n2.5,"\n3.5,a\n', "line 2 opens a quote"),
        ('x,n\n1.5,"a\nb"\noops,c\n2.5,d\n', 'line 4: "oops"'),
        (TABLE, 'several numeric columns: 1 "id", 3 "depth"'),
        ("year,price\n2001,$5\n2002,$6\n", "several numeric columns"),
        (",x\n1,\n2,\n3,\n", "row numbers apart"),
        ("2019\n1.5\n2.5\n", "--skip 1 for a heading, or --skip 0 for a value"),
        ("0\n" + "1.5\n" * 10, "heading or the first value"),
        ("1 2\nx\n1.5\n2.5\n3.5\n4.5\n", 'line 1, "1 2", holds numbers'),
        ("1.5\n(2.5)\n3.5\n", "minus sign"),
        ("[1.5 2.5 3.5]", "list in brackets"),
        ("depth\n", 'no values under "depth"'),
        (" \n\n", "is empty"),
    ],
)
def test_refusal_names_the_cause(refused, text, cause):
    assert cause in refused(text)


@pytest.mark.parametrize(
    "cell", ["1.5x", "O.5", "1.2.3", "about 1.5", "<0.5", "ND", "inf", "1e999", "1_0", "#DIV/0!"]
)
@pytest.mark.parametrize("header", ["", "depth\n"])
def test_damaged_first_value_is_no_header(refused, header, cell):
    line = 1 + bool(header)
    assert f'line {line}: "{cell}" is not a finite number' in refused(f"{header}{cell}\n1.5\n2.5\n")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (TABLE, {"column": "dept"}, 'the columns are 1 "id", 2 "site", 3 "depth"'),
        (TABLE, {"column": "4"}, "no such column"),
        (TABLE, {"column": "site"}, 'line 2: "Zürich"'),
        ("x,x\n1.5,2.5\n", {"column": "x"}, "'#1', '#2'"),
        (",0,1\n0,1.5,2.5\n1,3.5,4.5\n", {"column": "1"}, "'#1', '#3'"),
        ("x\noops\n1.5\n", {"column": "x"}, 'line 2: "oops"'),
        ("a;b\n1,5;1.234\n2,5;5.678\n", {"column": "b"}, "--decimal"),
        ("a,b\n1,NA\n2,NA\n", {"column": "b"}, "only 2 missing values"),
        ("a\nb\n1\noops\n", {"skip": 1}, 'line 4: "oops"'),
        (TABLE, {"skip": 9}, "ends at line 4"),
        (TABLE, {"skip": "-1"}, "whole number"),
        (TABLE, {"decimal": ";"}, "point or comma"),
        (TABLE, {"sheet": "1"}, "does not apply to a text file"),
    ],
)
def test_refusal_with_options(refused, text, options, cause):
    assert cause in refused(text, **options)


def test_notes_account_for_every_line(read):
    column = read('Survey\n\n"";"x"\n1;NA\n2;1,5\n\n# moved\n3;\n4;2,5\n\n')
    assert (column.values.tolist(), column.missing) == ([1.5, 2.5], 2)
    assert column.notes == (
        'Passed over 1 line of notes above the values, from line 1: "Survey".',
        "Took column 1 for row names.",
        'Took line 3 as the header: "x".',
        "Read the comma as the decimal mark.",
        "Left out 2 missing values, first at line 4.",
        "Passed over 1 blank line among the values, at line 6.",
        "Passed over 1 comment line, at line 7.",
    )


def test_clean_file_has_no_notes(read):
    assert read("1.5\n2.25\n-3\n").notes == ()


@pytest.mark.parametrize(
    ("text", "name", "missing"),
    [
        ("NA\n1\n", None, 1),
        ("Na\n1\n", "Na", 0),
        ('x\n""\n1\n', "x", 1),
        ("n,x\na,\nb,1.5\n", "x", 1),
    ],
)
def test_missing_first_value_is_counted(read, text, name, missing):
    column = read(text)
    assert (column.name, column.missing) == (name, missing)


@pytest.mark.parametrize(
    ("text", "note"), [("1.5\n-999\n2.5\n", "Kept -999"), ("1\n2\n3\n5\n11\n", "sum of the rest")]
)
def test_doubtful_value_is_kept_with_a_note(read, text, note):
    column = read(text)
    assert column.values.size == text.count("\n")
    assert note in column.notes[0]


def test_text_from_the_file_is_made_safe(read, refused):
    assert len(refused("1\n2\n\x1b[31m" + "x" * 5000 + "\n3\n")) < 200
    column = read("\x1b[2J" + "t" * 500 + "\n\n\x1b[31m" + "x" * 500 + "\n1\n2\n")
    assert all(text.isprintable() and len(text) < 150 for text in (column.name, *column.notes))


NOTES = [
    "Trial 7\n\nDesign: 1 Factor\n  2 Groups\n  24 Runs\n\nSum 46 1.5E-08 2.2E-10\n\n1 2\n\n",
    "Mean 3.5\nSD 1.2\n\nleft right\n",
    "Run 12 of 40\n3 4 5\nGain 2\n---\n",
]


@pytest.mark.parametrize("notes", NOTES)
def test_advice_on_notes_with_numbers_works(read, refused, notes):
    text = notes + "1.25 7.5\n-0.5 8.5\n1234.5 9.5\n" * 3
    (skip,) = re.findall(r"--skip (\d+)", refused(text, column=1))
    assert read(text, column=1, skip=skip).values.tolist() == VALUES * 3


def test_no_advice_to_skip_values(refused):
    assert "--skip" not in refused("1.5\n2.5\n1.2.3\n3.5\n4.5\n")


def test_digits_are_kept_where_asked(read):
    column = read("x;n\n1.000.000.000,000000001;a\n2,5;b\n", needs_digits=lambda x: x > 10)
    assert column.values.tolist() == [Decimal("1000000000.000000001"), 2.5]


def test_columns_beside_keep_their_rows(read):
    column = read("x,n,g\n0,5,a\n1,NA,\nNA,2,b\n", beside=[("counts", "n"), ("by", "g")])
    np.testing.assert_equal(column.values, [0, 1, np.nan])
    np.testing.assert_equal(column.beside["counts"], [5, np.nan, 2])
    assert column.beside["by"][0].tolist() == ["a", None, "b"]


@pytest.mark.parametrize(
    ("cell", "options"),
    [
        ("-0.1", {"column": "b", "p_values": True}),
        ("1.3", {"column": "b", "p_values": True}),
        ("0", {"beside": [("se", "b")]}),
        ("-1", {"beside": [("counts", "b")]}),
        ("2.5", {"beside": [("counts", "b")]}),
    ],
)
def test_invalid_value_has_its_line(refused, cell, options):
    assert refused(f"a,b\n1.5,NA\n2.5,{cell}\n", **options).startswith(f'line 3: "{cell}" cannot')


def test_what_the_test_would_refuse_by_index_is_refused_by_line(refused):
    assert refused("x\n1\nNA\n-1e200\n").startswith('line 4: "-1e200" cannot be used')
    assert refused("a,b\n1.5,1\nNA,0\n", beside=[("se", "b")]).startswith('line 3: "0" cannot')
