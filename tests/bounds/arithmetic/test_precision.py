"""The same answers from four threads as from one, whatever precision the user has set."""

import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import flint
import mpmath
import pytest
import sympy
from scipy import stats

import bounds

CALLS = [
    lambda: bounds.check_certificate(q=17, n=10**17, eps=1e-12, tau=6, k=16),
    lambda: bounds.check_certificate(q=2.76, n=120, eps=0.25, tau=2, k=16),
    lambda: bounds.check(n=2000, eps=0.25, tau=2),
    lambda: bounds.rho_star(n=1000, M=1, digits=300).mpf._mpf_,
    lambda: bounds.spacing_threshold(n=10**30, k=64, density="gennorm:1.5", digits=50).value,
    lambda: bounds.spacing_threshold(n=1000, k=64, density=stats.hypsecant).value,
    lambda: bounds.spacing_constant.symbolic(alpha=0.05, beta=0.2, M=1).evalf(60)._mpf_,
    lambda: (
        bounds.variance_constant.symbolic(alpha=0.1, beta=0.2, M=1, density="gennorm:3")
        .evalf(80)
        ._mpf_
    ),
    lambda: (
        bounds.spacing_threshold.symbolic(n=99, k=32, alpha=0.1, density="cauchy").evalf(20)._mpf_
    ),
    lambda: bounds.spacing_threshold.symbolic(n=99, k=32, alpha=0.1, density="t:3").evalf(40)._mpf_,
]


@contextmanager
def users_precision(bits):
    saved, flint.ctx.prec = flint.ctx.prec, bits
    try:
        with mpmath.workprec(bits):
            yield
            assert flint.ctx.prec == mpmath.mp.prec == bits
    finally:
        flint.ctx.prec = saved


@pytest.fixture(scope="module")
def answers():
    return [call() for call in CALLS]


@pytest.mark.parametrize("bits", [4, 300])
def test_four_threads_give_the_answers_of_one_and_leave_the_precision_alone(answers, bits):
    sympy.core.cache.clear_cache()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with users_precision(bits), ThreadPoolExecutor(4) as pool:
            assert list(pool.map(lambda call: call(), CALLS * 2)) == answers * 2
    finally:
        sys.setswitchinterval(interval)


def test_a_refusal_leaves_the_precision_alone():
    with users_precision(77), pytest.raises(bounds.InputError):
        bounds.variance_constant(M=1, density="cauchy")
