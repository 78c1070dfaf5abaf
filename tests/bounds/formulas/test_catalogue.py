"""The formulas run in Arb. The oracles here are mpmath, written out afresh, and sympy."""

import mpmath as mp
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import bounds
from bounds import InputError
from bounds.formulas import catalogue
from bounds.formulas.evaluation import Formula

FORMULAS = {name: it for name, it in vars(catalogue).items() if isinstance(it, Formula)}
SAMPLE = {"n": 5000, "k": 256, "alpha": 0.01, "beta": 0.1, "M": 0.75, "eps": 0.2, "tau": 0.5}
SAMPLE |= {"regime": "sparse", "delta": 0.8, "r": 0.4, "sigma": 1.5, "density": "gaussian"}


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(400):
        yield


def assert_rounds(value, truth, digits):
    """Within half a unit of the last digit."""
    unit = mp.mpf(10) ** (mp.floor(mp.log10(abs(truth))) - digits + 1)
    assert abs(mp.mpf(value.value) - truth) <= unit / 2


def mp_rho_star(n, alpha, beta, M):
    log_c = mp.log(1 - (1 - mp.mpf(alpha) - mp.mpf(beta)) ** 2 / 2)
    constant = mp.mpf(1) / 2 + 2 * mp.mpf(M) ** 2 / 3 * mp.exp(mp.mpf(M) ** 2 / 4)
    return mp.sqrt(-2 * log_c / n * (1 + log_c / (2 * n)) / constant)


def mp_tail_mass(n, k, alpha):
    return mp.mpf(k) / n * (1 - mp.sqrt(2 * mp.log(4 / mp.mpf(alpha)) / k))


@pytest.mark.parametrize(
    ("formula", "inputs", "expected"),
    [  # mpmath at 80 digits, computed apart from this code
        ("rho_star", {"n": 1000, "M": 1}, "0.0220679772783897383295504672365512593781453733"),
        ("chi_square_constant", {"M": 1}, "1.16448140580195368043360211770862252517680339"),
        (
            "tail_mass_required",
            {"n": 1000, "k": 64},
            "0.0947875939164552535032984335956637006768203168",
        ),
        (
            "spacing_threshold",
            {"n": 1000, "k": 64},
            "3.49404575272291830356924177187185781078743769",
        ),
        (
            "spacing_threshold",
            {"n": 1000, "k": 64, "density": "laplace"},
            "5.03568539044390581644716683422191497416764808",
        ),
    ],
)
def test_reference_values(formula, inputs, expected):
    assert getattr(bounds, formula)(**inputs, digits=45).value == expected


@pytest.mark.parametrize(
    ("n", "alpha", "beta", "M"),
    [
        (10**100, "0.05", "0.2", 1),
        (2, "1e-300", "1e-300", 100),
        (1000, "0.5", "0.4999999999999999999999999999999999999999", "1e-20"),
    ],
)
def test_rho_star_at_the_extremes_against_mpmath(n, alpha, beta, M):
    value = bounds.rho_star(n=n, alpha=alpha, beta=beta, M=M, digits=60)
    assert_rounds(value, mp_rho_star(n, alpha, beta, M), 60)


@given(st.integers(2, 10**40), st.integers(1, 400), st.integers(1, 30), st.integers(1, 200))
def test_rho_star_at_random_precision_against_mpmath(n, thousandths, M, digits):
    alpha = f"{thousandths}e-3"
    value = bounds.rho_star(n=n, alpha=alpha, M=M, digits=digits)
    assert_rounds(value, mp_rho_star(n, alpha, "0.2", M), digits)


@pytest.mark.parametrize(
    ("density", "sf"),
    [
        ("gaussian", lambda x: mp.erfc(x / mp.sqrt(2)) / 2),
        ("laplace", lambda x: mp.exp(-x) / 2),
        ("logistic", lambda x: 1 / (1 + mp.exp(x))),
        ("cauchy", lambda x: mp.acot(x) / mp.pi),
        ("t:5", lambda x: mp.betainc(2.5, 0.5, 0, 5 / (5 + x * x), regularized=True) / 2),
    ],
)
@pytest.mark.parametrize(
    ("n", "k", "alpha"),
    [(10**100, 2048, "1e-300"), (100, 9, "0.044435986152969225984572537147723"), (64, 32, "0.5")],
)
def test_t_solves_its_equation_in_mpmath(density, sf, n, k, alpha):
    """The middle case has k within 1e-31 of 2 log(4/α)."""
    t = mp.mpf(bounds.spacing_threshold(n=n, k=k, alpha=alpha, density=density, digits=40).value)
    step = t * mp.mpf(10) ** -39 / 2
    assert sf((t + step) / 2) < mp_tail_mass(n, k, alpha) < sf((t - step) / 2)


def test_t_is_infinite_just_below_the_least_rank():
    assert (
        bounds.spacing_threshold(n=100, k=9, alpha="0.044435986152969225984572537147722").value
        == "inf"
    )


@pytest.mark.parametrize("name", FORMULAS)
def test_digits_symbols_and_arrays_agree(name):
    formula = FORMULAS[name]
    inputs = {key: SAMPLE[key] for key in formula.inputs if key in SAMPLE}
    value = formula(**inputs, digits=30)
    assert abs(sympy.N(formula.symbolic(**inputs), 40) / sympy.Float(value.value, 40) - 1) < 1e-28
    arrays = {key: it if isinstance(it, str) else np.full((2, 3), it) for key, it in inputs.items()}
    assert formula.array(**arrays) == pytest.approx(np.full((2, 3), float(value)), rel=1e-12)


def test_an_unset_input_stays_a_symbol():
    assert {str(it) for it in bounds.rho_star.symbolic(alpha=0.05, beta=0.2).free_symbols} == {
        "n",
        "M",
    }


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({"regime": "dense", "delta": 0.2}, "0.15"),
        ({"regime": "dense", "delta": 0.2, "known_mean": True}, "0.3"),
        ({"regime": "sparse", "delta": 0.75}, "0.25"),
        ({"regime": "sparse", "delta": 0.84}, "0.36"),
        ({"regime": "sparse", "delta": 0.6, "density": "laplace"}, "0.2"),
    ],
)
def test_boundaries_by_hand(inputs, expected):
    assert bounds.boundary(**inputs).value == expected


@pytest.mark.parametrize(
    "setting", [("dense", "gaussian"), ("sparse", "gaussian"), ("sparse", "laplace")]
)
def test_the_regime_maps_are_inverses(setting):
    where = {"n": 10**9, "regime": setting[0], "density": setting[1]}
    assert float(bounds.regime_r(tau=bounds.regime_tau(r=0.3, digits=30, **where), **where)) == 0.3
    assert (
        float(bounds.regime_delta(n=77, eps=bounds.regime_eps(n=77, delta=0.3, digits=30))) == 0.3
    )


def test_ten_thousand_digits():
    with mp.workdps(10_020):
        value = bounds.chi_square_constant(M=2, digits=10_000).mpf
        assert abs(value**2 - (0.5 + 8 * mp.e / 3)) < mp.mpf(10) ** -9998


def test_a_scipy_density_gets_a_lower_grade_and_must_be_even():
    value = bounds.spacing_threshold(n=1000, k=64, density=stats.skewnorm(0, 3, 1))
    assert value.grade == "exact"
    assert float(value) == pytest.approx(3.494045752722918, rel=1e-8)
    with pytest.raises(InputError, match="not symmetric"):
        bounds.spacing_threshold(n=1000, k=64, density=stats.skewnorm(0.1))


@pytest.mark.filterwarnings("error")
def test_an_array_overflows_to_infinity_where_the_digits_pass_the_largest_double():
    shifts = [1, 19, 25, 1000, 10**6]
    expected = [float(bounds.spacing_constant(M=M)) for M in shifts]
    assert expected[1:] == [np.inf] * 4
    assert bounds.spacing_constant.array(M=shifts) == pytest.approx(expected, rel=1e-12)
    assert bounds.spacing_constant.array(M=1000) == np.inf


def test_a_densitys_own_scale_has_the_limits_of_sigma():
    with pytest.raises(InputError, match="its scale times sigma"):
        bounds.spacing_threshold.array(n=100, k=32, density="scipy:norm:0:1e400")


@pytest.mark.parametrize(
    ("density", "bound", "too_low"),
    [
        ("gaussian", 3, False),
        ("gaussian", 2.9, True),
        ("scipy:norm:0:2", 48, False),
        ("scipy:norm:0:2", 47, True),
        ("cauchy", 100, True),
    ],
)
def test_a_bound_below_the_fourth_moment_gets_a_note(density, bound, too_low):
    notes = bounds.variance_constant(M=1, fourth_moment=bound, density=density).notes
    assert any("below the fourth moment" in note for note in notes) is too_low
