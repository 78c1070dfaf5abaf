"""When a floor at one mixture covers every fainter one. docs/floor.md has the proofs.

Each holds because noise added to the data turns the mixture into the fainter one, and every null
into a null. So a test of the fainter mixture would give an equally good test of this one.
"""

from bounds.densities import CAUCHY, GAUSSIAN, LAPLACE, LOGISTIC, Density
from bounds.densities.analytic import GeneralisedNormal, Student


def covers_smaller_shifts(density: Density, *, known_scale: bool = True) -> bool:
    """Whether the best test's power is proved to rise with τ.

    It is for a self-decomposable density, and with an unknown scale for a stable one.

    >>> covers_smaller_shifts(LAPLACE), covers_smaller_shifts(LAPLACE, known_scale=False)
    (True, False)
    """
    shape = density.shape if isinstance(density, GeneralisedNormal) else None
    if density in (GAUSSIAN, CAUCHY) or shape == 2:
        return True
    decomposable = density in (LAPLACE, LOGISTIC) or isinstance(density, Student) or shape == 1
    return known_scale and decomposable


def covers_smaller_weights(*, known_mean: bool = False, known_scale: bool = True) -> bool:
    """Whether the best test's power is proved to rise with ε. It is where there is one null."""
    return known_mean and known_scale
