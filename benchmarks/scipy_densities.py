"""Every symmetric continuous distribution of scipy.stats, at three scales, by independent routes.

Each is asked four questions. An answer is right, refused with a cause, or wrong:

- t, at n = 1,000 and at n = 10^17: the mass beyond t/2 must satisfy (6.1), by scipy's cdf for
  the first and by quadrature of its pdf for the second.
- The level and power of one rank at n = 20: quadrature of the spacing's law, with scipy's cdf.
- The level and power of the whole test at n = 20: sorted draws from scipy's own sampler.
"""

import math
import sys
import time
import warnings
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import Any, cast

import numpy as np
from scipy import integrate, stats
from scipy.stats import sampling

import bounds
import verify
from bounds.densities.distributions import read_distribution
from bounds.densities.examined import ExaminedDensity

SYMMETRIC: dict[str, list[tuple[float, ...]]] = {
    "anglit": [()], "arcsine": [()], "cauchy": [()], "cosine": [()], "hypsecant": [()],
    "laplace": [()], "logistic": [()], "norm": [()], "semicircular": [()], "uniform": [()],
    "beta": [(2, 2), (0.8, 0.8)], "dgamma": [(0.6,), (3,)], "dweibull": [(2,)],
    "gausshyper": [(3, 3, 0, 1)], "genhyperbolic": [(0.5, 1.5, 0)], "genlogistic": [(1,)],
    "gennorm": [(0.5,), (4,)], "genpareto": [(-1,)], "irwinhall": [(5,)], "jf_skew_t": [(3, 3)],
    "johnsonsb": [(0, 2)], "johnsonsu": [(0, 1)], "kappa4": [(-1, 0)], "ksone": [(1,)],
    "kstwo": [(1,)], "laplace_asymmetric": [(1,)], "levy_stable": [(1.5, 0)], "nct": [(5, 0)],
    "norminvgauss": [(1, 0)], "pearson3": [(0,)], "powerlaw": [(1,)], "powernorm": [(1,)],
    "rdist": [(1.6,)], "skewcauchy": [(0,)], "skewnorm": [(0,)], "t": [(0.5,), (5,)],
    "trapezoid": [(0.2, 0.8)], "triang": [(0.5,)], "truncnorm": [(-2, 2)],
    "tukeylambda": [(-0.5,), (0,), (0.14,), (3,)], "vonmises": [(1,)], "vonmises_line": [(1,)],
    "wrapcauchy": [(0.3,)],
}  # fmt: skip
"""Each family that has a symmetric member, with shape parameters that make it so."""
SCALES = (1e-6, 1.0, 1e6)
N, RANK, EPS, ALPHA, SAMPLES = 20, 4, 0.25, 0.05, 20_000


class Oracle:
    """What scipy itself says of the distribution at scale 1."""

    def __init__(self, law: Any) -> None:
        self.law, self.centre = law, float(law.median())
        self.tau = 3 * (self.centre - float(law.ppf(0.25)))

    @cached_property
    def _quick(self) -> Any:
        """Where scipy would solve for each quantile, its own UNU.RAN tables stand in."""
        if type(self.law.dist)._ppf is not stats.rv_continuous._ppf:
            return self.law
        return sampling.NumericalInversePolynomial(self.law, center=self.centre, u_resolution=1e-11)

    @cached_property
    def _draws(self) -> Any:
        return self._quick.rvs(size=(SAMPLES, N), random_state=np.random.default_rng(1))

    def mass_beyond(self, distance: float) -> float:
        end = self.centre - self.law.support()[0]
        if distance >= end:
            return 0.0
        if (tail := float(self.law.cdf(self.centre - distance))) > 1e-3:
            return tail  # quadrature would run on to where some pdfs level off
        cuts = np.unique(np.minimum(distance * 2.0 ** np.r_[0, 0.1, 0.5, 1:100:3], end))
        total = 0.0
        for piece in pairwise(cuts):
            part = integrate.quad(lambda x: self.law.pdf(self.centre - x), *piece, epsabs=0)[0]
            total += part
            if part < 1e-12 * total:
                break
        return total

    def rank_rejects(self, q: float, eps: float) -> float:
        """P(X_(n-k+1) - X_(k) > q), by Gauss quadrature over each component's quantiles."""
        law, tau = self._quick, self.tau
        points, weights = np.polynomial.legendre.leggauss(6)
        edges = stats.beta.cdf(np.linspace(0, 1, 1501), 3, 3)
        widths = np.diff(edges)[:, None] / 2
        u, weights = (edges[:-1, None] + widths * (1 + points)).ravel(), (widths * weights).ravel()
        quantiles, total = law.ppf(u), 0.0
        for share, x in ((1 - eps, quantiles), (eps, quantiles + tau)):
            a, b = ((1 - eps) * law.cdf(it) + eps * law.cdf(it - tau) for it in (x, x + q))
            beyond = stats.binom.sf(RANK - 1, N - RANK, np.clip((1 - b) / (1 - a + 1e-300), 0, 1))
            total += share * weights @ (stats.beta.pdf(a, RANK, N - RANK + 1) * beyond)
        return float(total)

    def rejections(self, ranks: Any, q: Any, eps: float) -> int:
        rng = np.random.default_rng(0)
        x = np.sort(self._draws + self.tau * (rng.random(self._draws.shape) < eps), axis=1)
        return int((x[:, N - ranks] - x[:, ranks - 1] > q).any(axis=1).sum())


def threshold_is_right(n: int, density: Any, scale: float, oracle: Oracle) -> bool:
    t = bounds.spacing_threshold(n=n, k=64, density=density)
    mass = 64 / n * (1 - math.sqrt(2 * math.log(4 / ALPHA) / 64))
    last_digit = 10.0 ** int(t.decimal.as_tuple().exponent)
    far, near = (oracle.mass_beyond((t + it) / 2 / scale) for it in (last_digit, -last_digit))
    return far <= mass <= near


def one_rank_is_right(density: Any, scale: float, oracle: Oracle) -> bool:
    q = verify.calibrate(n=N, k=RANK, density=density).critical_values[0] / scale
    power = verify.power(n=N, k=RANK, eps=EPS, tau=oracle.tau * scale, density=density).power
    misses = (oracle.rank_rejects(q, 0) - ALPHA, oracle.rank_rejects(q, EPS) - power)
    return bool(np.abs(np.array(misses)).max() < 1e-5)


def whole_test_is_right(density: Any, scale: float, oracle: Oracle) -> bool:
    test = verify.calibrate(n=N, density=density)
    ranks, q = np.array(test.ranks), np.array(test.critical_values) / scale
    power = verify.power(n=N, eps=EPS, tau=oracle.tau * scale, density=density).power
    return all(
        stats.binomtest(oracle.rejections(ranks, q, eps), SAMPLES, chance).pvalue > 1e-4
        for eps, chance in ((0, ALPHA), (EPS, power))
    )


QUESTIONS: dict[str, Callable[[Any, float, Oracle], bool]] = {
    "t at n = 1,000": lambda *case: threshold_is_right(1000, *case),
    "t at n = 10^17": lambda *case: threshold_is_right(10**17, *case),
    "one rank": one_rank_is_right,
    "whole test": whole_test_is_right,
}


def main() -> None:
    warnings.simplefilter("ignore")
    tally: Counter[tuple[str, str]] = Counter()
    slowest_refusal = 0.0
    for name, shapes in ((key, it) for key in sorted(SYMMETRIC) for it in SYMMETRIC[key]):
        family, remarks = getattr(stats, name), Counter[str]()
        oracle = Oracle(family(*shapes))
        for scale in SCALES:
            frozen, density = family(*shapes, scale=scale), None
            for question, is_right in QUESTIONS.items():
                start = time.process_time()
                try:
                    if density is None:  # those that are built in are examined too
                        density = ExaminedDensity(cast(Any, read_distribution(frozen)))
                    right = is_right(density, scale, oracle)
                    outcome, cause = "right" if right else "wrong", ""
                except bounds.InputError as error:
                    outcome, cause = "refused", error.problem
                    slowest_refusal = max(slowest_refusal, time.process_time() - start)
                tally[question, outcome] += 1
                if outcome != "right":
                    remarks[f"{question}: {outcome} {cause}"] += 1
        print(name, shapes, file=sys.stderr, flush=True)
        for remark, count in remarks.items():
            print(f"{name}{shapes}, at {count} scales, {remark}", flush=True)
    print(f"\n{'question':16} {'right':>7} {'refused':>7} {'wrong':>7}")
    for question in QUESTIONS:
        counts = (f"{tally[question, it]:7}" for it in ("right", "refused", "wrong"))
        print(f"{question:16}", *counts)
    print(f"The slowest refusal took {slowest_refusal:.1f} CPU seconds.")


if __name__ == "__main__":
    main()
