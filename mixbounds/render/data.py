"""Strict JSON and CSV."""

import csv
import dataclasses
import io
import json
import math
import re
from collections.abc import Iterable, Mapping
from enum import Enum
from fractions import Fraction
from typing import Any

from bounds.numerals import write_exactly
from mixbounds.dispatch import module_for

FORMAT_VERSION = 2
"""Of a saved answer, which docs/recheck.md describes. The releases up to 1.1.0 wrote none."""

# Where a comma is the decimal mark, a spreadsheet starts a new cell at each semicolon too.
_FORMULA = re.compile(r'^(?=\s*[-+=@＝＋－＠].|[\t\r])|(?<=[;\t\r\n])(?="?[-+=@])', re.DOTALL)
_NUMBER = re.compile(r"[-+](inf|(\d+\.?\d*|\.\d+)(e[-+]?\d+|/\d+)?)", re.IGNORECASE | re.ASCII)


def plain(value: Any) -> Any:
    """Dataclasses, arrays and the like as dicts, lists and scalars; infinity is "inf".

    A field whose name starts with an underscore is left out.
    """
    if isinstance(value, Enum):
        return value.value
    if dataclasses.is_dataclass(value):
        names = (field.name for field in dataclasses.fields(value))
        return {name: plain(getattr(value, name)) for name in names if not name.startswith("_")}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Fraction):
        return write_exactly(value)
    if isinstance(value, float) and math.isinf(value):
        return str(value)
    return value


def to_json(result: object) -> str:
    """A result's fields, or what its view's `data` makes of it."""
    data = getattr(module_for(result, "views"), "data", plain)(result)
    if "inputs" in data or "rows" in data:  # a whole answer, and not a part of one
        data = {"format_version": FORMAT_VERSION} | data
    return json.dumps(data, indent=2, allow_nan=False)


def to_csv(rows: Iterable[Any]) -> str:
    """Flat rows, as mappings or dataclasses. None is an empty cell."""
    records = [plain(row) for row in rows]
    columns = list(dict.fromkeys(key for record in records for key in record))
    return "".join(map(_line, (columns, *(map(record.get, columns) for record in records))))


def _line(cells: Iterable[object]) -> str:
    out = io.StringIO()  # with its usual line ending, csv quotes a carriage return too
    csv.writer(out).writerow(map(_never_a_formula, cells))
    return out.getvalue().removesuffix("\r\n") + "\n"


def _never_a_formula(cell: object) -> object:
    """An apostrophe before =, +, - or @ makes a spreadsheet take the cell as text."""
    if not isinstance(cell, str) or _NUMBER.fullmatch(cell):
        return cell
    return _FORMULA.sub("'", cell)
