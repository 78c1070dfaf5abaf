import io
from dataclasses import replace

import pytest

import mixbounds
import verify
from bounds.grades import Verdict
from mixbounds.render import html, latex, markdown, text
from mixbounds.render.blocks import Fold, Table, Text
from mixbounds.render.marks import formula, marked, prose
from mixbounds.render.mathematics import to_latex

RENDERERS = (text, markdown, html, latex)


def table(cell):
    return [Table(("check", "verdict", "n"), [("a", cell, "1"), ("b", "undecided", "2")])]


def test_a_verdict_is_coloured_only_on_request_and_keeps_its_column():
    plain, coloured = table("fails"), table(marked(Verdict.FAILS))
    assert text.render(coloured) == text.render(plain)
    expected = text.render(plain).replace("fails", "\x1b[1;31mfails\x1b[0m")
    assert text.render(coloured, colour=True) == expected
    assert '<span class="fails">fails</span>' in html.render(coloured)
    assert markdown.render(coloured) == markdown.render(plain)


def test_only_a_terminal_takes_colour_and_no_color_is_honoured(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")
    assert text.takes_colour(Terminal()) and not text.takes_colour(io.StringIO())
    monkeypatch.setenv("NO_COLOR", "1")
    assert not text.takes_colour(Terminal())


@pytest.mark.parametrize("name", ["X_1", "10^3", "\ufdd4x^\ufddf"])
def test_a_users_name_that_looks_like_mathematics_stays_text(name):
    x = [0.3, -0.9, 0.1, 1.2]
    one = verify.mixture_test(x, sigma=1)
    of_a_column = replace(one, inputs=one.inputs | {"column": name})
    for result in (of_a_column, verify.mixture_test(x, sigma=1, by=[name] * 4)):
        shown = mixbounds.show(result)
        assert ascii(name)[1:-1] in shown.html()
        assert "^{3}" not in shown.latex() and "X_{1}" not in shown.latex()
        for page in (shown.html(), shown.markdown()):
            assert not any(tag in page for tag in ("X<sub>", "<sup>3", "<math"))


def test_a_methods_paragraph_writes_out_the_marks_in_a_groups_name():
    result = verify.mixture_test([0.1, 0.2, 5, 6], sigma=1, by=["\ufdd4a_1\ufddf"] * 4)
    assert r"\ufdd4a_1\ufddf" in mixbounds.show(result).methods()


def test_mathematics_in_prose_is_typeset_by_every_renderer():
    sentence = [Text(prose("So $√(2L/k) < L_1$."))]
    assert text.render(sentence) == "So √(2L/k) < L₁."
    assert markdown.render(sentence) == r"So $\sqrt{2L/k} \lt  L_{1}$."
    assert latex.render(sentence) == r"\noindent So \(\sqrt{2L/k} < L_{1}\)."
    assert "<msqrt>" in html.render(sentence) and "<msub>" in html.render(sentence)
    assert latex.render([Text("C/√n")]) == r"\noindent C/\(\sqrt{n}\)"


@pytest.mark.parametrize(
    ("plain", "typeset"),
    [
        ("X_(n-k+1)", "X_{(n-k+1)}"),
        ("Φ̄⁻¹(p_k)", r"\bar{\Phi}^{-1}(p_{k})"),
        ("√L_1/n^-Δ", r"\sqrt{L_{1}}/n^{-\Delta }"),
        ("log2(1,000) ρ*", r"\log_{2} (1{,}000) \rho ^{*}"),
        ("1.5e-7", r"1.5\times 10^{-7}"),
    ],
)
def test_plain_mathematics_as_latex(plain, typeset):
    assert to_latex(plain) == typeset


@pytest.mark.parametrize("wrap", [str, formula, lambda words: marked("holds", words)])
def test_a_users_text_stays_text(wrap):
    document = [Text(wrap("<b>\\input{a} $x$ ~~y~~ \x1b[2J"))]
    assert "\x1b[2J" not in text.render(document, colour=True)
    assert "<b>" not in html.render(document) + markdown.render(document)
    assert "~" not in markdown.render(document)
    assert r"\input" not in latex.render(document)


def test_a_fold_hides_its_blocks_only_where_they_can_be_got_back():
    closed = [Fold("Routine", [Text("inside")])]
    assert text.render(closed) == "Routine"
    assert text.render([Fold("Routine", [Text("inside")], open=True)]) == "inside"
    assert all("inside" in renderer.render(closed) for renderer in RENDERERS[1:])
    assert all("<details" in renderer.render(closed) for renderer in (html, markdown))


def test_the_base_of_a_logarithm_stays_a_subscript():
    assert "<msub><mi>log</mi><mn>2</mn></msub>" in html.mathml(r"\log_2\left(n\right)", "block")
