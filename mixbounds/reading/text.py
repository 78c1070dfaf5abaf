"""Turns a text file into rows of cells, a batch at a time."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import IO

from bounds.errors import InputError
from mixbounds.reading.records import HEAD_ROWS, Batch, Request, Table, refusal
from mixbounds.reading.separators import find_separator, reader
from mixbounds.reading.source import BLOCK, MAX_ROWS

_DECLARATION = re.compile(r'"?sep=([^\w"\n])"?[,;\s]*', re.IGNORECASE)
_JSON = re.compile(r'\s*(\{\s*"|(\[|c\(|array\()\s*([\[{"]|-?\d[\d.eE+-]*[\s,]+-?\d))')


def text_table(text: IO[str], request: Request, notes: list[str]) -> Table:
    skipped = sum(1 for _ in islice(text, min(request.skip or 0, MAX_ROWS)))
    head = _take(text, HEAD_ROWS)
    if skipped and not head:
        raise InputError("skip", request.skip, f"leaves nothing: the file ends at line {skipped}")
    if _JSON.match("".join(head[:3])):
        raise refusal("is JSON or a list in brackets; put one value on each line")
    if head and (declared := _DECLARATION.fullmatch(head[0])):
        separator, head, skipped = declared[1], head[1:], skipped + 1
        notes.append(f"Took the separator from line {skipped}.")
    else:
        separator = find_separator(head, request)
    batches = _batches(chain(head, text), separator, skipped, max(1, len(head)))
    return Table(next(batches, Batch(1, [])), batches, separator)


def _take(text: IO[str], count: int) -> list[str]:
    """Up to `count` lines; fewer of a very wide table, to bound time and memory."""
    lines, size = [], 0
    for line in islice(text, count):
        lines.append(line)
        size += len(line)
        if size > BLOCK:
            break
    return lines


def _batches(lines: Iterable[str], separator: str, skipped: int, size: int) -> Iterator[Batch]:
    rows = reader(lines, separator)
    while True:
        before = rows.line_num
        try:
            cells = list(islice(rows, size))
        except csv.Error:
            raise refusal(
                f"a cell is still open at line {skipped + rows.line_num}; "
                'look above it for a quote (") that is never closed'
            ) from None
        if not cells:
            return
        yield Batch(skipped + before + 1, cells, rows.line_num - before != len(cells))
