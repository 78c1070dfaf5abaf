"""The limits on inputs that more than one module enforces."""

MAX_N = 10**100
MAX_N_SIMULATED = 10**18
MAX_N_EXACT = 10**12
MAX_EXPONENT = 1000
"""A typed number lies between 10^-1000 and 10^1000 in size, or is zero."""
MAX_SHIFT = 10**6
"""The largest tau or M, in units of sigma."""
