"""What really happens: the tests, their exact and simulated power, planning and cross-checks.

Only the names in `__all__` are public. Inputs are read as in `bounds`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
