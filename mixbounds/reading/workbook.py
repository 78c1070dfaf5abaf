"""Turns one sheet of an xlsx workbook into rows of cells."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import chain, islice
from typing import IO, Any

import openpyxl

from bounds.errors import InputError
from mixbounds.reading.cells import Stored, is_number, name_key
from mixbounds.reading.records import HEAD_ROWS, Batch, Request, Table, listed, refusal, shown

MAX_UNPACKED_BYTES = 10**8
_SHEET_ROWS = 2**20
_BATCH_CELLS = 200_000
_UNSAVED_FORMULA = re.compile(rb"(</f>|<f\b[^<>]*/>)(<v ?/>|<v></v>)?</c>")


def workbook_table(
    file: IO[bytes], sheet: str | int | None, request: Request, notes: list[str]
) -> Table:
    with _faults():
        unsaved = _inspect(file)
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        chosen = _choose_sheet(book.worksheets, sheet, request)
        formulas = openpyxl.load_workbook(file, read_only=True)[chosen.title] if unsaved else None
    if others := [shown(it.title) for it in book.worksheets if it is not chosen]:
        notes.append(f"Read sheet {shown(chosen.title)}, and not {listed(others)}.")
    skip = min(request.skip or 0, _SHEET_ROWS)
    batches = _batches(islice(_rows(chosen, formulas), skip, None), skip + 1)
    head = next(batches, Batch(1, []))
    if skip and not head.cells:
        raise InputError("skip", request.skip, "leaves nothing of the sheet")
    return Table(head, batches, None)


@contextmanager
def _faults() -> Iterator[None]:
    """openpyxl has no exception of its own for a damaged file, and warns of styles it lacks."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise refusal("is a damaged workbook; save it again, as xlsx or CSV") from error


def _inspect(file: IO[bytes]) -> bool:
    """Refuse what is not a workbook within the limit; tell whether a formula lacks its result."""
    with zipfile.ZipFile(file) as archive:
        names = archive.namelist()
        if any(name.endswith(".npy") for name in names):
            raise refusal("is an npz archive; save the one array with numpy.save")
        if not any(name.startswith("xl/") and name.endswith("workbook.xml") for name in names):
            raise refusal("is a zip, ods or xlsb file; unpack it, or save the data as xlsx or CSV")
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise refusal(
                f"unpacks to more than {MAX_UNPACKED_BYTES / 1e6:g} MB, the limit for a workbook; "
                "save the sheet as CSV"
            )
        sheets = (name for name in names if name.startswith("xl/worksheets/"))
        return any(_UNSAVED_FORMULA.search(archive.read(name)) for name in sheets)


def _choose_sheet(sheets: list[Any], asked: str | int | None, request: Request) -> Any:
    every = listed(f"{place} {shown(it.title)}" for place, it in enumerate(sheets, 1))
    if asked is not None:
        named = [it for it in sheets if name_key(it.title) == name_key(str(asked))]
        placed = [it for place, it in enumerate(sheets, 1) if str(place) == str(asked).strip()]
        if found := placed if isinstance(asked, int) else named or placed:
            return found[0]
        raise InputError("sheet", asked, f"no such sheet; the sheets are {every}")
    if len(sheets) == 1:
        return sheets[0]
    numeric, named = [], []
    for sheet in sheets:
        with closing(_rows(sheet, None)) as rows:
            cells = list(chain.from_iterable(_take(rows)))
        if sum(map(is_number, cells)) > 1:
            numeric.append(sheet)
            if isinstance(request.column, str) and not request.column.strip().isdigit():
                named += [sheet] * (name_key(request.column) in map(name_key, cells))
    found = named or numeric or sheets[:1]
    if len(found) > 1:
        raise refusal(f"has numbers on several sheets; choose with --sheet: {every}")
    return found[0]


def _rows(sheet: Any, formulas: Any) -> Any:
    """Each row's cells as text. `formulas` is the same sheet, opened to show its formulas."""
    sheet.reset_dimensions()  # some programs record a range that is too small
    if formulas is None:
        for values in sheet.iter_rows(values_only=True):
            yield list(map(_text, values))
        return
    formulas.reset_dimensions()
    for saved, written in zip(sheet.iter_rows(), formulas.iter_rows(), strict=True):
        yield [
            _text(formula.value if cell.value is None and cell.data_type != "str" else cell.value)
            for cell, formula in zip(saved, written, strict=True)
        ]


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(value)
    return "" if value is None else str(value)


def _take(rows: Iterator[list[str]]) -> list[list[str]]:
    taken, size = [], 0
    with _faults():
        for cells in islice(rows, HEAD_ROWS):
            while cells and not cells[-1]:
                cells.pop()
            taken.append(cells)
            size += len(cells)
            if size > _BATCH_CELLS:
                break
    return taken


def _batches(rows: Iterator[list[str]], line: int) -> Iterator[Batch]:
    width = 0
    while taken := _take(rows):
        if line + len(taken) - 1 > _SHEET_ROWS:
            raise refusal(f"has more than {_SHEET_ROWS:,} rows, which no sheet can; save it as CSV")
        width = width or max(map(len, taken))
        yield Batch(line, [it + [""] * (width - len(it)) if it else it for it in taken])
        line += len(taken)
