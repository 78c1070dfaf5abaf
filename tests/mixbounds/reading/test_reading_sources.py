import bz2
import gzip
import io
import lzma
import os
import random
import subprocess
import sys
import zipfile

import pytest

from bounds import InputError
from mixbounds.reading import source
from mixbounds.reading.columns import read_column


def zipped(content, *others):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("folder/data.csv", "__MACOSX/._data.csv", *others):
            archive.writestr(name, content)
    return file.getvalue()


def pipe(monkeypatch, content):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(read, encoding):
    column = read("Höhe\r\n1.5\r\n–2.5\r\n".encode(encoding))
    assert (column.name, column.values.tolist()) == ("Höhe", [1.5, -2.5])
    guessed = encoding in ("utf-16-le", "utf-16-be", "cp1252")
    assert any(f"guessed {encoding}" in note for note in column.notes) == guessed


@pytest.mark.parametrize(
    ("name", "encoding"), [("Глубина", "cp1251"), ("深度", "gbk"), ("深さ", "cp932")]
)
def test_code_pages(read, name, encoding):
    content = f"n;{name}\na;1,5\nb;2,5\n".encode(encoding)
    assert read(content).values.tolist() == [1.5, 2.5]
    assert read(content, column=name).name == name
    assert read(content, encoding=encoding).name == name


def test_stray_byte_is_harmless_only_outside_the_column(read, refused):
    start = "Stätte,Höhe\na,1.5\n".encode()
    assert read(start + b"\xe9,2.5\n").name == "Höhe"
    assert "line 3" in refused(start + b"b,2.\xe95\n")


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (b"", {}, "is empty"),
        (random.Random(0).randbytes(4000), {}, "is not text"),
        (bytes(4000), {}, "is not text"),
        (gzip.compress(b"1\n2\n")[:-5], {}, "cut short"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", {}, ".xls"),
        (zipped(b"1\n2\n", "other.csv"), {}, "zip of 2 files"),
        (b"<stata_dta><header>", {}, "export delimited"),
        (b"\x72\x02\x01\x00\x01\x00", {}, "Stata"),
        (b"$FL2@(#) IBM SPSS", {}, "SPSS file"),
        (bytes(12) + b"\xc2\xea\x81\x60\xb3\x14", {}, "PROC EXPORT"),
        (b"HEADER RECORD*******LIBRARY HEADER", {}, "SAS"),
        (gzip.compress(b"X\n\0\0\0\3\0\4\3\1"), {}, "write.csv"),
        (bz2.compress(b"RDX3\nX\n"), {}, "R data"),
        (b"A\n3\n262913\n197888\n5\n", {}, "R data"),
        (b"PAR1\x15\x04", {}, "read_parquet"),
        (b"<!DOCTYPE html>\n1\n2\n", {}, "web page"),
        ("1\n25".encode("utf-16")[:-1], {}, "cut short"),
        (b"\xe9\n1\n", {"encoding": "utf-8"}, "does not fit"),
        (b"1\n", {"encoding": "zip"}, "not an encoding"),
        (b"1\n" + b"1 " * 50_001, {}, "line 2 has more than 100,000 characters"),
        (b'1\n"2\n' + b"3\n" * 70_000, {}, "never closed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_content(refused, content, options, cause):
    assert cause in refused(content, **options)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("absent", "no such file"), ("a\0b", "no such file"), ("", "folder"), ("x" * 300, "too long")],
)
def test_unusable_path(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read_column(tmp_path / name)
    assert (caught.value.name, caught.value.value) == ("FILE", tmp_path / name)


def test_standard_input(monkeypatch):
    pipe(monkeypatch, "x\n1.5\n2.5\n".encode("utf-16"))
    assert read_column("-").values.tolist() == [1.5, 2.5]


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="pipes have no path here")
def test_path_of_a_pipe():
    outlet, inlet = os.pipe()
    with open(inlet, "wb") as writer:
        writer.write(b"1.5\n2.5\n")
    with open(outlet, "rb"):
        assert read_column(f"/dev/fd/{outlet}").values.tolist() == [1.5, 2.5]


def test_size_limit(monkeypatch, read, refused):
    monkeypatch.setattr(source, "MAX_BYTES", 20)
    assert read("1\n" * 10).values.size == 10
    assert "larger than" in refused("1\n" * 11)
    pipe(monkeypatch, b"1\n" * 11)
    with pytest.raises(InputError, match="larger than"):
        read_column("-")


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_compressed_file_is_held_to_the_limit_as_it_unpacks(monkeypatch, read, refused, pack):
    assert read(pack(b"x\n1.5\n2.5\n")).values.tolist() == [1.5, 2.5]
    monkeypatch.setattr(source, "MAX_BYTES", 1000)
    assert "larger than" in refused(pack(b"1\n" * 1000))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_line_limit(monkeypatch, read, refused, end):
    monkeypatch.setattr(source, "MAX_ROWS", 10)
    assert read(f"1{end}" * 10).values.size == 10
    assert "more than 10 lines" in refused(f"1{end}" * 11)


def test_the_commands_options_reach_the_reader(cli, tmp_path):
    (tmp_path / "data").write_text("1\na;b\n2;1,234\n3;1,000\n")
    typed = "--column b --skip 1 --decimal comma --encoding ascii --sigma 1 --json"
    assert cli(f"test {typed}", tmp_path / "data").json["spacings"] == pytest.approx([0.234])


def test_options_do_not_import_numpy():
    program = "import sys, mixbounds.cli.data_test; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"
