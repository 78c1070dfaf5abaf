"""The floor: the sample size below which no test has the power, and the ceiling on power at one n.

A test of the whole null is also a test of any one null N, so the Neyman-Pearson lemma bounds its
power. Floats choose N and the other free parameters, and balls then check the bound once.
docs/floor.md gives the argument in full.

The bounds take `known_mean`, which holds N at the first component, and `known_scale`. They are
certified for a built-in density. For one from scipy they rest on floats with an error estimate.
"""

from bounds.certificates.floor.ceiling import (
    ceiling_certificate,
    estimate_power_ceiling,
    power_ceiling,
    power_ceilings,
)
from bounds.certificates.floor.hints import FloorCertificate
from bounds.certificates.floor.monotone import covers_smaller_shifts, covers_smaller_weights
from bounds.certificates.floor.sizes import (
    MAX_N_IMPOSSIBLE,
    Floor,
    estimate_observations,
    find_floor,
    least_observations,
)

__all__ = [
    "MAX_N_IMPOSSIBLE",
    "Floor",
    "FloorCertificate",
    "ceiling_certificate",
    "covers_smaller_shifts",
    "covers_smaller_weights",
    "estimate_observations",
    "estimate_power_ceiling",
    "find_floor",
    "least_observations",
    "power_ceiling",
    "power_ceilings",
]
