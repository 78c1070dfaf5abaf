"""Opens a path or standard input, unpacks it within the size limit, and tells its format."""

import bz2
import gzip
import io
import lzma
import math
import os
import re
import stat
import sys
import tempfile
import tokenize
import zipfile
import zlib
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from numpy.lib import format as npy
from numpy.typing import NDArray

from mixbounds.reading.records import Refusal, counted

MAX_BYTES = 10**9
MAX_ROWS = 20_000_000
BLOCK = 1 << 20
HEAD_ROWS = 2000
"""The layout is judged from this many rows; every later row is then held to it."""
TEXT, WORKBOOK, NPY = "a text file", "a workbook", "an npy file"
EMPTY = "is empty; check that the data were saved"

_LONGEST_NPY_HEADER = 100_000
_PACKED: dict[bytes, Any] = {rb"\x1f\x8b": gzip, rb"BZh[1-9](1AY|\x17)": bz2, rb"\xfd7zXZ": lzma}
_DAMAGE = (zipfile.BadZipFile, lzma.LZMAError, zlib.error, EOFError, OSError, RuntimeError)
_FOREIGN = {
    rb"<stata_dta>|[f-s][\1\2]\x01": "a Stata file; in Stata, run: export delimited data.csv",
    rb"\$FL[23]|.*SPSS PORT FILE": "an SPSS file; in SPSS, choose File > Export > CSV Data",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": "a SAS file; use PROC EXPORT with DBMS=CSV",
    rb"RD[ABX][23]\r?\n|[XB]\n[\0\2\3]\0\0|A\r?\n[23]\r?\n\d{6}\r?\n(131840|197888)\r?\n": (
        'an R data file; in R, load it and run: write.csv(x, "data.csv")'
    ),
    rb"PAR1[\0-\x08\x15-\x19]": 'a Parquet file; run: pandas.read_parquet(path).to_csv("data.csv")',
    rb"(ARROW1|FEA1)\0": 'an Arrow file; run: pandas.read_feather(path).to_csv("data.csv")',
    rb"\x89HDF|MATLAB \d\.\d MAT": "an HDF5 or MATLAB file; save the data as CSV",
    rb"%PDF-|\{\\rtf": "a PDF or RTF document; save the data as CSV",
    rb"<\?xml|<html|<!DOCTYPE|<!doctype": "a web page or XML; save the data as CSV",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|.{257}ustar": "a zstd, 7z, rar or tar file; unpack it",
}


def open_source(source: str | Path, stack: ExitStack) -> tuple[IO[bytes], str]:
    """A file that can be read more than once, and its format: `TEXT`, `WORKBOOK` or `NPY`."""
    path = Path(os.path.expanduser(source))
    if source == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise Refusal("nothing is piped to standard input; pipe the data in, or name a file")
        return _unpacked(_copy(sys.stdin.buffer, stack), stack)
    if "\0" in str(path) or not path.exists():
        raise Refusal("no such file; check its name and folder")
    if path.is_dir():
        raise Refusal("is a folder; name a file in it")
    file = stack.enter_context(path.open("rb"))
    status = os.fstat(file.fileno())
    _check_size(status.st_size)
    return _unpacked(file if stat.S_ISREG(status.st_mode) else _copy(file, stack), stack)


def load_array(file: IO[bytes]) -> NDArray[Any]:
    """Of an npy file. Pickled objects are refused, since loading them can run code."""
    start = io.BytesIO(file.read(_LONGEST_NPY_HEADER))
    try:
        first_version = npy.read_magic(start) == (1, 0)
        header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
        shape, _, dtype = header(start)
        if dtype.hasobject:
            raise Refusal("holds Python objects, which are unsafe to load; save an array of floats")
        # The header is checked first because NumPy allocates whatever size it claims.
        check_rows(max(shape, default=0), "values in a column")
        if math.prod(shape) * max(dtype.itemsize, 1) > file.seek(0, 2) - start.tell():
            raise ValueError
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)
    except (ValueError, TypeError, SyntaxError, OverflowError, tokenize.TokenError):
        problem = "is a damaged or incomplete npy file; save it again with numpy.save"
        raise Refusal(problem) from None


def check_rows(count: int, noun: str) -> None:
    if count > MAX_ROWS:
        raise Refusal(f"has more than {MAX_ROWS:,} {noun}, the limit; test a random subsample")


def _unpacked(file: IO[bytes], stack: ExitStack) -> tuple[IO[bytes], str]:
    for _ in range(3):
        if not (start := file.read(512)):
            raise Refusal(EMPTY)
        file.seek(0)
        for mark, kind in _FOREIGN.items():
            if re.match(mark, start, re.DOTALL):
                raise Refusal(f"is {kind}")
        packer = next((packer for mark, packer in _PACKED.items() if re.match(mark, start)), None)
        if not packer and not start.startswith((b"PK\3\4", b"PK\5\6")):
            return file, {b"\x93NUM": NPY, b"\xd0\xcf\x11\xe0": WORKBOOK}.get(start[:4], TEXT)
        try:
            if (stream := packer.open(file) if packer else _only_member(file)) is None:
                return file, WORKBOOK
            file = _copy(stack.enter_context(stream), stack)
        except (*_DAMAGE, UnicodeError, MemoryError):
            raise Refusal("is damaged, cut short or has a password; unpack it yourself") from None
    raise Refusal("is compressed several times over; unpack it first")


def _only_member(file: IO[bytes]) -> IO[bytes] | None:
    """The one file of a zip archive, or None if the archive is a workbook."""
    archive = zipfile.ZipFile(file)
    names = [name for name in archive.namelist() if not re.search(r"/$|__MACOSX/|\.DS_Store", name)]
    if any(re.fullmatch(r"xl/.*workbook\.xml|content\.xml", name) for name in names):
        return None
    if any(name.endswith(".npy") for name in names):
        raise Refusal("is an npz archive; save the one array with numpy.save")
    if len(names) != 1:
        raise Refusal(f"is a zip of {counted(len(names), 'file')}; unpack one, or save it as CSV")
    # zipfile would unpack the other methods with no bound on the memory.
    if archive.getinfo(names[0]).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Refusal("is a zip packed by another method than deflate; unpack it first")
    return archive.open(names[0])


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise Refusal(f"is larger than the limit of {MAX_BYTES / 1e9:g} GB; save just the column")


def _copy(stream: IO[bytes], stack: ExitStack) -> IO[bytes]:
    copy = stack.enter_context(tempfile.SpooledTemporaryFile(8 * BLOCK))  # noqa: SIM115
    while block := stream.read(BLOCK):
        _check_size(copy.tell() + len(block))
        copy.write(block)
    copy.seek(0)
    return copy
