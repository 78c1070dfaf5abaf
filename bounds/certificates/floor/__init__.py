"""The floor: the sample size below which no test has the power, and the ceiling on power at one n.

A test of the whole null is also a test of any one null N, so the Neyman-Pearson lemma bounds its
power. Floats choose N and the other free parameters, and balls then check the bound once.
docs/floor.md gives the argument in full.

The bounds take `known_mean`, which holds N at the first component, and `known_scale`. They are
certified for a built-in density. For one from scipy they rest on floats with an error estimate.
"""
