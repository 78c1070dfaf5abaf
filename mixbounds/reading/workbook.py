"""Turns one sheet of an xlsx, xls or ods workbook into rows of cells."""

import pickle
import subprocess
import sys
import zipfile
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import IO, Any

from bounds.errors import InputError
from mixbounds.reading.cells import Stored, Unsaved, is_number, name_key
from mixbounds.reading.records import Refusal, Request, Row, Table, counted, listed, shown
from mixbounds.reading.source import HEAD_ROWS

MAX_UNPACKED_BYTES = 10**8
_FAR = 20
"""After so many empty columns, a few cells are no part of the table."""
_FEW = 10

Sheet = dict[int, dict[int, Any]]


def workbook_table(file: IO[bytes], request: Request) -> Table:
    sheets = _load(file)
    title = _choose_sheet(sheets, request.sheet, request.column)
    if others := [shown(name) for name in sheets if name != title]:
        request.note(f"Read sheet {shown(title)}, and not {listed(others)}.")
    sheet = _without_strays(sheets[title], request)
    end = max(sheet, default=-1) + 1
    if request.skip and request.skip >= end:
        raise InputError("skip", request.skip, "leaves nothing of the sheet")

    def after(line: int, count: int = HEAD_ROWS // 10, read_on: bool = False) -> Table:
        head = range(line, min(line + count, end))
        width = 1 + max((max(sheet[place]) for place in head if place in sheet), default=-1)

        def row(place: int) -> Row:
            cells = sheet.get(place, {})
            columns = range(max(width, max(cells) + 1) if cells else 0)
            return Row(place + 1, [_text(cells.get(column, "")) for column in columns])

        # Below the head, empty rows are left out: there may be a million above a stray cell.
        rest = (row(place) for place in sheet if read_on and place >= head.stop)
        batches = iter(lambda: list(islice(rest, HEAD_ROWS)), [])
        return Table(list(map(row, head)), batches, None, after)

    return after(request.skip or 0, HEAD_ROWS, read_on=True)


def _without_strays(sheet: Sheet, request: Request) -> Sheet:
    """The sheet up to the first wide gap that has only nearly empty columns to its right."""
    filled = Counter(chain.from_iterable(sheet.values()))
    enough = min(_FEW, max(filled.values(), default=0) / 2)
    last_full = max((column for column, count in filled.items() if count >= enough), default=0)
    gaps = pairwise(sorted(column for column in filled if column >= last_full))
    if not (first := next((right for left, right in gaps if right - left > _FAR), None)):
        return sheet
    strays = counted(sum(filled[column] for column in filled if column >= first), "cell")
    request.note(f"Passed over {strays} far to the right of the table, from column {first + 1:,}.")
    return {
        place: near
        for place, cells in sheet.items()
        if (near := {column: value for column, value in cells.items() if column < first})
    }


def _load(file: IO[bytes]) -> dict[str, Sheet]:
    size = file.seek(0, 2)
    if zipfile.is_zipfile(file):
        size = sum(part.file_size for part in zipfile.ZipFile(file).infolist())
    if size > MAX_UNPACKED_BYTES:
        cause = f"unpacks to more than {MAX_UNPACKED_BYTES / 1e6:g} MB, the limit for a workbook"
        raise Refusal(f"{cause}; save the sheet as CSV")
    file.seek(0)
    program = [sys.executable, "-P", str(Path(__file__).with_name("sheets.py"))]
    done = subprocess.run(program, input=file.read(), capture_output=True)
    if done.returncode or not (sheets := pickle.loads(done.stdout)):
        cause = "is a damaged .xlsx, .xls or .ods file, has a password, or is too large for memory"
        raise Refusal(f"{cause}; save the data again, or as CSV")
    return sheets


def _choose_sheet(sheets: dict[str, Sheet], asked: object, column: object) -> str:
    every = listed(f"{place} {shown(name)}" for place, name in enumerate(sheets, 1))
    if asked is not None:
        named = [name for name in sheets if name_key(name) == name_key(str(asked))]
        placed = [name for place, name in enumerate(sheets, 1) if str(place) == str(asked).strip()]
        if found := placed if isinstance(asked, int) else named or placed:
            return found[0]
        raise InputError("sheet", asked, f"no such sheet; the sheets are {every}")

    def head(name: str) -> Iterator[str]:
        rows = islice(sheets[name].values(), HEAD_ROWS)
        return (_text(cell) for row in rows for cell in row.values())

    found = [name for name in sheets if len([*islice(filter(is_number, head(name)), 2)]) == 2]
    if isinstance(column, str) and not column.strip().isdigit():
        found = [name for name in found if name_key(column) in map(name_key, head(name))] or found
    if len(found) > 1:
        raise Refusal(f"has numbers on several sheets; choose with --sheet: {every}")
    return [*found, *sheets][0]


def _text(value: object) -> str:
    if type(value) is float or type(value) is int:
        return Stored(repr(value).removesuffix(".0"))
    return Unsaved(text) if (text := str(value)).startswith("=") and text.strip("=") else text
