"""Feeds damaged input to the file reader and the numeral parser, under a cap on memory.

    python benchmarks/fuzz.py [CPU_SECONDS [SEED [FILE ...]]]

Each input must get an answer or an `InputError`, within seconds. A text file must read the same
with and without the compiled parser, and a plain numeral must equal Python's own reading of it.
The files that are named are damaged too, beside those made here.
"""

import bz2
import gzip
import io
import lzma
import random
import re
import resource
import signal
import sys
import tempfile
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import xlsxwriter

from bounds import InputError, numerals
from mixbounds.reading import text
from mixbounds.reading.columns import read_column

_MEMORY = 2 * 2**30
_SECONDS_FOR_ONE = 10
_TABLES = [
    b"x\n" + b"1.5\n-2.25\n3e2\nNA\n" * 4,
    b'"","x","g"\n' + b'"1",1.5,"a"\n"2",-2,"b, c"\n' * 6 + b'"3",0.25,"d\ne"\n',
    b"Run 7\n\ng;x;n\n;(m);\n" + b"a;1,5;2\nb;1.234,5;3\n" * 6,
    b"# g x\n" + b"a 0.5\nb\t1000000000000000063\n" * 6,
    b"g\tx\tn\n" + b"a\t0.25\t1\n\t1e-400\t7\n" * 6,
]
_PIECES = [
    *(bytes([byte]) for byte in b'0123456789,,;;..\n\n\n\r\t  ""\'-+#|_eED=\0\x0c\x1c\x85\xff'),
    *(word.encode() for word in ("NA", "nan", "inf", "# ", "Total", "sep=", "\xa0", "−", "٣", "²")),
    *(b"9" * 30, b"e99999999999999999999", b"e-99999999999999999999", b"9" * 5000, b"\xef\xbb\xbf"),
]
_OPTIONS: list[dict[str, Any]] = [
    *[{}, {"column": "x"}] * 8,
    *({"column": "2"}, {"decimal": "comma"}, {"decimal": "point"}),
    *({"skip": 2}, {"encoding": "utf-16"}, {"column": "x", "p_values": True}),
    {"column": "x", "beside": [("by", "g")]},
    *({"beside": [("counts", "3")]}, {"beside": [("se", "n")]}),
]
_NUMERALS = [b"0.05", b"5%", b"1/20", b"1e-12", b"10^9", b"2**20", b"1_000", b"3*10^(-5)/7"]
_OPERATORS = [b"^", b"**", b"/", b"*", b"%", b"(", b")", b"999", b"e999", b"^999999"]


def _damaged(content: bytes, pieces: list[bytes], rng: random.Random) -> bytes:
    for _ in range(rng.choice((1, 1, 2, 4))):
        start = rng.randrange(len(content) + 1)
        new = rng.choice(
            [*rng.choices(pieces, k=5), b"", rng.randbytes(1), content[start:][:20] * 2]
        )
        content = content[:start] + new + content[start + rng.choice((0, 1, len(new), 9)) :]
    return content


def _repacked(content: bytes, rng: random.Random) -> bytes:
    """A zip with one member damaged and its checksum right."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
        names = old.namelist()
        victim = rng.choice([n for n in names if re.search("sheet1.xml$|^content", n)] * 9 + names)
        for name in names:
            part = old.read(name)
            new.writestr(name, _damaged(part, _PIECES, rng) if name == victim else part)
    return file.getvalue()


def _binary_files() -> list[bytes]:
    book, matrix, records, archive = (io.BytesIO() for _ in range(4))
    with xlsxwriter.Workbook(book) as workbook:
        workbook.add_worksheet().write_column(0, 0, ["x", 1.5, 2.5, 7, 3])
        workbook.worksheets()[0].write_column(0, 1, ["n", "=A2+1"])
    np.save(matrix, np.arange(12.0).reshape(4, 3))
    np.save(records, np.array([("a", 1.5, 2)] * 3, [("g", "U1"), ("x", "f4"), ("n", "i8")]))
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as zipped:
        zipped.writestr("data.csv", _TABLES[1])
    packed = [module.compress(_TABLES[0]) for module in (gzip, bz2, lzma)]
    return [*packed, *(file.getvalue() for file in (book, matrix, records, archive))]


def _read(path: Path, options: dict[str, Any]) -> str:
    try:
        column = read_column(path, needs_digits=lambda x: abs(x) > 1e7, **options)
    except InputError as error:
        assert error.problem.isprintable(), error.problem
        return f"refused: {error.problem}"
    is_npy = path.read_bytes().startswith(b"\x93NUM")  # whose values `mixture_test` checks
    assert column.values.size and (is_npy or not np.isinf(column.values.astype(float)).any())
    assert all(note.isprintable() for note in column.notes), column.notes
    return repr(column)


def _check_file(content: bytes, options: dict[str, Any], path: Path, both_ways: bool) -> bool:
    path.write_bytes(content)
    # A short head and short blocks send most of a small file to the compiled parser.
    take = text._Lines.take
    with (
        patch.object(text, "HEAD_ROWS", 6),
        patch.object(text._Lines, "take", lambda lines, size=0: take(lines, min(size, 25))),
    ):
        found = _read(path, options)
        if both_ways:
            with patch.object(text.Block, "parse", lambda *arguments: None):
                assert (careful := _read(path, options)) == found, f"{careful[:300]} {found[:300]}"
    return not found.startswith("refused")


def _check_numeral(content: bytes) -> bool:
    typed = content.decode(errors="replace")
    try:
        number = numerals.read("x", typed)
    except InputError as error:
        assert str(error).isprintable(), error
        return False
    if re.fullmatch(r"[+-]?[0-9]+(\.[0-9]*)?(e[+-]?[0-9]{1,4})?", typed):
        assert number == Fraction(typed)
    assert Fraction(numerals.write_exactly(number)) == number
    return True


def _cpu_seconds() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def _too_slow(*_: object) -> None:
    raise AssertionError(f"took over {_SECONDS_FOR_ONE} s")


def fuzz(seconds: float, seed: int, files: list[bytes], path: Path) -> Counter[tuple[str, str]]:
    """Gives each kind of input an equal share of the time, and prints each failure."""
    rng, binary, tally = random.Random(seed), _binary_files() + files, Counter[tuple[str, str]]()

    def binary_file() -> bytes:
        content = rng.choice(binary)
        inside = content.startswith(b"PK") and rng.random() < 0.6
        return _repacked(content, rng) if inside else _damaged(content, _PIECES, rng)

    kinds: dict[str, tuple[Callable[[], bytes], Callable[[bytes, dict[str, Any]], bool]]] = {
        "text": (
            lambda: _damaged(rng.choice(_TABLES), _PIECES, rng),
            lambda content, options: _check_file(content, options, path, True),
        ),
        "binary": (
            binary_file,
            lambda content, options: _check_file(content, options, path, False),
        ),
        "numeral": (
            lambda: _damaged(rng.choice(_NUMERALS), _PIECES + 5 * _OPERATORS, rng),
            lambda content, options: _check_numeral(content),
        ),
    }
    for kind, (make, check) in kinds.items():
        end = _cpu_seconds() + seconds / len(kinds)
        while _cpu_seconds() < end:
            content, options = make(), rng.choice(_OPTIONS)
            signal.setitimer(signal.ITIMER_PROF, _SECONDS_FOR_ONE)
            try:
                tally[kind, "answered" if check(content, options) else "refused"] += 1
            except Exception as error:
                tally[kind, "failed"] += 1
                print(f"{kind}: {error!r:.700}\n  {options} {content!r:.400}", flush=True)
    signal.setitimer(signal.ITIMER_PROF, 0)
    return tally


def main(seconds: str = "180", seed: str = "0", *names: str) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    signal.signal(signal.SIGPROF, _too_slow)
    for category in (RuntimeWarning, UserWarning):
        warnings.simplefilter("error", category)
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(name).read_bytes() for name in names]
        tally = fuzz(float(seconds), int(seed), files, Path(folder, "data"))
    print("| input | answered | refused | failed |\n|---|---:|---:|---:|")
    for kind in dict.fromkeys(kind for kind, _ in tally):
        counts = (f"{tally[kind, outcome]:,}" for outcome in ("answered", "refused", "failed"))
        print(f"| {kind} | {' | '.join(counts)} |")
    sys.exit(any(outcome == "failed" for _, outcome in tally))


if __name__ == "__main__":
    main(*sys.argv[1:])
