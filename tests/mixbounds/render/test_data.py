import csv
import io
from fractions import Fraction

import pytest

from mixbounds.render.data import to_csv


def read_back(text, **dialect):
    return list(csv.reader(io.StringIO(text, newline=""), **dialect))


@pytest.mark.parametrize(
    "name", ["=1+1", "@SUM(A1)", "+1+1", "-2+3", "-A1", " =1", "\t=1", "\r=1", "＝1", "=\n1"]
)
def test_a_formula_in_a_cell_or_a_header_becomes_text(name):
    (header,), (cell,) = read_back(to_csv([{name: name}]))
    assert header == cell and cell[0] == "'" and cell.replace("'", "") == name


def test_no_formula_appears_where_semicolons_part_the_cells():
    rows = read_back(to_csv([{"n": 1, "group": "a;=1+1"}]), delimiter=";")
    assert rows[1] == ["1,a", "'=1+1"]


@pytest.mark.parametrize(
    "value", [-1, -1.5e-7, "-0.5", "+3", "-1e+20", Fraction(-1, 3), float("-inf"), "-", "a-b=c"]
)
def test_numbers_and_plain_text_are_left_alone(value):
    assert read_back(to_csv([{"x": value}])) == [["x"], [str(value)]]
