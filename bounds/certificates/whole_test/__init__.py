"""Bounds on the chance that any rank rejects, and the certificate built on them.

docs/certified.md gives the argument. Each file builds on those before it: intervals, distribution,
log_beta, ranks, kernel, recursion and certificate.
"""
