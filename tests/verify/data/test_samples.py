import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy
from scipy import special, stats

import verify
from bounds import InputError
from verify.data.arrays import read_numbers
from verify.data.samples import Columns

BIG = 10**18
NORMAL = np.random.default_rng(1).normal(size=40)


def exact_mpf(value):
    with mpmath.workprec(200):
        return mpmath.mpf(value)


@pytest.mark.parametrize(
    "x",
    [
        [BIG + 63, BIG + 65],
        [10**60 + 63, None, 10**60 + 65],
        [BIG + 63, math.nan, BIG + 65],
        np.array([-BIG - 63, -BIG - 65]),
        np.array([2**64 - 1, 2**64 - 3], np.uint64),
        np.ma.masked_array([BIG + 63, 0, BIG + 65], [0, 1, 0]),
        pd.Series([BIG + 63, pd.NA, BIG + 65], dtype="Int64"),
        [Decimal(BIG) + Decimal("0.1"), Decimal(BIG) + Decimal("2.1")],
        [BIG + Fraction(1, 3), BIG + Fraction(7, 3)],
        [exact_mpf(-BIG - 63), exact_mpf(-BIG - 65)],
        [sympy.Integer(BIG + 63), sympy.Float(BIG + 65, 30)],
    ],
    ids=repr,
)
def test_large_offset_against_the_closed_form(x):
    result = verify.mixture_test(x, sigma=1, nan_policy="omit")
    assert result.spacings == (2,)
    assert result.pvalue == pytest.approx(special.erfc(1), rel=1e-5)


@pytest.mark.skipif(np.finfo(np.longdouble).nmant < 60, reason="a long double is a double here")
def test_long_doubles_keep_their_digits():
    x = np.longdouble(2) ** 55 + np.array([1, 3], np.longdouble)
    assert verify.mixture_test(x, sigma=1).spacings == (2,)


@pytest.mark.parametrize("test", ["spacing", "variance", "ks"])
def test_offset_with_a_known_mean_changes_nothing(test):
    x = [Fraction(value) for value in NORMAL[:8]]
    near = verify.mixture_test(x, sigma=1, mean="0.25", test=test)
    far = verify.mixture_test([BIG + value for value in x], sigma=1, mean=f"{BIG}.25", test=test)
    assert far.pvalue == pytest.approx(near.pvalue, rel=1e-9)


def test_floats_that_have_lost_their_digits():
    with pytest.raises(InputError, match="128 apart"):
        verify.mixture_test([float(BIG + 63), float(BIG + 65)], sigma=1)
    with pytest.raises(InputError, match="float too large"):
        verify.mixture_test([2**60, 2**60 + 1], sigma=1, mean=2.0**60)
    assert "lost digits" in verify.mixture_test(1e14 + NORMAL[:4], sigma=1).warnings[0]


@pytest.mark.parametrize(
    "gap",
    [
        *(pd.NA, pd.NaT, np.datetime64("NaT"), np.ma.masked, None, np.float32("nan")),
        *(Decimal("NaN"), Decimal("sNaN"), mpmath.nan, sympy.nan),
    ],
    ids=repr,
)
def test_every_kind_of_missing_value(gap):
    for x in ([0.3, gap, 2], pd.Series([0.3, gap, 2], dtype=object)):
        np.testing.assert_equal(read_numbers("x", x).doubles, [0.3, np.nan, 2])


def test_masks_of_rows_and_nullable_columns_are_kept():
    rows = [np.ma.masked_array([1.0, 2], [0, 1]), [3, 4]]
    frame = pd.DataFrame({"a": [1, 3], "b": [None, 4]}).convert_dtypes()
    for x in (rows, frame):
        np.testing.assert_equal(read_numbers("x", x).doubles, [[1, np.nan], [3, 4]])


@pytest.mark.parametrize(
    "options", [{}, {"mean": 0}, {"test": "variance"}, {"test": "hc", "replicates": 1000}]
)
def test_counts_against_the_expanded_sample(options):
    values, counts = NORMAL[:6], [3, 0, 1, 7, 2, 4]
    table = verify.mixture_test(values, counts=counts, sigma=0.5, **options)
    whole = verify.mixture_test(values.repeat(counts), sigma=0.5, **options)
    assert (table.n, *table) == pytest.approx((whole.n, *whole), rel=1e-9)


@pytest.mark.parametrize(
    ("values", "counts", "options"),
    [
        ([8.7, 9.2, 9.5, 9.8, 10, 11, 12], [2, 3, 4, 2, 9, 6, 1], {}),  # two significant digits
        ([-0.02, 0, 0.01, 0.03], [9, 8, 1, 7], {"se": [0.03, 0.02, 0.004, 0.03]}),
        ([-5, 0.93, 1.117, 7.1, 8.32, 9.4], [0, 9, 9, 1, 1, 1], {"se": [0.1] * 6}),  # ratios
        ([0.31, np.nan, 1.17], [2, 5, 3], {"nan_policy": "omit"}),
    ],
)
def test_counts_raise_the_doubts_of_the_expanded_sample(values, counts, options):
    table = verify.mixture_test(values, counts=counts, sigma=1, **options)
    if "se" in options:
        options = {"se": np.repeat(options["se"], counts)}
    whole = verify.mixture_test(np.repeat(values, counts), sigma=1, **options)
    assert table.cautions == whole.cautions
    assert (table.missing, table.rounding_step) == (whole.missing, whole.rounding_step)
    assert table.histogram().edges == pytest.approx(whole.histogram().edges)


def test_counts_are_not_expanded():
    result = verify.mixture_test([-1, 1], counts=[10**11] * 2, sigma=1, test="variance")
    assert (result.n, result.pvalue) == (2 * 10**11, pytest.approx(0.5, abs=1e-5))


def test_estimates_and_p_values_against_their_z_scores():
    z, se = NORMAL[:8], np.linspace(0.1, 3, 8)
    expected = pytest.approx(verify.mixture_test(z, sigma=1, mean=0).spacings)
    assert verify.mixture_test(5 + z * se, se=se, mean=5).spacings == expected
    result = verify.mixture_test(stats.norm.sf(z), p_values=True, known_mean=True)
    assert result.spacings == expected and "one-sided" in result.notes[0]


def test_p_values_beyond_a_double():
    p = [Decimal("1e-400"), 1 - Fraction(1, 10**30)]
    low, high = Columns.read(p, None, None, p_values=True).sample(1, Fraction(0)).values
    assert special.log_ndtr([low, -high]) / math.log(10) == pytest.approx([-30, -400])


@pytest.mark.parametrize(
    ("p", "taken"),
    [
        ([0.0, 0.31, 0.62, 1.0], [0.005, 0.995]),
        ([Decimal("0.0000"), 0.31, 0.62, Decimal("1.000")], [0.00005, 0.9995]),
        ([0, 3e-9, 0.12345678, 0.98765432, 1], [3e-9, 0.98765432]),
    ],
)
def test_p_values_of_0_and_1_are_the_least_extreme_that_digits_and_order_allow(p, taken):
    result = verify.mixture_test(p, p_values=True)
    assert result.spacings[0] == pytest.approx(np.ptp(stats.norm.isf(taken)))
    assert not result.level_broken
    assert result.analysis.moved_pvalues == 2 and "0 or 1 (2)" in " ".join(result.notes)


def test_moved_p_values_are_counted_as_often_as_they_occur():
    result = verify.mixture_test([0, 0.31, 0.62, 1], counts=[0, 2, 2, 3], p_values=True)
    assert result.analysis.moved_pvalues == 3


def test_values_with_no_group_are_counted_as_left_out_and_not_as_moved():
    table = {"counts": [2, 3, 7], "by": ["a", "a", None], "nan_policy": "omit"}
    result = verify.mixture_test([0.31, 1, 0], p_values=True, **table)
    assert result.analysis.moved_pvalues == 3 and "have no group: 7." in result.notes[-1]


def test_a_statistic_that_is_cut_off_is_marked_as_a_bound():
    def hc(least):
        return verify.mixture_test([least, 0.3, 0.5, 0.7], p_values=True, test="hc", mean=0)

    assert hc(1e-320).statistic_is_bound and hc(1e-320).statistic < 5e159
    assert not hc(1e-300).statistic_is_bound and hc(1e-300).statistic == pytest.approx(5e149)
    assert verify.mixture_test([0, 1e120], sigma=1, test="variance").statistic_is_bound


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"se": [1, 0]}, "holds 0 at index 1"),
        ({"se": [1, None]}, "se: has 1 missing"),
        ({"se": [1, 2, 3]}, "has shape"),
        ({"counts": [1.5, 2]}, "whole number"),
        ({"counts": [1e12, 2]}, "add up to at most"),
    ],
)
def test_invalid_columns(options, message):
    with pytest.raises(InputError, match=message):
        verify.mixture_test([0.5, 1], sigma=1, **options)


@pytest.mark.parametrize("options", [{}, {"mean": 0}, {"test": "hc", "mean": 0}])
def test_p_values_taken_for_measurements_get_a_warning(options):
    result = verify.mixture_test(stats.norm.cdf(NORMAL[:16]), sigma=1, **options)
    assert "look like p-values" in result.warnings[0]


def test_measurements_between_0_and_1_get_none():
    assert not verify.mixture_test(0.5 + 0.1 * NORMAL[:16], sigma=0.1).warnings


def test_a_scipy_density_brings_its_own_scale():
    plain = verify.mixture_test(NORMAL[:4], sigma=1)
    scaled = verify.mixture_test(NORMAL[:4] * 1e-6, sigma=1, density=stats.norm(scale=1e-6))
    assert (scaled.pvalue, scaled.max_sigma) == pytest.approx((plain.pvalue, plain.max_sigma))
