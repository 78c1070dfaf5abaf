"""One sample drawn from a mixture and put to the spacing test, to show how the test works."""

from dataclasses import dataclass, field

import numpy as np

from bounds.brief import brief
from bounds.grades import Grade
from bounds.inputs import DEFAULT_ALPHA, Mixture, echo, read_n, read_probability
from bounds.numerals import Numeral
from bounds.parameters import documented
from verify.law import Array, Law
from verify.procedures.spacing import Spacing
from verify.simulation.monte_carlo import generator, read_seed

MAX_N_DRAWN = 10**6
_FURTHEST = 12
"""In units of σ beyond the two centres; a heavy tail would squeeze the rest out of sight."""


@dataclass(frozen=True)
class DrawnSpacing:
    """At rank `k`: the k-th smallest value `low`, the k-th largest `high`, and their distance.

    The rank `rejects` if that `spacing` exceeds its `critical_value`. All are in the data's units.
    """

    k: int
    low: float
    high: float
    spacing: float
    critical_value: float
    rejects: bool


@brief("reject", "shifted", "seed")
@dataclass(frozen=True)
class DrawnSample:
    """The spacing test on one drawn sample: whether to `reject`, and each rank's part in `rows`.

    `shifted` values came from the second component. The `grade` is simulated, and the `seed` and
    the `inputs` draw the sample again.
    """

    reject: bool
    shifted: int
    rows: tuple[DrawnSpacing, ...]
    grade: Grade
    seed: int
    inputs: dict[str, str]
    _mixture: Mixture = field(repr=False)
    _components: tuple[Array, Array] = field(repr=False, compare=False)


def densities(mixture: Mixture, x: Array) -> tuple[Array, Array, Array]:
    """In units of σ: one density with the mixture's centre, the mixture, and its shifted share."""
    one, mixed = Law(mixture.density), Law.of(mixture, one_sided=True)
    return one.pdf(x - mixed.eps * mixed.tau), mixed.pdf(x), mixed.eps * one.pdf(x - mixed.tau)


def curves(result: DrawnSample) -> tuple[Array, Array, Array, tuple[Array, Array]]:
    """To draw: x, one density and the mixture at x, and the values from each component."""
    unit, shift, widest = float(result._mixture.sigma), float(result._mixture.tau), result.rows[0]
    centre, half = (widest.low + widest.high) / 2, max(widest.spacing, widest.critical_value) / 2
    low = max(min(centre - 1.05 * half, -3 * unit), -_FURTHEST * unit)
    high = min(max(centre + 1.05 * half, shift + 3 * unit), shift + _FURTHEST * unit)
    x = np.linspace(low, high, 600)
    one, mixed, _ = densities(result._mixture, x / unit)
    return x, one, mixed, result._components


@documented(
    n="int: The sample size, from 2 to 10^6.",
    tau="number: The shift τ, in the units of `sigma`. With 0 the sample comes from the null.",
    seed="int: The seed of the draw. It is 0 unless given.",
)
def sample(
    *,
    n: Numeral,
    eps: Numeral,
    tau: Numeral,
    alpha: Numeral = DEFAULT_ALPHA,
    density: object = "gaussian",
    sigma: Numeral = 1,
    seed: Numeral | None = None,
) -> DrawnSample:
    """Draw one sample from the mixture, and set its spacings against their critical values.

    Returns
    -------
    DrawnSample

    Examples
    --------
    >>> [row.k for row in sample(n=200, eps=0.25, tau=3).rows if row.rejects]
    [1, 2, 4, 8, 16, 32, 64]
    """
    size, level = read_n(n, MAX_N_DRAWN, "a drawn sample"), read_probability("alpha", alpha)
    mixture, root = Mixture.read(eps, tau, density, sigma, allow_null=True), read_seed(seed)
    procedure, unit, rng = Spacing(size, mixture.density), float(mixture.sigma), generator(root)
    second = rng.random(size) < float(mixture.eps)
    values = unit * (mixture.density.sample(rng, size) + float(mixture.shift) * second)
    ordered, rows = np.sort(values), []
    for k, q in zip(procedure.ranks, (unit * procedure.exact(level).q).tolist(), strict=True):
        low, high = float(ordered[k - 1]), float(ordered[-k])
        rows.append(DrawnSpacing(k, low, high, high - low, q, rejects=high - low > q))
    return DrawnSample(
        reject=any(row.rejects for row in rows),
        shifted=int(second.sum()),
        rows=tuple(rows),
        grade=Grade.SIMULATED,
        seed=root,
        inputs=echo(mixture, n=size, alpha=level),
        _mixture=mixture,
        _components=(values[~second], values[second]),
    )
