"""What is printed is read back by sympy's parser, and must have the formula's value."""

import re

import pytest
import sympy
from sympy.parsing import sympy_parser as parser

import bounds
import mixbounds

AT = {"n": 1000, "alpha": 0.01, "beta": 0.1, "M": 0.75, "eps": 0.2, "tau": 0.5, "k": 64}
AT |= {"sigma": 1.5, "delta": 0.3, "r": 0.2, "fourth_moment": 5}
LETTERS = {
    "α": "alpha",
    "β": "beta",
    "ε": "eps",
    "τ": "tau",
    "σ": "sigma",
    "δ": "delta",
    "B": "fourth_moment",
}


def read_back(equation):
    names = {name: sympy.Rational(str(value)) for name, value in AT.items()}
    names |= {
        "G": lambda x: sympy.erfc(x / sympy.sqrt(2)) / 2,
        "H": lambda p: sympy.sqrt(2) * sympy.erfinv(1 - 2 * p),
    }
    names["g"] = lambda x: sympy.exp(-x * x / 2) / sympy.sqrt(2 * sympy.pi)
    parts = {}
    for line in reversed(equation.lines):
        label, text = line.text.splitlines()[0].split(" = ")
        for part, value in parts.items():
            text = text.replace(part, f"({value})")
        text = re.sub(r"(√|log )(\w)", r"\1(\2)", text)
        signs = {
            "−": "-",
            "²": "**2 ",
            "⁴": "**4 ",
            "^": "**",
            "√": " sqrt",
            "Φ̄_G⁻¹": "H",
            "Φ̄_G": "G",
            "φ_G": "g",
            "π": " pi ",
        }
        for sign, code in (signs | {it: f" {name} " for it, name in LETTERS.items()}).items():
            text = text.replace(sign, code)
        steps = (*parser.standard_transformations, parser.implicit_multiplication)
        parts[label] = parser.parse_expr(text, names, steps).evalf(20)
    return float(parts[label])


@pytest.mark.parametrize(
    ("name", "choices"),
    [
        *(
            (name, {})
            for name in (
                "rho_star",
                "tail_mass_required",
                "separation",
                "regime_eps",
                "regime_delta",
                "spacing_constant",
                "variance_constant",
            )
        ),
        *(
            ("spacing_threshold", {"density": it})
            for it in ("gaussian", "laplace", "logistic", "cauchy")
        ),
        ("boundary", {"regime": "dense"}),
        ("regime_r", {"regime": "sparse"}),
        ("regime_tau", {"regime": "dense"}),
    ],
)
def test_the_text_has_the_formulas_value(name, choices):
    formula = getattr(bounds, name)
    inputs = {key: AT[key] for key in formula.inputs if key in AT} | choices
    assert read_back(formula.equation(**inputs)) == pytest.approx(
        float(formula(**inputs)), rel=1e-12
    )


def test_rho_star_has_the_form_of_theorem_3_1(cli):
    out = cli("eval rho-star --latex").out
    for line in (
        r"\rho^\star &= \frac{1}{C(M)} \sqrt{\frac{-2 \log c(\alpha,\beta)}{n}} "
        r"\sqrt{1 + \frac{\log c(\alpha,\beta)}{2 n}}",
        r"c(\alpha,\beta) &= 1 - \frac{\left(1 - \alpha - \beta\right)^{2}}{2}",
        r"C(M) &= \sqrt{\frac{1}{2} + \frac{2 M^{2}}{3} \mathrm{e}^{M^{2}/4}}",
    ):
        assert line in out
    assert len(cli("eval rho-star --symbolic").out.splitlines()) == 3


def test_a_page_lays_out_its_lines():
    html = mixbounds.show(bounds.rho_star.equation()).html()
    assert html.count("<mtr>") == 3 and "<mi>&</mi>" not in html


def test_given_inputs_are_shown_and_all_of_them_give_the_value(cli):
    assert "n = 100" in cli("eval rho --symbolic --n 100").out
    assert "d = 0.75" in cli("eval d --symbolic --eps 0.25 --tau 2").out
    assert cli("eval d --latex --json").status == 2


def test_a_densitys_own_scale_is_one_factor():
    scaled = {"regime": "sparse", "density": "scipy:norm:0:2"}
    assert str(bounds.regime_r.equation(**scaled)) == "r = (τ/2)²/(2 log n)"
    assert str(bounds.regime_r.equation(**scaled, sigma=3)) == "r = (τ/(2σ))²/(2 log n)"
