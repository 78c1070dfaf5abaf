"""Certified enclosures of α_n, of the critical values and of the spacing test's power."""

from fractions import Fraction

from bounds.certificates.whole_test.certificate import SharpCertificate
from bounds.errors import InputError
from bounds.formulas import definitions
from bounds.inputs import Mixture
from bounds.numerals import write_outward
from bounds.progress import Progress, stage
from verify.certified.thresholds import ThresholdSearch, choose_cells
from verify.exact.estimates import check_exact_reach
from verify.procedures.spacing import Spacing

Enclosure = tuple[Fraction, Fraction]
"""A lower and an upper bound."""

RESOLUTION = 32


class CertifiedTest:
    """The test at level `alpha`: enclosures of `alpha_n`, and of each rank's critical value.

    Those are in the data's units. Widths fall as the square of `resolution`, which is up to 64.
    """

    def __init__(
        self,
        spacing: Spacing,
        alpha: Fraction,
        sigma: Fraction = Fraction(1),
        progress: Progress | None = None,
        resolution: int = RESOLUTION,
    ) -> None:
        search = _search(spacing, alpha, sigma, resolution)
        self._test = search.test
        self._below = search.find(above=False, progress=stage(progress, 0, 0.6))
        self._above = search.find(above=True, progress=stage(progress, 0.6, 1))
        self.alpha_n = self._below.level, self._above.level
        pairs = zip(self._above.lower, self._below.upper, strict=True)
        self.critical_values = tuple((least * sigma, most * sigma) for least, most in pairs)

    def power(self, mixture: Mixture) -> Enclosure:
        """Rounded outward to six digits."""
        rejection = self._test.under(mixture)
        least = rejection.by_any_rank(self._below.upper, upper=False)
        most = rejection.by_any_rank(self._above.lower, upper=True)
        low, high = map(Fraction, write_outward(least, most))
        return low, high

    def certificate(self, sigma: Fraction) -> SharpCertificate | None:
        """For the lower ends of α_n and of the power. A test on one chosen rank has none."""
        whole = self._test.ranks == definitions.ranks(self._test.n)
        return self._test.certificate(self._below, sigma) if whole else None


def alpha_n_at_least(spacing: Spacing, alpha: Fraction, resolution: int = RESOLUTION) -> Fraction:
    """The lower end of `CertifiedTest.alpha_n`, at half the cost."""
    return _search(spacing, alpha, Fraction(1), resolution).find(above=False).level


def _search(spacing: Spacing, alpha: Fraction, sigma: Fraction, resolution: int) -> ThresholdSearch:
    if spacing.use_t:
        raise InputError("use_t", None, "cannot be certified; only the test's own critical values")
    check_exact_reach(spacing.n, alpha)
    cells = choose_cells(resolution, len(spacing.ranks), min(alpha, 1 - alpha))
    return ThresholdSearch(spacing, alpha, sigma, cells)
