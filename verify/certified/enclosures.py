"""Certified enclosures of α_n, of the critical values and of the spacing test's power."""

from dataclasses import dataclass, field
from fractions import Fraction

from bounds.certificates.whole_test.calibration import ThresholdPairs, WholeTest
from bounds.certificates.whole_test.certificate import SharpCertificate, write_certificate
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


@dataclass(frozen=True)
class CertifiedTest:
    """Enclosures of `alpha_n`, and of each rank's critical value in the data's units."""

    alpha_n: Enclosure
    critical_values: tuple[Enclosure, ...]
    _test: WholeTest = field(repr=False)
    _below: ThresholdPairs = field(repr=False)
    _above: ThresholdPairs = field(repr=False)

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
        return write_certificate(self._test, self._below, sigma) if whole else None


def certified_test(
    spacing: Spacing,
    alpha: Fraction,
    sigma: Fraction = Fraction(1),
    progress: Progress | None = None,
    resolution: int = RESOLUTION,
) -> CertifiedTest:
    """The test at level `alpha`. Widths fall as the square of `resolution`, which is up to 64."""
    search = _search(spacing, alpha, sigma, resolution)
    below = search.find(above=False, progress=stage(progress, 0, 0.6))
    above = search.find(above=True, progress=stage(progress, 0.6, 1))
    pairs = zip(above.lower, below.upper, strict=True)
    return CertifiedTest(
        alpha_n=(below.level, above.level),
        critical_values=tuple((least * sigma, most * sigma) for least, most in pairs),
        _test=search.test,
        _below=below,
        _above=above,
    )


def alpha_n_at_least(spacing: Spacing, alpha: Fraction, resolution: int = RESOLUTION) -> Fraction:
    """The lower end of `certified_test`'s `alpha_n`, at half the cost."""
    return _search(spacing, alpha, Fraction(1), resolution).find(above=False).level


def _search(spacing: Spacing, alpha: Fraction, sigma: Fraction, resolution: int) -> ThresholdSearch:
    if spacing.use_t:
        raise InputError("use_t", None, "cannot be certified; only the test's own critical values")
    check_exact_reach(spacing.n, alpha)
    cells = choose_cells(resolution, len(spacing.ranks), min(alpha, 1 - alpha))
    return ThresholdSearch(spacing, alpha, sigma, cells)
