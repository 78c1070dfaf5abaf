"""Solving for the sample size, or for the smallest mixture that can be detected."""
