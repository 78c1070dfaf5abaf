"""Finds what separates the cells of a text file.

`csv.Sniffer` takes decimal commas for separators and is thrown by titles, so each candidate is
judged here by the number of lines in which it sets a number apart.
"""

import csv
import re
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from mixbounds.reading.cells import is_missing, is_number, number, trimmed
from mixbounds.reading.records import Refusal, Request, shown

WHOLE_LINE, SPACES = "", " "
# The comma comes late because it is also a decimal mark, and spaces are in any sentence.
_CANDIDATES = ("\t", ";", "|", WHOLE_LINE, ",", SPACES)
_QUOTED = re.compile(r'"[^"]*"')


def reader(lines: Iterable[str], separator: str) -> Any:
    """A `csv.reader` of the lines."""
    if separator in (WHOLE_LINE, SPACES):
        # The line end is put back so that a quoted cell that spans lines still shows it.
        lines = map("{}\n".format, map(str.strip, lines))
    if separator == SPACES:
        lines = map(str.expandtabs, lines)
    return csv.reader(lines, delimiter=separator or "\uffff", skipinitialspace=True)


def find_separator(lines: list[str], request: Request) -> str:
    body = [line for line in lines if trimmed(line) and not line.startswith("# ")]
    hits = _lines_with_numbers(body, request)
    most = max(map(len, hits.values()))
    likely = [separator for separator in _CANDIDATES if len(hits[separator]) > most / 2]
    if not likely:
        return WHOLE_LINE
    first = likely[0]
    if first == WHOLE_LINE:
        return _whole_lines_or_commas(body, hits, request)
    if first == "\t" and _only_spaces_fit_header(_above(lines, hits[first]), hits[first]):
        return SPACES
    if "," in likely:
        return _commas_or_rival(first, _above(body, hits[","]), hits, request.decimal)
    return first


def _lines_with_numbers(lines: list[str], request: Request) -> dict[str, list[str]]:
    """For each candidate, the lines in which it sets a number apart."""
    hits = {sep: [line for line in lines if _sets_apart(line, sep)] for sep in _CANDIDATES}
    if request.beside:
        hits[WHOLE_LINE] = []
    # The spaces of labels such as "Site 1" must not outvote a separator that is on the same lines.
    spaced = [_QUOTED.sub("text", line) for line in hits[SPACES]]
    if any(hits[sep] and sum(sep in line for line in spaced) > len(spaced) / 2 for sep in "\t;,"):
        hits[SPACES] = [row for row in hits[SPACES] if "," in row and _commas_are_decimal(row, " ")]
    return hits


def _whole_lines_or_commas(lines: list[str], hits: dict[str, list[str]], request: Request) -> str:
    """Most lines are one number each, but 1,5 may be two. Beside NA, a comma parts columns."""
    if set(hits[WHOLE_LINE]).isdisjoint(hits[","]):
        return WHOLE_LINE
    halves = (half for line in hits[","] if line.count(",") == 1 for half in line.split(","))
    if request.decimal != "," and any(trimmed(half) and is_missing(half) for half in halves):
        return ","
    header = _above(lines, hits[WHOLE_LINE] + hits[","])
    return _one_column_or_more(hits[WHOLE_LINE], header, any(map(is_missing, lines)), request)


def _commas_or_rival(
    first: str, header: str, hits: dict[str, list[str]], decimal: str | None
) -> str:
    """Commas set numbers apart, but they may be decimal marks in cells that a rival separates."""
    rival, lines = SPACES if first == "," else first, hits[","]
    commas_fit = _fits(header, lines, ",")
    if sum(_commas_are_decimal(line, rival) for line in lines) <= len(lines) / 2:
        return "," if commas_fit and not _fits(header, hits[first], first) else first
    if rival != SPACES or decimal == ",":
        return rival
    if decimal == "." or (commas_fit and ", " not in header):
        return ","
    if "," not in header and _fits(header, hits[SPACES], SPACES):
        return SPACES
    raise _ambiguous(lines[-1])


def _only_spaces_fit_header(header: str, rows: list[str]) -> bool:
    """Whether a header that was typed with spaces names the columns of rows that have tabs."""
    header = header.removeprefix("# ")
    if _fits(header, rows, "\t") or not _fits(header, rows, SPACES):
        return False
    # A label with a space in it, or an empty cell, would move the cells after it.
    return all(len(split(row.rstrip(), "\t")) == len(split(row, SPACES)) for row in rows)


def split(line: str, separator: str) -> list[str]:
    return next(reader([line], separator), [])


def _sets_apart(line: str, separator: str) -> bool:
    if separator not in line.replace("\t", " " if separator == SPACES else "\t"):
        return False
    if separator == "\t" and re.search(r"[,;]\t", line):
        return False
    cells = split(line, separator)
    # A quote that is left over shows that the cut went through a quoted cell.
    if any(cell.count('"') == 1 and separator + '"' not in line for cell in cells):
        return False
    return (len(cells) > 1 or separator == WHOLE_LINE) and any(map(is_number, cells))


def _above(lines: list[str], data: list[str]) -> str:
    """The last line with a letter before the data: the header, if there is one."""
    known = set(data)
    first = next(place for place, line in enumerate(lines) if line in known)
    wordy = (line for line in reversed(lines[:first]) if re.search(r"[^\W\d]", line))
    return next(wordy, "").strip()


def _fits(header: str, data: list[str], separator: str) -> bool:
    return bool(data) and len(split(header, separator)) == len(split(data[-1], separator))


def _commas_are_decimal(line: str, separator: str) -> bool:
    cells = split(_QUOTED.sub("text", line), separator)
    return len(cells) > 1 and all(is_number(cell) for cell in cells if "," in cell)


def _one_column_or_more(lines: list[str], header: str, gaps: bool, request: Request) -> str:
    """For lines such as 1,5 or 1,234.5, which are one number or two; `gaps` if some are just NA."""
    decimal = request.decimal
    if decimal == ",":
        return WHOLE_LINE
    names = len(split(header, ",")) if header else 0
    uneven = gaps or len({line.count(",") for line in lines}) > 1
    pointed = sum(number(line, ",") is None for line in lines) > len(lines) / 2
    if decimal == "." or pointed:
        grouped = all(number(line, ".") is not None for line in lines)
        one_wanted = names == 1 or request.column is None
        whole = uneven if decimal is None else grouped and (uneven or one_wanted)
        return WHOLE_LINE if names <= 1 and whole else ","
    # No whole number is written 05.
    fractions = uneven or any(re.search(r",0\d", line) for line in lines)
    numbered = str(request.column).strip("# ").isdigit() or _have_row_numbers(lines)
    signed_zero = any(line.lstrip().startswith("-0,") for line in lines)
    if names <= 1 and (fractions or ((names == 1 or signed_zero) and not numbered)):
        return WHOLE_LINE
    if names == 2 and not fractions and ", " not in header:
        return ","
    raise _ambiguous(next(line for line in lines if "," in line))


def _have_row_numbers(lines: list[str]) -> bool:
    sides = ([number(line.partition(",")[side], ".") or 0 for line in lines] for side in (0, 2))
    return len(lines) > 1 and any(all(b == a + 1 for a, b in pairwise(side)) for side in sides)


def _ambiguous(line: str) -> Exception:
    cause = f"a comma in {shown(line)} may be a decimal mark, or separate columns or thousands"
    return Refusal(f"{cause}; give --decimal comma for the first, or else --decimal point")
