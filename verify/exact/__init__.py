"""Rejection probabilities by deterministic quadrature. docs/exact.md derives the method."""
