"""Finds the encoding of a text file, and checks its lines against the limits on the way."""

import codecs
import io
import re
from typing import IO

from bounds.errors import InputError
from mixbounds.reading.records import refusal
from mixbounds.reading.source import check_rows

MAX_LINE = 100_000

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# Digits, signs and separators are ASCII in all of these, so a wrong guess garbles names only.
_CODE_PAGES = [
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874",
    "gbk", "cp932", "cp949", "cp950", "euc_jp", "mac_roman", "cp850", "cp866", "koi8_r",
]  # fmt: skip
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE = 1 << 16


def decoded(file: IO[bytes], encoding: str | None, name: str, notes: list[str]) -> IO[str]:
    """The file as text with "\\n" line ends. A column `name` helps to tell code pages apart."""
    start = file.read(_SAMPLE)
    marked = next((codec for mark, codec in _MARKS.items() if start.startswith(mark)), None)
    codec = _checked(encoding) if encoding is not None else marked or _unmarked(start, notes)
    if marked and codec == "utf-8":
        codec = marked
    errors = "strict"
    try:
        _refuse_binary(start.decode(codec, "replace"))
        _scan(file, codec, errors)
    except UnicodeError as error:
        if encoding is not None:
            raise InputError("encoding", encoding, "does not fit the file; leave it out") from None
        if not codec.startswith("utf-8") or not isinstance(error, UnicodeDecodeError):
            raise refusal(f"is damaged or cut short as {codec.upper()}; save it again") from None
        near = error.object[max(0, error.start - _SAMPLE) : error.start + _SAMPLE]
        errors = "replace"
        if marked or _is_mostly_utf8(near):
            notes.append("Some bytes are not UTF-8; no value was taken from a cell that has one.")
        else:
            codec = _code_page(start, near, name)
            notes.append(f"The file is not UTF-8; guessed {codec} (--encoding sets another).")
        _scan(file, codec, errors)
    file.seek(0)
    return io.TextIOWrapper(file, codec, errors)


def _checked(encoding: str) -> str:
    try:
        "0".encode(encoding)  # also refuses codecs that are not for text, such as zip
        return codecs.lookup(encoding).name
    except (LookupError, ValueError, TypeError):
        problem = "is not an encoding; try utf-8, utf-16, cp1252 or gbk"
        raise InputError("encoding", encoding, problem) from None


def _unmarked(start: bytes, notes: list[str]) -> str:
    """UTF-16 shows itself by a zero in every other byte."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) < len(start) / 4 or min(even, odd) > len(start) / 40:
        return "utf-8"
    codec = "utf-16-be" if even > odd else "utf-16-le"
    notes.append(f"The file has no byte-order mark; guessed {codec} (--encoding sets another).")
    return codec


def _refuse_binary(text: str) -> None:
    if len(_CONTROL.findall(text)) > len(text) / 40 or text.count("\0") > len(text) / 2:
        raise refusal("is not text, xlsx or npy; save the data as CSV")


def _scan(file: IO[bytes], codec: str, errors: str) -> None:
    """One quick pass, so that a file past a limit is refused before any of it is parsed."""
    file.seek(0)
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(codec)(errors), True)
    lines = unended = 0
    while block := file.read(MAX_LINE):  # so a line that is too long spans blocks
        text = decoder.decode(block)
        ends = text.count("\n")
        if unended + (text.index("\n") if ends else len(text)) > MAX_LINE:
            raise refusal(
                f"line {lines + 1} has more than {MAX_LINE:,} characters, the limit; "
                "put one value on each line"
            )
        unended = len(text) - text.rindex("\n") - 1 if ends else unended + len(text)
        lines += ends
        check_rows(lines + bool(unended), "lines")
    decoder.decode(b"", True)


def _is_mostly_utf8(sample: bytes) -> bool:
    text = sample.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    return sum(not character.isascii() for character in text) - damaged >= 2 * damaged


def _code_page(start: bytes, near: bytes, name: str) -> str:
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
