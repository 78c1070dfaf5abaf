import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import verify
from bounds import InputError
from verify.data.multiplicity import ADJUSTMENTS

RNG = np.random.default_rng(5)
# From far too narrow to far beyond the least p-value that is computed.
MATRIX = RNG.normal(size=(120, 8)) * np.geomspace(0.1, 9, 120)[:, None]


@pytest.mark.parametrize(
    "options",
    [{}, {"mean": 0}, {"test": "variance"}, {"test": "ks", "replicates": 2000}],
    ids=str,
)
def test_each_row_against_the_single_call(options):
    many = verify.mixture_test(MATRIX, sigma=1, axis=1, **options)
    for row in range(3, 120, 29):
        one = verify.mixture_test(MATRIX[row], sigma=1, **options)
        assert (many.statistic[row], many.pvalue[row]) == pytest.approx(tuple(one), rel=1e-4, abs=0)
        assert (many.reject[row], many.pvalue_is_bound[row]) == (one.reject, one.pvalue_is_bound)


def test_axes_as_in_scipy():
    x = MATRIX[:24].reshape(2, 3, 4, 8)
    result = verify.mixture_test(x, sigma=0.2, axis=-2, test="variance")
    assert result.pvalue == pytest.approx(stats.chi2.sf(3 * x.var(-2, ddof=1) / 0.04, 3), rel=1e-4)
    assert verify.mixture_test(x[0, 0, 0], sigma=1, axis=0, test="variance").n == 8


def test_missing_values_by_row():
    x = [[0, 1, 5], [0, None, 2], [None, None, 1]]
    options = {"sigma": 1, "axis": 1, "test": "variance"}
    with pytest.raises(InputError, match=r"first at index \(1, 1\)"):
        verify.mixture_test(x, **options)
    result = verify.mixture_test(x, nan_policy="omit", **options)
    assert (result.n.tolist(), result.missing.tolist()) == ([3, 2, 1], [0, 1, 2])
    p = [stats.chi2.sf(14, 2), stats.chi2.sf(2, 1), np.nan]
    assert result.adjusted_pvalue == pytest.approx([2 * p[0], *p[1:]], nan_ok=True)
    propagated = verify.mixture_test(x, nan_policy="propagate", **options)
    assert np.isnan(propagated.pvalue).tolist() == [False, True, True]


def test_each_group_has_its_own_offset():
    x, by = [10**18 + 63, 1, 10**18 + 65, 3, 9], ["far", "near", "far", "near", None]
    result = verify.mixture_test(x, by=by, sigma=1, nan_policy="omit")
    assert result.groups == ("far", "near")
    assert result.pvalue == pytest.approx([0.157299] * 2, rel=1e-5)


def test_adjustments_against_scipy_and_their_definitions():
    p = RNG.random(30) ** 4
    for method in ("bh", "by"):
        assert ADJUSTMENTS[method](p) == pytest.approx(
            stats.false_discovery_control(p, method=method)
        )
    holm = [max((p >= smaller).sum() * smaller for smaller in p[p <= own]) for own in p]
    assert ADJUSTMENTS["holm"](p) == pytest.approx(np.minimum(holm, 1))
    assert ADJUSTMENTS["bonferroni"](p) == pytest.approx(np.minimum(30 * p, 1))


def test_several_columns_of_labels():
    x, site, sex = [0, 5, 2, 9, 1, 4, 7], list("aaaabbb"), [*"fmfmff", None]
    frame = pd.DataFrame({"site": site, "sex": sex})
    for by in ([site, sex], frame, [frame.site, frame.sex], frame.to_numpy()):
        result = verify.mixture_test(x, by=by, sigma=1, nan_policy="omit")
        assert result.groups == (("a", "f"), ("a", "m"), ("b", "f"))
        assert result.pvalue == pytest.approx(special.erfc([1, 2, 1.5]), rel=1e-5)


def test_tuples_are_still_labels():
    result = verify.mixture_test([0, 2, 1, 4], by=[("a", 1)] * 2 + [("b", 1)] * 2, sigma=1)
    assert result.groups == (("a", 1), ("b", 1))


def test_a_sample_that_cannot_be_tested_does_not_end_the_others():
    x, by = [0, 2, 1, 0, 1, 1e18, 1e18 + 128, 1e18], list("aaabbccc")
    options = {"sigma": 1, "test": "ks", "replicates": 1000}
    result = verify.mixture_test(x, by=by, counts=[1, 1, 1, 10**9, 10**9, 1, 1, 1], **options)
    assert result.pvalue[0] == verify.mixture_test(x[:3], **options).pvalue
    assert np.isnan(result.pvalue[1:]).all()
    reasons = {it.samples: it.message for it in result.cautions if it.kind == "not_tested"}
    assert "sample b: n is too large" in reasons[1,] and "128 apart" in reasons[2,]
    with pytest.raises(InputError, match="128 apart"):
        verify.mixture_test(x[5:], by=by[5:], **options)


def concerned(result, kind):
    return [caution.samples for caution in result.cautions if caution.kind == kind]


def test_a_narrow_sample_is_named_unless_chance_explains_it():
    x = [[0, 1e-4 * np.pi], [0, np.e], [0, 2**0.5]]
    assert concerned(verify.mixture_test(x[0], sigma=1), "narrow")
    assert concerned(verify.mixture_test(x, sigma=1, axis=1), "narrow") == [(0,)]
    assert not concerned(verify.mixture_test(x + x[1:] * 5, sigma=1, axis=1), "narrow")


def test_an_adjusted_verdict_can_be_too_close_to_call():
    """The first p-value is α/2, so it is clear of α, and α once adjusted."""
    x = [[0, 2 * special.erfcinv(0.025)], [0, 2**0.5]]
    assert concerned(verify.mixture_test(x, sigma=1, axis=1), "close_call") == [(0,)]
