"""A certificate that the Gaussian variance test has its power against a whole class of mixtures.

It speaks of one n, and of every larger ρ and smaller M. docs/class.md has the proofs.
"""

from bounds.certificates.variance_class.certificate import (
    ClassCertificate,
    certified_separation,
    certified_size,
    certify_class,
    least_power,
)

__all__ = [
    "ClassCertificate",
    "certified_separation",
    "certified_size",
    "certify_class",
    "least_power",
]
