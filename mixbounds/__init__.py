"""What a person sees: the command line, and `show` and `plot` for results in Python."""

import lazy_loader

__version__ = "1.2.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
