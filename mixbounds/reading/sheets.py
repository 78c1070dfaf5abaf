"""A program that reads a workbook from standard input, and writes its sheets' cells, pickled.

It runs in a process of its own, because a damaged file can make calamine abort. Two things that
calamine does are undone here:

- It gives an error as an empty cell, and a formula's placeholder as a number. Such cells become
  text: #DIV/0!, or the formula from its = sign on.
- It holds the whole rectangle around a sheet's cells. So the gaps of an xlsx or xls file are
  closed before it is read. An ods file has no addresses to rewrite, and is read without calamine.
"""

import io
import pickle
import re
import struct
import sys
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from python_calamine import CalamineWorkbook

Sheet = dict[int, dict[int, Any]]
"""The cells that are not empty, by row and then by column, each from 0 and in order."""

_MEMORY = 3 * 2**30
_MOST_CELLS = 10**7
_EVERY = range(sys.maxsize)
_ERROR = "#ERROR!"
_NEVER_CALCULATED = re.compile(rb"""(fullCalcOnLoad=["'](1|true)|calcOnSave=["'](0|false))""")
_XLSX_FORMULA = re.compile(
    rb"<((?:\w+:)?)c\b([^<>]*)>\s*<\1f\b([^<>]*?)(?:/>|>([^<]*)</\1f\s*>)\s*+(?!<\1is\b)"
    rb"(<\1v\s*/>|<\1v\b[^<>]*>\s*([^<]*?)\s*</\1v\s*>)?"
)
_XLSX_LONG = rb'(<c r="\w+"(?: s="\d+")?)(?: t="n")?(?=><v>-?(?:\d{16,}|[1-9][\d.]{18,})</v>)'
_XLSX_CELL = re.compile(rb"""(<(?:\w+:)?c\b[^<>]*?\br=["'])([A-Z]+)(\d+)""")
_XLSX_CELL_WITHOUT_ADDRESS = re.compile(rb"<(?:\w+:)?c\b(?![^<>]*?\br=)")
_XLS_SHEET = b"\x09\x08\x10\0\0\x06\x10\0"
_XLS_END, _XLS_RUN = 0x0A, 0xBD  # the records EOF and MULRK, which holds a run of numbers
_XLS_WITH_ADDRESS = (0x06, _XLS_RUN, 0xD6, 0xFD, 0x204, 0x205, 0x203, 0x27E)
_XLS_CELLS = {  # the records BOOLERR and FORMULA, each with its row and column
    rb"\x05\x02\x08\0(.{4})..\x2a\x01|\x06\0..(.{4})..\x02.\x2a...\xff\xff": "#N/A",
    rb"\x05\x02\x08\0(.{4})...\x01|\x06\0..(.{4})..\x02.{5}\xff\xff": _ERROR,
    rb"\x06\0..(.{4})..(?:\x03\0{5}\xff\xff..\0{4}|\0{8}[\x02\x03]\0)": "=...",
}


def read_sheets(content: bytes) -> dict[str, Sheet]:
    if not content.startswith(b"PK"):
        return _read_xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return _read_ods(parts["content.xml"]) if "content.xml" in parts else _read_xlsx(parts)


def _by_calamine(content: bytes, rows: Sequence[int], columns: Sequence[int]) -> dict[str, Sheet]:
    """`rows` and `columns` say where each one of the content stood in the user's file."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def cells(name: str) -> Sheet:
        grid = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return {
            rows[i]: {j: value for j, value in zip(columns, row, strict=False) if value != ""}
            for i, row in enumerate(grid)
            if row.count("") < len(row)
        }

    return {it.name: cells(it.name) for it in book.sheets_metadata if "WorkSheet" in str(it.typ)}


def _is_compact(rows: list[int], columns: list[int]) -> bool:
    return not rows or (rows[-1] + 1) * (columns[-1] + 1) < 2 * len(rows) * len(columns)


def _read_xls(content: bytes) -> dict[str, Sheet]:
    sheets = _by_calamine(*_close_xls_gaps(content))
    for name, records in zip(sheets, content.split(_XLS_SHEET)[1:], strict=False):
        sheet = sheets[name]
        for pattern, text in _XLS_CELLS.items():
            for record in re.finditer(pattern, records, re.DOTALL):
                row, column = struct.unpack("<HH", record[record.lastindex or 0])
                if column < 256 and not sheet.get(row, {}).get(column):
                    sheet.setdefault(row, {})[column] = text
        sheets[name] = dict(sorted(sheet.items()))
    return sheets


def _close_xls_gaps(content: bytes) -> tuple[bytes, Sequence[int], Sequence[int]]:
    records = _xls_addresses(content)
    rows = sorted({row for _, row, _ in records})
    columns = sorted({column for _, _, run in records for column in run})
    if _is_compact(rows, columns):
        return content, _EVERY, _EVERY
    new_row, new_column = ({old: new for new, old in enumerate(it)} for it in (rows, columns))
    closed = bytearray(content)
    for start, row, run in records:
        struct.pack_into("<HH", closed, start, new_row[row], new_column[run[0]])
        if len(run) > 1:  # its last column follows its numbers
            struct.pack_into("<H", closed, start + 4 + 6 * len(run), new_column[run[-1]])
    return bytes(closed), rows, columns


def _xls_addresses(content: bytes) -> list[tuple[int, int, range]]:
    """Each cell record's place in the file, its row and its columns; none if they are scattered.

    The file is in sectors of 512 bytes, and its table gives the sector that follows each.
    """
    places = (512 * (sector + 1) for sector in struct.unpack_from("<109i", content, 76))
    following = memoryview(b"".join(content[at : at + 512] for at in places if at > 0)).cast("i")
    records = []
    for sheet in re.finditer(re.escape(_XLS_SHEET), content):
        end, kind = sheet.start(), None
        while kind != _XLS_END and end + 8 <= len(content):
            kind, size, row, column = struct.unpack_from("<4H", content, end)
            if kind in _XLS_WITH_ADDRESS:
                count = size // 6 - 1 if kind == _XLS_RUN else 1
                records.append((end + 4, row, range(column, column + count)))
            end += 4 + size
        first, last = sheet.start() // 512 - 1, (end - 1) // 512 - 1
        if following[first:last].tolist() != list(range(first + 1, last + 1)):
            return []
    return records


def _read_xlsx(parts: dict[str, bytes]) -> dict[str, Sheet]:
    never_calculated = bool(_NEVER_CALCULATED.search(parts.get("xl/workbook.xml", b"")))
    sheets = {
        name: _mend_xlsx(xml, never_calculated)
        for name, xml in parts.items()
        if b"sheetData" in xml
    }
    closed, rows, columns = _close_xlsx_gaps(list(sheets.values()))
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        for name, xml in (parts | dict(zip(sheets, closed, strict=True))).items():
            archive.writestr(name, xml)
    return _by_calamine(copy.getvalue(), rows, columns)


def _close_xlsx_gaps(sheets: list[bytes]) -> tuple[list[bytes], Sequence[int], Sequence[int]]:
    """The sheets without the rows and columns that none of them uses, and those that are left."""
    letters = [bytes(word) for size in (1, 2, 3) for word in product(range(65, 91), repeat=size)]
    text = b"".join(sheets)
    rows = sorted({int(row) - 1 for row in set(re.findall(rb"r=.[A-Z]{1,3}(\d+)", text))})
    columns = sorted(map(letters.index, set(re.findall(rb"r=.([A-Z]{1,3})\d", text))))
    if _is_compact(rows, columns) or _XLSX_CELL_WITHOUT_ADDRESS.search(text):
        return sheets, _EVERY, _EVERY
    new_row = {row + 1: b"%d" % new for new, row in enumerate(rows, 1)}
    new_column = {letters[column]: letters[new] for new, column in enumerate(columns)}

    def moved(cell: re.Match[bytes]) -> bytes:
        return cell[1] + new_column[cell[2]] + new_row[int(cell[3])]

    return [_XLSX_CELL.sub(moved, xml) for xml in sheets], rows, columns


def _mend_xlsx(xml: bytes, never_calculated: bool) -> bytes:
    """A sheet's XML with its errors, unsaved formulas and long numbers turned into text cells."""
    spills: list[tuple[bytes, ...]] = []

    def formula(cell: re.Match[bytes]) -> bytes:
        prefix, attributes, settings, text, saved, value = cell.groups(b"")
        placeholder = never_calculated and re.fullmatch(rb"0?(\.0*)?", value)
        if not placeholder and (value or (saved and b"str" in attributes)):
            return cell[0]
        if b"array" in settings:
            spills.extend(re.findall(rb'ref="([A-Z]+)(\d+):([A-Z]+)(\d+)', settings))
        start = prefix + b"c" + re.sub(rb"""\st=["']\w+["']""", b"", attributes)
        return b'<%s t="str"><%sv>=%s</%sv>' % (start, prefix, text or b"...", prefix)

    def spilled(cell: re.Match[bytes]) -> bytes:
        """The other cells of an array formula hold its placeholder, and no formula."""
        column, row = cell[2].rjust(3), int(cell[3])
        for left, top, right, bottom in spills:
            if left.rjust(3) <= column <= right.rjust(3) and int(top) <= row <= int(bottom):
                return cell[1] + b' t="str"><v>=...'
        return cell[0]

    if b"<f" in xml or b":f" in xml:
        xml = _XLSX_FORMULA.sub(formula, xml)
    if spills:
        xml = re.sub(rb'(<c r="([A-Z]+)(\d+)")[^<>]*><v>0(?=<)', spilled, xml)
    xml = re.sub(_XLSX_LONG, rb'\1 t="str"', xml)  # as text, they keep all their digits
    return re.sub(rb"""t=(["'])e\1""", b't="str"', xml)


def _read_ods(xml: bytes) -> dict[str, Sheet]:
    builder, parser = TreeBuilder(), expat.ParserCreate()  # this parser leaves prefixes as written
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    parser.Parse(xml, True)
    tables = builder.close().iter("table:table")
    return {table.get("table:name", ""): _ods_sheet(table) for table in tables}


def _ods_sheet(table: Element) -> Sheet:
    sheet: Sheet = {}
    for rows, row in _spans(table.iter("table:table-row"), "table:number-rows-repeated"):
        cells: dict[int, Any] = {}
        for columns, cell in _spans(row, "table:number-columns-repeated"):
            if (value := _ods_value(cell)) != "":
                if len(rows) * len(columns) > _MOST_CELLS:
                    raise MemoryError
                cells |= dict.fromkeys(columns, value)
        if cells:
            sheet |= dict.fromkeys(rows, cells)
    return sheet


def _spans(elements: Iterable[Element], repeated: str) -> Iterator[tuple[range, Element]]:
    """Each row or cell, with the places that it fills."""
    span = range(0)
    for element in elements:
        span = range(span.stop, span.stop + int(element.get(repeated, 1)))
        yield span, element


def _ods_value(cell: Element) -> str | float:
    for space in cell.iter("text:s"):
        space.text = " "
    shown = "\n".join("".join(line.itertext()) for line in cell if line.tag == "text:p")
    text, number = shown or cell.get("office:string-value", ""), cell.get("office:value")
    if "error" in (cell.get("calcext:value-type"), cell.get("office:value-type")):
        return text if text == "#N/A" else _ERROR
    if formula := cell.get("table:formula"):
        if re.match(r"#[A-Z]|Err:", text):  # some programs store an error as the number 0
            return text
        if not text and not len(cell) and float(number or 0) == 0:
            return formula[formula.find("=") :]
    if other := cell.get("office:date-value") or cell.get("office:time-value"):
        return other
    return cell.get("office:boolean-value", text) if number is None else float(number)


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # not every system can set the limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    pickle.dump(read_sheets(sys.stdin.buffer.read()), sys.stdout.buffer)
