"""Reads one column from rows of cells, whether they came from text or from a workbook."""

from dataclasses import replace

from bounds.errors import quoted
from mixbounds.reading.cells import is_missing, is_number, trimmed
from mixbounds.reading.choice import check_first_row, choose_column, choose_notation
from mixbounds.reading.collecting import Collector
from mixbounds.reading.layout import Layout, find_layout
from mixbounds.reading.records import Batch, Column, Request, Row, Table, counted, shown

_LONGEST_NAME = 120


def read_table(table: Table, request: Request, notes: list[str]) -> Column:
    if request.skip:
        notes.append(f"Skipped the first {counted(request.skip, table.unit)}, as asked.")
    layout = find_layout(table, request)
    if layout.above:
        first = layout.above[0]
        notes.append(
            f"Passed over {counted(len(layout.above), table.unit)} of notes above the values, "
            f"from {table.unit} {first.line}: {shown(' '.join(first.cells))}."
        )
    if request.column is None and _is_one_row(table, layout):
        line = layout.body[0].line
        notes.append(f"Read the values across {table.unit} {line}, the only one with numbers.")
        table, layout = _turned(table, layout)
    index = choose_column(layout, request.column, notes)
    check_first_row(table, layout, index, request)
    name = layout.name(index)
    if layout.header:
        named = f": {shown(name)}" if name else ""
        notes.append(f"Took {table.unit} {layout.header.line} as the header{named}.")
    elif layout.width > 1:
        notes.append(f"Found no header; the values start at {table.unit} {layout.body[0].line}.")
    if layout.units:
        units = shown(layout.units.cells[index])
        notes.append(f"Took {table.unit} {layout.units.line} as units: {units}.")
    notation = choose_notation(table, layout, index, request.decimal, notes)
    collector = Collector(table, layout, index, notation)
    values = collector.read(notes)
    safe_name = quoted(name, _LONGEST_NAME) if name else None
    return Column(values, safe_name, collector.counts["missing"], tuple(notes))


def _is_one_row(table: Table, layout: Layout) -> bool:
    cells = layout.body[0].cells
    return (
        layout.header is None
        and len(layout.body) == 1
        and sum(map(is_number, cells)) > 1
        and all(is_number(cell) or is_missing(cell) for cell in cells)
        # Taking a batch loses nothing: with more rows, the file is refused for its many columns.
        and next(table.rest, None) is None
    )


def _turned(table: Table, layout: Layout) -> tuple[Table, Layout]:
    """The one row as a column, each cell of which keeps the row's line number."""
    line, cells = layout.body[0]
    while not trimmed(cells[-1]):
        cells = cells[:-1]
    rows = [Row(line, [cell or "NA"]) for cell in cells]
    batches = (Batch(line, [row.cells]) for row in rows[1:])
    turned = replace(table, head=Batch(line, [rows[0].cells]), rest=batches)
    return turned, Layout(1, rows, [], None, None)
