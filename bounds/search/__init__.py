"""The first n that works, and the n from which every one does, when more data can hurt.

K_n gains a rank at each power of two, so bisection over all n is wrong. Every search goes by
blocks: block j holds the n from 2^j to 2^(j+1) - 1. `proved` searches cover each n by an
argument; `sampled` ones follow a curve of which nothing is proved.
"""

from bounds.search.integers import Onset, Score, crossing, first_true
from bounds.search.sampled import Shape, find_sizes, find_sizes_for

__all__ = ["Onset", "Score", "Shape", "crossing", "find_sizes", "find_sizes_for", "first_true"]
