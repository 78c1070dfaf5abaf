import mpmath
import numpy as np
import pytest
from flint import arb
from scipy import stats

from bounds.arithmetic.balls import precision
from bounds.certificates.chi_square import MissCurve, gamma_cdf


@pytest.mark.parametrize("shape", [149.5, 150.5, 5000, 5e11])
@pytest.mark.parametrize("z", [-11, -1, 30])
def test_the_gamma_law_against_mpmaths_quadrature(shape, z):
    x = shape + z * shape**0.5
    with precision(192), mpmath.workdps(45):
        s = mpmath.mpf(shape)
        cuts = [cut for k in (-30, -9, -3, 3, 9) if 0 < (cut := shape + k * shape**0.5) < x]
        constant = mpmath.loggamma(s)
        true = mpmath.quad(
            lambda t: mpmath.exp((s - 1) * mpmath.log(t) - t - constant),
            [*([0] if shape < 900 else []), *cuts, x],
        )
        ball = gamma_cdf(arb(shape), arb(x))
        assert ball.overlaps(arb(str(true), 1e-30))
        assert ball.rad() < 1e-22


@pytest.mark.parametrize("df", [1, 30, 3000])
def test_tangents_and_chords_enclose_scipys_noncentral_law_closely(df):
    threshold = stats.chi2.isf(0.01, df)
    with precision(192):
        curve = MissCurve(df, arb(threshold))
        for centrality in [0, *np.geomspace(1e-9, 40 * (df + 20) ** 0.5, 40)]:
            true = stats.ncx2.cdf(threshold, df, centrality)
            low, high = (float(side(arb(centrality))) for side in (curve.below, curve.above))
            assert low * (1 - 1e-12) <= true <= high * (1 + 1e-12)
            assert high - low < 6e-4
