"""Decodes a text file, into its first rows and blocks of lines for numpy's compiled parser."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from bounds.errors import InputError
from mixbounds.reading.records import Refusal, Request, Row, Table
from mixbounds.reading.separators import SPACES, WHOLE_LINE, find_separator, reader, split
from mixbounds.reading.source import BLOCK, HEAD_ROWS, check_rows

MAX_LINE = 100_000
_OTHER_SPACES = "\v\f\x1c\x1d\x1e\x1f"
_DECLARATION = re.compile(r'"?sep=([^\w"\n])"?[,;\s]*', re.IGNORECASE)
_JSON = re.compile(r'\s*(\{\s*"|(\[|c\(|array\()\s*([\[{"]|-?\d[\d.eE+-]*[\s,]+-?\d))')

_MARKS = {  # UTF-32 comes before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8-sig",
}
# Digits, signs and separators are ASCII in all of these, so a wrong guess garbles names only.
_CODE_PAGES = [
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874",
    "gbk", "cp932", "cp949", "cp950", "euc_jp", "mac_roman", "cp850", "cp866", "koi8_r",
]  # fmt: skip
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE = 1 << 16


@dataclass
class _Lines:
    """Hands out a file's lines, counts them, and holds them to the limits."""

    file: IO[str]
    count: int = 0

    def take(self, size: int = 0) -> tuple[str, list[str]]:
        """`size` characters, at most `MAX_LINE`, and the rest of the line; and the same by line."""
        text = self.file.read(size) + self.file.readline(MAX_LINE + 1)
        lines = text.removesuffix("\n").split("\n") if text else []
        self.count += len(lines)
        check_rows(self.count, "lines")
        if lines and len(lines[-1]) > MAX_LINE:
            cause = f"line {self.count} has more than {MAX_LINE:,} characters, the limit"
            raise Refusal(f"{cause}; put one value on each line")
        return text, lines

    def __iter__(self) -> Iterator[str]:
        return iter(lambda: self.take()[0], "")


@dataclass(frozen=True)
class Block:
    """Whole `lines` from line `first` on. A quote that they leave open reads on in `source`."""

    text: str
    lines: list[str]
    first: int
    separator: str
    source: Iterable[str] = ()

    def __iter__(self) -> Iterator[Row]:
        rows = reader(chain(map("{}\n".format, self.lines), self.source), self.separator)
        try:
            while (done := rows.line_num) < len(self.lines):
                yield Row(self.first + done, next(rows))
        except csv.Error:
            cause = f"line {self.first + done} opens a quote"
            raise Refusal(f'{cause} (") that is never closed; close or remove it') from None

    def pick(self, at: Iterable[int]) -> Iterator[list[str]]:
        return reader((self.lines[place] + "\n" for place in at), self.separator)

    def parse(self, kinds: list[Any], converters: dict[Any, Any]) -> NDArray[Any] | None:
        """A record for each line, or None unless numpy surely cuts the lines as `csv` does."""
        text, last, spaced = self.text, self.lines[-1] + "\n", self.separator == SPACES
        odd_space = spaced and (not text.isascii() or any(c in text for c in _OTHER_SPACES))
        if not self.lines[0].strip() or odd_space:
            return None
        padded = not spaced and " " in text and ' "' in text
        if padded or ('"' in last and "\n" in "".join(split(last, self.separator))):
            return None
        delimiter = {SPACES: None, WHOLE_LINE: "\uffff"}.get(self.separator, self.separator)
        options: dict[str, Any] = {"delimiter": delimiter, "quotechar": '"', "comments": None}
        dtype = np.dtype([("", kind) for kind in kinds])
        with suppress(ValueError):
            records = np.loadtxt(self.lines, dtype, converters=converters, ndmin=1, **options)
            # There are fewer records if a line is blank, or a quoted cell holds a line break.
            return records if records.size == len(self.lines) else None
        return None


def text_table(file: IO[bytes], request: Request) -> Table:
    source = _Lines(_decoded(file, request))
    skipped = sum(1 for _ in zip(range(request.skip or 0), source, strict=False))
    head, size = list[str](), 0
    while len(head) < HEAD_ROWS and size < BLOCK and (line := source.take()[1]):
        head += line
        size += len(line[0])
    if skipped and not head:
        raise InputError("skip", request.skip, f"leaves nothing: the file ends at line {skipped}")
    if _JSON.match("\n".join(head[:3])):
        raise Refusal("is JSON or a list in brackets; put one value on each line")
    if declared := head and _DECLARATION.fullmatch(head[0]):
        head, skipped = head[1:], skipped + 1
        request.note(f"Took the separator from line {skipped}.")

    def after(line: int, count: int = HEAD_ROWS // 10, more: _Lines | None = None) -> Table:
        lines = head[line - skipped :][:count]
        separator = declared[1] if declared else find_separator(lines, request)
        rows = list(Block("", lines, line + 1, separator, more or ()))
        return Table(rows, _blocks(more, separator), separator, after)

    return after(skipped, len(head), source)


def _blocks(source: _Lines | None, separator: str) -> Iterator[Block]:
    while source and (taken := source.take(MAX_LINE))[1]:
        yield Block(*taken, source.count - len(taken[1]) + 1, separator, source)


def _decoded(file: IO[bytes], request: Request) -> IO[str]:
    """The file as text with "\\n" line ends."""
    start, encoding = file.read(_SAMPLE), request.encoding
    marked = next((codec for mark, codec in _MARKS.items() if start.startswith(mark)), None)
    codec = _checked(encoding) if encoding is not None else marked or _unmarked(start, request)
    codec, errors = marked if marked and codec == "utf-8" else codec, "strict"
    try:
        text = start.decode(codec, "replace")
        if len(_CONTROL.findall(text)) > len(text) / 40 or text.count("\0") > len(text) / 2:
            raise Refusal("is not text, a workbook or npy; save the data as CSV")
        file.seek(0)
        all(codecs.iterdecode(iter(lambda: file.read(BLOCK), b""), codec))  # or it raises
    except UnicodeError as error:
        if encoding is not None:
            raise InputError("encoding", encoding, "does not fit the file; leave it out") from None
        if not codec.startswith("utf-8") or not isinstance(error, UnicodeDecodeError):
            raise Refusal(f"is damaged or cut short as {codec.upper()}; save it again") from None
        near = error.object[max(0, error.start - _SAMPLE) : error.start + _SAMPLE]
        errors, foreign = "replace", re.sub("[\0-\x7f]", "", near.decode("utf-8", "replace"))
        if marked or foreign.count("\ufffd") <= len(foreign) / 3:
            request.note("Some bytes are not UTF-8; no value was taken from a cell that has one.")
        else:
            codec = _code_page(start, near, str(request.column or ""))
            request.note(f"The file is not UTF-8; guessed {codec} (--encoding sets another).")
    file.seek(0)
    return io.TextIOWrapper(file, codec, errors)


def _checked(encoding: str) -> str:
    try:
        "0".encode(encoding)  # also refuses codecs that are not for text, such as zip
        return codecs.lookup(encoding).name
    except (LookupError, ValueError, TypeError):
        problem = "is not an encoding; try utf-8, utf-16, cp1252 or gbk"
        raise InputError("encoding", encoding, problem) from None


def _unmarked(start: bytes, request: Request) -> str:
    """UTF-16 shows itself by a zero in every other byte."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) < len(start) / 4 or min(even, odd) > len(start) / 40:
        return "utf-8"
    codec = "utf-16-be" if even > odd else "utf-16-le"
    request.note(f"The file has no byte-order mark; guessed {codec} (--encoding sets another).")
    return codec


def _code_page(start: bytes, near: bytes, name: str) -> str:
    """A guess from the bytes `near` one that is not UTF-8, unless a column's `name` tells."""
    if not name.isascii():
        for codec in _CODE_PAGES:
            if name.casefold() in start.decode(codec, "replace").casefold():
                return codec
    # A few accents among plain letters are too little for statistics, and most often Western.
    if not re.search(rb"[\x80-\xff]{3}", near):
        return _CODE_PAGES[0]
    from charset_normalizer import from_bytes

    sample = b"\n".join(line for line in near.splitlines() if not line.isascii())
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else _CODE_PAGES[0]
