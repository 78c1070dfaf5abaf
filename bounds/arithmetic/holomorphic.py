"""Enough arithmetic to continue a density into the complex plane, as Arb's integrator needs."""

from dataclasses import dataclass

from flint import acb

from bounds.arithmetic import Number
from bounds.arithmetic.balls import Balls


@dataclass(frozen=True)
class Holomorphic(Balls):
    """For a pdf on one `side` of its centre, where |x| is ±x.

    If `analytic`, a ball that meets a branch cut gives no value, and the integrator subdivides.
    """

    side: int
    analytic: bool

    def exp(self, x: Number) -> Number:
        return acb(x).exp()

    def log1p(self, x: Number) -> Number:
        return acb(1 + x).log(analytic=self.analytic)

    def abs(self, x: Number) -> Number:
        return self.side * x
