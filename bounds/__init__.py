"""What is proved: the paper's formulas, hypotheses, certificates and proofs.

Only the names in `__all__` are public. Arguments are given by keyword, and numbers are read
exactly, so `0.05`, `"5%"` and `"1/20"` are the same input.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
