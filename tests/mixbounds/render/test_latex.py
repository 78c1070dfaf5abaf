import random
import shutil
import subprocess

import pytest

from mixbounds.render import latex
from mixbounds.render.blocks import Heading, Table, Text

NAMES = [
    "Αθήνα",
    "Βόλος",
    "北京",
    "Москва",
    "Łódź",
    "Việt",
    "İ",
    "😀",
    "ϑϖϝ",
    "a\u0304\u0301\u0327",
]
PIECES = [*"\\{}$&#^_%~[]*'`\"<>|-() a1αΑς北é²₁⁻¹ⁿ√\u0304\u0301\n\0", "√(", "X_{", "10^", "or"]


def odd_names():
    rng = random.Random(0)
    yield from NAMES
    yield from ("".join(map(chr, range(start, start + 16))) for start in range(0, 0x500, 16))
    for opening in ("", "√(", "X_{") * 120:
        middle = "".join(rng.choices(PIECES, k=rng.randint(1, 6)))
        yield opening + middle + {"": "", "√(": ")", "X_{": "}"}[opening]


def document():
    for name in odd_names():
        yield from (Heading(name), Text(name), Table((name, "p"), [(name, "1"), (name, name)]))


def test_any_text_becomes_ascii():
    assert latex.render(list(document())).isascii()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_any_text_compiles(tmp_path):
    (tmp_path / "a.tex").write_text(latex.render(list(document()), whole=True))
    line = ["pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, encoding="latin-1")
    assert done.returncode == 0, done.stdout[-800:]


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("Αθήνα", r"\(\mathrm{A}\)\(\theta\)\(\acute{\eta}\)\(\nu\)\(\alpha\)"),
        ("Łódź", r"\L{}\'{o}d\'{z}"),
        ("北", "{[}U+5317{]}"),
        ("a--b", "a-{}-b"),
    ],
)
def test_a_name_stays_legible(name, written):
    assert latex.render([Text(name)]) == rf"\noindent {written}"
