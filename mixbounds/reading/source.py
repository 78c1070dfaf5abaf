"""Opens a path or standard input within the size limit, and tells the format by its content."""

import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Literal

from mixbounds.reading.records import refusal

MAX_BYTES = 10**9
MAX_ROWS = 20_000_000
BLOCK = 1 << 20

_EXPORT = "save the data as CSV or xlsx"
_FOREIGN = {
    (b"\x1f\x8b", b"BZh91", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf"): (
        "is compressed; unpack it first, or export it as CSV if it is an R data file"
    ),
    (b"\xd0\xcf\x11\xe0",): f"is an old .xls workbook, or one with a password; {_EXPORT}",
    (b"%PDF-", b"{\\rtf"): f"is a PDF or RTF document; {_EXPORT}",
    (b"PAR1\x15", b"ARROW1\0"): f"is a Parquet or Arrow file; {_EXPORT}",
    (b"\x89HDF", b"MATLAB 5.0 MAT"): f"is an HDF5 or MATLAB file; {_EXPORT}",
    (b"$FL2", b"<stata_dta>"): f"is an SPSS or Stata file; {_EXPORT}",
    (b"<?xml", b"<html", b"<!DOCTYPE", b"<!doctype"): f"is a web page or XML; {_EXPORT}",
}


@contextmanager
def opened(source: str | Path) -> Iterator[IO[bytes]]:
    """The source as a binary file that can be read more than once."""
    if source == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise refusal("nothing is piped to standard input; pipe the data in, or name a file")
        with _copied(sys.stdin.buffer) as copy:
            yield copy
        return
    path = Path(os.path.expanduser(source))
    if "\0" in str(path) or not path.exists():
        raise refusal("no such file; check its name and folder")
    if path.is_dir():
        raise refusal("is a folder; name a file in it")
    with path.open("rb") as file:
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode):
            _check_size(status.st_size)
            yield file
        else:
            with _copied(file) as copy:
                yield copy


def format_of(file: IO[bytes]) -> Literal["npy", "xlsx", "text"]:
    start = file.read(16)
    file.seek(0)
    if not start:
        raise refusal("is empty; check that the data were saved")
    for marks, problem in _FOREIGN.items():
        if start.startswith(marks):
            raise refusal(problem)
    if start.startswith(b"\x93NUMPY"):
        return "npy"
    return "xlsx" if start.startswith(b"PK\x03\x04") else "text"


def check_rows(count: int, noun: str) -> None:
    if count > MAX_ROWS:
        raise refusal(f"has more than {MAX_ROWS:,} {noun}, the limit; test a random subsample")


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise refusal(
            f"is larger than {MAX_BYTES / 1e9:g} GB, the limit; save the one column on its own"
        )


@contextmanager
def _copied(stream: IO[bytes]) -> Iterator[IO[bytes]]:
    with tempfile.SpooledTemporaryFile(8 * BLOCK) as copy:
        while block := stream.read(BLOCK):
            _check_size(copy.tell() + len(block))
            copy.write(block)
        copy.seek(0)
        yield copy
