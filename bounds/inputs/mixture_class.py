"""The class of mixtures that section 3 of the paper is about."""

from dataclasses import dataclass
from fractions import Fraction

from bounds.densities import Density


@dataclass(frozen=True)
class MixtureClass:
    """Every mixture with ε(1 - ε)τ² ≥ `rho` and τ ≤ `bound` (the paper's M), in units of σ."""

    rho: Fraction
    bound: Fraction
    density: Density
